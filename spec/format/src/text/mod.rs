//! Text files as people save them, and text from a trace as it is safe to show.

mod decoder;

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

pub use decoder::Lines;
pub(crate) use decoder::{Decoder, Place};

use crate::ron::lexer;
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
    let (mut decoder, mut text) = (Decoder::new(bytes), String::new());
    while decoder.read(&mut text)? {}
    if text.trim().is_empty() { Err(Problem::Empty) } else { Ok(text) }
}

/// Parses RON into any type. An `Option` needs no `Some`; a wrong field or variant gets the nearest right one.
pub fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T, Problem> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| {
        let cause = match &error.code {
            ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected.iter().copied()),
            ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", found, expected.iter().copied()),
            other => match slip(text) {
                Some((offset, cause)) => return Place::START.after(&text[..offset]).problem(cause),
                None => printable(&other.to_string()).into_owned(),
            },
        };
        Problem::Text { line: error.span.start.line, column: error.span.start.col, cause }
    })
}

/// The offset and the cause of what the `ron` crate refuses in words that do not name it.
fn slip(text: &str) -> Option<(usize, String)> {
    let start = lexer::skip_space(text).ok().filter(|start| !start.starts_with("#!"))?;
    let mistake = lexer::split_value(start).and_then(|(value, _)| lexer::refuse_extensions(value)).err()?;
    Some((mistake.at.as_ptr() as usize - text.as_ptr() as usize, mistake.cause))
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
