//! `glGet`, where the driver's answer would give the stand-in away or differ from a Mac's.

use std::ffi::c_char;

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Group, Table, count_for, fill};

use crate::session::{Session, hook};

const MATRIX: usize = 16;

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

/// Writes as much of a text as fits, with a zero byte, and says how much that was.
///
/// # Safety
/// `length` must be null or have room for a value, and `out` be null or have room for `room` bytes.
pub(crate) unsafe fn answer_text(text: &[u8], room: i32, length: *mut i32, out: *mut c_char) {
    let fitting = &text[..text.len().min(room.max(1) as usize - 1)];
    // SAFETY: the caller vouches for the room.
    unsafe {
        answer(length, [fitting.len() as i32]);
        answer(out.cast(), fitting.iter().copied().chain([0]).take(room.max(0) as usize));
    }
}

macro_rules! getters {
    ($($hook:ident, $driver:ident, $type:ty, $rounds:literal, $convert:expr;)+) => {$(
        unsafe extern "C" fn $hook(name: u32, out: *mut $type) {
            // SAFETY: the program gives room for the values of this query.
            hook(|session| unsafe {
                if let Some(values) = session.several(name) {
                    return answer(out, values.into_iter().map($convert));
                }
                match session.query(name) {
                    Some(value) => answer(out, std::iter::repeat_n(f64::from(value as i32), count(name)).map($convert)),
                    None if count(name) == MATRIX && $rounds => {
                        let mut matrix = [0.0; MATRIX];
                        if session.succeeds(|gl| matrix = gl.floats(name)) {
                            answer(out, matrix.map(f64::from).map($convert));
                        }
                    }
                    None => session.gl.raw().$driver(name, out),
                }
            });
        }
    )+};
}

// Mesa scales a matrix as it does a colour, where GL rounds it to integers.
getters! {
    get_booleans, glGetBooleanv, u8, false, |value| u8::from(value != 0.0);
    get_integers, glGetIntegerv, i32, true, |value: f64| value.round() as i32;
    get_wide_integers, glGetInteger64v, i64, true, |value: f64| value.round() as i64;
    get_floats, glGetFloatv, f32, false, |value| value as f32;
    get_doubles, glGetDoublev, f64, false, std::convert::identity;
}

fn count(name: u32) -> usize {
    count_for(Family::Gl, name.into())
}

impl Session<'_> {
    /// The answers that may be lists or fractions.
    fn several(&mut self, name: u32) -> Option<Vec<f64>> {
        match name {
            GL_COMPRESSED_TEXTURE_FORMATS => Some(self.compressed_formats()),
            GL_NUM_COMPRESSED_TEXTURE_FORMATS => Some(vec![self.compressed_formats().len() as f64]),
            _ => self.described_query(name),
        }
    }

    /// The driver's formats, as far as they come with an extension that the context lists.
    fn compressed_formats(&mut self) -> Vec<f64> {
        let mut formats = vec![0; self.gl.uint(GL_NUM_COMPRESSED_TEXTURE_FORMATS) as usize];
        // SAFETY: there is room for as many as the driver has.
        unsafe { self.gl.raw().glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats.as_mut_ptr()) };
        let described = self.gate().and_then(|gate| gate.offer.state.as_ref()?.get(&GL_COMPRESSED_TEXTURE_FORMATS));
        let listed: Vec<&Group> =
            self.identity().extensions.iter().filter_map(|name| Group::named(name.to_str().ok()?)).collect();
        formats.retain(|&format| listed.iter().any(|group| group.name_of(format.into()).is_some()));
        formats.into_iter().map(f64::from).filter(|format| described.is_none_or(|all| all.contains(format))).collect()
    }

    /// `None` leaves the query to the driver.
    pub(crate) fn query(&mut self, name: u32) -> Option<u32> {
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
