//! What GL must say about the context and the drawable that CGL gave it.

use cgltrace_api::{cgl::*, constant_name, gl::*};
use cgltrace_format::Handle;

use super::state::first;
use crate::cgl::drawables::Drawable;
use crate::cgl::{Model, modes};
use crate::judge::Judge;
use crate::rule;

/// The queries whose answer is an attribute of the pixel format.
const ATTRIBUTES: [(u32, i32); 8] = [
    (GL_DOUBLEBUFFER, kCGLPFADoubleBuffer),
    (GL_STEREO, kCGLPFAStereo),
    (GL_AUX_BUFFERS, kCGLPFAAuxBuffers),
    (GL_ALPHA_BITS, kCGLPFAAlphaSize),
    (GL_DEPTH_BITS, kCGLPFADepthSize),
    (GL_STENCIL_BITS, kCGLPFAStencilSize),
    (GL_SAMPLE_BUFFERS, kCGLPFASampleBuffers),
    (GL_SAMPLES, kCGLPFASamples),
];

impl Model {
    pub(super) fn get_integers(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let (name, values) = (first(judge.call)?, judge.call.args.get(1)?.as_ints()?);
        let context = self.contexts.get(&handle).filter(|context| context.drawable != Drawable::Unknown)?;
        let (state, value) = (context.gl.state.as_ref()?, *values.first()?);
        let what = constant_name("GetPName", name.into()).unwrap_or("value");
        let is_attached = context.drawable != Drawable::None;
        match name {
            GL_VIEWPORT | GL_SCISSOR_BOX => {
                let fact = if name == GL_VIEWPORT { state.now.viewport } else { state.now.scissor }?;
                // Nothing says what a context keeps when it loses its drawable.
                if is_attached || !context.gl.had_drawable {
                    judge.equal(fact.why, what, &fact.value[..values.len().min(4)], &values);
                }
            }
            GL_MIN_PBUFFER_VIEWPORT_DIMS_APPLE if context.gl.has_pbuffer_extension == Some(true) => {
                let holds = values.len() == 2 && values.iter().all(|side| (1..=1024).contains(side));
                judge.check(rule::PBUFFER_LIMITS, holds, || ("a width and a height".to_owned(), format!("{values:?}")));
            }
            GL_FRAMEBUFFER_BINDING => judge.equal(rule::GL_NO_HIDDEN_OBJECTS, what, state.framebuffer, value as u32),
            _ if state.framebuffer != 0 => {}
            GL_DRAW_BUFFER | GL_READ_BUFFER if is_attached => {
                let buffer = if name == GL_DRAW_BUFFER { state.now.draw_buffer } else { state.now.read_buffer }?;
                let left = if buffer == GL_BACK { GL_BACK_LEFT } else { GL_FRONT_LEFT };
                let allowed = if buffer == state.default_buffer { vec![buffer, left] } else { vec![buffer] };
                judge.one_of(rule::GL_DEFAULT_BUFFER, what, &allowed, value as u32);
            }
            GL_DRAW_BUFFER | GL_READ_BUFFER if !context.gl.had_drawable => {
                judge.equal(rule::GL_NO_DRAWABLE, what, GL_NONE, value as u32);
            }
            _ => return self.judge_bits(judge, handle, name, value),
        }
        Some(())
    }

    fn judge_bits(&self, judge: &mut Judge, handle: Handle, name: u32, value: i32) -> Option<()> {
        let (context, format) = (self.contexts.get(&handle)?, self.format_of(handle)?);
        let what = constant_name("GetPName", name.into()).unwrap_or("value");
        let described = |attribute| format.described(context.screen.map_or(0, |fact| fact.value), attribute);
        let pbuffer = context.drawable.pbuffer().and_then(|pbuffer| self.pbuffers.get(&pbuffer));
        let is_own = pbuffer.is_none_or(|pbuffer| pbuffer.internal_format == GL_RGBA || name != GL_ALPHA_BITS);
        if !is_own
            || (context.screen.is_none() && format.on_all_screens(kCGLPFARendererID).is_none_or(|it| it.len() > 1))
        {
            return None;
        }
        if let Some(&(_, attribute)) = ATTRIBUTES.iter().find(|(query, _)| *query == name) {
            let is_flag = matches!(name, GL_DOUBLEBUFFER | GL_STEREO);
            let asked = is_flag.then(|| i32::from(format.request.has(attribute)));
            // A Mac was seen to give the buffering and the bit depths with no drawable, but not the rest.
            let is_sure =
                context.drawable != Drawable::None || !matches!(name, GL_SAMPLES | GL_SAMPLE_BUFFERS | GL_AUX_BUFFERS);
            judge.equal(
                rule::GL_BUFFERS_AS_DESCRIBED,
                what,
                asked.or(described(attribute)).filter(|_| is_sure)?,
                value,
            );
            return Some(());
        }
        let size = match name {
            GL_RED_BITS | GL_BLUE_BITS => described(kCGLPFAColorSize)?,
            GL_ACCUM_RED_BITS | GL_ACCUM_GREEN_BITS | GL_ACCUM_BLUE_BITS => described(kCGLPFAAccumSize)?,
            _ => return None,
        };
        let mut channels: Vec<i32> =
            modes::colors(-1).iter().filter(|it| it.size == size).map(|it| it.used / 3).collect();
        channels.extend((size == 0).then_some(0));
        channels.dedup();
        judge.one_of(rule::GL_BUFFERS_AS_DESCRIBED, what, Some(&channels).filter(|it| !it.is_empty())?, value);
        Some(())
    }

    pub(super) fn framebuffer_status(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let (context, status) = (self.contexts.get(&handle)?, judge.call.result.as_int()? as u32);
        context
            .gl
            .state
            .as_ref()
            .filter(|state| state.framebuffer == 0 && first(judge.call) == Some(GL_FRAMEBUFFER))?;
        match context.drawable {
            Drawable::Unknown => {}
            Drawable::None => judge.equal(rule::GL_NO_DRAWABLE, "status", GL_FRAMEBUFFER_UNDEFINED, status),
            _ => judge.equal(rule::GL_DRAWABLE_COMPLETE, "status", GL_FRAMEBUFFER_COMPLETE, status),
        }
        Some(())
    }

    pub(super) fn get_string(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let (call, request) = (judge.call, &self.format_of(handle).filter(|it| !it.request.is_unclear)?.request);
        let text = String::from_utf8_lossy(call.result.as_bytes()?);
        match first(call)? {
            GL_VERSION => {
                let version = text.get(..3).unwrap_or_default();
                let allowed: &[&str] = match request.profile() {
                    kCGLOGLPVersion_Legacy => &["2.1", "2.0", "1.5", "1.4", "1.3", "1.2", "1.1"],
                    kCGLOGLPVersion_GL4_Core => &["4.1"],
                    _ => &["4.1", "3.3", "3.2"],
                };
                judge.one_of(rule::GL_VERSION_OF_PROFILE, "version", allowed, version);
            }
            GL_EXTENSIONS => {
                let has = text.split(' ').any(|extension| extension == "GL_APPLE_pixel_buffer");
                let context = self.contexts.get_mut(&handle)?;
                context.gl.has_pbuffer_extension = Some(has);
                if context.drawable.pbuffer().is_some() {
                    judge.equal(rule::PBUFFER_NEEDS_EXTENSION, "GL_APPLE_pixel_buffer is listed", true, has);
                }
            }
            _ => {}
        }
        Some(())
    }
}
