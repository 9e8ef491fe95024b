//! Reads one value as its parameter's description says.

use cgltrace_api::{CONSTANTS, Param, Scalar, Shape, constant};

use super::names::Names;
use super::syntax::{Parsed, list, mistake, only_argument, plain, split_name};
use crate::{Value, text};

pub fn value<'a>(text: &'a str, param: &Param, names: &mut Names<'a>) -> Parsed<'a, Value> {
    match (split_name(text), param.handle_kind()) {
        (("_", ""), _) => Ok(Value::Unknown),
        (("NULL", ""), _) => Ok(Value::Null),
        (("None", ""), _) => Ok(Value::NoHandle),
        (("Client", ""), _) => Ok(Value::Client),
        (("Uncaptured", ""), _) => Ok(Value::Uncaptured),
        (("Unwritten", ""), _) => Ok(Value::Unwritten),
        (_, Some(kind)) => match names.resolve(text, kind, param.life) {
            Some(handle) => Ok(Value::Handle(handle)),
            None => mistake(text, "expected the name of a handle, or NULL"),
        },
        _ if param.shape == Shape::Value => number(text, param.scalar),
        _ if param.scalar == Scalar::Pointer && text.starts_with('[') => {
            list(text)?.into_iter().map(|item| pointer(item, Scalar::Void)).collect::<Result<_, _>>().map(Value::List)
        }
        _ => pointer(text, param.scalar),
    }
}

fn pointer(text: &str, scalar: Scalar) -> Parsed<'_, Value> {
    let bytes = match split_name(text) {
        ("NULL", "") => return Ok(Value::Null),
        ("Offset", rest) => return Ok(Value::Offset(integer(only_argument(rest)?, Scalar::U64)? as u64)),
        ("Hex", rest) => hex(only_argument(rest)?)?,
        ("Floats", rest) => memory(list(only_argument(rest)?)?, Scalar::F32)?,
        ("Ints", rest) => memory(list(only_argument(rest)?)?, Scalar::I32)?,
        ("Shorts", rest) => memory(list(only_argument(rest)?)?, Scalar::I16)?,
        ("" | "r", rest) if rest.starts_with(['"', '#']) => plain::<String>(text, "a string")?.into_bytes(),
        _ if text.starts_with('[') => memory(list(text)?, scalar)?,
        _ => memory(vec![text], scalar)?,
    };
    Ok(Value::Bytes(bytes))
}

fn memory(items: Vec<&str>, scalar: Scalar) -> Parsed<'_, Vec<u8>> {
    let mut bytes = Vec::with_capacity(items.len() * scalar.size());
    for item in items {
        let word = number(item, scalar)?.to_word().unwrap_or(0);
        bytes.extend_from_slice(&word.to_le_bytes()[..scalar.size()]);
    }
    Ok(bytes)
}

fn hex(text: &str) -> Parsed<'_, Vec<u8>> {
    let string: String = plain(text, "a string of hexadecimal digits")?;
    let digits: Option<Vec<u8>> =
        string.chars().filter(|it| !it.is_whitespace()).map(|it| Some(it.to_digit(16)? as u8)).collect();
    match digits.as_deref().map(<[u8]>::as_chunks) {
        Some((pairs, [])) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
        _ => mistake(text, "expected pairs of hexadecimal digits"),
    }
}

fn number(text: &str, scalar: Scalar) -> Parsed<'_, Value> {
    if let ("Bits", rest) = split_name(text) {
        return Ok(Value::from_word(scalar, integer(only_argument(rest)?, Scalar::U64)? as u64));
    }
    // A constant may stand for a float, as in glTexParameterf.
    let whole = || integer(text, Scalar::I64);
    let digits = || text.replace('_', "");
    Ok(match scalar {
        Scalar::F32 => Value::Float(digits().parse().or_else(|_| whole().map(|whole| whole as f32))?),
        Scalar::F64 => Value::Double(digits().parse().or_else(|_| whole().map(|whole| whole as f64))?),
        _ => Value::Int(integer(text, scalar)?),
    })
}

/// A number, a constant, or a list of them to be joined by OR. Either reading of the top bit fits a type.
pub fn integer(text: &str, scalar: Scalar) -> Parsed<'_, i64> {
    let wide: i128 = match text.as_bytes() {
        b"true" => 1,
        b"false" => 0,
        [b'[', ..] => return list(text)?.into_iter().try_fold(0, |bits, item| Ok(bits | integer(item, scalar)?)),
        [first, ..] if first.is_ascii_alphabetic() => match constant(text) {
            Some(value) => value.into(),
            None => return mistake(text, text::unknown("constant", text, CONSTANTS.iter().map(|known| known.name))),
        },
        [b'-', ..] => plain::<i64>(text, "a whole number")?.into(),
        _ => text.parse().or_else(|_| plain::<u64>(text, "a number or a constant"))?.into(),
    };
    let bits = scalar.size() * 8;
    if !(-(1 << (bits - 1))..1 << bits).contains(&wide) {
        return mistake(text, format!("{wide} does not fit in {bits} bits"));
    }
    Ok(scalar.narrow(wide as u64))
}
