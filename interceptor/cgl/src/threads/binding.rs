//! This thread's hold on an EGL context.

use std::cell::Cell;
use std::ptr::null;
use std::sync::Arc;

use super::fast_path::FastPath;
use crate::driver::{Driver, Native};
use crate::{Context, Result, gl};

thread_local! {
    /// The context that EGL has bound here: an `Arc` in raw form, or null.
    static HELD: Cell<*const Context> = const { Cell::new(null()) };
    static EXIT: LetGoAtExit = const { LetGoAtExit };
}

struct LetGoAtExit;

impl Drop for LetGoAtExit {
    fn drop(&mut self) {
        let_go();
    }
}

/// Lends out the context that is bound to this thread. `work` must not let go of it.
#[inline]
pub(crate) fn with_held<R>(work: impl FnOnce(&Context) -> R) -> Option<R> {
    // SAFETY: HELD owns a reference until `let_go`, which only this thread calls.
    unsafe { HELD.get().as_ref() }.map(work)
}

pub(crate) fn holds(context: &Context) -> bool {
    std::ptr::eq(HELD.get(), context)
}

/// Gives up whatever context this thread holds, so that another thread can take it.
pub(crate) fn let_go() {
    let held = forget();
    if held.is_null() {
        return;
    }
    // SAFETY: `take` made the pointer with `into_raw`, and `forget` has removed its only copy.
    let context = unsafe { Arc::from_raw(held) };
    context.publish();
    context.driver().egl.bind(None);
    context.seat.leave();
}

/// Drops this thread's hold without a word to the driver.
pub(super) fn forget() -> *const Context {
    FastPath::of_this_thread().set(null());
    HELD.replace(null())
}

fn take(context: &Arc<Context>) -> Result<()> {
    let_go();
    context.seat.take(FastPath::of_this_thread())?;
    context.driver().bind(&context.native).inspect_err(|_| context.seat.leave())?;
    HELD.set(Arc::into_raw(context.clone()));
    context.group.catch_up(context.id());
    Ok(())
}

/// Runs `work` with `context` bound and up to date. With `stay`, the thread keeps it afterwards if it may.
pub(crate) fn enter<R>(context: &Arc<Context>, stay: bool, work: impl FnOnce() -> R) -> Result<R> {
    context.driver().check_usable()?;
    if !holds(context) {
        take(context)?;
    }
    let _visit = Visit { context, stay };
    let deferred = context.seat.begin_work();
    gl::catch_up(context, &deferred);
    Ok(work())
}

struct Visit<'a> {
    context: &'a Context,
    stay: bool,
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let context = self.context;
        let table = if context.rasterizes() { context.driver().dispatch.as_ptr() } else { null() };
        // Once a thread's destructors have run, nothing would let go for it.
        let may_stay = self.stay && EXIT.try_with(|_| ()).is_ok();
        if holds(context) && !(may_stay && context.seat.stay(table)) {
            let_go();
        }
    }
}

/// Runs `work` with another EGL context bound, without giving up the seat of the one that this thread holds.
pub(crate) fn aside<R>(driver: &'static Driver, native: &Native, work: impl FnOnce() -> R) -> Result<R> {
    struct Restore(&'static Driver);

    impl Drop for Restore {
        fn drop(&mut self) {
            with_held(|held| held.driver().egl.bind(Some(&held.native))).unwrap_or_else(|| self.0.egl.bind(None));
        }
    }

    with_held(Context::publish);
    driver.bind(native)?;
    let _restore = Restore(driver);
    Ok(work())
}
