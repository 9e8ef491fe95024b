//! Calls as text: one line for `dump`, and the values of the RON form.

use std::collections::BTreeMap;
use std::fmt::Write;

use cgltrace_api::{Group, Len, Meaning, Param, Portable, Scalar, Shape, cgl, constant_name};
use twox_hash::XxHash3_64;

use crate::text::{is_unprintable, printable};
use crate::{Call, Handle, Header, Value, elements};

/// Untyped memory up to this size is shown as a list of bytes.
const LISTED_BYTES: usize = 16;
/// In a dump, typed memory up to this many elements is shown whole.
const LISTED_ELEMENTS: usize = 64;

/// Prints symbolically: constants and handles by name, and never an address.
#[derive(Clone, Default)]
pub struct Printer {
    names: BTreeMap<Handle, String>,
    /// RON, which loses nothing. Otherwise large memory is summed up by its size and hash.
    exact: bool,
}

impl Printer {
    pub fn new(header: &Header) -> Self {
        let names = header.names.iter().filter(|(_, name)| crate::ron::is_own_name(name));
        Self { names: names.map(|(handle, name)| (*handle, name.clone())).collect(), exact: false }
    }

    pub(crate) fn exact(header: &Header) -> Self {
        Self { exact: true, ..Self::new(header) }
    }

    /// The line of a call in a dump, without its number.
    pub fn call(&self, call: &Call) -> String {
        let mut out = String::new();
        self.write_call(&mut out, call);
        out
    }

    pub fn write_call(&self, out: &mut String, call: &Call) {
        self.write_call_with(out, call, |out, param, value| self.write_value(out, param, value));
    }

    /// As [`Self::write_call`], with the arguments and the result written by `write_value`.
    pub fn write_call_with(
        &self,
        out: &mut String,
        call: &Call,
        mut write_value: impl FnMut(&mut String, &Param, &Value),
    ) {
        if call.thread != 0 {
            out.push('@');
            push_int(out, call.thread.into());
            out.push(' ');
        }
        (0..call.depth).for_each(|_| out.push_str("> "));
        let info = call.info();
        out.push_str(info.name);
        out.push('(');
        for (at, (param, value)) in info.params.iter().zip(&call.args).enumerate() {
            if at > 0 {
                out.push_str(", ");
            }
            out.push_str(param.name);
            out.push_str(" = ");
            write_value(out, param, value);
        }
        out.push(')');
        if !matches!(call.result, Value::Unknown) {
            out.push_str(" = ");
            write_value(out, &info.result, &call.result);
        }
        if let Some(reason) = &call.reason {
            out.push_str(" // ");
            out.push_str(&printable(reason));
        }
        if call.unfinished {
            out.push_str(" // unfinished: in flight when the process ended");
        }
    }

    /// One argument or result.
    pub fn value(&self, param: &Param, value: &Value) -> String {
        let mut out = String::new();
        self.write_value(&mut out, param, value);
        out
    }

    pub fn handle(&self, handle: Handle) -> String {
        self.names.get(&handle).cloned().unwrap_or_else(|| format!("{}{}", handle.kind.prefix(), handle.id))
    }

    pub fn write_value(&self, out: &mut String, param: &Param, value: &Value) {
        match value {
            Value::Int(int) => self.write_int(out, param, *int),
            Value::Float(float) if !float.is_nan() => out.push_str(zmij::Buffer::new().format(*float)),
            Value::Double(double) if !double.is_nan() => out.push_str(zmij::Buffer::new().format(*double)),
            Value::Float(_) | Value::Double(_) => _ = write!(out, "Bits({:#x})", value.to_word().unwrap_or(0)),
            Value::Handle(handle) => out.push_str(&self.handle(*handle)),
            Value::Bytes(bytes) => self.write_memory(out, param, bytes),
            Value::List(items) => write_list(out, items, |out, item| self.write_value(out, param, item)),
            Value::Offset(offset) => _ = write!(out, "Offset({offset})"),
            Value::Unknown => out.push('_'),
            Value::Null => out.push_str("NULL"),
            Value::NoHandle => out.push_str("None"),
            Value::Client => out.push_str("Client"),
            Value::Uncaptured => out.push_str("Uncaptured"),
            Value::Unwritten => out.push_str("Unwritten"),
        }
    }

    fn write_int(&self, out: &mut String, param: &Param, int: i64) {
        match param.meaning {
            Meaning::Enum(group) => write_constant(out, group, int),
            Meaning::Bits(group) => self.write_bits(out, group, int),
            _ if param.scalar == Scalar::U64 => out.push_str(itoa::Buffer::new().format(int as u64)),
            _ => push_int(out, int),
        }
    }

    fn write_bits(&self, out: &mut String, group: &str, bits: i64) {
        let group = Group::named(group);
        if let Some(name) = group.and_then(|group| group.name_of(bits)) {
            return out.push_str(name);
        }
        let (mut parts, mut rest) = (Vec::new(), bits);
        for member in group.iter().flat_map(|group| group.members) {
            if member.value.count_ones() == 1 && rest & member.value != 0 {
                rest &= !member.value;
                parts.push(member.name.to_owned());
            }
        }
        if rest != 0 || parts.is_empty() {
            parts.push(format!("{rest:#x}"));
        }
        if self.exact && parts.len() > 1 {
            write_list(out, &parts, |out, part| out.push_str(part));
        } else {
            out.push_str(&parts.join(" | "));
        }
    }

    fn write_memory(&self, out: &mut String, param: &Param, bytes: &[u8]) {
        let is_text = param.scalar == Scalar::Char || matches!(param.shape, Shape::In(Len::Texts(_)));
        let scalar = if param.scalar == Scalar::Pointer { Scalar::Void } else { param.scalar };
        let count = bytes.len() / scalar.size();
        let is_long = match scalar {
            Scalar::Void | Scalar::Char => count > LISTED_BYTES,
            _ => count > LISTED_ELEMENTS && !self.exact,
        };
        match (param.shape, is_text.then(|| std::str::from_utf8(bytes))) {
            (_, Some(Ok(text))) => write_string(out, text),
            _ if is_long && self.exact => write_hex(out, bytes),
            _ if is_long && param.portable == Portable::Never && param.shape == Shape::In(Len::Driver) => {
                _ = write!(out, "blob({} bytes)", bytes.len());
            }
            _ if is_long => _ = write!(out, "blob({} bytes, hash {:016x})", bytes.len(), XxHash3_64::oneshot(bytes)),
            (Shape::In(Len::Attributes(group)), _) => write_attributes(out, group, scalar, bytes),
            (Shape::Out(_), _) if count == 1 => {
                elements(scalar, bytes).for_each(|only| self.write_value(out, param, &only));
            }
            _ => write_list(out, elements(scalar, bytes), |out, element| self.write_value(out, param, &element)),
        }
    }
}

fn push_int(out: &mut String, int: i64) {
    out.push_str(itoa::Buffer::new().format(int));
}

fn write_constant(out: &mut String, group: &str, value: i64) {
    match constant_name(group, value) {
        Some(name) => out.push_str(name),
        None => push_int(out, value),
    }
}

fn write_list<T>(out: &mut String, items: impl IntoIterator<Item = T>, mut each: impl FnMut(&mut String, T)) {
    out.push('[');
    for (at, item) in items.into_iter().enumerate() {
        if at > 0 {
            out.push_str(", ");
        }
        each(out, item);
    }
    out.push(']');
}

fn write_attributes(out: &mut String, group: &str, scalar: Scalar, bytes: &[u8]) {
    let take_value = Group::named(group).map_or(&[][..], |group| group.take_value);
    let mut value_of: Option<i64> = None;
    write_list(out, elements(scalar, bytes).filter_map(|item| item.as_int()), |out, item| match value_of.take() {
        Some(attribute) if attribute == i64::from(cgl::kCGLPFAOpenGLProfile) => {
            write_constant(out, "CGLOpenGLProfile", item)
        }
        Some(attribute) if attribute == i64::from(cgl::kCGLPFARendererID) => {
            write_constant(out, "CGLRendererIDs", item)
        }
        Some(_) => push_int(out, item),
        None => {
            value_of = take_value.contains(&item).then_some(item);
            write_constant(out, group, item);
        }
    });
}

fn write_hex(out: &mut String, bytes: &[u8]) {
    out.push_str("Hex(\"");
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    out.extend(bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]));
    out.push_str("\")");
}

/// A RON string on one line.
pub(crate) fn write_string(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        if matches!(character, '"' | '\\') || is_unprintable(character) {
            out.extend(character.escape_default());
        } else {
            out.push(character);
        }
    }
    out.push('"');
}
