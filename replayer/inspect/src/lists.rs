//! What a display list does besides drawing, in few calls.

use std::ops::Range;

use cgltrace_api::gl::*;
use cgltrace_api::{Role, id};
use cgltrace_engine::Scene;
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

use crate::class::{Class, starts_with_any, word};

/// A longer list is quicker to call than to stand in for.
const MOST_EFFECTS: usize = 256;
/// Lists that call each other more deeply are taken as they come.
const MOST_NESTING: u32 = 4;

/// Calls of `Class::Sets` and `Class::Steers` that `glPopAttrib` undoes, and that cannot make a masked draw write.
const UNDONE: &str = "glLight glColorMaterial glBlend glLine glPoint glPolygon glFog glTexEnv glTexGen glRasterPos \
    glWindowPos glFrontFace glCullFace glBindTexture glActiveTexture glEnable glDisable glEdgeFlag glVertexAttrib \
    glListBase";

#[derive(Default)]
pub struct List {
    /// The calls between its `glNewList` and `glEndList`.
    pub calls: Range<u64>,
    /// Its calls without the vertices and the values that are set again. A `glEnd` stands for any run of drawing.
    pub effects: Vec<Call>,
    /// Making `effects` would not leave the state that calling it does.
    pub is_intricate: bool,
    /// It leaves something behind that the attribute stack and the matrices do not hold.
    pub is_lasting: bool,
    open_primitives: i32,
    open_matrices: i32,
}

/// Whether the later call sets all that the earlier one did. The value is the last argument of a material.
fn replaces(later: &Call, earlier: &Call) -> bool {
    let mut args = later.info().params.iter().zip(later.args.iter().zip(&earlier.args));
    later.function == earlier.function
        && args.all(|(param, (one, other))| one == other || !matches!(param.name, "face" | "pname" | "target"))
}

pub fn is_drawing_mark(call: &Call) -> bool {
    call.function == id::glEnd
}

/// Whether GL carries the call out at once, even while a list is being compiled.
pub fn is_immediate(call: &Call) -> bool {
    let starts = "glBindFramebuffer glBindRenderbuffer glBindBuffer glFramebuffer glDelete glRenderbufferStorage \
        glTexStorage glReadPixels glGetTexImage glGenerateMipmap glRenderMode";
    starts_with_any(call.function.name(), starts)
}

impl List {
    pub fn open(number: u64) -> Self {
        Self { calls: number + 1..number + 1, ..Self::default() }
    }

    pub fn close(mut self, number: u64) -> Self {
        self.calls.end = number;
        self.is_intricate |= self.open_primitives != 0;
        self.is_lasting |= self.open_primitives != 0 || self.open_matrices != 0;
        self
    }

    pub fn compile(&mut self, call: &Call, class: Class) {
        let (function, has_room) = (call.info(), self.effects.len() < MOST_EFFECTS);
        self.is_intricate |= !has_room;
        self.is_intricate |= self.open_primitives > 0 && matches!(class, Class::Matrix | Class::Steers);
        match class {
            Class::Passes | Class::Outside => {}
            Class::Vertex => self.mark_drawing(),
            Class::Value if has_room => {
                let is_in_run = |it: &Call| is_drawing_mark(it) || is_value(it);
                let start = self.effects.iter().rposition(|it| !is_in_run(it)).map_or(0, |at| at + 1);
                self.effects.extract_if(start.., |earlier| replaces(call, earlier)).for_each(drop);
                self.effects.push(call.clone());
            }
            Class::Value => {}
            Class::Matrix => {
                self.open_matrices += i32::from(function.id == id::glPushMatrix);
                self.open_matrices -= i32::from(function.id == id::glPopMatrix);
                self.is_lasting |= self.open_matrices < 0 || function.id == id::glMatrixMode;
                self.effects.extend(has_room.then(|| call.clone()));
            }
            _ if matches!(function.role, Role::Begin | Role::End) => {
                self.open_primitives += if function.role == Role::Begin { 1 } else { -1 };
                self.is_intricate |= !(0..=1).contains(&self.open_primitives);
                self.mark_drawing();
            }
            _ if is_immediate(call) => {}
            Class::Draws | Class::DrawsAndSets => {
                let moves_pixels = starts_with_any(function.name, "glClear glAccum glCopyPixels glDrawPixels glBlit");
                self.is_intricate |= !function.name.starts_with("glRect");
                self.is_lasting |= moves_pixels;
                if moves_pixels { self.effects.push(call.clone()) } else { self.mark_drawing() }
            }
            Class::CallsLists => {
                self.is_intricate |= function.id != id::glCallList;
                self.is_lasting |= function.id != id::glCallList;
                self.effects.push(call.clone());
            }
            Class::Steers | Class::Sets | Class::CopiesOut | Class::Allocates => {
                let is_switch = matches!(function.canonical, id::glEnable | id::glDisable);
                self.is_intricate |= !is_switch && function.canonical != id::glBindTexture;
                self.is_lasting |= !starts_with_any(function.name, UNDONE);
                self.is_lasting |= is_switch && word(call, 0) == GL_SCISSOR_TEST;
                // Attribute 0 is a vertex.
                if function.name.starts_with("glVertexAttrib") {
                    self.mark_drawing();
                }
                self.effects.extend((class != Class::Sets).then(|| call.clone()));
            }
        }
    }

    fn mark_drawing(&mut self) {
        if !self.effects.iter().rev().find(|it| !is_value(it)).is_some_and(is_drawing_mark) {
            self.effects.push(Call::new(id::glEnd, Vec::new()));
        }
    }
}

fn is_value(call: &Call) -> bool {
    crate::class::Classes::default().of(call) == Class::Value
}

/// The lists of a replay. A name goes by the list that any context gave it last, and only that context's calls of it
/// are understood.
#[derive(Default)]
pub struct Lists {
    known: FxHashMap<u32, (Option<Handle>, List)>,
    /// By thread.
    open: FxHashMap<u32, (u32, List)>,
}

impl Lists {
    /// Follows a call, and says whether it belongs to the making of a list.
    #[inline]
    pub fn follow(&mut self, number: u64, call: &Call, class: Class, context: Option<Handle>) -> bool {
        if class != Class::Steers && self.open.is_empty() {
            return false;
        }
        match (call.function, self.open.get_mut(&call.thread)) {
            (id::glEndList, _) => {
                let closed = self.open.remove(&call.thread);
                self.known.extend(closed.map(|(name, list)| (name, (context, list.close(number)))));
            }
            (id::glDeleteLists, _) => {
                let names = word(call, 0)..word(call, 0).saturating_add(word(call, 1));
                self.known.retain(|name, _| !names.contains(name));
            }
            (_, Some((_, list))) => list.compile(call, class),
            (id::glNewList, None) => _ = self.open.insert(call.thread, (word(call, 0), List::open(number))),
            (_, None) => return false,
        }
        true
    }

    /// The list that a `glCallList` calls.
    pub fn called_by(&self, call: &Call, context: Option<Handle>) -> Option<&List> {
        let (owner, list) = self.known.get(&word(call, 0)).filter(|_| call.function == id::glCallList)?;
        (*owner == context).then_some(list)
    }

    /// Whether the attribute stack and the matrix stack can undo all that a call of a list does besides drawing.
    pub fn is_repeatable(&self, call: &Call, context: Option<Handle>, depth: u32) -> bool {
        self.called_by(call, context).filter(|list| !list.is_lasting && depth < MOST_NESTING).is_some_and(|list| {
            let mut inner = list.effects.iter().filter(|it| it.function == id::glCallList);
            inner.all(|call| self.is_repeatable(call, context, depth + 1))
        })
    }

    /// Leaves the state that a call of a list would, and draws as little of it as can be.
    pub fn call_without_drawing(&self, call: &Call, scene: &mut Scene<'_, '_>, depth: u32) {
        match self.called_by(call, scene.context()).filter(|list| !list.is_intricate && depth < MOST_NESTING) {
            Some(list) => {
                let effects = list.effects.iter().filter(|effect| !is_drawing_mark(effect));
                effects.for_each(|effect| self.call_without_drawing(effect, scene, depth + 1));
            }
            None => _ = scene.play(call),
        }
    }
}
