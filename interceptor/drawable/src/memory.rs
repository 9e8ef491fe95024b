//! Memory that C code also reads and writes, so that Rust may hold no reference to it.

use std::ptr::NonNull;

#[derive(Clone, Copy, Debug)]
pub struct Memory {
    base: NonNull<u8>,
    len: usize,
}

// SAFETY: it is an address and a length; `new` makes its caller answer for every access.
unsafe impl Send for Memory {}
// SAFETY: as above.
unsafe impl Sync for Memory {}

impl Memory {
    /// # Safety
    /// `len` bytes at `base` must stay valid, and be left alone by other threads, whenever a drawable or surface made
    /// from them is attached or flushed.
    pub unsafe fn new(base: NonNull<u8>, len: usize) -> Self {
        Self { base, len }
    }

    pub fn base(&self) -> *mut u8 {
        self.base.as_ptr()
    }

    pub fn size(&self) -> usize {
        self.len
    }

    /// The first `width` bytes of each of `rows`, which lie `stride` bytes apart.
    pub fn gather(&self, rows: impl Iterator<Item = usize>, stride: usize, width: usize) -> Vec<u8> {
        let mut out = Vec::new();
        for row in rows {
            // SAFETY: `span` checks the range, `new` vouches for it, and the borrow ends with this statement.
            out.extend_from_slice(unsafe { std::slice::from_raw_parts(self.span(row * stride, width), width) });
        }
        out
    }

    /// The reverse of `gather`. The bytes between rows stay as they are.
    pub fn scatter(&self, rows: impl Iterator<Item = usize>, stride: usize, width: usize, pixels: &[u8]) {
        for (row, bytes) in rows.zip(pixels.chunks_exact(width)) {
            // SAFETY: `span` checks the range, `new` vouches for it, and `pixels` is a buffer of our own.
            unsafe { self.span(row * stride, width).copy_from_nonoverlapping(bytes.as_ptr(), width) };
        }
    }

    fn span(&self, offset: usize, len: usize) -> *mut u8 {
        assert!(offset + len <= self.len, "bytes {offset}+{len} lie outside {} bytes of memory", self.len);
        self.base().wrapping_add(offset)
    }
}
