//! The driver's GL, past our hooks.

use std::ffi::CStr;

use cgltrace_api::Table;
use cgltrace_api::gl::*;

/// No query of GL state that we make answers with more values than a matrix has.
const MOST_VALUES: usize = 16;

/// Commands without pointers are safe methods: with no context bound, the driver ignores them.
#[derive(Clone, Copy)]
pub struct Gl(&'static Table);

#[allow(non_snake_case, dead_code, clippy::too_many_arguments, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::Gl;

    include!(concat!(env!("OUT_DIR"), "/methods.rs"));
}

impl Gl {
    pub fn new(functions: &'static Table) -> Self {
        Self(functions)
    }

    #[inline]
    pub fn raw(self) -> &'static Table {
        self.0
    }

    pub fn ints<const N: usize>(self, name: u32) -> [i32; N] {
        let mut values = [0; MOST_VALUES];
        // SAFETY: there is room for any answer.
        unsafe { self.0.glGetIntegerv(name, values.as_mut_ptr()) };
        std::array::from_fn(|at| values[at])
    }

    pub fn floats<const N: usize>(self, name: u32) -> [f32; N] {
        let mut values = [0.0; MOST_VALUES];
        // SAFETY: there is room for any answer.
        unsafe { self.0.glGetFloatv(name, values.as_mut_ptr()) };
        std::array::from_fn(|at| values[at])
    }

    pub fn int(self, name: u32) -> i32 {
        self.ints::<1>(name)[0]
    }

    /// A query whose answer is a name or a constant.
    pub fn uint(self, name: u32) -> u32 {
        self.int(name) as u32
    }

    pub fn is_on(self, capability: u32) -> bool {
        self.glIsEnabled(capability) != 0
    }

    pub fn set_on(self, capability: u32, on: bool) {
        if on { self.glEnable(capability) } else { self.glDisable(capability) }
    }

    pub fn string(self, name: u32) -> String {
        text(self.glGetString(name).cast())
    }

    pub fn string_at(self, name: u32, index: u32) -> String {
        text(self.glGetStringi(name, index).cast())
    }

    /// Runs `work` with the initial pixel storage, and with no pixel buffer bound.
    pub fn with_tight_pixels<R>(self, work: impl FnOnce() -> R) -> R {
        #[rustfmt::skip]
        let zeros = [
            GL_PACK_SWAP_BYTES, GL_PACK_LSB_FIRST, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS,
            GL_UNPACK_SWAP_BYTES, GL_UNPACK_LSB_FIRST, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_PIXELS,
        ];
        let initial = zeros.map(|name| (name, 0)).into_iter().chain([(GL_PACK_ALIGNMENT, 4), (GL_UNPACK_ALIGNMENT, 4)]);
        let stored: Vec<(u32, i32)> = initial.clone().map(|(name, _)| (name, self.int(name))).collect();
        let buffers = [
            (GL_PIXEL_PACK_BUFFER, self.uint(GL_PIXEL_PACK_BUFFER_BINDING)),
            (GL_PIXEL_UNPACK_BUFFER, self.uint(GL_PIXEL_UNPACK_BUFFER_BINDING)),
        ];
        initial.for_each(|(name, value)| self.glPixelStorei(name, value));
        buffers.iter().for_each(|&(target, _)| self.glBindBuffer(target, 0));
        let result = work();
        buffers.iter().for_each(|&(target, buffer)| self.glBindBuffer(target, buffer));
        stored.iter().for_each(|&(name, value)| self.glPixelStorei(name, value));
        result
    }

    pub fn draw_buffers(self, buffers: &[u32]) {
        // SAFETY: the count is the slice's.
        unsafe { self.0.glDrawBuffers(buffers.len() as i32, buffers.as_ptr()) };
    }

    pub fn new_framebuffer(self) -> u32 {
        let mut name = 0;
        // SAFETY: there is room for one name.
        unsafe { self.0.glGenFramebuffers(1, &mut name) };
        name
    }

    pub fn new_renderbuffer(self) -> u32 {
        let mut name = 0;
        // SAFETY: there is room for one name.
        unsafe { self.0.glGenRenderbuffers(1, &mut name) };
        name
    }

    pub fn delete_framebuffer(self, name: u32) {
        // SAFETY: there is one name.
        unsafe { self.0.glDeleteFramebuffers(1, &name) };
    }

    pub fn delete_renderbuffer(self, name: u32) {
        // SAFETY: there is one name.
        unsafe { self.0.glDeleteRenderbuffers(1, &name) };
    }
}

fn text(string: *const std::ffi::c_char) -> String {
    // SAFETY: the driver answers with null or a string that lives as long as the context.
    if string.is_null() { String::new() } else { unsafe { CStr::from_ptr(string) }.to_string_lossy().into_owned() }
}
