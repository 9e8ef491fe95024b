//! `glAccum`, and the accumulation buffer's part in `glClear`.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_drawable::{AccumOp, Region};

use crate::lists::Effect;
use crate::session::{Session, hook};

pub(crate) fn install(table: &mut Table) {
    fill!(table, glAccum => accum, glClear => clear);
}

impl Session<'_> {
    fn has_accum(&self) -> bool {
        self.state.layout.accum.is_some() && self.has_drawable() && self.is_default(GL_DRAW_FRAMEBUFFER)
    }

    pub(crate) fn accumulate(&mut self, op: u32, value: f32) {
        let op = match op {
            GL_LOAD => AccumOp::Load(value),
            GL_ACCUM => AccumOp::Accumulate(value),
            GL_ADD => AccumOp::Add(value),
            GL_MULT => AccumOp::Multiply(value),
            GL_RETURN => AccumOp::Return(value),
            _ => return self.raise(GL_INVALID_ENUM, "that is no operation on the accumulation buffer"),
        };
        if self.has_accum() && self.is_default(GL_READ_FRAMEBUFFER) {
            self.run_accum(op)
        } else {
            self.raise(GL_INVALID_OPERATION, "the framebuffer has no accumulation buffer")
        }
    }

    pub(crate) fn clear_accum(&mut self) {
        if self.has_accum() {
            self.run_accum(AccumOp::Clear(self.gl.floats(GL_ACCUM_CLEAR_VALUE)));
        }
    }

    fn run_accum(&mut self, op: AccumOp) {
        // Between glBegin and glEnd this query fails too, and with the error that is due.
        let Some(drawable) = self.context.drawable().filter(|_| self.gl.uint(GL_RENDER_MODE) == GL_RENDER) else {
            return;
        };
        let region = Region {
            scissor: self.gl.is_on(GL_SCISSOR_TEST).then(|| self.gl.ints::<4>(GL_SCISSOR_BOX).into()),
            read_slot: self.read_slot(),
            draw_slots: self.draw_slots(),
            color_mask: self.gl.ints(GL_COLOR_WRITEMASK).map(|on| on != 0),
        };
        if drawable.store.accumulate(op, &region).is_err() {
            self.raise(GL_OUT_OF_MEMORY, "there is no memory for the accumulation buffer");
        }
    }
}

extern "C" fn accum(op: u32, value: f32) {
    hook(|session| {
        if session.note(Effect::Accum(op, value)) {
            session.accumulate(op, value);
        }
    });
}

extern "C" fn clear(mask: u32) {
    hook(|session| {
        session.gl.glClear(mask);
        let valid = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_ACCUM_BUFFER_BIT;
        if mask & GL_ACCUM_BUFFER_BIT != 0 && mask & !valid == 0 && session.note(Effect::ClearAccum) {
            session.clear_accum();
        }
    });
}
