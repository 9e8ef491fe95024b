//! `CGLLockContext`: a recursive lock that is independent of which context is current.

use std::sync::Arc;

use parking_lot::{Condvar, Mutex};

use crate::threads::this_thread;
use crate::{Context, Result, ensure};

#[derive(Default)]
pub(super) struct Lock {
    state: Mutex<State>,
    freed: Condvar,
}

#[derive(Default)]
struct State {
    owner: u64,
    depth: u64,
    closed: bool,
}

impl Lock {
    /// Sends away those who wait for a context that has been destroyed.
    pub(super) fn close(&self) {
        self.state.lock().closed = true;
        self.freed.notify_all();
    }
}

impl Context {
    pub fn lock(&self) -> Result<()> {
        self.driver().check_usable()?;
        let (mut state, me) = (self.lock.state.lock(), this_thread());
        self.lock.freed.wait_while(&mut state, |state| state.depth > 0 && state.owner != me && !state.closed);
        ensure!(!state.closed, kCGLBadContext, "the context was destroyed");
        state.owner = me;
        state.depth += 1;
        Ok(())
    }

    pub fn unlock(self: &Arc<Self>) -> Result<()> {
        self.driver().check_usable()?;
        self.pause();
        let mut state = self.lock.state.lock();
        ensure!(
            state.depth > 0 && state.owner == this_thread(),
            kCGLBadState,
            "this thread has not locked the context"
        );
        state.depth -= 1;
        if state.depth == 0 {
            self.lock.freed.notify_one();
        }
        Ok(())
    }
}
