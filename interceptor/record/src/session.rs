//! The recording of this process: its start at the first call, its end, and a new one after a fork.

use std::io;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicU32};

use cgltrace_api::Table;
use cgltrace_format::live::Recording;
use cgltrace_measure::{Gl, Handles, Mappings};
use parking_lot::Mutex;

use crate::destination::report_loss;
use crate::{Destination, SETUP, Setup, tell};

pub struct Session {
    pub below: &'static Table,
    pub recording: Arc<Recording>,
    pub handles: Mutex<Handles>,
    pub mappings: Mutex<Mappings>,
    /// Until a program points an array at its own memory, draws need no look at the arrays.
    pub has_client_arrays: AtomicBool,
    /// Nor at the texture units and attributes beyond the last that it has pointed there.
    pub client_units: AtomicU32,
    pub client_attributes: AtomicU32,
}

// Atomics and no lock: a lock that another thread held at a fork would stay held in the child.
static SESSION: AtomicPtr<Session> = AtomicPtr::new(null_mut());
static STAGE: AtomicU8 = AtomicU8::new(NOT_STARTED);
static IS_FORKED: AtomicBool = AtomicBool::new(false);

const NOT_STARTED: u8 = 0;
const STARTING: u8 = 1;
const SETTLED: u8 = 2;

impl Session {
    /// The session, if one is running.
    #[inline]
    pub fn running() -> Option<&'static Self> {
        // SAFETY: the pointer is null or to a session that is never freed.
        unsafe { SESSION.load(Acquire).as_ref() }
    }

    /// The session, started if this is the first call. `None` if the file could not be made.
    pub fn get() -> Option<&'static Self> {
        if STAGE.load(Acquire) != SETTLED {
            let setup = SETUP.get()?;
            Self::settle(setup, setup.destination.as_ref()?);
        }
        Self::running()
    }

    #[cold]
    fn settle(setup: &'static Setup, destination: &Destination) {
        if STAGE.compare_exchange(NOT_STARTED, STARTING, Acquire, Relaxed).is_ok() {
            match std::panic::catch_unwind(|| with_signals_blocked(|| Self::start(setup, destination))) {
                Ok(Ok(session)) => SESSION.store(Box::leak(Box::new(session)), Release),
                Ok(Err(error)) => {
                    let path = destination.path.display();
                    tell(&format!("cannot record to {path}: {error}; the program runs on unrecorded"));
                }
                Err(_) => tell("the recorder failed to start; the program runs on unrecorded"),
            }
            if Self::running().is_none() {
                report_loss();
            }
            STAGE.store(SETTLED, Release);
        }
        while STAGE.load(Acquire) == STARTING {
            std::thread::yield_now();
        }
    }

    fn start(setup: &'static Setup, destination: &Destination) -> io::Result<Self> {
        let start = |file, path: &Path, header: &_| Recording::start(file, path, header, tell_write_error);
        Ok(Self {
            below: &setup.below,
            recording: destination.claim(IS_FORKED.load(Relaxed), (setup.header)(), start)?,
            handles: Mutex::default(),
            mappings: Mutex::default(),
            has_client_arrays: AtomicBool::new(false),
            client_units: AtomicU32::new(0),
            client_attributes: AtomicU32::new(0),
        })
    }

    pub fn gl(&self) -> Gl<'static> {
        // SAFETY: whoever installed the recorder vouched for the table.
        unsafe { Gl::new(self.below) }
    }
}

fn tell_write_error(path: &Path, error: &io::Error) {
    report_loss();
    tell(&format!(
        "cannot write {}: {error}; the calls so far stay readable, and no more are recorded",
        path.display()
    ));
}

/// Threads that `action` starts inherit the mask, so the program's signals never go to one of ours.
fn with_signals_blocked<T>(action: impl FnOnce() -> T) -> T {
    // SAFETY: the sets are plain data that these calls fill before they are read.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let result = action();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, null_mut());
        result
    }
}

pub fn watch_for_forks() {
    /// The child shares the parent's mapping, so it must neither write to it nor finish it.
    extern "C" fn in_child() {
        SESSION.store(null_mut(), Release);
        IS_FORKED.store(true, Relaxed);
        STAGE.store(NOT_STARTED, Release);
    }
    // SAFETY: the handler only stores to atomics.
    unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
}

/// Ends the trace in order. Without this, as after a crash, the file still holds every call.
pub fn finish() {
    if let Some(session) = Session::running() {
        _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| session.recording.finish()));
    }
}
