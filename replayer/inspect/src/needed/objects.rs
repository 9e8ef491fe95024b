//! Follows the GL calls that bind, attach, size, copy and delete objects.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, id};
use cgltrace_format::Call;

use super::Needed;
use super::images::{ALL_LAYERS, Id, Part};
use crate::class::{Class, word};
use crate::lists::List;

impl Needed {
    pub(super) fn new_id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }

    /// `None` for the name 0.
    fn object(&mut self, at: usize, kind: NameKind, name: u32) -> Option<Id> {
        let (group, last) = (self.contexts[at].group, &mut self.last_id);
        let new = || {
            *last += 1;
            *last
        };
        (name != 0).then(|| *self.names.entry((group, kind, name)).or_insert_with(new))
    }

    pub(super) fn steer(&mut self, number: u64, call: &Call, class: Class, at: usize) {
        let (function, first) = (call.info().canonical, word(call, 0));
        match (function, first) {
            (id::glBindBuffer, _) => {
                return self.has_pack_buffer |= first == GL_PIXEL_PACK_BUFFER && word(call, 1) != 0;
            }
            // These are frequent, and the planes of a run add up.
            (id::glEnable | id::glDisable | id::glActiveTexture | id::glDepthMask | id::glColorMask, _) => {}
            _ => self.end_run(),
        }
        match function {
            _ if class == Class::CopiesOut => self.copy_out(number, call, at),
            _ if class == Class::Allocates => self.allocate(call, at),
            id::glBindTexture => {
                let texture = self.object(at, NameKind::Texture, word(call, 1));
                let settings = &mut self.contexts[at].settings;
                match texture {
                    Some(texture) => _ = settings.textures.insert((settings.unit, first), texture),
                    None => _ = settings.textures.remove(&(settings.unit, first)),
                }
            }
            id::glBindFramebuffer | id::glBindFramebufferEXT => self.bind_framebuffer(number, call, at),
            id::glBindRenderbuffer | id::glBindRenderbufferEXT => {
                self.contexts[at].renderbuffer = self.object(at, NameKind::Renderbuffer, word(call, 1));
            }
            id::glReadBuffer => self.has_read_front |= self.contexts[at].read.is_none() && first != GL_BACK,
            id::glBeginQuery | id::glBeginQueryIndexed => {
                if let Some(query) = self.object(at, NameKind::Query, call.int("id").unwrap_or(0) as u32) {
                    self.images.forget(query);
                    self.contexts[at].queries.retain(|(_, known)| *known != query);
                    self.contexts[at].queries.push((first, query));
                }
            }
            id::glNewList => {
                _ = self.contexts[at].list.get_or_insert((first, word(call, 1) != GL_COMPILE, List::open(number)));
            }
            id::glDeleteLists => {
                let (group, names) = (self.contexts[at].group, first..first.saturating_add(word(call, 1)));
                self.lists.retain(|(known, name), _| *known != group || !names.contains(name));
            }
            id::glDeleteTextures | id::glDeleteTexturesEXT => self.delete(call, at, NameKind::Texture),
            id::glDeleteRenderbuffers => self.delete(call, at, NameKind::Renderbuffer),
            id::glDeleteFramebuffers => self.delete(call, at, NameKind::Framebuffer),
            id::glDeleteQueries => self.delete(call, at, NameKind::Query),
            _ if function.name().starts_with("glFramebuffer") => self.attach(call, at),
            _ if self.contexts[at].follow(call) => {}
            _ => self.give_up(number),
        }
    }

    fn bind_framebuffer(&mut self, number: u64, call: &Call, at: usize) {
        let known = self.last_id;
        let framebuffer = self.object(at, NameKind::Framebuffer, word(call, 1));
        let context = &mut self.contexts[at];
        // Another context's. Whether the two share it is the backend's choice.
        if framebuffer.is_some_and(|it| it <= known) && !context.framebuffers.contains_key(&framebuffer) {
            return self.give_up(number);
        }
        context.framebuffer(framebuffer);
        if matches!(word(call, 0), GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER) {
            context.draw = framebuffer;
        }
        if matches!(word(call, 0), GL_FRAMEBUFFER | GL_READ_FRAMEBUFFER) {
            context.read = framebuffer;
        }
    }

    fn attach(&mut self, call: &Call, at: usize) {
        let object = match call.int("renderbuffer") {
            Some(name) => self.object(at, NameKind::Renderbuffer, name as u32),
            None => self.object(at, NameKind::Texture, call.int("texture").unwrap_or(0) as u32),
        };
        let face = call.int("textarget").map(|target| (target - i64::from(GL_TEXTURE_CUBE_MAP_POSITIVE_X)).max(0));
        let layer = call.int("layer").or(call.int("zoffset")).or(face).unwrap_or(ALL_LAYERS);
        let part = Part { plane: 0, level: call.int("level").unwrap_or(0), layer };
        let context = &mut self.contexts[at];
        let bound = if word(call, 0) == GL_READ_FRAMEBUFFER { context.read } else { context.draw };
        if bound.is_some() {
            context.framebuffer(bound).attach(word(call, 1), object.map(|object| (object, part)));
        }
    }

    fn allocate(&mut self, call: &Call, at: usize) {
        let context = &self.contexts[at];
        let object = match word(call, 0) {
            GL_RENDERBUFFER => context.renderbuffer,
            target => context.bound_texture(target),
        };
        if let Some(object) = object.filter(|_| call.int("level").unwrap_or(0) == 0) {
            self.sizes.insert(object, ["width", "height"].map(|side| call.int(side).unwrap_or(1)));
        }
    }

    fn copy_out(&mut self, number: u64, call: &Call, at: usize) {
        let function = call.info().canonical;
        match function {
            id::glReadPixels | id::glGetTexImage if !self.has_pack_buffer => {}
            id::glGetTexImage | id::glGenerateMipmap => {
                self.contexts[at].bound_texture(word(call, 0)).inspect(|texture| self.images.keep(*texture));
            }
            _ => {
                let read = self.read_framebuffer(at);
                self.images.kept.add(&read);
                self.images.kept.insert(number..number + 1);
            }
        }
        if function == id::glCopyTexImage2D {
            self.allocate(call, at);
        }
    }

    fn delete(&mut self, call: &Call, at: usize, kind: NameKind) {
        let context = &mut self.contexts[at];
        for name in call.args.last().and_then(|names| names.as_ints()).unwrap_or_default() {
            let Some(object) = self.names.remove(&(context.group, kind, name as u32)) else { continue };
            // It lives on where another context has it bound, or another framebuffer attached.
            self.images.keep(object);
            self.sizes.remove(&object);
            context.framebuffers.remove(&Some(object));
            context.settings.textures.retain(|_, bound| *bound != object);
            context.draw.take_if(|bound| *bound == object);
            context.read.take_if(|bound| *bound == object);
        }
    }
}
