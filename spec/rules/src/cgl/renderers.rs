//! Renderer information objects, and what they have told about the machine.

use std::collections::BTreeMap;

use cgltrace_api::cgl::*;
use cgltrace_format::{Handle, Value};
use rustc_hash::FxHashMap;

use super::Model;
use super::step::{Step, int, is_member, name_in};
use crate::rule;

/// No machine has more; a larger count is not believed.
const MOST: i32 = 64;

/// The properties that a backend has reported for one renderer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renderer(BTreeMap<i32, i32>);

impl Renderer {
    pub fn get(&self, property: i32) -> Option<i32> {
        self.0.get(&property).copied()
    }

    pub fn is(&self, property: i32) -> Option<bool> {
        self.get(property).map(|value| value != 0)
    }

    pub(super) fn has_id(&self, id: i32) -> bool {
        self.get(kCGLRPRendererID).is_some_and(|own| same_id(own, id))
    }

    /// A library from before offline renderers has only online ones.
    pub(super) fn is_online(&self) -> bool {
        self.is(kCGLRPOnline).unwrap_or(true)
    }
}

pub(super) fn same_id(one: i32, other: i32) -> bool {
    (one ^ other) & kCGLRendererIDMatchingMask == 0
}

#[derive(Default)]
pub(crate) struct Renderers {
    /// Every renderer of the machine, once a query with all bits set has counted them.
    pub(crate) all: Vec<Renderer>,
    pub(super) infos: FxHashMap<Handle, Info>,
}

pub(super) struct Info {
    mask: i32,
    renderers: Option<Vec<Renderer>>,
}

impl Renderers {
    /// The one renderer of this id. Two cards of one kind may differ, so then there is no answer.
    pub(super) fn with_id(&self, id: i32) -> Option<&Renderer> {
        let mut matching = self.all.iter().filter(|renderer| renderer.has_id(id));
        matching.next().filter(|_| matching.next().is_none())
    }

    /// Whether the machine has a renderer of this id, if all their ids are known.
    pub(super) fn knows(&self, id: i32) -> Option<bool> {
        let all_named = self.masks(kCGLRPRendererID).is_some();
        all_named.then(|| self.all.iter().any(|renderer| renderer.has_id(id)))
    }

    fn masks(&self, property: i32) -> Option<Vec<i32>> {
        self.all.iter().map(|renderer| renderer.get(property)).collect::<Option<_>>().filter(|_| !self.all.is_empty())
    }

    /// The displays that some renderer drives.
    pub(super) fn displays(&self) -> Option<i32> {
        Some(self.masks(kCGLRPDisplayMask)?.iter().fold(0, |all, mask| all | mask))
    }

    pub(super) fn device(&self, step: &mut Step) -> Option<()> {
        let (call, id) = (step.call, int(step.call, "rendererID")?);
        let computes = self.knows(id)? && self.with_id(id)?.is(kCGLRPAcceleratedCompute)?;
        if call.result != Value::Unknown && (computes || self.knows(id) == Some(false)) {
            step.equal(rule::RENDERER_DEVICE, "has a device", computes, call.result != Value::Null);
        }
        Some(())
    }
}

impl Model {
    pub(super) fn query_renderers(&mut self, step: &mut Step) -> Option<()> {
        let (call, mask) = (step.call, int(step.call, "display_mask")?);
        let displays = self.renderers.displays();
        let names_none = mask == 0 || (mask != -1 && displays.is_some_and(|displays| displays & mask == 0));
        step.excuse(names_none || (mask != -1 && displays.is_none()), &[kCGLBadDisplay]);
        self.may_run_short(step);
        if names_none && !step.must_fail() && matches!(step.code(), Some(kCGLNoError | kCGLBadDisplay)) {
            step.handle_is(rule::RENDERER_NO_DISPLAY, call.arg("rend"), None);
            step.output(rule::RENDERER_NO_DISPLAY, "nrend", 0);
        }
        step.settle()?;
        let count = int(call, "nrend");
        // A Mac's renderers claim displays that are not there, so only the main one is sure to be.
        let may_be_absent = step.is_macos() && mask & 1 == 0 && count == Some(0);
        if !names_none && !may_be_absent {
            self.judge_count(step, mask, count);
        }
        let handle = call.handle("rend")?;
        let renderers =
            count.filter(|count| (1..=MOST).contains(count)).map(|it| vec![Renderer::default(); it as usize]);
        if mask == -1 && self.renderers.all.is_empty() {
            self.renderers.all = renderers.clone().unwrap_or_default();
        }
        self.registry.create(handle, step.number, call);
        self.renderers.infos.insert(handle, Info { mask, renderers });
        Some(())
    }

    fn judge_count(&self, step: &mut Step, mask: i32, count: Option<i32>) -> Option<()> {
        let count = count?;
        let all = &self.renderers.all;
        let (least, most) = match self.renderers.masks(kCGLRPDisplayMask) {
            _ if mask == -1 && all.is_empty() => (1, MOST as usize),
            _ if mask == -1 => (all.len(), all.len()),
            None => (0, MOST as usize),
            Some(masks) => {
                let drives = |&(_, own): &(&Renderer, &i32)| own & mask != 0;
                let online = all.iter().zip(&masks).filter(drives).filter(|(it, _)| it.is_online()).count();
                (online, online + all.iter().filter(|renderer| !renderer.is_online()).count())
            }
        };
        let has_object = *step.call.arg("rend") != Value::NoHandle;
        let holds = (least as i32..=most as i32).contains(&count) && has_object == (count > 0);
        step.check(rule::RENDERER_FOR_DISPLAYS, holds, || {
            let object = if has_object { "an object" } else { "NULL" };
            (format!("an object with {least} to {most} renderers"), format!("{object}, and nrend = {count}"))
        });
        Some(())
    }

    pub(super) fn describe_renderer(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (index, property) = (int(call, "rend_num")?, int(call, "prop")?);
        step.refuse(!is_member("CGLRendererProperty", property), rule::RENDERER_BAD_PROPERTY, &[kCGLBadProperty]);
        let info = self.renderers.infos.get_mut(&self.registry.live(call, "rend")?)?;
        let count = info.renderers.as_ref().map(|renderers| renderers.len() as i32);
        step.excuse(count.is_none() && index > 0, &[kCGLBadValue]);
        step.refuse_somehow(index < 0 || count.is_some_and(|it| index >= it), rule::RENDERER_INDEX, &[kCGLBadValue]);
        // A Mac answers only the properties of its own version.
        step.excuse(step.is_macos() && property > kCGLRPRendererCount, &[kCGLBadProperty]);
        step.settle()?;
        let value = int(call, "value")?;
        if property == kCGLRPRendererCount {
            step.output(rule::RENDERER_COUNT, "value", count?);
            return Some(());
        }
        let renderer = &mut info.renderers.as_mut()?[index as usize];
        renderer.0.insert(property, value);
        let (mask, renderer) = (info.mask, renderer.clone());
        judge_property(step, &renderer, property, value);
        if property == kCGLRPDisplayMask && mask != -1 && value != 0 && renderer.is(kCGLRPOnline) != Some(false) {
            step.check(rule::RENDERER_FOR_DISPLAYS, value & mask != 0, || {
                (format!("a renderer of a display in {mask:#x}"), format!("one of {value:#x}"))
            });
        }
        self.compare_with_earlier(step, &renderer, mask, index as usize, property)
    }

    fn compare_with_earlier(
        &mut self,
        step: &mut Step,
        now: &Renderer,
        mask: i32,
        index: usize,
        property: i32,
    ) -> Option<()> {
        let value = now.get(property)?;
        let earlier = if mask == -1 {
            self.renderers.all.get_mut(index)?.0.insert(property, value)
        } else {
            self.renderers.with_id(now.get(kCGLRPRendererID)?)?.get(property)
        };
        step.equal(rule::RENDERER_STABLE, &name_in("CGLRendererProperty", property), earlier?, value);
        Some(())
    }
}

/// What one property implies, alone or with those that came before it.
fn judge_property(step: &mut Step, renderer: &Renderer, property: i32, value: i32) {
    let name = name_in("CGLRendererProperty", property);
    let sides = |expected: &str| (format!("{name}: {expected}"), format!("{value:#x}"));
    let flags = match property {
        kCGLRPBufferModes => 0x1F,
        kCGLRPColorModes | kCGLRPAccumModes => 0x3FFF_FFC0 | kCGL0Bit,
        kCGLRPDepthModes | kCGLRPStencilModes => 0x1_FFFF,
        kCGLRPSampleModes => kCGLSupersampleBit | kCGLMultisampleBit,
        _ => -1,
    };
    if flags != -1 {
        let may_be_empty = matches!(property, kCGLRPAccumModes | kCGLRPSampleModes);
        step.check(rule::RENDERER_MODES, value & !flags == 0 && (value != 0 || may_be_empty), || {
            sides("its own flags")
        });
    }
    if matches!(property, kCGLRPMPSafe | kCGLRPCompliant) {
        step.check(rule::RENDERER_SAFE_AND_COMPLIANT, value != 0, || sides("true"));
    }
    if (kCGLRPMaxAuxBuffers..=kCGLRPMaxSamples).contains(&property) || matches!(property, 120 | 121 | 131 | 132) {
        step.check(rule::RENDERER_AMOUNTS, value >= 0, || sides("0 or more"));
    }
    let pair =
        |one: i32, other: i32| renderer.get(one).zip(renderer.get(other)).filter(|_| [one, other].contains(&property));
    if let Some((buffers, samples)) = pair(kCGLRPMaxSampleBuffers, kCGLRPMaxSamples) {
        let holds = if buffers > 0 { samples > buffers } else { samples <= 1 };
        step.check(rule::RENDERER_SAMPLES, holds, || sides("samples if, and only if, there is a sample buffer"));
    }
    for (bytes, megabytes) in
        [(kCGLRPVideoMemory, kCGLRPVideoMemoryMegabytes), (kCGLRPTextureMemory, kCGLRPTextureMemoryMegabytes)]
    {
        if let Some((bytes, megabytes)) = pair(bytes, megabytes) {
            let holds = if bytes == i32::MAX { megabytes >= 2047 } else { (bytes >> 20).abs_diff(megabytes) <= 1 };
            step.check(rule::RENDERER_MEGABYTES, holds, || sides("the same amount in bytes and in megabytes"));
        }
    }
    if let Some((id, accelerated)) = pair(kCGLRPRendererID, kCGLRPAccelerated) {
        let software = [kCGLRendererGenericID, kCGLRendererGenericFloatID, kCGLRendererAppleSWID];
        if software.iter().any(|&software| same_id(software, id)) {
            step.check(rule::RENDERER_SOFTWARE, accelerated == 0, || sides("a software renderer is not accelerated"));
        }
    }
    if let Some((_, mask)) = pair(kCGLRPMultiScreen, kCGLRPDisplayMask).filter(|(is_multi, _)| *is_multi != 0) {
        step.check(rule::RENDERER_MULTI_SCREEN_ATTACHED, mask.count_ones() > 1, || {
            sides("several displays, or not multi-screen")
        });
    }
    if let Some((_, mask)) = pair(kCGLRPMultiScreen, kCGLRPDisplayMask).filter(|(_, mask)| mask.count_ones() > 1) {
        let holds = renderer.is(kCGLRPMultiScreen) == Some(true);
        step.check(rule::RENDERER_MULTI_SCREEN, holds, || sides(&format!("multi-screen, with the displays {mask:#x}")));
    }
}
