//! `glPushAttrib` and `glPopAttrib`, for the draw and read buffers, which the driver knows by other names, and
//! for the hints that it lacks.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};

use crate::apple::Hints;
use crate::lists::Effect;
use crate::session::{Session, hook};

/// One level of the attribute stack: the selection, if the mask covered it and framebuffer 0 was bound.
pub(crate) struct Pushed {
    mask: u32,
    draw: Option<Vec<u32>>,
    read: Option<u32>,
    hints: Hints,
}

pub(crate) fn install(table: &mut Table) {
    fill!(table, glPushAttrib => push_attrib, glPopAttrib => pop_attrib);
}

impl Session<'_> {
    pub(crate) fn follow_push(&mut self, mask: u32) {
        let covers = |bit, target| mask & bit != 0 && self.is_default(target);
        let draw = covers(GL_COLOR_BUFFER_BIT, GL_DRAW_FRAMEBUFFER).then(|| self.state.selection.draw.clone());
        let read = covers(GL_PIXEL_MODE_BIT, GL_READ_FRAMEBUFFER).then_some(self.state.selection.read);
        if !self.is_core() && (self.state.attributes.len() as i32) < self.gl.int(GL_MAX_ATTRIB_STACK_DEPTH) {
            let hints = self.state.apple.hints;
            self.state.attributes.push(Pushed { mask, draw, read, hints });
        }
    }

    pub(crate) fn follow_pop(&mut self) {
        let Some(Pushed { mask, draw, read, hints }) = self.state.attributes.pop() else { return };
        if mask & GL_HINT_BIT != 0 {
            self.state.apple.hints = hints;
        }
        // A buffer that the drawable no longer has leaves the selection as it is.
        let _ = draw.map(|names| self.select_draw(&names));
        let _ = read.map(|name| self.select_read(name));
        self.state.stand_in.unsettled |= mask & (GL_COLOR_BUFFER_BIT | GL_PIXEL_MODE_BIT) != 0;
    }

    /// The driver restores draw buffers into whichever framebuffer is bound, so ours could land in the program's.
    fn pop_in_driver(&mut self) {
        let Some(top) = self.state.attributes.last() else { return self.gl.glPopAttrib() };
        let crosses = top.draw.is_some() && !self.is_default(GL_DRAW_FRAMEBUFFER) && self.state.list.is_none();
        self.quietly(|gl| {
            let kept = crosses.then(|| (0..gl.uint(GL_MAX_DRAW_BUFFERS)).map(|at| gl.uint(GL_DRAW_BUFFER0 + at)));
            let kept: Option<Vec<u32>> = kept.map(Iterator::collect);
            gl.glPopAttrib();
            if let Some(buffers) = kept {
                gl.draw_buffers(&buffers);
            }
        });
    }
}

extern "C" fn push_attrib(mask: u32) {
    hook(|session| {
        session.gl.glPushAttrib(mask);
        if session.note(Effect::Push(mask)) {
            session.follow_push(mask);
        }
    });
}

extern "C" fn pop_attrib() {
    hook(|session| {
        if !session.note(Effect::Pop) {
            return session.gl.glPopAttrib();
        }
        session.pop_in_driver();
        session.follow_pop();
        session.settle();
    });
}
