//! Decodes a text file piece by piece.

use std::io::Read;

use crate::Problem;

const CHUNK_BYTES: usize = 1 << 16;

/// A line and a column, each from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    line: usize,
    column: usize,
}

impl Place {
    pub const START: Self = Self { line: 1, column: 1 };

    /// Where `text` ends, if it starts here.
    pub fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((before, last)) => Self {
                line: self.line + 1 + before.bytes().filter(|byte| *byte == b'\n').count(),
                column: 1 + last.chars().count(),
            },
            None => Self { line: self.line, column: self.column + text.chars().count() },
        }
    }

    pub fn problem(self, cause: impl Into<String>) -> Problem {
        Problem::Text { line: self.line, column: self.column, cause: cause.into() }
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    fn of(start: &[u8]) -> Result<Self, Problem> {
        match start {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                Err(Place::START.problem("this is UTF-32; save the file as UTF-8"))
            }
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => Ok(Self::Utf16(u16::from_le_bytes)),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => Ok(Self::Utf16(u16::from_be_bytes)),
            _ => Ok(Self::Utf8),
        }
    }

    /// The text at the start of `bytes`, up to whatever is no whole character, and how many bytes it took.
    fn decode(self, bytes: &[u8]) -> (String, usize) {
        match self {
            Self::Utf8 => {
                let valid = str::from_utf8(bytes).ok().or_else(|| Some(bytes.utf8_chunks().next()?.valid()));
                (valid.unwrap_or_default().to_owned(), valid.map_or(0, str::len))
            }
            Self::Utf16(unit) => {
                let units = bytes.as_chunks().0.iter().copied().map(unit);
                let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
                let used = text.encode_utf16().count() * 2;
                (text, used)
            }
        }
    }
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Every kind of line end becomes a line feed.
pub(crate) struct Decoder<R> {
    input: R,
    encoding: Option<Encoding>,
    /// The start of a character that the last piece cut in two.
    bytes: Vec<u8>,
    ended_in_return: bool,
    has_ended: bool,
    place: Place,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Self {
        Self { input, encoding: None, bytes: Vec::new(), ended_in_return: false, has_ended: false, place: Place::START }
    }

    /// Appends the next piece to `out`. `false` if there is none.
    pub fn read(&mut self, out: &mut String) -> Result<bool, Problem> {
        if self.has_ended {
            return Ok(false);
        }
        let count = self.input.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut self.bytes).map_err(Problem::Io)?;
        self.has_ended = count < CHUNK_BYTES;
        let encoding = self.encoding.map_or_else(|| Encoding::of(&self.bytes), Ok)?;
        let (decoded, used) = encoding.decode(&self.bytes);
        self.bytes.drain(..used);

        let mut text = decoded.as_str();
        if self.encoding.replace(encoding).is_none() {
            text = text.trim_start_matches('\u{feff}');
        }
        if self.has_ended {
            text = text.trim_end_matches('\u{1a}');
        }
        if std::mem::replace(&mut self.ended_in_return, text.ends_with('\r')) {
            text = text.strip_prefix('\n').unwrap_or(text);
        }
        let start = out.len();
        if text.contains('\r') {
            out.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        } else {
            out.push_str(text);
        }
        self.place = self.place.after(&out[start..]);
        if self.bytes.len() >= if self.has_ended { 1 } else { 4 } {
            return Err(self.place.problem("this is neither UTF-8 nor UTF-16; save the file as UTF-8"));
        }
        Ok(true)
    }
}

/// The lines of a text of any length, decoded as [`super::read`] does.
pub struct Lines<R> {
    decoder: Decoder<R>,
    buffer: String,
    at: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { decoder: Decoder::new(input), buffer: String::new(), at: 0 }
    }

    /// The next line, without the space at its end.
    pub fn next_line(&mut self) -> Result<Option<&str>, Problem> {
        let mut searched = self.at;
        let end = loop {
            if let Some(found) = self.buffer[searched..].find('\n') {
                break searched + found + 1;
            }
            self.buffer.drain(..std::mem::take(&mut self.at));
            searched = self.buffer.len();
            if !self.decoder.read(&mut self.buffer)? {
                break searched;
            }
        };
        let line = &self.buffer[std::mem::replace(&mut self.at, end)..end];
        Ok((!line.is_empty()).then(|| line.trim_end()))
    }
}
