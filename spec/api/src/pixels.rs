//! GL's pixels in memory: how large they are, where they lie under the pixel-store state, and Apple's 4:2:2 pairs.

use std::ops::Range;

use crate::gl::*;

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

/// The bits of one pixel in memory.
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

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub width: usize,
    pub height: usize,
    /// Only an image of three dimensions heeds the image height and the skipped images.
    pub depth: Option<usize>,
}

/// The pixel-store settings of one direction. Zero leaves a setting out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Store {
    pub alignment: usize,
    pub row_length: usize,
    pub skip_pixels: usize,
    pub skip_rows: usize,
    pub image_height: usize,
    pub skip_images: usize,
    /// Of `GL_APPLE_row_bytes`: it replaces the row length and the alignment.
    pub row_bytes: usize,
    /// Likewise, it replaces the image height.
    pub image_bytes: usize,
}

impl Store {
    /// The names of GL's own six settings, in the order of the fields.
    #[rustfmt::skip]
    pub const fn names(packs: bool) -> [u32; 6] {
        match packs {
            true => [GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS,
                GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_IMAGES],
            false => [GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS,
                GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES],
        }
    }

    /// The names of Apple's two.
    pub const fn apple_names(packs: bool) -> [u32; 2] {
        match packs {
            true => [GL_PACK_ROW_BYTES_APPLE, GL_PACK_IMAGE_BYTES_APPLE],
            false => [GL_UNPACK_ROW_BYTES_APPLE, GL_UNPACK_IMAGE_BYTES_APPLE],
        }
    }

    /// From the values of [`Self::names`] and of [`Self::apple_names`].
    pub fn new(own: [i32; 6], apples: [i32; 2]) -> Self {
        let size = |value: i32| value.max(0) as usize;
        let [alignment, row_length, skip_pixels, skip_rows, image_height, skip_images] = own.map(size);
        let [row_bytes, image_bytes] = apples.map(size);
        Self { alignment, row_length, skip_pixels, skip_rows, image_height, skip_images, row_bytes, image_bytes }
    }

    /// Where an image with pixels of so many bits lies. `None` if it is empty.
    pub fn layout(&self, extent: Extent, bits: usize) -> Option<Layout> {
        let or_else = |set: usize, given: usize| if set > 0 { set } else { given };
        let images = extent.depth.unwrap_or(1);
        if extent.width == 0 || extent.height == 0 || images == 0 {
            return None;
        }
        let padded =
            (or_else(self.row_length, extent.width) * bits).div_ceil(8).next_multiple_of(self.alignment.max(1));
        let (row_stride, skipped_bits) = (or_else(self.row_bytes, padded), self.skip_pixels * bits);
        let mut start = self.skip_rows.saturating_mul(row_stride).saturating_add(skipped_bits / 8);
        let mut image_stride = 0;
        if extent.depth.is_some() {
            image_stride =
                or_else(self.image_bytes, or_else(self.image_height, extent.height).saturating_mul(row_stride));
            start = self.skip_images.saturating_mul(image_stride).saturating_add(start);
        }
        let row_bytes = (skipped_bits % 8 + extent.width * bits).div_ceil(8);
        Some(Layout {
            start,
            pixel_bytes: bits.div_ceil(8),
            row_bytes,
            row_stride,
            rows: extent.height,
            image_stride,
            images,
        })
    }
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
    pub fn ends(&self) -> [Range<usize>; 2] {
        [self.start..self.start + self.pixel_bytes, self.bytes() - self.pixel_bytes..self.bytes()]
    }

    /// Of the pixels alone.
    pub fn tight_bytes(&self) -> usize {
        self.row_bytes.saturating_mul(self.rows).saturating_mul(self.images)
    }

    pub fn has_gaps(&self) -> bool {
        self.bytes() > self.tight_bytes()
    }

    /// The bytes of each row, in order.
    pub fn rows(self) -> impl Iterator<Item = Range<usize>> {
        let first_rows = (0..self.images).map(move |image| self.start + image * self.image_stride);
        let starts = first_rows.flat_map(move |first| (0..self.rows).map(move |row| first + row * self.row_stride));
        starts.map(move |start| start..start + self.row_bytes)
    }

    /// A copy of `memory` with zero in every byte that is no pixel's. Those hold whatever the program left there.
    pub fn without_gaps(&self, memory: &[u8]) -> Vec<u8> {
        let mut copy = vec![0; memory.len()];
        self.rows().for_each(|row| copy[row.clone()].copy_from_slice(&memory[row]));
        copy
    }
}

/// Pixels in pairs that share their chroma, two bytes a pixel: `GL_APPLE_ycbcr_422` and `GL_APPLE_rgb_422`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pairs {
    /// Whether they stand for colours by BT.601, in video range. Otherwise Cr, Y and Cb are red, green and blue.
    converts: bool,
    /// Which of a pixel's bytes is its luma. The other is Cb in an even pixel, and Cr in an odd one.
    luma: usize,
}

impl Pairs {
    pub fn new(format: u32, data_type: u32, swaps_bytes: bool) -> Option<Self> {
        let is_reversed = data_type == GL_UNSIGNED_SHORT_8_8_REV_APPLE;
        let is_pair = matches!(format, GL_YCBCR_422_APPLE | GL_RGB_422_APPLE)
            && (is_reversed || data_type == GL_UNSIGNED_SHORT_8_8_APPLE);
        is_pair
            .then_some(Self { converts: format == GL_YCBCR_422_APPLE, luma: usize::from(is_reversed == swaps_bytes) })
    }

    /// The internal format to use in place of one that only these extensions have.
    pub fn plain_internal_format(internal_format: u32) -> u32 {
        if matches!(internal_format, GL_RGB_RAW_422_APPLE | GL_YCBCR_422_APPLE) { GL_RGB8 } else { internal_format }
    }

    /// Appends the RGB bytes of a row. The last pixel of an odd row has no Cr, which counts as neutral.
    pub fn decode(self, row: &[u8], rgb: &mut Vec<u8>) {
        for pair in row.chunks(4) {
            let (cb, cr) = (pair[1 - self.luma], pair.get(3 - self.luma).copied().unwrap_or(128));
            for &y in pair.iter().skip(self.luma).step_by(2) {
                rgb.extend(if self.converts { to_rgb(y, cb, cr) } else { [cr, y, cb] });
            }
        }
    }

    /// Fills a row from RGB bytes. A pair takes the chroma of its first pixel.
    pub fn encode(self, rgb: &[u8], row: &mut [u8]) {
        let split = |rgb: &[u8]| if self.converts { to_ycbcr(rgb) } else { [rgb[1], rgb[2], rgb[0]] };
        for (colours, pair) in rgb.chunks(6).zip(row.chunks_mut(4)) {
            let [_, chroma @ ..] = split(colours);
            for ((colour, pixel), chroma) in colours.chunks(3).zip(pair.chunks_mut(2)).zip(chroma) {
                (pixel[self.luma], pixel[1 - self.luma]) = (split(colour)[0], chroma);
            }
        }
    }
}

/// From 16 fractional bits.
fn rounded(value: i32) -> u8 {
    ((value + 0x8000) >> 16).clamp(0, 255) as u8
}

fn to_rgb(y: u8, cb: u8, cr: u8) -> [u8; 3] {
    let (y, cb, cr) = (76_309 * (i32::from(y) - 16), i32::from(cb) - 128, i32::from(cr) - 128);
    [y + 104_597 * cr, y - 25_675 * cb - 53_279 * cr, y + 132_201 * cb].map(rounded)
}

fn to_ycbcr(rgb: &[u8]) -> [u8; 3] {
    let [r, g, b] = [rgb[0], rgb[1], rgb[2]].map(i32::from);
    [
        (16 << 16) + 16_829 * r + 33_039 * g + 6_416 * b,
        (128 << 16) - 9_714 * r - 19_070 * g + 28_784 * b,
        (128 << 16) + 28_784 * r - 24_103 * g - 4_681 * b,
    ]
    .map(rounded)
}
