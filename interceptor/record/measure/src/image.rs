//! Where the pixels of an image lie in memory, under the pixel-store state.

use cgltrace_api::gl::*;
use cgltrace_api::pixels::{Extent, Store, pixel_bits};

use crate::{Gl, Span};

/// No format of GL has more: four doubles.
const MOST_BITS: usize = 256;

impl Gl<'_> {
    pub(crate) fn image(&self, is_output: bool, extent: Extent, format: u32, data_type: u32) -> Span {
        let own = Store::names(is_output).map(|name| self.integer(name));
        let apples =
            Store::apple_names(is_output).map(|name| if self.has_row_bytes() { self.integer(name) } else { 0 });
        let bits = pixel_bits(format, data_type);
        match Store::new(own, apples).layout(extent, bits.unwrap_or(MOST_BITS)) {
            None => Span::Bytes(0),
            Some(layout) if bits.is_some() => Span::Image(layout),
            Some(layout) => Span::AtMost(layout.bytes()),
        }
    }

    /// Whether the context has `GL_APPLE_row_bytes`.
    pub fn has_row_bytes(&self) -> bool {
        self.mac_extensions().row_bytes
    }

    pub(crate) fn level_parameter(&self, target: u32, level: i32, name: u32) -> usize {
        let mut value = 0;
        // SAFETY: each level parameter is one value.
        unsafe { self.table.glGetTexLevelParameteriv(target, level, name, &mut value) };
        value.max(0) as usize
    }

    pub(crate) fn level_extent(&self, target: u32, level: i32) -> Extent {
        let side = |name: u32| self.level_parameter(target, level, name);
        let is_deep = matches!(target, GL_TEXTURE_3D | GL_TEXTURE_2D_ARRAY | GL_TEXTURE_CUBE_MAP_ARRAY);
        Extent {
            width: side(GL_TEXTURE_WIDTH),
            height: side(GL_TEXTURE_HEIGHT),
            depth: is_deep.then(|| side(GL_TEXTURE_DEPTH)),
        }
    }
}
