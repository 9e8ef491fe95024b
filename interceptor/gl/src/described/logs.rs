//! The logs and the validation status of shaders and programs, where the machine's verdict is not the driver's.

use std::ffi::c_char;
use std::ops::Range;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::dispatch::plain;
use crate::queries::answer;
use crate::session::hook;

#[derive(Clone, Default)]
pub(super) struct Verdict {
    pub log: Option<String>,
    pub is_invalid: bool,
    /// The locations of a program's samplers.
    pub samplers: Vec<Range<i32>>,
}

/// Of a share group, by the name of the shader or program.
#[derive(Default)]
pub(crate) struct Verdicts(pub(super) Mutex<FxHashMap<u32, Verdict>>);

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glGetShaderiv => glGetShaderiv,
        glGetProgramiv => glGetProgramiv,
        glGetObjectParameterivARB => glGetObjectParameterivARB,
        glGetObjectParameterfvARB => glGetObjectParameterfvARB,
        glGetShaderInfoLog => glGetShaderInfoLog,
        glGetProgramInfoLog => glGetProgramInfoLog,
        glGetInfoLogARB => glGetInfoLogARB,
        glDeleteShader => glDeleteShader,
        glDeleteProgram => glDeleteProgram,
        glDeleteObjectARB => glDeleteObjectARB,
    );
}

fn with_verdict<R>(object: u32, read: impl FnOnce(&Verdict) -> Option<R>) -> Option<R> {
    hook(|session| session.shared().verdicts.0.lock().get(&object).and_then(read))
}

fn parameter(object: u32, name: u32) -> Option<usize> {
    with_verdict(object, |verdict| match name {
        GL_INFO_LOG_LENGTH => verdict.log.as_ref().map(|log| if log.is_empty() { 0 } else { log.len() + 1 }),
        GL_VALIDATE_STATUS => verdict.is_invalid.then_some(0),
        _ => None,
    })
}

macro_rules! hooks {
    ($($object:ty: $($get:ident($value:ty))*, $log:ident, $delete:ident;)+) => {$(
        $(
            #[allow(non_snake_case)]
            unsafe extern "C" fn $get(object: $object, name: u32, out: *mut $value) {
                // SAFETY: the program gives room for the value.
                unsafe {
                    match parameter(object as u32, name) {
                        Some(value) => answer(out, [value as $value]),
                        None => plain().$get(object, name, out),
                    }
                }
            }
        )*

        #[allow(non_snake_case)]
        unsafe extern "C" fn $log(object: $object, room: i32, length: *mut i32, out: *mut c_char) {
            // SAFETY: the program gives `room` bytes, and room for the length.
            unsafe {
                match with_verdict(object as u32, |verdict| verdict.log.clone()).filter(|_| room >= 0) {
                    Some(log) => crate::queries::answer_text(log.as_bytes(), room, length, out),
                    None => plain().$log(object, room, length, out),
                }
            }
        }

        #[allow(non_snake_case)]
        extern "C" fn $delete(object: $object) {
            hook(|session| _ = session.shared().verdicts.0.lock().remove(&(object as u32)));
            // SAFETY: it takes no pointer.
            unsafe { plain().$delete(object) }
        }
    )+};
}

hooks! {
    u32: glGetShaderiv(i32), glGetShaderInfoLog, glDeleteShader;
    u32: glGetProgramiv(i32), glGetProgramInfoLog, glDeleteProgram;
    u64: glGetObjectParameterivARB(i32) glGetObjectParameterfvARB(f32), glGetInfoLogARB, glDeleteObjectARB;
}
