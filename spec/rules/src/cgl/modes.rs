//! The buffer sizes behind the mode flags.

use cgltrace_api::cgl::*;

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    /// The bits that hold a value, without alpha.
    pub(crate) used: i32,
    /// The bits of one pixel: what `CGLDescribePixelFormat` reports.
    pub(crate) size: i32,
    pub(crate) alpha: i32,
    pub(super) float: bool,
}

/// Flag, colour bits, bits a pixel, alpha bits.
const COLORS: [(i32, i32, i32, i32); 24] = [
    (kCGLRGB444Bit, 12, 16, 0),
    (kCGLARGB4444Bit, 12, 16, 4),
    (kCGLRGB444A8Bit, 12, 16, 8),
    (kCGLRGB555Bit, 15, 16, 0),
    (kCGLARGB1555Bit, 15, 16, 1),
    (kCGLRGB555A8Bit, 15, 16, 8),
    (kCGLRGB565Bit, 16, 16, 0),
    (kCGLRGB565A8Bit, 16, 16, 8),
    (kCGLRGB888Bit, 24, 32, 0),
    (kCGLARGB8888Bit, 24, 32, 8),
    (kCGLRGB888A8Bit, 24, 32, 8),
    (kCGLRGB101010Bit, 30, 32, 0),
    (kCGLARGB2101010Bit, 30, 32, 2),
    (kCGLRGB101010_A8Bit, 30, 32, 8),
    (kCGLRGB121212Bit, 36, 48, 0),
    (kCGLARGB12121212Bit, 36, 48, 12),
    (kCGLRGB161616Bit, 48, 64, 0),
    (kCGLRGBA16161616Bit, 48, 64, 16),
    (kCGLRGBFloat64Bit, 48, 64, 0),
    (kCGLRGBAFloat64Bit, 48, 64, 16),
    (kCGLRGBFloat128Bit, 96, 128, 0),
    (kCGLRGBAFloat128Bit, 96, 128, 32),
    (kCGLRGBFloat256Bit, 192, 256, 0),
    (kCGLRGBAFloat256Bit, 192, 256, 64),
];

/// The resolution of each depth or stencil flag, from the lowest bit up.
const DEPTHS: [i32; 17] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128];

pub(super) fn colors(flags: i32) -> Vec<Mode> {
    let mode = |&(flag, used, size, alpha)| Mode { used, size, alpha, float: flag >= kCGLRGBFloat64Bit };
    COLORS.iter().filter(|color| color.0 & flags != 0).map(mode).collect()
}

pub(super) fn depths(flags: i32) -> Vec<Mode> {
    DEPTHS.iter().enumerate().filter(|(bit, _)| flags >> bit & 1 != 0).map(|(_, &size)| Mode::plain(size)).collect()
}

impl Mode {
    pub(super) fn plain(size: i32) -> Self {
        Self { used: size, size, alpha: 0, float: false }
    }
}

/// The sizes nearest to `wanted`. 24 names the same buffer as 32 does; between buffers, either measure may decide.
pub(super) fn closest(modes: &[Mode], wanted: i32) -> Vec<i32> {
    let nearest_by = |distance: &dyn Fn(&Mode) -> u32| -> Vec<i32> {
        let least = modes.iter().map(distance).min();
        modes.iter().filter(|mode| Some(distance(mode)) == least).map(|mode| mode.size).collect()
    };
    let mut sizes = nearest_by(&|mode| wanted.clamp(mode.used, mode.size).abs_diff(wanted));
    if !modes.iter().any(|mode| (mode.used..=mode.size).contains(&wanted)) {
        sizes.extend(nearest_by(&|mode| mode.size.abs_diff(wanted)));
    }
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twenty_four_bits_name_the_buffer_of_thirty_two() {
        let modes = colors(kCGLARGB1555Bit | kCGLARGB8888Bit | kCGLRGBA16161616Bit);
        assert_eq!(closest(&modes, 24), [32]);
        assert_eq!(closest(&modes, 17), [16]);
        assert_eq!(closest(&modes, 22), [16, 32]);
        assert_eq!(closest(&modes, 500), [64]);
    }
}
