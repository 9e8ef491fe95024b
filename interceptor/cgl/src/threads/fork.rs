//! Forks. A child must inherit no lock that another thread held, and must leave its parent's driver alone.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::sync::{MutexGuard, Once, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::{Contexts, binding, live};

static CALLS: RwLock<()> = RwLock::new(());
static GENERATION: AtomicU32 = AtomicU32::new(0);
static THREADS_AT_FORK: AtomicUsize = AtomicUsize::new(0);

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

/// At exit Mesa joins the threads that it has started, those that stayed in the parent included. glibc hands their
/// identities to a child's new threads, and if one of those never ends, neither does the exit. So threads that end at
/// once, and that nobody else joins, take the identities first.
pub(crate) fn retire_parents_threads() {
    /// glibc also keeps up to 40 MiB of the stacks of threads that had ended before.
    const CACHED_STACKS: usize = 5;

    extern "C" fn end(nothing: *mut libc::c_void) -> *mut libc::c_void {
        nothing
    }

    for _ in 0..THREADS_AT_FORK.load(Ordering::Relaxed) + CACHED_STACKS {
        let mut thread = std::mem::MaybeUninit::uninit();
        // SAFETY: there is room for the identity. Only default attributes get a stack of the size that Mesa's had.
        unsafe { libc::pthread_create(thread.as_mut_ptr(), std::ptr::null(), end, std::ptr::null_mut()) };
    }
}

extern "C" fn prepare() {
    THREADS_AT_FORK.store(std::fs::read_dir("/proc/self/task").map_or(0, Iterator::count), Ordering::Relaxed);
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
