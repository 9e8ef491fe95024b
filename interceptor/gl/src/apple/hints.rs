//! APPLE_texture_range, flush_buffer_range and transform_hint, and other advice. It lets a driver skip copies, waits and
//! precision. One that skips none is right too, so only the state and the errors are kept.

use std::ffi::{c_char, c_void};

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};

use crate::lists::Effect;
use crate::queries::answer;
use crate::session::{Session, hook};

const HINTS: [u32; 3] = [GL_TRANSFORM_HINT_APPLE, GL_CLIP_VOLUME_CLIPPING_HINT_EXT, GL_MULTISAMPLE_FILTER_HINT_NV];

/// The modes of the hints that the driver lacks.
#[derive(Clone, Copy)]
pub(crate) struct Hints(pub [u32; HINTS.len()]);

impl Default for Hints {
    fn default() -> Self {
        Self([GL_DONT_CARE; HINTS.len()])
    }
}

#[derive(Clone, Copy)]
pub(super) struct TextureHints {
    storage: u32,
    range_start: usize,
    range_length: u32,
}

impl Default for TextureHints {
    fn default() -> Self {
        Self { storage: GL_STORAGE_PRIVATE_APPLE, range_start: 0, range_length: 0 }
    }
}

/// Both start switched on.
#[derive(Clone, Copy, Default)]
pub(super) struct BufferHints {
    unserialized: bool,
    explicit_flush: bool,
}

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glHint => hint,
        glTextureRangeAPPLE => texture_range,
        glGetTexParameterPointervAPPLE => get_range_start,
        glTexParameteri => glTexParameteri,
        glTexParameterf => glTexParameterf,
        glTexParameteriv => glTexParameteriv,
        glTexParameterfv => glTexParameterfv,
        glGetTexParameteriv => glGetTexParameteriv,
        glGetTexParameterfv => glGetTexParameterfv,
        glBufferParameteriAPPLE => buffer_parameter,
        glGetBufferParameteriv => get_buffer_parameter,
        glDeleteBuffers => delete_buffers,
        glInsertEventMarkerEXT => ignore_marker,
        glPushGroupMarkerEXT => ignore_marker,
        glPopGroupMarkerEXT => ignore_pop,
    );
}

pub(super) fn install_unlike_aliases(table: &mut Table) {
    fill!(table, glFlushMappedBufferRangeAPPLE => flush_mapped_range);
}

impl Session<'_> {
    pub(super) fn hint_query(&self, name: u32) -> Option<u32> {
        HINTS.iter().position(|&known| known == name).filter(|_| !self.is_core()).map(|at| self.state.apple.hints.0[at])
    }

    fn texture_hints<R>(&mut self, target: u32, work: impl FnOnce(&mut TextureHints) -> R) -> Option<R> {
        let texture = self.bound_texture(target);
        if texture.is_none() {
            self.raise(GL_INVALID_ENUM, "that is no texture target");
        }
        Some(work(self.shared().apple.lock().textures.entry(texture?).or_default()))
    }

    fn set_storage(&mut self, target: u32, storage: u32) {
        if ![GL_STORAGE_PRIVATE_APPLE, GL_STORAGE_CACHED_APPLE, GL_STORAGE_SHARED_APPLE].contains(&storage) {
            return self.raise(GL_INVALID_ENUM, "that is no storage hint");
        }
        self.texture_hints(target, |hints| hints.storage = storage);
    }

    /// The switch called `name` of the buffer at `target`, inverted.
    fn buffer_hint<R>(&mut self, target: u32, name: u32, work: impl FnOnce(&mut bool) -> R) -> Option<R> {
        let hinted = matches!(name, GL_BUFFER_SERIALIZED_MODIFY_APPLE | GL_BUFFER_FLUSHING_UNMAP_APPLE);
        let buffer = buffer_binding(target).filter(|_| hinted).map(|query| self.gl.uint(query));
        let Some(buffer @ 1..) = buffer else {
            self.raise(
                if buffer.is_none() { GL_INVALID_ENUM } else { GL_INVALID_OPERATION },
                "no buffer is bound to that target, or it has no such parameter",
            );
            return None;
        };
        let mut objects = self.shared().apple.lock();
        let hints = objects.buffers.entry(buffer).or_default();
        Some(work(if name == GL_BUFFER_FLUSHING_UNMAP_APPLE {
            &mut hints.explicit_flush
        } else {
            &mut hints.unserialized
        }))
    }

    pub(super) fn buffer_value(&mut self, target: u32, name: u32) -> Option<i64> {
        let mut value = 0;
        // SAFETY: every buffer parameter has one value.
        self.succeeds(|gl| unsafe { gl.raw().glGetBufferParameteri64v(target, name, &mut value) }).then_some(value)
    }
}

fn buffer_binding(target: u32) -> Option<u32> {
    match target {
        GL_ARRAY_BUFFER => Some(GL_ARRAY_BUFFER_BINDING),
        GL_ELEMENT_ARRAY_BUFFER => Some(GL_ELEMENT_ARRAY_BUFFER_BINDING),
        GL_PIXEL_PACK_BUFFER => Some(GL_PIXEL_PACK_BUFFER_BINDING),
        GL_PIXEL_UNPACK_BUFFER => Some(GL_PIXEL_UNPACK_BUFFER_BINDING),
        _ => None,
    }
}

extern "C" fn hint(target: u32, mode: u32) {
    hook(|session| match HINTS.iter().position(|&known| known == target).filter(|_| !session.is_core()) {
        None => session.gl.glHint(target, mode),
        Some(_) if !(GL_DONT_CARE..=GL_NICEST).contains(&mode) => {
            session.raise(GL_INVALID_ENUM, "that is no mode of a hint")
        }
        Some(at) if session.note(Effect::Hint(at, mode)) => session.state.apple.hints.0[at] = mode,
        Some(_) => {}
    });
}

extern "C" fn texture_range(target: u32, length: i32, start: *const c_void) {
    hook(|session| match u32::try_from(length) {
        Ok(length) => {
            _ = session
                .texture_hints(target, |hints| (hints.range_start, hints.range_length) = (start as usize, length))
        }
        Err(_) => session.raise(GL_INVALID_VALUE, "the length is negative"),
    });
}

unsafe extern "C" fn get_range_start(target: u32, name: u32, out: *mut *mut c_void) {
    hook(|session| match name {
        // SAFETY: the program gives room for one pointer.
        GL_TEXTURE_RANGE_POINTER_APPLE => unsafe {
            answer(out, session.texture_hints(target, |hints| hints.range_start as *mut c_void))
        },
        _ => session.raise(GL_INVALID_ENUM, "a texture has no such pointer"),
    });
}

macro_rules! texture_parameters {
    ($($type:ty: $set:ident, $set_vector:ident, $get:ident;)+) => {$(
        #[allow(non_snake_case)]
        extern "C" fn $set(target: u32, name: u32, value: $type) {
            hook(|session| match name {
                GL_TEXTURE_STORAGE_HINT_APPLE => session.set_storage(target, value as u32),
                _ => session.gl.$set(target, name, value),
            });
        }

        #[allow(non_snake_case)]
        unsafe extern "C" fn $set_vector(target: u32, name: u32, values: *const $type) {
            // SAFETY: the program gives the values of this parameter.
            hook(|session| unsafe {
                match name {
                    GL_TEXTURE_STORAGE_HINT_APPLE => session.set_storage(target, values.as_ref().map_or(0, |&it| it as u32)),
                    _ => session.gl.raw().$set_vector(target, name, values),
                }
            });
        }

        #[allow(non_snake_case)]
        unsafe extern "C" fn $get(target: u32, name: u32, out: *mut $type) {
            // SAFETY: the program gives room for the values of this parameter.
            hook(|session| unsafe {
                match name {
                    GL_TEXTURE_STORAGE_HINT_APPLE => answer(out, session.texture_hints(target, |it| it.storage as $type)),
                    GL_TEXTURE_RANGE_LENGTH_APPLE => answer(out, session.texture_hints(target, |it| it.range_length as $type)),
                    _ => session.gl.raw().$get(target, name, out),
                }
            });
        }
    )+};
}

texture_parameters! {
    i32: glTexParameteri, glTexParameteriv, glGetTexParameteriv;
    f32: glTexParameterf, glTexParameterfv, glGetTexParameterfv;
}

extern "C" fn buffer_parameter(target: u32, name: u32, value: i32) {
    hook(|session| session.buffer_hint(target, name, |off| *off = value == 0));
}

unsafe extern "C" fn get_buffer_parameter(target: u32, name: u32, out: *mut i32) {
    // SAFETY: the program gives room for one value.
    hook(|session| unsafe {
        match name {
            GL_BUFFER_SERIALIZED_MODIFY_APPLE | GL_BUFFER_FLUSHING_UNMAP_APPLE => {
                answer(out, session.buffer_hint(target, name, |off| i32::from(!*off)));
            }
            _ => session.gl.raw().glGetBufferParameteriv(target, name, out),
        }
    });
}

unsafe extern "C" fn delete_buffers(count: i32, names: *const u32) {
    hook(|session| {
        // SAFETY: the program gives `count` names.
        let names = unsafe { session.items(count, names) };
        let mut objects = session.shared().apple.lock();
        names.iter().for_each(|name| _ = objects.buffers.remove(name));
        // SAFETY: the count is the slice's.
        unsafe { session.gl.raw().glDeleteBuffers(names.len() as i32, names.as_ptr()) };
    });
}

/// Unmapping flushes the whole buffer, which covers every range.
extern "C" fn flush_mapped_range(target: u32, offset: i64, length: i64) {
    hook(|session| {
        let Some(size) = session.buffer_value(target, GL_BUFFER_SIZE) else { return };
        if offset < 0 || length < 0 || offset > size - length {
            session.raise(GL_INVALID_VALUE, "the range does not lie within the buffer");
        } else if session.buffer_value(target, GL_BUFFER_MAPPED) == Some(0) {
            session.raise(GL_INVALID_OPERATION, "the buffer is not mapped");
        }
    });
}

extern "C" fn ignore_marker(_length: i32, _text: *const c_char) {}
extern "C" fn ignore_pop() {}
