//! EXT_debug_label, for the objects whose names are ours and not the driver's.

use std::ffi::{CStr, c_char};

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill, id};

use crate::dispatch::nothing;
use crate::queries::{answer, answer_text};
use crate::session::{Session, hook};

pub(super) fn install(table: &mut Table) {
    fill!(table, glLabelObjectEXT => set_label, glGetObjectLabelEXT => get_label);
    // A Mac takes these and shows no effect.
    for function in [id::glLabelObjectWithResponsibleProcessAPPLE, id::glSamplePass] {
        table.set(function, nothing as *const () as usize);
    }
}

enum Object {
    Drivers(u32),
    /// One of APPLE_vertex_array_object.
    VertexArray,
}

impl Session<'_> {
    /// `None`, and an error, for a name of ours that names nothing.
    fn labelled(&mut self, kind: u32, name: u32, length: i32) -> Option<Object> {
        let object = match kind {
            GL_FRAMEBUFFER => self.shared().framebuffers.lock().get(name).copied().map(Object::Drivers),
            GL_RENDERBUFFER => self.shared().renderbuffers.lock().get(name).copied().map(Object::Drivers),
            GL_VERTEX_ARRAY_OBJECT_EXT if !self.is_core() => self.is_vertex_array(name).then_some(Object::VertexArray),
            _ => Some(Object::Drivers(name)),
        };
        match object {
            _ if length < 0 => self.raise(GL_INVALID_VALUE, "the length is negative"),
            None => self.raise(GL_INVALID_OPERATION, "there is no such object"),
            Some(object) => return Some(object),
        }
        None
    }
}

unsafe extern "C" fn set_label(kind: u32, name: u32, length: i32, label: *const c_char) {
    // SAFETY: the program gives null, or a text of that length, or one that ends in a zero byte.
    hook(|session| unsafe {
        match session.labelled(kind, name, length) {
            Some(Object::Drivers(name)) => session.gl.raw().glLabelObjectEXT(kind, name, length, label),
            Some(Object::VertexArray) => {
                let is_counted = length > 0 || label.is_null();
                let text =
                    if is_counted { session.items(length, label.cast()) } else { CStr::from_ptr(label).to_bytes() };
                session.shared().apple.lock().vertex_array_labels.insert(name, text.to_vec());
            }
            None => {}
        }
    });
}

unsafe extern "C" fn get_label(kind: u32, name: u32, room: i32, length: *mut i32, out: *mut c_char) {
    // SAFETY: the program gives null or `room` bytes, and null or room for the length.
    hook(|session| unsafe {
        match session.labelled(kind, name, room) {
            Some(Object::Drivers(name)) => session.gl.raw().glGetObjectLabelEXT(kind, name, room, length, out),
            Some(Object::VertexArray) => {
                let objects = session.shared().apple.lock();
                let label = objects.vertex_array_labels.get(&name).map_or(&[][..], Vec::as_slice);
                if out.is_null() { answer(length, [label.len() as i32]) } else { answer_text(label, room, length, out) }
            }
            None => {}
        }
    });
}
