//! The caller's own memory as a drawable. It holds the front buffer, top row first.

use cgltrace_api::gl::*;
use cgltrace_machine::ColorMode;

use crate::{FRONT_LEFT, Memory, Packing, Result, Size, Store, ensure};

#[derive(Clone, Copy, Debug)]
pub struct OffScreen {
    pub size: Size,
    pub row_bytes: i32,
    pub memory: Memory,
}

impl OffScreen {
    pub fn check(&self, color: ColorMode) -> Result<()> {
        let Self { size: Size { width, height }, row_bytes, memory } = *self;
        ensure!(width > 0 && height > 0, kCGLBadValue, "the size is {width} by {height}, and must be positive");
        let needed = i64::from(width) * i64::from(color.pixel_bits() / 8);
        ensure!(i64::from(row_bytes) >= needed, kCGLBadValue, "rowbytes is {row_bytes}, and a row needs {needed}");
        ensure!(
            memory.size() >= row_bytes as usize * height as usize,
            kCGLBadValue,
            "the memory is too small for its rows"
        );
        Ok(())
    }

    /// Makes what the memory holds the picture that drawing starts from.
    pub fn load(&self, store: &Store) -> Result<()> {
        let packing = packing(store.shape().layout.color);
        let pixels =
            self.memory.gather(self.rows(), self.row_bytes as usize, self.size.width as usize * packing.bytes());
        if pixels.iter().all(|&byte| byte == 0) { Ok(()) } else { store.write(FRONT_LEFT, packing, &pixels) }
    }

    pub fn save(&self, store: &Store) -> Result<()> {
        let packing = packing(store.shape().layout.color);
        let (_, pixels) = store.read(FRONT_LEFT, packing)?;
        self.memory.scatter(self.rows(), self.row_bytes as usize, self.size.width as usize * packing.bytes(), &pixels);
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.size.height as usize).rev()
    }
}

/// Up to 32 bits a pixel is one native-endian word with alpha on top; wider ones are red, green, blue and alpha.
fn packing(mode: ColorMode) -> Packing {
    use ColorMode::*;
    let (format, kind) = match mode {
        RGB444 | ARGB4444 => (GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4_REV),
        RGB555 | ARGB1555 => (GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV),
        RGB565 => (GL_RGB, GL_UNSIGNED_SHORT_5_6_5),
        RGB888 | ARGB8888 => (GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV),
        RGB101010 | ARGB2101010 => (GL_BGRA, GL_UNSIGNED_INT_2_10_10_10_REV),
        RGB161616 | RGBA16161616 => (GL_RGBA, GL_UNSIGNED_SHORT),
        RGBFloat64 | RGBAFloat64 => (GL_RGBA, GL_HALF_FLOAT),
        RGBFloat128 | RGBAFloat128 => (GL_RGBA, GL_FLOAT),
    };
    Packing::new(format, kind).expect("each of these pairs has a known size")
}
