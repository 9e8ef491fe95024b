//! The draw and read buffers of framebuffer 0: a window's names for the program, attachments for the driver.

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_drawable::{AUX_0, BACK_LEFT, BACK_RIGHT, FRONT_LEFT, FRONT_RIGHT, Layout, slot_named};

use crate::lists::Effect;
use crate::session::{Session, hook};

const MAX_DRAW_BUFFERS: usize = 8;

#[derive(Clone)]
pub(crate) struct Selection {
    /// One name may stand for several buffers; of several names, each stands for one or none.
    pub draw: Vec<u32>,
    pub read: u32,
    /// Whether a front buffer has been selected for drawing since the last flush.
    pub front_drawn: bool,
}

impl Selection {
    pub(crate) fn initial(layout: Layout) -> Self {
        let buffer = if layout.double { GL_BACK } else { GL_FRONT };
        Self { draw: vec![buffer], read: buffer, front_drawn: false }
    }
}

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glDrawBuffer => draw_buffer,
        glDrawBuffers => draw_buffers,
        glReadBuffer => read_buffer,
        glClearBufferfv => clear_buffer,
    );
}

/// The buffers that a name stands for when drawing, whether or not the drawable has them.
fn slots_named(name: u32) -> Option<Vec<u32>> {
    Some(match name {
        GL_NONE => Vec::new(),
        GL_FRONT => vec![FRONT_LEFT, FRONT_RIGHT],
        GL_BACK => vec![BACK_LEFT, BACK_RIGHT],
        GL_LEFT => vec![FRONT_LEFT, BACK_LEFT],
        GL_RIGHT => vec![FRONT_RIGHT, BACK_RIGHT],
        GL_FRONT_AND_BACK => (FRONT_LEFT..AUX_0).collect(),
        _ => vec![slot_named(name)?],
    })
}

fn is_attachment(name: u32) -> bool {
    (GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT31).contains(&name)
}

fn present_slots(layout: Layout, name: u32) -> impl Iterator<Item = u32> {
    slots_named(name).into_iter().flatten().filter(move |&slot| layout.has_slot(slot))
}

fn check_name(layout: Layout, name: u32) -> Result<(), u32> {
    match slots_named(name) {
        None if !is_attachment(name) => Err(GL_INVALID_ENUM),
        _ if name != GL_NONE && present_slots(layout, name).next().is_none() => Err(GL_INVALID_OPERATION),
        _ => Ok(()),
    }
}

/// What `glDrawBuffers` forbids beyond that. `GL_BACK` alone is allowed.
fn check_list(names: &[u32]) -> Result<(), u32> {
    let ambiguous = |name: &u32| slots_named(*name).is_some_and(|slots| slots.len() > 1);
    let repeated = |(at, name): (usize, &u32)| *name != GL_NONE && names[..at].contains(name);
    match names {
        _ if names.len() > MAX_DRAW_BUFFERS => Err(GL_INVALID_VALUE),
        [GL_BACK] => Ok(()),
        _ if names.iter().any(ambiguous) => Err(GL_INVALID_ENUM),
        _ if names.iter().enumerate().any(repeated) => Err(GL_INVALID_OPERATION),
        _ => Ok(()),
    }
}

impl Session<'_> {
    pub(crate) fn draw_slots(&self) -> Vec<u32> {
        self.state.selection.draw.iter().flat_map(|&name| present_slots(self.state.layout, name)).collect()
    }

    pub(crate) fn read_slot(&self) -> Option<u32> {
        slot_named(self.state.selection.read).filter(|&slot| self.state.layout.has_slot(slot))
    }

    /// Changes only our record; the driver learns of it from `emit_draw` or `settle`.
    pub(crate) fn select_draw(&mut self, names: &[u32]) -> Result<(), u32> {
        names.iter().try_for_each(|&name| check_name(self.state.layout, name))?;
        self.state.selection.front_drawn |= self.draw_slots().contains(&FRONT_LEFT);
        self.state.selection.draw = names.to_vec();
        Ok(())
    }

    pub(crate) fn select_read(&mut self, name: u32) -> Result<(), u32> {
        check_name(self.state.layout, name).map(|()| self.state.selection.read = name)
    }

    pub(crate) fn emit_selection(&self) {
        self.emit_draw(&self.state.selection.draw);
        self.emit_read(self.state.selection.read);
    }

    fn emit_draw(&self, names: &[u32]) {
        let attachments = |&name: &u32| {
            let mut slots = present_slots(self.state.layout, name).map(|slot| GL_COLOR_ATTACHMENT0 + slot);
            std::iter::once(slots.next().unwrap_or(GL_NONE)).chain(slots)
        };
        self.gl.draw_buffers(&names.iter().flat_map(attachments).collect::<Vec<u32>>());
    }

    fn emit_read(&self, name: u32) {
        let slot = present_slots(self.state.layout, name).next();
        self.gl.glReadBuffer(slot.map_or(GL_NONE, |slot| GL_COLOR_ATTACHMENT0 + slot));
    }

    /// Carries out a command that selects buffers. `forward` gives it to the driver as it is, for a framebuffer object.
    fn select(&mut self, effect: Effect, names: &[u32], valid: Result<(), u32>, forward: impl FnOnce()) {
        let drawing = matches!(effect, Effect::Draw(_));
        let executes = if valid.is_ok() { self.note(effect) } else { self.executes() };
        // What a display list will find bound is not known yet, so there the names decide.
        let for_drawable = match executes {
            true => self.is_default(if drawing { GL_DRAW_FRAMEBUFFER } else { GL_READ_FRAMEBUFFER }),
            false => valid.is_ok() && names.iter().all(|&name| slots_named(name).is_some()),
        };
        if !for_drawable {
            return forward();
        }
        if executes {
            let selected =
                valid.and_then(|()| if drawing { self.select_draw(names) } else { self.select_read(names[0]) });
            if let Err(error) = selected {
                return self.raise(error, "the drawable has no such buffer, or these cannot be selected together");
            }
            self.state.stand_in.unsettled |= !self.has_drawable();
        }
        match drawing {
            _ if executes && !self.has_drawable() => {}
            true => self.emit_draw(names),
            false => self.emit_read(names[0]),
        }
        self.settle();
    }
}

extern "C" fn draw_buffer(name: u32) {
    hook(|session| {
        let gl = session.gl;
        session.select(Effect::Draw(vec![name]), &[name], Ok(()), || gl.glDrawBuffer(name));
    });
}

unsafe extern "C" fn draw_buffers(count: i32, names: *const u32) {
    hook(|session| {
        // GL refuses too many before it reads any.
        if count > session.gl.int(GL_MAX_DRAW_BUFFERS) {
            return session.raise(GL_INVALID_VALUE, "there are not so many draw buffers");
        }
        // SAFETY: the program gives `count` names.
        let (gl, names) = (session.gl, unsafe { session.items(count, names) });
        if count >= 0 {
            session.select(Effect::Draw(names.to_vec()), names, check_list(names), || gl.draw_buffers(names));
        }
    });
}

extern "C" fn read_buffer(name: u32) {
    hook(|session| {
        let gl = session.gl;
        session.select(Effect::Read(name), &[name], Ok(()), || gl.glReadBuffer(name));
    });
}

/// One name for several buffers is one draw buffer to the program and several to the driver.
unsafe extern "C" fn clear_buffer(buffer: u32, index: i32, value: *const f32) {
    hook(|session| {
        let spread = buffer == GL_COLOR
            && index == 0
            && session.is_default(GL_FRAMEBUFFER)
            && session.state.selection.draw.len() == 1;
        let extra = if spread { session.draw_slots().len().max(1) as i32 - 1 } else { 0 };
        for index in index..=index + extra {
            // SAFETY: the program gives the values for this kind of buffer.
            unsafe { session.gl.raw().glClearBufferfv(buffer, index, value) };
        }
    });
}
