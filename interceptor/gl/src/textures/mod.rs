//! Textures whose image is a pbuffer, a surface or an IOSurface. They are copies, which are renewed at the points
//! where a Mac asks programs to synchronise.

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill, id};
use cgltrace_drawable::{Result, Service};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::lists::Effect;
use crate::session::{Session, hook, words};

mod from_drawable;
mod from_io_surface;

pub use from_io_surface::TextureImage;

enum Link {
    Drawable(from_drawable::Link),
    IoSurface(from_io_surface::Link),
}

/// By texture name.
#[derive(Default)]
pub(super) struct Links {
    links: Mutex<FxHashMap<u32, Link>>,
    /// Spares programs without such textures the lock.
    any: AtomicBool,
}

impl Links {
    pub(super) fn any(&self) -> bool {
        self.any.load(Ordering::Relaxed)
    }

    fn set(&self, texture: u32, link: Option<Link>) {
        let mut links = self.links.lock();
        match link {
            Some(link) => links.insert(texture, link),
            None => links.remove(&texture),
        };
        self.any.store(!links.is_empty(), Ordering::Relaxed);
    }
}

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glBindTexture => bind_texture,
        glDeleteTextures => delete_textures,
        glTexImage2D => tex_image,
        glTexSubImage2D => tex_sub_image,
        glCopyTexImage2D => copy_tex_image,
        glCopyTexSubImage2D => copy_tex_sub_image,
    );
}

pub(crate) fn is_proxy(target: u32) -> bool {
    matches!(
        target,
        GL_PROXY_TEXTURE_1D
            | GL_PROXY_TEXTURE_2D
            | GL_PROXY_TEXTURE_3D
            | GL_PROXY_TEXTURE_RECTANGLE
            | GL_PROXY_TEXTURE_CUBE_MAP
            | GL_PROXY_TEXTURE_1D_ARRAY
            | GL_PROXY_TEXTURE_2D_ARRAY
            | GL_PROXY_TEXTURE_CUBE_MAP_ARRAY
    )
}

impl Session<'_> {
    /// The texture that is bound to a target, or to the target of a cube map face.
    pub(super) fn bound_texture(&self, target: u32) -> Option<u32> {
        let query = match target {
            GL_TEXTURE_1D => GL_TEXTURE_BINDING_1D,
            GL_TEXTURE_2D => GL_TEXTURE_BINDING_2D,
            GL_TEXTURE_3D => GL_TEXTURE_BINDING_3D,
            GL_TEXTURE_RECTANGLE => GL_TEXTURE_BINDING_RECTANGLE,
            GL_TEXTURE_CUBE_MAP | GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                GL_TEXTURE_BINDING_CUBE_MAP
            }
            _ => return None,
        };
        Some(self.gl.uint(query))
    }

    /// Has the hidden context fill images of textures.
    fn upload(&self, work: impl FnOnce(&Service) -> Result<()>) -> Result<()> {
        self.context.member.group.open_hidden(&self.context.member.native)?;
        Service::run(&self.context.member.group, work)?
    }

    /// GL shows a context another's changes to a texture only once it is bound again.
    fn link(&self, target: u32, texture: u32, link: Link) {
        self.shared().textures.set(texture, Some(link));
        if self.state.list.is_none() {
            self.gl.glBindTexture(target, texture);
        }
    }

    pub(super) fn refresh_texture(&mut self, texture: u32) {
        let refreshed = match self.shared().textures.links.lock().get_mut(&texture) {
            Some(Link::Drawable(link)) => link.refresh(self),
            Some(Link::IoSurface(link)) => link.refresh(self),
            None => Ok(()),
        };
        if refreshed.is_err() {
            self.raise(GL_OUT_OF_MEMORY, "the texture cannot be brought up to date with its surface");
        }
    }

    /// Gives IOSurfaces what GL has drawn into their textures, and the textures what programs have written.
    pub(super) fn exchange_io_surfaces(&mut self) {
        if !self.shared().textures.any() {
            return;
        }
        let exchanged = self.shared().textures.links.lock().values_mut().try_for_each(|link| match link {
            Link::IoSurface(link) => link.write_back(self).and_then(|()| link.refresh(self)),
            Link::Drawable(_) => Ok(()),
        });
        if exchanged.is_err() {
            self.raise(GL_OUT_OF_MEMORY, "an IOSurface cannot be brought up to date with its texture");
        }
    }

    /// A pbuffer's texture must not be written to. An IOSurface's may be, and a new image parts it from the surface.
    fn may_write(&mut self, target: u32, redefines: bool) -> bool {
        let links = &self.shared().textures;
        let texture = if links.any() && self.executes() { self.bound_texture(target) } else { None };
        let Some(texture) = texture else { return true };
        if matches!(links.links.lock().get(&texture), Some(Link::Drawable(link)) if link.is_live()) {
            self.raise(GL_INVALID_OPERATION, "the texture is a pixel buffer's, and cannot be written to");
            return false;
        }
        if redefines {
            links.set(texture, None);
        }
        true
    }
}

extern "C" fn bind_texture(target: u32, texture: u32) {
    hook(|session| {
        if session.note(Effect::BindTexture(texture)) && session.shared().textures.any() {
            session.refresh_texture(texture);
        }
        session.gl.glBindTexture(target, texture);
    });
}

unsafe extern "C" fn delete_textures(count: i32, names: *const u32) {
    hook(|session| {
        // SAFETY: the program gives `count` names.
        let names = unsafe { session.items(count, names) };
        let shared = session.shared();
        if names.iter().any(|name| matches!(shared.textures.links.lock().get(name), Some(Link::IoSurface(_)))) {
            session.exchange_io_surfaces();
        }
        for &name in names {
            shared.textures.set(name, None);
            shared.apple.lock().forget_texture(name);
        }
        // SAFETY: the count is the slice's.
        unsafe { session.gl.raw().glDeleteTextures(names.len() as i32, names.as_ptr()) };
    });
}

unsafe extern "C" fn tex_image(
    target: u32,
    level: i32,
    internal: i32,
    width: i32,
    height: i32,
    border: i32,
    format: u32,
    kind: u32,
    pixels: *const c_void,
) {
    hook(|session| {
        if session.may_write(target, true) {
            // SAFETY: these are the program's own arguments.
            unsafe {
                session.transfer(
                    id::glTexImage2D,
                    &words![target, level, internal, width, height, border, format, kind, pixels],
                )
            };
        }
    });
}

unsafe extern "C" fn tex_sub_image(
    target: u32,
    level: i32,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    format: u32,
    kind: u32,
    pixels: *const c_void,
) {
    hook(|session| {
        if session.may_write(target, false) {
            // SAFETY: these are the program's own arguments.
            unsafe {
                session.transfer(id::glTexSubImage2D, &words![target, level, x, y, width, height, format, kind, pixels])
            };
        }
    });
}

extern "C" fn copy_tex_image(
    target: u32,
    level: i32,
    format: u32,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    border: i32,
) {
    hook(|session| {
        if session.may_write(target, true) {
            session.resolved(|gl| gl.glCopyTexImage2D(target, level, format, x, y, width, height, border));
        }
    });
}

extern "C" fn copy_tex_sub_image(
    target: u32,
    level: i32,
    to_x: i32,
    to_y: i32,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
) {
    hook(|session| {
        if session.may_write(target, false) {
            session.resolved(|gl| gl.glCopyTexSubImage2D(target, level, to_x, to_y, x, y, width, height));
        }
    });
}
