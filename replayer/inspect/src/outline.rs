//! The structure that a reader sees in a stream of calls: frames, draws, and the groups of debug markers.

use std::sync::Arc;

use cgltrace_api::gl::GL_COMPILE;
use cgltrace_api::{Role, id};
use cgltrace_format::{Call, Frames};
use rustc_hash::FxHashMap;
use serde::Serialize;

/// A program that forgets to pop would otherwise nest without end.
const MOST_GROUPS: usize = 32;
const MOST_LABEL_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Other,
    /// It changes pixels now. Of a primitive, that is its `glEnd`.
    Draw,
    OpensGroup,
    ClosesGroup,
    EndsFrame,
}

/// A group of `glPushGroupMarkerEXT`.
#[derive(Clone, Debug)]
pub struct Group {
    /// The call that opened it.
    pub call: u64,
    pub label: Arc<str>,
}

#[derive(Clone, Default)]
struct Thread {
    groups: Vec<Group>,
    /// Those beyond [`MOST_GROUPS`].
    untracked_groups: u64,
    /// Whether a display list is open, and whether its calls are only compiled.
    list: Option<bool>,
    is_in_primitive: bool,
    /// The call that opened the last list, or the last primitive outside one.
    opened_at: u64,
}

/// Give it every call in order. A clone goes on from where it was made.
#[derive(Clone)]
pub struct Outline {
    frames: Frames,
    frame: u64,
    number: u32,
    thread: Thread,
    /// The other threads that have something open.
    others: FxHashMap<u32, Thread>,
}

impl Outline {
    pub fn new(frames: Frames) -> Self {
        Self { frames, frame: 0, number: 0, thread: Thread::default(), others: FxHashMap::default() }
    }

    /// The frame of the next call.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The groups that the thread of the last call has open, outermost first.
    pub fn groups(&self) -> &[Group] {
        &self.thread.groups
    }

    pub fn is_in_primitive(&self) -> bool {
        self.thread.is_in_primitive
    }

    pub fn is_in_list(&self) -> bool {
        self.thread.list.is_some()
    }

    /// The `glNewList` or `glBegin` that last took the thread of the last call from its rest.
    pub fn opened_at(&self) -> u64 {
        self.thread.opened_at
    }

    /// Whether the thread of the last call can ask and tell GL anything now.
    pub fn is_at_rest(&self) -> bool {
        !self.is_in_primitive() && !self.is_in_list()
    }

    #[inline]
    pub fn step(&mut self, number: u64, call: &Call) -> Kind {
        if call.depth > 0 {
            return Kind::Other;
        }
        if call.thread != self.number {
            self.switch_to(call.thread);
        }
        if self.frames.ends_frame(call) {
            self.frame += 1;
            return Kind::EndsFrame;
        }
        let thread = &mut self.thread;
        match (call.info().role, call.function) {
            (_, id::glPushGroupMarkerEXT) => return thread.open_group(number, call),
            (_, id::glPopGroupMarkerEXT) => return thread.close_group(),
            (_, id::glEndList) => thread.list = None,
            (_, id::glNewList) if thread.list.is_none() => {
                (thread.list, thread.opened_at) = (Some(call.int("mode") == Some(GL_COMPILE.into())), number);
            }
            _ if thread.list == Some(true) => {}
            (Role::Begin, _) if !thread.is_in_primitive => {
                thread.is_in_primitive = true;
                thread.opened_at = if thread.list.is_some() { thread.opened_at } else { number };
            }
            (Role::End, _) if thread.is_in_primitive => {
                thread.is_in_primitive = false;
                return Kind::Draw;
            }
            (Role::Draw | Role::Render, _) if !thread.is_in_primitive => return Kind::Draw,
            _ => {}
        }
        Kind::Other
    }

    fn switch_to(&mut self, number: u32) {
        let is_idle = self.is_at_rest() && self.thread.groups.is_empty();
        let last = std::mem::replace(&mut self.thread, self.others.remove(&number).unwrap_or_default());
        if !is_idle {
            self.others.insert(self.number, last);
        }
        self.number = number;
    }
}

impl Thread {
    fn open_group(&mut self, number: u64, call: &Call) -> Kind {
        if self.groups.len() == MOST_GROUPS {
            self.untracked_groups += 1;
            return Kind::Other;
        }
        let label = call.arg("marker").as_bytes().unwrap_or_default();
        let label = String::from_utf8_lossy(&label[..label.len().min(MOST_LABEL_BYTES)]);
        self.groups.push(Group { call: number, label: label.into() });
        Kind::OpensGroup
    }

    fn close_group(&mut self) -> Kind {
        if self.untracked_groups > 0 {
            self.untracked_groups -= 1;
            return Kind::Other;
        }
        self.groups.pop().map_or(Kind::Other, |_| Kind::ClosesGroup)
    }
}
