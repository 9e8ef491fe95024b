//! Which buffers a renderer gives for a request: the closest, minimum and maximum policies.

use std::cmp::Reverse;

use cgltrace_api::cgl;
use cgltrace_drawable::Layout;
use cgltrace_machine::{ColorMode, Renderer};

use super::request::Request;

#[derive(Clone, Copy)]
struct Policy {
    at_least: bool,
    largest: bool,
}

impl Policy {
    /// The best of the sizes on offer. Of two that are equally close the larger wins.
    fn pick(self, wanted: i32, offered: impl Iterator<Item = i32>) -> Option<i32> {
        let allowed = offered.filter(|&size| !self.at_least || size >= wanted);
        if self.largest { allowed.max() } else { allowed.min_by_key(|&size| (size.abs_diff(wanted), Reverse(size))) }
    }

    /// For a buffer that may be absent. Whoever asks for one gets one if there is any, however small the size asked.
    fn pick_optional(self, wanted: i32, offered: impl Iterator<Item = i32>) -> Option<i32> {
        if wanted == 0 { Some(0) } else { self.pick(wanted, offered).or((!self.at_least).then_some(0)) }
    }
}

pub(super) fn choose(request: &Request, renderer: &Renderer, display_bits: i32) -> Option<Layout> {
    let policy =
        Policy { at_least: request.has(cgl::kCGLPFAMinimumPolicy), largest: request.has(cgl::kCGLPFAMaximumPolicy) };
    let accum_sizes = renderer.accum_modes.iter().map(|mode| mode.pixel_bits());
    let accum = policy.pick_optional(request.size(cgl::kCGLPFAAccumSize), accum_sizes)?;
    // A sample buffer with no count asked has the fewest samples.
    let samples = request.size(cgl::kCGLPFASamples).max(request.size(cgl::kCGLPFASampleBuffers).min(1));
    Some(Layout {
        color: color(request, renderer, policy, display_bits)?,
        double: request.has(cgl::kCGLPFADoubleBuffer),
        stereo: request.has(cgl::kCGLPFAStereo),
        aux: request.size(cgl::kCGLPFAAuxBuffers).min(renderer.aux_buffers),
        aux_depth_stencil: request.has(cgl::kCGLPFAAuxDepthStencil),
        depth: policy.pick_optional(request.size(cgl::kCGLPFADepthSize), renderer.depth_bits.iter().copied())?,
        stencil: enough(request.size(cgl::kCGLPFAStencilSize), &renderer.stencil_bits),
        accum: renderer.accum_modes.iter().copied().find(|mode| mode.pixel_bits() == accum),
        samples: enough(samples, &renderer.samples),
    })
}

/// The smallest size that is large enough, or else the largest.
fn enough(wanted: i32, offered: &[i32]) -> i32 {
    let sizes = || offered.iter().copied().chain([0]);
    sizes().filter(|&size| size >= wanted).min().or(sizes().max()).unwrap_or(0)
}

fn color(request: &Request, renderer: &Renderer, policy: Policy, display_bits: i32) -> Option<ColorMode> {
    let float = request.has(cgl::kCGLPFAColorFloat);
    let modes = || renderer.color_modes.iter().copied().filter(move |mode| mode.is_float() == float);
    let sizes = modes().map(ColorMode::pixel_bits);
    let (wanted, alpha) = (request.size(cgl::kCGLPFAColorSize), request.value(cgl::kCGLPFAAlphaSize));
    let size = if wanted == 0 {
        Policy { at_least: false, largest: false }.pick(display_bits, sizes)?
    } else if request.has(cgl::kCGLPFAOffScreen) {
        // The size must be exact, but programs count it with the alpha channel or without.
        sizes.filter(|&size| size == wanted || size - wanted == alpha.unwrap_or(0)).min()?
    } else {
        Policy { largest: policy.largest && !request.has(cgl::kCGLPFAClosestPolicy), ..policy }.pick(wanted, sizes)?
    };
    modes().filter(|mode| mode.pixel_bits() == size).min_by_key(|mode| {
        let [red, .., bits] = mode.channel_bits();
        // Ten bits a channel would surprise a program that did not ask for them.
        let unusual = (red == 10) != (wanted == 30 || (wanted != 24 && matches!(alpha, Some(1..=4))));
        // With no alpha size asked, a buffer has alpha, as the screen has.
        let alpha = alpha.unwrap_or(size / 4);
        (unusual, alpha > 0 && bits == 0, bits.abs_diff(alpha), Reverse(bits))
    })
}
