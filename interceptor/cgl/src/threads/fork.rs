//! Forks. A child must inherit no lock that another thread held, and must leave its parent's driver alone.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{MutexGuard, Once, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::{Contexts, binding, live};

static CALLS: RwLock<()> = RwLock::new(());
static GENERATION: AtomicU32 = AtomicU32::new(0);

thread_local! {
    static ACROSS_FORK: RefCell<Option<(RwLockWriteGuard<'static, ()>, MutexGuard<'static, Contexts>)>> =
        const { RefCell::new(None) };
}

/// How many forks lie between the first process and this one.
pub(crate) fn generation() -> u32 {
    GENERATION.load(Ordering::Relaxed)
}

/// A fork on another thread waits until the guard is dropped. Hold one around each call that cannot block for long.
pub fn hold_off_forks() -> RwLockReadGuard<'static, ()> {
    static HANDLERS: Once = Once::new();
    // SAFETY: the handlers are plain functions that do not unwind.
    HANDLERS.call_once(|| _ = unsafe { libc::pthread_atfork(Some(prepare), Some(resume), Some(start_child)) });
    CALLS.read().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn prepare() {
    let _ = ACROSS_FORK
        .try_with(|held| held.replace(Some((CALLS.write().unwrap_or_else(PoisonError::into_inner), live()))));
}

extern "C" fn resume() {
    let _ = ACROSS_FORK.try_with(RefCell::take);
}

extern "C" fn start_child() {
    GENERATION.fetch_add(1, Ordering::Relaxed);
    binding::forget();
    resume();
}
