//! Values as C, with the declarations that they need.

use std::fmt::Write;

use cgltrace_api::{Group, Len, Meaning, Param, Scalar, Shape, constant_name};
use cgltrace_format::{Handle, Value, elements};
use rustc_hash::{FxHashMap, FxHashSet};
use twox_hash::XxHash3_128;

/// Typed memory up to this many elements stands in its call.
const INLINE_ELEMENTS: usize = 32;

#[derive(Default)]
pub(super) struct Literals {
    /// What has to stand before the calls so far.
    pub(super) declarations: String,
    declared: FxHashSet<String>,
    blobs: FxHashMap<u128, usize>,
}

/// A string literal. Nothing in `bytes` can end it, or become an escape or a trigraph.
pub(super) fn string(bytes: &[u8]) -> String {
    let (mut out, mut line_start) = (String::from('"'), 0);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\n' => out.push_str("\\n"),
            b'"' | b'\\' | b'?' => out.extend(['\\', byte.into()]),
            b' '..=b'~' => out.push(byte.into()),
            _ => out.extend([
                '\\',
                (b'0' + (byte >> 6)).into(),
                (b'0' + (byte >> 3 & 7)).into(),
                (b'0' + (byte & 7)).into(),
            ]),
        }
        if (byte == b'\n' || out.len() - line_start > 110) && at + 1 < bytes.len() {
            out.push_str("\"\n    \"");
            line_start = out.len();
        }
    }
    out + "\""
}

fn float(value: f64, text: String) -> String {
    match value {
        _ if value.is_nan() => "NAN".to_owned(),
        _ if value.is_infinite() => if value < 0.0 { "-INFINITY" } else { "INFINITY" }.to_owned(),
        _ => text,
    }
}

fn c_type(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Void | Scalar::Char | Scalar::U8 => "GLubyte",
        Scalar::I8 => "GLbyte",
        Scalar::I16 => "GLshort",
        Scalar::U16 => "GLushort",
        Scalar::I32 => "GLint",
        Scalar::U32 => "GLuint",
        Scalar::I64 => "int64_t",
        Scalar::U64 | Scalar::Pointer => "uint64_t",
        Scalar::F32 => "GLfloat",
        Scalar::F64 => "GLdouble",
    }
}

impl Literals {
    pub(super) fn declare(&mut self, line: String) {
        if !self.declared.contains(&line) {
            _ = writeln!(self.declarations, "{line}");
            self.declared.insert(line);
        }
    }

    pub(super) fn handle(&mut self, handle: Handle) -> String {
        let name = format!("{}{}", handle.kind.prefix(), handle.id);
        self.declare(format!("HELPER void *{name};"));
        name
    }

    fn constant(&mut self, name: &str, value: i64) -> String {
        // A header has only the constants of its own GL version.
        if name.starts_with("GL_") {
            self.declare(format!("#ifndef {name}\n#define {name} {value:#x}\n#endif"));
        }
        name.to_owned()
    }

    pub(super) fn number(&mut self, meaning: Meaning, value: &Value) -> String {
        match (value, meaning) {
            (&Value::Float(value), _) => float(value.into(), format!("{value:?}f")),
            (&Value::Double(value), _) => float(value, format!("{value:?}")),
            (&Value::Int(int), Meaning::Enum(group)) => match constant_name(group, int) {
                Some(name) => self.constant(name, int),
                None => int.to_string(),
            },
            (&Value::Int(bits), Meaning::Bits(group)) => {
                let members = Group::named(group).into_iter().flat_map(|group| group.members);
                let set: Vec<_> = members.filter(|it| it.value.count_ones() == 1 && bits & it.value != 0).collect();
                if set.is_empty() || set.iter().map(|it| it.value).sum::<i64>() != bits {
                    return format!("{bits:#x}");
                }
                set.iter().map(|it| self.constant(it.name, it.value)).collect::<Vec<_>>().join(" | ")
            }
            (Value::Int(i64::MIN), _) => "INT64_MIN".to_owned(),
            _ => value.as_int().unwrap_or(0).to_string(),
        }
    }

    /// Memory that lasts as long as the program, and ends in a zero byte. Equal bytes are written once.
    pub(super) fn blob(&mut self, bytes: &[u8]) -> String {
        let next = self.blobs.len();
        let number = *self.blobs.entry(XxHash3_128::oneshot(bytes)).or_insert(next);
        if number == next {
            _ = writeln!(self.declarations, "static _Alignas(16) const char data{number}[] =\n    {};", string(bytes));
        }
        format!("(void *)data{number}")
    }

    pub(super) fn memory(&mut self, param: &Param, bytes: &[u8]) -> String {
        let items: Vec<Value> = elements(param.scalar, bytes).take(INLINE_ELEMENTS + 1).collect();
        match (param.scalar, param.shape) {
            (Scalar::Char, _) if bytes.len() <= 64 => format!("(void *){}", string(bytes)),
            (Scalar::Void | Scalar::Char | Scalar::Pointer, _) | (_, Shape::Array(_)) => self.blob(bytes),
            _ if items.is_empty() || items.len() > INLINE_ELEMENTS => self.blob(bytes),
            (scalar, shape) => {
                let group = if let Shape::In(Len::Attributes(group)) = shape { Group::named(group) } else { None };
                let mut is_value = false;
                let item = |item: &Value| {
                    let attribute = group.filter(|_| !is_value);
                    is_value = attribute.zip(item.as_int()).is_some_and(|(group, it)| group.take_value.contains(&it));
                    self.number(attribute.map_or(param.meaning, |group| Meaning::Enum(group.name)), item)
                };
                // An imported parameter may have been cut to its first integer.
                let len = if matches!(shape, Shape::In(Len::ByName(_))) && items.len() < 4 { "4" } else { "" };
                format!(
                    "(void *)({}[{len}]){{{}}}",
                    c_type(scalar),
                    items.iter().map(item).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }
}
