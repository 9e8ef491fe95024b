//! What a machine file may say beyond its types.

use std::ops::RangeInclusive;

use cgltrace_format::{limits, text};

use crate::{Display, Gl, Machine, Renderer};

/// One for each bit of a display mask.
const DISPLAYS: RangeInclusive<i64> = 1..=32;
const RENDERERS: RangeInclusive<i64> = 0..=16;

pub(crate) fn check(machine: &Machine) -> Result<(), String> {
    within("the number of displays", machine.displays.len() as i64, DISPLAYS)?;
    within("the number of renderers", machine.renderers.len() as i64, RENDERERS)?;
    for (at, display) in machine.displays.iter().enumerate() {
        check_display(display).map_err(|cause| format!("display {at}: {cause}"))?;
    }
    for (at, renderer) in machine.renderers.iter().enumerate() {
        check_renderer(renderer)
            .map_err(|cause| format!("renderer {at} ({}): {cause}", text::printable(&renderer.name)))?;
    }
    Ok(())
}

fn check_display(display: &Display) -> Result<(), String> {
    within("width", display.width.into(), 1..=limits::DRAWABLE_SIDE)?;
    within("height", display.height.into(), 1..=limits::DRAWABLE_SIDE)?;
    within("refresh_hz", display.refresh_hz.into(), 10..=1000)?;
    among("bits_per_pixel", &[display.bits_per_pixel], &[16, 32, 64])
}

fn check_renderer(renderer: &Renderer) -> Result<(), String> {
    if renderer.color_modes.is_empty() {
        return Err("color_modes is empty".to_owned());
    }
    within("id", renderer.id.into(), 1..=i32::MAX.into())?;
    within("aux_buffers", renderer.aux_buffers.into(), 0..=4)?;
    within("gl_major", renderer.gl_major.into(), 2..=4)?;
    renderer.gl.as_ref().map_or(Ok(()), Gl::check).map_err(|cause| format!("gl: {cause}"))?;
    among("depth_bits", &renderer.depth_bits, &[16, 24, 32])?;
    among("stencil_bits", &renderer.stencil_bits, &[8])?;
    among("samples", &renderer.samples, &[2, 4, 6, 8, 16, 32])
}

fn within(what: &str, value: i64, range: RangeInclusive<i64>) -> Result<(), String> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("{what} is {value}, and must be from {} to {}", range.start(), range.end()))
}

fn among(what: &str, values: &[i32], allowed: &[i32]) -> Result<(), String> {
    match values.iter().find(|value| !allowed.contains(value)) {
        Some(value) => Err(format!("{what} has {value}, which is not one of {allowed:?}")),
        None => Ok(()),
    }
}
