//! What is learnt of one draw by making it again under other settings, ahead of its turn.

mod discard;
mod rejection;
pub mod vertices;

use cgltrace_api::gl::*;
use cgltrace_api::{Role, id};
use cgltrace_engine::Scene;
use cgltrace_format::Call;
pub use discard::Variants;
pub use rejection::Fate;

use crate::gl::{Answer, Changes, Gl, ask, run};
use crate::lists::Lists;
use crate::picture::{Picture, Pixels};
use crate::surface::{Framebuffer, Surface};

const OCCLUSION_QUERIES: [u32; 2] = [GL_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED];
const COVERED: [u8; 4] = [255; 4];

/// One call, or the calls from a `glBegin` to its `glEnd`, that can be made twice.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    gl: Gl<'a>,
    calls: &'a [Call],
}

fn active_query(gl: Gl<'_>, target: u32) -> Option<u32> {
    ask!(gl, glGetQueryiv(target, GL_CURRENT_QUERY)).map(Answer::uint).filter(|query| *query != 0)
}

impl<'a> Draw<'a> {
    /// `None` if making the calls again would leave a trace, or would not show which pixels they cover.
    pub fn repeatable(gl: Gl<'a>, scene: &Scene<'_, '_>, calls: &'a [Call], lists: &Lists) -> Option<Self> {
        let is_repeatable = |call: &Call| match call.info().canonical {
            id::glCallList | id::glCallLists => lists.is_repeatable(call, scene.context(), 0),
            id::glAccum | id::glBlitFramebuffer => false,
            function => !function.name().starts_with("glClear"),
        };
        let is_fed_back = gl.int(GL_TRANSFORM_FEEDBACK_BUFFER_ACTIVE) != 0
            || [GL_PRIMITIVES_GENERATED, GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN]
                .iter()
                .any(|it| active_query(gl, *it).is_some())
            || (gl.is_legacy && gl.uint(GL_RENDER_MODE) != GL_RENDER);
        (!calls.is_empty() && !is_fed_back && calls.iter().all(is_repeatable)).then_some(Self { gl, calls })
    }

    /// `None` if a stack of the program's is full.
    fn repeat(self, scene: &mut Scene<'_, '_>) -> Option<()> {
        let (gl, mut changes) = (self.gl, Changes::new(self.gl));
        let calls_lists = self.calls.iter().any(|call| call.function == id::glCallList);
        if gl.is_legacy && self.calls.iter().any(|call| call.info().role != Role::Draw) {
            run!(gl, glPushAttrib(if calls_lists { GL_ALL_ATTRIB_BITS } else { GL_CURRENT_BIT | GL_LIGHTING_BIT }))
                .then_some(())?;
            changes.afterwards(|gl| _ = run!(gl, glPopAttrib()));
        }
        if calls_lists {
            run!(gl, glPushMatrix()).then_some(())?;
            changes.afterwards(|gl| _ = run!(gl, glPopMatrix()));
        }
        self.calls.iter().for_each(|call| _ = scene.play(call));
        gl.take_error();
        Some(())
    }

    /// The pixels that it covers, whatever their depth, stencil and alpha.
    fn coverage(self, scene: &mut Scene<'_, '_>, size: [i32; 2]) -> Option<Picture> {
        let (gl, mut changes) = (self.gl, Changes::new(self.gl));
        // The program's query would count the samples.
        OCCLUSION_QUERIES.iter().all(|target| active_query(gl, *target).is_none()).then_some(())?;
        changes.draw_aside(GL_COLOR_ATTACHMENT0, GL_RGBA8, size)?;
        changes.mask_colors(true);
        let mut clearing = Changes::new(gl);
        [GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD].into_iter().for_each(|test| clearing.switch(test, false));
        clearing.set(id::glClearColor, &[], &[GL_COLOR_CLEAR_VALUE], &[0.0; 4]);
        run!(gl, glClear(GL_COLOR_BUFFER_BIT));
        drop(clearing);
        // This writes white, whatever the colour of a fragment.
        changes.switch(GL_COLOR_LOGIC_OP, true);
        changes.set(id::glLogicOp, &[], &[GL_LOGIC_OP_MODE], &[GL_SET.into()]);
        changes.switch(GL_ALPHA_TEST, false);
        self.repeat(scene)?;
        Some(Framebuffer::drawn(gl, None).main()?.read_all(gl)?.into_picture(size[0] as usize))
    }
}

/// The pixels of a draw: white where it is, and clear elsewhere.
pub enum Highlight {
    Covered(Picture),
    /// It cannot be made twice, so it goes by the pixels that it changes. These are those before it.
    Before(Surface, Pixels),
}

impl Highlight {
    /// Before the draw is made.
    pub fn start(gl: Gl<'_>, scene: &mut Scene<'_, '_>, calls: &[Call], lists: &Lists) -> Option<Self> {
        let surface = Framebuffer::drawn(gl, scene.drawable_size()).main()?;
        match Draw::repeatable(gl, scene, calls, lists).and_then(|draw| draw.coverage(scene, surface.size)) {
            Some(coverage) => Some(Self::Covered(coverage)),
            None => Some(Self::Before(surface, surface.read_all(gl)?)),
        }
    }

    /// After it is made.
    pub fn finish(self, gl: Gl<'_>) -> Option<Picture> {
        match self {
            Self::Covered(picture) => Some(picture),
            Self::Before(surface, before) => {
                let changed = before.differences(&surface.read_all(gl)?);
                let shades = changed.into_iter().map(|is_changed| if is_changed { COVERED } else { [0; 4] });
                Some(Pixels::Bytes(shades.collect()).into_picture(surface.size[0] as usize))
            }
        }
    }
}
