//! A context while it is bound: what every hook works on.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cgltrace_api::gl::*;
use cgltrace_drawable::Layout;
use cgltrace_driver::{Gl, threads};
use parking_lot::{Mutex, MutexGuard};

use crate::context::Context;
use crate::{apple, attributes, described, errors, lists, names, selection, stand_in, strings, textures};

/// What we keep for a context beside the driver's state.
pub(crate) struct GlState {
    /// An error of our own making, or one that we took from the driver before the program asked.
    pub(crate) error: u32,
    /// The buffers that framebuffer 0 has.
    pub(crate) layout: Layout,
    pub(crate) stand_in: stand_in::StandIn,
    pub(crate) selection: selection::Selection,
    pub(crate) attributes: Vec<attributes::Pushed>,
    pub(crate) list: Option<lists::OpenList>,
    pub(crate) identity: Option<strings::Identity>,
    pub(crate) apple: apple::State,
    /// Between `glBegin` and `glEnd` with rasterization off: whether the program itself discards primitives.
    pub(crate) muted: Option<bool>,
    /// Of the switches that the machine has and the driver lacks, those that are on.
    pub(crate) inert: BTreeSet<u32>,
    pub(crate) clamped: described::Clamped,
}

/// What we keep for a share group.
#[derive(Default)]
pub(crate) struct SharedState {
    pub(crate) framebuffers: Mutex<names::Names>,
    pub(crate) renderbuffers: Mutex<names::Names>,
    pub(crate) lists: lists::Effects,
    pub(crate) textures: textures::Links,
    pub(crate) apple: Mutex<apple::Objects>,
    pub(crate) verdicts: described::Verdicts,
}

impl GlState {
    pub(crate) fn new(layout: Layout) -> Self {
        Self {
            error: GL_NO_ERROR,
            layout,
            stand_in: Default::default(),
            selection: selection::Selection::initial(layout),
            attributes: Vec::new(),
            list: None,
            identity: None,
            apple: Default::default(),
            muted: None,
            inert: BTreeSet::new(),
            clamped: Default::default(),
        }
    }
}

/// A context while it is bound to this thread.
pub struct Session<'a> {
    pub(crate) context: &'a Context,
    pub(crate) gl: Gl,
    pub(crate) state: MutexGuard<'a, GlState>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, gl: context.driver().gl(), state: context.gl.lock() }
    }

    pub fn is_core(&self) -> bool {
        self.context.is_core
    }

    pub(crate) fn shared(&self) -> &'a SharedState {
        &self.context.objects
    }

    pub(crate) fn raise(&mut self, error: u32, reason: &str) {
        errors::report(error, None, reason);
        self.keep(error);
    }

    /// Raises an error that follows from the machine's description.
    pub(crate) fn refuse(&mut self, error: u32, rule: &'static str, reason: &str) {
        errors::report(error, Some(rule), reason);
        self.keep(error);
    }

    /// Records a GL error, unless an earlier one is waiting to be read.
    pub(crate) fn keep(&mut self, error: u32) {
        let earlier = self.gl.glGetError();
        self.state.error =
            [self.state.error, earlier, error].into_iter().find(|&it| it != GL_NO_ERROR).unwrap_or(error);
    }

    /// Makes calls of our own. The program sees none of their errors, and still sees its own.
    pub fn quietly<R>(&mut self, work: impl FnOnce(Gl) -> R) -> R {
        self.keep(GL_NO_ERROR);
        let result = work(self.gl);
        self.gl.glGetError();
        result
    }

    /// Makes a call of the program's, and answers whether the driver took it.
    pub(crate) fn succeeds(&mut self, call: impl FnOnce(Gl)) -> bool {
        self.keep(GL_NO_ERROR);
        call(self.gl);
        let error = self.gl.glGetError();
        self.keep(error);
        error == GL_NO_ERROR
    }

    /// The array of a `glGen…` or `glDelete…` call.
    ///
    /// # Safety
    /// `items` must be null or hold `count` items.
    pub(crate) unsafe fn items<'b, T>(&mut self, count: i32, items: *const T) -> &'b [T] {
        if count < 0 {
            self.raise(GL_INVALID_VALUE, "the count is negative");
        }
        // SAFETY: the caller vouches for the array.
        if count <= 0 || items.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(items, count as usize) } }
    }

    /// Fills the array of a `glGen…` call.
    ///
    /// # Safety
    /// `names` must be null or have room for `count` names.
    pub(crate) unsafe fn generate(&mut self, count: i32, names: *mut u32, mut next: impl FnMut(&mut Self) -> u32) {
        if count < 0 {
            self.raise(GL_INVALID_VALUE, "the count is negative");
        }
        for at in (0..count.max(0) as usize).take_while(|_| !names.is_null()) {
            // SAFETY: the caller vouches for the room.
            unsafe { names.add(at).write_unaligned(next(self)) };
        }
    }
}

/// The body of a hook. Hooks are reached only through a dispatch table, so a context is bound.
#[inline]
pub(crate) fn hook<R: Default>(work: impl FnOnce(&mut Session) -> R) -> R {
    let run = || threads::with_held(|context| work(&mut Session::new(context)));
    catch_unwind(AssertUnwindSafe(run)).ok().flatten().unwrap_or_default()
}

/// Arguments as the words that a function is invoked with.
macro_rules! words {
    ($($argument:expr),+) => {
        [$(cgltrace_api::Word::to_word($argument)),+]
    };
}

pub(crate) use words;
