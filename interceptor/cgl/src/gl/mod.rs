//! The GL that programs call. Most commands go straight to the driver. The modules here hook the rest, to hide the
//! stand-in framebuffer and to add what a Mac's GL has and Mesa's lacks.

mod accum;
mod apple;
mod attributes;
mod calls;
mod copy;
mod direct;
mod flush;
mod framebuffers;
mod handles;
mod lists;
mod names;
mod queries;
mod reads;
mod selection;
mod stand_in;
mod strings;
mod textures;

use std::panic::{AssertUnwindSafe, catch_unwind};

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTIONS, Family, Table, fill, functions, id};
use parking_lot::{Mutex, MutexGuard};

use crate::Context;
use crate::format::Layout;
use crate::threads::binding;
pub use calls::fill_gl;
pub(crate) use calls::{Deferred, catch_up};
pub(crate) use direct::Gl;
pub use textures::TextureImage;

/// What we keep for a context beside the driver's state.
pub(crate) struct GlState {
    /// An error of our own making, or one that we took from the driver before the program asked.
    error: u32,
    /// The buffers that framebuffer 0 has.
    layout: Layout,
    stand_in: stand_in::StandIn,
    selection: selection::Selection,
    attributes: Vec<attributes::Pushed>,
    list: Option<lists::OpenList>,
    identity: Option<strings::Identity>,
    apple: apple::State,
    /// Between `glBegin` and `glEnd` with rasterization off: whether the program itself discards primitives.
    muted: Option<bool>,
}

/// What we keep for a share group.
#[derive(Default)]
pub(crate) struct SharedState {
    framebuffers: Mutex<names::Names>,
    renderbuffers: Mutex<names::Names>,
    lists: lists::Effects,
    textures: textures::Links,
    apple: Mutex<apple::Objects>,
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
        }
    }
}

/// A context while it is bound to this thread.
pub(crate) struct Session<'a> {
    context: &'a Context,
    gl: Gl,
    state: MutexGuard<'a, GlState>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, gl: context.driver().gl(), state: context.gl.lock() }
    }

    pub(crate) fn is_core(&self) -> bool {
        self.context.format().is_core()
    }

    fn shared(&self) -> &'a SharedState {
        &self.context.group.objects
    }

    /// Records a GL error, unless an earlier one is waiting to be read.
    fn raise(&mut self, error: u32) {
        let earlier = self.gl.glGetError();
        self.state.error =
            [self.state.error, earlier, error].into_iter().find(|&it| it != GL_NO_ERROR).unwrap_or(error);
    }

    /// Makes calls of our own. The program sees none of their errors, and still sees its own.
    pub(crate) fn quietly<R>(&mut self, work: impl FnOnce(Gl) -> R) -> R {
        self.raise(GL_NO_ERROR);
        let result = work(self.gl);
        self.gl.glGetError();
        result
    }

    /// Makes a call of the program's, and answers whether the driver took it.
    fn succeeds(&mut self, call: impl FnOnce(Gl)) -> bool {
        self.raise(GL_NO_ERROR);
        call(self.gl);
        let error = self.gl.glGetError();
        self.raise(error);
        error == GL_NO_ERROR
    }

    /// The array of a `glGen…` or `glDelete…` call.
    ///
    /// # Safety
    /// `items` must be null or hold `count` items.
    unsafe fn items<'b, T>(&mut self, count: i32, items: *const T) -> &'b [T] {
        if count < 0 {
            self.raise(GL_INVALID_VALUE);
        }
        // SAFETY: the caller vouches for the array.
        if count <= 0 || items.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(items, count as usize) } }
    }

    /// Fills the array of a `glGen…` call.
    ///
    /// # Safety
    /// `names` must be null or have room for `count` names.
    unsafe fn generate(&mut self, count: i32, names: *mut u32, mut next: impl FnMut(&mut Self) -> u32) {
        if count < 0 {
            self.raise(GL_INVALID_VALUE);
        }
        for at in (0..count.max(0) as usize).take_while(|_| !names.is_null()) {
            // SAFETY: the caller vouches for the room.
            unsafe { names.add(at).write_unaligned(next(self)) };
        }
    }
}

/// The body of a hook. Hooks are reached only through a dispatch table, so a context is bound.
#[inline]
fn hook<R: Default>(work: impl FnOnce(&mut Session) -> R) -> R {
    let run = || binding::with_held(|context| work(&mut Session::new(context)));
    catch_unwind(AssertUnwindSafe(run)).ok().flatten().unwrap_or_default()
}

/// The driver's functions with our hooks in place, by function id.
pub(crate) fn dispatch(driver: &Table) -> Vec<usize> {
    let mut table = driver.clone();
    fill!(table, glGetError => get_error);
    for install in [
        accum::install,
        attributes::install,
        flush::install,
        framebuffers::install,
        lists::install,
        queries::install,
        reads::install,
        selection::install,
        strings::install,
        textures::install,
        apple::install,
    ] {
        install(&mut table);
    }
    // The registry does not count these as aliases, but they differ only in ways that our hooks allow for.
    let near_aliases = [
        (id::glBindFramebufferEXT, id::glBindFramebuffer),
        (id::glBindRenderbufferEXT, id::glBindRenderbuffer),
        (id::glDeleteTexturesEXT, id::glDeleteTextures),
    ];
    for (alias, canonical) in
        functions(Family::Gl).map(|function| (function.id, function.canonical)).chain(near_aliases)
    {
        table.set(alias, table.address(canonical));
    }
    apple::install_unlike_aliases(&mut table);
    handles::install(&mut table);
    let or_nothing = |address| if address == 0 { nothing as *const () as usize } else { address };
    FUNCTIONS.iter().map(|function| or_nothing(table.address(function.id))).collect()
}

/// Stands for a function that the driver lacks. In the C convention the caller clears its own arguments away.
extern "C" fn nothing() -> u64 {
    0
}

extern "C" fn get_error() -> u32 {
    hook(|session| {
        session.raise(GL_NO_ERROR);
        std::mem::replace(&mut session.state.error, GL_NO_ERROR)
    })
}
