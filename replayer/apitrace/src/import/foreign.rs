//! Calls that no description of ours covers. They stay in the trace by name, so that a replay can report them.

use std::fmt::Write;

use cgltrace_api::id;
use cgltrace_format::{Call, Value};

use crate::read::{Raw, RawCall};

const SHOWN_CHARACTERS: usize = 200;
const SHOWN_ITEMS: usize = 16;

pub fn call(raw: &RawCall) -> Call {
    let shorten = |text: &str| text.chars().take(SHOWN_CHARACTERS).collect::<String>();
    let mut text = String::new();
    for (name, value) in raw.signature.params.iter().zip(&raw.args) {
        _ = write!(text, "{}{} = ", if text.is_empty() { "" } else { ", " }, shorten(name));
        describe(&mut text, value);
    }
    Call::new(id::ForeignCall, vec![Value::text(&shorten(raw.name())), Value::text(&text)])
}

fn describe(out: &mut String, value: &Raw) {
    _ = match value {
        Raw::Missing => write!(out, "_"),
        Raw::Null => write!(out, "NULL"),
        Raw::Int(int) => write!(out, "{int}"),
        Raw::Float(float) => write!(out, "{float:?}"),
        Raw::Double(double) => write!(out, "{double:?}"),
        Raw::Text(text) if text.len() <= SHOWN_CHARACTERS => write!(out, "'{}'", String::from_utf8_lossy(text)),
        Raw::Text(bytes) | Raw::Blob(bytes) => write!(out, "{} bytes", bytes.len()),
        Raw::Pointer(_) => write!(out, "pointer"),
        Raw::Array(items) if items.len() > SHOWN_ITEMS || out.len() > 4 * SHOWN_CHARACTERS => {
            write!(out, "{} values", items.len())
        }
        Raw::Array(items) => {
            out.push('[');
            for (at, item) in items.iter().enumerate() {
                out.push_str(if at > 0 { ", " } else { "" });
                describe(out, item);
            }
            write!(out, "]")
        }
    };
}
