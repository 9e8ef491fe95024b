//! The memory that client vertex arrays point to in a replay.
//!
//! A trace gives an array's bytes again before every draw, so each array needs one block, whatever the context.
//! Before a draw, every enabled array is pointed at its block and held against the vertices that will be read.

use std::ops::Range;

use cgltrace_api::gl::*;
use cgltrace_api::{ArrayKind, constant_name};
use cgltrace_measure::{Arguments, ClientArray, Gl};
use rustc_hash::FxHashMap;

use crate::Skip;
use crate::memory::{Block, within_limit};

/// An array and its unit or attribute.
pub type Slot = (u32, u32);

const INTERLEAVED: Slot = (0, 0);
/// Between `glBegin` and `glEnd` a block cannot move, so it starts out large. Untouched, that costs nothing.
const LEAST_BYTES: usize = 16 << 20;
/// More units or attributes than any driver has.
const MOST_INDICES: u32 = 64;

struct Filled {
    block: Block,
    /// The bytes that the trace gave last.
    given: Range<usize>,
}

#[derive(Default)]
pub struct ClientArrays {
    slots: FxHashMap<Slot, Filled>,
    /// Blocks that were outgrown. Some context may still point to them.
    outgrown: Vec<Block>,
    /// Whether the trace has used vertex arrays at all.
    pub are_used: bool,
}

/// The slot that a `gl…Pointer` call sets.
pub fn slot(gl: Gl<'_>, kind: ArrayKind, args: Arguments<'_>) -> Slot {
    let index = match kind {
        ArrayKind::TexCoord => (gl.integer(GL_CLIENT_ACTIVE_TEXTURE) as u32).saturating_sub(GL_TEXTURE0),
        // The driver refuses an index beyond its own limit, so which block that gets does not matter.
        ArrayKind::Attribute => args.constant("index").min(MOST_INDICES - 1),
        _ => 0,
    };
    kind.name().map_or(INTERLEAVED, |array| (array, index))
}

impl ClientArrays {
    fn filled(&mut self, slot: Slot, bytes: usize) -> Result<&mut Filled, Skip> {
        if slot.1 >= MOST_INDICES || self.slots.len() > 3 * MOST_INDICES as usize {
            return Err(Skip::Unsafe("no driver has such an array".to_owned()));
        }
        if self.slots.get(&slot).is_none_or(|filled| filled.block.len() < bytes) {
            let block = Block::new(within_limit(bytes)?.next_power_of_two().max(LEAST_BYTES))?;
            self.outgrown.extend(self.slots.insert(slot, Filled { block, given: 0..0 }).map(|old| old.block));
        }
        Ok(self.slots.get_mut(&slot).expect("the slot was just filled"))
    }

    /// Gives the address for the array to point to. With no `bytes`, it is left without data.
    pub fn fill(&mut self, slot: Slot, offset: usize, bytes: &[u8]) -> Result<usize, Skip> {
        let filled = self.filled(slot, offset.saturating_add(bytes.len()))?;
        filled.block.write(offset, bytes);
        filled.given = offset..offset + bytes.len();
        Ok(filled.block.address())
    }

    /// The recorder could not read this array, so the driver did not either. Any bytes will do.
    pub fn waive(&mut self, slot: Slot) -> Result<(), Skip> {
        let filled = self.filled(slot, 0)?;
        filled.given = 0..filled.block.len();
        Ok(())
    }

    pub fn memory(&self, address: usize, len: usize) -> Option<&[u8]> {
        self.slots.values().map(|filled| &filled.block).chain(&self.outgrown).find_map(|block| {
            let start = address.checked_sub(block.address())?;
            block.read(0..block.len()).get(start..start.checked_add(len)?)
        })
    }

    /// The slot whose block an array should read, and the array's offset in it.
    fn source(&self, array: &ClientArray) -> (Slot, usize) {
        let interleaved = self.slots.get(&INTERLEAVED).filter(|filled| !filled.given.is_empty());
        let offset =
            interleaved.and_then(|it| array.pointer.checked_sub(it.block.address()).filter(|at| *at < it.block.len()));
        offset.map_or(((array.array, array.index), 0), |offset| (INTERLEAVED, offset))
    }

    /// The enabled client arrays, each pointed at its block.
    pub fn prepare(&mut self, gl: Gl<'_>) -> Result<Vec<ClientArray>, Skip> {
        gl.client_arrays().into_iter().map(|array| self.pointed(gl, array)).collect()
    }

    fn pointed(&mut self, gl: Gl<'_>, mut array: ClientArray) -> Result<ClientArray, Skip> {
        let (slot, offset) = self.source(&array);
        // A program that came back from a draw with an array at NULL had a shader or a state that ignores it.
        if array.pointer == 0 && !matches!(slot, (GL_VERTEX_ARRAY, _) | (GL_VERTEX_ATTRIB_ARRAY_POINTER, 0)) {
            self.waive(slot)?;
        }
        let address = self.filled(slot, 0)?.block.address() + offset;
        if array.pointer != address {
            // SAFETY: blocks live as long as the replay, and `check` runs before each draw.
            unsafe { gl.repoint(&mut array, address) };
        }
        Ok(array)
    }

    /// Whether the trace gave every byte that the draw will read.
    ///
    /// # Safety
    /// The pointers among the arguments must be valid for the call.
    pub unsafe fn check(&mut self, gl: Gl<'_>, args: Arguments<'_>, arrays: &[ClientArray]) -> Result<(), Skip> {
        // The indices come first, since it takes them to know the vertices.
        if let Some(elements) = gl.element_array(args) {
            let elements = self.pointed(gl, elements)?;
            // SAFETY: the caller vouches for the arguments.
            unsafe { args.element_runs() }
                .into_iter()
                .try_for_each(|run| self.gives(&elements, elements.bytes_of(run)))?;
        }
        if arrays.is_empty() {
            return Ok(());
        }
        // SAFETY: the caller vouches for the arguments.
        let vertices = unsafe { gl.vertices(args) };
        let vertices =
            vertices.ok_or_else(|| Skip::Unsafe("which vertices it reads from client arrays is unknown".into()))?;
        arrays.iter().try_for_each(|array| self.gives(array, array.range(&vertices)))
    }

    fn gives(&self, array: &ClientArray, read: Range<usize>) -> Result<(), Skip> {
        let (slot, offset) = self.source(array);
        let read = read.start.saturating_add(offset)..read.end.saturating_add(offset);
        let filled = self.slots.get(&slot).filter(|filled| filled.block.address() + offset == array.pointer);
        let given = filled.map_or(0..0, |filled| filled.given.clone());
        if !read.is_empty() && (read.start < given.start || read.end > given.end) {
            let name = constant_name("GLenum", array.array.into()).unwrap_or("an array");
            let cause = format!("it reads the bytes {read:?} of {name} {}, and the trace gives {given:?}", array.index);
            return Err(Skip::Unsafe(cause));
        }
        Ok(())
    }
}
