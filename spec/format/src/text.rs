//! Text files as people save them, and text from a trace as it is safe to show.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

use crate::{Error, Problem, limits};

/// Reads a text file in UTF-8 or UTF-16, with or without a byte-order mark.
pub fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(Error::io(path))?;
    file.take(limits::TEXT_BYTES + 1).read_to_end(&mut bytes).map_err(Error::io(path))?;
    if bytes.len() as u64 > limits::TEXT_BYTES {
        return Err(Problem::Invalid(format!("a text file may have {} MiB", limits::TEXT_BYTES >> 20)).at(path));
    }
    decode(&bytes).map_err(|problem| problem.at(path))
}

/// Decodes as [`read`] does. Every kind of line end becomes a line feed.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => match bytes.utf8_chunks().next() {
            Some(chunk) if !chunk.invalid().is_empty() => return Err(not_text(chunk.valid())),
            chunk => chunk.map_or("", |chunk| chunk.valid()).to_owned(),
        },
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.trim().is_empty() {
        return Err(Problem::Empty);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (units, rest) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| not_text(&text))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(not_text(&text)) }
}

fn not_text(before: &str) -> Problem {
    problem_at(before, before.len(), "this is neither UTF-8 nor UTF-16; save the file as UTF-8".to_owned())
}

/// A problem at byte `offset` of `text`.
pub fn problem_at(text: &str, offset: usize, cause: String) -> Problem {
    let before = text.get(..offset).unwrap_or(text);
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    Problem::Text { line: before.matches('\n').count() + 1, column: before[line_start..].chars().count() + 1, cause }
}

/// Parses RON into any type. An `Option` needs no `Some`; a wrong field or variant gets the nearest right one.
pub fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T, Problem> {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).from_str(text).map_err(ron_problem)
}

pub(crate) fn ron_problem(error: ron::error::SpannedError) -> Problem {
    let cause = match &error.code {
        ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected.iter().copied()),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", found, expected.iter().copied()),
        other => printable(&other.to_string()).into_owned(),
    };
    Problem::Text { line: error.span.start.line, column: error.span.start.col, cause }
}

/// "unknown function `x`; did you mean `y`?"
pub fn unknown<'a>(what: &str, found: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let found: String = found.chars().take(80).collect();
    let lower = found.to_lowercase();
    let nearest = known.into_iter().min_by_key(|name| strsim::damerau_levenshtein(&lower, &name.to_lowercase()));
    let advice = nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
    format!("unknown {what} `{}`{advice}", printable(&found))
}

/// Whether a terminal would act on this character, or reorder the text around it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with control characters escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    text.chars().map(|it| if is_unprintable(it) { it.escape_default().to_string() } else { it.into() }).collect()
}
