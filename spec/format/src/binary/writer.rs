//! Writes the binary form.

use std::io::{self, Write};
use std::path::Path;

use super::block::{CALLS, END, HEADER, HEAP, Head, INDEX, Index, MORE_CALLS, Packer, encode};
use super::columns::{Encoder, Tally};
use super::heap;
use super::patches::Memories;
use super::record::{self, Store, Stored, THREAD};
use crate::{Call, Error, Header, Output, Problem, Sink, limits};

/// The words of records that go into one block.
pub const CALL_BLOCK_WORDS: usize = 1 << 18;

/// The bytes of records and memory that the first block of calls may stand for.
const FIRST_STEP: usize = 256;

/// What a file starts with: magic, version and header.
pub fn preamble(header: &Header) -> io::Result<Vec<u8>> {
    let (mut out, mut contents) = ([&super::MAGIC[..], &super::VERSION.to_le_bytes()].concat(), Vec::new());
    encode(header, &mut contents);
    if contents.len() > limits::BLOCK_BYTES {
        return Err(io::Error::other(format!("a header may have {} MiB", limits::BLOCK_BYTES >> 20)));
    }
    Packer::new()?.write(&mut out, Head::new(HEADER, 0, 0), &contents)?;
    Ok(out)
}

/// Writes the blocks that follow the preamble.
pub struct Blocks<W> {
    pub out: W,
    packer: Packer,
    pub encoder: Encoder,
    contents: Vec<u8>,
    index: Index,
    /// The bytes and calls written so far.
    pub size: u64,
    pub calls: u64,
    /// The bytes of records and memory that went into them.
    taken: usize,
}

impl<W: Write> Blocks<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let (encoder, index) = Default::default();
        Ok(Self { out, packer: Packer::new()?, encoder, contents: Vec::new(), index, size: 0, calls: 0, taken: 0 })
    }

    /// How many bytes of records and memory the next block of calls should stand for. Damage costs a whole block, so
    /// blocks start small and grow with the trace. `None` once they have their full size.
    pub fn step(&self) -> Option<usize> {
        Some(FIRST_STEP.max(self.taken / 4)).filter(|step| *step < heap::BLOCK)
    }

    pub fn write_heap(&mut self, bytes: &[u8]) -> io::Result<()> {
        let start = self.index.heap_size;
        self.index.heap.push((start, self.size));
        self.index.heap_size += bytes.len() as u64;
        self.taken = self.taken.saturating_add(bytes.len());
        self.size += self.packer.write(&mut self.out, Head::new(HEAP, 0, start), bytes)?;
        Ok(())
    }

    /// Makes a block of the whole records at the start of `log`. [`Self::write_calls`] writes it.
    pub fn prepare_calls(&mut self, log: &[u32]) -> io::Result<Tally> {
        self.encoder.encode(log, &mut self.contents).map_err(|fault| io::Error::other(format!("{fault:?}")))
    }

    pub fn write_calls(&mut self, tally: Tally) -> io::Result<()> {
        if tally.calls > 0 {
            self.index.calls.extend((!tally.continues).then_some((self.calls, self.size)));
            let kind = if tally.continues { MORE_CALLS } else { CALLS };
            self.index.swaps += u64::from(tally.swaps);
            self.size += self.packer.write(&mut self.out, Head::new(kind, tally.calls, self.calls), &self.contents)?;
            self.calls += u64::from(tally.calls);
            self.taken = self.taken.saturating_add(tally.words * 4);
        }
        Ok(())
    }

    pub fn write_end(&mut self) -> io::Result<()> {
        self.contents.clear();
        encode(&self.index, &mut self.contents);
        let index_at = self.size;
        self.size += self.packer.write(&mut self.out, Head::new(INDEX, 0, self.calls), &self.contents)?;
        self.size += self.packer.write(&mut self.out, Head::new(END, 0, index_at), &[])?;
        Ok(())
    }
}

#[derive(Default)]
struct Pending {
    memories: Memories,
    bytes: Vec<u8>,
    /// The heap offset of `bytes`.
    start: u64,
}

impl Store for Pending {
    fn put(&mut self, bytes: &[u8]) -> Stored {
        self.memories.put(bytes, |piece| {
            self.bytes.extend_from_slice(piece);
            self.start + (self.bytes.len() - piece.len()) as u64
        })
    }

    fn append(&mut self, bytes: &[u8]) -> u64 {
        self.bytes.extend_from_slice(bytes);
        self.start + (self.bytes.len() - bytes.len()) as u64
    }
}

pub struct Writer {
    blocks: Blocks<Output>,
    heap: Pending,
    log: Vec<u32>,
    scratch: Vec<u8>,
    thread: u32,
}

impl Writer {
    pub fn create(path: &Path, header: &Header) -> Result<Self, Error> {
        let mut output = Output::create(path)?;
        let blocks = preamble(header).and_then(|bytes| output.write_all(&bytes)).and_then(|()| Blocks::new(output));
        let blocks = blocks.map_err(Error::io(path))?;
        Ok(Self { blocks, heap: Pending::default(), log: Vec::new(), scratch: Vec::new(), thread: 0 })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.heap.bytes.chunks(heap::BLOCK).try_for_each(|bytes| self.blocks.write_heap(bytes))?;
        self.heap.start += self.heap.bytes.len() as u64;
        self.heap.bytes.clear();
        let tally = self.blocks.prepare_calls(&self.log)?;
        self.log.clear();
        self.blocks.write_calls(tally)
    }
}

impl Sink for Writer {
    fn write(&mut self, call: &Call) -> Result<(), Error> {
        call.validate().map_err(|cause| Problem::Invalid(cause).at(self.blocks.out.path()))?;
        if std::mem::replace(&mut self.thread, call.thread) != call.thread {
            self.log.extend([THREAD.into(), call.thread]);
        }
        record::write_call(call, &mut self.log, &mut self.scratch, &mut self.heap);
        let pending = self.log.len() * 4 + self.heap.bytes.len();
        if self.log.len() >= CALL_BLOCK_WORDS || pending >= self.blocks.step().unwrap_or(heap::BLOCK) {
            self.flush().map_err(Error::io(self.blocks.out.path()))?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<(), Error> {
        self.flush().and_then(|()| self.blocks.write_end()).map_err(Error::io(self.blocks.out.path()))?;
        self.blocks.out.commit()
    }
}
