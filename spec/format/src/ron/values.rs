//! Reads one value as its parameter's description says.

use cgltrace_api::{CONSTANTS, Param, Scalar, Shape, constant};

use super::lexer::{Parsed, mistake, skip_space, split_name, split_value};
use super::names::Names;
use super::syntax::{list, only_argument, plain};
use crate::{Value, text};

pub fn value<'a>(text: &'a str, param: &Param, names: &mut Names) -> Parsed<'a, Value> {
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
    let is_plain = text.starts_with('"') && !text.contains('\\');
    let unescaped: Option<String> = if is_plain { None } else { Some(plain(text, "a string of hexadecimal digits")?) };
    let string = unescaped.as_deref().unwrap_or(text.trim_matches('"'));
    let mut digits = string.chars().filter(|it| !it.is_whitespace()).map(|it| it.to_digit(16));
    let mut bytes = Vec::with_capacity(string.len() / 2);
    while let Some(high) = digits.next() {
        match high.zip(digits.next().flatten()) {
            Some((high, low)) => bytes.push((high << 4 | low) as u8),
            None => return mistake(text, "expected pairs of hexadecimal digits"),
        }
    }
    Ok(bytes)
}

fn number(text: &str, scalar: Scalar) -> Parsed<'_, Value> {
    if let ("Bits", rest) = split_name(text) {
        return Ok(Value::from_word(scalar, integer(only_argument(rest)?, Scalar::U64)? as u64));
    }
    // A constant may stand for a float, as in glTexParameterf.
    let whole = || integer(text, Scalar::I64);
    let as_in_c = || text.strip_suffix(['f', 'F']).and_then(float::<f32>);
    Ok(match scalar {
        Scalar::F32 => Value::Float(float(text).or_else(as_in_c).map_or_else(|| whole().map(|it| it as f32), Ok)?),
        Scalar::F64 => {
            let double = float(text).or_else(|| as_in_c().map(f64::from));
            Value::Double(double.map_or_else(|| whole().map(|it| it as f64), Ok)?)
        }
        _ => Value::Int(integer(text, scalar)?),
    })
}

fn float<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.parse().or_else(|_| text.replace('_', "").parse()).ok()
}

/// A number, a constant, or several to be joined by OR: `A | B` or `[A, B]`. Either reading of the top bit fits a type.
pub fn integer(text: &str, scalar: Scalar) -> Parsed<'_, i64> {
    let join = |bits: i64, item| Ok(bits | integer(item, scalar)?);
    // C's suffixes say nothing that the parameter's type does not.
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let wide: i128 = match text.as_bytes() {
        b"true" => 1,
        b"false" => 0,
        [b'[', ..] => return list(text)?.into_iter().try_fold(0, join),
        [b'(', ..] => return integer(only_argument(text)?, scalar),
        _ if text.contains('|') => {
            return text.split('|').try_fold(0, |bits, part| join(bits, split_value(skip_space(part)?)?.0));
        }
        [first, ..] if first.is_ascii_alphabetic() => match constant(text) {
            Some(value) => value.into(),
            None => return mistake(text, text::unknown("constant", text, CONSTANTS.iter().map(|known| known.name))),
        },
        [b'-', ..] => digits.parse().or_else(|_| plain::<i64>(digits, "a whole number"))?.into(),
        _ => digits.parse().or_else(|_| plain::<u64>(digits, "a whole number or a constant"))?.into(),
    };
    let bits = scalar.size() * 8;
    if !(-(1 << (bits - 1))..1 << bits).contains(&wide) {
        return mistake(text, format!("{wide} does not fit in {bits} bits"));
    }
    Ok(scalar.narrow(wide as u64))
}
