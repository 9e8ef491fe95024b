//! Which thread holds a context's EGL binding, and how it passes on.

use std::ptr::null;
use std::time::Duration;

use cgltrace_api::FunctionId;
use parking_lot::{Condvar, Mutex};

use super::deferred::Deferred;
use super::holder::Holder;
use crate::slots::Slots;
use crate::{Error, Result};

/// A holder that is still running may be in a last call, if the program's threads race. This is its time to end that.
const GRACE: Duration = Duration::from_millis(20);
const GLANCE: Duration = Duration::from_micros(200);
/// How often a holder is sent the signal, and how long it has each time.
const SIGNALS: (u32, Duration) = (100, Duration::from_millis(10));

const STUCK: &str = "another thread used this context last and takes no signal; with this driver, run with \
                     CGLTRACE_THREADED=1 or enable kCGLCEMPEngine to pass contexts between such threads";

#[derive(Default)]
pub struct Seat {
    state: Mutex<State>,
    vacated: Condvar,
}

#[derive(Default)]
struct State {
    holder: Option<Holder>,
    /// Whether the holder has gone back to the program, from where only it can let go.
    staying: bool,
    /// Whether it is known to have no call under way either.
    parked: bool,
    /// Whether another thread is making a call in its place.
    lent: bool,
    /// Whether other contexts have yet to learn of such calls.
    unpublished: bool,
    /// Whether a thread has given up on this holder already.
    refused: bool,
    /// Whether the context changed since the holder last looked.
    stale: bool,
    /// Whether every call binds and lets go, so that any thread can make the next.
    roaming: bool,
    /// While roaming, calls that can wait share one binding with the next that cannot.
    deferred: Deferred,
}

impl State {
    fn interrupt(&mut self) {
        self.stale = true;
        if let Some(holder) = &self.holder {
            holder.fast_path.set(null());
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

    /// Keeps a call for later, if the context is roaming and has room for it.
    pub fn defer(&self, function: FunctionId, words: &[u64]) -> bool {
        let mut state = self.state.lock();
        state.roaming && !state.staying && state.deferred.push(function, words)
    }

    /// Whether calls have been made that only binding the context brings to an end.
    pub(super) fn has_loose_ends(&self) -> bool {
        let state = self.state.lock();
        state.unpublished || !state.deferred.is_empty()
    }

    /// Waits for the seat. Where its holder has gone back to the program, this answers the holder's slots as a loan,
    /// or else has it run `on_signal`.
    pub(super) fn take(
        &self,
        taker: Holder,
        is_busy: impl Fn() -> bool,
        on_signal: extern "C" fn(libc::c_int),
    ) -> Result<Option<Slots>> {
        let mut state = self.state.lock();
        let (mut waited, mut signals) = (Duration::ZERO, 0);
        loop {
            if state.holder.is_some() {
                state.roam();
            }
            let Some(holder) = &state.holder else { break };
            if !state.staying || state.lent {
                self.vacated.wait(&mut state);
            } else if !state.parked && (is_busy() || (waited < GRACE && holder.is_running())) {
                self.vacated.wait_for(&mut state, GLANCE);
                waited += GLANCE;
            } else if let Some(slots) = holder.slots {
                (state.parked, state.lent) = (true, true);
                return Ok(Some(slots));
            } else if signals < SIGNALS.0 && !state.refused {
                holder.interrupt(on_signal);
                self.vacated.wait_for(&mut state, SIGNALS.1);
                signals += 1;
            } else {
                if !std::mem::replace(&mut state.refused, true) {
                    eprintln!("cgltrace: calls on this thread are dropped: {STUCK}");
                }
                return Err(Error::Held(STUCK));
            }
        }
        state.holder = Some(taker);
        Ok(None)
    }

    pub(super) fn end_loan(&self, is_published: bool) {
        let mut state = self.state.lock();
        (state.lent, state.unpublished) = (false, !is_published);
        self.vacated.notify_all();
    }

    /// The holder is back in the library. It waits for a loan to end, and no other starts. Answers whether it had left.
    pub(super) fn reclaim(&self) -> bool {
        let mut state = self.state.lock();
        self.vacated.wait_while(&mut state, |state| state.lent);
        state.parked = false;
        std::mem::take(&mut state.staying)
    }

    pub(super) fn begin_work(&self) -> Deferred {
        let mut state = self.state.lock();
        (state.stale, state.unpublished) = (false, false);
        std::mem::take(&mut state.deferred)
    }

    /// Lets the holder keep the binding and call through `table`, unless the context is roaming.
    pub(super) fn stay(&self, table: *const usize) -> bool {
        let mut state = self.state.lock();
        state.staying = !state.roaming;
        if let Some(holder) = &state.holder {
            holder.fast_path.set(if state.stale || state.roaming { null() } else { table });
        }
        state.staying
    }

    pub(super) fn leave(&self) {
        let mut state = self.state.lock();
        (state.holder, state.staying, state.parked, state.refused) = (None, false, false, false);
        self.vacated.notify_all();
    }
}
