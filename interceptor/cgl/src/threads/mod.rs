//! CGL lets a context be current on many threads; EGL lets one thread hold it. So "current" is only a note here. A
//! thread takes the EGL binding at its first GL call, and lets go when it flushes, unlocks, switches or exits.

pub(crate) mod binding;
pub(crate) mod fast_path;
mod fork;
mod seat;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::{Context, unique_id};
pub(crate) use binding::{aside, enter, let_go};
pub use fork::hold_off_forks;
pub(crate) use fork::{generation, retire_parents_threads};
pub(crate) use seat::Seat;

type Contexts = BTreeMap<u64, Weak<Context>>;

thread_local! {
    // Plain numbers have no destructors, so they still work in a program's exit handlers.
    static CURRENT: Cell<u64> = const { Cell::new(0) };
    static THREAD: Cell<u64> = const { Cell::new(0) };
}

/// The contexts that have not been destroyed. One that leaves this list is no longer current anywhere.
fn live() -> MutexGuard<'static, Contexts> {
    static LIVE: Mutex<Contexts> = Mutex::new(BTreeMap::new());
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn register(context: &Arc<Context>) {
    live().insert(context.id(), Arc::downgrade(context));
}

pub(crate) fn unregister(context: &Context) {
    live().remove(&context.id());
}

pub(crate) fn live_contexts() -> Vec<Arc<Context>> {
    live().values().filter_map(Weak::upgrade).collect()
}

/// A number for this thread that no other gets.
pub(crate) fn this_thread() -> u64 {
    if THREAD.get() == 0 {
        THREAD.set(unique_id());
    }
    THREAD.get()
}

/// This thread's current context.
pub fn current() -> Option<Arc<Context>> {
    match CURRENT.get() {
        0 => None,
        id => live().get(&id)?.upgrade(),
    }
}

pub fn set_current(context: Option<&Arc<Context>>) {
    let id = context.map_or(0, |context| context.id());
    if id == CURRENT.get() {
        return;
    }
    if let Some(old) = current() {
        old.pause();
    }
    let_go();
    CURRENT.set(id);
    if let Some(context) = context.filter(|context| !context.driver().is_inherited()) {
        context.seat.see(this_thread());
    }
}
