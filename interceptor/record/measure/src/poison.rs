//! Outputs are filled with one byte before a call, so that what the call left alone shows.

pub const POISON: u8 = 0xA5;

/// The bytes up to the last element of `size` bytes that no longer holds the poison.
pub fn written_len(buffer: &[u8], size: usize) -> usize {
    buffer
        .iter()
        .rposition(|byte| *byte != POISON)
        .map_or(0, |last| (last + 1).next_multiple_of(size).min(buffer.len()))
}
