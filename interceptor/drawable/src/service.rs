//! Our own GL work. It runs in a hidden context whose state is always the default, so the program's scissor, masks,
//! pixel transfer, queries and open display list neither affect it nor see it.

use std::num::NonZeroU32;
use std::sync::OnceLock;

use cgltrace_api::gl::*;
use cgltrace_driver::{Driver, Gl, ShareGroup, threads};
use glow::{Framebuffer, HasContext, PixelPackData, PixelUnpackData, Renderbuffer};

use crate::{Rect, Result, Size, ensure, error};

/// A renderbuffer.
#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    name: Renderbuffer,
    format: u32,
    samples: i32,
    size: Size,
}

impl Buffer {
    pub fn name(self) -> u32 {
        self.name.0.get()
    }

    /// Where a framebuffer takes it, and its bits for `glClear`.
    pub fn role(self) -> (u32, u32) {
        match self.format {
            GL_DEPTH_COMPONENT16 | GL_DEPTH_COMPONENT24 | GL_DEPTH_COMPONENT32 => {
                (GL_DEPTH_ATTACHMENT, GL_DEPTH_BUFFER_BIT)
            }
            GL_STENCIL_INDEX8 => (GL_STENCIL_ATTACHMENT, GL_STENCIL_BUFFER_BIT),
            GL_DEPTH24_STENCIL8 | GL_DEPTH32F_STENCIL8 => {
                (GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)
            }
            _ => (GL_COLOR_ATTACHMENT0, GL_COLOR_BUFFER_BIT),
        }
    }
}

/// How pixels lie in memory: rows without padding, the bottom one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    format: u32,
    kind: u32,
    bytes: usize,
}

impl Packing {
    pub const BGRA: Self = Self { format: GL_BGRA, kind: GL_UNSIGNED_BYTE, bytes: 4 };
    pub const FLOAT: Self = Self { format: GL_RGBA, kind: GL_FLOAT, bytes: 16 };
    pub const DEPTH: Self = Self { format: GL_DEPTH_COMPONENT, kind: GL_FLOAT, bytes: 4 };
    pub const STENCIL: Self = Self { format: GL_STENCIL_INDEX, kind: GL_UNSIGNED_BYTE, bytes: 1 };

    /// `None` unless this is a colour format and a type whose sizes we know.
    pub fn new(format: u32, kind: u32) -> Option<Self> {
        let channels = match format {
            GL_RED | GL_ALPHA | GL_LUMINANCE | GL_RED_INTEGER => 1,
            GL_RG | GL_LUMINANCE_ALPHA | GL_RG_INTEGER => 2,
            GL_RGB | GL_BGR => 3,
            GL_RGBA | GL_BGRA | GL_RGBA_INTEGER => 4,
            _ => return None,
        };
        let bytes = match kind {
            GL_UNSIGNED_BYTE | GL_BYTE => channels,
            GL_UNSIGNED_SHORT | GL_SHORT | GL_HALF_FLOAT => channels * 2,
            GL_UNSIGNED_INT | GL_INT | GL_FLOAT => channels * 4,
            GL_UNSIGNED_SHORT_5_6_5 | GL_UNSIGNED_SHORT_4_4_4_4_REV | GL_UNSIGNED_SHORT_1_5_5_5_REV => 2,
            GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV | GL_UNSIGNED_INT_2_10_10_10_REV => 4,
            _ => return None,
        };
        Some(Self { format, kind, bytes })
    }

    pub fn bytes(self) -> usize {
        self.bytes
    }
}

/// One image of a texture of the program's.
#[derive(Clone, Copy, Debug)]
pub struct Texture {
    pub name: u32,
    pub target: u32,
    /// The cube map face, or else the target again.
    pub face: u32,
    pub level: i32,
    pub size: Size,
    pub internal_format: u32,
    pub packing: Packing,
}

/// The hidden context, while it is bound to this thread.
pub struct Service {
    gl: &'static glow::Context,
    /// For the legacy commands that glow lacks.
    legacy: Gl,
}

impl Service {
    /// Runs `work` in the group's hidden context, after all published work and before any that follows.
    pub fn run<R>(group: &ShareGroup, work: impl FnOnce(&Self) -> R) -> Result<R> {
        // A process has one machine, and so one device.
        static FUNCTIONS: OnceLock<glow::Context> = OnceLock::new();
        threads::in_hidden(group, |is_new| {
            // SAFETY: a context is bound, and the addresses are the driver's.
            let load = || unsafe { glow::Context::from_loader_function_cstr(group.driver.lookup()) };
            let service = Self { gl: FUNCTIONS.get_or_init(load), legacy: group.driver.gl() };
            if is_new {
                service.set_up(group.driver)?;
            }
            Ok(work(&service))
        })?
    }

    fn set_up(&self, driver: &'static Driver) -> Result<()> {
        let gl = self.gl;
        // SAFETY: the context is bound.
        unsafe {
            for target in [GL_READ_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER] {
                let framebuffer: Framebuffer =
                    gl.create_framebuffer().map_err(|cause| error!(kCGLBadAlloc, "{cause}"))?;
                gl.bind_framebuffer(target, Some(framebuffer));
                driver.orient_like_a_window(target);
            }
            gl.pixel_store_i32(GL_PACK_ALIGNMENT, 1);
            gl.pixel_store_i32(GL_UNPACK_ALIGNMENT, 1);
            gl.disable(GL_DITHER);
            gl.depth_func(GL_ALWAYS);
        }
        Ok(())
    }

    /// A cleared buffer. It has fewer samples than asked if the driver has no more.
    pub fn allocate(&self, format: u32, samples: i32, size: Size) -> Result<Buffer> {
        let samples = samples.min(self.legacy.int(GL_MAX_SAMPLES));
        self.take_error();
        // SAFETY: the context is bound.
        let name = unsafe {
            let name = self.gl.create_renderbuffer().map_err(|cause| error!(kCGLBadAlloc, "{cause}"))?;
            self.gl.bind_renderbuffer(GL_RENDERBUFFER, Some(name));
            self.gl.renderbuffer_storage_multisample(GL_RENDERBUFFER, samples, format, size.width, size.height);
            self.gl.bind_renderbuffer(GL_RENDERBUFFER, None);
            name
        };
        let buffer = Buffer { name, format, samples, size };
        // SAFETY: the context is bound.
        self.attached(GL_DRAW_FRAMEBUFFER, buffer, || unsafe { self.gl.clear(buffer.role().1) });
        let code = self.take_error();
        if code != GL_NO_ERROR {
            self.free(buffer);
        }
        ensure!(
            code == GL_NO_ERROR,
            kCGLBadAlloc,
            "the driver has no {size:?} buffer of format {format:#x}: GL error {code:#x}"
        );
        Ok(buffer)
    }

    pub fn free(&self, buffer: Buffer) {
        // SAFETY: the context is bound.
        unsafe { self.gl.delete_renderbuffer(buffer.name) };
    }

    /// Copies, and resolves samples if only `from` has them.
    pub fn copy(&self, from: Buffer, to: Buffer, Rect { x, y, width, height }: Rect) {
        let (right, top) = (x + width, y + height);
        // SAFETY: the context is bound.
        let blit =
            || unsafe { self.gl.blit_framebuffer(x, y, right, top, x, y, right, top, from.role().1, GL_NEAREST) };
        self.attached(GL_READ_FRAMEBUFFER, from, || self.attached(GL_DRAW_FRAMEBUFFER, to, blit));
    }

    pub fn read(&self, buffer: Buffer, area: Rect, packing: Packing) -> Result<Vec<u8>> {
        if buffer.samples > 0 {
            let resolved = self.allocate(buffer.format, 0, buffer.size)?;
            self.copy(buffer, resolved, area);
            let pixels = self.read(resolved, area, packing);
            self.free(resolved);
            return pixels;
        }
        let mut pixels = vec![0; area.size().area() * packing.bytes];
        let into = PixelPackData::Slice(Some(&mut pixels));
        // SAFETY: the context is bound, and with an alignment of 1 the area fills `pixels` exactly.
        self.attached(GL_READ_FRAMEBUFFER, buffer, || unsafe {
            self.gl.read_pixels(area.x, area.y, area.width, area.height, packing.format, packing.kind, into);
        });
        Ok(pixels)
    }

    /// All of a buffer without samples, as [`Packing::BGRA`] but with the top row first.
    pub(crate) fn read_top_first(&self, buffer: Buffer, pixels: &mut [u8]) {
        const GL_PACK_INVERT_MESA: u32 = 0x8758;
        // Mesa copies this order as it is, and is several times slower than we are at making the other.
        let (Size { width, height }, format, kind, bytes) = (buffer.size, GL_RGBA, GL_UNSIGNED_BYTE, 4);
        assert_eq!(pixels.len(), buffer.size.area() * bytes);
        let inverts = self.gl.supported_extensions().contains("GL_MESA_pack_invert");
        let invert = |on: bool| inverts.then(|| self.legacy.glPixelStorei(GL_PACK_INVERT_MESA, on.into()));
        invert(true);
        // SAFETY: the context is bound, and with an alignment of 1 the buffer fills `pixels` exactly.
        self.attached(GL_READ_FRAMEBUFFER, buffer, || unsafe {
            self.gl.read_pixels(0, 0, width, height, format, kind, PixelPackData::Slice(Some(pixels)));
        });
        invert(false);
        for pixel in pixels.as_chunks_mut().0 {
            let word = u32::from_le_bytes(*pixel);
            *pixel = (word & 0xFF00_FF00 | (word & 0x00FF_00FF).rotate_left(16)).to_le_bytes();
        }
        let mut rows = pixels.chunks_exact_mut(width as usize * bytes);
        while !inverts && let Some((upper, lower)) = rows.next().zip(rows.next_back()) {
            upper.swap_with_slice(lower);
        }
    }

    /// Of colours, writes only the channels in `mask`.
    pub fn write(&self, buffer: Buffer, area: Rect, packing: Packing, pixels: &[u8], mask: [bool; 4]) {
        assert_eq!(pixels.len(), area.size().area() * packing.bytes);
        // SAFETY: the context is bound, and with an alignment of 1 the area reads `pixels` exactly.
        self.attached(GL_DRAW_FRAMEBUFFER, buffer, || unsafe {
            // Depth is written only under the depth test.
            if packing == Packing::DEPTH {
                self.gl.enable(GL_DEPTH_TEST);
            }
            self.gl.color_mask(mask[0], mask[1], mask[2], mask[3]);
            self.legacy.glWindowPos2i(area.x, area.y);
            self.legacy.raw().glDrawPixels(
                area.width,
                area.height,
                packing.format,
                packing.kind,
                pixels.as_ptr().cast(),
            );
            self.gl.color_mask(true, true, true, true);
            self.gl.disable(GL_DEPTH_TEST);
        });
    }

    pub fn write_texture(&self, texture: Texture, pixels: &[u8]) -> Result<()> {
        let Texture { face, level, size: Size { width, height }, packing: Packing { format, kind, bytes }, .. } =
            texture;
        assert_eq!(pixels.len(), texture.size.area() * bytes);
        let (internal, from) = (texture.internal_format as i32, PixelUnpackData::Slice(Some(pixels)));
        self.take_error();
        // SAFETY: the context is bound, and with an alignment of 1 the image reads `pixels` exactly.
        self.bound(texture, || unsafe {
            self.gl.tex_image_2d(face, level, internal, width, height, 0, format, kind, from)
        });
        let code = self.take_error();
        ensure!(code == GL_NO_ERROR, kCGLBadValue, "the bound texture does not take this image: GL error {code:#x}");
        Ok(())
    }

    /// `None` if the program has given the texture another size since.
    pub fn read_texture(&self, texture: Texture) -> Option<Vec<u8>> {
        let Texture { face, level, size, packing: Packing { format, kind, bytes }, .. } = texture;
        let mut pixels = vec![0; size.area() * bytes];
        // SAFETY: the context is bound, and the image is read only if it fills `pixels` exactly.
        self.bound(texture, || unsafe {
            let extent = |name| self.gl.get_tex_level_parameter_i32(face, level, name);
            ((extent(GL_TEXTURE_WIDTH), extent(GL_TEXTURE_HEIGHT)) == (size.width, size.height))
                .then(|| self.gl.get_tex_image(face, level, format, kind, PixelPackData::Slice(Some(&mut pixels))))
        })?;
        Some(pixels)
    }

    pub fn limit_levels(&self, texture: Texture, max_level: i32) {
        // SAFETY: the context is bound.
        self.bound(texture, || unsafe { self.gl.tex_parameter_i32(texture.target, GL_TEXTURE_MAX_LEVEL, max_level) });
    }

    fn attached<R>(&self, target: u32, buffer: Buffer, work: impl FnOnce() -> R) -> R {
        // SAFETY: the context is bound.
        let attach = |name| unsafe { self.gl.framebuffer_renderbuffer(target, buffer.role().0, GL_RENDERBUFFER, name) };
        attach(Some(buffer.name));
        let result = work();
        attach(None);
        result
    }

    fn bound<R>(&self, texture: Texture, work: impl FnOnce() -> R) -> R {
        // SAFETY: the context is bound.
        let bind =
            |name| unsafe { self.gl.bind_texture(texture.target, NonZeroU32::new(name).map(glow::NativeTexture)) };
        bind(texture.name);
        let result = work();
        bind(0);
        result
    }

    fn take_error(&self) -> u32 {
        self.legacy.glGetError()
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        self.legacy.glFinish();
    }
}
