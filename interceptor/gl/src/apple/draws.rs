//! APPLE_element_array, whose draws are `glDrawElements` from a pointer that was set before, and Apple's indirect draws.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::pixels::type_bytes;
use cgltrace_api::{Table, fill};

use crate::session::{Session, hook};

/// Five integers.
const COMMAND_BYTES: usize = 20;

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glElementPointerAPPLE => set_pointer,
        glDrawElementArrayAPPLE => draw,
        glDrawRangeElementArrayAPPLE => draw_range,
        glMultiDrawElementArrayAPPLE => draw_many,
        glMultiDrawRangeElementArrayAPPLE => draw_many_ranges,
        glMultiDrawElementsIndirectAPPLE => draw_indirect,
        glMultiDrawElementsIndirectBaseInstanceAPPLE => draw_indirect,
    );
}

impl Session<'_> {
    /// The range of indices is a promise that a driver is free to ignore.
    ///
    /// # Safety
    /// The element array must hold these indices, and the vertex arrays the vertices that they name.
    unsafe fn draw_elements(&mut self, mode: u32, [start, end]: [u32; 2], firsts: &[i32], counts: &[i32]) {
        let (gl, arrays) = (self.gl, self.state.apple.arrays);
        if end < start || firsts.iter().chain(counts).any(|&value| value < 0) {
            return self
                .raise(GL_INVALID_VALUE, "a count or a first index is negative, or the range ends before it starts");
        }
        if !arrays.has_elements || arrays.elements == 0 {
            return self.raise(GL_INVALID_OPERATION, "GL_ELEMENT_ARRAY_APPLE is not enabled, or has no pointer");
        }
        let (buffer, size) = (gl.uint(GL_ELEMENT_ARRAY_BUFFER_BINDING), type_bytes(arrays.element_type).unwrap_or(0));
        gl.glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
        for (&first, &count) in firsts.iter().zip(counts) {
            let indices = arrays.elements.wrapping_add(first as usize * size) as *const c_void;
            // SAFETY: the caller vouches for the indices and the vertices.
            unsafe { gl.raw().glDrawElements(mode, count, arrays.element_type, indices) };
        }
        gl.glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    }
}

extern "C" fn set_pointer(kind: u32, pointer: *const c_void) {
    hook(|session| match kind {
        _ if session.is_core() => session.raise(GL_INVALID_OPERATION, "a core context has no client arrays"),
        GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT | GL_UNSIGNED_INT => {
            let arrays = &mut session.state.apple.arrays;
            (arrays.element_type, arrays.elements) = (kind, pointer as usize);
        }
        _ => session.raise(GL_INVALID_ENUM, "indices are unsigned bytes, shorts or ints"),
    });
}

unsafe extern "C" fn draw(mode: u32, first: i32, count: i32) {
    // SAFETY: the program vouches for its arrays.
    unsafe { draw_range(mode, 0, u32::MAX, first, count) }
}

unsafe extern "C" fn draw_range(mode: u32, start: u32, end: u32, first: i32, count: i32) {
    // SAFETY: the program vouches for its arrays.
    hook(|session| unsafe { session.draw_elements(mode, [start, end], &[first], &[count]) });
}

unsafe extern "C" fn draw_many(mode: u32, firsts: *const i32, counts: *const i32, draws: i32) {
    // SAFETY: the program vouches for its arrays.
    unsafe { draw_many_ranges(mode, 0, u32::MAX, firsts, counts, draws) }
}

unsafe extern "C" fn draw_many_ranges(
    mode: u32,
    start: u32,
    end: u32,
    firsts: *const i32,
    counts: *const i32,
    draws: i32,
) {
    // SAFETY: the program gives a first index and a count for each draw, and vouches for its arrays.
    hook(|session| unsafe {
        let (firsts, counts) = (session.items(draws, firsts), session.items(draws.max(0), counts));
        session.draw_elements(mode, [start, end], firsts, counts);
    });
}

extern "C" fn draw_indirect(mode: u32, kind: u32, offset: *const c_void, draws: i32, stride: i32) {
    hook(|session| {
        if draws < 0 || stride < 0 || stride % 4 != 0 {
            return session
                .raise(GL_INVALID_VALUE, "the count or the stride is negative, or the stride no multiple of 4");
        }
        if !session.is_core() || session.quietly(|gl| gl.uint(GL_DRAW_INDIRECT_BUFFER_BINDING)) == 0 {
            return session.raise(GL_INVALID_OPERATION, "it takes a core context with a GL_DRAW_INDIRECT_BUFFER");
        }
        let stride = if stride == 0 { COMMAND_BYTES } else { stride as usize };
        let draw = |at| {
            // SAFETY: a core context reads commands, indices and vertices from buffers only.
            session.succeeds(|gl| unsafe {
                gl.raw().glDrawElementsIndirect(mode, kind, offset.wrapping_byte_add(at * stride))
            })
        };
        (0..draws as usize).all(draw);
    });
}
