//! The worker as a process: how it ends, and the records that fork it or have it begin to exit.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use cgltrace_api::{FunctionId, id};

use super::Reply;

static IS_EXITING: AtomicBool = AtomicBool::new(false);
static HANDLERS_HAVE_RUN: Barrier = Barrier::new(2);

/// Ends the process without the backend's exit handlers, which may wait for a thread that hangs.
pub(super) fn leave() -> ! {
    // SAFETY: it takes no pointer, and nothing is buffered.
    unsafe { libc::_exit(0) }
}

/// A worker that hangs in the backend would otherwise outlive a runner that is killed.
pub(super) fn end_with_parent() {
    let parent = std::os::unix::process::parent_id();
    std::thread::spawn(move || {
        while std::os::unix::process::parent_id() == parent {
            std::thread::sleep(std::time::Duration::from_millis(500));
        }
        leave()
    });
}

/// Call it before the backend loads, so that this exit handler runs after all of the backend's.
pub(super) fn prepare_for_exit() {
    extern "C" fn stay() {
        if IS_EXITING.load(SeqCst) {
            HANDLERS_HAVE_RUN.wait();
            loop {
                std::thread::park();
            }
        }
    }
    // SAFETY: the handler lives as long as the process.
    unsafe { libc::atexit(stay) };
}

/// Carries out a record that changes the process. `None` for any other function.
pub(super) fn change(function: FunctionId) -> Option<Reply> {
    match function {
        id::BeginExit => Some(begin_exit()),
        id::Fork => Some(fork()),
        _ => None,
    }
}

fn begin_exit() -> Reply {
    if !IS_EXITING.swap(true, SeqCst) {
        // SAFETY: no other thread exits, since `leave` runs no handler.
        std::thread::spawn(|| unsafe { libc::exit(0) });
        HANDLERS_HAVE_RUN.wait();
    }
    Reply::MadeAsGiven
}

/// Returns in the child. The parent waits, and then ends as the child did, so that the runner sees a crash as one.
fn fork() -> Reply {
    let mut status = 0;
    // SAFETY: the other threads of a worker wait and hold no lock, and `status` outlives the call that writes it.
    unsafe {
        match libc::fork() {
            -1 => return Reply::Refused(format!("cannot fork: {}", std::io::Error::last_os_error())),
            0 => end_with_parent(),
            child => {
                while libc::waitpid(child, &mut status, 0) < 0 && libc::kill(child, 0) == 0 {}
                if libc::WIFSIGNALED(status) {
                    libc::signal(libc::WTERMSIG(status), libc::SIG_DFL);
                    libc::raise(libc::WTERMSIG(status));
                }
                libc::_exit(libc::WEXITSTATUS(status))
            }
        }
    }
    Reply::MadeAsGiven
}
