//! `CGLCopyContext`: the groups of `glPushAttrib` are read from one context as commands, and run in the other.

mod commands;
mod groups;

use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_drawable::{Result, ensure};
use cgltrace_driver::Gl;

use crate::context::Context;
use crate::session::Session;
use commands::Reader;

impl Context {
    pub fn copy_from(self: &Arc<Self>, source: &Arc<Self>, mask: u32) -> Result<()> {
        if Arc::ptr_eq(self, source) {
            return Ok(());
        }
        let shared = Arc::ptr_eq(&self.objects, &source.objects);
        let (outer, inner, selection, hints) = source.with_gl(|session| {
            check_no_list(session)?;
            let outer = session.quietly(|gl| groups::read_outer(gl, mask));
            let inner = session.quietly(|gl| neutral(gl, || groups::read(Reader::new(gl, shared), mask)));
            Ok((outer, inner, session.state.selection.clone(), session.state.apple.hints))
        })?;
        self.with_gl(|session| {
            check_no_list(session)?;
            session.quietly(|gl| {
                neutral(gl, || inner.iter().for_each(|command| command.run(gl)));
                outer.iter().for_each(|command| command.run(gl));
            });
            // A buffer that this context lacks leaves its selection as it is.
            let _ = (mask & GL_COLOR_BUFFER_BIT != 0).then(|| session.select_draw(&selection.draw));
            let _ = (mask & GL_PIXEL_MODE_BIT != 0).then(|| session.select_read(selection.read));
            if mask & GL_HINT_BIT != 0 {
                session.state.apple.hints = hints;
            }
            session.state.stand_in.unsettled = true;
            session.doubt_stack();
            session.settle();
            Ok(())
        })
    }
}

fn check_no_list(session: &Session) -> Result<()> {
    ensure!(
        session.state.list.is_none(),
        kCGLBadState,
        "a context is compiling a display list, which would record the copy"
    );
    Ok(())
}

/// Runs `work` where values go in as they come out: eye coordinates are object coordinates, window depth is as given,
/// and bitmaps are packed tightly. The active texture unit is put back too. Stacks may be full, so none is used.
fn neutral<R>(gl: Gl, work: impl FnOnce() -> R) -> R {
    let (unit, mode) = (gl.uint(GL_ACTIVE_TEXTURE), gl.uint(GL_MATRIX_MODE));
    let (modelview, [near, far]) = (gl.floats::<16>(GL_MODELVIEW_MATRIX), gl.floats(GL_DEPTH_RANGE));

    gl.glMatrixMode(GL_MODELVIEW);
    gl.glLoadIdentity();
    gl.glDepthRange(0.0, 1.0);
    let result = gl.with_tight_pixels(work);

    gl.glDepthRange(near.into(), far.into());
    // SAFETY: a matrix has sixteen values.
    unsafe { gl.raw().glLoadMatrixf(modelview.as_ptr()) };
    gl.glActiveTexture(unit);
    gl.glMatrixMode(mode);
    result
}
