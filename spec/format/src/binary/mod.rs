//! The binary container: a magic number and version, then checksummed, compressed blocks.
//!
//! Calls become *records* of 32-bit words ([`record`]). A run of records is rearranged by function and byte
//! ([`columns`]) into a block. The memory behind pointers goes once into the *heap* ([`heap`]), whose blocks precede
//! the calls that use them; memory that changed a little goes there as a patch ([`patches`]).

pub(crate) mod block;
pub(crate) mod columns;
pub(crate) mod heap;
pub(crate) mod patches;
mod reader;
pub(crate) mod record;
pub(crate) mod writer;

pub use reader::Reader;
pub use writer::Writer;

/// The version of this form that is written. Every earlier one is read.
pub const VERSION: u32 = 2;

/// Shaped like PNG's, so that a transfer as text shows.
pub(crate) const MAGIC: &[u8; 8] = b"\x89CGLT\r\n\x1a";

/// Whether these first bytes are those of a binary trace, or of one that is cut or has a byte of its magic damaged.
pub(crate) fn could_start(start: &[u8]) -> bool {
    let wrong = start.iter().zip(MAGIC).filter(|(found, right)| found != right).count();
    wrong <= usize::from(start.len() >= MAGIC.len())
}
