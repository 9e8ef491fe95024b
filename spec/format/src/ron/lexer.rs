//! Finds where a value of RON ends. The `ron` crate reads only whole files, and a trace may be larger than memory.

use crate::limits;
use crate::text::printable;

/// A mistake, and the part of the file where it is.
pub struct Mistake<'a> {
    pub at: &'a str,
    pub cause: String,
    /// More text might make it right.
    pub is_cut: bool,
}

pub type Parsed<'a, T> = Result<T, Mistake<'a>>;

pub fn mistake<T>(at: &str, cause: impl Into<String>) -> Parsed<'_, T> {
    Err(Mistake { at, cause: cause.into(), is_cut: false })
}

fn never_closed<'a, T>(at: &'a str, what: &str) -> Parsed<'a, T> {
    Err(Mistake { at, cause: format!("this {what} is never closed"), is_cut: true })
}

pub fn is_name_char(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Splits `Name(…)` into the name and the rest.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !is_name_char(byte.into())).unwrap_or(text.len()))
}

/// `text` without the space and comments at its start.
pub fn skip_space(mut text: &str) -> Parsed<'_, &str> {
    loop {
        text = text.trim_ascii_start();
        text = match text.as_bytes() {
            [b'/', b'/', ..] => &text[text.find('\n').unwrap_or(text.len())..],
            [b'/', b'*', ..] => skip_comment(text)?,
            [0x0B | 0x80.., ..] => match text.strip_prefix(is_space) {
                Some(rest) => rest,
                None => return Ok(text),
            },
            _ => return Ok(text),
        };
    }
}

/// Text from a web page or a word processor has spaces that do not break, and marks that do not show.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// Block comments nest.
fn skip_comment(text: &str) -> Parsed<'_, &str> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        match text.as_bytes()[at..] {
            [] => return never_closed(text, "comment"),
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Ok(&text[at..])
}

fn skip_string(text: &str) -> Parsed<'_, &str> {
    let mut at = 1;
    while let Some(found) = text[at..].find('"') {
        at += found + 1;
        if text[..at - 1].bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 0 {
            return Ok(&text[at..]);
        }
    }
    never_closed(text, "string")
}

/// `text` starts after the `r`.
fn skip_raw_string(text: &str) -> Parsed<'_, &str> {
    let (hashes, rest) = text.split_at(text.len() - text.trim_start_matches('#').len());
    match rest.strip_prefix('"').and_then(|body| body.split_once(&format!("\"{hashes}"))) {
        Some((_, after)) => Ok(after),
        None => never_closed(text, "string"),
    }
}

/// Why a character cannot stand here, where people have a reason to type it.
fn advice(character: char) -> Option<String> {
    let advice = match character {
        '\u{2018}'..='\u{201f}' | '«' | '»' | '\u{2033}' | '\u{ff02}' => {
            "is a smart quote; a string takes plain ones: \""
        }
        '\'' | '`' => "starts no string; a string takes double quotes: \"",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "is a typographic dash; write a plain minus: -",
        ';' | '\u{ff0c}' => "separates nothing here; write a comma",
        '=' => "names no value; write `name: value`",
        '#' => "starts no comment; write //",
        '\u{1b}' => return Some("this is a terminal's colour code; save the file as plain text".to_owned()),
        _ => return None,
    };
    Some(format!("`{character}` {advice}"))
}

/// The mistake of finding the start of `text` where `expected` should stand.
pub fn unexpected<'a, T>(text: &'a str, expected: &str) -> Parsed<'a, T> {
    let Some(first) = text.chars().next() else { return mistake(text, format!("the file ends before {expected}")) };
    let found = printable(&text[..first.len_utf8()]);
    mistake(text, advice(first).unwrap_or_else(|| format!("expected {expected}, and found `{found}`")))
}

/// Splits `text`, which starts with a value, into that value and the rest from the comma or bracket that ends it.
pub fn split_value(text: &str) -> Parsed<'_, (&str, &str)> {
    split_at_depth(text, 0)
}

fn split_at_depth(text: &str, depth: usize) -> Parsed<'_, (&str, &str)> {
    // `after` follows the last token, and `is_complete` says whether that token could end a value.
    let (mut after, mut is_complete) = (text, false);
    loop {
        let rest = skip_space(after)?;
        let (name, after_name) = split_name(rest);
        (after, is_complete) = match rest.as_bytes() {
            [] | [b',' | b')' | b']' | b'}', ..] => return Ok((&text[..text.len() - after.len()], rest)),
            [first, ..] if is_complete && (!name.is_empty() || *first == b'"') => {
                return mistake(rest, "a comma is missing before this");
            }
            [b'r', b'"' | b'#', ..] => (skip_raw_string(after_name)?, true),
            _ if !name.is_empty() => (after_name, true),
            [b'"', ..] => (skip_string(rest)?, true),
            [b'(' | b'[' | b'{', ..] => (skip_brackets(rest, depth + 1, |_| ())?, true),
            [b'-' | b'+' | b'.' | b':' | b'|', ..] => (&rest[1..], false),
            _ => return unexpected(rest, "a value"),
        };
    }
}

/// Gives each item between the bracket that starts `text` and its partner to `each`, and then the rest of the text.
pub fn skip_brackets<'a>(text: &'a str, depth: usize, mut each: impl FnMut(&'a str)) -> Parsed<'a, &'a str> {
    if depth > limits::TEXT_DEPTH {
        return mistake(text, format!("brackets are nested more than {} deep here", limits::TEXT_DEPTH));
    }
    let (opener, mut rest) = text.split_at(1);
    let closer = match opener {
        "(" => b')',
        "[" => b']',
        _ => b'}',
    };
    loop {
        let item;
        (item, rest) = split_at_depth(skip_space(rest)?, depth)?;
        match rest.bytes().next() {
            None => return never_closed(text, &format!("`{opener}`")),
            Some(b',') if item.is_empty() => return mistake(rest, "a value is missing before this comma"),
            Some(b',') => each(item),
            Some(found) if found == closer => {
                if !item.is_empty() {
                    each(item);
                }
                return Ok(&rest[1..]);
            }
            Some(_) => return mistake(text, format!("this `{opener}` is closed by `{}`", &rest[..1])),
        }
        rest = &rest[1..];
    }
}

/// Finds what a trace may have, and RON itself may not.
pub fn refuse_extensions(mut text: &str) -> Parsed<'_, ()> {
    loop {
        if text.trim_ascii_start().starts_with(|first: char| !first.is_ascii() && is_space(first)) {
            return mistake(
                text.trim_ascii_start(),
                "this looks like a space, but is another character; type it again",
            );
        }
        text = skip_space(text)?;
        let (name, rest) = split_name(text);
        let is_suffixed = name.strip_suffix(['f', 'F', 'u', 'U', 'l', 'L']).is_some_and(|it| it.parse::<u64>().is_ok());
        text = match text.as_bytes() {
            [] => return Ok(()),
            [b'|', ..] => return mistake(text, "`|` joins nothing in this file; write a list: [A, B]"),
            _ if is_suffixed => return mistake(&text[name.len() - 1..], "a number takes no suffix in this file"),
            [b'r', b'"' | b'#', ..] => skip_raw_string(rest)?,
            [b'"', ..] => skip_string(text)?,
            _ if name.is_empty() => &text[text.ceil_char_boundary(1)..],
            _ => rest,
        };
    }
}
