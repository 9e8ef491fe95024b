//! The layouts that a colour or accumulation buffer can have.

use cgltrace_api::cgl;
use serde::{Deserialize, Serialize};

macro_rules! color_modes {
    ($($mode:ident = $bit:ident, $pixel:literal, $channels:expr, $float:literal;)+) => {
        /// Named as CGL's constants are, less `kCGL` and `Bit`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum ColorMode {
            $($mode),+
        }

        impl ColorMode {
            /// The flag in `kCGLRPColorModes` and `kCGLRPAccumModes`.
            pub fn bit(self) -> i32 {
                match self { $(Self::$mode => cgl::$bit),+ }
            }

            /// The bits that a pixel takes, padding included.
            pub fn pixel_bits(self) -> i32 {
                match self { $(Self::$mode => $pixel),+ }
            }

            /// The bits of red, green, blue and alpha.
            pub fn channel_bits(self) -> [i32; 4] {
                match self { $(Self::$mode => $channels),+ }
            }

            pub fn is_float(self) -> bool {
                match self { $(Self::$mode => $float),+ }
            }
        }
    };
}

color_modes! {
    RGB444 = kCGLRGB444Bit, 16, [4, 4, 4, 0], false;
    ARGB4444 = kCGLARGB4444Bit, 16, [4, 4, 4, 4], false;
    RGB555 = kCGLRGB555Bit, 16, [5, 5, 5, 0], false;
    ARGB1555 = kCGLARGB1555Bit, 16, [5, 5, 5, 1], false;
    RGB565 = kCGLRGB565Bit, 16, [5, 6, 5, 0], false;
    RGB888 = kCGLRGB888Bit, 32, [8, 8, 8, 0], false;
    ARGB8888 = kCGLARGB8888Bit, 32, [8, 8, 8, 8], false;
    RGB101010 = kCGLRGB101010Bit, 32, [10, 10, 10, 0], false;
    ARGB2101010 = kCGLARGB2101010Bit, 32, [10, 10, 10, 2], false;
    RGB161616 = kCGLRGB161616Bit, 64, [16, 16, 16, 0], false;
    RGBA16161616 = kCGLRGBA16161616Bit, 64, [16, 16, 16, 16], false;
    RGBFloat64 = kCGLRGBFloat64Bit, 64, [16, 16, 16, 0], true;
    RGBAFloat64 = kCGLRGBAFloat64Bit, 64, [16, 16, 16, 16], true;
    RGBFloat128 = kCGLRGBFloat128Bit, 128, [32, 32, 32, 0], true;
    RGBAFloat128 = kCGLRGBAFloat128Bit, 128, [32, 32, 32, 32], true;
}

impl ColorMode {
    pub fn alpha_bits(self) -> i32 {
        self.channel_bits()[3]
    }
}
