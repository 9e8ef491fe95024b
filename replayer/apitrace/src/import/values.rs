//! Gives apitrace's values the types of our description.

use cgltrace_api::{Family, Function, HandleKind, Len, Life, Meaning, Param, Scalar, Shape, id};
use cgltrace_format::{Call, Value};

use super::{Importer, foreign};
use crate::read::{Raw, RawCall};

/// What decides about a value, besides its parameter.
#[derive(Clone, Copy)]
struct Circumstances {
    family: Family,
    is_nested: bool,
    /// apitrace records outputs even so, and they then hold what the program had there before.
    has_failed: bool,
    /// apitrace records the outputs of `CGLGetSurface` before the call.
    is_stale: bool,
    has_pack_buffer: bool,
}

fn number(scalar: Scalar, raw: &Raw) -> Option<Value> {
    // A float parameter that holds a constant is recorded as that constant.
    let real = match *raw {
        Raw::Float(float) if scalar == Scalar::F32 => return Some(Value::Float(float)),
        Raw::Float(float) => float.into(),
        Raw::Double(double) => double,
        _ => raw.word()? as i64 as f64,
    };
    Some(match scalar {
        Scalar::F32 => Value::Float(real as f32),
        Scalar::F64 => Value::Double(real),
        _ => Value::from_word(scalar, raw.word().unwrap_or(real as i64 as u64)),
    })
}

fn memory(scalar: Scalar, raw: &mut Raw) -> Option<Value> {
    let mut bytes = Vec::new();
    match raw {
        Raw::Text(given) | Raw::Blob(given) => bytes = std::mem::take(given),
        Raw::Array(items) => {
            for item in items {
                bytes.extend_from_slice(&number(scalar, item)?.to_word()?.to_le_bytes()[..scalar.size()]);
            }
        }
        _ => return None,
    }
    bytes.truncate(bytes.len() - bytes.len() % scalar.size());
    Some(Value::Bytes(bytes))
}

/// Whether a buffer object can stand in for the memory.
fn may_be_offset(len: Len) -> bool {
    use Len::*;
    let is_image = matches!(len, Image1(_) | Image2(..) | Image3(..) | Bitmap | Stipple | Transfer(_) | DriverImage);
    is_image || matches!(len, TextureImage | CompressedTextureImage | Indices | IndexLists | Indirect(_))
}

fn input(param: &Param, len: Len, raw: &mut Raw) -> Option<Value> {
    Some(match (raw, len) {
        (_, Len::TextLengths) => Value::Null,
        (Raw::Null, Len::Indices | Len::Indirect(_)) => Value::Offset(0),
        (Raw::Null, _) => Value::Null,
        (Raw::Array(items), Len::Texts(_) | Len::IndexLists) => {
            let item = |item: &mut Raw| match item.word() {
                Some(offset) if len == Len::IndexLists => Some(Value::Offset(offset)),
                Some(_) => Some(Value::Bytes(Vec::new())),
                None => memory(Scalar::Void, item),
            };
            Value::List(items.iter_mut().map(item).collect::<Option<_>>()?)
        }
        (Raw::Pointer(offset), _) if may_be_offset(len) && len != Len::IndexLists => Value::Offset(*offset),
        (Raw::Pointer(_) | Raw::Missing, _) => Value::Uncaptured,
        (raw, _) => memory(param.scalar, raw)?,
    })
}

impl Importer {
    /// The call of ours that `raw` is, or else a `ForeignCall`.
    pub(super) fn convert(&mut self, mut raw: RawCall) -> Call {
        let known = raw.signature.function.and_then(|function| self.described_call(function.info(), &mut raw));
        let call = known.filter(|call| call.validate().is_ok()).unwrap_or_else(|| foreign::call(&raw));
        Call { depth: raw.depth, unfinished: !raw.has_returned, ..call }
    }

    fn described_call(&mut self, function: &'static Function, raw: &mut RawCall) -> Option<Call> {
        let current = self.current().and_then(|context| self.contexts.get(&context));
        let when = Circumstances {
            family: function.family,
            is_nested: raw.depth > 0,
            has_failed: function.result.c_type == "CGLError" && raw.result.word() != Some(0),
            is_stale: function.id == id::CGLGetSurface && !raw.has_outputs,
            has_pack_buffer: current.is_some_and(|context| context.pack_buffer != 0),
        };
        let deleted_sync = (function.id == id::glDeleteSync).then(|| raw.word(0));
        let args = function.params.iter().zip(&mut raw.args).map(|(param, raw)| self.value(param, raw, when));
        let call = Call::new(function.id, args.collect::<Option<_>>()?);
        deleted_sync.inspect(|address| self.handles.forget(HandleKind::Sync, *address));
        let result = function.returns().then(|| self.value(&function.result, &mut raw.result, when)).flatten();
        Some(call.returning(result.filter(|result| result.fits(&function.result)).unwrap_or_default()))
    }

    fn value(&mut self, param: &Param, raw: &mut Raw, when: Circumstances) -> Option<Value> {
        match (param.shape, param.scalar) {
            (Shape::Value, Scalar::Pointer) => Some(self.pointer(param, raw.word()?, when)),
            (Shape::Value, scalar) => number(scalar, raw),
            (Shape::In(_), _) if param.name == "return" && !matches!(raw, Raw::Text(_) | Raw::Null) => None,
            (Shape::In(len), _) => input(param, len, raw),
            (Shape::Out(len), _) => Some(self.output(param, len, raw, when).unwrap_or_default()),
            // apitrace holds back a pointer into the program's memory, and gives the memory itself before each draw.
            (Shape::Array(_), _) => raw.word().map(Value::Offset).or_else(|| memory(Scalar::Void, raw)),
            (Shape::Kept(_) | Shape::Hint, _) => Some(if raw.word() == Some(0) { Value::Null } else { Value::Client }),
        }
    }

    fn pointer(&mut self, param: &Param, address: u64, when: Circumstances) -> Value {
        match (param.meaning, param.life) {
            _ if address == 0 => Value::Null,
            (Meaning::Handle(kind), Life::Creates) => Value::Handle(self.handles.create(kind, address, when.is_nested)),
            (Meaning::Handle(kind), _) => Value::Handle(self.handles.find(kind, address, when.is_nested)),
            _ => Value::Client,
        }
    }

    fn output(&mut self, param: &Param, len: Len, raw: &mut Raw, when: Circumstances) -> Option<Value> {
        match (&*raw, param.handle_kind()) {
            (Raw::Missing, _) => None,
            _ if when.has_pack_buffer && may_be_offset(len) => raw.word().map(Value::Offset),
            // For GL, apitrace also writes null for an output that it has no length for.
            (Raw::Null, _) => (when.family == Family::Cgl || param.name == "length").then_some(Value::Null),
            (Raw::Array(items), Some(_)) if items.first()?.word()? == 0 => Some(Value::NoHandle),
            _ if when.has_failed || when.is_stale => None,
            (Raw::Array(items), Some(_)) => Some(self.pointer(param, items.first()?.word()?, when)),
            (_, Some(kind)) => (param.life == Life::Creates)
                .then(|| Value::Handle(self.handles.create_unplaced(kind, raw.word().unwrap_or(0)))),
            _ if param.scalar == Scalar::Pointer => None,
            _ => memory(param.scalar, raw),
        }
    }
}
