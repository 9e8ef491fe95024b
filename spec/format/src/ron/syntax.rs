//! Takes RON apart one level at a time. The `ron` crate does the parsing; each part stays a slice of the file, so a
//! mistake can be placed exactly.

use std::fmt;

use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

/// A mistake, and the part of the file where it is.
pub struct Mistake<'a> {
    pub at: &'a str,
    pub cause: String,
}

pub type Parsed<'a, T> = Result<T, Mistake<'a>>;

pub fn mistake<T>(at: &str, cause: impl Into<String>) -> Parsed<'_, T> {
    Err(Mistake { at, cause: cause.into() })
}

/// An item of a list, tuple or struct, with its field name if it has one.
pub type Item<'a> = (Option<&'a str>, &'a str);

struct FieldName<'a>(&'a str);

impl<'a> Deserialize<'a> for FieldName<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;

        impl<'a> Visitor<'a> for Name {
            type Value = FieldName<'a>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a field name")
            }

            fn visit_borrowed_str<E>(self, name: &'a str) -> Result<FieldName<'a>, E> {
                Ok(FieldName(name))
            }
        }

        deserializer.deserialize_identifier(Name)
    }
}

struct Items;

impl<'a> Visitor<'a> for Items {
    type Value = Vec<Item<'a>>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("values in brackets")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).map(|item| Ok((None, trimmed(item?)))).collect()
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let field = |(name, value): (FieldName<'a>, &'a RawValue)| (Some(name.0), trimmed(value));
        std::iter::from_fn(|| fields.next_entry().transpose()).map(|entry| entry.map(field)).collect()
    }
}

/// The value without the space and comments around it.
pub fn trimmed(raw: &RawValue) -> &str {
    let text = raw.get_ron().trim();
    if text.contains('/') { raw.trim().get_ron() } else { text }
}

pub fn is_name_char(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Splits `Name(…)` into the name and the rest.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character| !is_name_char(character)).unwrap_or(text.len()))
}

fn take_apart<'a>(
    text: &'a str,
    how: impl FnOnce(&mut ron::Deserializer<'a>) -> ron::Result<Vec<Item<'a>>>,
) -> Option<Vec<Item<'a>>> {
    how(&mut ron::Deserializer::from_str(text).ok()?).ok()
}

/// The items of `[a, b]`.
pub fn list(text: &str) -> Parsed<'_, Vec<&str>> {
    match take_apart(text, |parser| parser.deserialize_seq(Items)) {
        Some(items) => Ok(items.into_iter().map(|(_, item)| item).collect()),
        None => mistake(text, "expected a list in square brackets"),
    }
}

/// The items of `(a, b)` or `(x: a, y: b)`.
pub fn arguments(text: &str) -> Parsed<'_, Vec<Item<'_>>> {
    take_apart(text, |parser| parser.deserialize_struct("", &[], Items))
        .or_else(|| take_apart(text, |parser| parser.deserialize_tuple(0, Items)))
        .map_or_else(|| mistake(text, "expected arguments in parentheses, either all named or all by position"), Ok)
}

/// The one item of `(a)`.
pub fn only_argument(text: &str) -> Parsed<'_, &str> {
    match arguments(text)?[..] {
        [(None, only)] => Ok(only),
        _ => mistake(text, "expected one value in parentheses"),
    }
}

/// A value of a type that `ron` reads by itself.
pub fn plain<'a, T: Deserialize<'a>>(text: &'a str, expected: &str) -> Parsed<'a, T> {
    ron::from_str(text).or_else(|_| mistake(text, format!("expected {expected}")))
}
