//! The model of CGL: the objects, what the program asked of them, and what the backend said about them.
//!
//! Each function has a method that first names the reasons for which the call must or may fail, then settles the
//! result, and then checks the outputs and applies the effects. It gives `None` where it had nothing more to say.

mod arguments;
mod contexts;
mod drawables;
mod formats;
mod gl;
mod globals;
mod layered;
mod lifetimes;
mod locks;
mod modes;
mod offscreen;
mod options;
mod pbuffers;
mod registry;
mod renderers;
mod request;
mod screens;
mod sizes;
mod step;
mod strings;
mod timing;

use cgltrace_api::{Family, HandleKind, Role, id};
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

pub use gl::state_queries;
pub(crate) use layered::{Place, Viewport};
pub(crate) use modes::Mode;
pub use renderers::Renderer;
pub(crate) use step::Expectation;

use crate::judge::Judge;
use crate::rule::RuleId;
use step::Step;

/// Something that the model knows, with the rule that makes it so.
#[derive(Clone, Copy)]
struct Fact<T> {
    value: T,
    why: RuleId,
}

#[derive(Default)]
pub(crate) struct Model {
    /// Memory, a driver and a window server are known to be there, so their absence excuses no error.
    pub(crate) ample: bool,
    registry: registry::Registry,
    pub(crate) renderers: renderers::Renderers,
    formats: formats::Formats,
    contexts: FxHashMap<Handle, contexts::Context>,
    pbuffers: FxHashMap<Handle, pbuffers::PBuffer>,
    threads: contexts::Threads,
    displays: drawables::Displays,
    memories: FxHashMap<Handle, offscreen::Memory>,
    globals: globals::Globals,
    strings: strings::Strings,
    gl: gl::Shared,
    pace: timing::Pace,
}

impl Model {
    pub(crate) fn assume_display_bits(&mut self, bits: Option<i32>) {
        self.displays.bits = bits;
    }

    /// Whether a thread has a current context, if that is known.
    pub(crate) fn has_current(&self, thread: u32) -> Option<bool> {
        self.threads.is_known(thread).then(|| self.threads.current(thread).is_some())
    }

    pub(crate) fn observe(&mut self, judge: &mut Judge) {
        let call = judge.call;
        match call.info().family {
            Family::Gl => return self.observe_gl(judge),
            Family::Cgl => self.observe_cgl(&mut Step::new(judge)),
            Family::System => self.displays.observe(call),
            Family::Record => self.observe_record(judge),
            Family::Agl | Family::NsOpenGl => self.observe_layer(call),
        }
        self.gl.idle_thread = None;
    }

    fn observe_cgl(&mut self, step: &mut Step) {
        self.vet_arguments(step);
        self.apply(step);
        step.settle();
        if !step.failed() && (step.must_fail() || step.blind) {
            self.give_up_on(step.call);
        }
    }

    fn apply(&mut self, step: &mut Step) -> Option<()> {
        self.time_call(step.call);
        match step.call.function {
            id::CGLChoosePixelFormat => self.choose(step),
            id::CGLDescribePixelFormat => self.describe_format(step),
            id::CGLQueryRendererInfo => self.query_renderers(step),
            id::CGLDescribeRenderer => self.describe_renderer(step),
            id::CGLGetDeviceFromGLRenderer => self.renderers.device(step),
            id::CGLCreateContext => self.create_context(step),
            id::CGLCopyContext => self.copy_context(step),
            id::CGLSetCurrentContext => self.set_current(step),
            id::CGLGetCurrentContext => self.get_current(step),
            id::CGLGetPixelFormat => self.get_format(step),
            id::CGLGetShareGroup => self.get_share_group(step),
            id::CGLRetainPixelFormat | id::CGLRetainContext | id::CGLRetainPBuffer => self.retain(step),
            id::CGLGetPixelFormatRetainCount | id::CGLGetContextRetainCount | id::CGLGetPBufferRetainCount => {
                self.retain_count(step)
            }
            id::CGLLockContext => self.lock(step),
            id::CGLUnlockContext => self.unlock(step),
            id::CGLEnable | id::CGLDisable | id::CGLIsEnabled => self.option(step),
            id::CGLSetParameter => self.set_parameter(step),
            id::CGLGetParameter => self.get_parameter(step),
            id::CGLSetOption | id::CGLSetGlobalOption => self.set_global(step),
            id::CGLGetOption | id::CGLGetGlobalOption => self.globals.get(step),
            id::CGLGetVersion => self.strings.version(step),
            id::CGLErrorString => self.strings.error_string(step),
            id::CGLSetVirtualScreen => self.set_screen(step),
            id::CGLGetVirtualScreen => self.get_screen(step),
            id::CGLCreatePBuffer => self.create_pbuffer(step),
            id::CGLDescribePBuffer => self.describe_pbuffer(step),
            id::CGLSetPBuffer => self.set_pbuffer(step),
            id::CGLGetPBuffer => self.get_pbuffer(step),
            id::CGLTexImagePBuffer => self.tex_image_pbuffer(step),
            id::CGLTexImageIOSurface2D => self.tex_image_iosurface(step),
            id::CGLSetOffScreen => self.set_offscreen(step),
            id::CGLGetOffScreen => self.get_offscreen(step),
            id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay => self.set_fullscreen(step),
            id::CGLSetSurface => self.set_surface(step),
            id::CGLGetSurface => self.get_surface(step),
            id::CGLUpdateContext => self.update(step),
            id::CGLClearDrawable => self.clear_drawable(step),
            id::CGLFlushDrawable => self.flush_drawable(step),
            id::CGLAreContextsShared => None,
            _ => self.release(step),
        }
    }

    fn observe_record(&mut self, judge: &mut Judge) {
        match judge.call.function {
            id::MemoryWrite => self.write_memory(judge.call),
            id::MemoryRead => self.read_memory(judge),
            id::TryLock => self.try_lock(judge),
            id::Clock => self.read_clock(judge),
            id::ForeignCall => self.lose_current(judge.call.thread),
            // No document says what a child can do with its parent's contexts.
            id::Fork => {
                self.threads.forget(judge.call.thread);
                self.unfollow_contexts();
                None
            }
            _ => None,
        };
    }

    /// AGL and the NSOpenGL classes make CGL calls of their own, which a replay does not show.
    fn observe_layer(&mut self, call: &Call) {
        self.give_up_on(call);
        if call.info().role != Role::Query {
            self.lose_current(call.thread);
            self.threads.forget(call.thread);
            self.globals.forget();
        }
        // A layer's object may hold a reference to whatever it was given or gave out.
        let is_object = |handle: &Handle| matches!(handle.kind, HandleKind::Context | HandleKind::PixelFormat);
        call.values().filter_map(|(_, value)| value.as_handle()).filter(is_object).for_each(|it| self.unfollow(it));
        if call.function.name() == "aglResetLibrary" {
            self.unfollow_contexts();
        }
    }

    fn unfollow_contexts(&mut self) {
        self.contexts.keys().copied().collect::<Vec<_>>().into_iter().for_each(|it| self.unfollow(it));
    }

    /// The calls that make or attach something may find the machine lacking.
    fn may_run_short(&self, step: &mut Step) {
        step.excuse(!self.ample, step::SHORTAGES);
    }

    /// The live context in the argument `ctx`.
    fn context(&mut self, call: &Call) -> Option<(Handle, &mut contexts::Context)> {
        let handle = self.registry.live(call, "ctx")?;
        Some((handle, self.contexts.get_mut(&handle)?))
    }
}
