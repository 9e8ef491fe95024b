//! `GLhandleARB` is as wide as a pointer on a Mac, and 32 bits in the driver. Arguments narrow by themselves.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};

use crate::queries::answer;
use crate::session::hook;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glCreateShaderObjectARB => create_shader,
        glCreateProgramObjectARB => create_program,
        glGetHandleARB => get_handle,
        glGetAttachedObjectsARB => get_attached,
    );
}

extern "C" fn create_shader(kind: u32) -> u64 {
    hook(|session| session.gl.glCreateShader(kind).into())
}

extern "C" fn create_program() -> u64 {
    hook(|session| session.gl.glCreateProgram().into())
}

extern "C" fn get_handle(name: u32) -> u64 {
    hook(|session| session.gl.glGetHandleARB(name) & u64::from(u32::MAX))
}

unsafe extern "C" fn get_attached(program: u64, most: i32, count: *mut i32, out: *mut u64) {
    hook(|session| {
        let (program, mut attached, mut found) = (program as u32, 0, 0);
        // SAFETY: the query has one value.
        session.quietly(|gl| unsafe { gl.raw().glGetProgramiv(program, GL_ATTACHED_SHADERS, &mut attached) });
        let mut shaders = vec![0; attached as usize];
        // SAFETY: `shaders` has room for all that are attached, and the program gives room for `most`.
        unsafe {
            if session.succeeds(|gl| {
                gl.raw().glGetAttachedShaders(program, most.min(attached), &mut found, shaders.as_mut_ptr())
            }) {
                answer(count, [found]);
                answer(out, shaders.into_iter().take(found as usize).map(u64::from));
            }
        }
    });
}
