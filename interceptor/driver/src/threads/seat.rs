//! Which thread holds a context's EGL binding, and how it passes on.

use std::ptr::null;
use std::time::{Duration, Instant};

use cgltrace_api::FunctionId;
use parking_lot::{Condvar, Mutex};

use super::deferred::Deferred;
use super::fast_path::FastPath;
use crate::{Error, Result};

/// How long to wait for a holder that is between calls to make another, or to end.
const PATIENCE: Duration = Duration::from_secs(1);

const STUCK: &str = "another thread used this context last and has neither flushed nor unlocked it; run with \
                     CGLTRACE_THREADED=1, or enable kCGLCEMPEngine, to pass contexts between threads at any point";

#[derive(Default)]
pub struct Seat {
    state: Mutex<State>,
    vacated: Condvar,
}

#[derive(Default)]
struct State {
    holder: Option<FastPath>,
    /// Whether the holder has gone back to the program, from where only it can let go.
    staying: bool,
    /// Whether a thread has given up on this holder already.
    refused: bool,
    /// Whether the context changed since the holder last looked.
    stale: bool,
    first_thread: Option<u64>,
    /// Whether every call binds and lets go, so that any thread can make the next.
    roaming: bool,
    /// While roaming, calls that can wait share one binding with the next that cannot.
    deferred: Deferred,
}

impl State {
    fn interrupt(&mut self) {
        self.stale = true;
        if let Some(holder) = &self.holder {
            holder.set(null());
        }
    }

    fn roam(&mut self) {
        self.roaming = true;
        self.interrupt();
    }
}

impl Seat {
    /// Sends the holder's next call down the slow path, where it finds what changed.
    pub fn interrupt(&self) {
        self.state.lock().interrupt();
    }

    pub fn roam(&self) {
        self.state.lock().roam();
    }

    /// Notes that the context is current on `thread`.
    pub(super) fn see(&self, thread: u64) {
        let mut state = self.state.lock();
        if *state.first_thread.get_or_insert(thread) != thread {
            state.roam();
        }
    }

    /// Keeps a call for later, if the context is roaming and has room for it.
    pub fn defer(&self, function: FunctionId, words: &[u64]) -> bool {
        let mut state = self.state.lock();
        state.roaming && !state.staying && state.deferred.push(function, words)
    }

    pub fn has_deferred(&self) -> bool {
        !self.state.lock().deferred.is_empty()
    }

    pub(super) fn take(&self, taker: FastPath) -> Result<()> {
        let mut state = self.state.lock();
        let mut deadline = None;
        while state.holder.is_some() {
            state.roam();
            if !state.staying {
                self.vacated.wait(&mut state);
                continue;
            }
            let deadline = *deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
            if state.refused || (self.vacated.wait_until(&mut state, deadline).timed_out() && state.staying) {
                if !std::mem::replace(&mut state.refused, true) {
                    eprintln!("cgltrace: calls on this thread are dropped: {STUCK}");
                }
                return Err(Error::Held(STUCK));
            }
        }
        state.holder = Some(taker);
        Ok(())
    }

    pub(super) fn begin_work(&self) -> Deferred {
        let mut state = self.state.lock();
        (state.staying, state.stale) = (false, false);
        std::mem::take(&mut state.deferred)
    }

    /// Lets the holder keep the binding and call through `table`, unless the context is roaming.
    pub(super) fn stay(&self, table: *const usize) -> bool {
        let mut state = self.state.lock();
        state.staying = !state.roaming;
        if let Some(holder) = &state.holder {
            holder.set(if state.stale || state.roaming { null() } else { table });
        }
        state.staying
    }

    pub(super) fn leave(&self) {
        let mut state = self.state.lock();
        (state.holder, state.staying, state.refused) = (None, false, false);
        self.vacated.notify_all();
    }
}
