//! Gives our values the types that apitrace has for them.

use cgltrace_api::{Family, Group, Len, Meaning, Param, Role, Scalar, Shape, constant_name, id};
use cgltrace_format::{Call, Handle, Value, elements};

use crate::write::{Out, OutCall};

/// glretrace takes the length of a selection or feedback buffer from the values in the trace.
const MOST_KEPT: i64 = 1 << 22;

/// An address that no other object has.
pub fn address(handle: Handle) -> u64 {
    (handle.kind as u64 + 1) << 36 | u64::from(handle.id) << 4
}

pub fn call(call: &Call, is_fake: bool) -> OutCall<'_> {
    let function = call.info();
    let arg = |(param, given): (&'static Param, _)| (param.name, value(call, param, given), param.is_output());
    let result = match call.result {
        // glretrace asks every call that it acts on whether it succeeded.
        Value::Unknown => (function.returns() && function.role != Role::Query).then_some(Out::Int(0)),
        _ => Some(value(call, &function.result, &call.result)),
    };
    let args = function.params.iter().zip(&call.args).map(arg).collect();
    OutCall { name: function.name, args, result, thread: call.thread, is_fake, has_returned: !call.unfinished }
}

fn number(meaning: Meaning, value: &Value) -> Out<'static> {
    match (value, meaning) {
        (&Value::Float(float), _) => Out::Float(float),
        (&Value::Double(double), _) => Out::Double(double),
        (&Value::Int(int), Meaning::Enum(group)) => {
            constant_name(group, int).map_or(Out::Int(int), |name| Out::Constant(name, int))
        }
        (&Value::Int(int), Meaning::Bits(group)) => {
            let members = Group::named(group).into_iter().flat_map(|group| group.members);
            let members: Vec<_> = members.filter(|it| it.value > 0).map(|it| (it.name, it.value as u64)).collect();
            if members.is_empty() { Out::Int(int) } else { Out::Flags(group, members, int as u64) }
        }
        _ => Out::Int(value.as_int().unwrap_or(0)),
    }
}

fn attributes(group: &'static str, list: &[i32]) -> Out<'static> {
    let take_value = Group::named(group).map_or(&[][..], |group| group.take_value);
    let mut is_value = false;
    let item = |item: &i32| {
        let meaning = if is_value { Meaning::Number } else { Meaning::Enum(group) };
        is_value = !is_value && take_value.contains(&i64::from(*item));
        number(meaning, &Value::Int((*item).into()))
    };
    Out::Array(list.iter().map(item).collect())
}

fn value<'a>(call: &Call, param: &Param, given: &'a Value) -> Out<'a> {
    match (given, param.shape) {
        (Value::Int(_) | Value::Float(_) | Value::Double(_), _) => number(param.meaning, given),
        // apitrace has the address of the variable here, and glretrace insists on that form.
        (Value::Handle(handle), _) if call.function == id::CGLCreatePBuffer => Out::Pointer(address(*handle)),
        (Value::NoHandle, _) if call.function == id::CGLCreatePBuffer => Out::Pointer(16),
        (Value::Handle(handle), Shape::Out(_)) => Out::Array(vec![Out::Pointer(address(*handle))]),
        (Value::Handle(handle), _) => Out::Pointer(address(*handle)),
        (Value::NoHandle, _) => Out::Array(vec![Out::Null]),
        (Value::Offset(offset), _) => Out::Pointer(*offset),
        (Value::List(items), _) => Out::Array(items.iter().map(|item| value(call, param, item)).collect()),
        (Value::Bytes(text), Shape::In(Len::Texts(_))) => Out::Text(text),
        (Value::Bytes(_), Shape::In(Len::Attributes(group))) => attributes(group, &given.as_ints().unwrap_or_default()),
        (Value::Bytes(bytes), _) => match param.scalar {
            Scalar::Char => Out::Text(bytes),
            Scalar::Void | Scalar::Pointer => Out::Blob(bytes),
            scalar => Out::Array(elements(scalar, bytes).map(|element| number(param.meaning, &element)).collect()),
        },
        (Value::Client, Shape::Kept(size)) => {
            Out::Array((0..call.int(size).unwrap_or(0).min(MOST_KEPT)).map(|_| Out::Int(0)).collect())
        }
        // To CGL a null pointer is an error, so an output whose value is not known is some other address.
        (Value::Unknown | Value::Unwritten, Shape::Out(_)) if call.info().family != Family::Gl => Out::Pointer(16),
        _ => Out::Null,
    }
}
