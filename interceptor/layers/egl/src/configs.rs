//! Configs. EGL knows no accumulation, auxiliary or stereo buffers, and draws into a back buffer.

use std::cmp::Reverse;

use cgltrace_layer::Handle;
use cgltrace_layer::edge::{In, Out};
use cgltrace_window_system::choice::{DONT_CARE, Offer};
use cgltrace_window_system::entry::{pairs, value_of};
use cgltrace_window_system::{Config, LONGEST_INTERVAL, LONGEST_SIDE};

use crate::constants::*;
use crate::displays::{self, Display};
use crate::error::Result;

/// Handles look like addresses.
const FIRST_HANDLE: usize = 0x0C63_0000_0000;
/// X11's class of visual.
const TRUE_COLOR: i32 = 4;

pub fn all() -> impl Iterator<Item = &'static Config> {
    Config::all().iter().filter(|it| it.is_double && !it.is_stereo && it.accum == 0 && it.aux == 0)
}

fn handle(config: &Config) -> usize {
    FIRST_HANDLE + config.id() as usize * 16
}

pub fn find(wanted: usize) -> Result<&'static Config> {
    Ok(all().find(|config| handle(config) == wanted).ok_or(BAD_CONFIG)?)
}

fn offer(display: &Display, config: &Config, attribute: i32) -> Option<Offer> {
    use Offer::*;
    Some(match attribute {
        CONFIG_ID => Exactly(config.id()),
        BUFFER_SIZE => AtLeast(config.color_bits()),
        BLUE_SIZE..=RED_SIZE => AtLeast(Config::CHANNEL_BITS),
        ALPHA_SIZE => AtLeast(config.alpha),
        DEPTH_SIZE => AtLeast(config.depth),
        STENCIL_SIZE => AtLeast(config.stencil),
        SAMPLE_BUFFERS => AtLeast(config.samples.min(1)),
        SAMPLES => AtLeast(config.samples),
        LUMINANCE_SIZE | ALPHA_MASK_SIZE => AtLeast(0),
        LEVEL | BIND_TO_TEXTURE_RGB | BIND_TO_TEXTURE_RGBA | NATIVE_RENDERABLE => Exactly(0),
        CONFIG_CAVEAT | TRANSPARENT_TYPE => Exactly(NONE),
        COLOR_BUFFER_TYPE => Exactly(RGB_BUFFER),
        SURFACE_TYPE => Bits(PBUFFER_BIT | if display.has_windows() { WINDOW_BIT | PIXMAP_BIT } else { 0 }),
        RENDERABLE_TYPE | CONFORMANT => Bits(OPENGL_BIT),
        NATIVE_VISUAL_ID => Ignored(display.server().and_then(|it| it.visuals(0).first().copied()).unwrap_or(0) as i32),
        NATIVE_VISUAL_TYPE => Ignored(if display.has_windows() { TRUE_COLOR } else { NONE }),
        MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => Ignored(LONGEST_SIDE),
        MAX_PBUFFER_PIXELS => Ignored(LONGEST_SIDE * LONGEST_SIDE),
        MAX_SWAP_INTERVAL => Ignored(LONGEST_INTERVAL),
        MIN_SWAP_INTERVAL | MATCH_NATIVE_PIXMAP | TRANSPARENT_BLUE_VALUE..=TRANSPARENT_RED_VALUE => Ignored(0),
        _ => return None,
    })
}

/// With no array, only the number is wanted.
fn give(found: Vec<&Config>, configs: Out<usize>, room: i32, count: Out<i32>) -> Result<bool> {
    let handles: Vec<usize> = found.iter().take(room.max(0) as usize).map(|config| handle(config)).collect();
    let given = configs.set_all(&handles).map_or(found.len(), |()| handles.len());
    Ok(count.set(given as i32).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}

pub fn list(display: Handle, configs: Out<usize>, room: i32, count: Out<i32>) -> Result<bool> {
    displays::find(display)?;
    give(all().collect(), configs, room, count)
}

/// Drivers have every API in each config, so programs ask for OpenGL ES here, or leave that default, and go on to use
/// desktop GL. One that means it is refused when it binds the API or asks for a context.
pub fn choose(display: Handle, list: In<i32>, configs: Out<usize>, room: i32, count: Out<i32>) -> Result<bool> {
    let (display, mut wishes) = (displays::find(display)?, pairs(list, NONE));
    if let Some(id) = value_of(&wishes, CONFIG_ID).filter(|&id| id != DONT_CARE) {
        wishes = vec![(CONFIG_ID, id)];
    }
    for (_, kinds) in wishes.iter_mut().filter(|(name, _)| [RENDERABLE_TYPE, CONFORMANT].contains(name)) {
        *kinds = if *kinds == DONT_CARE { 0 } else { *kinds & !OPENGL_ES_BITS };
    }
    let mut found: Vec<&Config> = Vec::new();
    for config in all() {
        let meets = |&(name, _): &(i32, i32)| Some(offer(&display, config, name)?.meets(value_of(&wishes, name)?));
        let verdicts: Vec<bool> = wishes.iter().map(meets).collect::<Option<_>>().ok_or(BAD_ATTRIBUTE)?;
        found.extend((!verdicts.contains(&false)).then_some(config));
    }
    let wants_alpha = value_of(&wishes, ALPHA_SIZE).is_some_and(|size| size > 0);
    found.sort_by_key(|it| (Reverse(wants_alpha && it.alpha > 0), it.color_bits(), it.samples, it.depth, it.stencil));
    give(found, configs, room, count)
}

pub fn describe(display: Handle, config: usize, attribute: i32, value: Out<i32>) -> Result<bool> {
    let offer = offer(&*displays::find(display)?, find(config)?, attribute).ok_or(BAD_ATTRIBUTE)?;
    Ok(value.set(offer.value()).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}
