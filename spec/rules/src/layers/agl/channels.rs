//! The sizes of colour and accumulation channels, which AGL counts one by one where CGL counts whole pixels.

use cgltrace_api::agl::*;
use cgltrace_api::constant_name;

use super::lowering::entry_of;
use super::step::Step;
use crate::cgl::{Mode, Model};
use crate::layers::int;
use crate::layers::objects::Objects;
use crate::rule;

/// Sixteen bits of colour give green the odd one.
fn bits(mode: &Mode, attribute: i32) -> i32 {
    match attribute {
        AGL_ACCUM_ALPHA_SIZE => mode.alpha,
        AGL_GREEN_SIZE | AGL_ACCUM_GREEN_SIZE => mode.used - 2 * (mode.used / 3),
        _ => mode.used / 3,
    }
}

/// Judges what `aglDescribePixelFormat` says of a channel, by the modes that the entry's renderer has.
pub(super) fn judge(objects: &Objects, model: &Model, step: &mut Step) -> Option<()> {
    let (call, (format, screen)) = (step.call, entry_of(objects, step.call)?);
    let (attribute, value) = (int(call, "attrib")?, int(call, "value")?);
    let entry = objects.entries.get(&call.handle("pix")?)?;
    let (request, what) = (entry.request.as_ref()?, constant_name("AGLAttribute", attribute.into())?);
    let (channels, is_accumulation) = match attribute {
        AGL_RED_SIZE..=AGL_BLUE_SIZE => (AGL_RED_SIZE..=AGL_BLUE_SIZE, false),
        AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE => (AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE, true),
        _ => return None,
    };
    let mut modes = model.modes_of(format, screen, is_accumulation).filter(|modes| !modes.is_empty())?;
    let values = |modes: &[Mode]| modes.iter().map(|mode| bits(mode, attribute)).collect::<Vec<i32>>();
    if let Some(&pixel) = entry.described.get(&AGL_PIXEL_SIZE).filter(|_| !is_accumulation) {
        let fitting: Vec<Mode> = modes.iter().copied().filter(|mode| mode.size == pixel).collect();
        step.one_of(rule::AGL_PIXEL_SIZE, &format!("{what}, in a pixel of {pixel} bits,"), &values(&fitting), value);
    }
    let asked: Vec<(i32, i32)> =
        channels.filter_map(|it| Some((it, request.get(it).filter(|bits| *bits > 0)?))).collect();
    // The size of the pixel, or a Mac's display, may have the last word on colour.
    let is_overruled = !is_accumulation && (request.has(AGL_PIXEL_SIZE) || step.is_macos());
    if asked.is_empty() || is_overruled {
        return None;
    }
    if request.has(AGL_MINIMUM_POLICY) {
        modes.retain(|mode| asked.iter().all(|&(channel, least)| bits(mode, channel) >= least));
    }
    let is_closest = request.has(AGL_CLOSEST_POLICY) || request.has(AGL_OFFSCREEN);
    if request.has(AGL_MAXIMUM_POLICY) {
        let largest = modes.iter().map(|mode| mode.used).max().filter(|_| is_accumulation || !is_closest)?;
        modes.retain(|mode| mode.used == largest);
        step.one_of(rule::AGL_MAXIMUM_POLICY, what, &values(&modes), value);
        return Some(());
    }
    // Nothing says which channel gives way to which, or whether colour gives way to alpha.
    let alpha = if is_accumulation { 0 } else { request.get(AGL_ALPHA_SIZE).unwrap_or(0) };
    let with_alpha: Vec<Mode> = modes.iter().copied().filter(|mode| mode.alpha >= alpha).collect();
    let mut allowed = Vec::new();
    for (modes, &(channel, wanted)) in
        [&modes, &with_alpha].into_iter().flat_map(|it| asked.iter().map(move |one| (it, one)))
    {
        let distance = |mode: &Mode| bits(mode, channel).abs_diff(wanted);
        let least = modes.iter().map(distance).min();
        allowed.extend(modes.iter().filter(|mode| Some(distance(mode)) == least).map(|mode| bits(mode, attribute)));
    }
    allowed.sort_unstable();
    let why = if is_accumulation { rule::AGL_ACCUM_SIZE } else { rule::AGL_CHANNEL_SIZE };
    step.one_of(why, what, Some(&allowed).filter(|it| !it.is_empty())?, value);
    Some(())
}
