//! Calls and values, the binary container and the RON form. `docs/trace-format.md` describes the bytes.

pub mod binary;
mod call;
mod callset;
mod error;
mod frames;
pub mod input;
mod json;
pub mod limits;
pub mod live;
mod output;
pub mod pipe;
mod print;
pub mod ron;
pub mod temporary;
pub mod text;
mod value;

use std::path::Path;

pub use call::{Call, Header, Source, Trace};
pub use callset::CallSet;
pub use error::{Error, Problem};
pub use frames::Frames;
pub use input::first_bytes;
pub use output::{Output, Sink};
pub use print::Printer;
pub use value::{Handle, Value, elements};

/// The version of the RON form that this release writes. The binary form has [its own](binary::VERSION).
pub const VERSION: u32 = 1;

/// Opens a binary or RON trace, whichever the contents are.
pub fn open(path: &Path) -> Result<Box<dyn Source>, Error> {
    let start = first_bytes(path)?;
    if binary::could_start(&start) {
        return Ok(Box::new(binary::Reader::open(path)?));
    }
    let is_named_ron = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
    if let Some(kind) = other_kind(&start, is_named_ron) {
        return Err(Problem::OtherKind(kind).at(path));
    }
    Ok(Box::new(ron::Reader::open(path)?))
}

fn other_kind(start: &[u8], is_named_ron: bool) -> Option<&'static str> {
    let known: [(&[u8], &str); 6] = [
        (b"\x89PNG", "a PNG image"),
        (b"\x7fELF", "a program"),
        (b"PK\x03\x04", "a zip archive"),
        (b"\x1f\x8b", "a gzip file"),
        (b"%PDF", "a PDF document"),
        (b"version https://git-lfs", "a Git LFS pointer; run `git lfs pull`"),
    ];
    if let Some((_, kind)) = known.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Some(kind);
    }
    // Zero bytes and byte-order marks aside, RON starts with a comment, an attribute, a name or a parenthesis.
    let ascii: Vec<u8> = start.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect();
    let is_text =
        ascii.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace() || b"\x1a\x1b".contains(byte));
    let starts_as_ron = ["//", "/*", "#!", "(", "Trace"].iter().any(|it| ascii.trim_ascii().starts_with(it.as_bytes()));
    match (is_text && !ascii.is_empty(), is_named_ron || starts_as_ron) {
        (true, true) => None,
        (true, false) => Some("some other text"),
        (false, _) => Some("some other binary file"),
    }
}

/// Starts a trace at `path`: RON for the extension `.ron`, and binary otherwise.
pub fn create(path: &Path, header: &Header) -> Result<Box<dyn Sink>, Error> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
        Ok(Box::new(ron::Writer::create(path, header)?))
    } else {
        Ok(Box::new(binary::Writer::create(path, header)?))
    }
}

/// Writes every call of `source` and finishes the sink. On an error the output is left as it was.
pub fn copy(source: &mut dyn Source, mut sink: Box<dyn Sink>) -> Result<u64, Error> {
    let (mut call, mut count) = (Call::default(), 0);
    while source.read(&mut call)? {
        sink.write(&call)?;
        count += 1;
    }
    sink.finish().map(|()| count)
}
