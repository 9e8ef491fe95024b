//! APPLE_fence, on sync objects.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_driver::Gl;

use crate::session::{Session, hook};

/// The address of a sync object, from the time that the fence is first set.
#[derive(Clone, Copy, Default)]
pub(super) struct Fence(Option<usize>);

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glGenFencesAPPLE => gen_fences,
        glDeleteFencesAPPLE => delete_fences,
        glSetFenceAPPLE => set_fence,
        glIsFenceAPPLE => is_fence,
        glTestFenceAPPLE => test_fence,
        glFinishFenceAPPLE => finish_fence,
        glTestObjectAPPLE => test_object,
        glFinishObjectAPPLE => finish_object,
    );
}

impl Fence {
    fn delete(self, gl: Gl) {
        // SAFETY: the driver checks its sync objects, and ignores null.
        unsafe { gl.raw().glDeleteSync(self.0.unwrap_or(0) as *mut c_void) };
    }
}

impl Session<'_> {
    fn sync_of(&self, fence: u32) -> Option<usize> {
        self.shared().apple.lock().fences.get(fence)?.0
    }

    /// Answers whether the fence has passed. One that was never set is an error, and has passed, so that no loop spins.
    fn await_fence(&mut self, fence: u32, nanoseconds: u64) -> bool {
        let Some(sync) = self.sync_of(fence) else {
            self.raise(GL_INVALID_OPERATION, "that fence was never set");
            return true;
        };
        // SAFETY: the driver checks its sync objects.
        let status =
            unsafe { self.gl.raw().glClientWaitSync(sync as *mut c_void, GL_SYNC_FLUSH_COMMANDS_BIT, nanoseconds) };
        if status != GL_TIMEOUT_EXPIRED {
            self.fence_has_passed();
        }
        status != GL_TIMEOUT_EXPIRED
    }

    /// The driver does not say which commands use an object, so for all but fences this waits for every command.
    fn await_object(&mut self, kind: u32, name: u32, nanoseconds: u64) -> bool {
        let exists = match kind {
            GL_FENCE_APPLE => return self.await_fence(name, nanoseconds),
            GL_TEXTURE => name == 0 || self.gl.glIsTexture(name) != 0,
            GL_VERTEX_ARRAY => name == 0 || self.is_vertex_array(name),
            GL_BUFFER_OBJECT_APPLE => self.gl.glIsBuffer(name) != 0,
            GL_DRAW_PIXELS_APPLE => true,
            _ => {
                self.raise(GL_INVALID_ENUM, "that is no type of object");
                return true;
            }
        };
        if exists {
            self.gl.glFinish();
            self.fence_has_passed();
        } else {
            self.raise(GL_INVALID_VALUE, "there is no such object")
        }
        true
    }
}

unsafe extern "C" fn gen_fences(count: i32, names: *mut u32) {
    let next = |session: &mut Session| session.shared().apple.lock().fences.generate(Fence::default());
    // SAFETY: the program gives room for `count` names.
    hook(|session| unsafe { session.generate(count, names, next) });
}

unsafe extern "C" fn delete_fences(count: i32, names: *const u32) {
    hook(|session| {
        // SAFETY: the program gives `count` names.
        for &name in unsafe { session.items(count, names) } {
            session.shared().apple.lock().fences.remove(name).unwrap_or_default().delete(session.gl);
        }
    });
}

extern "C" fn set_fence(name: u32) {
    hook(|session| {
        if name == 0 {
            return session.raise(GL_INVALID_VALUE, "0 is no name for a fence");
        }
        let fence = Fence(Some(session.gl.glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0) as usize));
        std::mem::replace(session.shared().apple.lock().fences.get_or_insert(name, Fence::default), fence)
            .delete(session.gl);
    });
}

extern "C" fn is_fence(name: u32) -> u8 {
    hook(|session| session.sync_of(name).is_some().into())
}

extern "C" fn test_fence(name: u32) -> u8 {
    test_object(GL_FENCE_APPLE, name)
}

extern "C" fn finish_fence(name: u32) {
    finish_object(GL_FENCE_APPLE, name as i32);
}

extern "C" fn test_object(kind: u32, name: u32) -> u8 {
    hook(|session| session.await_object(kind, name, 0).into())
}

extern "C" fn finish_object(kind: u32, name: i32) {
    hook(|session| session.await_object(kind, name as u32, i64::MAX as u64));
}
