//! Reads a frame back, and leaves the context as it found it.

use std::ffi::c_void;
use std::ptr::null_mut;

use cgltrace_api::gl::*;
use cgltrace_api::{Role, id};
use cgltrace_format::{Call, Handle, limits};

use crate::Image;
use crate::player::Player;

const PACKING: [(u32, i32); 6] = [
    (GL_PACK_ROW_BYTES_APPLE, 0),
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

/// The framebuffer object that was drawn into last, unless a drawable has been since.
#[derive(Clone, Copy)]
pub struct Drawn {
    context: Handle,
    framebuffer: u32,
    buffer: u32,
    extent: [i32; 2],
}

impl Player<'_> {
    /// Notes where the call at hand is about to draw. Once a context has drawn to its drawable, that is its frame.
    pub(crate) fn note_target(&mut self) {
        let (gl, Some(context)) = (self.gl, self.thread.context) else { return };
        if self.context().has_drawn_to_drawable {
            self.drawn = None;
        } else if !self.context().is_in_primitive {
            match (gl.integer(GL_DRAW_FRAMEBUFFER_BINDING) as u32, gl.integer(GL_DRAW_BUFFER) as u32) {
                (0, GL_NONE) => {}
                (0, _) => (self.context().has_drawn_to_drawable, self.drawn) = (true, None),
                // A pass for depth alone has no picture.
                (_, GL_NONE) => {}
                (framebuffer, buffer) => {
                    self.drawn = Some(Drawn { context, framebuffer, buffer, extent: self.viewport_extent() });
                }
            }
        }
    }

    /// The frame that `call` is about to end.
    pub(crate) fn grab(&mut self, call: &Call) -> Option<Image> {
        let swapped = call.args.first().and_then(|first| self.contexts.address(first.as_handle()?));
        // SAFETY: it takes no pointer.
        let context = swapped.unwrap_or_else(|| unsafe { self.table.CGLGetCurrentContext() } as usize);
        let is_blank = !self.contexts.get(self.contexts.at(context)).has_drawn_to_drawable;
        let drawn = self.drawn.filter(|_| is_blank).and_then(|drawn| {
            self.with_current(self.contexts.address(drawn.context)?, |player| {
                // SAFETY: it takes no pointer, and the context is current.
                let exists = unsafe { player.table.glIsFramebuffer(drawn.framebuffer) } != 0;
                exists.then(|| player.read_object(drawn.framebuffer, drawn.buffer, drawn.extent))?
            })
        });
        drawn
            .or_else(|| self.with_current(context, |player| player.read_frame(context, call.info().role == Role::Swap)))
    }

    /// `context` is null or an address that the backend issued.
    fn with_current(&mut self, context: usize, read: impl FnOnce(&Self) -> Option<Image>) -> Option<Image> {
        let (table, is_in_primitive) = (self.table, self.contexts.get(self.contexts.at(context)).is_in_primitive);
        // SAFETY: only addresses that the backend issued are passed.
        unsafe {
            let (current, context) = (table.CGLGetCurrentContext(), context as *mut c_void);
            if context.is_null() || is_in_primitive || (context != current && table.CGLSetCurrentContext(context) != 0)
            {
                return None;
            }
            // The program's own next glGetError must not see our errors, nor miss its own.
            self.contexts.keep_error(context as usize, table.glGetError());
            let image = read(self);
            table.glGetError();
            if context != current {
                table.CGLSetCurrentContext(current);
            }
            image
        }
    }

    /// A swap shows the drawable. Any other end of a frame shows what is being drawn into.
    fn read_frame(&self, context: usize, is_swap: bool) -> Option<Image> {
        let bound = self.gl.integer(GL_DRAW_FRAMEBUFFER_BINDING) as u32;
        // SAFETY: the context is one that the backend issued, and it is current.
        match unsafe { self.drawable_size(context as *mut _) }.filter(|_| is_swap || bound == 0) {
            Some(size) if self.gl.integer(GL_DOUBLEBUFFER) == 0 && bound == 0 => self.read_pixels(0, GL_FRONT, size),
            // With an object bound, GL answers for that and not for the drawable.
            Some(size) if is_swap => self.read_pixels(0, GL_BACK, size).or_else(|| self.read_pixels(0, GL_FRONT, size)),
            Some(size) => self.read_pixels(0, self.drawn_buffer(), size),
            None if bound != 0 => {
                self.read_object(bound, self.gl.integer(GL_DRAW_BUFFER) as u32, self.viewport_extent())
            }
            None => None,
        }
    }

    /// GL refuses to read an object that has samples.
    fn read_object(&self, framebuffer: u32, buffer: u32, size: [i32; 2]) -> Option<Image> {
        self.read_pixels(framebuffer, buffer, size).or_else(|| self.read_resolved(framebuffer, buffer, size))
    }

    fn read_resolved(&self, framebuffer: u32, buffer: u32, [width, height]: [i32; 2]) -> Option<Image> {
        let (table, gl) = (self.table, self.gl);
        let bindings = [GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING];
        let [draw, read, renderbuffer] = bindings.map(|name| gl.integer(name) as u32);
        let (mut resolved, mut storage) = (0, 0);
        // SAFETY: each pointer is to one name.
        unsafe {
            table.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
            let (read_buffer, format) = (gl.integer(GL_READ_BUFFER) as u32, self.attachment_format(buffer));
            table.glGenRenderbuffers(1, &mut storage);
            table.glBindRenderbuffer(GL_RENDERBUFFER, storage);
            table.glRenderbufferStorage(GL_RENDERBUFFER, format, width, height);
            table.glGenFramebuffers(1, &mut resolved);
            table.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
            table.glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, storage);
            let is_scissored = table.glIsEnabled(GL_SCISSOR_TEST) != 0;
            table.glDisable(GL_SCISSOR_TEST);
            table.glReadBuffer(buffer);
            table.glGetError();
            table.glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
            let is_copied = table.glGetError() == GL_NO_ERROR;
            table.glReadBuffer(read_buffer);
            let image = is_copied.then(|| self.read_pixels(resolved, GL_COLOR_ATTACHMENT0, [width, height]));
            if is_scissored {
                table.glEnable(GL_SCISSOR_TEST);
            }
            table.glBindFramebuffer(GL_DRAW_FRAMEBUFFER, draw);
            table.glBindFramebuffer(GL_READ_FRAMEBUFFER, read);
            table.glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
            table.glDeleteFramebuffers(1, &resolved);
            table.glDeleteRenderbuffers(1, &storage);
            image?
        }
    }

    /// A format like that of an attachment of the read framebuffer. Before GL 4.4, samples resolve into no other.
    fn attachment_format(&self, attachment: u32) -> u32 {
        let get = |name: u32| {
            let mut value = 0;
            // SAFETY: each attachment parameter is one value.
            unsafe {
                self.table.glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, attachment, name, &mut value)
            };
            value as u32
        };
        let is_srgb = get(GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB;
        let is_float = get(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) == GL_FLOAT;
        match (get(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE), get(GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE)) {
            _ if is_srgb => GL_SRGB8_ALPHA8,
            (32, _) if is_float => GL_RGBA32F,
            (11, _) if is_float => GL_R11F_G11F_B10F,
            _ if is_float => GL_RGBA16F,
            (10, _) => GL_RGB10_A2,
            (_, 0) => GL_RGB8,
            _ => GL_RGBA8,
        }
    }

    fn drawn_buffer(&self) -> u32 {
        if matches!(self.gl.integer(GL_DRAW_BUFFER) as u32, GL_FRONT | GL_FRONT_LEFT) { GL_FRONT } else { GL_BACK }
    }

    fn viewport_extent(&self) -> [i32; 2] {
        let [x, y, width, height, ..] = self.gl.integers(GL_VIEWPORT);
        [x.saturating_add(width), y.saturating_add(height)]
    }

    /// # Safety
    /// The context must be one that the backend issued, and current.
    pub(crate) unsafe fn drawable_size(&self, context: *mut c_void) -> Option<[i32; 2]> {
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

    fn read_pixels(&self, framebuffer: u32, buffer: u32, [width, height]: [i32; 2]) -> Option<Image> {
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
            table.glGetError();
            table.glReadBuffer(buffer);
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
