//! Forks. A child must inherit no lock that another thread held, and must leave its parent's driver alone.

use std::cell::RefCell;
use std::sync::{MutexGuard, Once, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::binding;
use super::current::{Contexts, live};
use crate::generation;

static CALLS: RwLock<()> = RwLock::new(());

thread_local! {
    static ACROSS_FORK: RefCell<Option<(RwLockWriteGuard<'static, ()>, MutexGuard<'static, Contexts>)>> =
        const { RefCell::new(None) };
}

/// A fork on another thread waits until the guard is dropped. Hold one around each call that cannot block for long.
pub fn hold_off_forks() -> RwLockReadGuard<'static, ()> {
    static HANDLERS: Once = Once::new();
    // SAFETY: the handlers are plain functions that do not unwind.
    HANDLERS.call_once(|| _ = unsafe { libc::pthread_atfork(Some(prepare), Some(resume), Some(start_child)) });
    CALLS.read().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn prepare() {
    generation::before_fork();
    let _ = ACROSS_FORK
        .try_with(|held| held.replace(Some((CALLS.write().unwrap_or_else(PoisonError::into_inner), live()))));
}

extern "C" fn resume() {
    let _ = ACROSS_FORK.try_with(RefCell::take);
}

extern "C" fn start_child() {
    generation::in_child();
    binding::forget();
    resume();
}
