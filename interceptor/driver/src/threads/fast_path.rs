//! One word a thread: the dispatch table while its GL calls may go straight to it, and else null.

use std::sync::atomic::{AtomicPtr, Ordering};

/// By function id, where this thread's GL calls go; null if they have to take the slow way.
pub use word::load as table;

/// The switch of one thread's fast path, which other threads may turn off.
pub(super) struct FastPath(*const AtomicPtr<usize>);

// SAFETY: it points to an atomic, which stays valid as `set` explains.
unsafe impl Send for FastPath {}

impl FastPath {
    pub(super) fn of_this_thread() -> Self {
        Self(word::address())
    }

    pub(super) fn set(&self, table: *const usize) {
        // SAFETY: only a seat keeps one, for its holder, and a thread leaves its seat before it ends.
        unsafe { &*self.0 }.store(table.cast_mut(), Ordering::Relaxed);
    }
}

/// In a shared library `thread_local!` calls the loader, and the caller has to save its arguments around that: more
/// work than most GL commands do. Stable Rust cannot ask for the initial-exec model, which libglvnd and Mesa use.
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
mod word {
    use std::arch::{asm, global_asm};
    use std::sync::atomic::AtomicPtr;

    global_asm!(
        ".pushsection .tbss,\"awT\",@nobits",
        ".p2align 3",
        ".globl cgltrace_fast_path",
        ".hidden cgltrace_fast_path",
        "cgltrace_fast_path: .zero 8",
        ".popsection",
    );

    #[inline(always)]
    pub fn load() -> *const usize {
        let table;
        // SAFETY: it reads this thread's word, and an aligned read is atomic here.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + cgltrace_fast_path@GOTTPOFF]",
                "mov {0}, qword ptr fs:[{0}]",
                out(reg) table,
                options(nostack, readonly, preserves_flags),
            );
        }
        table
    }

    pub(super) fn address() -> *const AtomicPtr<usize> {
        let address;
        // SAFETY: it adds the word's offset to the thread pointer, which the ABI keeps at fs:0.
        unsafe {
            asm!(
                "mov {0}, qword ptr fs:[0]",
                "add {0}, qword ptr [rip + cgltrace_fast_path@GOTTPOFF]",
                out(reg) address,
                options(nostack, readonly),
            );
        }
        address
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu")))]
mod word {
    use std::sync::atomic::{AtomicPtr, Ordering};

    thread_local! {
        static WORD: AtomicPtr<usize> = const { AtomicPtr::new(std::ptr::null_mut()) };
    }

    #[inline(always)]
    pub fn load() -> *const usize {
        WORD.with(|word| word.load(Ordering::Relaxed))
    }

    pub(super) fn address() -> *const AtomicPtr<usize> {
        WORD.with(std::ptr::from_ref)
    }
}
