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
pub struct Mappings(FxHashMap<usize, Mapping>);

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
            self.0.insert(address, Mapping { address, len, is_explicit });
        } else {
            self.0.remove(&address);
        }
    }

    /// The mapping of the buffer that is bound to `target`.
    pub fn find(&self, gl: Gl<'_>, target: u32) -> Option<Mapping> {
        let mut address: *mut c_void = std::ptr::null_mut();
        // SAFETY: it writes one pointer.
        unsafe { gl.table.glGetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &mut address) };
        self.0.get(&(address as usize)).copied()
    }

    /// As [`Self::find`], for a buffer that is about to be unmapped.
    pub fn take(&mut self, gl: Gl<'_>, target: u32) -> Option<Mapping> {
        self.0.remove(&self.find(gl, target)?.address)
    }
}

impl Gl<'_> {
    pub(crate) fn buffer_size(&self, target: u32) -> usize {
        let mut size = 0;
        // SAFETY: the size is one value.
        unsafe { self.table.glGetBufferParameteriv(target, GL_BUFFER_SIZE, &mut size) };
        size.max(0) as usize
    }
}
