//! Takes a value apart one level at a time. Each part stays a slice of the file, so a mistake can be placed exactly.

use serde::Deserialize;

use super::lexer::{Parsed, mistake, skip_brackets, skip_space, split_name};

/// An item of a tuple or struct, with its field name if it has one.
pub type Item<'a> = (Option<&'a str>, &'a str);

fn items<'a>(text: &'a str, opener: char, expected: &str) -> Parsed<'a, Vec<&'a str>> {
    let (start, mut items) = (skip_space(text)?, Vec::new());
    if start.starts_with(opener) && skip_brackets(start, 0, |item| items.push(item))?.is_empty() {
        return Ok(items);
    }
    mistake(text, format!("expected {expected}"))
}

/// The items of `[a, b]`.
pub fn list(text: &str) -> Parsed<'_, Vec<&str>> {
    items(text, '[', "a list in square brackets")
}

/// The items of `(a, b)` or `(x: a, y: b)`.
pub fn arguments(text: &str) -> Parsed<'_, Vec<Item<'_>>> {
    let named = |item| {
        let (name, rest) = split_name(item);
        match skip_space(rest)?.strip_prefix(':') {
            Some(value) => Ok((Some(name), skip_space(value)?)),
            None => Ok((None, item)),
        }
    };
    let items: Vec<Item> =
        items(text, '(', "arguments in parentheses")?.into_iter().map(named).collect::<Parsed<_>>()?;
    match items.iter().find(|(name, _)| name.is_some() != items[0].0.is_some()) {
        Some((name, value)) => mistake(name.unwrap_or(value), "arguments are either all named or all by position"),
        None => Ok(items),
    }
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
    ron::from_str(text).or_else(|error| match error.code {
        ron::Error::InvalidEscape(_) => mistake(text, "this string has an escape that is not known; write \\\\ for \\"),
        _ => mistake(text, format!("expected {expected}")),
    })
}
