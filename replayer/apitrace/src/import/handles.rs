//! Which object each recorded address stands for.

use cgltrace_api::HandleKind;
use cgltrace_format::Handle;
use rustc_hash::FxHashMap;

type Place = (HandleKind, u64);

#[derive(Default)]
pub struct Handles {
    of_program: FxHashMap<Place, Handle>,
    /// What nested calls made. The framework may free one, and give the program its address, within one call.
    of_framework: FxHashMap<Place, Handle>,
    /// An object whose address apitrace did not record at its creation. It is the next unknown one of its kind.
    unplaced: FxHashMap<HandleKind, Handle>,
    last_ids: FxHashMap<HandleKind, u32>,
}

impl Handles {
    pub fn len(&self) -> usize {
        self.of_program.len() + self.of_framework.len()
    }

    pub fn fresh(&mut self, kind: HandleKind) -> Handle {
        let id = self.last_ids.entry(kind).or_default();
        *id = id.wrapping_add(1);
        Handle { kind, id: *id }
    }

    pub fn create(&mut self, kind: HandleKind, address: u64, is_nested: bool) -> Handle {
        let handle = self.fresh(kind);
        self.place(handle, address, is_nested)
    }

    /// `hint` is what the trace has in the object's place. In our own exports, that is the object's address.
    pub fn create_unplaced(&mut self, kind: HandleKind, hint: u64) -> Handle {
        let handle = self.create(kind, hint, false);
        self.unplaced.insert(kind, handle);
        handle
    }

    fn place(&mut self, handle: Handle, address: u64, is_nested: bool) -> Handle {
        self.of_framework.remove(&(handle.kind, address));
        if is_nested { &mut self.of_framework } else { &mut self.of_program }.insert((handle.kind, address), handle);
        handle
    }

    /// The program's object at this address.
    pub fn known(&self, kind: HandleKind, address: u64) -> Option<Handle> {
        self.of_program.get(&(kind, address)).copied()
    }

    pub fn find(&mut self, kind: HandleKind, address: u64, is_nested: bool) -> Handle {
        let (own, inner) = (self.known(kind, address), self.of_framework.get(&(kind, address)).copied());
        if let Some(found) = if is_nested { inner.or(own) } else { own.or(inner) } {
            self.unplaced.retain(|_, unplaced| *unplaced != found);
            return found;
        }
        let handle = self.unplaced.remove(&kind).unwrap_or_else(|| self.fresh(kind));
        self.place(handle, address, is_nested)
    }

    pub fn forget(&mut self, kind: HandleKind, address: u64) {
        self.of_program.remove(&(kind, address));
    }
}
