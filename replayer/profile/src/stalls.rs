//! The calls that make a program wait until the renderer has caught up.

use cgltrace_api::gl::*;
use cgltrace_api::id;
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Stalls {
    /// The contexts that read pixels into a buffer object, which needs no wait.
    packing: FxHashSet<Option<Handle>>,
}

impl Stalls {
    /// Give it every call in order.
    #[inline]
    pub fn observe(&mut self, call: &Call, context: Option<Handle>) -> bool {
        let constant = |name| call.int(name).unwrap_or(0) as u32;
        match call.info().canonical {
            id::glBindBuffer if constant("target") == GL_PIXEL_PACK_BUFFER => {
                if constant("buffer") == 0 {
                    self.packing.remove(&context)
                } else {
                    self.packing.insert(context)
                };
                false
            }
            id::glReadPixels | id::glGetTexImage | id::glGetCompressedTexImage => !self.packing.contains(&context),
            id::glFinish | id::glFinishRenderAPPLE | id::glFinishFenceAPPLE | id::glFinishObjectAPPLE => true,
            id::glGetBufferSubData => true,
            id::glClientWaitSync => call.int("timeout") != Some(0),
            id::glMapBuffer => constant("access") != GL_WRITE_ONLY,
            id::glMapBufferRange => constant("access") & GL_MAP_READ_BIT != 0,
            id::glGetQueryObjectiv | id::glGetQueryObjectuiv | id::glGetQueryObjecti64v | id::glGetQueryObjectui64v => {
                constant("pname") == GL_QUERY_RESULT
            }
            _ => false,
        }
    }
}
