//! What a forked child has to know of the driver that its parent started.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

static GENERATION: AtomicU32 = AtomicU32::new(0);
static THREADS_AT_FORK: AtomicUsize = AtomicUsize::new(0);

/// How many forks lie between the first process and this one.
pub(crate) fn generation() -> u32 {
    GENERATION.load(Ordering::Relaxed)
}

pub(crate) fn before_fork() {
    THREADS_AT_FORK.store(std::fs::read_dir("/proc/self/task").map_or(0, Iterator::count), Ordering::Relaxed);
}

pub(crate) fn in_child() {
    GENERATION.fetch_add(1, Ordering::Relaxed);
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
