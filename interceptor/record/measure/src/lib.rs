//! How much memory a GL call reads or writes, and which objects a program holds.
//!
//! The recorder uses this to know what to store, and the replayer to hold a trace's memory against what the driver
//! will touch. Both ask the backend for its state and keep no copy of it, so they cannot fall out of step with it.

mod arrays;
mod extensions;
mod handles;
mod image;
mod mappings;
mod poison;
mod results;
mod span;
mod uniforms;
mod vertices;

use cgltrace_api::{Function, Table, gl};

pub use arrays::ClientArray;
pub use cgltrace_api::pixels::{Layout, pixel_bits};
pub use handles::Handles;
pub use mappings::{Mapping, Mappings};
pub use poison::{POISON, written_len};
pub use span::{Span, may_be_null};
pub use uniforms::Uniform;
pub use vertices::Vertices;

/// The arguments of a call, as the words that [`Function::invoke`] takes.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    pub function: &'static Function,
    pub words: &'a [u64],
}

impl Arguments<'_> {
    pub fn get(&self, name: &str) -> Option<i64> {
        let at = self.function.position(name)?;
        let param = &self.function.params[at];
        Some(if param.shape == cgltrace_api::Shape::Value {
            param.scalar.narrow(self.words[at])
        } else {
            self.words[at] as i64
        })
    }

    /// Zero if the function has no such parameter.
    pub fn int(&self, name: &str) -> i64 {
        self.get(name).unwrap_or(0)
    }

    pub fn constant(&self, name: &str) -> u32 {
        self.int(name) as u32
    }

    /// A negative count is an error in GL, and then nothing is read.
    pub fn count(&self, name: &str) -> usize {
        self.int(name).max(0) as usize
    }
}

/// Queries of the current context of a backend. None of them raises a GL error where the call at hand would not.
#[derive(Clone, Copy)]
pub struct Gl<'a> {
    table: &'a Table,
}

impl<'a> Gl<'a> {
    /// # Safety
    /// The table's functions must be those of a loaded backend.
    pub unsafe fn new(table: &'a Table) -> Self {
        Self { table }
    }

    /// An integer of the context's state, or zero without a context.
    pub fn integer(&self, name: u32) -> i32 {
        self.integers(name)[0]
    }

    pub fn integers(&self, name: u32) -> [i32; 16] {
        let mut values = [0; 16];
        // SAFETY: callers name no state of more than sixteen values.
        unsafe { self.table.glGetIntegerv(name, values.as_mut_ptr()) };
        values
    }

    /// Empty without a context.
    pub fn string(&self, name: u32) -> &[u8] {
        // SAFETY: glGetString gives null or a string that lives as long as the context.
        unsafe {
            let text = self.table.glGetString(name);
            if text.is_null() { &[] } else { std::ffi::CStr::from_ptr(text.cast()).to_bytes() }
        }
    }

    /// Whether a context is current and has the fixed-function state.
    pub fn is_legacy(&self) -> bool {
        matches!(self.string(gl::GL_VERSION), [b'1' | b'2', ..]) || self.contains(gl::GL_VERSION, "Compatibility")
    }

    /// Whether the context answers the queries of GL 3 and later. A Mac's legacy context refuses them.
    pub fn knows_gl_3(&self) -> bool {
        !self.is_legacy() || self.contains(gl::GL_EXTENSIONS, "GL_ARB_vertex_array_object")
    }

    fn contains(&self, name: u32, text: &str) -> bool {
        std::str::from_utf8(self.string(name)).is_ok_and(|all| all.contains(text))
    }
}
