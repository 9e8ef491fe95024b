//! The model as AGL and NSOpenGL use it. Each has one of its own, to which it gives the CGL calls that its calls mean,
//! and tells what no CGL call could say.

use cgltrace_api::{Role, cgl::*};
use cgltrace_format::{Handle, Value};

use super::drawables::Drawable;
use super::modes::{self, Mode};
use super::step::Step;
use super::{Expectation, Fact, Model, Renderer};
use crate::judge::{Judge, Voice};
use crate::rule::RuleId;

/// A drawable that the window system provides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    FullScreen,
    /// Contexts with the same two numbers have the same buffers.
    Window(i32, i32),
}

/// What attaching does to the viewport of a context that has had a drawable before.
#[derive(Clone, Copy)]
pub(crate) enum Viewport {
    Unknown,
    Fitted(RuleId),
    Kept(RuleId),
}

impl Model {
    /// A model with no objects, which knows what this one knows of the machine.
    pub(crate) fn for_layer(&self) -> Self {
        let mut model = Self { ample: self.ample, displays: self.displays.clone(), ..Self::default() };
        model.renderers.all.clone_from(&self.renderers.all);
        model
    }

    /// Follows the call of a judge that speaks for a layer. `None` if it takes an object that is not followed.
    pub(crate) fn follow(&mut self, judge: &mut Judge) -> Option<Expectation> {
        let (call, step) = (judge.call, &mut Step::new(judge));
        self.gl.idle_thread = None;
        self.adopt(call);
        self.vet_arguments(step);
        self.apply(step);
        let expectation = step.expectation();
        let is_guess = call.result == Value::Unknown && expectation.may_fail && call.info().role != Role::Swap;
        if is_guess || (!step.failed() && (step.must_fail() || step.blind)) {
            self.give_up_on(call);
        }
        (!step.blind).then_some(expectation)
    }

    /// Nothing more is known of this object.
    pub(crate) fn forget_object(&mut self, handle: Handle) {
        self.gl.idle_thread = None;
        self.unfollow(handle);
    }

    /// The context's pixels and GL state are no longer known. Its settings still are.
    pub(crate) fn forget_drawing(&mut self, context: Handle) {
        self.distrust(context);
    }

    pub(crate) fn forget_drawable(&mut self, handle: Handle) -> Option<()> {
        if self.contexts.get(&handle)?.drawable != Drawable::None {
            self.distrust(handle);
            self.detach(handle);
            self.contexts.get_mut(&handle)?.drawable = Drawable::Unknown;
        }
        Some(())
    }

    pub(crate) fn forget_current(&mut self, thread: u32) {
        self.gl.idle_thread = None;
        self.lose_current(thread);
        self.threads.forget(thread);
    }

    pub(crate) fn forget_globals(&mut self) {
        self.globals.forget();
    }

    pub(crate) fn forget_screen(&mut self, handle: Handle) -> Option<()> {
        let has_choice = self.format_of(handle)?.screens != Some(1);
        self.contexts.get_mut(&handle)?.screen.take_if(|_| has_choice).map(drop)
    }

    /// A window or a view has been moved or resized, and its contexts may or may not have taken that up.
    pub(crate) fn forget_window_sizes(&mut self) {
        for (&handle, context) in
            self.contexts.iter_mut().filter(|it| matches!(it.1.drawable, Drawable::Surface { .. }))
        {
            context.gl.resize(None);
            context.drawable.canvas(handle).inspect(|canvas| self.gl.blur(*canvas));
        }
    }

    pub(crate) fn show(
        &mut self,
        handle: Handle,
        place: Place,
        size: Option<(i32, i32)>,
        viewport: Viewport,
    ) -> Option<()> {
        self.gl.idle_thread = None;
        self.registry.lives.get(&handle)?;
        let drawable = match place {
            Place::FullScreen => Drawable::FullScreen,
            Place::Window(window, surface) => Drawable::Surface { connection: 0, window, surface },
        };
        let has_choice = self.format_of(handle)?.screens != Some(1);
        let before = *self.contexts.get_mut(&handle)?.gl.viewport()?;
        self.attach_to_screen(handle, drawable, size, has_choice);
        let context = self.contexts.get_mut(&handle)?;
        let size = size.filter(|_| !context.settings.is_enabled(kCGLCESurfaceBackingSize));
        match viewport {
            Viewport::Unknown => {}
            Viewport::Fitted(why) => *context.gl.viewport()? = size.map(|it| Fact { value: [0, 0, it.0, it.1], why }),
            Viewport::Kept(why) => *context.gl.viewport()? = before.map(|fact| Fact { why, ..fact }),
        }
        Some(())
    }

    /// The context has taken up the geometry of its drawable, which for a window is `size`.
    pub(crate) fn take_up(&mut self, handle: Handle, size: Option<(i32, i32)>) -> Option<()> {
        self.forget_screen(handle);
        let context = self.contexts.get_mut(&handle).filter(|it| matches!(it.drawable, Drawable::Surface { .. }))?;
        context.gl.resize(size.filter(|_| !context.settings.is_enabled(kCGLCESurfaceBackingSize)));
        self.gl.blur(context.drawable.canvas(handle)?);
        Some(())
    }

    /// How an update has to end, as far as the state of GL decides.
    pub(crate) fn expect_of_update(&self, handle: Handle, why: RuleId) -> Option<Expectation> {
        let context = self.contexts.get(&handle).filter(|_| self.registry.lives.contains_key(&handle))?;
        let (is_ready, validates) = (context.gl.ready_to_switch(), context.settings.is_enabled(kCGLCEStateValidation));
        let is_shown = matches!(context.drawable, Drawable::Surface { .. } | Drawable::FullScreen | Drawable::Unknown);
        let stays = !is_shown || (self.has_one_display() && context.screen.is_none_or(|fact| fact.value == 0));
        let cause = super::step::Cause { rule: why, codes: &[kCGLBadState], any_code: false };
        Some(Expectation {
            causes: (validates && is_ready == Some(false)).then_some(cause).into_iter().collect(),
            may_fail: !self.ample
                || (is_ready != Some(true) && !validates && !stays)
                || (is_ready.is_none() && validates),
        })
    }

    pub(crate) fn has_drawable(&self, handle: Handle) -> bool {
        self.contexts.get(&handle).is_some_and(|it| !matches!(it.drawable, Drawable::None | Drawable::Unknown))
    }

    pub(crate) fn is_enabled(&self, handle: Handle, option: i32) -> bool {
        self.contexts.get(&handle).is_some_and(|context| context.settings.is_enabled(option))
    }

    fn has_one_display(&self) -> bool {
        self.renderers.displays().is_some_and(|all| all.count_ones() == 1)
    }

    /// The size of the display, on a machine that has one.
    pub(crate) fn display_size(&self) -> Option<(i32, i32)> {
        self.displays.width.zip(self.displays.height).filter(|_| self.has_one_display())
    }

    pub(crate) fn learn_display_size(&mut self, width: i32, height: i32) {
        if self.displays.width.is_none() {
            (self.displays.width, self.displays.height) = (Some(width), Some(height));
        }
    }

    /// The id of the display, on a machine that has one.
    pub(crate) fn sole_display(&self) -> Option<i32> {
        self.displays.main.filter(|_| self.has_one_display())
    }

    /// The bits of a pixel with which this context has to be able to fill the one display. 0 is the display's own.
    pub(crate) fn full_screen_depth(&self, handle: Handle) -> Option<i32> {
        let format = self.format_of(handle).filter(|_| self.registry.lives.contains_key(&handle))?;
        let is_free = self.contexts.iter().all(|(&other, it)| other == handle || it.drawable != Drawable::FullScreen);
        let is_plain = format.request.has(kCGLPFAFullScreen) && !format.request.has(kCGLPFAColorFloat);
        let asked = format.request.value(kCGLPFAColorSize);
        let bits = if asked == 0 { 0 } else { format.described(0, kCGLPFAColorSize)? };
        (self.ample && is_free && is_plain && self.has_one_display() && matches!(bits, 0 | 16 | 32)).then_some(bits)
    }

    pub(crate) fn renderer_with_id(&self, id: i32) -> Option<&Renderer> {
        self.renderers.with_id(id)
    }

    pub(crate) fn knows_renderer(&self, id: i32) -> Option<bool> {
        self.renderers.knows(id)
    }

    /// The colour or accumulation modes that the renderer of a virtual screen has for that format.
    pub(crate) fn modes_of(&self, format: Handle, screen: i32, is_accumulation: bool) -> Option<Vec<Mode>> {
        let format = self.formats.live.get(&format)?;
        let renderer = self.renderers.with_id(format.described(screen, kCGLPFARendererID)?)?;
        if is_accumulation {
            Some(modes::colors(renderer.get(kCGLRPAccumModes)?))
        } else {
            format.request.colors(renderer)
        }
    }

    /// Follows a call of GL, of the system or of the tool.
    pub(crate) fn overhear(&mut self, judge: &mut Judge, voice: Voice) {
        let call = judge.call;
        if !self.can_ignore(call) {
            self.observe(&mut judge.beneath(call, voice));
        }
    }
}
