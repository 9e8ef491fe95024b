//! Temporary folders and helper processes, which do not outlast an interrupted verb.

use std::io::{self, Read};
use std::os::fd::IntoRawFd;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::{Context, Result};
use cgltrace_format::temporary::{self, Temporary};

const SIGNALS: [libc::c_int; 4] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];

/// Where the handler writes the number of a signal, for a thread that may do what a handler may not.
static ALARM: AtomicI32 = AtomicI32::new(-1);
static CHILDREN: Mutex<Vec<libc::pid_t>> = Mutex::new(Vec::new());

fn children() -> MutexGuard<'static, Vec<libc::pid_t>> {
    CHILDREN.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn raise_alarm(signal: libc::c_int) {
    // SAFETY: `write` may be called in a signal handler, and the byte outlives the call.
    unsafe { libc::write(ALARM.load(Ordering::Relaxed), [signal as u8].as_ptr().cast(), 1) };
}

fn end_by(signal: libc::c_int) {
    let children = children();
    for &child in children.iter() {
        // SAFETY: a null status is allowed, and the process is a child of this one.
        unsafe {
            libc::kill(child, signal);
            libc::waitpid(child, std::ptr::null_mut(), 0);
        }
    }
    // SAFETY: neither takes a pointer.
    temporary::remove_all_and(|| unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    });
}

/// From now on, a signal that ends the process first ends what [`run`] started, and removes what is temporary.
pub fn clean_up_on_signals() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let Ok((mut reader, writer)) = io::pipe() else { return };
        let mut signal = [0];
        let watch = move || reader.read_exact(&mut signal).map(|()| end_by(signal[0].into()));
        if std::thread::Builder::new().name("signals".to_owned()).spawn(watch).is_err() {
            return;
        }
        ALARM.store(writer.into_raw_fd(), Ordering::Relaxed);
        for signal in SIGNALS {
            // SAFETY: the handler only loads an atomic and calls `write`; the other is the one that was there.
            unsafe {
                // A signal that is ignored, as under nohup, or that the verb handles itself, stays so.
                let earlier = libc::signal(signal, raise_alarm as *const () as libc::sighandler_t);
                if earlier != libc::SIG_DFL {
                    libc::signal(signal, earlier);
                }
            }
        }
    });
}

/// A new, empty folder.
pub fn folder() -> Result<Temporary> {
    clean_up_on_signals();
    let made = Temporary::new(|| tempfile::Builder::new().prefix("cgltrace-").tempdir().map(|it| ((), it.keep())));
    Ok(made.context("cannot create a temporary folder")?.1)
}

/// Runs another `cgltrace` to its end.
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    clean_up_on_signals();
    let mut child = {
        let mut children = children();
        command.spawn().inspect(|child| children.push(child.id() as libc::pid_t))?
    };
    let status = child.wait();
    children().retain(|other| *other != child.id() as libc::pid_t);
    status
}
