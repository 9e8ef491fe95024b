//! Mapped buffers. A legacy context can say where a mapping is, but not how long it is.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use rustc_hash::FxHashMap;

use crate::{Arguments, Gl};

/// A mapping that the program may write.
#[derive(Clone, Copy, Debug)]
pub struct Mapping {
    pub address: usize,
    pub len: usize,
    /// Only the ranges that the program flushes count.
    pub is_explicit: bool,
}

#[derive(Default)]
pub struct Mappings {
    by_address: FxHashMap<usize, Mapping>,
    /// Whether the backend has APPLE_flush_buffer_range, once known. Without it, it would refuse to be asked.
    has_apple_flushes: Option<bool>,
}

impl Mappings {
    /// Notes what `glMapBuffer` or `glMapBufferRange` returned.
    pub fn mapped(&mut self, gl: Gl<'_>, args: Arguments<'_>, address: usize) {
        let access = args.constant("access");
        let (writes, is_explicit) = match args.get("length") {
            Some(_) => (access & GL_MAP_WRITE_BIT != 0, access & GL_MAP_FLUSH_EXPLICIT_BIT != 0),
            None => (access != GL_READ_ONLY, false),
        };
        if address != 0 && writes {
            let len = args.get("length").map_or_else(|| gl.buffer_size(args.constant("target")), |len| len as usize);
            self.by_address.insert(address, Mapping { address, len, is_explicit });
        } else {
            self.by_address.remove(&address);
        }
    }

    /// The mapping of the buffer that is bound to `target`.
    pub fn find(&self, gl: Gl<'_>, target: u32) -> Option<Mapping> {
        let mut address: *mut c_void = std::ptr::null_mut();
        // SAFETY: it writes one pointer.
        unsafe { gl.table.glGetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &mut address) };
        self.by_address.get(&(address as usize)).copied()
    }

    /// As [`Self::find`], for a buffer that is about to be unmapped.
    pub fn take(&mut self, gl: Gl<'_>, target: u32) -> Option<Mapping> {
        let mapping = self.by_address.remove(&self.find(gl, target)?.address)?;
        let is_legacy_target =
            matches!(target, GL_ARRAY_BUFFER | GL_ELEMENT_ARRAY_BUFFER | GL_PIXEL_PACK_BUFFER | GL_PIXEL_UNPACK_BUFFER);
        let has_extension = || gl.contains(GL_EXTENSIONS, "GL_APPLE_flush_buffer_range");
        let may_ask = is_legacy_target && gl.is_legacy() && *self.has_apple_flushes.get_or_insert_with(has_extension);
        let is_explicit = may_ask && gl.buffer_parameter(target, GL_BUFFER_FLUSHING_UNMAP_APPLE) == Some(0);
        Some(Mapping { is_explicit: mapping.is_explicit || is_explicit, ..mapping })
    }
}

impl Gl<'_> {
    pub(crate) fn buffer_size(&self, target: u32) -> usize {
        self.buffer_parameter(target, GL_BUFFER_SIZE).unwrap_or(0)
    }

    fn buffer_parameter(&self, target: u32, name: u32) -> Option<usize> {
        let mut value = -1;
        // SAFETY: each buffer parameter is one value.
        unsafe { self.table.glGetBufferParameteriv(target, name, &mut value) };
        value.try_into().ok()
    }
}
