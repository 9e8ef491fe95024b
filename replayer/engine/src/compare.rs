//! Holds what a backend answered against what the trace recorded.

use cgltrace_api::{Family, Len, Param, Portable, Scalar, Shape, id, is_portable_query};
use cgltrace_format::{Call, Value, elements};
use cgltrace_measure::POISON;

use crate::pixels::{self, Tolerance};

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
    compare_within(recorded, actual, strictness, Tolerance { channel: CHANNEL_TOLERANCE, is_swapped: false })
}

pub fn compare_within(recorded: &Call, actual: &Call, strictness: Strictness, tolerance: Tolerance) -> Vec<Mismatch> {
    let outputs =
        recorded.values().zip(actual.values()).filter(|((param, _), _)| param.is_output() || param.name == "return");
    let differing = outputs.filter(|((param, expected), (_, found))| {
        strictness >= needed_strictness(recorded, param, expected)
            && !agree(recorded, param, expected, found, strictness, tolerance)
    });
    differing
        .map(|((param, expected), (_, found))| Mismatch { param, recorded: expected.clone(), actual: found.clone() })
        .collect()
}

fn needed_strictness(call: &Call, param: &Param, value: &Value) -> Strictness {
    let family = call.info().family;
    let needed = match param.portable {
        _ if family == Family::Gl && *value == Value::Unwritten => Strictness::Everything,
        // Its depths are the driver's, so a snapshot leaves it out, but they have a tolerance here.
        _ if call.function == id::SelectionRead => Strictness::Portable,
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

fn agree(
    call: &Call,
    param: &Param,
    recorded: &Value,
    actual: &Value,
    strictness: Strictness,
    tolerance: Tolerance,
) -> bool {
    let is_gl = call.info().family == Family::Gl;
    let is_gl_memory = is_gl && (param.scalar == Scalar::Void || matches!(param.shape, Shape::Out(Len::Count(..))));
    let (recorded, actual) = match (recorded, actual) {
        (Value::Unknown, _) | (_, Value::Unknown) => return true,
        // A read that GL refuses here was refused there too, and an older trace has what the program's memory held.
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
    let pixels = call.int("format").zip(call.int("type")).filter(|_| is_pixels);
    match (param.scalar, pixels) {
        _ if actual.starts_with(recorded) => true,
        (_, Some((format, data_type))) => pixels::agree(format as u32, data_type as u32, recorded, actual, tolerance),
        _ if call.function == id::SelectionRead => hits_agree(recorded, actual),
        (scalar @ (Scalar::F32 | Scalar::F64), _) => {
            // Feedback has been through the driver's own arithmetic for transforming and clipping.
            let share = if call.function == id::FeedbackRead { 1e-3 } else { 1e-5 };
            let is_near = |(a, b): (f64, f64)| (a - b).abs() <= share * a.abs().max(1.0);
            let mut pairs = elements(scalar, recorded).zip(elements(scalar, actual));
            pairs.all(|(a, b)| a == b || a.as_f64().zip(b.as_f64()).is_some_and(is_near))
        }
        _ => false,
    }
}

/// A hit is the number of its names, two depths, and the names. Only the depths are the driver's to round.
fn hits_agree(recorded: &[u8], actual: &[u8]) -> bool {
    const DEPTH_MARGIN: u32 = u32::MAX / 100_000;
    let words = |bytes: &[u8]| bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect::<Vec<_>>();
    let (mut hit, mut next_hit) = (0, 0);
    words(recorded).into_iter().zip(words(actual)).enumerate().all(|(at, (a, b))| {
        if at == next_hit {
            (hit, next_hit) = (at, at + 3 + a as usize);
        }
        a.abs_diff(b) <= if matches!(at - hit, 1 | 2) { DEPTH_MARGIN } else { 0 }
    })
}

/// GL need not write the pixels that lie outside the framebuffer. There a trace has zeros, and an older one what the
/// program's memory held. This takes those over, for a read that left some of its pixels unwritten but not all.
fn with_clipped_pixels(actual: &[u8], recorded: &[u8]) -> Option<Vec<u8>> {
    const UNWRITTEN: [u8; 3] = [POISON; 3];
    if actual == recorded || actual.iter().all(|byte| *byte == POISON) {
        return None;
    }
    let cleared = |(actual, recorded): (&u8, &u8)| if (*actual, *recorded) == (POISON, 0) { 0 } else { *actual };
    let mut completed: Vec<u8> = actual.iter().zip(recorded).map(cleared).collect();
    for (at, _) in actual.array_windows().enumerate().filter(|(_, bytes)| **bytes == UNWRITTEN) {
        completed.get_mut(at..at + UNWRITTEN.len())?.copy_from_slice(&recorded[at..at + UNWRITTEN.len()]);
    }
    Some(completed)
}
