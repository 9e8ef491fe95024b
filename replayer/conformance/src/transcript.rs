//! The calls of a scenario as text that is the same on every driver.

use std::fmt::Write;

use cgltrace_api::{Family, Portable, is_portable_query};
use cgltrace_format::{Call, Printer, Value};

/// What GL alone decides, such as its strings and how it rounds a colour, is shown as `_`. The rules judge it.
pub(crate) fn write(printer: &Printer, calls: &[(u64, Call)]) -> String {
    let mut text = String::new();
    for (number, call) in calls {
        _ = write!(text, "{number} ");
        match call.info().family {
            Family::Gl | Family::Record => printer.write_call(&mut text, &without_the_driver(call)),
            _ => printer.write_call(&mut text, call),
        }
        text.push('\n');
    }
    text
}

fn without_the_driver(call: &Call) -> Call {
    let (function, mut plain) = (call.info(), call.clone());
    let outputs = function.params.iter().zip(&mut plain.args).filter(|(param, _)| param.is_output());
    for (param, value) in outputs.chain([(&function.result, &mut plain.result)]) {
        let is_portable = match param.portable {
            Portable::Always => param.scalar != cgltrace_api::Scalar::Void,
            Portable::ByName(name) => call.int(name).is_some_and(|name| is_portable_query(function.family, name)),
            Portable::Machine | Portable::Never => false,
        };
        if !is_portable && *value != Value::Null {
            *value = Value::Unknown;
        }
    }
    plain
}
