//! `CGLLockContext`: a recursive lock that is independent of which context is current.

use cgltrace_drawable::{Result, ensure};
use cgltrace_driver::threads::this_thread;
use parking_lot::{Condvar, Mutex};

#[derive(Default)]
pub struct Lock {
    state: Mutex<State>,
    freed: Condvar,
}

#[derive(Default)]
struct State {
    owner: u64,
    depth: u64,
    closed: bool,
}

pub struct Turn<'a>(&'a Lock);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        // This thread holds the lock, so that cannot fail.
        let _ = self.0.release();
    }
}

impl Lock {
    /// Sends away those who wait for a context that has been destroyed.
    pub(super) fn close(&self) {
        self.state.lock().closed = true;
        self.freed.notify_all();
    }

    /// A call's own turn, which waits for another thread's group of calls. `None` if the context has been destroyed.
    pub fn turn(&self) -> Option<Turn<'_>> {
        self.acquire().ok().map(|()| Turn(self))
    }

    pub fn acquire(&self) -> Result<()> {
        let (mut state, me) = (self.state.lock(), this_thread());
        self.freed.wait_while(&mut state, |state| state.depth > 0 && state.owner != me && !state.closed);
        ensure!(!state.closed, kCGLBadContext, "the context was destroyed");
        state.owner = me;
        state.depth += 1;
        Ok(())
    }

    pub fn release(&self) -> Result<()> {
        let mut state = self.state.lock();
        ensure!(
            state.depth > 0 && state.owner == this_thread(),
            kCGLBadState,
            "this thread has not locked the context"
        );
        state.depth -= 1;
        if state.depth == 0 {
            self.freed.notify_one();
        }
        Ok(())
    }
}
