//! Finds the drawing that a clear wipes out before anything looks at it. In doubt, drawing stays.

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Role, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::settings::sets_a_value;

const BUFFERS: u32 = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Needed,
    /// Only the state that it leaves matters, not its time or its drawing.
    Setting,
    Dropped,
}

/// What limits a clear.
#[derive(Clone, Copy, Default)]
struct Limits {
    is_scissored: bool,
    /// The buffers whose write masks are not full.
    masked: u32,
}

#[derive(Default)]
struct Context {
    /// The calls that have drawn into the drawable since it was last looked at, each with its fate if that is wiped out.
    unseen: Vec<(usize, Fate)>,
    /// The buffers other than colour that they may have changed.
    touched: u32,
    /// The buffers whose tests have been on at some time.
    tested: u32,
    limits: Limits,
    pushed: Vec<Limits>,
    /// Whether a framebuffer object is bound for drawing, and for reading.
    has_object: [bool; 2],
    open_list: Option<i64>,
    is_in_primitive: bool,
    /// Part of the last primitive stays, so all of it does.
    keeps_primitive: bool,
    /// Its drawing may have other effects than pixels, or go to buffers that are not followed.
    is_opaque: bool,
}

#[derive(Default)]
pub(super) struct Overdraw {
    /// One for each call.
    pub(super) fates: Vec<Fate>,
    current: FxHashMap<u32, Option<Handle>>,
    contexts: FxHashMap<Option<Handle>, Context>,
    /// The names of the display lists that do more than draw and set values.
    busy_lists: FxHashSet<i64>,
    /// Some list changes what this follows.
    has_notable_lists: bool,
    /// Some texture shows a drawable.
    has_textured: bool,
}

fn is_vertex(call: &Call) -> bool {
    let name = call.function.name();
    let is_point =
        ["glVertex2", "glVertex3", "glVertex4", "glEvalCoord", "glEvalPoint"].iter().any(|it| name.starts_with(it));
    is_point || call.info().role == Role::Element
}

/// Whether the call only draws. `glBitmap` also moves the raster position.
fn only_draws(call: &Call) -> bool {
    let does_more = matches!(call.info().canonical, id::glBitmap | id::glCallList | id::glCallLists | id::glAccum);
    let is_drawing = matches!(call.info().role, Role::Render | Role::Draw | Role::Begin | Role::End) && !does_more;
    is_drawing || is_vertex(call) || call.function == id::ClientArray
}

fn copies_pixels(call: &Call) -> bool {
    let name = call.function.name();
    let is_copy = name.starts_with("glCopy") && !name.starts_with("glCopyBuffer");
    is_copy || matches!(call.info().canonical, id::glBlitFramebuffer | id::glAccum)
}

fn makes_opaque(call: &Call) -> bool {
    let starts = ["glBeginQuery", "glBeginTransformFeedback", "glBeginConditional", "glRenderMode", "glColorMaski"];
    starts.iter().any(|start| call.function.name().starts_with(start))
        || matches!(call.info().canonical, id::glColorMaski | id::glEnablei | id::ForeignCall)
        || (call.function == id::glEnable && call.int("cap") == Some(GL_RASTERIZER_DISCARD.into()))
        || (call.function == id::CGLDisable && call.int("pname") == Some(cgltrace_api::cgl::kCGLCERasterization.into()))
}

impl Context {
    /// Says whether the call is one that this follows.
    fn follow(&mut self, call: &Call) -> bool {
        let (function, first) = (call.info().canonical, call.args.first().and_then(Value::as_int).unwrap_or(0) as u32);
        let mut mask = |buffer: u32, is_full: bool| {
            self.limits.masked = if is_full { self.limits.masked & !buffer } else { self.limits.masked | buffer };
        };
        match (function, first) {
            (id::glColorMask, _) => mask(GL_COLOR_BUFFER_BIT, !call.args.contains(&Value::Int(0))),
            (id::glDepthMask, _) => mask(GL_DEPTH_BUFFER_BIT, first != 0),
            (id::glStencilMask, _) => mask(GL_STENCIL_BUFFER_BIT, first & 0xFF == 0xFF),
            (id::glStencilMaskSeparate, _) => mask(GL_STENCIL_BUFFER_BIT, false),
            (id::glEnable | id::glDisable, GL_SCISSOR_TEST) => self.limits.is_scissored = function == id::glEnable,
            (id::glEnable, GL_DEPTH_TEST) => self.tested |= GL_DEPTH_BUFFER_BIT,
            (id::glEnable, GL_STENCIL_TEST) => self.tested |= GL_STENCIL_BUFFER_BIT,
            (id::glPushAttrib, _) if self.pushed.len() < 16 => self.pushed.push(self.limits),
            // Which of the two holds depends on the mask, so take the worse.
            (id::glPopAttrib, _) => {
                let saved = self.pushed.pop().unwrap_or_default();
                self.limits.is_scissored |= saved.is_scissored;
                self.limits.masked |= saved.masked;
                self.unseen.clear();
            }
            (id::glBindFramebuffer | id::glBindFramebufferEXT, target) => {
                let is_object = call.args[1] != Value::Int(0);
                self.has_object[0] = if target == GL_READ_FRAMEBUFFER { self.has_object[0] } else { is_object };
                self.has_object[1] = if target == GL_DRAW_FRAMEBUFFER { self.has_object[1] } else { is_object };
            }
            (id::glDrawBuffer | id::glDrawBuffers, _) if !self.has_object[0] => self.unseen.clear(),
            _ => return false,
        }
        true
    }

    fn wipes_out(&self, call: &Call) -> bool {
        let cleared =
            call.int("mask").filter(|_| call.function == id::glClear).unwrap_or(0) as u32 & !self.limits.masked;
        !self.limits.is_scissored && (GL_COLOR_BUFFER_BIT | self.touched) & !cleared == 0
    }
}

impl Overdraw {
    /// Whether some context is within a primitive or a display list.
    pub(super) fn is_unfinished(&self) -> bool {
        self.contexts.values().any(|context| context.is_in_primitive || context.open_list.is_some())
    }

    pub(super) fn observe(&mut self, call: &Call, is_wanted: bool) {
        self.fates.push(Fate::Needed);
        match call.info().family {
            _ if call.depth > 0 => {}
            Family::Gl | Family::Record => self.observe_gl(call, is_wanted),
            _ => self.observe_other(call, is_wanted),
        }
    }

    /// Another context's drawing has just reached the textures that show it.
    pub(super) fn observe_handover(&mut self) {
        if self.has_textured {
            self.look();
        }
    }

    /// Two contexts may have one drawable, so a look through any of them counts for all.
    fn look(&mut self) {
        for context in self.contexts.values_mut() {
            context.unseen.clear();
            context.keeps_primitive = true;
        }
    }

    fn observe_other(&mut self, call: &Call, is_wanted: bool) {
        let (name, context) = (call.function.name(), call.args.first().and_then(Value::as_handle));
        match call.info().role {
            Role::Query | Role::Lock | Role::Unlock => {}
            Role::Swap if !is_wanted => {}
            _ if name.ends_with("CurrentContext") => _ = self.current.insert(call.thread, context),
            _ => {
                self.has_textured |= makes_texture(call);
                self.contexts.entry(context).or_default().is_opaque |= makes_opaque(call) || name.contains("opy");
                self.look();
            }
        }
    }

    fn observe_gl(&mut self, call: &Call, is_wanted: bool) {
        let (number, function) = (self.fates.len() - 1, call.info());
        let context = self.contexts.entry(self.current.get(&call.thread).copied().flatten()).or_default();
        context.is_opaque |= makes_opaque(call);
        context.is_in_primitive =
            function.role == Role::Begin || (context.is_in_primitive && function.role != Role::End);
        if call.function == id::glNewList {
            context.open_list = call.int("list");
        }
        if let Some(list) = context.open_list {
            let is_list_call = matches!(call.function, id::glNewList | id::glEndList);
            self.has_notable_lists |= Context::default().follow(call) || copies_pixels(call);
            self.busy_lists.extend((!only_draws(call) && !sets_a_value(call) && !is_list_call).then_some(list));
            context.open_list.take_if(|_| call.function == id::glEndList);
            return;
        }
        context.follow(call);
        let is_list_call = matches!(call.function, id::glCallList | id::glCallLists);
        context.is_opaque |= is_list_call && self.has_notable_lists;
        let is_simple_list =
            call.function == id::glCallList && !self.busy_lists.contains(&call.int("list").unwrap_or(0));
        let is_followed = !context.is_opaque && !context.has_object[0];
        let is_read = function.id == id::glReadPixels && (is_wanted || matches!(call.arg("pixels"), Value::Offset(_)));
        let is_shown =
            is_wanted && (matches!(function.role, Role::Swap | Role::Flush) || function.id == id::MemoryRead);
        let is_textured = self.has_textured && function.canonical == id::glBindTexture;
        if ((is_read || copies_pixels(call)) && !context.has_object[1]) || is_shown || is_textured || context.is_opaque
        {
            return self.look();
        }
        if is_followed && context.wipes_out(call) {
            context.unseen.drain(..).for_each(|(number, fate)| self.fates[number] = fate);
            context.touched = 0;
        }
        let is_drawing = only_draws(call) && !call.function.name().starts_with("glCopyTex");
        if is_drawing || is_list_call || call.function == id::glBitmap {
            context.touched |= context.tested | call.int("mask").unwrap_or(0) as u32 & BUFFERS;
            context.touched |= if call.function.name().starts_with("glClearBuffer") { BUFFERS } else { 0 };
        }
        context.keeps_primitive = is_wanted || (context.keeps_primitive && function.role != Role::Begin);
        match (is_drawing, is_simple_list || context.is_in_primitive) {
            _ if context.keeps_primitive && (context.is_in_primitive || function.role == Role::End) => {
                context.unseen.clear()
            }
            _ if is_wanted => {}
            (true, _) if is_followed => context.unseen.push((number, Fate::Dropped)),
            (false, true) if is_followed && (is_simple_list || sets_a_value(call)) => {
                context.unseen.push((number, Fate::Setting));
            }
            (false, false) if !is_list_call => self.fates[number] = Fate::Setting,
            _ => {}
        }
    }
}

/// Whether a call outside GL has a texture show a drawable or an IOSurface.
pub(super) fn makes_texture(call: &Call) -> bool {
    let is_surface_texture = call.int("pname") == Some(cgltrace_api::cgl::kCGLCPSurfaceTexture.into());
    call.function.name().contains("Tex") || call.function == id::CGLSetParameter && is_surface_texture
}
