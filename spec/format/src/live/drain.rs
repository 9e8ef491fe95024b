//! The recorder's own thread: packs what is in the rings into blocks.

use std::fs::File;
use std::io::{self, Write};

use super::layout::{Cursor, Place};
use super::ring::Mapping;
use crate::binary::record::{MAX_WORDS, first_records};
use crate::binary::writer::Blocks;

/// The largest file that this process may write. To pass it would raise SIGXFSZ and end the program.
pub fn size_limit() -> u64 {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a live `rlimit`.
    unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
    limit.rlim_cur
}

/// Appends to the file, within the limit on its size.
pub struct Appender {
    pub file: File,
    pub offset: u64,
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.offset + bytes.len() as u64 > size_limit() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let written = std::os::unix::fs::FileExt::write_at(&self.file, bytes, self.offset)?;
        self.offset += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// How far a ring has been packed.
#[derive(Default)]
struct Progress {
    cursor: Cursor,
    blocks: usize,
}

pub struct Drain {
    pub blocks: Blocks<Appender>,
    place: Place,
    log: Progress,
    heap: Progress,
    words: Vec<u32>,
    bytes: Vec<[u8; 4]>,
}

impl Drain {
    pub fn new(file: File, place: Place) -> io::Result<Self> {
        let blocks = Blocks::new(Appender { file, offset: place.end() })?;
        let (log, heap) = Default::default();
        Ok(Self { blocks, place, log, heap, words: Vec::new(), bytes: Vec::new() })
    }

    /// Packs every full block's worth, or with `all` everything.
    pub fn run(&mut self, mapping: &Mapping, all: bool) -> io::Result<()> {
        let (log, heap) = (mapping.ring(self.place.log()), mapping.ring(self.place.heap()));
        let least = |words: usize| if all { 1 } else { words as u64 };
        loop {
            let waiting = log.head() - self.log.cursor.position;
            let is_heap_due = heap.head() - self.heap.cursor.position >= least(heap.place.words / 2);
            // Calls keep up with their memory, or a cut file would hold much memory and no call.
            if waiting >= least(log.place.words / 4) || (is_heap_due && waiting > 0) {
                self.pack_calls(mapping)?;
            } else if is_heap_due {
                self.pack_heap(mapping, heap.head())?;
            } else {
                return Ok(());
            }
        }
    }

    /// Packs one block's worth, but not beyond the position `end`.
    fn pack_heap(&mut self, mapping: &Mapping, end: u64) -> io::Result<()> {
        let ring = mapping.ring(self.place.heap());
        let Progress { cursor, blocks } = &mut self.heap;
        ring.read(cursor.position, (ring.place.words / 2).min((end - cursor.position) as usize), &mut self.words);
        self.bytes.clear();
        self.bytes.extend(self.words.iter().map(|word| word.to_le_bytes()));
        cursor.advance(&self.words);
        *blocks += 1;
        ring.mark(*blocks, cursor.position * 4, *cursor, 0);
        self.blocks.write_heap(self.bytes.as_flattened())?;
        ring.free_to(cursor.position);
        Ok(())
    }

    fn pack_calls(&mut self, mapping: &Mapping) -> io::Result<()> {
        let (ring, step) = (mapping.ring(self.place.log()), self.blocks.step());
        let most = (ring.place.words / 4).min(step.map_or(usize::MAX, |step| step / 4 + 2 * MAX_WORDS));
        ring.read(self.log.cursor.position, most, &mut self.words);
        let mut needed = mapping.ring(self.place.heap()).head();
        if let Some(step) = step {
            let (words, heap_end) = first_records(&self.words, self.heap.cursor.position * 4, step);
            self.words.truncate(words);
            needed = needed.min(heap_end.div_ceil(4));
        }
        let tally = self.blocks.prepare_calls(&self.words)?;
        if tally.calls == 0 {
            return Err(io::Error::other("the recorder's memory was overwritten"));
        }
        self.log.cursor.advance(&self.words[..tally.words]);
        // The memory that these calls use goes first, so that a file cut after any block is sound up to there.
        while self.heap.cursor.position < needed {
            self.pack_heap(mapping, needed)?;
        }
        self.log.blocks += 1;
        let calls = self.blocks.calls + u64::from(tally.calls);
        ring.mark(self.log.blocks, calls, self.log.cursor, self.blocks.encoder.thread);
        self.blocks.write_calls(tally)?;
        ring.free_to(self.log.cursor.position);
        Ok(())
    }
}
