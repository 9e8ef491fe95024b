//! This thread's hold on an EGL context.

use std::any::Any;
use std::cell::Cell;
use std::ptr::null;
use std::sync::Arc;
use std::sync::atomic::{Ordering, compiler_fence};

use super::fast_path::FastPath;
use super::holder::Holder;
use crate::slots::Slots;
use crate::{Driver, Error, Native, Result, ShareGroup, Tenant};

thread_local! {
    /// The context that EGL has bound here: an `Arc` in raw form.
    static HELD: Cell<Option<*const dyn Tenant>> = const { Cell::new(None) };
    /// This thread's slots and the holder's, while this thread makes a call in its place.
    static LOAN: Cell<Option<(Slots, Slots)>> = const { Cell::new(None) };
    /// Whether the thread is in this module's hands, where a signal must leave its hold alone.
    static INSIDE: Cell<bool> = const { Cell::new(false) };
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

struct Inside(bool);

impl Inside {
    fn now() -> Self {
        let outer = Self(INSIDE.replace(true));
        compiler_fence(Ordering::SeqCst);
        outer
    }
}

impl Drop for Inside {
    fn drop(&mut self) {
        compiler_fence(Ordering::SeqCst);
        INSIDE.set(self.0);
    }
}

/// Another thread wants the context. It sends the signal again if this is a bad moment.
extern "C" fn on_signal(_: libc::c_int) {
    if !INSIDE.get() && with_tenant(|held| !held.is_busy()) == Some(true) {
        let_go();
    }
}

/// Moves the driver's idea of the context from the holder of a loan to this thread, or back.
fn exchange((own, holders): (Slots, Slots)) {
    // SAFETY: the holder waits for the end of the loan before it calls the driver or ends.
    unsafe { own.exchange(holders) };
}

/// Tells other contexts how far this one, which is bound here, has drawn.
fn publish(context: &dyn Tenant) {
    let member = context.member();
    // EGL has no fence for a borrowed context, and between `glBegin` and `glEnd` the finish in its place is an error.
    // SAFETY: the first slots of a loan are this thread's.
    if LOAN.get().is_none_or(|(own, _)| member.first_functions.get() == Some(&unsafe { own.functions() })) {
        member.group.publish(member.id);
    }
    context.note_progress();
}

/// Gives up whatever context this thread holds, so that another thread can take it.
pub fn let_go() {
    release(true);
}

fn release(publishes: bool) {
    let _inside = Inside::now();
    let Some(held) = forget() else { return };
    // SAFETY: `take` made the pointer with `into_raw`, and `forget` has removed its only copy.
    let context = unsafe { Arc::from_raw(held) };
    let member = context.member();
    if let Some(loan) = LOAN.get() {
        if publishes {
            publish(&*context)
        } else {
            context.note_progress()
        }
        exchange(loan);
        LOAN.set(None);
        return member.seat.end_loan(publishes);
    }
    member.seat.reclaim();
    publish(&*context);
    member.driver().egl.bind(None);
    member.seat.leave();
}

/// Drops this thread's hold without a word to the driver.
pub(super) fn forget() -> Option<*const dyn Tenant> {
    FastPath::of_this_thread().set(null());
    HELD.take()
}

fn take(context: &Arc<dyn Tenant>) -> Result<()> {
    let member = context.member();
    let_go();
    let own = Slots::of_this_thread(member.driver());
    let lent = member.seat.take(Holder::this_thread(member.driver()), || context.is_busy(), on_signal)?;
    LOAN.set(own.zip(lent));
    if let Some(loan) = LOAN.get() {
        exchange(loan);
    } else {
        member.driver().bind(&member.native).inspect_err(|_| member.seat.leave())?;
        // SAFETY: these are this thread's slots.
        member.first_functions.get_or_init(|| own.map_or(0, |own| unsafe { own.functions() }));
    }
    HELD.set(Some(Arc::into_raw(context.clone())));
    member.group.catch_up(member.id);
    Ok(())
}

/// Runs `work` with `context` bound and up to date. With `stay`, the thread keeps it afterwards if it may.
pub fn enter<R>(context: &Arc<dyn Tenant>, stay: bool, work: impl FnOnce() -> R) -> Result<R> {
    context.member().driver().check_usable()?;
    let _inside = Inside::now();
    if !holds(&**context) {
        take(context)?;
    } else if LOAN.get().is_none() {
        context.member().seat.reclaim();
    }
    let _visit = Visit { context: &**context, stay };
    context.arrive(&context.member().seat.begin_work());
    Ok(work())
}

/// Gives the driver the calls made so far, and lets go if this thread holds the context.
pub fn pause(context: &Arc<dyn Tenant>) {
    if !context.member().driver().is_inherited() && context.member().seat.has_loose_ends() {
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
        if holds(context) && !(may_stay && LOAN.get().is_none() && context.member().seat.stay(context.fast_table())) {
            release(!self.stay);
        }
    }
}

/// Runs a call of the library that is not GL. Meanwhile no other thread borrows the context that this one holds.
pub fn in_library<R>(work: impl FnOnce() -> R) -> R {
    let _inside = Inside::now();
    let reclaimed =
        HELD.get().filter(|_| LOAN.get().is_none() && with_tenant(|it| it.member().seat.reclaim()) == Some(true));
    // SAFETY: HELD owns one reference, and this is a second.
    let held = reclaimed.map(|held| unsafe {
        Arc::increment_strong_count(held);
        Arc::from_raw(held)
    });
    let _visit = held.as_deref().map(|context| Visit { context, stay: true });
    work()
}

/// Runs `work` with another EGL context bound, without giving up the seat of the one that this thread holds.
pub fn aside<R>(driver: &'static Driver, native: &Native, work: impl FnOnce() -> R) -> Result<R> {
    struct Restore(&'static Driver);

    impl Drop for Restore {
        fn drop(&mut self) {
            let rebind = |held: &dyn Tenant| held.member().driver().egl.bind(Some(&held.member().native));
            let rebound = if LOAN.get().is_none() { with_tenant(rebind) } else { None };
            rebound.unwrap_or_else(|| self.0.egl.bind(None));
            LOAN.get().into_iter().for_each(exchange);
        }
    }

    let _inside = Inside::now();
    with_tenant(publish);
    LOAN.get().into_iter().for_each(exchange);
    let _restore = Restore(driver);
    driver.bind(native)?;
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
