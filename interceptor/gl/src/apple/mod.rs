//! Apple's extensions, which Mesa lacks.

mod client;
mod draws;
mod fences;
mod hints;
mod labels;
mod pixels;
mod vertex_arrays;

use cgltrace_api::Table;
use cgltrace_api::gl::*;
use rustc_hash::FxHashMap;

use crate::names::Names;
use crate::session::Session;
pub(crate) use hints::Hints;

/// Of one context.
#[derive(Default)]
pub(super) struct State {
    pixels: client::Pixels,
    arrays: client::Arrays,
    pushed: Vec<client::Pushed>,
    pub(crate) hints: Hints,
    vertex_array: vertex_arrays::Bound,
}

/// Of a share group.
#[derive(Default)]
pub(super) struct Objects {
    fences: Names<fences::Fence>,
    vertex_arrays: Names<vertex_arrays::Object>,
    vertex_array_labels: FxHashMap<u32, Vec<u8>>,
    textures: FxHashMap<u32, hints::TextureHints>,
    buffers: FxHashMap<u32, hints::BufferHints>,
}

impl Objects {
    pub(super) fn forget_texture(&mut self, texture: u32) {
        self.textures.remove(&texture);
    }
}

pub(super) fn install(table: &mut Table) {
    client::install(table);
    draws::install(table);
    fences::install(table);
    hints::install(table);
    labels::install(table);
    pixels::install(table);
}

/// For functions that the registry takes for aliases of core ones, though they act on other state.
pub(super) fn install_unlike_aliases(table: &mut Table) {
    vertex_arrays::install(table);
    hints::install_unlike_aliases(table);
}

impl Session<'_> {
    pub(super) fn apple_query(&self, name: u32) -> Option<u32> {
        match name {
            GL_VERTEX_ARRAY_BINDING_APPLE => Some(self.state.apple.vertex_array.name).filter(|&name| name != 0),
            _ => self.client_query(name).or_else(|| self.hint_query(name)),
        }
    }
}
