//! The heap: the memory behind pointers, as one long run of bytes in which equal pieces stand once.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::block::{Fault, HEAP, Input};
use super::patches::Results;
use super::record::Fetch;

/// Memory is compared in pieces of this size, so blobs with a part in common store it once.
const PIECE: usize = 8 << 10;
/// What a writer puts in one block.
pub const BLOCK: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extent {
    pub offset: u64,
    pub len: u32,
}

impl Extent {
    pub fn end(self) -> u64 {
        self.offset.saturating_add(self.len.into())
    }
}

/// A map of bounded size, which forgets what has gone unused the longest.
struct Recent<K, V> {
    young: FxHashMap<K, V>,
    old: FxHashMap<K, V>,
    generation: usize,
}

impl<K: Hash + Eq, V> Recent<K, V> {
    fn new(generation: usize) -> Self {
        Self { young: FxHashMap::default(), old: FxHashMap::default(), generation }
    }

    fn get_or_make<E>(&mut self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<&V, E> {
        if self.young.len() >= self.generation {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
        }
        match self.young.entry(key) {
            std::collections::hash_map::Entry::Occupied(found) => Ok(found.into_mut()),
            std::collections::hash_map::Entry::Vacant(place) => {
                let value = self.old.remove(place.key()).map_or_else(make, Ok)?;
                Ok(place.insert(value))
            }
        }
    }
}

/// The pieces that a writer has stored lately: up to 400,000, which take 26 MiB.
pub struct Pieces(Recent<[u64; 2], u64>);

impl Default for Pieces {
    fn default() -> Self {
        Self(Recent::new(200_000))
    }
}

impl Pieces {
    /// The extents that make up `bytes`. `append` stores a new piece and gives its offset.
    pub fn put(&mut self, bytes: &[u8], mut append: impl FnMut(&[u8]) -> u64) -> Vec<Extent> {
        let mut extents: Vec<Extent> = Vec::new();
        for piece in bytes.chunks(PIECE) {
            let hash = XxHash3_128::oneshot(piece);
            let stored = || Ok::<u64, std::convert::Infallible>(append(piece));
            let Ok(&offset) = self.0.get_or_make([hash as u64, (hash >> 64) as u64], stored);
            match extents.last_mut() {
                Some(last) if last.end() == offset => last.len += piece.len() as u32,
                _ => extents.push(Extent { offset, len: piece.len() as u32 }),
            }
        }
        extents
    }
}

const PAGE: usize = 4 << 10;
/// Unpacked blocks that are kept, in bytes.
const KEPT_BYTES: usize = 12 << 20;

/// The heap of a file that is being read.
pub struct Heap {
    blocks: Blocks,
    /// Pages of old blocks that calls came back to, up to 32 MiB. Without them, calls that go round many old blocks
    /// would unpack each again for a few bytes.
    pages: Recent<u64, Vec<u8>>,
    /// What only the live block holds. It follows the last block.
    pub tail: Vec<u8>,
    results: Results,
}

struct Blocks {
    input: Input,
    /// The heap offset and the file offset of each.
    places: Vec<(u64, u64)>,
    size: u64,
    /// By heap offset, the last used first.
    unpacked: VecDeque<(u64, Vec<u8>)>,
}

impl Blocks {
    fn keep(&mut self, start: u64, contents: Vec<u8>) {
        self.unpacked.push_front((start, contents));
        let mut bytes = 0;
        let within = self.unpacked.iter().take(64).take_while(|(_, contents)| {
            bytes += contents.len();
            bytes <= KEPT_BYTES
        });
        self.unpacked.truncate(within.count().max(1));
    }

    /// The bytes of block number `block` from `from` on.
    fn bytes(&mut self, block: usize, from: usize) -> Result<&[u8], Fault> {
        let (start, place) = self.places[block];
        match self.unpacked.iter().position(|(kept, _)| *kept == start) {
            Some(at) => self.unpacked.make_contiguous()[..=at].rotate_right(1),
            None => {
                let head = self.input.head(place)?;
                if head.kind != HEAP || head.position != start {
                    return Err("the index does not match the blocks".into());
                }
                self.keep(start, self.input.contents(place, &head)?);
            }
        }
        Ok(self.unpacked[0].1.get(from..).unwrap_or_default())
    }
}

impl Heap {
    pub fn new(input: Input) -> Self {
        let blocks = Blocks { input, places: Vec::new(), size: 0, unpacked: VecDeque::new() };
        Self { blocks, pages: Recent::new(4096), tail: Vec::new(), results: Results::default() }
    }

    pub fn input(&self) -> &Input {
        &self.blocks.input
    }

    pub fn size(&self) -> u64 {
        self.blocks.size
    }

    /// Takes the next block, which lies at `place` in the file.
    pub fn push(&mut self, place: u64, contents: Vec<u8>) {
        let start = self.blocks.size;
        if !contents.is_empty() {
            self.blocks.places.push((start, place));
            self.blocks.size += contents.len() as u64;
            self.blocks.keep(start, contents);
        }
    }

    /// Takes the blocks that a seek passes over.
    pub fn skip_to(&mut self, places: Vec<(u64, u64)>, size: u64) {
        (self.blocks.places, self.blocks.size) = (places, size);
    }

    /// Some of the bytes from `offset` on; none if the heap has no such place.
    fn bytes(&mut self, offset: u64) -> Result<&[u8], Fault> {
        let Self { blocks, pages, tail, .. } = self;
        if let Some(from) = offset.checked_sub(blocks.size) {
            return Ok(tail.get(from as usize..).unwrap_or_default());
        }
        let after = blocks.places.partition_point(|(start, _)| *start <= offset);
        let Some(block) = after.checked_sub(1) else { return Ok(&[]) };
        let from = offset.saturating_sub(blocks.places[block].0) as usize;
        if block + 2 >= blocks.places.len() {
            return blocks.bytes(block, from);
        }
        let within = from % PAGE;
        let load = || blocks.bytes(block, from - within).map(|bytes| bytes[..bytes.len().min(PAGE)].to_vec());
        Ok(pages.get_or_make(offset - within as u64, load)?.get(within..).unwrap_or_default())
    }
}

impl Fetch for Heap {
    fn results(&mut self) -> &mut Results {
        &mut self.results
    }

    fn fetch(&mut self, extent: Extent, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (mut offset, mut left) = (extent.offset, extent.len as usize);
        while left > 0 {
            let bytes = self.bytes(offset)?;
            let taken = bytes.len().min(left);
            if taken == 0 {
                return Err("a call refers to memory that the file does not hold".into());
            }
            out.extend_from_slice(&bytes[..taken]);
            (offset, left) = (offset + taken as u64, left - taken);
        }
        Ok(())
    }
}
