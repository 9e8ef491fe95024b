//! Finds the drawing that the pixels at some call depend on, so that a replay to that call can leave the rest out.
//!
//! Each image carries the calls that made it. A draw passes on those of all that it reads, and a whole clear starts
//! afresh. Where a result goes that this does not follow, its calls are needed for good. After a call whose effect it
//! cannot tell, everything is.

mod context;
mod images;
mod objects;
mod outside;
mod spans;

use std::ops::Range;
use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, Role, id};
use cgltrace_format::{Call, Handle};
use context::{Context, PLANES};
use images::{Id, Images, Part};
use rustc_hash::FxHashMap;
pub use spans::Spans;

use crate::class::{Class, Classes, word};
use crate::lists::{List, is_drawing_mark, is_immediate};

/// How many effects of display lists one call may unfold into. Lists can call themselves.
const MOST_UNFOLDED: u32 = 1 << 16;
const MOST_NESTED_LISTS: u32 = 32;

/// Draws in a row with nothing between them that changes what they read or write.
struct Run {
    calls: Range<u64>,
    planes: u32,
    /// What they read besides their textures and their framebuffer.
    read: Spans,
}

#[derive(Default)]
pub struct Needed {
    classes: Classes,
    images: Images,
    run: Option<Run>,
    /// From this call on, all are needed.
    lost_at: Option<u64>,
    contexts: Vec<Context>,
    positions: FxHashMap<Handle, usize>,
    /// The current context of each thread, and the thread and context of the last call.
    threads: FxHashMap<u32, usize>,
    current: (u32, Option<usize>),
    /// By share group, kind and name.
    names: FxHashMap<(usize, NameKind, u32), Id>,
    lists: FxHashMap<(usize, u32), Arc<List>>,
    sizes: FxHashMap<Id, [i64; 2]>,
    last_id: Id,
    drawables: outside::Drawables,
    /// Whether some list does more than draw and set values: binds a texture, or anything else.
    have_lists_bound: bool,
    have_lists_steered: bool,
    /// Which textures are bound is not known any more.
    are_bindings_lost: bool,
    has_pack_buffer: bool,
    has_read_front: bool,
}

impl Needed {
    /// The calls that have to be made for every image to be as it is after the last call given.
    pub fn calls(&mut self) -> Spans {
        self.end_run();
        let mut needed = self.images.needed();
        self.lost_at.inspect(|first| needed.insert(*first..u64::MAX));
        needed
    }

    /// Give it every call in order.
    #[inline]
    pub fn observe(&mut self, number: u64, call: &Call) {
        if call.depth > 0 || self.lost_at.is_some() {
            return;
        }
        if call.thread != self.current.0 {
            self.end_run();
            self.current = (call.thread, self.threads.get(&call.thread).copied());
        }
        match (self.classes.of(call), self.current.1) {
            (Class::Outside, _) => self.observe_outside(number, call),
            (Class::Passes, _) | (_, None) => {}
            (class, Some(at)) if self.contexts[at].list.is_some() => self.compile(number, call, class, at),
            (Class::Value | Class::Matrix, _) => {}
            (class, Some(at)) => self.execute(number, call, class, at, (0, &mut 0)),
        }
    }

    fn give_up(&mut self, number: u64) {
        self.end_run();
        self.lost_at.get_or_insert(number);
    }

    fn compile(&mut self, number: u64, call: &Call, class: Class, at: usize) {
        let context = &mut self.contexts[at];
        if let Some((name, _, list)) = context.list.take_if(|_| call.function == id::glEndList) {
            let is_followed = |it: &&Call| !matches!(self.classes.of(it), Class::Value | Class::Matrix);
            for effect in list.effects.iter().filter(is_followed) {
                match effect.info().canonical {
                    id::glBindTexture => self.have_lists_bound = true,
                    id::glEnd | id::glCallList | id::glCallLists => {}
                    _ => self.have_lists_steered = true,
                }
            }
            self.lists.insert((context.group, name), Arc::new(list.close(number)));
        } else if let Some((_, executes, list)) = &mut context.list {
            list.compile(call, class);
            if *executes || (!matches!(class, Class::Vertex | Class::Value) && is_immediate(call)) {
                self.execute(number, call, class, at, (0, &mut 0));
            }
        }
    }

    /// `unfolded` is how deep within display lists the call is, and how many of their effects came before it.
    fn execute(&mut self, number: u64, call: &Call, class: Class, at: usize, unfolded: (u32, &mut u32)) {
        let context = &mut self.contexts[at];
        match class {
            Class::Vertex => self.draw(number, at, 0),
            Class::Sets if context.is_in_primitive => self.draw(number, at, 0),
            Class::DrawsAndSets if call.function != id::glAccum => {
                let role = call.info().role;
                context.is_in_primitive = role == Role::Begin || (context.is_in_primitive && role != Role::End);
                self.draw(number, at, 0);
            }
            Class::CallsLists => self.call_lists(number, call, at, unfolded),
            // GL refuses these within a primitive, and with one that GL refused it does not.
            Class::Draws | Class::Steers | Class::Allocates | Class::CopiesOut if context.is_in_primitive => {
                self.give_up(number)
            }
            Class::Draws | Class::DrawsAndSets => self.draw_call(number, call, at),
            Class::Steers | Class::Allocates | Class::CopiesOut => self.steer(number, call, class, at),
            _ => {}
        }
    }

    fn call_lists(&mut self, number: u64, call: &Call, at: usize, (depth, count): (u32, &mut u32)) {
        if depth > MOST_NESTED_LISTS || *count > MOST_UNFOLDED {
            return self.give_up(number);
        }
        if call.function == id::glCallLists {
            if self.have_lists_steered {
                return self.give_up(number);
            }
            if self.have_lists_bound && !self.are_bindings_lost {
                self.end_run();
                self.images.keep_all();
                self.are_bindings_lost = true;
            }
            return self.draw(number, at, 0);
        }
        // One that this never saw compiled is a glyph of aglUseFont.
        let Some(list) = self.lists.get(&(self.contexts[at].group, word(call, 0))).cloned() else {
            return self.draw(number, at, 0);
        };
        for effect in &list.effects {
            *count += 1;
            if is_drawing_mark(effect) {
                self.draw(number, at, 0);
            } else {
                self.execute(number, effect, self.classes.of(effect), at, (depth + 1, count));
            }
        }
    }

    /// `planes` are those that it writes whatever the tests.
    #[inline]
    fn draw(&mut self, number: u64, at: usize, planes: u32) {
        let planes = planes | GL_COLOR_BUFFER_BIT | self.contexts[at].settings.tested;
        let run = self.run.get_or_insert(Run { calls: number..number, planes, read: Spans::default() });
        (run.calls.end, run.planes) = (number + 1, run.planes | planes);
    }

    fn draw_call(&mut self, number: u64, call: &Call, at: usize) {
        let function = call.info().canonical;
        if function.name().starts_with("glClear") {
            return self.clear(number, call, at);
        }
        let is_deep = |name| call.int(name).is_some_and(|it| is_depth_or_stencil(it as u32));
        let planes = match function {
            id::glBlitFramebuffer => word(call, 8),
            id::glDrawPixels | id::glCopyPixels if is_deep("format") || is_deep("type") => PLANES,
            _ => 0,
        };
        if !matches!(function, id::glBlitFramebuffer | id::glCopyPixels | id::glAccum) {
            return self.draw(number, at, planes);
        }
        self.end_run();
        let read = self.read_framebuffer(at);
        if function == id::glAccum {
            self.images.kept.add(&read);
        }
        self.draw(number, at, planes);
        self.run.iter_mut().for_each(|run| run.read.add(&read));
    }

    /// What the pixels of the read framebuffer depend on.
    fn read_framebuffer(&mut self, at: usize) -> Spans {
        self.claim_drawable(at);
        let (context, mut read) = (&mut self.contexts[at], Spans::default());
        for attachment in &context.framebuffer(context.read).attachments {
            self.images.read(attachment.object, |part| part.plane != 0 || self.has_read_front, &mut read);
        }
        read
    }

    fn end_run(&mut self) {
        let (Some(Run { calls, planes, mut read }), Some(at)) = (self.run.take(), self.current.1) else { return };
        self.claim_drawable(at);
        let context = &mut self.contexts[at];
        read.insert(calls);
        context.settings.textures.values().for_each(|texture| self.images.read(*texture, |_| true, &mut read));
        let framebuffer = context.framebuffers.entry(context.draw).or_default();
        for attachment in framebuffer.written(planes) {
            self.images.read(attachment.object, |part| part.overlaps(attachment.part), &mut read);
        }
        if !framebuffer.is_followed() || (self.are_bindings_lost && context.draw.is_some()) {
            self.images.kept.add(&read);
        }
        framebuffer.written(planes).for_each(|it| self.images.write(it.object, it.part, read.clone()));
        for (_, query) in &context.queries {
            let mut counted = read.clone();
            self.images.read(*query, |_| true, &mut counted);
            self.images.write(*query, Part::default(), counted);
        }
    }

    fn clear(&mut self, number: u64, call: &Call, at: usize) {
        self.end_run();
        self.claim_drawable(at);
        let (context, is_plain) = (&mut self.contexts[at], call.function == id::glClear);
        let planes = match word(call, 0) {
            mask if is_plain => mask,
            GL_COLOR => GL_COLOR_BUFFER_BIT,
            GL_DEPTH => GL_DEPTH_BUFFER_BIT,
            GL_STENCIL => GL_STENCIL_BUFFER_BIT,
            _ => GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
        };
        let framebuffer = context.framebuffers.entry(context.draw).or_default();
        // Drawing covers only what all attachments have.
        let extent = |it: &context::Attachment| self.sizes.get(&it.object).map(|size| (*size, it.part.level));
        let is_even = framebuffer.attachments.windows(2).all(|pair| {
            pair[0].object == pair[1].object || (extent(&pair[0]).is_some() && extent(&pair[0]) == extent(&pair[1]))
        });
        let is_whole = is_even && framebuffer.is_followed() && !context.settings.is_scissored && planes & !PLANES == 0;
        let only = framebuffer.selection.get(word(call, 1) as usize).filter(|_| !is_plain);
        if planes & !PLANES != 0 || !framebuffer.is_followed() || (self.are_bindings_lost && context.draw.is_some()) {
            self.images.kept.insert(number..number + 1);
        }
        for attachment in framebuffer.written(planes) {
            let is_named = is_plain || attachment.part.plane != GL_COLOR_BUFFER_BIT || only == Some(&attachment.point);
            let mut spans = Spans::from(number..number + 1);
            if !is_whole || !is_named || context.settings.masked & attachment.part.plane != 0 {
                self.images.read(attachment.object, |part| part == attachment.part, &mut spans);
            }
            self.images.write(attachment.object, attachment.part, spans);
        }
    }
}

fn is_depth_or_stencil(name: u32) -> bool {
    matches!(name, GL_DEPTH | GL_STENCIL | GL_DEPTH_COMPONENT | GL_STENCIL_INDEX | GL_DEPTH_STENCIL)
}
