//! Which handles exist, and who holds them.

use cgltrace_api::HandleKind;
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Unissued,
    Live,
    Destroyed,
    /// Another API or an undefined call has had it, so nothing about it is known.
    Unfollowed,
    /// The program destroyed it, but a context or a texture may keep it alive.
    Lingering,
}

const STATUSES: [Status; 5] =
    [Status::Unissued, Status::Live, Status::Destroyed, Status::Unfollowed, Status::Lingering];

pub(super) struct Life {
    /// The program's own references.
    pub(super) owned: u32,
    /// The contexts that refer to it.
    pub(super) holders: u32,
    /// A context gave it out, so the program may use it without a reference.
    pub(super) borrowed: bool,
    pub(super) origin: (u64, Call),
}

/// A dead handle costs four bits, so that a trace of millions of objects still fits.
#[derive(Default)]
pub(super) struct Registry {
    statuses: FxHashMap<(HandleKind, u32), u64>,
    pub(super) lives: FxHashMap<Handle, Life>,
}

impl Registry {
    pub(super) fn status(&self, handle: Handle) -> Status {
        let word = self.statuses.get(&(handle.kind, handle.id / 16)).unwrap_or(&0);
        STATUSES[(word >> (handle.id % 16 * 4) & 7) as usize]
    }

    pub(super) fn set(&mut self, handle: Handle, status: Status) {
        let (word, shift) = (self.statuses.entry((handle.kind, handle.id / 16)).or_default(), handle.id % 16 * 4);
        *word = *word & !(7 << shift) | (status as u64) << shift;
        if status != Status::Live {
            self.lives.remove(&handle);
        }
    }

    pub(super) fn create(&mut self, handle: Handle, number: u64, call: &Call) {
        self.set(handle, Status::Live);
        self.lives.insert(handle, Life { owned: 1, holders: 0, borrowed: false, origin: (number, call.clone()) });
    }

    /// The handle in the argument `name`, if it is alive and of the kind that the function takes.
    pub(super) fn live(&self, call: &Call, name: &str) -> Option<Handle> {
        let param = &call.info().params[call.info().position(name)?];
        call.handle(name).filter(|handle| Some(handle.kind) == param.handle_kind() && self.lives.contains_key(handle))
    }
}
