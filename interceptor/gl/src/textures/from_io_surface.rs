//! `CGLTexImageIOSurface2D`. Programs both sample these textures and draw into them.

use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_api::pixels::Pairs;
use cgltrace_drawable::{IoSurface, Packing, Part, Result, Service, Size, Texture, ensure, error};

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
    /// The corner of a plane that the texture shows.
    part: Part,
    /// For pixels in 4:2:2, which the texture holds as RGB.
    pairs: Option<Pairs>,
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
        let plane = surface.plane(plane as usize)?;
        let room = Size { width: plane.width as i32, height: plane.height as i32 };
        let fits = (1..=room.width).contains(&size.width) && (1..=room.height).contains(&size.height);
        ensure!(fits, kCGLBadValue, "an image of {size:?} does not fit an IOSurface of {room:?}");
        let element = plane.bytes_per_element;
        let mut part = Part { width: size.width as usize, height: size.height as usize, ..plane };
        // Some programs count a pair of pixels as one element.
        let pairs = Pairs::new(format, kind, false).filter(|_| matches!(element, 2 | 4));
        let (internal_format, packing) = if pairs.is_some() {
            part.bytes_per_element = 2;
            (Pairs::plain_internal_format(internal_format), Packing::new(GL_RGB, GL_UNSIGNED_BYTE))
        } else {
            (internal_format, Packing::new(format, kind).filter(|packing| packing.bytes() == element))
        };
        let packing = packing.ok_or_else(|| {
            error!(kCGLBadValue, "format {format:#x} of type {kind:#x} is no pixel of {element} bytes")
        })?;
        self.with_gl(|session| {
            let name = session.bound_texture(target).unwrap_or(0);
            let texture = Texture { name, target, face: target, level: 0, size, internal_format, packing };
            let mut link = Link { surface: surface.clone(), part, pairs, texture, seed: 0, agreed: None };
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
        let mut pixels = self.surface.read(self.part);
        if let Some(pairs) = self.pairs {
            std::mem::take(&mut pixels).chunks(self.part.width * 2).for_each(|row| pairs.decode(row, &mut pixels));
        }
        session.upload(|service| {
            service.write_texture(self.texture, &pixels)?;
            self.agreed = service.read_texture(self.texture);
            Ok(())
        })
    }

    pub(super) fn write_back(&mut self, session: &Session) -> Result<()> {
        let now = Service::run(&session.context.member.group, |service| service.read_texture(self.texture))?;
        if let Some(pixels) = now.as_ref().filter(|_| now != self.agreed) {
            let encoded = self.pairs.map(|pairs| {
                let (width, mut encoded) = (self.part.width, vec![0; pixels.len() / 3 * 2]);
                let rows = pixels.chunks(width * 3).zip(encoded.chunks_mut(width * 2));
                rows.for_each(|(rgb, row)| pairs.encode(rgb, row));
                encoded
            });
            (self.seed, self.agreed) = (self.surface.write(self.part, encoded.as_ref().unwrap_or(pixels)), now);
        }
        Ok(())
    }
}
