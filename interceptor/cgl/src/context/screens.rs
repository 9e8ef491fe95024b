//! Virtual screens. All renderers draw through one EGL context, so a switch keeps every object and all state.

use std::sync::Arc;

use cgltrace_api::{cgl, gl::*};
use cgltrace_drawable::{Budget, Result, Shape, ensure};
use cgltrace_gl::Session;

use super::Context;

impl Context {
    pub fn virtual_screen(&self) -> i32 {
        self.gl.screen() as i32
    }

    pub fn set_virtual_screen(&self, screen: i32) -> Result<()> {
        let screen = self.format.screen_index(screen)?;
        if screen == self.gl.screen() && !self.settings.lock().is_on(cgl::kCGLCEStateValidation) {
            return Ok(());
        }
        self.gl.with_gl(check_ready_to_switch)?;
        if let Some(drawable) = self.gl.drawable() {
            let mut shape = Shape { layout: self.format.layout(screen), ..drawable.store.shape() };
            if self.off_screen().is_some() {
                // The caller's memory was sized for the old pixels.
                shape.layout.color = drawable.store.shape().layout.color;
            }
            drawable.store.reshape(shape, self.budget(screen))?;
        }
        self.gl.set_screen(screen);
        Ok(())
    }

    pub(super) fn budget(&self, screen: usize) -> &Arc<Budget> {
        &self.system.budgets[self.format.screens()[screen].renderer]
    }
}

fn check_ready_to_switch(session: &mut Session) -> Result<()> {
    if session.is_core() {
        return Ok(());
    }
    let ready = [
        ("GL_RENDER_MODE", GL_RENDER_MODE, GL_RENDER as i32),
        ("GL_ATTRIB_STACK_DEPTH", GL_ATTRIB_STACK_DEPTH, 0),
        ("GL_MODELVIEW_STACK_DEPTH", GL_MODELVIEW_STACK_DEPTH, 1),
        ("GL_PROJECTION_STACK_DEPTH", GL_PROJECTION_STACK_DEPTH, 1),
        ("GL_TEXTURE_STACK_DEPTH", GL_TEXTURE_STACK_DEPTH, 1),
    ];
    for (name, query, expected) in ready {
        let found = session.quietly(|gl| gl.int(query));
        ensure!(found == expected, kCGLBadState, "{name} is {found}, and must be {expected} to switch renderers");
    }
    Ok(())
}
