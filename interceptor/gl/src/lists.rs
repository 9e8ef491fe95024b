//! Display lists. The driver runs them without passing our hooks, so what a list means for our own state is recorded
//! beside it, and follows each call of it.

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::session::{Session, hook};

/// GL's own least limit.
const MAX_NESTING: u32 = 64;

pub(crate) enum Effect {
    Draw(Vec<u32>),
    Read(u32),
    Push(u32),
    Pop,
    Accum(u32, f32),
    ClearAccum,
    BindTexture(u32),
    /// One of [`crate::apple::Hints`], and its mode.
    Hint(usize, u32),
    Call(u32),
    /// An offset from the list base.
    CallRelative(u32),
}

pub(crate) struct OpenList {
    name: u32,
    executes: bool,
    effects: Vec<Effect>,
}

#[derive(Default)]
pub(crate) struct Effects {
    by_list: Mutex<FxHashMap<u32, Arc<[Effect]>>>,
    /// Whether any list does more than call lists and bind textures. Most programs' lists do not.
    notable: AtomicBool,
}

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        glNewList => new_list,
        glEndList => end_list,
        glDeleteLists => delete_lists,
        glCallList => call_list,
        glCallLists => call_lists,
    );
}

impl Session<'_> {
    /// Whether commands take effect now, and are not only compiled.
    pub(crate) fn executes(&self) -> bool {
        self.state.list.as_ref().is_none_or(|list| list.executes)
    }

    /// Records an effect in the open list, if there is one, and answers whether it also takes place now.
    pub(crate) fn note(&mut self, effect: Effect) -> bool {
        if let Some(list) = &mut self.state.list {
            list.effects.push(effect);
        }
        self.executes()
    }

    fn lists_matter(&self) -> bool {
        self.shared().lists.notable.load(Ordering::Relaxed) || self.shared().textures.any()
    }

    fn effects_of(&self, list: u32, depth: u32) -> Option<Arc<[Effect]>> {
        self.shared().lists.by_list.lock().get(&list).filter(|_| depth < MAX_NESTING).cloned()
    }

    /// Visits the effects of a call in order, with those of the lists that it calls.
    fn walk(&mut self, effect: &Effect, depth: u32, visit: &impl Fn(&mut Self, &Effect)) {
        let list = match *effect {
            Effect::Call(list) => list,
            Effect::CallRelative(offset) => offset.wrapping_add(self.gl.uint(GL_LIST_BASE)),
            _ => return visit(self, effect),
        };
        for effect in self.effects_of(list, depth).as_deref().unwrap_or_default() {
            self.walk(effect, depth + 1, visit);
        }
    }

    fn follow(&mut self, effect: &Effect) {
        match *effect {
            Effect::Draw(ref names) if self.is_default(GL_DRAW_FRAMEBUFFER) => {
                self.state.stand_in.unsettled |= self.select_draw(names).is_ok();
            }
            Effect::Read(name) if self.is_default(GL_READ_FRAMEBUFFER) => {
                self.state.stand_in.unsettled |= self.select_read(name).is_ok();
            }
            Effect::Push(mask) => self.follow_push(mask),
            Effect::Hint(at, mode) => self.state.apple.hints.0[at] = mode,
            Effect::Pop => self.follow_pop(),
            Effect::Accum(op, value) => self.accumulate(op, value),
            Effect::ClearAccum => self.clear_accum(),
            _ => {}
        }
    }

    /// Textures are brought up to date before the driver runs the lists; all else follows it.
    fn call(&mut self, calls: Vec<Effect>, run: impl FnOnce()) {
        let matters = self.executes() && self.lists_matter();
        for call in calls.iter().filter(|_| matters) {
            self.walk(call, 0, &|session, effect| {
                if let Effect::BindTexture(name) = *effect {
                    session.refresh_texture(name);
                }
            });
        }
        run();
        for call in calls {
            if matters {
                self.walk(&call, 0, &Self::follow);
            }
            self.note(call);
        }
        if self.state.stand_in.unsettled {
            self.settle();
        }
    }

    fn watches_calls(&self) -> bool {
        self.state.list.is_some() || self.lists_matter()
    }
}

extern "C" fn new_list(name: u32, mode: u32) {
    hook(|session| {
        if session.succeeds(|gl| gl.glNewList(name, mode)) {
            session.state.list = Some(OpenList { name, executes: mode == GL_COMPILE_AND_EXECUTE, effects: Vec::new() });
        }
    });
}

extern "C" fn end_list() {
    hook(|session| {
        session.gl.glEndList();
        let Some(OpenList { name, effects, .. }) = session.state.list.take() else { return };
        let lists = &session.shared().lists;
        let plain =
            |effect: &Effect| matches!(effect, Effect::Call(_) | Effect::CallRelative(_) | Effect::BindTexture(_));
        lists.notable.fetch_or(!effects.iter().all(plain), Ordering::Relaxed);
        if effects.is_empty() {
            lists.by_list.lock().remove(&name);
        } else {
            lists.by_list.lock().insert(name, effects.into());
        }
        session.settle();
    });
}

extern "C" fn delete_lists(first: u32, count: i32) {
    hook(|session| {
        session.gl.glDeleteLists(first, count);
        let deleted = first..first.saturating_add(count.max(0) as u32);
        session.shared().lists.by_list.lock().retain(|name, _| !deleted.contains(name));
    });
}

extern "C" fn call_list(list: u32) {
    hook(|session| {
        session.doubt_stack();
        let run = || session.context.driver().gl().glCallList(list);
        if session.watches_calls() { session.call(vec![Effect::Call(list)], run) } else { run() }
    });
}

unsafe extern "C" fn call_lists(count: i32, kind: u32, lists: *const c_void) {
    hook(|session| {
        session.doubt_stack();
        let gl = session.gl;
        // SAFETY: the program gives `count` offsets of this type.
        let run = || unsafe { gl.raw().glCallLists(count, kind, lists) };
        let Some((width, decode)) = offset_type(kind).filter(|_| count > 0 && session.watches_calls()) else {
            return run();
        };
        // SAFETY: as above.
        let bytes = unsafe { session.items(count.saturating_mul(width as i32), lists.cast::<u8>()) };
        session.call(bytes.chunks_exact(width).map(|offset| Effect::CallRelative(decode(offset))).collect(), run);
    });
}

type Decoder = fn(&[u8]) -> u32;

/// The width of an offset of `glCallLists`, and how to read one.
fn offset_type(kind: u32) -> Option<(usize, Decoder)> {
    let big_endian: Decoder = |bytes| bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
    Some(match kind {
        GL_BYTE => (1, |bytes| bytes[0] as i8 as u32),
        GL_UNSIGNED_BYTE => (1, big_endian),
        GL_SHORT => (2, |bytes| i16::from_ne_bytes([bytes[0], bytes[1]]) as u32),
        GL_UNSIGNED_SHORT => (2, |bytes| u16::from_ne_bytes([bytes[0], bytes[1]]).into()),
        GL_INT | GL_UNSIGNED_INT => (4, |bytes| u32::from_ne_bytes(std::array::from_fn(|at| bytes[at]))),
        GL_FLOAT => (4, |bytes| f32::from_ne_bytes(std::array::from_fn(|at| bytes[at])) as i32 as u32),
        GL_2_BYTES..=GL_4_BYTES => ((kind - GL_2_BYTES) as usize + 2, big_endian),
        _ => return None,
    })
}
