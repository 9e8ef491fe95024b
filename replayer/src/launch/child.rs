//! Waits for a program, and passes signals on to it.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use anyhow::{Context, Result};

static CHILD: AtomicI32 = AtomicI32::new(0);
static WAS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

extern "C" fn pass_on(signal: libc::c_int) {
    WAS_INTERRUPTED.store(true, Ordering::Relaxed);
    if let child @ 1.. = CHILD.load(Ordering::Relaxed) {
        // SAFETY: `kill` may be called in a signal handler.
        unsafe { libc::kill(child, signal) };
    }
}

/// Runs the program to its end. Meanwhile, a signal that would end this process goes to the program instead.
pub fn wait_for(command: &mut Command) -> Result<ExitStatus> {
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    CHILD.store(child.id() as i32, Ordering::Relaxed);
    let before = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT].map(|signal| {
        // SAFETY: the handler only uses atomics and calls `kill`.
        (signal, unsafe { libc::signal(signal, pass_on as *const () as libc::sighandler_t) })
    });
    let status = child.wait();
    CHILD.store(0, Ordering::Relaxed);
    for (signal, handler) in before {
        // SAFETY: it is the handler that the signal had.
        unsafe { libc::signal(signal, handler) };
    }
    status.context("cannot wait for the program")
}

/// Whether a signal was passed on. The program may have ended in order all the same.
pub fn was_interrupted() -> bool {
    WAS_INTERRUPTED.load(Ordering::Relaxed)
}

/// The program's status as a shell gives it: 128 and the signal for one that was killed.
pub fn exit_code(status: ExitStatus) -> ExitCode {
    ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
