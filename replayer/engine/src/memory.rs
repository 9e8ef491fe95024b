//! Memory that a backend keeps a pointer to beyond a call.

use std::ops::Range;
use std::sync::Arc;

use cgltrace_api::FunctionId;
use cgltrace_format::{Handle, limits};
use memmap2::{MmapOptions, MmapRaw};
use rustc_hash::FxHashMap;

use crate::Skip;

pub fn within_limit(bytes: usize) -> Result<usize, Skip> {
    if bytes > limits::BLOB_BYTES {
        return Err(Skip::Unsafe(format!("it needs {bytes} bytes, and the limit is {} MiB", limits::BLOB_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Zeroed memory that never moves, and that costs nothing until it is touched.
pub struct Block(MmapRaw);

impl Block {
    pub fn new(bytes: usize) -> Result<Self, Skip> {
        let mapped = MmapOptions::new().len(within_limit(bytes)?.max(1)).map_anon();
        mapped.map(|map| Self(map.into())).map_err(|error| Skip::Unsafe(format!("cannot get {bytes} bytes: {error}")))
    }

    /// Of any size that the address space has room for.
    pub fn unreserved(bytes: usize) -> Result<Self, Skip> {
        let mapped = MmapOptions::new().len(bytes).no_reserve_swap().map_anon();
        mapped.map(|map| Self(map.into())).or_else(|_| Self::new(bytes))
    }

    pub fn address(&self) -> usize {
        self.0.as_mut_ptr() as usize
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// # Panics
    /// If the range is not within the block.
    pub fn read(&self, range: Range<usize>) -> &[u8] {
        // SAFETY: the mapping lives as long as `self`, and the backend only touches it during a call.
        &(unsafe { std::slice::from_raw_parts(self.0.as_ptr(), self.len()) })[range]
    }

    /// # Panics
    /// If the bytes do not fit.
    pub fn write(&self, offset: usize, bytes: &[u8]) {
        assert!(offset + bytes.len() <= self.len());
        // SAFETY: the range is within the mapping, and the backend only touches it during a call.
        unsafe { std::ptr::copy(bytes.as_ptr(), self.0.as_mut_ptr().add(offset), bytes.len()) };
    }
}

/// Room beyond what was asked for, so that a backend which writes too far shows in a probe and harms nothing.
const SLACK: usize = 1 << 16;
/// How many blocks that no context uses are kept for later calls to name again.
const KEPT_UNUSED: usize = 64;

/// The memory behind off-screen drawables.
#[derive(Default)]
pub struct OffScreen {
    blocks: FxHashMap<Handle, Arc<Block>>,
    /// What each context may still point to. A failed attach leaves the earlier memory in use.
    attached: FxHashMap<Handle, Vec<Arc<Block>>>,
}

impl OffScreen {
    /// The memory of `handle`, of at least `bytes`. If it has to grow it moves, with its contents.
    pub fn get(&mut self, handle: Handle, bytes: usize) -> Result<Arc<Block>, Skip> {
        let old = self.blocks.get(&handle).cloned();
        if let Some(block) = old.as_ref().filter(|block| block.len() >= bytes) {
            return Ok(Arc::clone(block));
        }
        let block = Arc::new(Block::new((within_limit(bytes)? + SLACK).min(limits::BLOB_BYTES))?);
        old.inspect(|old| block.write(0, old.read(0..old.len())));
        let is_unused = |block: &Arc<Block>| Arc::strong_count(block) == 1;
        if self.blocks.values().filter(|block| is_unused(block)).count() > KEPT_UNUSED {
            self.blocks.retain(|_, block| !is_unused(block));
        }
        self.blocks.insert(handle, Arc::clone(&block));
        Ok(block)
    }

    pub fn attach(&mut self, context: Handle, block: Arc<Block>) {
        let blocks = self.attached.entry(context).or_default();
        blocks.retain(|known| !Arc::ptr_eq(known, &block));
        blocks.push(block);
    }

    /// The last attach succeeded, so the context has let go of all earlier memory.
    pub fn settle(&mut self, context: Handle) {
        if let Some(blocks) = self.attached.get_mut(&context) {
            blocks.drain(..blocks.len().saturating_sub(1));
        }
    }

    pub fn released(&mut self, context: Handle) {
        self.attached.remove(&context);
    }
}

/// The selection and feedback buffers of each context.
#[derive(Default)]
pub struct Kept {
    blocks: FxHashMap<(Option<Handle>, FunctionId), Block>,
    /// GL may have refused the call that outgrew one of these.
    outgrown: Vec<Block>,
}

impl Kept {
    /// The address to give `function`.
    pub fn get(&mut self, context: Option<Handle>, function: FunctionId, bytes: usize) -> Result<usize, Skip> {
        let key = (context, function);
        if self.blocks.get(&key).is_none_or(|block| block.len() < bytes) {
            self.outgrown.extend(self.blocks.insert(key, Block::unreserved(bytes.next_power_of_two())?));
        }
        Ok(self.blocks[&key].address())
    }
}
