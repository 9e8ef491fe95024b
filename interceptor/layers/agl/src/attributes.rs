//! AGL's attributes in terms of CGL's. AGL counts the bits of a channel where CGL counts those of a pixel.

use cgltrace_api::agl::*;
use cgltrace_api::cgl::*;
use cgltrace_layer::cgl::Format;
use cgltrace_layer::{Error, Result, ensure};

pub type Attribute = (i32, Option<i32>);

/// The bits of a colour channel, and of the pixel that holds three or four such.
const PIXELS: [(i32, i32); 4] = [(5, 16), (8, 32), (16, 64), (32, 128)];

/// The attributes that have the same number and meaning in CGL.
fn is_shared(attribute: i32) -> bool {
    matches!(attribute,
        AGL_ALL_RENDERERS
        | AGL_DOUBLEBUFFER..=AGL_AUX_BUFFERS
        | AGL_ALPHA_SIZE..=AGL_STENCIL_SIZE
        | AGL_MINIMUM_POLICY..=AGL_SAMPLE_ALPHA
        | AGL_RENDERER_ID..=AGL_BACKING_STORE
        | AGL_MP_SAFE | AGL_WINDOW | AGL_MULTISCREEN | AGL_COMPLIANT | AGL_DISPLAY_MASK
        | AGL_PBUFFER | AGL_REMOTE_PBUFFER | AGL_ALLOW_OFFLINE_RENDERERS)
}

pub fn value_of(attributes: &[Attribute], name: i32) -> Option<i32> {
    attributes.iter().rev().find(|(attribute, _)| *attribute == name).map(|(_, value)| value.unwrap_or(1))
}

/// CGL's list for AGL's, or `None` for what CGL never has: colour indices, overlays and underlays.
pub fn translate(attributes: &[Attribute]) -> Result<Option<Vec<Attribute>>> {
    let mut translated = Vec::new();
    for &(attribute, value) in attributes {
        match attribute {
            _ if is_shared(attribute) => translated.push((attribute, value)),
            AGL_RGBA | AGL_LEVEL | AGL_VIRTUAL_SCREEN => {}
            AGL_BUFFER_SIZE | AGL_PIXEL_SIZE | AGL_RED_SIZE..=AGL_BLUE_SIZE => ensure(value >= Some(0), AGL_BAD_VALUE)?,
            AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE => ensure(value >= Some(0), AGL_BAD_VALUE)?,
            _ => return Err(Error(AGL_BAD_ATTRIBUTE)),
        }
    }
    let widest = |channels: std::ops::RangeInclusive<i32>| {
        channels.filter_map(|channel| value_of(attributes, channel)).max().filter(|&bits| bits > 0)
    };
    let at_least = value_of(attributes, AGL_MINIMUM_POLICY).is_some();
    let from_channels = widest(AGL_RED_SIZE..=AGL_BLUE_SIZE).map(|bits| pixel_for(bits, at_least));
    let stated = widest(AGL_PIXEL_SIZE..=AGL_PIXEL_SIZE);
    // CGL's minimum policy is not about alpha, so the pixel has to be large enough for it. With no size it has 8 bits.
    let fits = if stated.or(from_channels).is_some() { 1 } else { 8 };
    let alpha = widest(AGL_ALPHA_SIZE..=AGL_ALPHA_SIZE).filter(|&bits| at_least && bits > fits);
    let from_channels = from_channels.max(alpha.map(|bits| pixel_for(bits.max(8), true)));
    if let Some(bits) = if at_least { stated.max(from_channels) } else { stated.or(from_channels) } {
        translated.push((kCGLPFAColorSize, Some(bits)));
    }
    if let Some(bits) = widest(AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE) {
        translated.push((kCGLPFAAccumSize, Some(bits.saturating_mul(4))));
    }
    let exists = value_of(attributes, AGL_RGBA).is_some() && value_of(attributes, AGL_LEVEL).unwrap_or(0) == 0;
    Ok(exists.then_some(translated))
}

fn pixel_for(channel: i32, at_least: bool) -> i32 {
    let fitting = PIXELS.iter().rev().filter(|(bits, _)| !at_least || *bits >= channel);
    fitting.min_by_key(|(bits, _)| bits.abs_diff(channel)).map_or(channel.saturating_mul(4), |(_, pixel)| *pixel)
}

/// The bits of each colour channel, in a pixel of `pixel` bits that has `alpha` of them for alpha.
fn channel_of(pixel: i32, alpha: i32) -> i32 {
    match alpha {
        0 => PIXELS.iter().find(|(_, size)| *size == pixel).map_or(pixel / 4, |(bits, _)| *bits),
        _ => (pixel - alpha) / 3,
    }
}

pub fn describe(format: &Format, screen: i32, attribute: i32) -> Result<i32> {
    let of = |attribute| format.describe(screen, attribute);
    let channel = || Ok(channel_of(of(kCGLPFAColorSize)?, of(kCGLPFAAlphaSize)?));
    match attribute {
        _ if is_shared(attribute) => of(attribute),
        AGL_RGBA => Ok(1),
        AGL_LEVEL => Ok(0),
        AGL_VIRTUAL_SCREEN => Ok(screen),
        AGL_PIXEL_SIZE => of(kCGLPFAColorSize),
        AGL_RED_SIZE..=AGL_BLUE_SIZE => channel(),
        AGL_BUFFER_SIZE => Ok(3 * channel()? + of(kCGLPFAAlphaSize)?),
        AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE => Ok(of(kCGLPFAAccumSize)? / 4),
        _ => Err(Error(AGL_BAD_ATTRIBUTE)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn red_size_has_the_number_of_cgl_colour_size_and_not_its_meaning() {
        let list = translate(&[(AGL_RGBA, None), (AGL_RED_SIZE, Some(8))]);
        assert_eq!(list, Ok(Some(vec![(kCGLPFAColorSize, Some(32))])));
    }

    #[test]
    fn a_channel_takes_the_closest_pixel_or_the_next_larger() {
        assert_eq!([1, 6, 7, 12, 99].map(|bits| pixel_for(bits, false)), [16, 16, 32, 64, 128]);
        assert_eq!([5, 6, 9, 33].map(|bits| pixel_for(bits, true)), [16, 32, 64, 132]);
    }
}
