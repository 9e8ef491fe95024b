//! The selection and feedback buffers, which GL fills while the program draws.

use std::ffi::c_void;

use cgltrace_api::gl::*;

use crate::Gl;

impl Gl<'_> {
    /// The address of the buffer for `GL_SELECT` or `GL_FEEDBACK`, and how many values of 32 bits it holds.
    pub fn result_buffer(&self, mode: u32) -> Option<(usize, usize)> {
        let (pointer, size) = match mode {
            GL_SELECT => (GL_SELECTION_BUFFER_POINTER, GL_SELECTION_BUFFER_SIZE),
            GL_FEEDBACK => (GL_FEEDBACK_BUFFER_POINTER, GL_FEEDBACK_BUFFER_SIZE),
            _ => return None,
        };
        let mut address: *mut c_void = std::ptr::null_mut();
        // SAFETY: it writes one pointer.
        unsafe { self.table.glGetPointerv(pointer, &mut address) };
        (!address.is_null()).then(|| (address as usize, self.integer(size).max(0) as usize))
    }
}
