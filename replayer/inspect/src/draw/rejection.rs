//! Whether a draw covers a pixel, and which test keeps it from there.
//!
//! The draw is made with every write masked, a scissor box of that one pixel, and a query that counts samples: first
//! with every test lifted, and then with one more put back each time, in the order of the pipeline.

use cgltrace_api::gl::*;
use cgltrace_api::id;
use cgltrace_engine::Scene;

use super::{Draw, OCCLUSION_QUERIES, Variants, active_query};
use crate::gl::{Answer, Changes, Gl, ask, run};
use crate::state::programs::Sources;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Misses,
    Rejected(&'static str),
    Passes,
}

impl Fate {
    /// What the scissor box and the write mask make of a call that would fill the whole framebuffer.
    pub fn of_filling(gl: Gl<'_>, pixel: [i32; 2]) -> Self {
        if is_scissored_out(gl, pixel) { Self::Rejected("GL_SCISSOR_TEST") } else { Self::of_mask(gl) }
    }

    fn of_mask(gl: Gl<'_>) -> Self {
        let is_masked = ask!(gl, glGetBooleanv(GL_COLOR_WRITEMASK)).is_some_and(|mask| mask.0[..3] == [0.0; 3]);
        if is_masked { Self::Rejected("GL_COLOR_WRITEMASK") } else { Self::Passes }
    }
}

fn is_scissored_out(gl: Gl<'_>, [x, y]: [i32; 2]) -> bool {
    let is_outside = |Answer([left, bottom, width, height, ..])| {
        !(left..left + width).contains(&f64::from(x)) || !(bottom..bottom + height).contains(&f64::from(y))
    };
    gl.is_enabled(GL_SCISSOR_TEST) && ask!(gl, glGetIntegerv(GL_SCISSOR_BOX)).is_some_and(is_outside)
}

fn lift<'a>(gl: Gl<'a>, test: &'static str, how: impl FnOnce(&mut Changes<'a>)) -> (&'static str, Changes<'a>) {
    let mut changes = Changes::new(gl);
    how(&mut changes);
    (test, changes)
}

/// The last three are lifted through their functions, since a display list may switch them on itself.
fn lift_tests<'a>(gl: Gl<'a>, without_discard: Option<Changes<'a>>) -> Vec<(&'static str, Changes<'a>)> {
    let always = f64::from(GL_ALWAYS);
    let switch_off = |test, capability| lift(gl, test, |it| it.switch(capability, false));
    vec![
        switch_off("GL_RASTERIZER_DISCARD", GL_RASTERIZER_DISCARD),
        lift(gl, "the near or far plane", |it| it.switch(GL_DEPTH_CLAMP, true)),
        lift(gl, if gl.is_legacy { "GL_CLIP_PLANE" } else { "GL_CLIP_DISTANCE" }, |it| {
            (GL_CLIP_DISTANCE0..=GL_CLIP_DISTANCE7).for_each(|plane| it.switch(plane, false))
        }),
        switch_off("GL_CULL_FACE", GL_CULL_FACE),
        switch_off("GL_POLYGON_STIPPLE", GL_POLYGON_STIPPLE),
        ("GL_SCISSOR_TEST", Changes::new(gl)),
        ("discard", without_discard.unwrap_or_else(|| Changes::new(gl))),
        lift(gl, "GL_ALPHA_TEST", |it| {
            _ = it.set(id::glAlphaFunc, &[], &[GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF], &[always, 0.0])
        }),
        lift(gl, "GL_STENCIL_TEST", |it| {
            let front = (GL_FRONT, [GL_STENCIL_FUNC, GL_STENCIL_REF, GL_STENCIL_VALUE_MASK]);
            let back = (GL_BACK, [GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_REF, GL_STENCIL_BACK_VALUE_MASK]);
            for (face, names) in [front, back] {
                it.set(id::glStencilFuncSeparate, &[face.into()], &names, &[always, 0.0, 0.0]);
            }
        }),
        lift(gl, "GL_DEPTH_TEST", |it| _ = it.set(id::glDepthFunc, &[], &[GL_DEPTH_FUNC], &[always])),
    ]
}

impl Draw<'_> {
    /// An occlusion query of the program's starts afresh after this.
    pub fn fate_at(
        self,
        scene: &mut Scene<'_, '_>,
        [x, y]: [i32; 2],
        variants: &mut Variants,
        sources: &Sources,
    ) -> Option<Fate> {
        let (gl, mut changes) = (self.gl, Changes::new(self.gl));
        let (is_scissored_out, if_it_passes) = (is_scissored_out(gl, [x, y]), Fate::of_mask(gl));
        for target in OCCLUSION_QUERIES {
            if let Some(query) = active_query(gl, target).filter(|_| run!(gl, glEndQuery(target))) {
                changes.afterwards(move |gl| _ = run!(gl, glBeginQuery(target, query)));
            }
        }
        changes.mask_colors(false);
        changes.set(id::glDepthMask, &[], &[GL_DEPTH_WRITEMASK], &[0.0]);
        for (face, mask) in [(GL_FRONT, GL_STENCIL_WRITEMASK), (GL_BACK, GL_STENCIL_BACK_WRITEMASK)] {
            changes.set(id::glStencilMaskSeparate, &[face.into()], &[mask], &[0.0]);
        }
        changes.switch(GL_SCISSOR_TEST, true);
        changes.set(id::glScissor, &[], &[GL_SCISSOR_BOX], &[x.into(), y.into(), 1.0, 1.0]);
        let query = changes.create(id::glGenQueries, id::glDeleteQueries)?;
        let tests = lift_tests(gl, variants.without_discard(gl, scene, sources));
        if !self.has_samples(scene, query)? {
            return Some(Fate::Misses);
        }
        for (test, lifted) in tests {
            let was_lifted = !lifted.is_empty();
            drop(lifted);
            if (test == "GL_SCISSOR_TEST" && is_scissored_out) || (was_lifted && !self.has_samples(scene, query)?) {
                return Some(Fate::Rejected(test));
            }
        }
        Some(if_it_passes)
    }

    fn has_samples(self, scene: &mut Scene<'_, '_>, query: u32) -> Option<bool> {
        let gl = self.gl;
        run!(gl, glBeginQuery(GL_SAMPLES_PASSED, query)).then_some(())?;
        let repeated = self.repeat(scene);
        run!(gl, glEndQuery(GL_SAMPLES_PASSED));
        repeated.and(ask!(gl, glGetQueryObjectuiv(query, GL_QUERY_RESULT))).map(|samples| samples.uint() > 0)
    }
}
