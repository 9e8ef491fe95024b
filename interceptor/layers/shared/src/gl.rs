//! The little GL that the layers need, on a context that need not be current.

use std::marker::PhantomData;

use cgltrace_api::gl::*;

use crate::cgl::{self, Context};
use crate::{Handle, Result, below};

/// The pixel-store settings under which rows lie end to end.
const TIGHT_ROWS: [(u32, i32); 6] = [
    (GL_UNPACK_ALIGNMENT, 1),
    (GL_UNPACK_ROW_LENGTH, 0),
    (GL_UNPACK_SKIP_ROWS, 0),
    (GL_UNPACK_SKIP_PIXELS, 0),
    (GL_UNPACK_LSB_FIRST, 0),
    (GL_UNPACK_SWAP_BYTES, 0),
];

/// A context that is current on this thread until this is dropped.
pub struct Gl<'a> {
    previous: Handle,
    context: &'a Context,
    not_send: PhantomData<*const ()>,
}

impl Context {
    pub fn gl(&self) -> Result<Gl<'_>> {
        let previous = cgl::current();
        if previous != self.handle() {
            cgl::set_current(self.handle())?;
        }
        Ok(Gl { previous, context: self, not_send: PhantomData })
    }

    /// What `attach` shows to a new context of the same format. Reading there leaves this one's state and thread alone.
    pub fn picture(&self, kind: PixelKind, attach: impl FnOnce(&Self) -> Result<()>) -> Result<Picture> {
        let reader = Self::create(&self.format()?, None)?;
        attach(&reader)?;
        let [width, height] = reader.drawable_size()?;
        let mut pixels = vec![0_u32; width as usize * height as usize];
        let (format, data_type) = kind.transfer();
        let _current = reader.gl()?;
        // SAFETY: a new context packs rows of four-byte pixels end to end, and `pixels` holds them all.
        unsafe {
            below().glReadBuffer(GL_FRONT);
            below().glReadPixels(0, 0, width, height, format, data_type, pixels.as_mut_ptr().cast());
        }
        Ok(Picture { width, height, kind, pixels })
    }
}

impl Drop for Gl<'_> {
    fn drop(&mut self) {
        if self.previous != self.context.handle() {
            // This fails only if another thread has destroyed that context.
            _ = cgl::set_current(self.previous).or_else(|_| cgl::set_current(Handle::NULL));
        }
    }
}

/// Sets `GL_INVALID_ENUM`, or else `GL_INVALID_VALUE`, in the current context if there is one.
pub fn raise(error: u32) {
    if !cgl::current().is_null() {
        let name = if error == GL_INVALID_ENUM { GL_NONE } else { GL_PACK_ALIGNMENT };
        // SAFETY: only numbers are passed. GL refuses them at once, even while it compiles a list.
        unsafe { below().glPixelStorei(name, 3) }
    }
}

#[derive(Clone, Copy)]
pub enum PixelKind {
    Color,
    Depth,
}

impl PixelKind {
    /// A format and type of four bytes a pixel.
    fn transfer(self) -> (u32, u32) {
        match self {
            Self::Color => (GL_RGBA, GL_UNSIGNED_BYTE),
            Self::Depth => (GL_DEPTH_COMPONENT, GL_FLOAT),
        }
    }
}

pub struct Picture {
    width: i32,
    height: i32,
    kind: PixelKind,
    pixels: Vec<u32>,
}

/// One bit a pixel, bottom row first.
pub struct Bitmap {
    pub rows: Vec<Vec<bool>>,
    /// The rows that lie under the raster position.
    pub descent: f32,
    pub advance: f32,
}

impl Gl<'_> {
    pub fn flush(&self) {
        // SAFETY: nothing is passed.
        unsafe { below().glFlush() }
    }

    /// A piece of state that has at most four values.
    fn integers(&self, name: u32) -> [i32; 4] {
        let mut values = [0; 4];
        // SAFETY: this module asks for nothing longer.
        unsafe { below().glGetIntegerv(name, values.as_mut_ptr()) };
        values
    }

    pub fn viewport(&self) -> [i32; 4] {
        self.integers(GL_VIEWPORT)
    }

    pub fn set_viewport(&self, [x, y, width, height]: [i32; 4]) {
        // SAFETY: only numbers are passed.
        unsafe { below().glViewport(x, y, width, height) }
    }

    pub fn is_compiling_list(&self) -> bool {
        self.integers(GL_LIST_INDEX)[0] != 0
    }

    /// Runs `upload` with tight rows and no unpack buffer, and puts the program's settings back.
    fn unpacking(&self, upload: impl FnOnce()) {
        let apply = |settings: [(u32, i32); 6], buffer: i32| {
            // SAFETY: only numbers are passed.
            unsafe {
                settings.into_iter().for_each(|(name, value)| below().glPixelStorei(name, value));
                below().glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer as u32);
            }
        };
        let saved = TIGHT_ROWS.map(|(name, _)| (name, self.integers(name)[0]));
        let [buffer, ..] = self.integers(GL_PIXEL_UNPACK_BUFFER_BINDING);
        apply(TIGHT_ROWS, 0);
        upload();
        apply(saved, buffer);
    }

    /// Makes each display list draw its bitmap.
    pub fn compile_bitmaps(&self, lists: impl Iterator<Item = (u32, Bitmap)>) {
        self.unpacking(|| {
            for (list, Bitmap { rows, descent, advance }) in lists {
                let width = rows.first().map_or(0, Vec::len);
                let byte = |row: &[bool], from: usize| {
                    (from..from + 8).fold(0, |bits, at| bits << 1 | u8::from(row.get(at) == Some(&true)))
                };
                let bits: Vec<u8> =
                    rows.iter().flat_map(|row| (0..width).step_by(8).map(move |from| byte(row, from))).collect();
                // SAFETY: `bits` holds each row, in whole bytes, and rows are tight.
                unsafe {
                    below().glNewList(list, GL_COMPILE);
                    below().glBitmap(width as i32, rows.len() as i32, 0.0, descent, advance, 0.0, bits.as_ptr());
                    below().glEndList();
                }
            }
        });
    }

    /// Defines one image of the bound texture.
    pub fn upload(&self, target: u32, level: i32, internal_format: u32, picture: &Picture) {
        let Picture { width, height, kind, ref pixels } = *picture;
        let ((format, data_type), data) = (kind.transfer(), pixels.as_ptr().cast());
        // SAFETY: a picture holds all its pixels, and rows are tight.
        self.unpacking(|| unsafe {
            below().glTexImage2D(target, level, internal_format as i32, width, height, 0, format, data_type, data);
        });
    }

    /// Makes `name` a 2D texture that can be sampled as it is, and leaves the binding alone.
    pub fn create_texture(&self, name: u32, internal_format: u32, picture: &Picture) {
        let [bound, ..] = self.integers(GL_TEXTURE_BINDING_2D);
        // SAFETY: only numbers are passed.
        unsafe {
            below().glBindTexture(GL_TEXTURE_2D, name);
            below().glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR as i32);
            self.upload(GL_TEXTURE_2D, 0, internal_format, picture);
            below().glBindTexture(GL_TEXTURE_2D, bound as u32);
        }
    }
}
