//! Which address each handle has in this process.

use std::collections::VecDeque;

use cgltrace_api::{HandleKind, Life};
use cgltrace_format::Handle;
use rustc_hash::FxHashMap;

/// How many released objects keep their ids, so that a use after destroy names the object. It bounds the memory.
const REMEMBERED: usize = 8192;

#[derive(Default)]
pub struct Handles {
    by_address: FxHashMap<(usize, HandleKind), Handle>,
    /// The address, and how many references the program holds.
    by_handle: FxHashMap<Handle, (usize, u32)>,
    released: VecDeque<Handle>,
    last_id: FxHashMap<HandleKind, u32>,
}

impl Handles {
    pub fn at(&self, address: usize, kind: HandleKind) -> Option<Handle> {
        self.by_address.get(&(address, kind)).copied()
    }

    /// As [`Self::at`], or else an object of another kind at that address.
    pub fn any_at(&self, address: usize, kind: HandleKind) -> Option<Handle> {
        self.at(address, kind).or_else(|| HandleKind::ALL.iter().find_map(|(other, _)| self.at(address, *other)))
    }

    pub fn address(&self, handle: Handle) -> Option<usize> {
        self.by_handle.get(&handle).map(|(address, _)| *address)
    }

    /// Whether the program has made or retained the object, and not released it since.
    pub fn is_held(&self, handle: Handle) -> bool {
        self.by_handle.get(&handle).is_some_and(|(_, references)| *references > 0)
    }

    /// Gives the object at `address` the next id of its kind above `floor`.
    pub fn add(&mut self, address: usize, kind: HandleKind, floor: u32, life: Life) -> Handle {
        let id = self.last_id.entry(kind).or_insert(floor);
        *id = id.wrapping_add(1);
        let handle = Handle { kind, id: *id };
        self.bind(handle, address, life);
        handle
    }

    /// An object that was at this address before is gone now, and its handle has no address any more.
    pub fn bind(&mut self, handle: Handle, address: usize, life: Life) {
        self.forget(handle);
        let earlier = if address == 0 { None } else { self.by_address.insert((address, handle.kind), handle) };
        earlier.map(|earlier| self.by_handle.remove(&earlier));
        self.by_handle.insert(handle, (address, (life == Life::Creates).into()));
    }

    pub fn forget(&mut self, handle: Handle) {
        if let Some((address, _)) = self.by_handle.remove(&handle) {
            self.by_address.remove(&(address, handle.kind));
        }
    }

    /// Counts a retain or a release. True if that was the program's last reference.
    pub fn count(&mut self, handle: Handle, life: Life) -> bool {
        let Some((_, references)) = self.by_handle.get_mut(&handle) else { return false };
        match (life, *references) {
            (Life::Retains, _) => *references = references.saturating_add(1),
            (Life::Releases, 2..) => *references -= 1,
            (Life::Releases, 1) => {
                *references = 0;
                self.retire(handle);
                return true;
            }
            _ => {}
        }
        false
    }

    fn retire(&mut self, handle: Handle) {
        self.released.push_back(handle);
        if self.released.len() > REMEMBERED
            && let Some(oldest) = self.released.pop_front()
            && self.by_handle.get(&oldest).is_some_and(|(_, references)| *references == 0)
        {
            self.forget(oldest);
        }
    }
}
