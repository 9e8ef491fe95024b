//! The lock of a context.

use cgltrace_format::Call;

use super::Model;
use super::step::{Step, int};
use crate::judge::Judge;
use crate::rule;

/// A probe that waited less than this proves nothing by giving up.
const PATIENT_MILLISECONDS: i32 = 1000;

pub(super) struct Lock {
    thread: u32,
    depth: u32,
    deepest: u32,
    pub(super) first: (u64, Call),
}

impl Model {
    pub(super) fn lock(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (_, context) = self.context(call)?;
        if let Some(code) = step.code().filter(|_| context.lock.as_ref().is_some_and(|it| it.thread == call.thread)) {
            step.equal(rule::LOCK_RECURSIVE, "result", 0, code);
        }
        step.settle()?;
        let free = Lock { thread: call.thread, depth: 0, deepest: 0, first: (step.number, call.clone()) };
        // Another tracer lists a lock where it began to wait, so the unlock that let it in may come later.
        let lock = context.lock.get_or_insert(free);
        if lock.thread != call.thread {
            lock.thread = u32::MAX;
        }
        lock.depth += 1;
        lock.deepest = lock.deepest.max(lock.depth);
        Some(())
    }

    pub(super) fn unlock(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (_, context) = self.context(call)?;
        let holds = context.lock.as_ref().is_some_and(|lock| lock.thread == call.thread || lock.thread == u32::MAX);
        step.check(rule::APPLICATION_UNLOCK_WITHOUT_LOCK, holds, || {
            ("a lock that this thread holds".to_owned(), "unbalanced lock: an unlock with no lock before it".to_owned())
        });
        step.leave_open(!holds);
        step.settle()?;
        let lock = context.lock.as_mut().filter(|_| holds)?;
        lock.depth -= 1;
        context.lock.take_if(|lock| lock.depth == 0);
        Some(())
    }

    pub(super) fn try_lock(&mut self, judge: &mut Judge) -> Option<()> {
        let call = judge.call;
        let (acquired, waited) = (call.result.as_int()? != 0, int(call, "milliseconds")?);
        let what = "another thread gets the lock";
        match &self.context(call)?.1.lock {
            Some(lock) if lock.depth < lock.deepest => judge.equal(rule::LOCK_COUNTS, what, false, acquired),
            Some(_) => judge.equal(rule::LOCK_BLOCKS, what, false, acquired),
            None if waited >= PATIENT_MILLISECONDS => judge.equal(rule::LOCK_FREED, what, true, acquired),
            None => {}
        }
        Some(())
    }
}
