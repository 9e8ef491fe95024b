//! `CGLTexImageIOSurface2D`. Programs both sample these textures and draw into them.

use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_drawable::{IoSurface, Packing, Result, Service, Size, Texture, ensure, error};

use crate::context::Context;
use crate::session::Session;

/// How a texture sees an IOSurface.
#[derive(Clone, Copy, Debug)]
pub struct TextureImage {
    pub target: u32,
    pub internal_format: u32,
    pub size: Size,
    pub format: u32,
    pub kind: u32,
    pub plane: u32,
}

pub(super) struct Link {
    surface: Arc<IoSurface>,
    texture: Texture,
    seed: u32,
    /// What the texture held when it last agreed with the surface. A difference from this is GL's doing.
    agreed: Option<Vec<u8>>,
}

impl Context {
    pub fn tex_image_io_surface(self: &Arc<Self>, image: TextureImage, surface: &Arc<IoSurface>) -> Result<()> {
        let TextureImage { target, internal_format, size, format, kind, plane } = image;
        ensure!(
            target == GL_TEXTURE_RECTANGLE,
            kCGLBadValue,
            "the target is {target:#x}, and must be GL_TEXTURE_RECTANGLE"
        );
        ensure!(plane == 0, kCGLBadValue, "the IOSurface has no plane {plane}");
        let fits = (1..=surface.size.width).contains(&size.width) && (1..=surface.size.height).contains(&size.height);
        ensure!(fits, kCGLBadValue, "an image of {size:?} does not fit an IOSurface of {:?}", surface.size);
        let element = surface.bytes_per_element;
        let packing = Packing::new(format, kind).filter(|packing| packing.bytes() == element);
        let packing = packing.ok_or_else(|| {
            error!(kCGLBadValue, "format {format:#x} of type {kind:#x} is no pixel of {element} bytes")
        })?;
        self.with_gl(|session| {
            let name = session.bound_texture(target).unwrap_or(0);
            let texture = Texture { name, target, face: target, level: 0, size, internal_format, packing };
            let mut link = Link { surface: surface.clone(), texture, seed: 0, agreed: None };
            session.exchange_io_surfaces();
            link.refresh(session)?;
            session.link(target, name, super::Link::IoSurface(link));
            Ok(())
        })
    }
}

impl Link {
    pub(super) fn refresh(&mut self, session: &Session) -> Result<()> {
        let seed = self.surface.seed();
        if std::mem::replace(&mut self.seed, seed) == seed {
            return Ok(());
        }
        let pixels = self.surface.read(self.texture.size);
        session.upload(|service| {
            service.write_texture(self.texture, &pixels)?;
            self.agreed = service.read_texture(self.texture);
            Ok(())
        })
    }

    pub(super) fn write_back(&mut self, session: &Session) -> Result<()> {
        let now = Service::run(&session.context.member.group, |service| service.read_texture(self.texture))?;
        if let Some(pixels) = now.as_ref().filter(|_| now != self.agreed) {
            self.surface.write(self.texture.size, pixels);
            (self.seed, self.agreed) = (self.surface.seed(), now);
        }
        Ok(())
    }
}
