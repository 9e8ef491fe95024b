//! The entry points, and the slow way through them: when the context is not bound to this thread yet, is roaming
//! between threads, or has rasterization off.

use std::panic::catch_unwind;

use cgltrace_api::gl::*;
use cgltrace_api::{FunctionId, Role, Table, id};
use cgltrace_driver::threads::{self, Deferred};

use crate::context::Context;
use crate::session::Session;

#[allow(non_snake_case, clippy::too_many_arguments, clippy::undocumented_unsafe_blocks)]
mod generated {
    use std::mem::transmute;

    use cgltrace_api::{Table, Word, id, signature};

    use super::detour;
    use cgltrace_driver::threads::fast_path;

    include!(concat!(env!("OUT_DIR"), "/thunks.rs"));
}

/// Puts every GL function into `table`. With no current context each does nothing and answers zero.
pub fn fill_gl(table: &mut Table) {
    generated::fill(table);
}

/// Whether nobody can tell that the call ran later, as long as it runs before the next one that cannot wait.
fn can_wait(function: FunctionId) -> bool {
    let synchronises = matches!(
        function,
        id::glFlushRenderAPPLE
            | id::glFinishRenderAPPLE
            | id::glFinishFenceAPPLE
            | id::glFinishObjectAPPLE
            | id::glSetFenceAPPLE
    );
    let info = function.info();
    info.plain_words.is_some()
        && matches!(info.role, Role::State | Role::Render | Role::Begin | Role::End)
        && !synchronises
}

/// # Safety
/// `words` must be valid arguments of the function.
#[cold]
unsafe fn detour(function: FunctionId, words: &[u64]) -> u64 {
    let call = || {
        let Some(context) = Context::current().filter(|context| !context.driver().is_inherited()) else {
            // Another thread may have destroyed the context that this one holds.
            threads::let_go();
            return 0;
        };
        if can_wait(function) && context.member.seat.defer(function, words) {
            return 0;
        }
        // SAFETY: the caller vouches for the arguments.
        threads::enter(&context.tenant(), true, || unsafe { run(&context, function, words) }).unwrap_or(0)
    };
    catch_unwind(call).unwrap_or(0)
}

/// Brings a context that has just been bound up to date with its drawable and with the calls that waited.
pub(crate) fn catch_up(context: &Context, deferred: &Deferred) {
    let mut session = Session::new(context);
    session.follow_drawable();
    session.follow_renderer();
    drop(session);
    for (function, words) in deferred.calls() {
        // SAFETY: calls that can wait take no pointers.
        unsafe { run(context, function, words) };
    }
}

/// With rasterization off, primitives are discarded only while they are drawn, so that no query can tell.
///
/// # Safety
/// `words` must be valid arguments of the function.
unsafe fn run(context: &Context, function: FunctionId, words: &[u64]) -> u64 {
    let info = function.info();
    let muted = !context.rasterizes() && rasterizes(info.canonical) && Session::new(context).mute();
    // SAFETY: the table has a function of this signature, and the caller vouches for the arguments.
    let result = unsafe { info.invoke(context.table()[function.index()], words) };
    if (muted && info.role != Role::Begin) || info.role == Role::End {
        Session::new(context).unmute();
    }
    result
}

fn rasterizes(function: FunctionId) -> bool {
    let fills = function.name().starts_with("glClear") || matches!(function, id::glAccum | id::glBlitFramebuffer);
    matches!(function.info().role, Role::Render | Role::Draw | Role::Begin) && !fills
}

impl Session<'_> {
    /// Answers whether this call is the one to unmute. A display list must not record our switch.
    fn mute(&mut self) -> bool {
        let first = self.state.muted.is_none() && self.state.list.is_none();
        if first {
            self.state.muted = Some(self.gl.is_on(GL_RASTERIZER_DISCARD));
            self.gl.glEnable(GL_RASTERIZER_DISCARD);
        }
        first
    }

    fn unmute(&mut self) {
        if let Some(discards) = self.state.muted.take() {
            self.gl.set_on(GL_RASTERIZER_DISCARD, discards);
        }
    }
}
