//! As much of GL as it takes to see what CGL did: clears, flat rectangles, pixel buffer textures, object names, and
//! the answers to queries.
//!
//! A context is *followed* until it gets a command that the model does not understand. It is then *lost*, with the
//! pixels and objects that it can reach, and its commands cost next to nothing. Real programs get there at once.

mod canvas;
mod drawing;
mod framebuffer;
mod groups;
mod names;
mod picture;
mod state;
mod textures;

use cgltrace_api::{Family, Role, gl::*, id};
use cgltrace_format::{Call, Handle};

pub(super) use canvas::{Buffer, CanvasId, Shared};
pub use groups::state_queries;
pub(super) use picture::{Picture, Precision, compare_pixels};

use super::drawables::Drawable;
use super::request::Request;
use super::{Fact, Model};
use crate::judge::Judge;
use crate::rule;
use state::State;

/// A context is lost after so many commands, which bounds the time and memory that one can take.
const MOST_COMMANDS: u32 = 20_000;

pub(super) struct Context {
    state: Option<State>,
    commands: u32,
    answers: groups::Answers,
    had_drawable: bool,
    size: Option<(i32, i32)>,
    pub(super) has_pbuffer_extension: Option<bool>,
}

impl Context {
    pub(super) fn new(request: &Request) -> Self {
        Self {
            state: request.double_buffered().map(|_| State::new(request)),
            commands: 0,
            answers: groups::Answers::default(),
            had_drawable: false,
            size: None,
            has_pbuffer_extension: None,
        }
    }

    pub(super) fn is_followed(&self) -> bool {
        self.state.is_some()
    }

    pub(super) fn ready_to_switch(&self) -> Option<bool> {
        self.state.as_ref().map(State::is_ready_to_switch)
    }

    pub(super) fn bound_texture(&self, target: u32) -> Option<u32> {
        Some(self.state.as_ref()?.now.textures[state::TEXTURE_TARGETS.iter().position(|&it| it == target)?])
    }

    pub(super) fn change_renderer(&mut self) {
        self.has_pbuffer_extension = None;
        self.answers.must_survive(rule::SCREEN_KEEPS_STATE);
    }

    /// `None` once the context is lost; `None` inside where the viewport is not known.
    pub(super) fn viewport(&mut self) -> Option<&mut Option<Fact<[i32; 4]>>> {
        Some(&mut self.state.as_mut()?.now.viewport)
    }

    pub(super) fn leave_drawable(&mut self) {
        self.answers.forget_drawable();
    }

    /// No document says whether the viewport follows.
    pub(super) fn resize(&mut self, size: Option<(i32, i32)>) {
        self.answers.forget_drawable();
        if std::mem::replace(&mut self.size, size) != size {
            self.state.iter_mut().for_each(|state| (state.now.viewport, state.now.scissor) = (None, None));
        }
    }

    pub(super) fn attach(&mut self, size: Option<(i32, i32)>, is_offscreen: bool) {
        let is_first = !std::mem::replace(&mut self.had_drawable, true);
        self.size = size;
        self.answers.forget_drawable();
        let Some(state) = &mut self.state else { return };
        let whole = |why| size.map(|(width, height)| Fact { value: [0, 0, width, height], why });
        // GL sets both at the first attachment. What becomes of values that the program set is not documented.
        for area in [&mut state.now.viewport, &mut state.now.scissor] {
            let is_untouched = is_first && area.is_some_and(|fact| fact.why == rule::GL_NO_DRAWABLE);
            *area = whole(rule::GL_FIRST_VIEWPORT).filter(|_| is_untouched);
        }
        if is_offscreen {
            state.now.viewport = whole(rule::OFFSCREEN_VIEWPORT);
        }
        for buffer in [&mut state.now.draw_buffer, &mut state.now.read_buffer] {
            buffer.take_if(|buffer| *buffer != state.default_buffer);
        }
    }
}

impl Model {
    #[inline]
    pub(crate) fn can_ignore(&self, call: &Call) -> bool {
        self.gl.idle_thread == Some(call.thread) && {
            let info = call.info();
            info.family == Family::Gl && info.role != Role::Query
        }
    }

    pub(super) fn observe_gl(&mut self, judge: &mut Judge) {
        let call = judge.call;
        let current = self.threads.current(call.thread).filter(|handle| self.registry.lives.contains_key(handle));
        let Some((handle, context)) = current.and_then(|it| Some((it, &mut self.contexts.get_mut(&it)?.gl))) else {
            if !self.threads.is_known(call.thread) {
                // Any context may be getting these commands.
                self.contexts.keys().copied().collect::<Vec<_>>().into_iter().for_each(|handle| self.distrust(handle));
            }
            self.gl.idle_thread = Some(call.thread);
            return;
        };
        self.gl.idle_thread = None;
        if call.info().role == Role::Query || call.function == id::glReadPixels {
            context.answers.observe(judge);
            self.judge_query(judge, handle);
            return;
        }
        context.answers.command(call);
        context.commands = context.commands.saturating_add(1);
        if context.is_followed() && (context.commands > MOST_COMMANDS || self.command(handle, call).is_none()) {
            self.lose(handle);
        }
        let context = self.contexts.get_mut(&handle).map(|context| &mut context.gl);
        if let Some(context) = context.filter(|context| !context.is_followed() && context.commands > MOST_COMMANDS) {
            context.answers.stop();
            self.gl.idle_thread = Some(call.thread);
        }
    }

    /// `None` if the command is not understood.
    fn command(&mut self, handle: Handle, call: &Call) -> Option<()> {
        let context = self.contexts.get_mut(&handle)?;
        let (state, request) = (context.gl.state.as_mut()?, &self.formats.live.get(&context.format)?.request);
        if state.open_list.is_some() && call.function != id::glEndList {
            return None;
        }
        match call.info().canonical {
            id::glFlush => self.flush(handle, rule::OFFSCREEN_AT_FLUSH),
            id::glFinish => self.flush(handle, rule::OFFSCREEN_PIXELS),
            id::glClear => self.clear(handle, call),
            id::glRectf if !request.is_core() => self.rectangle(handle, call),
            id::glTexParameteri => self.texture_parameter(handle, call),
            _ if !request.is_core() && names::is_about_names(call) => self.name_command(handle, call),
            _ => {
                let is_shown =
                    !matches!(context.drawable, Drawable::None | Drawable::Unknown) && state.framebuffer == 0;
                state.apply(call, |buffer| is_shown && buffer.is_in(request) == Some(true))
            }
        }
    }

    fn judge_query(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        match judge.call.info().canonical {
            id::glReadPixels => self.read_pixels(judge, handle),
            id::glGetTexImage => self.get_texture_image(judge, handle),
            id::glGetIntegerv => self.get_integers(judge, handle),
            id::glGetString => self.get_string(judge, handle),
            id::glCheckFramebufferStatus => self.framebuffer_status(judge, handle),
            _ => self.is_name(judge, handle),
        }
    }

    pub(super) fn lose(&mut self, handle: Handle) -> Option<()> {
        self.touch_memory(handle);
        let context = self.contexts.get_mut(&handle)?;
        context.gl.state = None;
        self.gl.groups.get_mut(&context.group)?.spoiled = true;
        self.gl.spoil(context.drawable.canvas(handle)?);
        Some(())
    }

    /// The context may have had commands that the trace does not show.
    pub(super) fn distrust(&mut self, handle: Handle) {
        self.lose(handle);
        self.contexts.entry(handle).and_modify(|context| context.gl.answers.stop());
    }

    pub(super) fn lose_current(&mut self, thread: u32) -> Option<()> {
        self.distrust(self.threads.current(thread)?);
        Some(())
    }

    pub(super) fn copy_gl_state(&mut self, source: Handle, target: Handle, mask: u32, is_unclear: bool) -> Option<()> {
        let [from, to] = self.contexts.get_disjoint_mut([&source, Some(&target).filter(|&&it| it != source)?]);
        let (from, to) = (from?, to?);
        if is_unclear {
            self.distrust(target);
            return None;
        }
        // Names mean other objects in another group, and buffers other things on another drawable.
        let shares = from.group == to.group;
        let is_shown = |drawable| !matches!(drawable, Drawable::None | Drawable::Unknown);
        let is_alike = from.format == to.format && is_shown(from.drawable) && is_shown(to.drawable);
        to.gl.answers.copy_from(&mut from.gl.answers, mask, shares, is_alike);
        match (&from.gl.state, &mut to.gl.state) {
            (Some(from), Some(to)) if shares || mask & GL_TEXTURE_BIT == 0 || from.now.textures == [0; 3] => {
                let buffers = (to.now.draw_buffer, to.now.read_buffer);
                to.now.take(&from.now, mask);
                if !is_alike {
                    to.now
                        .draw_buffer
                        .take_if(|_| buffers.0 != from.now.draw_buffer || mask & GL_COLOR_BUFFER_BIT != 0);
                    to.now.read_buffer.take_if(|_| buffers.1 != from.now.read_buffer || mask & GL_PIXEL_MODE_BIT != 0);
                }
                for (bit, area) in [(GL_VIEWPORT_BIT, &mut to.now.viewport), (GL_SCISSOR_BIT, &mut to.now.scissor)] {
                    area.iter_mut().filter(|_| mask & bit != 0).for_each(|fact| fact.why = rule::COPY_MASKED_GROUPS);
                }
                Some(())
            }
            _ => self.lose(target),
        }
    }
}
