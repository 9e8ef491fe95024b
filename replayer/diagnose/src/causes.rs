//! What each finding has left broken, so that what goes wrong with it later is listed as a consequence.

use cgltrace_api::NameKind;
use cgltrace_format::Handle;
use rustc_hash::FxHashMap;

use crate::findings::Id;
use crate::visit::Object;

/// Beyond this many of a sort, the old ones are forgotten, and their consequences stand alone.
const MOST: usize = 1 << 16;

#[derive(Default)]
pub struct Causes {
    /// The finding that explains an error of the call at hand.
    pub of_call: Option<Id>,
    objects: FxHashMap<Object, Id>,
    /// For a context, the kinds of object whose last bind failed.
    bindings: FxHashMap<(Option<Handle>, NameKind), Id>,
    handles: FxHashMap<Handle, Id>,
}

fn set<K: Eq + std::hash::Hash>(map: &mut FxHashMap<K, Id>, key: K, cause: Option<Id>) {
    match cause {
        Some(cause) => {
            if map.len() >= MOST {
                map.clear();
            }
            map.insert(key, cause);
        }
        None if !map.is_empty() => _ = map.remove(&key),
        None => {}
    }
}

impl Causes {
    pub fn object(&self, object: Object) -> Option<Id> {
        self.objects.get(&object).copied()
    }

    /// `None` says that the object is sound again.
    pub fn set_object(&mut self, object: Object, cause: Option<Id>) {
        set(&mut self.objects, object, cause);
    }

    #[inline]
    pub fn has_bindings(&self) -> bool {
        !self.bindings.is_empty()
    }

    pub fn binding(&self, context: Option<Handle>, kind: NameKind) -> Option<Id> {
        self.bindings.get(&(context, kind)).copied()
    }

    pub fn set_binding(&mut self, context: Option<Handle>, kind: NameKind, cause: Option<Id>) {
        set(&mut self.bindings, (context, kind), cause);
    }

    pub fn handle(&self, handle: Handle) -> Option<Id> {
        self.handles.get(&handle).copied()
    }

    pub fn set_handle(&mut self, handle: Handle, cause: Option<Id>) {
        set(&mut self.handles, handle, cause);
    }
}
