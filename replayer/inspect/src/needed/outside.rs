//! Follows the calls of CGL and its layers: which context is current, what it draws into, and swaps.

use cgltrace_api::agl::{AGL_RASTERIZATION, AGL_SWAP_RECT};
use cgltrace_api::cgl::{kCGLCERasterization, kCGLCESwapRectangle, kCGLCPSurfaceTexture};
use cgltrace_api::gl::*;
use cgltrace_api::{HandleKind, Life, Role, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::images::{Id, Part};
use super::{Needed, Spans};

/// Beyond this many, the drawables that were seen are forgotten.
const MOST_DRAWABLES: usize = 1024;

/// Parts of the names of functions, in lower case.
const ATTACHING: [&str; 9] = [
    "setpbuffer",
    "setpixelbuffer",
    "setsurface",
    "setoffscreen",
    "setfullscreen",
    "setwindowref",
    "sethiviewref",
    "setdrawable",
    "setview",
];
/// After these, a drawable shows in a texture or the program's memory in a drawable, or state comes from elsewhere.
const UNFOLLOWED: [&str; 6] = ["teximage", "textureimage", "createtexture", "copy", "memorywrite", "withcglcontext"];
const CONFIGURING: [&str; 5] = ["enable", "disable", "setparameter", "setinteger", "setvalues"];
const UNFOLLOWED_OPTIONS: [i32; 5] =
    [kCGLCERasterization, kCGLCESwapRectangle, kCGLCPSurfaceTexture, AGL_RASTERIZATION, AGL_SWAP_RECT];

#[derive(Default)]
pub struct Drawables {
    /// By the arguments that attached them.
    ids: FxHashMap<String, Id>,
    /// The context that used each last.
    users: FxHashMap<Id, usize>,
    /// A swap may be what makes a change of size take effect.
    is_next_swap_needed: bool,
}

fn as_context(value: &Value) -> Option<Handle> {
    value
        .as_handle()
        .filter(|it| matches!(it.kind, HandleKind::Context | HandleKind::AglContext | HandleKind::NsContext))
}

impl Needed {
    /// Two contexts that name one drawable may or may not have the same buffers, so neither wipes out the other's.
    pub(super) fn claim_drawable(&mut self, at: usize) {
        if let Some(drawable) = self.contexts[at].drawable
            && self.drawables.users.insert(drawable, at).is_some_and(|user| user != at)
        {
            self.images.keep(drawable);
        }
    }

    pub(super) fn observe_outside(&mut self, number: u64, call: &Call) {
        let function = call.info();
        if matches!(function.role, Role::Query | Role::Lock | Role::Unlock) {
            return;
        }
        self.end_run();
        let (name, named) = (function.name.to_lowercase(), call.args.first().and_then(as_context));
        let is_any = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let is_option = |value: &Value| UNFOLLOWED_OPTIONS.iter().any(|it| *value == Value::Int((*it).into()));
        let subject = named.and_then(|handle| self.positions.get(&handle).copied());
        let has_life = |life| call.values().find_map(|(param, value)| as_context(value).filter(|_| param.life == life));
        if is_any(&UNFOLLOWED) || (is_any(&CONFIGURING) && call.args.iter().any(is_option)) {
            return self.give_up(number);
        }
        if let Some(created) = has_life(Life::Creates) {
            return self.create_context(number, created, call.handle("share"));
        }
        match subject {
            // It is the CGL context beneath a layer's, or none at all.
            None if named.is_some() => self.give_up(number),
            _ if name.ends_with("currentcontext") => {
                self.current.1 = subject;
                match subject {
                    Some(at) => _ = self.threads.insert(call.thread, at),
                    None => _ = self.threads.remove(&call.thread),
                }
            }
            _ if function.role == Role::Swap => {
                let swapped = if function.id == id::glSwapAPPLE { self.current.1 } else { subject };
                swapped.inspect(|at| self.swap(number, *at));
            }
            Some(at) if is_any(&ATTACHING) => self.attach_drawable(call, at),
            _ if name.contains("update") || is_any(&CONFIGURING) => {}
            _ if has_life(Life::Releases).is_some() || name.contains("cleardrawable") => self.images.keep_all(),
            _ => self.drawables.is_next_swap_needed = true,
        }
    }

    fn create_context(&mut self, number: u64, handle: Handle, share: Option<Handle>) {
        let group = match share.map(|share| self.positions.get(&share)) {
            None => self.contexts.len(),
            Some(Some(at)) => self.contexts[*at].group,
            Some(None) => return self.give_up(number),
        };
        self.positions.insert(handle, self.contexts.len());
        self.contexts.push(Context::in_group(group));
    }

    fn attach_drawable(&mut self, call: &Call, at: usize) {
        if self.drawables.ids.len() >= MOST_DRAWABLES {
            self.images.keep_all();
            self.drawables = Drawables::default();
        }
        let new = self.new_id();
        let drawable = *self.drawables.ids.entry(format!("{:?}", &call.args[1..])).or_insert(new);
        // The call may have failed, or have given the drawable new buffers.
        let context = &mut self.contexts[at];
        context.drawable.replace(drawable).into_iter().chain([drawable]).for_each(|it| self.images.keep(it));
        for point in [GL_COLOR_ATTACHMENT0, GL_DEPTH_STENCIL_ATTACHMENT] {
            context.framebuffer(None).attach(point, Some((drawable, Part::default())));
        }
        self.drawables.is_next_swap_needed = true;
    }

    /// The back buffer is left with what either buffer had: a swap may copy or exchange.
    fn swap(&mut self, number: u64, at: usize) {
        self.claim_drawable(at);
        let (front, back) = (Part::default(), Part::plane(GL_COLOR_BUFFER_BIT));
        let mut shown = Spans::from(number..number + 1);
        if let Some(drawable) = self.contexts[at].drawable {
            self.images.read(drawable, |part| part == back, &mut shown);
            let mut left = shown.clone();
            self.images.read(drawable, |part| part == front, &mut left);
            self.images.write(drawable, front, shown.clone());
            self.images.write(drawable, back, left);
        }
        if std::mem::take(&mut self.drawables.is_next_swap_needed) {
            self.images.kept.insert(number..number + 1);
        }
        if !self.contexts[at].framebuffer(None).is_followed() {
            self.images.kept.add(&shown);
        }
    }
}
