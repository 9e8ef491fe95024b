//! Where things are in the live block. Everything is counted in 32-bit words.

use crate::binary::block::{Fault, HEAD_BYTES, Head, LIVE};

/// The words before the slots: the state of each ring on cache lines of its own, then [`STOPPED`].
const CONTROL_WORDS: usize = 128;
/// Not zero once recording has stopped on an error.
pub const STOPPED: usize = 96;

/// A ring's state, from its start. A *cursor* is 64 bits: a position modulo 2^32, and above it the sum of all words
/// before that position.
pub const HEAD: usize = 0;
/// The position up to which blocks hold the ring's words, in 64 bits.
pub const TAIL: usize = 16;
/// Two marks of [`MARK_WORDS`]: a key in 64 bits, a cursor, and the thread there. The key is the number of calls, or
/// of heap bytes, in the blocks. One mark is for the blocks written; the other is for the one being written.
pub const MARKS: usize = 18;
pub const MARK_WORDS: usize = 6;

/// A slot: the length of its record (zero between calls), its thread, and in 64 bits the position in the ring that
/// the finished call is being written to (all ones before that). Then the record.
pub const SLOT_WORDS: usize = 256;
pub const SLOT_RECORD: usize = 4;

/// The size of the ring of records that a roomy disk gets. The heap's is twice that.
pub const FULL_LOG_WORDS: usize = 1 << 20;
pub const LEAST_LOG_WORDS: usize = 1 << 12;

#[derive(Clone, Copy)]
pub struct RingPlace {
    pub state: usize,
    pub start: usize,
    /// A power of two.
    pub words: usize,
}

#[derive(Clone, Copy)]
pub struct Place {
    /// Of the block's head in the file.
    block: u64,
    log_words: usize,
}

impl Place {
    pub fn new(block: u64, log_words: usize) -> Self {
        Self { block, log_words }
    }

    pub fn of(block: u64, head: &Head) -> Result<Self, Fault> {
        let place = Self::new(block, head.count as usize);
        let is_size =
            place.log_words.is_power_of_two() && (LEAST_LOG_WORDS..=FULL_LOG_WORDS).contains(&place.log_words);
        if is_size && place.head().stored == head.stored {
            Ok(place)
        } else {
            Err("the live block has a wrong size".into())
        }
    }

    pub fn head(self) -> Head {
        let mut head = Head::new(LIVE, self.log_words as u32, 0);
        head.stored = (self.end() - self.block - HEAD_BYTES) as u32;
        head
    }

    /// The file offset of word 0.
    pub fn start(self) -> u64 {
        (self.block + HEAD_BYTES).next_multiple_of(64)
    }

    pub fn end(self) -> u64 {
        self.start() + self.words() as u64 * 4
    }

    pub fn words(self) -> usize {
        self.heap().start + self.heap().words
    }

    pub fn slots(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.slot_count()).map(|slot| CONTROL_WORDS + slot * SLOT_WORDS)
    }

    fn slot_count(self) -> usize {
        (self.log_words >> 12).max(8)
    }

    pub fn log(self) -> RingPlace {
        RingPlace { state: 0, start: CONTROL_WORDS + self.slot_count() * SLOT_WORDS, words: self.log_words }
    }

    pub fn heap(self) -> RingPlace {
        RingPlace { state: 48, start: self.log().start + self.log_words, words: self.log_words * 2 }
    }
}

/// A position in a ring, with the sum of all words before it.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub position: u64,
    pub sum: u32,
}

impl Cursor {
    #[inline]
    pub fn advance(&mut self, words: &[u32]) {
        self.position += words.len() as u64;
        self.sum = words.iter().fold(self.sum, |sum, word| sum.wrapping_add(*word));
    }

    #[inline]
    pub fn pack(self) -> u64 {
        u64::from(self.position as u32) | u64::from(self.sum) << 32
    }

    /// The cursor at or after `floor` that `packed` stands for.
    pub fn unpack(packed: u64, floor: u64) -> Self {
        let ahead = (packed as u32).wrapping_sub(floor as u32);
        Self { position: floor.wrapping_add(ahead.into()), sum: (packed >> 32) as u32 }
    }
}
