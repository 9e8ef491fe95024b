//! What `glGet` answers on a described machine: its limits, as far as the driver reaches, and state that the driver lacks.

use std::collections::{BTreeMap, BTreeSet};

use cgltrace_api::gl::*;
use cgltrace_api::{Family, count_for};
use cgltrace_driver::Gl;
use cgltrace_machine::Offer;
use rustc_hash::FxHashMap;

use super::gate::ANSWERED;
use super::name_of;
use crate::session::Session;

/// Advice: a draw may go beyond it.
const ADVICE: [u32; 2] = [GL_MAX_ELEMENTS_VERTICES, GL_MAX_ELEMENTS_INDICES];
/// Any driver that has samples at all stands in for more with fewer.
const SAMPLES: [u32; 3] = [GL_MAX_SAMPLES, GL_MAX_COLOR_TEXTURE_SAMPLES, GL_MAX_DEPTH_TEXTURE_SAMPLES];
/// Each count with its list. A description can only empty them.
const LISTS: [(u32, u32); 2] = [
    (GL_NUM_PROGRAM_BINARY_FORMATS, GL_PROGRAM_BINARY_FORMATS),
    (GL_NUM_SHADER_BINARY_FORMATS, GL_SHADER_BINARY_FORMATS),
];
/// A driver answers these only once there is a framebuffer.
const OF_THE_FRAMEBUFFER: [u32; 2] = [GL_IMPLEMENTATION_COLOR_READ_TYPE, GL_IMPLEMENTATION_COLOR_READ_FORMAT];
const ARRAYS: [u32; 2] = [GL_WEIGHT_ARRAY_ARB, GL_POINT_SIZE_ARRAY_APPLE];

#[derive(Default)]
pub(super) struct Limits {
    /// The queries that the driver does not get to see.
    answers: FxHashMap<u32, Vec<f64>>,
    /// The driver's own value of each limit; of a range, its upper end.
    drivers: BTreeMap<u32, f64>,
    /// The switches that the driver lacks.
    pub inert: BTreeSet<u32>,
}

impl Limits {
    /// The limit as programs are told it; of a range, its upper end.
    pub fn most(&self, name: u32) -> Option<f64> {
        self.answers.get(&name)?.last().copied()
    }

    pub fn answered(&self) -> impl Iterator<Item = u32> {
        self.answers.keys().chain(&self.inert).copied().chain([GL_LINE_WIDTH, GL_POINT_SIZE])
    }

    pub fn drivers(&self, name: u32) -> Option<f64> {
        self.drivers.get(&name).copied()
    }

    /// The limit, if the driver would let a program go beyond it.
    pub fn tighter(&self, name: u32) -> Option<f64> {
        let (ours, drivers) = self.most(name).zip(self.drivers(name))?;
        let is_tighter = if name == GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT { ours > drivers } else { ours < drivers };
        // More samples than the driver has are clamped, so it no longer refuses any.
        (is_tighter || SAMPLES.contains(&name)).then_some(ours)
    }
}

fn ask(gl: Gl, name: u32) -> Option<Vec<f64>> {
    let values = gl.floats::<16>(name).map(f64::from);
    (gl.glGetError() == GL_NO_ERROR).then(|| values[..count_for(Family::Gl, name.into())].to_vec())
}

/// The machine's limit, or the driver's where a program that relied on the machine's would fail.
fn reported(name: u32, ours: &[f64], drivers: &[f64]) -> Vec<f64> {
    let (text, stands_in) = (name_of(name), SAMPLES.contains(&name) && drivers[0] > 1.0);
    let choose = |(&ours, &drivers): (&f64, &f64)| match name {
        GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT => ours.max(drivers),
        _ if text.starts_with("GL_MAX_") && !ADVICE.contains(&name) && !stands_in => ours.min(drivers),
        _ => ours,
    };
    ours.iter().zip(drivers).map(choose).collect()
}

impl Session<'_> {
    pub(super) fn limits_of(&mut self, offer: &Offer) -> Limits {
        let mut limits = Limits::default();
        let is_sized = |name: u32| count_for(Family::Gl, name.into()) > 0 && !OF_THE_FRAMEBUFFER.contains(&name);
        for (&name, ours) in &offer.limits {
            let drivers = self.quietly(|gl| ask(gl, name));
            limits.drivers.extend(drivers.as_ref().and_then(|values| Some((name, *values.last()?))));
            limits.answers.insert(name, drivers.map_or_else(|| ours.clone(), |drivers| reported(name, ours, &drivers)));
        }
        for (count, list) in LISTS {
            if limits.answers.remove(&count).is_some_and(|count| count == [0.0]) {
                limits.answers.extend([(count, vec![0.0]), (list, Vec::new())]);
            }
        }
        for (&name, first) in offer.state.iter().flatten().filter(|(name, _)| is_sized(**name)) {
            if self.quietly(|gl| ask(gl, name)).is_some() || self.query(name).is_some() {
                continue;
            }
            if ARRAYS.contains(&name) || offer.capabilities.as_ref().is_some_and(|all| all.contains(&name)) {
                limits.inert.insert(name);
            } else {
                // As an integer, a weight of 1 is the largest.
                let real = |&value: &f64| if value == f64::from(i32::MAX) { 1.0 } else { value };
                limits.answers.insert(name, first.iter().map(real).collect());
            }
        }
        limits
    }

    /// `None` leaves the query to the rest of libcgl.
    pub(crate) fn described_query(&self, name: u32) -> Option<Vec<f64>> {
        let limits = &self.gate().filter(|gate| gate.takes(name, ANSWERED))?.limits;
        match name {
            _ if limits.inert.contains(&name) => Some(vec![u8::from(self.state.inert.contains(&name)).into()]),
            GL_LINE_WIDTH | GL_POINT_SIZE => self.size_as_given(name).map(|size| vec![size.into()]),
            _ => limits.answers.get(&name).cloned(),
        }
    }
}
