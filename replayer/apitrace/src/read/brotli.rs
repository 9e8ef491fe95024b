//! Brotli, which has no magic number, and whose own reader does not tell a file that was cut from a damaged one.

use std::io::{self, BufRead, ErrorKind, Read};

use brotli_decompressor::{BrotliDecompressStream, BrotliResult, BrotliState, StandardAlloc};

use crate::wire;

pub struct Decoder<R> {
    pub input: R,
    state: BrotliState<StandardAlloc, StandardAlloc, StandardAlloc>,
}

impl<R> Decoder<R> {
    pub fn new(input: R) -> Self {
        // The strict form keeps the window within 16 MiB.
        Self { input, state: BrotliState::new_strict(StandardAlloc {}, StandardAlloc {}, StandardAlloc {}) }
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let packed = self.input.fill_buf()?;
            let (is_at_end, mut unread, mut room) = (packed.is_empty(), packed.len(), out.len());
            let (mut read, mut written, state) = (0, 0, &mut self.state);
            let result =
                BrotliDecompressStream(&mut unread, &mut read, packed, &mut room, &mut written, out, &mut 0, state);
            self.input.consume(read);
            match result {
                BrotliResult::NeedsMoreInput if written == 0 && is_at_end => {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
                BrotliResult::NeedsMoreInput if written == 0 => {}
                BrotliResult::ResultFailure if written == 0 => {
                    return Err(io::Error::other("its Brotli data is not sound"));
                }
                _ => return Ok(written),
            }
        }
    }
}

/// Whether these first bytes of a file are no text and no trace of ours, and are sound as far as they go. Its tables
/// can be so long that they give no byte yet.
pub fn could_start(bytes: &[u8]) -> bool {
    let is_binary = bytes.iter().any(|byte| *byte != 0 && byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let mut version = [0];
    is_binary
        && !bytes.get(1..).is_some_and(|rest| rest.starts_with(b"CGLT"))
        && match Decoder::new(bytes).read(&mut version) {
            Ok(_) => (wire::OLDEST..=wire::LIKELY).contains(&version[0].into()),
            Err(error) => error.kind() == ErrorKind::UnexpectedEof,
        }
}
