//! Flushes, fences and swaps: where pixels leave GL, and where a context is free to pass to another thread.

use std::ffi::c_void;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_drawable::{FRONT_LEFT, Kind, Result};
use cgltrace_driver::{Gl, threads};

use crate::session::{Session, hook};

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glFlush => flush,
        glFinish => finish,
        glFlushRenderAPPLE => flush_render,
        glFinishRenderAPPLE => finish_render,
        glSwapAPPLE => swap,
        glClientWaitSync => client_wait,
        glWaitSync => wait,
        glGetSynciv => get_sync,
    );
}

impl Session<'_> {
    pub(crate) fn swap(&mut self) -> Result<()> {
        self.submit(Gl::glFlush);
        let Some(drawable) = self.context.drawable() else { return Ok(()) };
        self.state.selection.front_drawn |= self.context.presenter.swap_buffers(&drawable)?;
        self.show()
    }

    /// Also gives other contexts and the program what this context changed in the objects that we emulate.
    fn submit(&mut self, command: fn(Gl)) {
        command(self.gl);
        self.exchange_io_surfaces();
        self.store_vertex_array();
    }

    /// What was drawn before a fence is in an IOSurface, a pixel buffer or the program's memory once it has passed.
    pub(crate) fn fence_has_passed(&mut self) {
        self.exchange_io_surfaces();
        let Some(drawable) = self.context.drawable() else { return };
        drawable.store.touch();
        if matches!(drawable.kind, Kind::OffScreen(_))
            && let Err(error) = self.context.presenter.present(&drawable, false)
        {
            self.raise(GL_OUT_OF_MEMORY, &error.reason);
        }
    }

    fn show(&mut self) -> Result<()> {
        let changed = std::mem::take(&mut self.state.selection.front_drawn) || self.draw_slots().contains(&FRONT_LEFT);
        self.context.drawable().map_or(Ok(()), |drawable| self.context.presenter.present(&drawable, changed))
    }
}

fn hand_over(work: impl FnOnce(&mut Session) -> Result<()>) {
    hook(|session| work(session).unwrap_or_else(|error| session.raise(GL_OUT_OF_MEMORY, &error.reason)));
    threads::let_go();
}

fn submit(command: fn(Gl), shown: bool) {
    hand_over(|session| {
        session.submit(command);
        if shown { session.show() } else { Ok(()) }
    });
}

extern "C" fn flush() {
    submit(Gl::glFlush, true);
}

extern "C" fn finish() {
    submit(Gl::glFinish, true);
}

extern "C" fn flush_render() {
    submit(Gl::glFlush, false);
}

extern "C" fn finish_render() {
    submit(Gl::glFinish, false);
}

extern "C" fn swap() {
    hand_over(|session| session.swap());
}

extern "C" fn client_wait(sync: *mut c_void, flags: u32, nanoseconds: u64) -> u32 {
    hook(|session| {
        // SAFETY: the driver checks its sync objects.
        let status = unsafe { session.gl.raw().glClientWaitSync(sync, flags, nanoseconds) };
        if matches!(status, GL_ALREADY_SIGNALED | GL_CONDITION_SATISFIED) {
            session.fence_has_passed();
        }
        status
    })
}

/// The commands that follow are to see what was drawn before the fence.
extern "C" fn wait(sync: *mut c_void, flags: u32, nanoseconds: u64) {
    hook(|session| {
        // SAFETY: the driver checks its sync objects.
        unsafe { session.gl.raw().glWaitSync(sync, flags, nanoseconds) };
        session.exchange_io_surfaces();
    });
}

unsafe extern "C" fn get_sync(sync: *mut c_void, name: u32, room: i32, length: *mut i32, out: *mut i32) {
    // SAFETY: these are the program's own arguments, and after a success `out` holds the status.
    hook(|session| unsafe {
        let is_answered = session.succeeds(|gl| gl.raw().glGetSynciv(sync, name, room, length, out));
        if is_answered && name == GL_SYNC_STATUS && room > 0 && out.read_unaligned() == GL_SIGNALED as i32 {
            session.fence_has_passed();
        }
    });
}
