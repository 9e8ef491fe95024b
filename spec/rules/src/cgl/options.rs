//! The options and parameters of a context.

use std::collections::BTreeMap;
use std::ops::Range;

use cgltrace_api::cgl::*;

use super::drawables::Drawable;
use super::step::{Step, int, is_member, name_in};
use super::{Fact, Model};
use crate::rule::{self, RuleId};

/// AppKit sets parameters of its own from this range.
const PRIVATE: Range<i32> = 600..2000;

const READ_ONLY: [i32; 5] = [
    kCGLCPCurrentRendererID,
    kCGLCPGPUVertexProcessing,
    kCGLCPGPUFragmentProcessing,
    kCGLCPHasDrawable,
    kCGLCPGPURestartStatus,
];

#[derive(Default)]
pub(super) struct Settings {
    options: BTreeMap<i32, bool>,
    /// `None`: set to something whose effect no document gives.
    parameters: BTreeMap<i32, Option<Fact<[Option<i32>; 4]>>>,
}

impl Settings {
    fn option(&self, name: i32) -> Option<Fact<bool>> {
        let (value, why) = match (self.options.get(&name), name) {
            (Some(&value), _) => (value, rule::OPTION_KEPT),
            (_, kCGLCERasterization) => (true, rule::OPTION_DEFAULT),
            (_, kCGLCESwapRectangle | kCGLCEStateValidation | kCGLCESurfaceBackingSize) => {
                (false, rule::OPTION_DEFAULT)
            }
            (_, kCGLCEDisplayListOptimization) => (true, rule::OPTION_OTHER_DEFAULT),
            (_, kCGLCEMPEngine | kCGLCECrashOnRemovedFunctions) => (false, rule::OPTION_OTHER_DEFAULT),
            _ => return None,
        };
        Some(Fact { value, why })
    }

    pub(super) fn is_enabled(&self, name: i32) -> bool {
        self.option(name).is_some_and(|fact| fact.value)
    }

    /// The value that the program gave, if the trace holds all `N` integers of it.
    pub(super) fn given<const N: usize>(&self, name: i32) -> Option<[i32; N]> {
        let values: Option<Vec<i32>> = self.parameters.get(&name)?.as_ref()?.value[..N].iter().copied().collect();
        values?.try_into().ok()
    }

    pub(super) fn parameter(&self, name: i32, macos: bool) -> Option<Fact<[Option<i32>; 4]>> {
        let (value, why) = match (self.parameters.get(&name), name) {
            (Some(&fact), _) => return fact,
            (_, kCGLCPSwapInterval) if macos => (1, rule::PARAMETER_SWAP_INTERVAL_ON_MACS),
            (_, kCGLCPSwapInterval) => (0, rule::PARAMETER_SWAP_INTERVAL_DEFAULT),
            (_, kCGLCPSurfaceOpacity) => (1, rule::PARAMETER_OPACITY_DEFAULT),
            (_, kCGLCPSurfaceOrder) => (1, rule::PARAMETER_OTHER_DEFAULT),
            (_, kCGLCPClientStorage | kCGLCPSurfaceSurfaceVolatile) => (0, rule::PARAMETER_OTHER_DEFAULT),
            _ => return None,
        };
        Some(Fact { value: [Some(value), None, None, None], why })
    }
}

/// The rule by which a parameter must take and keep `values`, if the documents give them a meaning.
fn keeps(name: i32, values: &[i32]) -> Option<RuleId> {
    let first = *values.first()?;
    let documented = match name {
        kCGLCPSwapRectangle | kCGLCPSurfaceBackingSize => values.iter().all(|value| (0..=4096).contains(value)),
        kCGLCPSwapInterval | kCGLCPSurfaceOpacity | kCGLCPSurfaceSurfaceVolatile => matches!(first, 0 | 1),
        kCGLCPSurfaceOrder => matches!(first, 1 | -1),
        kCGLCPClientStorage => true,
        kCGLCPDispatchTableSize => (1..=4096).contains(&first),
        kCGLCPMPSwapsInFlight => return (1..=2).contains(&first).then_some(rule::PARAMETER_LATER_KEPT),
        kCGLCPContextPriorityRequest => return (0..=2).contains(&first).then_some(rule::PARAMETER_LATER_KEPT),
        kCGLCPAbortOnGPURestartStatusDenied => return matches!(first, 0 | 1).then_some(rule::PARAMETER_LATER_KEPT),
        _ => false,
    };
    let is_empty_backing = name == kCGLCPSurfaceBackingSize && values.contains(&0);
    (documented && !is_empty_backing).then_some(rule::PARAMETER_KEPT)
}

/// Adds the reasons to fail that come from the name of a parameter.
fn vet_parameter(step: &mut Step, name: i32) {
    let is_known = is_member("CGLContextParameter", name);
    step.refuse(!is_known && !PRIVATE.contains(&name), rule::PARAMETER_UNKNOWN, &[kCGLBadEnumeration]);
    // Which of the later parameters a Mac takes depends on its version and its driver.
    step.leave_open(!is_known || name == kCGLCPSurfaceTexture || (step.is_macos() && name > kCGLCPHasDrawable));
}

impl Model {
    pub(super) fn option(&mut self, step: &mut Step) -> Option<()> {
        let (call, name) = (step.call, int(step.call, "pname")?);
        let is_known = is_member("CGLContextEnable", name);
        step.refuse(!is_known, rule::OPTION_UNKNOWN, &[kCGLBadEnumeration]);
        let settings = &mut self.context(call)?.1.settings;
        step.settle().filter(|()| is_known)?;
        if call.function == cgltrace_api::id::CGLIsEnabled {
            let fact = settings.option(name)?;
            step.output_flag(fact.why, "enable", fact.value);
        } else {
            settings.options.insert(name, call.function == cgltrace_api::id::CGLEnable);
        }
        Some(())
    }

    pub(super) fn set_parameter(&mut self, step: &mut Step) -> Option<()> {
        let (call, name) = (step.call, int(step.call, "pname")?);
        vet_parameter(step, name);
        step.refuse_somehow(READ_ONLY.contains(&name), rule::PARAMETER_READ_ONLY, &[kCGLBadEnumeration, kCGLBadValue]);
        let values = call.arg("params").as_ints()?;
        let why = keeps(name, &values);
        step.leave_open(why.is_none() && name != kCGLCPReclaimResources);
        self.may_run_short(step);
        let settings = &mut self.context(call)?.1.settings;
        if READ_ONLY.contains(&name) {
            // Whatever the result, the value must not change: the context stays judged.
            step.settle();
            step.forgive();
            return None;
        }
        step.settle().filter(|()| is_member("CGLContextParameter", name))?;
        let value = std::array::from_fn(|at| values.get(at).copied());
        settings.parameters.insert(name, why.map(|why| Fact { value, why }));
        Some(())
    }

    pub(super) fn get_parameter(&mut self, step: &mut Step) -> Option<()> {
        let (call, name) = (step.call, int(step.call, "pname")?);
        vet_parameter(step, name);
        step.leave_open(name == kCGLCPReclaimResources);
        let (handle, _) = self.context(call)?;
        step.settle()?;
        let (values, context) = (call.arg("params").as_ints()?, self.contexts.get(&handle)?);
        let id = || self.format_of(handle)?.described(context.screen?.value, kCGLPFARendererID);
        match name {
            kCGLCPCurrentRendererID => step.output(rule::PARAMETER_CURRENT_RENDERER, "params", id()?),
            kCGLCPGPUVertexProcessing | kCGLCPGPUFragmentProcessing => {
                let property =
                    if name == kCGLCPGPUVertexProcessing { kCGLRPGPUVertProcCapable } else { kCGLRPGPUFragProcCapable };
                let capable = self.renderers.with_id(id()?)?.is(property)?;
                // A program's own state can send a capable renderer's work back to the CPU.
                if !capable || (context.gl.is_followed() && !step.is_macos()) {
                    step.output_flag(rule::PARAMETER_GPU_PROCESSING, "params", capable);
                }
            }
            kCGLCPHasDrawable if context.drawable != Drawable::Unknown => {
                step.output_flag(rule::PARAMETER_HAS_DRAWABLE, "params", context.drawable != Drawable::None);
            }
            _ => {
                let fact = context.settings.parameter(name, step.is_macos())?;
                // The reference promises the client storage 32 bits; an imported trace may have one integer of many.
                let sure = if name == kCGLCPClientStorage { 1 } else { 4 };
                let (expected, actual): (Vec<i32>, Vec<i32>) =
                    fact.value.iter().map_while(|&value| value).zip(values.iter().copied()).take(sure).unzip();
                step.equal(fact.why, &name_in("CGLContextParameter", name), expected, actual);
                if let Some((high, &actual)) = fact.value[1].zip(values.get(1)).filter(|_| sure == 1) {
                    step.equal(rule::PARAMETER_STORAGE_HOLDS_POINTER, "the high 32 bits", high, actual);
                }
            }
        }
        Some(())
    }
}
