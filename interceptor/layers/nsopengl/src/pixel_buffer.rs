//! NSOpenGLPixelBuffer.

use cgltrace_api::cgl::{kCGLBadDrawable, kCGLBadEnumeration};
use cgltrace_api::gl::*;
use cgltrace_layer::cgl::{Attachment, Context, PBuffer, Texture};
use cgltrace_layer::gl::{self, PixelKind};
use cgltrace_layer::{Error, Handle, Result};
use parking_lot::Mutex;

pub struct PixelBuffer {
    pub cgl: PBuffer,
    pub texture: Texture,
    /// For a depth buffer: a context that stays attached, so that the depths can be read when the drawing one has gone.
    keeper: Mutex<Option<(Context, i32)>>,
}

impl PixelBuffer {
    /// CGL has no pixel buffers of depths. One of colours has a depth buffer too, and that serves.
    pub fn create(texture: Texture) -> Result<Self> {
        let format = if texture.format == GL_DEPTH_COMPONENT { GL_RGB } else { texture.format };
        // The class reference sends programs to glGetError for the cause of a failure.
        let raise =
            |error: &Error| gl::raise(if error.0 == kCGLBadEnumeration { GL_INVALID_ENUM } else { GL_INVALID_VALUE });
        let cgl = PBuffer::create(Texture { format, ..texture }).inspect_err(raise)?;
        Ok(Self { cgl, texture, keeper: Mutex::default() })
    }

    pub fn wrap(handle: Handle) -> Result<Self> {
        let cgl = PBuffer::retain(handle)?;
        Ok(Self { texture: cgl.describe()?, cgl, keeper: Mutex::default() })
    }

    pub fn attach(&self, context: &Context, attachment: Attachment) -> Result<()> {
        // Unlike CGL, the class takes 0 for a face of a cube map. That is the first.
        let is_first = self.texture.target == GL_TEXTURE_CUBE_MAP && attachment.face == 0;
        let attachment =
            if is_first { Attachment { face: GL_TEXTURE_CUBE_MAP_POSITIVE_X, ..attachment } } else { attachment };
        context.set_pbuffer(&self.cgl, attachment)?;
        let mut keeper = self.keeper.lock();
        if self.texture.format == GL_DEPTH_COMPONENT && keeper.is_none() {
            let twin = Context::create(&context.format()?, None)?;
            twin.set_pbuffer(&self.cgl, attachment)?;
            *keeper = Some((twin, attachment.screen));
        }
        Ok(())
    }

    /// Gives the image to the texture that `context` has bound. Depths are copied as they are now.
    pub fn give_image(&self, context: &Context, source: u32) -> Result<()> {
        if self.texture.format != GL_DEPTH_COMPONENT {
            return context.texture_from(&self.cgl, source);
        }
        let keeper = self.keeper.lock();
        let &(ref keeper, screen) = keeper.as_ref().ok_or(Error(kCGLBadDrawable))?;
        let images: Vec<(u32, u32)> = match self.texture.target {
            GL_TEXTURE_CUBE_MAP => {
                (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z).map(|face| (face, face)).collect()
            }
            target => vec![(target, 0)],
        };
        for (target, face) in images {
            for level in 0..=self.texture.max_level {
                let attach = |reader: &Context| reader.set_pbuffer(&self.cgl, Attachment { face, level, screen });
                let depths = keeper.picture(PixelKind::Depth, attach)?;
                context.gl()?.upload(target, level, GL_DEPTH_COMPONENT, &depths);
            }
        }
        Ok(())
    }
}
