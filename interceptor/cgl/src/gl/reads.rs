//! Commands that read the framebuffer. GL lets them read a multisampled window, but not our stand-in for one.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};

use super::{Gl, Session, hook};

impl Session<'_> {
    /// Runs `read` with a resolved copy as the read framebuffer, if it needs one.
    pub(super) fn resolved(&mut self, read: impl FnOnce(Gl)) {
        let sampled = self.state.layout.samples > 0 && self.is_default(GL_READ_FRAMEBUFFER);
        let drawable = if sampled { self.context.drawable() } else { None };
        let Some(drawable) = drawable else { return read(self.gl) };
        if drawable.store.resolve(self.read_slot().unwrap_or(0)).is_err() {
            return self.raise(GL_OUT_OF_MEMORY);
        }
        self.gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, self.state.stand_in.resolved);
        read(self.gl);
        self.rebind();
    }
}

macro_rules! reads {
    ($($name:ident($($param:ident: $type:ty),+);)+) => {
        pub(super) fn install(table: &mut Table) {
            fill!(table, $($name => $name),+);
        }

        $(
            #[allow(non_snake_case)]
            unsafe extern "C" fn $name($($param: $type),+) {
                // SAFETY: these are the program's own arguments.
                hook(|session| session.resolved(|gl| unsafe { gl.raw().$name($($param),+) }));
            }
        )+
    };
}

// The two-dimensional copies into textures are in `textures`.
reads! {
    glReadPixels(x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, pixels: *mut c_void);
    glCopyPixels(x: i32, y: i32, width: i32, height: i32, kind: u32);
    glCopyTexImage1D(target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, border: i32);
    glCopyTexSubImage1D(target: u32, level: i32, to_x: i32, x: i32, y: i32, width: i32);
    glCopyTexSubImage3D(target: u32, level: i32, to_x: i32, to_y: i32, to_z: i32, x: i32, y: i32, width: i32, height: i32);
}
