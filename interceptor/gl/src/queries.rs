//! `glGet`, where the driver's answer would give the stand-in away or differ from a Mac's.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};

use crate::session::{Session, hook};

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glGetBooleanv => get_booleans,
        glGetIntegerv => get_integers,
        glGetInteger64v => get_wide_integers,
        glGetFloatv => get_floats,
        glGetDoublev => get_doubles,
    );
}

/// Writes the values of a query, if there is somewhere to write them.
///
/// # Safety
/// `out` must be null or have room for all of them.
pub(crate) unsafe fn answer<T>(out: *mut T, values: impl IntoIterator<Item = T>) {
    for (at, value) in values.into_iter().enumerate().take_while(|_| !out.is_null()) {
        // SAFETY: the caller vouches for the room.
        unsafe { out.add(at).write_unaligned(value) };
    }
}

macro_rules! getters {
    ($($hook:ident, $driver:ident, $type:ty, $convert:expr;)+) => {$(
        unsafe extern "C" fn $hook(name: u32, out: *mut $type) {
            // SAFETY: the program gives room for the values of this query.
            hook(|session| unsafe {
                match session.query(name) {
                    Some(value) => answer(out, std::iter::repeat_n(value, count(name)).map($convert)),
                    None => session.gl.raw().$driver(name, out),
                }
            });
        }
    )+};
}

getters! {
    get_booleans, glGetBooleanv, u8, |value| u8::from(value != 0);
    get_integers, glGetIntegerv, i32, |value| value as i32;
    get_wide_integers, glGetInteger64v, i64, i64::from;
    get_floats, glGetFloatv, f32, |value| value as f32;
    get_doubles, glGetDoublev, f64, f64::from;
}

fn count(name: u32) -> usize {
    if name == GL_MIN_PBUFFER_VIEWPORT_DIMS_APPLE { 2 } else { 1 }
}

impl Session<'_> {
    /// `None` leaves the query to the driver.
    fn query(&mut self, name: u32) -> Option<u32> {
        let (shared, stand_in) = (self.shared(), &self.state.stand_in);
        match name {
            GL_DRAW_FRAMEBUFFER_BINDING => Some(shared.framebuffers.lock().name_of(stand_in.draw)),
            GL_READ_FRAMEBUFFER_BINDING => Some(shared.framebuffers.lock().name_of(stand_in.read)),
            GL_RENDERBUFFER_BINDING => Some(shared.renderbuffers.lock().name_of(self.gl.uint(name))),
            GL_READ_BUFFER if stand_in.read == 0 => Some(self.selected(Some(&self.state.selection.read))),
            GL_MAJOR_VERSION => Some(self.identity().version.0),
            GL_MINOR_VERSION => Some(self.identity().version.1),
            GL_NUM_EXTENSIONS => Some(self.identity().extensions.len() as u32),
            GL_CONTEXT_FLAGS if self.is_core() => Some(GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT),
            GL_MIN_PBUFFER_VIEWPORT_DIMS_APPLE => Some(1),
            _ => self.drawable_query(name).or_else(|| self.apple_query(name)),
        }
    }

    /// With no drawable a Mac reports no buffer, though the bit depths still follow the pixel format.
    fn selected(&self, name: Option<&u32>) -> u32 {
        name.copied().filter(|_| self.has_drawable()).unwrap_or(GL_NONE)
    }

    fn drawable_query(&self, name: u32) -> Option<u32> {
        if !self.is_default(GL_DRAW_FRAMEBUFFER) {
            return None;
        }
        let (layout, draw) = (&self.state.layout, &self.state.selection.draw);
        let value = match name {
            GL_DRAW_BUFFER => return Some(self.selected(draw.first())),
            GL_DRAW_BUFFER0..=GL_DRAW_BUFFER7 => {
                return Some(self.selected(draw.get((name - GL_DRAW_BUFFER0) as usize)));
            }
            GL_DOUBLEBUFFER => layout.double.into(),
            GL_STEREO => layout.stereo.into(),
            GL_RED_BITS..=GL_ALPHA_BITS => layout.color.channel_bits()[(name - GL_RED_BITS) as usize],
            GL_DEPTH_BITS => layout.depth,
            GL_STENCIL_BITS => layout.stencil,
            GL_SAMPLE_BUFFERS => (layout.samples > 0).into(),
            GL_SAMPLES => layout.samples,
            _ if self.is_core() => return None,
            GL_ACCUM_RED_BITS..=GL_ACCUM_ALPHA_BITS => {
                layout.accum.map_or(0, |mode| mode.channel_bits()[(name - GL_ACCUM_RED_BITS) as usize])
            }
            GL_AUX_BUFFERS => layout.aux,
            GL_AUX_DEPTH_STENCIL_APPLE => layout.aux_depth_stencil.into(),
            GL_COLOR_FLOAT_APPLE | GL_RGBA_FLOAT_MODE_ARB => layout.color.is_float().into(),
            _ => return None,
        };
        Some(value as u32)
    }
}
