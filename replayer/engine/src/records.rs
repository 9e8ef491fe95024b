//! Acts on the tool's own records.

use cgltrace_api::{HandleKind, NameKind, gl, id};
use cgltrace_format::{Call, Value};

use crate::Skip;
use crate::memory::within_limit;
use crate::player::Player;

/// The range that a record writes, if it lies within `len` bytes.
fn within(offset: usize, data: &[u8], len: usize, what: &str) -> Result<(), Skip> {
    if offset.saturating_add(data.len()) > len {
        return Err(Skip::Unsafe(format!("it writes {} bytes at {offset} into {what} of {len} bytes", data.len())));
    }
    Ok(())
}

impl Player<'_> {
    /// Gives the record with its outputs, if it has any.
    pub(crate) fn record(&mut self, call: &Call) -> Result<Option<Call>, Skip> {
        let number = |name: &str| call.int(name).unwrap_or(0) as usize;
        let data = || call.arg("data").as_bytes().ok_or(Skip::Uncaptured("data"));
        let memory = || call.handle("memory").ok_or_else(|| Skip::Unsafe("it names no memory".to_owned()));
        let offset = number("offset");
        match call.function {
            id::ClientArray => match (data(), (number("array") as u32, number("index") as u32)) {
                (Ok(data), slot) => _ = self.arrays.fill(slot, offset, data)?,
                (Err(_), slot) => self.arrays.waive(slot)?,
            },
            id::MappedWrite => {
                let mapping = self.mappings.find(self.gl, number("target") as u32);
                let mapping =
                    mapping.ok_or_else(|| Skip::Unsafe("no buffer is mapped for writing there".to_owned()))?;
                // SAFETY: the backend mapped this many bytes.
                unsafe { write(mapping.address, mapping.len, offset, data()?, "a mapping")? };
            }
            id::SurfaceWrite => self.write_surface(call, offset, data()?)?,
            id::MemoryWrite => {
                self.off_screen.get(memory()?, offset.saturating_add(data()?.len()))?.write(offset, data()?)
            }
            id::MemoryRead => {
                let end = offset.saturating_add(number("size"));
                let mut actual = call.clone();
                actual.args[3] = Value::Bytes(self.off_screen.get(memory()?, end)?.read(offset..end).to_vec());
                return Ok(Some(actual));
            }
            id::AttributeLocation => {
                let program = self.contexts.name(self.thread.context, NameKind::Program, number("program") as u32);
                self.bind_attribute(program, number("index") as u32, call.arg("name").as_bytes().unwrap_or_default());
            }
            id::RefusedRequest | id::MissingFunction => {}
            id::SelectionRead | id::FeedbackRead => return self.read_results(call, number("size")).map(Some),
            id::Unreadable | id::CallSite => {}
            id::ForeignCall => return Err(Skip::Foreign),
            _ => return self.probe(call).map(Some),
        }
        Ok(None)
    }

    fn read_results(&mut self, call: &Call, size: usize) -> Result<Call, Skip> {
        let mode = if call.function == id::SelectionRead { gl::GL_SELECT } else { gl::GL_FEEDBACK };
        let buffer = if self.context().is_in_primitive { None } else { self.quietly(|gl| gl.result_buffer(mode)) };
        let mut actual = call.clone();
        actual.args[1] = buffer.map_or(Value::Unwritten, |(address, room)| {
            // SAFETY: GL has the buffer from the replay, which never frees one.
            Value::Bytes(
                unsafe {
                    std::slice::from_raw_parts(address as *const u8, within_limit(size.min(room) * 4).unwrap_or(0))
                }
                .to_vec(),
            )
        });
        Ok(actual)
    }

    pub(crate) fn bind_attribute(&self, program: u32, index: u32, name: &[u8]) {
        let name = [name, &[0]].concat();
        // SAFETY: the name ends in a zero byte.
        unsafe { self.table.glBindAttribLocation(program, index, name.as_ptr().cast()) };
    }

    fn write_surface(&self, call: &Call, offset: usize, data: &[u8]) -> Result<(), Skip> {
        if !self.table.has(id::IOSurfaceGetBaseAddress) {
            return Err(Skip::Unsupported);
        }
        let surface = call.handle("surface").filter(|surface| surface.kind == HandleKind::IoSurface);
        let surface = surface.and_then(|surface| self.handles.address(surface)).unwrap_or(0) as *mut _;
        // SAFETY: the surface is null or the backend's, which says where its memory is and how long.
        unsafe {
            let address = self.table.IOSurfaceGetBaseAddress(surface) as usize;
            let len = if address == 0 { 0 } else { self.table.IOSurfaceGetAllocSize(surface) as usize };
            write(address, len, offset, data, "an IOSurface")
        }
    }
}

/// # Safety
/// `address` must be writable for `len` bytes.
unsafe fn write(address: usize, len: usize, offset: usize, data: &[u8], what: &str) -> Result<(), Skip> {
    within(offset, data, len, what)?;
    if !data.is_empty() {
        // SAFETY: the range is within the `len` bytes.
        unsafe { std::ptr::copy_nonoverlapping(data.as_ptr(), (address + offset) as *mut u8, data.len()) };
    }
    Ok(())
}
