//! Reads one item of the list of calls.

use cgltrace_api::{FUNCTIONS, Function, FunctionId, Param, Scalar};

use super::lexer::{Parsed, mistake, split_name};
use super::names::Names;
use super::syntax::{Item, arguments, only_argument, plain};
use super::values::{integer, value};
use crate::{Call, Value, text};

/// The fields that a call has besides its parameters.
const MARKS: [&str; 4] = ["returns", "nested", "unfinished", "reason"];

#[derive(Default)]
pub struct Calls {
    pub names: Names,
    thread: u32,
}

impl Calls {
    pub fn new(names: Names) -> Self {
        Self { names, thread: 0 }
    }

    /// Whether the item names the thread of the calls that follow.
    pub fn read_thread<'a>(&mut self, item: &'a str) -> Parsed<'a, bool> {
        let ("Thread", rest) = split_name(item) else { return Ok(false) };
        self.thread = integer(only_argument(rest)?, Scalar::U32)? as u32;
        Ok(true)
    }

    /// Fills `call`, and shows `each` its values with their text. `false` for an item that is no call.
    pub fn read<'a>(
        &mut self,
        item: &'a str,
        call: &mut Call,
        mut each: impl FnMut(&Call, &Param, &Value, &'a str),
    ) -> Parsed<'a, bool> {
        if self.read_thread(item)? {
            return Ok(false);
        }
        let (name, rest) = split_name(item);
        let info = function(item, name)?;
        let mut args = std::mem::take(&mut call.args);
        args.clear();
        args.resize(info.params.len(), Value::Unknown);
        *call = Call::new(info.id, args).on_thread(self.thread);
        let fields = if rest.is_empty() { Vec::new() } else { named(info, item, arguments(rest)?)? };
        let is_given = |param: &Param| fields.iter().any(|(field, _)| *field == param.name);
        if let Some(missing) = info.params.iter().find(|param| !param.is_output() && !is_given(param)) {
            return mistake(item, format!("`{}` is missing from {}", missing.name, info.c_declaration()));
        }
        for &(field, text) in &fields {
            let (param, slot) = match (info.position(field), field) {
                (Some(at), _) => (&info.params[at], &mut call.args[at]),
                (None, "returns") if info.returns() => (&info.result, &mut call.result),
                (None, _) => {
                    mark(call, field, text)?;
                    continue;
                }
            };
            *slot = value(text, param, &mut self.names)?;
            if !slot.fits(param) {
                let Param { name: field, c_type, .. } = param;
                return mistake(text, format!("this cannot be `{field}` of {name}, which is a `{c_type}`"));
            }
        }
        call.validate().or_else(|cause| mistake(item, cause))?;
        for (param, value) in call.values().filter(|(_, value)| matches!(value, Value::Handle(_) | Value::Bytes(_))) {
            let name = if param.name == "return" { "returns" } else { param.name };
            fields.iter().filter(|(field, _)| *field == name).for_each(|(_, text)| each(call, param, value, text));
        }
        Ok(true)
    }
}

fn function<'a>(item: &'a str, name: &str) -> Parsed<'a, &'static Function> {
    match FunctionId::from_name(name) {
        Some(function) => Ok(function.info()),
        None if name.is_empty() => mistake(item, "expected a call, such as `glFlush()`"),
        None => mistake(item, text::unknown("function", name, FUNCTIONS.iter().map(|it| it.name).chain(["Thread"]))),
    }
}

/// Gives positional arguments their names; one more than there are parameters is the result.
fn named<'a>(info: &Function, item: &'a str, items: Vec<Item<'a>>) -> Parsed<'a, Vec<(&'a str, &'a str)>> {
    let mut by_position = info.params.iter().map(|param| param.name).chain(info.returns().then_some("returns"));
    let mut fields: Vec<(&str, &str)> = Vec::with_capacity(items.len());
    for (field, text) in items {
        let Some(field) = field.or_else(|| by_position.next()) else {
            return mistake(text, format!("one value too many for {}", info.c_declaration()));
        };
        if info.position(field).is_none() && !MARKS.contains(&field) {
            return mistake(
                field,
                text::unknown("parameter", field, info.params.iter().map(|it| it.name).chain(MARKS)),
            );
        }
        if fields.iter().any(|(earlier, _)| *earlier == field) {
            return mistake(item, format!("`{field}` is given twice"));
        }
        fields.push((field, text));
    }
    Ok(fields)
}

fn mark<'a>(call: &mut Call, field: &str, text: &'a str) -> Parsed<'a, ()> {
    match field {
        "nested" => call.depth = plain(text, "a depth")?,
        "unfinished" => call.unfinished = plain(text, "true or false")?,
        "reason" => call.reason = Some(plain(text, "a string")?),
        _ => return mistake(text, format!("{} returns nothing", call.function.name())),
    }
    Ok(())
}
