//! The client state that Apple's extensions add: pixel-store settings, and the switches and pointers of two arrays.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::pixels::Store;
use cgltrace_api::{Table, fill};

use crate::dispatch::driver;
use crate::queries::answer;
use crate::session::{Session, hook};

#[derive(Clone, Copy, Default)]
pub(super) struct Pixels {
    /// APPLE_client_storage lets a driver skip a copy. One that always copies is right too.
    client_storage: bool,
    /// The row bytes and the image bytes, for unpacking and for packing.
    pub strides: [[i32; 2]; 2],
}

/// What APPLE_element_array and APPLE_vertex_array_range add to a vertex array object. The range is only advice.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arrays {
    pub has_elements: bool,
    pub element_type: u32,
    pub elements: usize,
    has_range: bool,
    range_start: usize,
    range_length: u32,
    storage: u32,
}

impl Default for Arrays {
    fn default() -> Self {
        let (element_type, storage) = (GL_UNSIGNED_INT, GL_STORAGE_CLIENT_APPLE);
        Self {
            has_elements: false,
            element_type,
            elements: 0,
            has_range: false,
            range_start: 0,
            range_length: 0,
            storage,
        }
    }
}

/// One level of the client attribute stack.
pub(super) struct Pushed(Option<Pixels>, Option<Arrays>);

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glPixelStorei => pixel_store_int,
        glPixelStoref => pixel_store_float,
        glEnableClientState => enable,
        glDisableClientState => disable,
        glIsEnabled => is_enabled,
        glGetPointerv => get_pointer,
        glPushClientAttrib => push,
        glPopClientAttrib => pop,
        glVertexArrayRangeAPPLE => set_range,
        glFlushVertexArrayRangeAPPLE => flush_range,
        glVertexArrayParameteriAPPLE => set_parameter,
    );
}

fn is_pixel_setting(name: u32) -> bool {
    matches!(name, GL_UNPACK_CLIENT_STORAGE_APPLE | GL_PACK_ROW_BYTES_APPLE..=GL_UNPACK_IMAGE_BYTES_APPLE)
}

fn is_array(name: u32) -> bool {
    matches!(name, GL_ELEMENT_ARRAY_APPLE | GL_VERTEX_ARRAY_RANGE_APPLE)
}

impl Pixels {
    fn stride(&mut self, name: u32) -> Option<&mut i32> {
        let at = [false, true].map(Store::apple_names).as_flattened().iter().position(|&known| known == name)?;
        self.strides.as_flattened_mut().get_mut(at)
    }
}

impl Session<'_> {
    pub(super) fn client_query(&self, name: u32) -> Option<u32> {
        let (mut pixels, arrays) = (self.state.apple.pixels, self.state.apple.arrays);
        Some(match name {
            GL_UNPACK_CLIENT_STORAGE_APPLE => pixels.client_storage.into(),
            _ if is_pixel_setting(name) => *pixels.stride(name)? as u32,
            _ if self.is_core() => return None,
            GL_ELEMENT_ARRAY_APPLE => arrays.has_elements.into(),
            GL_ELEMENT_ARRAY_TYPE_APPLE => arrays.element_type,
            GL_VERTEX_ARRAY_RANGE_APPLE => arrays.has_range.into(),
            GL_VERTEX_ARRAY_RANGE_LENGTH_APPLE => arrays.range_length,
            GL_VERTEX_ARRAY_STORAGE_HINT_APPLE => arrays.storage,
            _ => return None,
        })
    }

    fn store_pixel_setting(&mut self, name: u32, value: i32) {
        match self.state.apple.pixels.stride(name) {
            Some(_) if value < 0 => self.raise(GL_INVALID_VALUE, "the number of bytes is negative"),
            Some(stride) => *stride = value,
            None => self.state.apple.pixels.client_storage = value != 0,
        }
    }

    fn switch_array(&mut self, name: u32, on: bool) {
        match name {
            _ if self.is_core() => self.raise(GL_INVALID_OPERATION, "a core context has no client state"),
            GL_ELEMENT_ARRAY_APPLE => self.state.apple.arrays.has_elements = on,
            _ => self.state.apple.arrays.has_range = on,
        }
    }
}

extern "C" fn pixel_store_int(name: u32, value: i32) {
    match is_pixel_setting(name) {
        true => hook(|session| session.store_pixel_setting(name, value)),
        false => driver().glPixelStorei(name, value),
    }
}

extern "C" fn pixel_store_float(name: u32, value: f32) {
    match name {
        GL_UNPACK_CLIENT_STORAGE_APPLE => pixel_store_int(name, (value != 0.0).into()),
        _ if is_pixel_setting(name) => pixel_store_int(name, value.round() as i32),
        _ => driver().glPixelStoref(name, value),
    }
}

extern "C" fn enable(name: u32) {
    if is_array(name) { hook(|session| session.switch_array(name, true)) } else { driver().glEnableClientState(name) }
}

extern "C" fn disable(name: u32) {
    if is_array(name) { hook(|session| session.switch_array(name, false)) } else { driver().glDisableClientState(name) }
}

extern "C" fn is_enabled(name: u32) -> u8 {
    let ours = if is_array(name) { hook(|session| session.client_query(name)) } else { None };
    ours.map_or_else(|| driver().glIsEnabled(name), |on| on as u8)
}

unsafe extern "C" fn get_pointer(name: u32, out: *mut *mut c_void) {
    let ours = match name {
        GL_ELEMENT_ARRAY_POINTER_APPLE => hook(|session| session.state.apple.arrays.elements),
        GL_VERTEX_ARRAY_RANGE_POINTER_APPLE => hook(|session| session.state.apple.arrays.range_start),
        // SAFETY: these are the program's own arguments.
        _ => return unsafe { driver().raw().glGetPointerv(name, out) },
    };
    // SAFETY: the program gives room for one pointer.
    unsafe { answer(out, [ours as *mut c_void]) };
}

extern "C" fn push(mask: u32) {
    hook(|session| {
        if session.succeeds(|gl| gl.glPushClientAttrib(mask)) {
            let apple = &mut session.state.apple;
            let pixels = (mask & GL_CLIENT_PIXEL_STORE_BIT != 0).then_some(apple.pixels);
            apple.pushed.push(Pushed(pixels, (mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0).then_some(apple.arrays)));
        }
    });
}

extern "C" fn pop() {
    hook(|session| {
        if session.succeeds(|gl| gl.glPopClientAttrib())
            && let Some(Pushed(pixels, arrays)) = session.state.apple.pushed.pop()
        {
            let apple = &mut session.state.apple;
            (apple.pixels, apple.arrays) = (pixels.unwrap_or(apple.pixels), arrays.unwrap_or(apple.arrays));
        }
    });
}

extern "C" fn set_range(length: i32, start: *mut c_void) {
    hook(|session| match u32::try_from(length) {
        Ok(length) => {
            let arrays = &mut session.state.apple.arrays;
            (arrays.range_start, arrays.range_length) = (start as usize, length);
        }
        Err(_) => session.raise(GL_INVALID_VALUE, "the length is negative"),
    });
}

/// Every draw reads the arrays afresh, so there is no copy to renew.
extern "C" fn flush_range(_length: i32, _start: *mut c_void) {}

extern "C" fn set_parameter(name: u32, value: i32) {
    hook(|session| match (name, value as u32) {
        (
            GL_VERTEX_ARRAY_STORAGE_HINT_APPLE,
            hint @ (GL_STORAGE_CLIENT_APPLE | GL_STORAGE_PRIVATE_APPLE..=GL_STORAGE_SHARED_APPLE),
        ) => {
            session.state.apple.arrays.storage = hint;
        }
        (GL_VERTEX_ARRAY_STORAGE_HINT_APPLE, _) => session.raise(GL_INVALID_VALUE, "that is no storage hint"),
        _ => session.raise(GL_INVALID_ENUM, "a vertex array has no such parameter"),
    });
}
