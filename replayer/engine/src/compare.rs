//! Holds what a backend answered against what the trace recorded.

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Len, Param, Portable, Scalar, Shape, id, is_portable_query};
use cgltrace_format::{Call, Value, elements};
use cgltrace_measure::POISON;

/// How far an eight-bit colour value may be off. GL leaves rounding and dithering to the driver.
pub const CHANNEL_TOLERANCE: u8 = 2;

/// Which recorded outputs have to come out the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strictness {
    /// Those that every sound backend agrees on.
    Portable,
    /// Also those of the machine: the backend stands for the one that was recorded.
    SameMachine,
    /// Every one that the trace states, as in a scenario.
    Everything,
}

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub param: &'static Param,
    pub recorded: Value,
    pub actual: Value,
}

impl Mismatch {
    /// For memory of equal size: the offset of the first byte that differs, and how many do.
    pub fn differing_bytes(&self) -> Option<(usize, usize)> {
        let (recorded, actual) = (self.recorded.as_bytes()?, self.actual.as_bytes()?);
        let mut offsets = (0..recorded.len()).filter(|at| actual.get(*at) != Some(&recorded[*at]));
        offsets.next().filter(|_| recorded.len() == actual.len()).map(|first| (first, 1 + offsets.count()))
    }
}

pub fn compare(recorded: &Call, actual: &Call, strictness: Strictness) -> Vec<Mismatch> {
    let outputs =
        recorded.values().zip(actual.values()).filter(|((param, _), _)| param.is_output() || param.name == "return");
    let differing = outputs.filter(|((param, expected), (_, found))| {
        strictness >= needed_strictness(recorded, param, expected)
            && !agree(recorded, param, expected, found, strictness)
    });
    differing
        .map(|((param, expected), (_, found))| Mismatch { param, recorded: expected.clone(), actual: found.clone() })
        .collect()
}

fn needed_strictness(call: &Call, param: &Param, value: &Value) -> Strictness {
    let family = call.info().family;
    let needed = match param.portable {
        Portable::Always => Strictness::Portable,
        Portable::ByName(name) if call.int(name).is_some_and(|name| is_portable_query(family, name)) => {
            Strictness::Portable
        }
        Portable::Machine => Strictness::SameMachine,
        Portable::ByName(_) if family != Family::Gl => Strictness::SameMachine,
        Portable::ByName(_) | Portable::Never => Strictness::Everything,
    };
    // What a failed call leaves in its outputs is the implementation's affair.
    let has_failed =
        param.is_output() && call.info().result.c_type == "CGLError" && call.result.as_int().is_some_and(|it| it != 0);
    if has_failed || *value == Value::Unwritten { needed.max(Strictness::SameMachine) } else { needed }
}

fn agree(call: &Call, param: &Param, recorded: &Value, actual: &Value, strictness: Strictness) -> bool {
    let is_gl_memory = call.info().family == Family::Gl && param.scalar == Scalar::Void;
    let (recorded, actual) = match (recorded, actual) {
        (Value::Unknown, _) | (_, Value::Unknown) => return true,
        // A read that GL refuses here was refused there too, and the trace has what the program's memory held.
        (Value::Bytes(_), Value::Unwritten) if strictness == Strictness::SameMachine && is_gl_memory => return true,
        (Value::Bytes(recorded), Value::Bytes(actual)) => (recorded, actual),
        _ => return recorded == actual,
    };
    // apitrace keeps only the first integer of a CGL parameter.
    let may_be_cut = strictness == Strictness::Portable && matches!(param.shape, Shape::Out(Len::ByName(_)));
    if recorded.len() != actual.len() && !(may_be_cut && recorded.len() < actual.len()) {
        return false;
    }
    let is_pixels = matches!(param.shape, Shape::Out(Len::Image2(..) | Len::TextureImage));
    let may_be_clipped = call.function == id::glReadPixels && strictness < Strictness::Everything;
    let completed = may_be_clipped.then(|| with_clipped_pixels(actual, recorded)).flatten();
    let actual = completed.as_ref().unwrap_or(actual);
    let pairs = |scalar| elements(scalar, recorded).zip(elements(scalar, actual));
    let within = |scalar, tolerance: fn(f64) -> f64| {
        pairs(scalar)
            .all(|(a, b)| a == b || a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= tolerance(a)))
    };
    let is_exact = || call.int("format").is_some_and(|format| is_integer_format(format as u32));
    match (param.scalar, call.int("type").filter(|_| is_pixels && !is_exact()).map(|data_type| data_type as u32)) {
        _ if actual.starts_with(recorded) => true,
        (_, Some(GL_UNSIGNED_BYTE | GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV)) => {
            recorded.iter().zip(actual).all(|(a, b)| a.abs_diff(*b) <= CHANNEL_TOLERANCE)
        }
        (_, Some(GL_UNSIGNED_SHORT)) => within(Scalar::U16, |_| f64::from(CHANNEL_TOLERANCE) * 257.0),
        (_, Some(GL_UNSIGNED_INT)) => within(Scalar::U32, |_| f64::from(CHANNEL_TOLERANCE) * f64::from(u32::MAX / 255)),
        (_, Some(GL_FLOAT)) => within(Scalar::F32, |value| f64::from(CHANNEL_TOLERANCE) / 255.0 * value.abs().max(1.0)),
        (Scalar::F32 | Scalar::F64, _) => within(param.scalar, |value| 1e-5 * value.abs().max(1.0)),
        _ => false,
    }
}

/// GL need not write the pixels that lie outside the framebuffer, and there the trace has what the program's memory
/// held. This takes those over, for a read that left some of its pixels unwritten but not all.
fn with_clipped_pixels(actual: &[u8], recorded: &[u8]) -> Option<Vec<u8>> {
    const UNWRITTEN: [u8; 3] = [POISON; 3];
    if actual == recorded || actual.iter().all(|byte| *byte == POISON) {
        return None;
    }
    let mut completed = actual.to_vec();
    for (at, _) in actual.array_windows().enumerate().filter(|(_, bytes)| **bytes == UNWRITTEN) {
        completed[at..][..UNWRITTEN.len()].copy_from_slice(recorded.get(at..at + UNWRITTEN.len())?);
    }
    Some(completed)
}

/// Formats whose values are numbers and not shades.
fn is_integer_format(format: u32) -> bool {
    matches!(
        format,
        GL_STENCIL_INDEX | GL_COLOR_INDEX | GL_RG_INTEGER | GL_RED_INTEGER..=GL_LUMINANCE_ALPHA_INTEGER_EXT
    )
}
