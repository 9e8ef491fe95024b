//! Pixel buffers.

use std::sync::Arc;

use cgltrace_api::agl::AGL_BAD_DRAWABLE;
use cgltrace_layer::cgl::{self, Texture};
use cgltrace_layer::{Error, Handle, Registry, Result};

pub struct PBuffer {
    pub cgl: cgl::PBuffer,
    /// CGL reports the attached level where AGL reports the highest, so the description is kept here.
    pub texture: Texture,
}

static PBUFFERS: Registry<PBuffer> = Registry::new();

impl PBuffer {
    pub fn create(texture: Texture) -> Result<Handle> {
        Ok(PBUFFERS.add(Self { cgl: cgl::PBuffer::create(texture)?, texture }))
    }

    pub fn get(handle: Handle) -> Result<Arc<Self>> {
        PBUFFERS.get(handle).ok_or(Error(AGL_BAD_DRAWABLE))
    }

    pub fn destroy(handle: Handle) -> Result<()> {
        PBUFFERS.remove(handle).map(drop).ok_or(Error(AGL_BAD_DRAWABLE))
    }
}
