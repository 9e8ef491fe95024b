//! Flushes and swaps: where pixels leave GL, and where a context is free to pass to another thread.

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{FRONT_LEFT, Result};
use cgltrace_driver::{Gl, threads};

use crate::session::{Session, hook};

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glFlush => flush,
        glFinish => finish,
        glFlushRenderAPPLE => flush_render,
        glFinishRenderAPPLE => finish_render,
        glSwapAPPLE => swap,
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

    fn show(&mut self) -> Result<()> {
        let changed = std::mem::take(&mut self.state.selection.front_drawn) || self.draw_slots().contains(&FRONT_LEFT);
        self.context.drawable().map_or(Ok(()), |drawable| self.context.presenter.present(&drawable, changed))
    }
}

fn hand_over(work: impl FnOnce(&mut Session) -> Result<()>) {
    hook(|session| work(session).unwrap_or_else(|_| session.raise(cgltrace_api::gl::GL_OUT_OF_MEMORY)));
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
