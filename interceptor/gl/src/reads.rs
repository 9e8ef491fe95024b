//! Commands that read the framebuffer. GL lets them read a multisampled window, but not our stand-in for one.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill, id};
use cgltrace_drawable::color_format;
use cgltrace_driver::Gl;

use crate::session::{Session, hook, words};

const MOST_COPIED_PIXELS: usize = 1 << 25;

#[rustfmt::skip]
const NO_TRANSFER: [(u32, f32); 9] = [
    (GL_RED_SCALE, 1.0), (GL_GREEN_SCALE, 1.0), (GL_BLUE_SCALE, 1.0), (GL_ALPHA_SCALE, 1.0),
    (GL_RED_BIAS, 0.0), (GL_GREEN_BIAS, 0.0), (GL_BLUE_BIAS, 0.0), (GL_ALPHA_BIAS, 0.0), (GL_MAP_COLOR, 0.0),
];

impl Session<'_> {
    /// Runs `read` with a resolved copy as the read framebuffer, if it needs one.
    pub(crate) fn resolved(&mut self, read: impl FnOnce(Gl)) {
        self.while_resolved(|session| read(session.gl));
    }

    fn while_resolved(&mut self, read: impl FnOnce(&mut Self)) {
        let sampled = self.state.layout.samples > 0 && self.is_default(GL_READ_FRAMEBUFFER);
        let drawable = if sampled { self.context.drawable() } else { None };
        let Some(drawable) = drawable else { return read(self) };
        if drawable.store.resolve(self.read_slot().unwrap_or(0)).is_err() {
            return self.raise(GL_OUT_OF_MEMORY, "there is no memory to resolve the samples in");
        }
        self.gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, self.state.stand_in.resolved);
        read(self);
        self.rebind();
    }
}

/// The drawable can hold sRGB, as a window can. Unlike a window's, Mesa converts its colours on some paths of this
/// command, so the pixels take the way through memory that GL defines the copy by.
extern "C" fn copy_pixels(x: i32, y: i32, width: i32, height: i32, kind: u32) {
    hook(|session| {
        let is_srgb = matches!(color_format(session.state.layout.color), GL_SRGB8 | GL_SRGB8_ALPHA8);
        let uses_drawable = session.is_default(GL_READ_FRAMEBUFFER) || session.is_default(GL_DRAW_FRAMEBUFFER);
        let is_converted = kind == GL_COLOR && is_srgb && uses_drawable && session.has_drawable();
        let is_plain = !is_converted || session.state.list.is_some() || session.is_core();
        session.resolved(|gl| match room_for(width, height).filter(|_| !is_plain) {
            Some(pixels) => copy_through(gl, [x, y, width, height], pixels),
            None => gl.glCopyPixels(x, y, width, height, kind),
        });
    });
}

unsafe extern "C" fn read_pixels(x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, pixels: *mut c_void) {
    let words = words![x, y, width, height, format, kind, pixels];
    // SAFETY: these are the program's own arguments.
    hook(|session| session.while_resolved(|session| unsafe { session.transfer(id::glReadPixels, &words) }));
}

fn room_for(width: i32, height: i32) -> Option<Vec<[f32; 4]>> {
    let count = usize::try_from(width).ok()? * usize::try_from(height).ok()?;
    (count <= MOST_COPIED_PIXELS).then(|| vec![[0.0; 4]; count])
}

fn copy_through(gl: Gl, [x, y, width, height]: [i32; 4], mut pixels: Vec<[f32; 4]>) {
    // The program's pixel transfer applies once, when the pixels are drawn.
    let transfer = NO_TRANSFER.map(|(name, _)| (name, gl.floats::<1>(name)[0]));
    gl.with_tight_pixels(|| {
        NO_TRANSFER.iter().for_each(|&(name, value)| gl.glPixelTransferf(name, value));
        // SAFETY: there is room for the rectangle, and no pixel buffer is bound.
        unsafe { gl.raw().glReadPixels(x, y, width, height, GL_RGBA, GL_FLOAT, pixels.as_mut_ptr().cast()) };
        transfer.iter().for_each(|&(name, value)| gl.glPixelTransferf(name, value));
        // SAFETY: as above.
        unsafe { gl.raw().glDrawPixels(width, height, GL_RGBA, GL_FLOAT, pixels.as_ptr().cast()) };
    });
}

macro_rules! reads {
    ($($name:ident($($param:ident: $type:ty),+);)+) => {
        pub(crate) fn install(table: &mut Table) {
            fill!(table, glCopyPixels => copy_pixels, glReadPixels => read_pixels, $($name => $name),+);
        }

        $(
            #[allow(non_snake_case)]
            extern "C" fn $name($($param: $type),+) {
                hook(|session| session.resolved(|gl| gl.$name($($param),+)));
            }
        )+
    };
}

// The two-dimensional copies into textures are in `textures`.
reads! {
    glCopyTexImage1D(target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, border: i32);
    glCopyTexSubImage1D(target: u32, level: i32, to_x: i32, x: i32, y: i32, width: i32);
    glCopyTexSubImage3D(target: u32, level: i32, to_x: i32, to_y: i32, to_z: i32, x: i32, y: i32, width: i32, height: i32);
}
