//! Whether pixels that were read back agree, channel by channel, in any of GL's types.

use cgltrace_api::Scalar;
use cgltrace_api::gl::*;
use cgltrace_format::elements;

/// How pixels are compared.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// How many 255ths of its range a shade may be off, or that share of a float above 1.
    pub channel: u8,
    /// Whether they were read with `GL_PACK_SWAP_BYTES`.
    pub is_swapped: bool,
}

/// One channel. A shade runs from 0 to 1, or beyond where it is a float.
#[derive(Clone, Copy)]
enum Channel {
    Shade(f64),
    Number(u32),
}

/// Formats whose values are numbers and not shades.
fn is_integer_format(format: u32) -> bool {
    matches!(
        format,
        GL_STENCIL_INDEX | GL_COLOR_INDEX | GL_RG_INTEGER | GL_RED_INTEGER..=GL_LUMINANCE_ALPHA_INTEGER_EXT
    )
}

/// For a type that packs a pixel into one word: the bits of each channel, from the lowest.
fn packed_bits(data_type: u32) -> Option<&'static [u32]> {
    Some(match data_type {
        GL_UNSIGNED_BYTE_3_3_2 => &[2, 3, 3],
        GL_UNSIGNED_BYTE_2_3_3_REV => &[3, 3, 2],
        GL_UNSIGNED_SHORT_5_6_5 | GL_UNSIGNED_SHORT_5_6_5_REV => &[5, 6, 5],
        GL_UNSIGNED_SHORT_4_4_4_4 | GL_UNSIGNED_SHORT_4_4_4_4_REV => &[4; 4],
        GL_UNSIGNED_SHORT_5_5_5_1 => &[1, 5, 5, 5],
        GL_UNSIGNED_SHORT_1_5_5_5_REV => &[5, 5, 5, 1],
        GL_UNSIGNED_SHORT_8_8_APPLE | GL_UNSIGNED_SHORT_8_8_REV_APPLE => &[8; 2],
        GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV => &[8; 4],
        GL_UNSIGNED_INT_10_10_10_2 => &[2, 10, 10, 10],
        GL_UNSIGNED_INT_2_10_10_10_REV => &[10, 10, 10, 2],
        GL_UNSIGNED_BYTE => &[8],
        GL_UNSIGNED_SHORT => &[16],
        GL_UNSIGNED_INT => &[32],
        _ => return None,
    })
}

fn field(word: u64, from: u32, bits: u32) -> u32 {
    (word >> from & ((1 << bits) - 1)) as u32
}

fn shade(word: u64, from: u32, bits: u32) -> Channel {
    Channel::Shade(f64::from(field(word, from, bits)) / f64::from(field(u64::MAX, 0, bits)))
}

/// A float with no sign, five bits of exponent, and `bits` of mantissa below them.
fn small_float(word: u64, from: u32, bits: u32) -> f64 {
    let mantissa = f64::from(field(word, from, bits)) / f64::from(1 << bits);
    match field(word, from + bits, 5) as i32 {
        0 => mantissa * 2_f64.powi(-14),
        31 if mantissa == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + mantissa) * 2_f64.powi(exponent - 15),
    }
}

/// The word that holds a channel or a packed pixel.
fn word_of(data_type: u32) -> Option<Scalar> {
    Some(match (data_type, packed_bits(data_type).map(|bits| bits.iter().sum())) {
        (GL_BYTE, _) => Scalar::I8,
        (GL_SHORT, _) => Scalar::I16,
        (GL_INT, _) => Scalar::I32,
        (_, Some(8_u32)) => Scalar::U8,
        (GL_HALF_FLOAT, _) | (_, Some(16)) => Scalar::U16,
        (GL_FLOAT | GL_UNSIGNED_INT_24_8 | GL_UNSIGNED_INT_10F_11F_11F_REV | GL_UNSIGNED_INT_5_9_9_9_REV, _)
        | (_, Some(32)) => Scalar::U32,
        (GL_FLOAT_32_UNSIGNED_INT_24_8_REV, _) => Scalar::U64,
        _ => return None,
    })
}

fn channels(data_type: u32, word: u64) -> Vec<Channel> {
    let signed = |most: i32| vec![Channel::Shade((word as i64 as f64 / f64::from(most)).max(-1.0))];
    let float = Channel::Shade(f32::from_bits(word as u32).into());
    match data_type {
        GL_BYTE => signed(i8::MAX.into()),
        GL_SHORT => signed(i16::MAX.into()),
        GL_INT => signed(i32::MAX),
        GL_FLOAT => vec![float],
        GL_HALF_FLOAT => vec![Channel::Shade(small_float(word, 0, 10) * if word >> 15 == 0 { 1.0 } else { -1.0 })],
        GL_UNSIGNED_INT_24_8 => vec![Channel::Number(field(word, 0, 8)), shade(word, 8, 24)],
        GL_FLOAT_32_UNSIGNED_INT_24_8_REV => vec![float, Channel::Number(field(word, 32, 8))],
        GL_UNSIGNED_INT_10F_11F_11F_REV => {
            [(0, 6), (11, 6), (22, 5)].map(|(from, bits)| Channel::Shade(small_float(word, from, bits))).into()
        }
        GL_UNSIGNED_INT_5_9_9_9_REV => {
            let scale = 2_f64.powi(field(word, 27, 5) as i32 - 24);
            [0, 9, 18].map(|from| Channel::Shade(f64::from(field(word, from, 9)) * scale)).into()
        }
        _ => {
            let next = |from: &mut u32, bits: &u32| Some(shade(word, std::mem::replace(from, *from + bits), *bits));
            packed_bits(data_type).unwrap_or_default().iter().scan(0, next).collect()
        }
    }
}

pub fn agree(format: u32, data_type: u32, recorded: &[u8], actual: &[u8], tolerance: Tolerance) -> bool {
    let Some(scalar) = word_of(data_type).filter(|_| !is_integer_format(format)) else { return recorded == actual };
    // The last term covers the rounding of the divisions.
    let margin = f64::from(tolerance.channel) / 255.0 + 1e-12;
    let is_near = |pair: (Channel, Channel)| match pair {
        (Channel::Shade(a), Channel::Shade(b)) => {
            a == b || (a.is_nan() && b.is_nan()) || (a.is_finite() && (a - b).abs() <= margin * a.abs().max(1.0))
        }
        (Channel::Number(a), Channel::Number(b)) => a == b,
        _ => false,
    };
    let [recorded, actual] = [recorded, actual].map(|bytes| {
        let mut bytes = bytes.to_vec();
        // Depth with stencil is two words.
        bytes.chunks_exact_mut(scalar.size().min(4)).filter(|_| tolerance.is_swapped).for_each(<[u8]>::reverse);
        bytes
    });
    let words = |bytes| elements(scalar, bytes).filter_map(|word| word.to_word());
    words(&recorded)
        .zip(words(&actual))
        .all(|(a, b)| a == b || channels(data_type, a).into_iter().zip(channels(data_type, b)).all(is_near))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within(channel: u8) -> Tolerance {
        Tolerance { channel, is_swapped: false }
    }

    /// A type, the bytes of its word, a word, one that is within 2/255 of it, and one that is not.
    #[rustfmt::skip]
    const CASES: [(u32, usize, u64, u64, u64); 13] = [
        (GL_UNSIGNED_BYTE, 1, 100, 102, 103),
        (GL_BYTE, 1, 0x80, 0x81, 0x82),
        (GL_SHORT, 2, 1000, 1256, 1258),
        (GL_UNSIGNED_SHORT, 2, 1000, 1514, 1515),
        (GL_INT, 4, 0, 16_800_000, 16_900_000),
        (GL_HALF_FLOAT, 2, 0x3800, 0x3810, 0x3811),
        (GL_FLOAT, 4, 0x4200_0000, 0x4201_0000, 0x4202_0000),
        (GL_UNSIGNED_INT_2_10_10_10_REV, 4, 255 << 10, 263 << 10, 264 << 10),
        (GL_UNSIGNED_INT_10_10_10_2, 4, 255 << 2, 263 << 2, 255 << 2 | 1),
        (GL_UNSIGNED_INT_24_8, 4, 0x8000_0007, 0x8100_0007, 0x8000_0008),
        (GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, 0x7_3F00_0000, 0xFF07_3F01_0000, 0x8_3F00_0000),
        (GL_UNSIGNED_INT_10F_11F_11F_REV, 4, 14 << 6, 14 << 6 | 1, 14 << 6 | 2),
        (GL_UNSIGNED_INT_5_9_9_9_REV, 4, 15 << 27 | 256, 16 << 27 | 130, 16 << 27 | 131),
    ];

    #[test]
    fn the_tolerance_is_the_same_share_of_a_channel_in_every_type() {
        for (data_type, size, word, near, far) in CASES {
            let agrees = |other: u64, tolerance| {
                agree(GL_RGBA, data_type, &word.to_le_bytes()[..size], &other.to_le_bytes()[..size], within(tolerance))
            };
            assert!(agrees(near, 2) && !agrees(far, 2), "{data_type:#x}");
        }
    }

    #[test]
    fn a_coarse_step_needs_a_tolerance_as_large_and_an_integer_has_none() {
        let step = |tolerance| agree(GL_RGB, GL_UNSIGNED_SHORT_5_6_5, &[31, 0], &[30, 0], within(tolerance));
        assert!(!step(8) && step(9));
        assert!(!agree(GL_RED_INTEGER, GL_UNSIGNED_BYTE, &[1], &[2], within(255)));
    }
}
