//! The arguments of one call, and the memory that they point to.

use cgltrace_api::MAX_PARAMS;
use cgltrace_measure::Span;

use crate::Skip;
use crate::memory::{Block, within_limit};

/// Every buffer of ours is this much longer than its call needs. A driver may know a longer form of a parameter than
/// the description does, and a backend that writes too much should be seen doing so.
pub const SLACK: usize = 256;
/// More memory than this is not spent on a call that is expected to leave it alone.
pub const MOST_IDLE_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct Frame {
    pub words: [u64; MAX_PARAMS],
    pub buffers: Vec<Vec<u8>>,
    blocks: Vec<Block>,
    /// Position, span and the index of the buffer.
    pub outputs: Vec<(usize, Span, usize)>,
    /// What the trace lacks, if the arguments have a stand-in for it.
    pub lack: Option<Skip>,
    /// The call would do nothing, and cannot be made to safely.
    pub is_void: bool,
}

impl Frame {
    pub fn keep(&mut self, mut bytes: Vec<u8>, padding: u8) -> u64 {
        bytes.resize(bytes.len() + SLACK, padding);
        let address = bytes.as_mut_ptr() as u64;
        self.buffers.push(bytes);
        address
    }

    /// Short memory is copied, to end in zeros. Long memory is passed where it is.
    pub fn input(&mut self, bytes: &[u8]) -> u64 {
        if bytes.len() > SLACK { bytes.as_ptr() as u64 } else { self.text(bytes) }
    }

    pub fn text(&mut self, bytes: &[u8]) -> u64 {
        let mut copy = Vec::with_capacity(bytes.len() + SLACK);
        copy.extend_from_slice(bytes);
        self.keep(copy, 0)
    }

    pub fn filled(&mut self, len: usize, byte: u8) -> Result<u64, Skip> {
        let mut bytes = Vec::new();
        let room = bytes.try_reserve_exact(within_limit(len)? + SLACK);
        room.map_err(|_| Skip::Unsafe(format!("cannot get {len} bytes")))?;
        bytes.resize(len, byte);
        Ok(self.keep(bytes, byte))
    }

    /// Zeros of any length, for a call that is not expected to touch much of them.
    pub fn untouched(&mut self, len: usize) -> Result<u64, Skip> {
        let block = Block::unreserved(len.saturating_add(SLACK))?;
        let address = block.address() as u64;
        self.blocks.push(block);
        Ok(address)
    }

    pub fn pointers(&mut self, pointers: &[u64]) -> u64 {
        self.keep(pointers.iter().flat_map(|pointer| pointer.to_ne_bytes()).collect(), 0)
    }
}
