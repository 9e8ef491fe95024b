//! The text in a call's memory, whatever its encoding.

use std::fmt::Write;

use cgltrace_api::{Len, Param, Scalar, Shape};
use cgltrace_format::Value;
use cgltrace_format::text::is_unprintable;

pub fn is_text(param: &Param) -> bool {
    param.scalar == Scalar::Char || matches!(param.shape, Shape::In(Len::Texts(_)))
}

/// Bytes that are no UTF-8 become `\xe9`. `is_special` says which printable characters get a backslash.
fn escape(out: &mut String, bytes: &[u8], is_special: impl Fn(char, &str) -> bool) {
    for chunk in bytes.utf8_chunks() {
        for (at, character) in chunk.valid().char_indices() {
            if is_special(character, &chunk.valid()[at + character.len_utf8()..]) {
                out.extend(character.escape_default());
            } else {
                out.push(character);
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(out, "\\x{byte:02x}"));
    }
}

pub fn write_quoted(out: &mut String, bytes: &[u8]) {
    out.push('"');
    escape(out, bytes, |character, _| matches!(character, '"' | '\\') || is_unprintable(character));
    out.push('"');
}

/// The lines of the shader in this argument, as the compiler sees them: its strings joined, and any line end as one.
pub fn source_lines(param: &Param, value: &Value) -> Option<Vec<String>> {
    let source = match value {
        _ if !is_text(param) || !["string", "strings"].contains(&param.name) || param.is_output() => return None,
        Value::List(items) => items.iter().map(Value::as_bytes).collect::<Option<Vec<_>>>()?.concat(),
        _ => value.as_bytes()?.to_vec(),
    };
    let line = |bytes: &[u8]| {
        let mut line = String::new();
        escape(&mut line, bytes.strip_suffix(b"\r").unwrap_or(bytes), |character, after| match character {
            '\\' => after.starts_with(['x', 'u', 'r', '\\']),
            _ => character != '\t' && is_unprintable(character),
        });
        // Editors take away the space at the end of a line.
        line.truncate(line.trim_end().len());
        line
    };
    Some(source.strip_suffix(b"\n").unwrap_or(&source).split(|byte| *byte == b'\n').map(line).collect())
}
