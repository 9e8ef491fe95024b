//! A thread that holds a context, as other threads see it.

use std::cell::Cell;
use std::sync::OnceLock;

use super::fast_path::FastPath;
use crate::Driver;
use crate::slots::Slots;

/// Few programs use it, and it does nothing to those that have no handler.
const SIGNAL: libc::c_int = libc::SIGURG;

pub(super) struct Holder {
    pub fast_path: FastPath,
    /// With these another thread can make calls while this one has the binding.
    pub slots: Option<Slots>,
    thread: usize,
    /// The kernel's number for it, or zero.
    task: u32,
}

impl Holder {
    pub(super) fn this_thread(driver: &Driver) -> Self {
        thread_local! {
            static TASK: Cell<Option<u32>> = const { Cell::new(None) };
        }
        static LENDS: OnceLock<bool> = OnceLock::new();
        let ask = || std::fs::read_link("/proc/thread-self").ok()?.file_name()?.to_str()?.parse().ok();
        let task = TASK.get().or_else(ask).unwrap_or(0);
        TASK.set(Some(task));
        let lends = *LENDS.get_or_init(|| std::env::var_os("CGLTRACE_HANDOVER").is_none_or(|means| means != "signal"));
        let slots = Slots::of_this_thread(driver).filter(|_| lends);
        // SAFETY: it takes no argument.
        Self { fast_path: FastPath::of_this_thread(), slots, thread: unsafe { libc::pthread_self() } as usize, task }
    }

    /// Whether it is running or about to, and not waiting for something.
    pub(super) fn is_running(&self) -> bool {
        let status = std::fs::read_to_string(format!("/proc/self/task/{}/stat", self.task)).unwrap_or_default();
        status.rsplit_once(") ").is_some_and(|(_, state)| state.starts_with(['R', 'D']))
    }

    /// Has it run `handler`, unless the program has a use of its own for the signal, or blocks it.
    pub(super) fn interrupt(&self, handler: extern "C" fn(libc::c_int)) {
        // SAFETY: an action of all zeros is valid, and a holder leaves its seat before its thread ends.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(SIGNAL, std::ptr::null(), &mut action);
            if action.sa_sigaction == libc::SIG_DFL {
                (action.sa_sigaction, action.sa_flags) = (handler as usize, libc::SA_RESTART);
                libc::sigaction(SIGNAL, &action, std::ptr::null_mut());
            }
            if action.sa_sigaction == handler as usize {
                libc::pthread_kill(self.thread as libc::pthread_t, SIGNAL);
            }
        }
    }
}
