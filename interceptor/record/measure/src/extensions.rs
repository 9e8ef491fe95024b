//! The extensions that change what a call reads. They are asked about with every image and draw.

use std::cell::Cell;

use cgltrace_api::gl;

use crate::Gl;

#[derive(Clone, Copy, Default)]
pub(crate) struct MacExtensions {
    pub row_bytes: bool,
    pub vertex_blend: bool,
    pub vertex_point_size: bool,
}

thread_local! {
    /// By the address of the version: a backend keeps one such text for each profile.
    static KNOWN: Cell<Option<(usize, MacExtensions)>> = const { Cell::new(None) };
}

impl Gl<'_> {
    pub(crate) fn mac_extensions(&self) -> MacExtensions {
        let version = self.string(gl::GL_VERSION).as_ptr() as usize;
        let known = KNOWN.get().filter(|(other, _)| *other == version).map(|(_, known)| known);
        known.unwrap_or_else(|| {
            let found = MacExtensions {
                row_bytes: self.lists("GL_APPLE_row_bytes"),
                vertex_blend: self.lists("GL_ARB_vertex_blend"),
                vertex_point_size: self.lists("GL_APPLE_vertex_point_size"),
            };
            KNOWN.set(Some((version, found)));
            found
        })
    }

    /// Whether the context has the extension. A core context names its extensions one by one.
    fn lists(&self, extension: &str) -> bool {
        if self.is_legacy() {
            return self.contains(gl::GL_EXTENSIONS, extension);
        }
        // SAFETY: glGetStringi gives null or a string that lives as long as the context.
        (0..self.integer(gl::GL_NUM_EXTENSIONS).max(0) as u32).any(|at| unsafe {
            let name = self.table.glGetStringi(gl::GL_EXTENSIONS, at);
            !name.is_null() && std::ffi::CStr::from_ptr(name.cast()).to_bytes() == extension.as_bytes()
        })
    }
}
