//! The recorder's own thread: packs what is in the rings into blocks.

use std::fs::File;
use std::io::{self, Write};

use super::layout::{Cursor, Place};
use super::ring::Mapping;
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
            if log.head() - self.log.cursor.position >= least(log.place.words / 4) {
                self.pack_calls(mapping)?;
            } else if heap.head() - self.heap.cursor.position >= least(heap.place.words / 2) {
                self.pack_heap(mapping)?;
            } else {
                return Ok(());
            }
        }
    }

    fn pack_heap(&mut self, mapping: &Mapping) -> io::Result<()> {
        let ring = mapping.ring(self.place.heap());
        let Progress { cursor, blocks } = &mut self.heap;
        self.words.clear();
        ring.read(cursor.position, ring.place.words / 2).for_each(|word| self.words.push(word));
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
        let ring = mapping.ring(self.place.log());
        self.words.clear();
        ring.read(self.log.cursor.position, ring.place.words / 4).for_each(|word| self.words.push(word));
        let tally = self.blocks.prepare_calls(&self.words)?;
        if tally.calls == 0 {
            return Err(io::Error::other("the recorder's memory was overwritten"));
        }
        self.log.cursor.advance(&self.words[..tally.words]);
        // The memory that these calls use goes first, so that a file cut after any block is sound up to there.
        let needed = mapping.ring(self.place.heap()).head();
        while self.heap.cursor.position < needed {
            self.pack_heap(mapping)?;
        }
        self.log.blocks += 1;
        let calls = self.blocks.calls + u64::from(tally.calls);
        ring.mark(self.log.blocks, calls, self.log.cursor, self.blocks.encoder.thread);
        self.blocks.write_calls(tally)?;
        ring.free_to(self.log.cursor.position);
        Ok(())
    }
}
