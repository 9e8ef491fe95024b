//! This thread's hold on an EGL context.

use std::any::Any;
use std::cell::Cell;
use std::ptr::null;
use std::sync::Arc;

use super::fast_path::FastPath;
use crate::{Driver, Error, Native, Result, ShareGroup, Tenant};

thread_local! {
    /// The context that EGL has bound here: an `Arc` in raw form.
    static HELD: Cell<Option<*const dyn Tenant>> = const { Cell::new(None) };
    static EXIT: LetGoAtExit = const { LetGoAtExit };
}

struct LetGoAtExit;

impl Drop for LetGoAtExit {
    fn drop(&mut self) {
        let_go();
    }
}

#[inline]
fn with_tenant<R>(work: impl FnOnce(&dyn Tenant) -> R) -> Option<R> {
    // SAFETY: HELD owns a reference until `let_go`, which only this thread calls.
    HELD.get().map(|held| work(unsafe { &*held }))
}

/// Lends out the context that is bound to this thread. `work` must not let go of it.
#[inline]
pub fn with_held<T: Tenant, R>(work: impl FnOnce(&T) -> R) -> Option<R> {
    with_tenant(|held| (held as &dyn Any).downcast_ref().map(work))?
}

fn holds(context: &dyn Tenant) -> bool {
    HELD.get().is_some_and(|held| std::ptr::addr_eq(held, context))
}

/// Tells other contexts how far this one, which is bound here, has drawn.
fn publish(context: &dyn Tenant) {
    context.member().group.publish(context.member().id);
    context.note_progress();
}

/// Gives up whatever context this thread holds, so that another thread can take it.
pub fn let_go() {
    let Some(held) = forget() else { return };
    // SAFETY: `take` made the pointer with `into_raw`, and `forget` has removed its only copy.
    let context = unsafe { Arc::from_raw(held) };
    publish(&*context);
    context.member().driver().egl.bind(None);
    context.member().seat.leave();
}

/// Drops this thread's hold without a word to the driver.
pub(super) fn forget() -> Option<*const dyn Tenant> {
    FastPath::of_this_thread().set(null());
    HELD.take()
}

fn take(context: &Arc<dyn Tenant>) -> Result<()> {
    let member = context.member();
    let_go();
    member.seat.take(FastPath::of_this_thread())?;
    member.driver().bind(&member.native).inspect_err(|_| member.seat.leave())?;
    HELD.set(Some(Arc::into_raw(context.clone())));
    member.group.catch_up(member.id);
    Ok(())
}

/// Runs `work` with `context` bound and up to date. With `stay`, the thread keeps it afterwards if it may.
pub fn enter<R>(context: &Arc<dyn Tenant>, stay: bool, work: impl FnOnce() -> R) -> Result<R> {
    context.member().driver().check_usable()?;
    if !holds(&**context) {
        take(context)?;
    }
    let _visit = Visit { context: &**context, stay };
    context.arrive(&context.member().seat.begin_work());
    Ok(work())
}

/// Gives the driver the calls made so far, and lets go if this thread holds the context.
pub fn pause(context: &Arc<dyn Tenant>) {
    if !context.member().driver().is_inherited() && context.member().seat.has_deferred() {
        // If the context cannot be had now, the calls stay queued.
        let _ = enter(context, false, || ());
    }
    if holds(&**context) {
        let_go();
    }
}

struct Visit<'a> {
    context: &'a dyn Tenant,
    stay: bool,
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let context = self.context;
        // Once a thread's destructors have run, nothing would let go for it.
        let may_stay = self.stay && EXIT.try_with(|_| ()).is_ok();
        if holds(context) && !(may_stay && context.member().seat.stay(context.fast_table())) {
            let_go();
        }
    }
}

/// Runs `work` with another EGL context bound, without giving up the seat of the one that this thread holds.
pub fn aside<R>(driver: &'static Driver, native: &Native, work: impl FnOnce() -> R) -> Result<R> {
    struct Restore(&'static Driver);

    impl Drop for Restore {
        fn drop(&mut self) {
            let rebind = |held: &dyn Tenant| held.member().driver().egl.bind(Some(&held.member().native));
            with_tenant(rebind).unwrap_or_else(|| self.0.egl.bind(None));
        }
    }

    with_tenant(publish);
    driver.bind(native)?;
    let _restore = Restore(driver);
    Ok(work())
}

/// Runs `work` in a group's hidden context, after all published work. It is told whether this is the first time.
pub fn in_hidden<R>(group: &ShareGroup, work: impl FnOnce(bool) -> R) -> Result<R> {
    group.driver.check_usable()?;
    let mut hidden = group.hidden.lock();
    let hidden = hidden.as_mut().ok_or(Error::NoHiddenContext)?;
    aside(group.driver, &hidden.native, || {
        group.catch_up(group.id);
        work(std::mem::take(&mut hidden.is_new))
    })
}
