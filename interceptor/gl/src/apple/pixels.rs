//! APPLE_row_bytes, ycbcr_422 and rgb_422: transfers of pixels that the driver cannot make as they are.
//!
//! Rows that are a whole number of pixels apart only need other settings. All else goes through a tight copy.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::pixels::{Extent, Layout, Pairs, Store, pixel_bits};
use cgltrace_api::{Function, FunctionId, Len, MAX_PARAMS, Shape, Table, fill, id};
use cgltrace_driver::Gl;

use crate::session::{Session, hook, words};

/// No driver takes a longer side, so beyond it no pixel is read.
const MOST_SIDE: usize = 1 << 15;
/// Mesa's own format for the same types.
const YCBCR_MESA: u32 = 0x8757;
const MOST_COPIED_BYTES: usize = 1 << 31;

macro_rules! transfers {
    ($($name:ident($($param:ident: $type:ty),+);)+) => {
        pub(super) fn install(table: &mut Table) {
            fill!(table, $($name => $name),+);
        }

        $(
            #[allow(non_snake_case)]
            unsafe extern "C" fn $name($($param: $type),+) {
                // SAFETY: these are the program's own arguments.
                hook(|session| unsafe { session.transfer(id::$name, &words![$($param),+]) });
            }
        )+
    };
}

// The two-dimensional images are in `textures`, and `glReadPixels` is in `reads`.
transfers! {
    glTexImage1D(target: u32, level: i32, internal: i32, width: i32, border: i32, format: u32, kind: u32, pixels: *const c_void);
    glTexImage3D(target: u32, level: i32, internal: i32, width: i32, height: i32, depth: i32, border: i32, format: u32,
        kind: u32, pixels: *const c_void);
    glTexSubImage1D(target: u32, level: i32, x: i32, width: i32, format: u32, kind: u32, pixels: *const c_void);
    glTexSubImage3D(target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32, format: u32,
        kind: u32, pixels: *const c_void);
    glGetTexImage(target: u32, level: i32, format: u32, kind: u32, pixels: *mut c_void);
    glDrawPixels(width: i32, height: i32, format: u32, kind: u32, pixels: *const c_void);
    glBitmap(width: i32, height: i32, x: f32, y: f32, right: f32, up: f32, bitmap: *const u8);
    glPolygonStipple(mask: *const u8);
    glGetPolygonStipple(mask: *mut u8);
}

/// A call whose last argument is an image. If it has a format and a type, they come just before.
struct Transfer {
    gl: Gl,
    function: &'static Function,
    words: [u64; MAX_PARAMS],
    image: usize,
    packs: bool,
}

impl Transfer {
    fn argument(&self, name: &str) -> Option<i32> {
        self.function.position(name).map(|at| self.words[at] as i32)
    }

    fn format_and_type(&self) -> (u32, u32) {
        match self.function.params[self.image].shape {
            Shape::In(Len::Bitmap | Len::Stipple) | Shape::Out(Len::Stipple) => (GL_COLOR_INDEX, GL_BITMAP),
            _ => (self.words[self.image - 2] as u32, self.words[self.image - 1] as u32),
        }
    }

    /// `None` if no driver takes it.
    fn extent(&self) -> Option<Extent> {
        let target = self.words[0] as u32;
        let of_level = |name| {
            let mut value = 0;
            // SAFETY: each level parameter has one value.
            unsafe { self.gl.raw().glGetTexLevelParameteriv(target, self.words[1] as i32, name, &mut value) };
            value
        };
        let is_deep = matches!(target, GL_TEXTURE_3D | GL_TEXTURE_2D_ARRAY | GL_TEXTURE_CUBE_MAP_ARRAY);
        let (width, height, depth) = match self.function.id {
            id::glGetTexImage => {
                (of_level(GL_TEXTURE_WIDTH), of_level(GL_TEXTURE_HEIGHT), is_deep.then(|| of_level(GL_TEXTURE_DEPTH)))
            }
            id::glPolygonStipple | id::glGetPolygonStipple => (32, 32, None),
            _ => (self.argument("width")?, self.argument("height").unwrap_or(1), self.argument("depth")),
        };
        let side = |side: i32| usize::try_from(side).ok().filter(|side| *side <= MOST_SIDE);
        Some(Extent {
            width: side(width)?,
            height: side(height)?,
            depth: depth.map_or(Some(None), |it| side(it).map(Some))?,
        })
    }

    /// The target of the pixel buffer object, and the one that is bound to it.
    fn buffer(&self) -> (u32, u32) {
        match self.packs {
            true => (GL_PIXEL_PACK_BUFFER, self.gl.uint(GL_PIXEL_PACK_BUFFER_BINDING)),
            false => (GL_PIXEL_UNPACK_BUFFER, self.gl.uint(GL_PIXEL_UNPACK_BUFFER_BINDING)),
        }
    }

    fn swap_bytes(&self) -> u32 {
        if self.packs { GL_PACK_SWAP_BYTES } else { GL_UNPACK_SWAP_BYTES }
    }

    /// # Safety
    /// The arguments must be valid under the pixel-store state.
    unsafe fn run(&self) {
        // SAFETY: the address is the driver's function, and the caller vouches for the arguments.
        unsafe { self.function.invoke(self.gl.raw().address(self.function.id), &self.words) };
    }

    /// # Safety
    /// The arguments must be valid with these of the six settings changed.
    unsafe fn run_with(&self, settings: &[i32]) {
        let names = &Store::names(self.packs)[..settings.len()];
        let stored: Vec<i32> = names.iter().map(|&name| self.gl.int(name)).collect();
        let set =
            |values: &[i32]| names.iter().zip(values).for_each(|(&name, &value)| self.gl.glPixelStorei(name, value));
        set(settings);
        // SAFETY: the caller vouches for the arguments.
        unsafe { self.run() };
        set(&stored);
    }

    /// # Safety
    /// `pixels` must hold the whole image with no gaps.
    unsafe fn run_tight(&mut self, pixels: &mut [u8]) {
        let (target, buffer) = self.buffer();
        self.words[self.image] = pixels.as_mut_ptr() as u64;
        self.gl.glBindBuffer(target, 0);
        // SAFETY: the caller vouches for the memory.
        unsafe { self.run_with(&[1, 0, 0, 0, 0, 0]) };
        self.gl.glBindBuffer(target, buffer);
    }
}

impl Session<'_> {
    /// Has the driver run a command that takes or gives an image.
    ///
    /// # Safety
    /// `words` must be valid arguments of the function.
    pub(crate) unsafe fn transfer(&mut self, function: FunctionId, words: &[u64]) {
        let (function, image) = (function.info(), words.len() - 1);
        let packs = function.params[image].is_output();
        let mut transfer = Transfer { gl: self.gl, function, words: [0; MAX_PARAMS], image, packs };
        transfer.words[..words.len()].copy_from_slice(words);
        if matches!(function.id, id::glTexImage1D | id::glTexImage2D | id::glTexImage3D) {
            transfer.words[2] = Pairs::plain_internal_format(words[2] as u32).into();
        }
        let has_pairs =
            matches!(transfer.format_and_type().1, GL_UNSIGNED_SHORT_8_8_APPLE | GL_UNSIGNED_SHORT_8_8_REV_APPLE);
        // SAFETY: the caller vouches for the arguments.
        unsafe {
            match self.state.apple.pixels.strides[usize::from(packs)] {
                [0, 0] if !has_pairs => transfer.run(),
                strides => self.rearrange(transfer, strides),
            }
        }
    }

    /// # Safety
    /// The arguments must be valid under the pixel-store state and `strides`.
    unsafe fn rearrange(&mut self, mut transfer: Transfer, strides: [i32; 2]) {
        let (gl, (format, kind), image) = (self.gl, transfer.format_and_type(), transfer.image);
        let pairs = Pairs::new(format, kind, gl.int(transfer.swap_bytes()) != 0);
        if pairs.is_some() {
            (transfer.words[image - 2], transfer.words[image - 1]) = (GL_RGB.into(), GL_UNSIGNED_BYTE.into());
        } else if matches!(kind, GL_UNSIGNED_SHORT_8_8_APPLE | GL_UNSIGNED_SHORT_8_8_REV_APPLE) && format != YCBCR_MESA
        {
            return self
                .raise(GL_INVALID_OPERATION, "that type goes only with GL_YCBCR_422_APPLE and GL_RGB_422_APPLE");
        }
        let store = Store::new(Store::names(transfer.packs).map(|name| gl.int(name)), strides);
        let (extent, bits) = (self.quietly(|_| transfer.extent()), pixel_bits(format, kind));
        let is_proxy =
            transfer.function.params[0].name == "target" && crate::textures::is_proxy(transfer.words[0] as u32);
        let has_pixels = !is_proxy && (transfer.words[image] != 0 || transfer.buffer().1 != 0);
        let layout = extent.zip(bits).and_then(|(extent, bits)| store.layout(extent, bits)).filter(|_| has_pixels);
        let (Some(layout), Some(extent), Some(bits)) = (layout, extent, bits) else {
            // SAFETY: the driver refuses the call, or has no pixel to touch.
            return unsafe { transfer.run() };
        };
        let row_bits = store.row_bytes * 8;
        let is_whole =
            pairs.is_none() && row_bits.is_multiple_of(bits) && (store.image_bytes == 0 || extent.depth.is_none());
        // SAFETY: the caller vouches for the memory, and these settings describe the same.
        unsafe {
            match i32::try_from(row_bits / bits) {
                Ok(0) if is_whole => transfer.run(),
                Ok(row_length) if is_whole => transfer.run_with(&[1, row_length]),
                _ if bits < 8 || layout.tight_bytes() > MOST_COPIED_BYTES => {
                    self.raise(GL_OUT_OF_MEMORY, "the image is too large to rearrange");
                }
                _ => self.copy_through(transfer, layout, pairs),
            }
        }
    }

    /// # Safety
    /// Unless a pixel buffer object is bound, the image's pointer must have the bytes of `layout`.
    unsafe fn copy_through(&mut self, mut transfer: Transfer, layout: Layout, pairs: Option<Pairs>) {
        let (gl, (target, buffer), start) = (self.gl, transfer.buffer(), transfer.words[transfer.image] as usize);
        if buffer != 0
            && (self.buffer_value(target, GL_BUFFER_MAPPED) != Some(0)
                || self
                    .buffer_value(target, GL_BUFFER_SIZE)
                    .is_none_or(|size| start.saturating_add(layout.bytes()) > size as usize))
        {
            return self.raise(GL_INVALID_OPERATION, "the pixel buffer object is mapped, or too small for the image");
        }
        let row_bytes = layout.rows().next().map_or(0, |row| row.len());
        let tight_row = if pairs.is_some() { row_bytes / 2 * 3 } else { row_bytes };
        let (mut row, mut tight) = (vec![0_u8; row_bytes], Vec::with_capacity(layout.rows().count() * tight_row));
        let places = layout.rows().map(|place| start + place.start);
        if !transfer.packs {
            for place in places {
                // SAFETY: the caller vouches for the memory, and the buffer's size has been checked.
                unsafe {
                    match buffer {
                        0 => row.as_mut_ptr().copy_from(place as *const u8, row_bytes),
                        _ => {
                            gl.raw().glGetBufferSubData(target, place as i64, row_bytes as i64, row.as_mut_ptr().cast())
                        }
                    }
                }
                match pairs {
                    Some(pairs) => pairs.decode(&row, &mut tight),
                    None => tight.extend_from_slice(&row),
                }
            }
            // SAFETY: `tight` has every row.
            return unsafe { transfer.run_tight(&mut tight) };
        }
        tight.resize(layout.rows().count() * tight_row, 0);
        // SAFETY: `tight` has room for every row.
        let was_read = self.succeeds(|_| unsafe { transfer.run_tight(&mut tight) });
        for (place, pixels) in places.zip(tight.chunks(tight_row)).take_while(|_| was_read) {
            match pairs {
                Some(pairs) => pairs.encode(pixels, &mut row),
                None => row.copy_from_slice(pixels),
            }
            // SAFETY: as for reading.
            unsafe {
                match buffer {
                    0 => (place as *mut u8).copy_from(row.as_ptr(), row_bytes),
                    _ => gl.raw().glBufferSubData(target, place as i64, row_bytes as i64, row.as_ptr().cast()),
                }
            }
        }
    }
}
