//! `CGLTexImagePBuffer` and `kCGLCPSurfaceTexture`.

use std::sync::{Arc, Weak};

use cgltrace_api::gl::*;
use cgltrace_drawable::{
    FRONT_LEFT, Image, PBuffer, PBufferSpec, Packing, Result, Store, Target, Texture, check_size, ensure, error,
    slot_named,
};

use crate::context::Context;
use crate::session::Session;

pub(super) struct Link {
    source: Weak<Target>,
    spec: PBufferSpec,
    slot: u32,
    texture: u32,
    /// The versions that were copied last.
    copied: Vec<(Image, u64)>,
}

impl Context {
    /// Gives the texture that is bound to the pbuffer's target the images in one of its colour buffers.
    pub fn tex_image_pbuffer(self: &Arc<Self>, pbuffer: &PBuffer, source: u32) -> Result<()> {
        let slot = slot_named(source).filter(|_| source != GL_FRONT_AND_BACK);
        let slot = slot.ok_or_else(|| error!(kCGLBadEnumeration, "{source:#x} does not name a colour buffer"))?;
        let stores = pbuffer.target.stores();
        let present = stores.iter().all(|(_, store)| store.shape().layout.has_slot(slot));
        ensure!(present, kCGLBadValue, "the pbuffer has no colour buffer {source:#x}");
        ensure!(!stores.is_empty(), kCGLBadDrawable, "the pbuffer has no buffers until a context is attached to it");
        self.link_drawable(&pbuffer.target, pbuffer.spec(), slot)
    }

    pub fn tex_image_surface(self: &Arc<Self>, id: i32, target: u32, internal_format: u32) -> Result<()> {
        let missing = || error!(kCGLBadValue, "no context has been attached to a surface with id {id}");
        let surface = self.presenter.desktop.find_surface(id).ok_or_else(missing)?;
        let size = surface.target.stores().first().ok_or_else(missing)?.1.shape().size;
        ensure!(target != GL_TEXTURE_CUBE_MAP, kCGLBadEnumeration, "a surface cannot be a cube map");
        let internal_format = match internal_format {
            GL_RGB8 => GL_RGB,
            GL_RGBA8 => GL_RGBA,
            other => other,
        };
        let spec = PBufferSpec { size, target, internal_format, max_level: 0 };
        spec.check()?;
        self.link_drawable(&surface.target, spec, FRONT_LEFT)
    }

    fn link_drawable(self: &Arc<Self>, source: &Arc<Target>, spec: PBufferSpec, slot: u32) -> Result<()> {
        check_size(spec.size)?;
        // The context that draws into the source may be the one that this thread holds, with calls still waiting.
        if let Some(current) = Context::current() {
            current.pause();
        }
        self.with_gl(|session| {
            let texture = session.bound_texture(spec.target).unwrap_or(0);
            let mut link = Link { source: Arc::downgrade(source), spec, slot, texture, copied: Vec::new() };
            link.copy(session)?;
            session.link(spec.target, texture, super::Link::Drawable(link));
            Ok(())
        })
    }
}

impl Link {
    pub(super) fn is_live(&self) -> bool {
        self.source.strong_count() > 0
    }

    /// Binding renews a texture without mipmaps. One with mipmaps needs `CGLTexImagePBuffer` again.
    pub(super) fn refresh(&mut self, session: &Session) -> Result<()> {
        if self.spec.max_level > 0 { Ok(()) } else { self.copy(session) }
    }

    fn copy(&mut self, session: &Session) -> Result<()> {
        let Some(source) = self.source.upgrade() else { return Ok(()) };
        let (stores, own) = (source.stores(), session.context.drawable());
        let Some(layout) = stores.first().map(|(_, store)| store.shape().layout) else { return Ok(()) };
        let packing = layout.color_packing();
        let mut copied = Vec::new();
        for image in self.spec.images() {
            let store = stores.iter().find(|(other, _)| *other == image).map(|(_, store)| store);
            // What this very context has drawn is not in the version yet.
            let drawing = store.zip(own.as_ref()).is_some_and(|(store, own)| Arc::ptr_eq(store, &own.store));
            let version = (image, store.map_or(0, |store| store.version()));
            if drawing || !self.copied.contains(&version) {
                self.copy_image(session, image, store.map(Arc::as_ref), packing)?;
            }
            copied.push(version);
        }
        self.copied = copied;
        Ok(())
    }

    /// An image that no context has been attached to is blank, so that the texture is complete.
    fn copy_image(
        &self,
        session: &Session,
        (face, level): Image,
        store: Option<&Store>,
        packing: Packing,
    ) -> Result<()> {
        let blank = |size: cgltrace_drawable::Size| Ok((size, vec![0; size.area() * packing.bytes()]));
        let (size, pixels) =
            store.map_or_else(|| blank(self.spec.size_at(level)), |store| store.read(self.slot, packing))?;
        let PBufferSpec { target, max_level, .. } = self.spec;
        let internal_format = match (self.spec.internal_format, packing == Packing::FLOAT) {
            (GL_RGB, true) => GL_RGB32F,
            (_, true) => GL_RGBA32F,
            (format, false) => format,
        };
        let face = if face == 0 { target } else { face };
        let texture = Texture { name: self.texture, target, face, level, size, internal_format, packing };
        session.upload(|service| {
            if max_level > 0 {
                service.limit_levels(texture, max_level);
            }
            service.write_texture(texture, &pixels)
        })
    }
}
