//! State under which no draw can change a pixel.

use cgltrace_api::gl::*;

use crate::ask::Ask;
use crate::findings::{Draft, Id};
use crate::rules;
use crate::visit::Visit;

fn overlap(a: [i32; 4], b: [i32; 4]) -> bool {
    (0..2).all(|at| a[at].max(b[at]) < a[at].saturating_add(a[at + 2]).min(b[at].saturating_add(b[at + 2])))
}

fn describe([x, y, width, height]: [i32; 4]) -> String {
    format!("{width} by {height} at {x}, {y}")
}

fn writes_colour(ask: Ask<'_>) -> bool {
    let is_drawn = |at: u32| ask.uint(GL_DRAW_BUFFER0 + at) != GL_NONE;
    // With several buffers, each may have a mask of its own.
    (is_drawn(0) && ask.rectangle(GL_COLOR_WRITEMASK) != [0; 4])
        || (1..ask.uint(GL_MAX_DRAW_BUFFERS).min(8)).any(is_drawn)
}

fn writes_anything(ask: Ask<'_>) -> bool {
    writes_colour(ask)
        || (ask.is_on(GL_DEPTH_TEST) && ask.uint(GL_DEPTH_WRITEMASK) != 0)
        || (ask.is_on(GL_STENCIL_TEST) && ask.uint(GL_STENCIL_WRITEMASK) | ask.uint(GL_STENCIL_BACK_WRITEMASK) != 0)
}

pub fn check(visit: &mut Visit<'_, '_, '_>) -> Option<Id> {
    let (ask, viewport) = (visit.ask(), visit.ask().rectangle(GL_VIEWPORT));
    let drawable = if ask.uint(GL_DRAW_FRAMEBUFFER_BINDING) == 0 { visit.scene.drawable_size() } else { None };
    let target = drawable.map_or([0, 0, i32::MAX, i32::MAX], |[width, height]| [0, 0, width, height]);
    let scissor = ask.is_on(GL_SCISSOR_TEST).then(|| ask.rectangle(GL_SCISSOR_BOX));
    let draft = if !overlap(viewport, target) {
        let message = format!("the draw can change no pixel: the viewport is {}", describe(viewport));
        let cure = "Call glViewport with the size of what is drawn to. A context with no drawable starts with 0 by 0.";
        Draft::warning(&rules::EMPTY_VIEWPORT, message, cure)
    } else if let Some(scissor) = scissor.filter(|it| !overlap(*it, viewport) || !overlap(*it, target)) {
        let (scissor, viewport) = (describe(scissor), describe(viewport));
        let message = format!(
            "the draw can change no pixel: the scissor box, {scissor}, leaves none of the viewport, {viewport}"
        );
        Draft::warning(&rules::EMPTY_SCISSOR, message, "Set the box with glScissor, or disable GL_SCISSOR_TEST.")
    } else if !writes_anything(ask) {
        let colour = if ask.uint(GL_DRAW_BUFFER) == GL_NONE {
            "the draw buffer is GL_NONE"
        } else {
            "the colour mask is all off"
        };
        let message = format!("the draw can change no pixel: {colour}, and neither depth nor stencil is written");
        Draft::warning(
            &rules::MASKED,
            message,
            "Restore glColorMask and glDrawBuffer after the pass that turned them off.",
        )
    } else {
        return None;
    };
    Some(visit.report(draft))
}
