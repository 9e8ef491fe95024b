//! Reads a frame back, and leaves the context as it found it.

use std::ffi::c_void;
use std::ptr::null_mut;

use cgltrace_api::gl::*;
use cgltrace_api::{Role, id};
use cgltrace_format::{Call, limits};

use crate::Image;
use crate::player::Player;

const PACKING: [(u32, i32); 5] = [
    (GL_PACK_ALIGNMENT, 1),
    (GL_PACK_ROW_LENGTH, 0),
    (GL_PACK_SKIP_ROWS, 0),
    (GL_PACK_SKIP_PIXELS, 0),
    (GL_PACK_SWAP_BYTES, 0),
];

#[rustfmt::skip]
const TRANSFER: [(u32, f32); 7] = [
    (GL_RED_SCALE, 1.0), (GL_GREEN_SCALE, 1.0), (GL_BLUE_SCALE, 1.0),
    (GL_RED_BIAS, 0.0), (GL_GREEN_BIAS, 0.0), (GL_BLUE_BIAS, 0.0), (GL_MAP_COLOR, 0.0),
];

impl Player<'_> {
    /// The frame that `call` is about to end.
    pub(crate) fn grab(&mut self, call: &Call) -> Option<Image> {
        let table = self.table;
        // SAFETY: only addresses that the backend issued are passed.
        unsafe {
            let current = table.CGLGetCurrentContext();
            let swapped = call.args.first().and_then(|first| self.contexts.address(first.as_handle()?));
            let context = swapped.map_or(current, |address| address as *mut c_void);
            if context.is_null() || (context != current && table.CGLSetCurrentContext(context) != 0) {
                return None;
            }
            // The program's own next glGetError must not see our errors, nor miss its own.
            let error = table.glGetError();
            self.contexts.keep_error(context as usize, error);
            let image = self.read_frame(context, call.info().role == Role::Swap);
            table.glGetError();
            if context != current {
                table.CGLSetCurrentContext(current);
            }
            image
        }
    }

    /// A swap shows the drawable. Any other end of a frame shows what is being drawn into.
    unsafe fn read_frame(&self, context: *mut c_void, is_swap: bool) -> Option<Image> {
        let bound = self.gl.integer(GL_DRAW_FRAMEBUFFER_BINDING) as u32;
        // SAFETY: the context is one that the backend issued, and it is current.
        unsafe {
            match self.drawable_size(context).filter(|_| is_swap || bound == 0) {
                Some(size) => self.read_pixels(
                    0,
                    if self.gl.integer(GL_DOUBLEBUFFER) == 0 {
                        GL_FRONT
                    } else if is_swap {
                        GL_BACK
                    } else {
                        self.drawn_buffer()
                    },
                    size,
                ),
                None if bound != 0 => {
                    self.read_pixels(bound, self.gl.integer(GL_DRAW_BUFFER) as u32, self.viewport_extent())
                }
                None => None,
            }
        }
    }

    fn drawn_buffer(&self) -> u32 {
        if matches!(self.gl.integer(GL_DRAW_BUFFER) as u32, GL_FRONT | GL_FRONT_LEFT) { GL_FRONT } else { GL_BACK }
    }

    fn viewport_extent(&self) -> [i32; 2] {
        let [x, y, width, height, ..] = self.gl.integers(GL_VIEWPORT);
        [x.saturating_add(width), y.saturating_add(height)]
    }

    unsafe fn drawable_size(&self, context: *mut c_void) -> Option<[i32; 2]> {
        let table = self.table;
        let ([mut width, mut height], [mut level, mut int], mut name, mut pointer) = ([0; 2], [0; 2], 0, null_mut());
        // SAFETY: every output is a live local of its type.
        unsafe {
            if table.has(id::cgltraceGetDrawableSize) {
                return (table.cgltraceGetDrawableSize(context, &mut width, &mut height) != 0)
                    .then_some([width, height]);
            }
            if table.CGLGetPBuffer(context, &mut pointer, &mut name, &mut level, &mut int) == 0 && !pointer.is_null() {
                table.CGLDescribePBuffer(pointer, &mut width, &mut height, &mut name, &mut 0, &mut int);
                return Some([width, height].map(|side| (side >> level.clamp(0, 30)).max(1)));
            }
            table.CGLGetOffScreen(context, &mut width, &mut height, &mut int, &mut pointer);
            let has_window = self.gl.integer(GL_DRAW_FRAMEBUFFER_BINDING) == 0;
            if width > 0 { Some([width, height]) } else { has_window.then(|| self.viewport_extent()) }
        }
    }

    unsafe fn read_pixels(&self, framebuffer: u32, buffer: u32, [width, height]: [i32; 2]) -> Option<Image> {
        if ![width, height].iter().all(|side| (1..=limits::DRAWABLE_SIDE).contains(&(*side).into())) {
            return None;
        }
        let (table, gl) = (self.table, self.gl);
        let mut pixels = Vec::new();
        pixels.try_reserve_exact(width as usize * height as usize).ok()?;
        pixels.resize(width as usize * height as usize, [0_u8; 4]);
        // SAFETY: with this packing and no pack buffer, the read fills exactly `pixels`.
        let error = unsafe {
            let [read_framebuffer, pack_buffer] =
                [GL_READ_FRAMEBUFFER_BINDING, GL_PIXEL_PACK_BUFFER_BINDING].map(|it| gl.integer(it) as u32);
            table.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
            table.glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
            let (read_buffer, packing) =
                (gl.integer(GL_READ_BUFFER) as u32, PACKING.map(|(name, _)| (name, gl.integer(name))));
            let transfer = self.changed_transfer();
            PACKING.iter().for_each(|&(name, value)| table.glPixelStorei(name, value));
            transfer.iter().for_each(|&(name, initial, _)| table.glPixelTransferf(name, initial));
            table.glReadBuffer(buffer);
            table.glGetError();
            table.glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.as_mut_ptr().cast());
            let error = table.glGetError();
            table.glReadBuffer(read_buffer);
            transfer.iter().for_each(|&(name, _, value)| table.glPixelTransferf(name, value));
            packing.iter().for_each(|&(name, value)| table.glPixelStorei(name, value));
            table.glBindBuffer(GL_PIXEL_PACK_BUFFER, pack_buffer);
            table.glBindFramebuffer(GL_READ_FRAMEBUFFER, read_framebuffer);
            error
        };
        pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
        let rows: Vec<&[u8]> = pixels.rchunks_exact(width as usize).map(<[[u8; 4]]>::as_flattened).collect();
        (error == GL_NO_ERROR).then(|| Image { width: width as u32, height: height as u32, rgba: rows.concat() })
    }

    /// Each pixel transfer setting that would change colours: its name, its initial value and the present one.
    fn changed_transfer(&self) -> Vec<(u32, f32, f32)> {
        let present = |&(name, initial): &(u32, f32)| {
            let mut value = initial;
            // SAFETY: each setting is one value.
            unsafe { self.table.glGetFloatv(name, &mut value) };
            (value != initial).then_some((name, initial, value))
        };
        TRANSFER.iter().filter(|_| self.gl.is_legacy()).filter_map(present).collect()
    }
}
