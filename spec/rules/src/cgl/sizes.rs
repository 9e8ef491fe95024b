//! The sizes of a chosen format's buffers, under the closest, minimum and maximum policies.

use cgltrace_api::cgl::*;

use super::formats::Format;
use super::modes::{self, Mode, closest};
use super::renderers::Renderer;
use super::step::{Step, name_in};
use crate::rule::{self, RuleId};

/// One virtual screen of a format.
pub(super) struct Choice<'a> {
    pub(super) format: &'a Format,
    pub(super) screen: i32,
    pub(super) renderer: Option<&'a Renderer>,
    pub(super) display_bits: Option<i32>,
}

pub(super) fn judge(step: &mut Step, choice: &Choice, attribute: i32, value: i32) -> Option<()> {
    let (request, name) = (&choice.format.request, name_in("CGLPixelFormatAttribute", attribute));
    let wanted = request.value(attribute);
    let has_policy = matches!(attribute, kCGLPFAColorSize | kCGLPFADepthSize | kCGLPFAAccumSize);
    if has_policy && request.has(kCGLPFAMinimumPolicy) {
        step.check(rule::SIZE_MINIMUM_POLICY, value >= wanted, || (format!("{name} >= {wanted}"), value.to_string()));
    }
    let (rule, allowed) = match attribute {
        kCGLPFAColorSize => choice.color(step.is_macos())?,
        kCGLPFAAlphaSize => choice.alpha()?,
        kCGLPFADepthSize => choice.optional(attribute, modes::depths(choice.renderer?.get(kCGLRPDepthModes)?))?,
        kCGLPFAAccumSize => choice.optional(attribute, modes::colors(choice.renderer?.get(kCGLRPAccumModes)?))?,
        kCGLPFAStencilSize => {
            let sizes = modes::depths(choice.renderer?.get(kCGLRPStencilModes)?);
            let smallest = sizes.iter().map(|mode| mode.size).find(|&size| size >= wanted)?;
            // Hardware keeps stencil bits beside the depth bits.
            let packed = (step.is_macos() && request.value(kCGLPFADepthSize) > 0).then_some(8);
            (rule::SIZE_STENCIL, [smallest].into_iter().chain(packed).collect())
        }
        kCGLPFAAuxBuffers => {
            choice.renderer?.get(kCGLRPMaxAuxBuffers).filter(|&most| wanted <= most)?;
            // No flag says which counts a renderer has, so it may round up to an even one.
            (rule::SIZE_AUX_BUFFERS, vec![wanted, wanted + if step.is_macos() { wanted % 2 } else { 0 }])
        }
        kCGLPFASamples | kCGLPFASampleBuffers => choice.samples(attribute)?,
        _ => return None,
    };
    step.one_of(rule, &name, &allowed, value);
    Some(())
}

impl Choice<'_> {
    /// The sizes that the policies leave of `modes`, and the rule that decides.
    fn by_policy(&self, attribute: i32, mut modes: Vec<Mode>, plain: RuleId) -> Option<(RuleId, Vec<i32>)> {
        let request = &self.format.request;
        let wanted = request.value(attribute);
        if request.has(kCGLPFAMinimumPolicy) {
            modes.retain(|mode| mode.size >= wanted);
        }
        let largest = modes.iter().map(|mode| mode.size).max()?;
        Some(if request.has(kCGLPFAMaximumPolicy) && wanted > 0 {
            (rule::SIZE_MAXIMUM_POLICY, vec![largest])
        } else {
            (plain, closest(&modes, wanted))
        })
    }

    fn color(&self, macos: bool) -> Option<(RuleId, Vec<i32>)> {
        let request = &self.format.request;
        let (wanted, mut modes) = (request.value(kCGLPFAColorSize), request.colors(self.renderer?)?);
        if wanted == 0 {
            let bits = self.display_bits.unwrap_or(32);
            let is_plain = request.value(kCGLPFAAlphaSize) <= 8 && modes.iter().any(|mode| mode.size == bits);
            return is_plain.then(|| (rule::SIZE_COLOR_DEFAULT, vec![bits]));
        }
        if request.has(kCGLPFAOffScreen) {
            return Some((rule::SIZE_OFFSCREEN_EXACT, closest(&modes, wanted)));
        }
        let closest_asked = request.has(kCGLPFAClosestPolicy);
        let plain = if closest_asked { rule::SIZE_CLOSEST_POLICY } else { rule::SIZE_COLOR };
        let (rule, mut allowed) = self.by_policy(kCGLPFAColorSize, modes.clone(), plain)?;
        // Nothing says whether the colour size or the alpha size gives way.
        let alpha = request.value(kCGLPFAAlphaSize);
        for least_alpha in [alpha.min(1), alpha] {
            modes.retain(|mode| mode.alpha >= least_alpha);
            allowed.extend(self.by_policy(kCGLPFAColorSize, modes.clone(), plain).into_iter().flat_map(|it| it.1));
        }
        if (macos && rule == rule::SIZE_COLOR) || (closest_asked && rule == rule::SIZE_MAXIMUM_POLICY) {
            allowed.push(self.display_bits.unwrap_or(32));
            allowed.extend(closest(&request.colors(self.renderer?)?, wanted));
        }
        allowed.sort_unstable();
        allowed.dedup();
        Some((rule, allowed))
    }

    fn alpha(&self) -> Option<(RuleId, Vec<i32>)> {
        let request = &self.format.request;
        let (wanted, color) = (request.value(kCGLPFAAlphaSize), self.format.described(self.screen, kCGLPFAColorSize)?);
        let mut colors = request.colors(self.renderer?)?;
        colors.retain(|mode| mode.size == color);
        let mut allowed: Vec<i32> = Vec::new();
        // The colour size may have settled the channels first, and a request for some alpha may rule out none.
        let channels = request.value(kCGLPFAColorSize);
        let filters: [&dyn Fn(&&Mode) -> bool; 3] = [&|_| true, &|mode| mode.alpha > 0, &|mode| mode.used == channels];
        for filter in filters {
            let alphas: Vec<Mode> = colors.iter().filter(filter).map(|mode| Mode::plain(mode.alpha)).collect();
            allowed.extend(closest(&alphas, wanted));
        }
        allowed.sort_unstable();
        allowed.dedup();
        (wanted > 0 && !allowed.is_empty()).then_some((rule::SIZE_ALPHA, allowed))
    }

    /// The depth and accumulation buffers, which a format need not have.
    fn optional(&self, attribute: i32, mut modes: Vec<Mode>) -> Option<(RuleId, Vec<i32>)> {
        let request = &self.format.request;
        let is_depth = attribute == kCGLPFADepthSize;
        if request.value(attribute) == 0 {
            let may_be_packed = is_depth && request.value(kCGLPFAStencilSize) > 0;
            let is_optional = !is_depth || modes.first()?.size == 0;
            return (is_optional && !may_be_packed).then(|| (rule::SIZE_UNASKED, vec![0]));
        }
        // A program that asks for a few bits wants a buffer, though none at all may be nearer.
        modes.retain(|mode| mode.size > 0);
        self.by_policy(attribute, modes, if is_depth { rule::SIZE_DEPTH } else { rule::SIZE_ACCUM })
    }

    fn samples(&self, attribute: i32) -> Option<(RuleId, Vec<i32>)> {
        let request = &self.format.request;
        let (buffers, samples) = (request.value(kCGLPFASampleBuffers), request.value(kCGLPFASamples));
        if buffers == 0 && samples == 0 && !request.has(kCGLPFAMultisample) && !request.has(kCGLPFASupersample) {
            return Some((rule::SIZE_UNASKED, vec![0]));
        }
        let most =
            self.renderer?.get(kCGLRPMaxSamples).filter(|&most| buffers == 1 && (2..=most).contains(&samples))?;
        // No flag says which counts a renderer has; every one has four.
        let roundest = (samples as u32).next_power_of_two().max(4).min(most as u32) as i32;
        Some((
            rule::SIZE_SAMPLES,
            if attribute == kCGLPFASamples { (samples..=roundest).take(64).collect() } else { vec![1] },
        ))
    }
}
