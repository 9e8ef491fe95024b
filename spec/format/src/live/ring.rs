//! The mapped live block, and the rings in it.

use std::fs::File;
use std::io;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use memmap2::{MmapOptions, MmapRaw};

use super::layout::{Cursor, HEAD, MARK_WORDS, MARKS, Place, RingPlace, TAIL};

pub struct Mapping {
    map: MmapRaw,
}

impl Mapping {
    pub fn new(file: &File, place: Place) -> io::Result<Self> {
        Ok(Self { map: MmapOptions::new().offset(place.start()).len(place.words() * 4).map_raw(file)? })
    }

    #[inline]
    pub fn words(&self) -> &[AtomicU32] {
        // SAFETY: the mapping is aligned to 64 bytes, lives as long as `self`, and atomics allow shared writes.
        unsafe { std::slice::from_raw_parts(self.map.as_ptr().cast(), self.map.len() / 4) }
    }

    /// The 64-bit value at the even word `at`. Such a place is only ever used through this method.
    #[inline]
    pub fn wide(&self, at: usize) -> &AtomicU64 {
        let pair = &self.words()[at & !1..][..2];
        // SAFETY: the two words are in the mapping and aligned to 8 bytes.
        unsafe { AtomicU64::from_ptr(pair.as_ptr().cast_mut().cast()) }
    }

    #[inline]
    pub fn ring(&self, place: RingPlace) -> Ring<'_> {
        Ring { mapping: self, place }
    }
}

/// One writer at a time moves the head, and one reader the tail.
#[derive(Clone, Copy)]
pub struct Ring<'a> {
    mapping: &'a Mapping,
    pub place: RingPlace,
}

impl Ring<'_> {
    #[inline]
    fn data(&self) -> &[AtomicU32] {
        &self.mapping.words()[self.place.start..][..self.place.words]
    }

    pub fn tail(&self) -> u64 {
        self.mapping.wide(self.place.state + TAIL).load(Acquire)
    }

    pub fn head(&self) -> u64 {
        let tail = self.tail();
        Cursor::unpack(self.mapping.wide(self.place.state + HEAD).load(Acquire), tail).position
    }

    /// Writes at `head` without publishing. The caller has seen that there is room.
    #[inline(always)]
    pub fn write(&self, head: &mut Cursor, words: &[u32]) {
        let (data, mask) = (self.data(), self.place.words - 1);
        for (at, word) in (head.position as usize..).zip(words) {
            data[at & mask].store(*word, Relaxed);
        }
        head.advance(words);
        // The lock that follows waits for these stores, and the drain's core was the last to touch the lines ahead.
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch changes nothing.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_ET0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_ET0>(data[(head.position as usize + 256) & mask].as_ptr().cast());
        }
    }

    /// Makes everything before `head` part of the trace.
    #[inline]
    pub fn publish(&self, head: Cursor) {
        self.mapping.wide(self.place.state + HEAD).store(head.pack(), Release);
    }

    /// Fills `out` with the published words from `from` on, up to `most`.
    pub fn read(&self, from: u64, most: usize, out: &mut Vec<u32>) {
        let len = ((self.head() - from) as usize).min(most);
        let (wrapped, first) = self.data().split_at(from as usize & (self.place.words - 1));
        let first = &first[..len.min(first.len())];
        out.clear();
        for part in [first, &wrapped[..len - first.len()]] {
            // SAFETY: an atomic has the layout of its integer, and nothing writes to published words until they are
            // freed. Read as plain memory, they are copied many at a time.
            out.extend_from_slice(unsafe { std::slice::from_raw_parts(part.as_ptr().cast(), part.len()) });
        }
    }

    /// Notes where the ring goes on once block number `block` is in the file.
    pub fn mark(&self, block: usize, key: u64, cursor: Cursor, thread: u32) {
        let at = self.place.state + MARKS + block % 2 * MARK_WORDS;
        // The old key names a block that is no longer the last, so a half-written mark is never taken.
        self.mapping.wide(at + 2).store(cursor.pack(), Release);
        self.mapping.words()[at + 4].store(thread, Release);
        self.mapping.wide(at).store(key, Release);
    }

    pub fn free_to(&self, position: u64) {
        self.mapping.wide(self.place.state + TAIL).store(position, Release);
    }
}
