//! Where the pixels of an image lie in memory, under the pixel-store state.

use cgltrace_api::gl::*;

use crate::{Gl, Span};

/// No format of GL has more: four doubles.
const MOST_BITS: usize = 256;

fn components(format: u32) -> Option<usize> {
    Some(match format {
        GL_COLOR_INDEX
        | GL_STENCIL_INDEX
        | GL_DEPTH_COMPONENT
        | GL_RED
        | GL_GREEN
        | GL_BLUE
        | GL_ALPHA
        | GL_LUMINANCE
        | GL_INTENSITY
        | GL_RED_INTEGER
        | GL_GREEN_INTEGER
        | GL_BLUE_INTEGER
        | GL_ALPHA_INTEGER
        | GL_LUMINANCE_INTEGER_EXT => 1,
        GL_LUMINANCE_ALPHA | GL_RG | GL_RG_INTEGER | GL_DEPTH_STENCIL | GL_LUMINANCE_ALPHA_INTEGER_EXT => 2,
        GL_RGB | GL_BGR | GL_RGB_INTEGER | GL_BGR_INTEGER => 3,
        GL_RGBA | GL_BGRA | GL_ABGR_EXT | GL_RGBA_INTEGER | GL_BGRA_INTEGER => 4,
        _ => return None,
    })
}

/// The bytes of one value of a plain type.
pub fn type_bytes(data_type: u32) -> Option<usize> {
    Some(match data_type {
        GL_BYTE | GL_UNSIGNED_BYTE => 1,
        GL_SHORT | GL_UNSIGNED_SHORT | GL_HALF_FLOAT | GL_2_BYTES => 2,
        GL_3_BYTES => 3,
        GL_INT | GL_UNSIGNED_INT | GL_FLOAT | GL_FIXED | GL_4_BYTES => 4,
        GL_DOUBLE => 8,
        _ => return None,
    })
}

pub fn pixel_bits(format: u32, data_type: u32) -> Option<usize> {
    Some(match data_type {
        GL_BITMAP => 1,
        GL_UNSIGNED_BYTE_3_3_2 | GL_UNSIGNED_BYTE_2_3_3_REV => 8,
        GL_UNSIGNED_SHORT_5_6_5
        | GL_UNSIGNED_SHORT_5_6_5_REV
        | GL_UNSIGNED_SHORT_4_4_4_4
        | GL_UNSIGNED_SHORT_4_4_4_4_REV
        | GL_UNSIGNED_SHORT_5_5_5_1
        | GL_UNSIGNED_SHORT_1_5_5_5_REV
        | GL_UNSIGNED_SHORT_8_8_APPLE
        | GL_UNSIGNED_SHORT_8_8_REV_APPLE => 16,
        GL_UNSIGNED_INT_8_8_8_8
        | GL_UNSIGNED_INT_8_8_8_8_REV
        | GL_UNSIGNED_INT_10_10_10_2
        | GL_UNSIGNED_INT_2_10_10_10_REV
        | GL_UNSIGNED_INT_24_8
        | GL_UNSIGNED_INT_10F_11F_11F_REV
        | GL_UNSIGNED_INT_5_9_9_9_REV => 32,
        GL_FLOAT_32_UNSIGNED_INT_24_8_REV => 64,
        _ => components(format)? * type_bytes(data_type)? * 8,
    })
}

#[derive(Clone, Copy)]
pub struct Extent {
    pub width: usize,
    pub height: usize,
    /// Only an image of three dimensions heeds the image height and the skipped images.
    pub depth: Option<usize>,
}

/// The rows of an image in memory.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    start: usize,
    pixel_bytes: usize,
    row_bytes: usize,
    row_stride: usize,
    rows: usize,
    image_stride: usize,
    images: usize,
}

impl Layout {
    /// From the pointer to the end of the last pixel. The last row has no padding.
    pub fn bytes(&self) -> usize {
        let last_row = (self.images - 1)
            .saturating_mul(self.image_stride)
            .saturating_add((self.rows - 1).saturating_mul(self.row_stride));
        last_row.saturating_add(self.start).saturating_add(self.row_bytes)
    }

    /// The bytes of the first pixel and of the last.
    pub fn ends(&self) -> [std::ops::Range<usize>; 2] {
        [self.start..self.start + self.pixel_bytes, self.bytes() - self.pixel_bytes..self.bytes()]
    }

    pub fn has_gaps(&self) -> bool {
        self.bytes() > self.row_bytes.saturating_mul(self.rows).saturating_mul(self.images)
    }

    /// A copy of `memory` with zero in every byte that is no pixel's. Those hold whatever the program left there.
    pub fn without_gaps(&self, memory: &[u8]) -> Vec<u8> {
        let mut copy = vec![0; memory.len()];
        for image in 0..self.images {
            for row in 0..self.rows {
                let at = self.start + image * self.image_stride + row * self.row_stride;
                copy[at..at + self.row_bytes].copy_from_slice(&memory[at..at + self.row_bytes]);
            }
        }
        copy
    }
}

impl Gl<'_> {
    pub(crate) fn image(&self, is_output: bool, extent: Extent, format: u32, data_type: u32) -> Span {
        let store = |unpack: u32, pack: u32| self.integer(if is_output { pack } else { unpack }).max(0) as usize;
        let or_given = |set: usize, given: usize| if set > 0 { set } else { given };
        let images = extent.depth.unwrap_or(1);
        if extent.width == 0 || extent.height == 0 || images == 0 {
            return Span::Bytes(0);
        }
        let known_bits = pixel_bits(format, data_type);
        let bits = known_bits.unwrap_or(MOST_BITS);
        let row_length = or_given(store(GL_UNPACK_ROW_LENGTH, GL_PACK_ROW_LENGTH), extent.width);
        let row_stride =
            (row_length * bits).div_ceil(8).next_multiple_of(store(GL_UNPACK_ALIGNMENT, GL_PACK_ALIGNMENT).max(1));
        let skipped_bits = store(GL_UNPACK_SKIP_PIXELS, GL_PACK_SKIP_PIXELS) * bits;
        let mut start =
            store(GL_UNPACK_SKIP_ROWS, GL_PACK_SKIP_ROWS).saturating_mul(row_stride).saturating_add(skipped_bits / 8);
        let mut image_stride = 0;
        if extent.depth.is_some() {
            image_stride =
                or_given(store(GL_UNPACK_IMAGE_HEIGHT, GL_PACK_IMAGE_HEIGHT), extent.height).saturating_mul(row_stride);
            start =
                store(GL_UNPACK_SKIP_IMAGES, GL_PACK_SKIP_IMAGES).saturating_mul(image_stride).saturating_add(start);
        }
        let row_bytes = (skipped_bits % 8 + extent.width * bits).div_ceil(8);
        let pixel_bytes = bits.div_ceil(8);
        let layout = Layout { start, pixel_bytes, row_bytes, row_stride, rows: extent.height, image_stride, images };
        if known_bits.is_some() { Span::Image(layout) } else { Span::AtMost(layout.bytes()) }
    }

    pub(crate) fn level_parameter(&self, target: u32, level: i32, name: u32) -> usize {
        let mut value = 0;
        // SAFETY: each level parameter is one value.
        unsafe { self.table.glGetTexLevelParameteriv(target, level, name, &mut value) };
        value.max(0) as usize
    }

    pub(crate) fn level_extent(&self, target: u32, level: i32) -> Extent {
        let side = |name: u32| self.level_parameter(target, level, name);
        let is_deep = matches!(target, GL_TEXTURE_3D | GL_TEXTURE_2D_ARRAY | GL_TEXTURE_CUBE_MAP_ARRAY);
        Extent {
            width: side(GL_TEXTURE_WIDTH),
            height: side(GL_TEXTURE_HEIGHT),
            depth: is_deep.then(|| side(GL_TEXTURE_DEPTH)),
        }
    }
}
