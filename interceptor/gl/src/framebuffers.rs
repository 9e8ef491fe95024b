//! Framebuffer and renderbuffer objects. The program's names are mapped to the driver's, so it has both namespaces to
//! itself and no name of its choosing can reach a drawable.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_drawable::slot_named;
use parking_lot::Mutex;

use crate::names::Names;
use crate::session::{Session, hook};

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glGenFramebuffers => gen_framebuffers,
        glDeleteFramebuffers => delete_framebuffers,
        glIsFramebuffer => is_framebuffer,
        glBindFramebuffer => bind_framebuffer,
        glGenRenderbuffers => gen_renderbuffers,
        glDeleteRenderbuffers => delete_renderbuffers,
        glIsRenderbuffer => is_renderbuffer,
        glBindRenderbuffer => bind_renderbuffer,
        glFramebufferRenderbuffer => attach_renderbuffer,
        glFramebufferTexture => glFramebufferTexture,
        glFramebufferTexture1D => glFramebufferTexture1D,
        glFramebufferTexture2D => glFramebufferTexture2D,
        glFramebufferTexture3D => glFramebufferTexture3D,
        glFramebufferTextureLayer => glFramebufferTextureLayer,
        glGetFramebufferAttachmentParameteriv => get_attachment_parameter,
    );
}

impl Session<'_> {
    /// The driver's name for one that is being bound. A legacy program may bind a name that it made up.
    fn name_to_bind(&mut self, names: &Mutex<Names>, name: u32, make: impl FnOnce() -> u32) -> Option<u32> {
        let found = match name {
            0 => Some(0),
            _ if self.is_core() => names.lock().get(name).copied(),
            _ => Some(*names.lock().get_or_insert(name, make)),
        };
        if found.is_none() {
            self.raise(GL_INVALID_OPERATION, "no glGen call of this share group made that name, or it was deleted");
        }
        found
    }

    /// Framebuffer 0 takes no attachments.
    fn may_attach(&mut self, target: u32) -> bool {
        let default = self.is_default(target);
        if default {
            self.raise(GL_INVALID_OPERATION, "framebuffer 0 takes no attachments");
        }
        !default
    }

    fn default_attachment(&self, attachment: u32, parameter: u32) -> Result<i32, u32> {
        let layout = self.state.layout;
        let [red, green, blue, alpha] = layout.color.channel_bits();
        let color_type = if layout.color.is_float() { GL_FLOAT } else { GL_UNSIGNED_NORMALIZED };
        let (present, sizes, component_type) = match attachment {
            GL_DEPTH => (layout.depth > 0, [0, 0, 0, 0, layout.depth, 0], GL_UNSIGNED_NORMALIZED),
            GL_STENCIL => (layout.stencil > 0, [0, 0, 0, 0, 0, layout.stencil], GL_UNSIGNED_INT),
            GL_LEFT | GL_RIGHT | GL_FRONT_AND_BACK => return Err(GL_INVALID_ENUM),
            _ => (
                layout.has_slot(slot_named(attachment).ok_or(GL_INVALID_ENUM)?),
                [red, green, blue, alpha, 0, 0],
                color_type,
            ),
        };
        Ok(match parameter {
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => (if present { GL_FRAMEBUFFER_DEFAULT } else { GL_NONE }) as i32,
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME if !present => 0,
            _ if !present => return Err(GL_INVALID_OPERATION),
            GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
                sizes[(parameter - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize]
            }
            GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => component_type as i32,
            GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => GL_LINEAR as i32,
            _ => return Err(GL_INVALID_ENUM),
        })
    }

    fn object_attachment(&mut self, target: u32, attachment: u32, parameter: u32) -> Option<i32> {
        let mut ask = |parameter| {
            let mut value = 0;
            // SAFETY: every attachment parameter has one value.
            let ask = |gl: cgltrace_driver::Gl| unsafe {
                gl.raw().glGetFramebufferAttachmentParameteriv(target, attachment, parameter, &mut value)
            };
            self.succeeds(ask).then_some(value)
        };
        let value = ask(parameter)?;
        let mapped = parameter == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
            && ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)? == GL_RENDERBUFFER as i32;
        Some(if mapped { self.shared().renderbuffers.lock().name_of(value as u32) as i32 } else { value })
    }
}

unsafe extern "C" fn gen_framebuffers(count: i32, names: *mut u32) {
    let next = |session: &mut Session| session.shared().framebuffers.lock().generate(session.gl.new_framebuffer());
    // SAFETY: the program gives room for `count` names.
    hook(|session| unsafe { session.generate(count, names, next) });
}

unsafe extern "C" fn gen_renderbuffers(count: i32, names: *mut u32) {
    let next = |session: &mut Session| session.shared().renderbuffers.lock().generate(session.gl.new_renderbuffer());
    // SAFETY: the program gives room for `count` names.
    hook(|session| unsafe { session.generate(count, names, next) });
}

unsafe extern "C" fn delete_framebuffers(count: i32, names: *const u32) {
    hook(|session| {
        // SAFETY: the program gives `count` names.
        for &name in unsafe { session.items(count, names) } {
            let Some(object) = session.shared().framebuffers.lock().remove(name) else { continue };
            session.gl.delete_framebuffer(object);
            let stand_in = &mut session.state.stand_in;
            if [stand_in.draw, stand_in.read].contains(&object) {
                [stand_in.draw, stand_in.read] =
                    [stand_in.draw, stand_in.read].map(|it| if it == object { 0 } else { it });
                session.rebind();
            }
        }
    });
}

unsafe extern "C" fn delete_renderbuffers(count: i32, names: *const u32) {
    hook(|session| {
        // SAFETY: the program gives `count` names.
        for &name in unsafe { session.items(count, names) } {
            session.gl.delete_renderbuffer(session.shared().renderbuffers.lock().remove(name).unwrap_or(0));
        }
    });
}

extern "C" fn is_framebuffer(name: u32) -> u8 {
    hook(|session| session.gl.glIsFramebuffer(session.shared().framebuffers.lock().get(name).map_or(0, |it| *it)))
}

extern "C" fn is_renderbuffer(name: u32) -> u8 {
    hook(|session| session.gl.glIsRenderbuffer(session.shared().renderbuffers.lock().get(name).map_or(0, |it| *it)))
}

extern "C" fn bind_framebuffer(target: u32, name: u32) {
    hook(|session| {
        let gl = session.gl;
        if ![GL_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER, GL_READ_FRAMEBUFFER].contains(&target) {
            return session.raise(GL_INVALID_ENUM, "that is no framebuffer target");
        }
        let Some(object) = session.name_to_bind(&session.shared().framebuffers, name, || gl.new_framebuffer()) else {
            return;
        };
        gl.glBindFramebuffer(target, session.or_stand_in(object));
        if target != GL_READ_FRAMEBUFFER {
            session.state.stand_in.draw = object;
        }
        if target != GL_DRAW_FRAMEBUFFER {
            session.state.stand_in.read = object;
        }
    });
}

extern "C" fn bind_renderbuffer(target: u32, name: u32) {
    hook(|session| {
        let gl = session.gl;
        if target != GL_RENDERBUFFER {
            return session.raise(GL_INVALID_ENUM, "the target must be GL_RENDERBUFFER");
        }
        if let Some(object) = session.name_to_bind(&session.shared().renderbuffers, name, || gl.new_renderbuffer()) {
            gl.glBindRenderbuffer(target, object);
        }
    });
}

extern "C" fn attach_renderbuffer(target: u32, attachment: u32, kind: u32, name: u32) {
    hook(|session| {
        let object = if name == 0 { Some(0) } else { session.shared().renderbuffers.lock().get(name).copied() };
        match object {
            Some(object) if session.may_attach(target) => {
                session.gl.glFramebufferRenderbuffer(target, attachment, kind, object)
            }
            Some(_) => {}
            None => session.raise(GL_INVALID_OPERATION, "there is no renderbuffer of that name"),
        }
    });
}

macro_rules! attach_texture {
    ($($name:ident($($param:ident: $type:ty),+);)+) => {$(
        #[allow(non_snake_case)]
        extern "C" fn $name(target: u32, attachment: u32, $($param: $type),+) {
            hook(|session| {
                if session.may_attach(target) {
                    session.gl.$name(target, attachment, $($param),+);
                }
            });
        }
    )+};
}

attach_texture! {
    glFramebufferTexture(texture: u32, level: i32);
    glFramebufferTexture1D(kind: u32, texture: u32, level: i32);
    glFramebufferTexture2D(kind: u32, texture: u32, level: i32);
    glFramebufferTexture3D(kind: u32, texture: u32, level: i32, layer: i32);
    glFramebufferTextureLayer(texture: u32, level: i32, layer: i32);
}

unsafe extern "C" fn get_attachment_parameter(target: u32, attachment: u32, parameter: u32, out: *mut i32) {
    let value = hook(|session| {
        if !session.is_default(target) {
            return session.object_attachment(target, attachment, parameter);
        }
        session
            .default_attachment(attachment, parameter)
            .map_err(|error| session.raise(error, "framebuffer 0 has no such attachment, or no such parameter"))
            .ok()
    });
    // SAFETY: the program gives room for one value.
    unsafe { super::queries::answer(out, value) };
}
