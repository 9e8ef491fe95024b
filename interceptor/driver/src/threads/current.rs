//! Each thread's current context.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::binding::{let_go, pause};
use crate::{Tenant, unique_id};

pub(super) type Contexts = BTreeMap<u64, Weak<dyn Tenant>>;

thread_local! {
    // Plain numbers have no destructors, so they still work in a program's exit handlers.
    static CURRENT: Cell<u64> = const { Cell::new(0) };
    static THREAD: Cell<u64> = const { Cell::new(0) };
}

/// The contexts that have not been destroyed. One that leaves this list is no longer current anywhere.
pub(super) fn live() -> MutexGuard<'static, Contexts> {
    static LIVE: Mutex<Contexts> = Mutex::new(BTreeMap::new());
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn register(context: &Arc<dyn Tenant>) {
    live().insert(context.member().id, Arc::downgrade(context));
}

pub fn unregister(context: &dyn Tenant) {
    live().remove(&context.member().id);
}

pub fn live_contexts() -> Vec<Arc<dyn Tenant>> {
    live().values().filter_map(Weak::upgrade).collect()
}

/// A number for this thread that no other gets.
pub fn this_thread() -> u64 {
    if THREAD.get() == 0 {
        THREAD.set(unique_id());
    }
    THREAD.get()
}

/// This thread's current context.
pub fn current() -> Option<Arc<dyn Tenant>> {
    match CURRENT.get() {
        0 => None,
        id => live().get(&id)?.upgrade(),
    }
}

pub fn set_current(context: Option<&Arc<dyn Tenant>>) {
    let id = context.map_or(0, |context| context.member().id);
    if id == CURRENT.get() {
        return;
    }
    if let Some(old) = current() {
        pause(&old);
    }
    let_go();
    CURRENT.set(id);
}
