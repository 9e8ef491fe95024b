//! The framebuffers that are bound, and their images.

use anyhow::Result;
use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, id};

use super::{Describer, names};
use crate::gl::Changes;
use crate::json::{Object, gl_name};
use crate::surface::{Attached, Framebuffer, Surface};

impl Attached {
    pub fn name_kind(self) -> NameKind {
        if self.kind == GL_RENDERBUFFER { NameKind::Renderbuffer } else { NameKind::Texture }
    }
}

impl Describer<'_, '_, '_> {
    pub(super) fn framebuffers(&mut self) -> Result<Object> {
        let (gl, mut described) = (self.gl, Object::new());
        let [draw, read] = [GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING].map(|binding| gl.uint(binding));
        described.insert("GL_DRAW_FRAMEBUFFER".to_owned(), self.framebuffer("")?.into());
        if read != draw {
            // A drawable tells its buffers only while it is bound for drawing.
            let mut changes = Changes::new(gl);
            changes.bind_framebuffer(GL_DRAW_FRAMEBUFFER, read);
            described.insert("GL_READ_FRAMEBUFFER".to_owned(), self.framebuffer("GL_READ_FRAMEBUFFER-")?.into());
        }
        Ok(described)
    }

    /// The one that is bound for drawing. The names of its images start with `prefix`.
    fn framebuffer(&mut self, prefix: &str) -> Result<Object> {
        let (framebuffer, mut described) = (Framebuffer::drawn(self.gl, self.scene.drawable_size()), Object::new());
        let status = self.gl.result(id::glCheckFramebufferStatus, &[GL_DRAW_FRAMEBUFFER.into()]);
        described.insert("name".to_owned(), self.name(NameKind::Framebuffer, framebuffer.name).into());
        described.extend(status.map(|status| ("status".to_owned(), gl_name(status as u32).into())));
        for surface in framebuffer.all() {
            let (point, mut attachment) = (gl_name(surface.point), self.attachment(&surface));
            if let Some(picture) = self.gallery.is_some().then(|| surface.picture(self.gl)).flatten() {
                attachment.insert("images".to_owned(), vec![self.show(&format!("{prefix}{point}"), &picture)?].into());
            }
            described.insert(point, attachment.into());
        }
        Ok(described)
    }

    fn attachment(&mut self, surface: &Surface) -> Object {
        let point = match surface.point {
            GL_BACK => GL_BACK_LEFT,
            GL_FRONT => GL_FRONT_LEFT,
            point => point,
        };
        let getters = [id::glGetFramebufferAttachmentParameteriv; 2];
        let mut described = self.describe(getters, &[GL_DRAW_FRAMEBUFFER.into(), point.into()], names::ATTACHMENT);
        described.insert("width".to_owned(), surface.size[0].into());
        described.insert("height".to_owned(), surface.size[1].into());
        if let Some(attached) = surface.attached {
            let name = self.name(attached.name_kind(), attached.name);
            described.insert("GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME".to_owned(), name.into());
            described.insert("format".to_owned(), gl_name(surface.format).into());
            described.insert("samples".to_owned(), surface.samples.into());
        }
        described
    }
}
