//! Choosing and describing pixel formats.

use cgltrace_api::cgl::*;
use cgltrace_format::{Handle, Value};
use rustc_hash::FxHashMap;

use super::renderers::{Renderer, Renderers, same_id};
use super::request::{RENDERER_FLAGS, Request};
use super::step::{SHORTAGES, Step, int, is_member, name_in};
use super::{Model, sizes};
use crate::rule::{self, RuleId};

/// How many attribute lists keep their answers after their formats are gone.
const REMEMBERED_LISTS: usize = 1024;

/// Values by virtual screen and attribute.
type Answers = FxHashMap<(i32, i32), i32>;

#[derive(Default)]
pub(super) struct Formats {
    pub(super) live: FxHashMap<Handle, Format>,
    by_list: FxHashMap<Vec<i32>, Answers>,
    /// The colour size of a format that asked for none, which is that of the screen.
    pub(super) screen_bits: Option<i32>,
}

#[derive(Clone, Default)]
pub(super) struct Format {
    pub(super) request: Request,
    pub(super) screens: Option<i32>,
    described: Answers,
}

impl Format {
    pub(super) fn described(&self, screen: i32, attribute: i32) -> Option<i32> {
        self.described.get(&(screen, attribute)).copied()
    }

    /// One attribute of every virtual screen, once all have been described.
    pub(super) fn on_all_screens(&self, attribute: i32) -> Option<Vec<i32>> {
        (0..self.screens?).map(|screen| self.described(screen, attribute)).collect()
    }

    /// Whether the two use the same renderers.
    pub(super) fn same_renderers(&self, other: &Self) -> Option<bool> {
        if self.request.list == other.request.list && !self.request.is_unclear {
            return Some(true);
        }
        let (own, others) = (self.on_all_screens(kCGLPFARendererID)?, other.on_all_screens(kCGLPFARendererID)?);
        let covers = |ids: &[i32], by: &[i32]| ids.iter().all(|id| by.contains(id));
        // The same renderers in another order number their virtual screens differently.
        if own == others { Some(true) } else { (!covers(&own, &others) || !covers(&others, &own)).then_some(false) }
    }

    /// Adds the reasons to fail that come from the number of a virtual screen.
    pub(super) fn vet_screen(&self, step: &mut Step, screen: i32, rule: RuleId) {
        step.excuse(self.screens.is_none() && screen > 0, &[kCGLBadValue]);
        step.refuse_somehow(screen < 0 || self.screens.is_some_and(|count| screen >= count), rule, &[kCGLBadValue]);
    }
}

impl Model {
    pub(super) fn choose(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let request = Request::parse(call.arg("attribs").as_ints()?);
        self.vet_request(step, &request);
        let ran_short = step.code().is_some_and(|code| SHORTAGES.contains(&code));
        if !step.must_fail() && !ran_short && *call.arg("pix") != Value::Unknown {
            self.judge_match(step, &request);
        }
        step.settle()?;
        let handle = call.handle("pix")?;
        let screens = int(call, "npix").filter(|&count| count > 0);
        self.registry.create(handle, step.number, call);
        self.formats.live.insert(handle, Format { request, screens, described: Answers::default() });
        Some(())
    }

    fn vet_request(&self, step: &mut Step, request: &Request) {
        step.refuse(request.has_unknown, rule::CHOOSE_BAD_ATTRIBUTE, &[kCGLBadAttribute]);
        let bad_profile = !is_member("CGLOpenGLProfile", request.profile()) && !request.is_unclear;
        step.refuse(bad_profile, rule::CHOOSE_BAD_PROFILE, &[kCGLBadAttribute]);
        step.excuse(request.has_private || request.mixes_profiles(), &[kCGLBadAttribute]);
        step.excuse(request.has(kCGLPFAVirtualScreenCount), &[kCGLBadAttribute]);
        step.excuse(request.has_negative(), &[kCGLBadValue, kCGLBadAttribute]);
        step.excuse(request.has(kCGLPFADisplayMask), &[kCGLBadDisplay]);
        step.excuse(step.call.handle("pix").is_none(), &[kCGLBadPixelFormat]);
        step.leave_open(request.is_unclear);
        self.may_run_short(step);
    }

    fn judge_match(&self, step: &mut Step, request: &Request) {
        let (call, found) = (step.call, step.call.handle("pix").is_some());
        let all = &self.renderers.all;
        let admitted: Vec<Option<bool>> = all.iter().map(|renderer| request.admits(renderer)).collect();
        let no_pbuffers = step.is_macos() && request.has(kCGLPFAPBuffer);
        if request.has_negative() && !request.is_unclear {
            step.equal(rule::CHOOSE_NEGATIVE_VALUE, "a format is found", false, found);
        } else if admitted.contains(&Some(true)) && !no_pbuffers && !request.has(kCGLPFAVirtualScreenCount) {
            step.equal(rule::CHOOSE_FINDS, "a format is found", true, found);
        } else if !all.is_empty() && admitted.iter().all(|&admits| admits == Some(false)) && !request.is_unclear {
            step.equal(rule::CHOOSE_FINDS_NOTHING, "a format is found", false, found);
        }
        if let Some(displays) = self.renderers.displays().filter(|it| request.value(kCGLPFADisplayMask) & it == 0)
            && request.value(kCGLPFADisplayMask) != 0
            && !request.is_unclear
        {
            step.check(rule::CHOOSE_DISPLAY_MASK, !found, || {
                (format!("no format, as the displays are {displays:#x}"), "a format".to_owned())
            });
        }
        match (found, step.code(), int(call, "npix")) {
            (true, _, Some(count)) => judge_screen_count(step, request, all, count),
            (false, Some(code @ (kCGLNoError | kCGLBadPixelFormat)), _) => {
                step.handle_is(rule::CHOOSE_NO_MATCH, call.arg("pix"), None);
                step.output(rule::CHOOSE_NO_MATCH, "npix", 0);
                step.equal(rule::CHOOSE_NO_MATCH_CODE, "result", kCGLNoError, code);
            }
            _ => {}
        }
    }

    pub(super) fn describe_format(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (screen, attribute) = (int(call, "pix_num")?, int(call, "attrib")?);
        let asked = Request::parse(vec![attribute]);
        step.refuse(asked.has_unknown || attribute == 0, rule::DESCRIBE_BAD_ATTRIBUTE, &[kCGLBadAttribute]);
        step.excuse(asked.has_private || step.is_macos(), &[kCGLBadAttribute]);
        let format = self.formats.live.get_mut(&self.registry.live(call, "pix")?)?;
        format.vet_screen(step, screen, rule::DESCRIBE_SCREEN_RANGE);
        step.settle()?;
        let (value, name) = (int(call, "value")?, name_in("CGLPixelFormatAttribute", attribute));
        if attribute == kCGLPFAVirtualScreenCount {
            if format.screens.is_none() {
                judge_screen_count(step, &format.request, &self.renderers.all, value);
            }
            let count = *format.screens.get_or_insert(value);
            step.equal(rule::DESCRIBE_SCREEN_COUNT, &name, count, value);
        }
        format.described.insert((screen, attribute), value);
        if self.formats.by_list.len() >= REMEMBERED_LISTS {
            self.formats.by_list.clear();
        }
        let answers = self.formats.by_list.entry(format.request.list.clone()).or_default();
        if let Some(earlier) = answers.insert((screen, attribute), value) {
            step.equal(rule::DESCRIBE_REPEATABLE, &name, earlier, value);
        }
        if attribute == kCGLPFAColorSize && format.request.list == [0] {
            self.formats.screen_bits = Some(value);
        }
        if format.request.is_unclear {
            return None;
        }
        let renderer = format.described(screen, kCGLPFARendererID).and_then(|id| self.renderers.with_id(id));
        judge_flag(step, &format.request, renderer, attribute, value);
        match attribute {
            kCGLPFARendererID => judge_renderer(step, format, &self.renderers, screen, value),
            kCGLPFADisplayMask => judge_displays(step, format, renderer, value),
            _ => sizes::judge(
                step,
                &sizes::Choice { format, screen, renderer, display_bits: self.displays.bits },
                attribute,
                value,
            ),
        }
    }
}

fn judge_screen_count(step: &mut Step, request: &Request, all: &[Renderer], count: i32) {
    let admitted: Vec<Option<bool>> = all.iter().map(|renderer| request.admits(renderer)).collect();
    let possible = admitted.iter().filter(|&&admits| admits != Some(false)).count() as i32;
    let most = if admitted.is_empty() || request.is_unclear { i32::MAX } else { possible.max(1) };
    step.check(rule::CHOOSE_SCREEN_COUNT, (1..=most).contains(&count), || {
        ("a virtual screen for one or more of the renderers that qualify".to_owned(), format!("npix = {count}"))
    });
    let certain = admitted.iter().filter(|&&admits| admits == Some(true)).count() as i32;
    if request.has(kCGLPFASingleRenderer) {
        step.equal(rule::CHOOSE_SINGLE_RENDERER, "npix", 1, count);
    } else if certain > 1 && !request.has(kCGLPFANoRecovery) && !request.has(kCGLPFADisplayMask) {
        step.check(rule::CHOOSE_EVERY_RENDERER, count >= certain, || {
            (format!("npix = {certain}"), format!("npix = {count}"))
        });
        let has = |accelerated| {
            all.iter().any(|it| request.admits(it) == Some(true) && it.is(kCGLRPAccelerated) == Some(accelerated))
        };
        if has(true) && has(false) {
            step.check(rule::CHOOSE_SOFTWARE_FALLBACK, count > 1, || {
                ("a virtual screen for the software renderer too".to_owned(), format!("npix = {count}"))
            });
        }
    }
}

fn judge_flag(
    step: &mut Step,
    request: &Request,
    renderer: Option<&Renderer>,
    attribute: i32,
    value: i32,
) -> Option<()> {
    let (name, asked, set) = (name_in("CGLPixelFormatAttribute", attribute), request.has(attribute), value != 0);
    match attribute {
        kCGLPFADoubleBuffer => step.equal(rule::CHOOSE_DOUBLE_BUFFER, &name, request.double_buffered()?, set),
        kCGLPFAStereo => step.equal(rule::CHOOSE_STEREO, &name, asked, set),
        kCGLPFAColorFloat if asked => step.equal(rule::CHOOSE_FLOAT, &name, true, set),
        kCGLPFAOpenGLProfile => {
            step.equal(rule::CHOOSE_PROFILE, "core", request.is_core(), value > kCGLOGLPVersion_Legacy)
        }
        kCGLPFAPBuffer | kCGLPFARemotePBuffer | kCGLPFAAcceleratedCompute if asked => {
            step.equal(rule::CHOOSE_REQUIRED_FLAG, &name, true, set);
        }
        kCGLPFAAuxDepthStencil if asked && request.value(kCGLPFAAuxBuffers) > 0 => {
            step.equal(rule::CHOOSE_REQUIRED_FLAG, &name, true, set);
        }
        kCGLPFAClosestPolicy | kCGLPFASingleRenderer if asked && request.given(attribute).is_none() => {
            step.equal(rule::DESCRIBE_IMPLIED, &name, true, set);
        }
        kCGLPFAMinimumPolicy
        | kCGLPFAMaximumPolicy
        | kCGLPFAClosestPolicy
        | kCGLPFASingleRenderer
        | kCGLPFANoRecovery => {
            step.equal(rule::DESCRIBE_POLICIES, &name, asked, set);
        }
        _ if RENDERER_FLAGS.contains(&attribute) && asked => step.equal(rule::CHOOSE_REQUIRED_FLAG, &name, true, set),
        _ if RENDERER_FLAGS.contains(&attribute) => {
            let able = renderer?.is(attribute)?;
            step.check(rule::DESCRIBE_RENDERER_FLAG, set == able || (able && attribute != kCGLPFAAccelerated), || {
                (format!("{name} = {able}, as its renderer says"), format!("{name} = {set}"))
            });
        }
        _ => {}
    }
    Some(())
}

fn judge_renderer(step: &mut Step, format: &Format, renderers: &Renderers, screen: i32, id: i32) -> Option<()> {
    let request = &format.request;
    let came = || format!("renderer {id:#x}");
    let qualifies = renderers.knows(id)? && renderers.with_id(id).is_none_or(|it| request.admits(it) != Some(false));
    step.check(rule::CHOOSE_RENDERER_QUALIFIES, qualifies, || {
        ("a renderer with all that the list demands".into(), came())
    });
    let mut certain = renderers.all.iter().filter(|renderer| request.admits(renderer) == Some(true));
    if let Some(wanted) = request.given(kCGLPFARendererID) {
        if screen == 0 && certain.next().is_some() {
            step.check(rule::CHOOSE_RENDERER_ID, same_id(wanted, id), || (format!("renderer {wanted:#x}"), came()));
        }
        return Some(());
    }
    certain.find(|renderer| renderer.is(kCGLRPAccelerated) == Some(true))?;
    let accelerated = renderers.with_id(id)?.is(kCGLRPAccelerated)?;
    if screen == 0 {
        step.check(rule::CHOOSE_PREFERS_ACCELERATED, accelerated, || ("an accelerated renderer".into(), came()));
    }
    if request.has(kCGLPFANoRecovery) {
        step.check(rule::CHOOSE_NO_RECOVERY, accelerated, || ("no software renderer".into(), came()));
    }
    Some(())
}

fn judge_displays(step: &mut Step, format: &Format, renderer: Option<&Renderer>, mask: i32) -> Option<()> {
    if let Some(own) = renderer.and_then(|renderer| renderer.get(kCGLRPDisplayMask)) {
        step.check(rule::DESCRIBE_RENDERER_FLAG, mask & !own == 0, || {
            (format!("displays among its renderer's {own:#x}"), format!("{mask:#x}"))
        });
    }
    // All bits set is how programs say "any display".
    let wanted = format.request.given(kCGLPFADisplayMask).filter(|&wanted| wanted != -1)?;
    let covered = format.on_all_screens(kCGLPFADisplayMask)?.iter().fold(0, |all, mask| all | mask);
    step.check(rule::CHOOSE_DISPLAY_MASK, wanted & !covered == 0, || {
        (format!("virtual screens for the displays {wanted:#x}"), format!("only for {covered:#x}"))
    });
    Some(())
}
