//! Runs a list of calls, says how it fails, and shrinks it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use cgltrace_api::{Family, id};
use cgltrace_conformance::{Ending, Execution, Outcome, Runner, Session};
use cgltrace_engine::{Strictness, compare};
use cgltrace_format::{Call, Value};
use cgltrace_rules::{Checker, Dialect};

use crate::failure::{Cause, Failure, Reduced, unanswered};
use crate::shrink::shrink;

/// Where the expected answers come from, besides the rules.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// The second backend, if there is one.
    Backends,
    /// The answers in the calls themselves.
    Recording,
}

pub struct Judge<'a> {
    subject: Runner<'a>,
    reference: Option<Runner<'a>>,
    is_strict: bool,
    fired: BTreeSet<&'static str>,
}

impl<'a> Judge<'a> {
    pub fn new(subject: &'a Session, reference: Option<&'a Session>) -> Self {
        let is_strict = subject.settings().strict;
        Self { subject: subject.runner(), reference: reference.map(Session::runner), is_strict, fired: BTreeSet::new() }
    }

    /// How many rules have had something to decide.
    pub fn rules_fired(&self) -> usize {
        self.fired.len()
    }

    /// `None` if the calls do not fail.
    pub fn reduce_random(&mut self, calls: Vec<Call>) -> Result<Option<Reduced>> {
        // A failure counts only in a new process, so that no sequence pays for what an earlier one damaged.
        if self.failures(&calls, Source::Backends)?.is_empty() {
            return Ok(None);
        }
        self.reduce_live(calls, Source::Backends)
    }

    /// Takes the first of these that there is: a fault of the backend, a recorded answer that breaks a rule of
    /// `dialect`, and a recorded answer that the backend does not repeat.
    pub fn reduce_recorded(&mut self, mut calls: Vec<Call>, dialect: Dialect) -> Result<Option<Reduced>> {
        calls.retain(|call| call.depth == 0 && call.function != id::ForeignCall);
        if let Some(reduced) = self.reduce_live(calls.iter().map(unanswered).collect(), Source::Backends)? {
            return Ok(Some(reduced));
        }
        let is_strict = self.is_strict;
        match reduce(calls.clone(), |calls| Ok(recorded_failures(calls, dialect, is_strict)))? {
            None => self.reduce_live(calls, Source::Recording),
            reduced => Ok(reduced),
        }
    }

    fn reduce_live(&mut self, calls: Vec<Call>, source: Source) -> Result<Option<Reduced>> {
        self.subject.retire();
        reduce(calls, |calls| {
            let failures = self.failures(calls, source)?;
            // A backend that has failed may have damaged its state, too.
            if failures.iter().any(|failure| !matches!(failure.cause, Cause::Differs(_))) {
                self.subject.retire();
            }
            Ok(failures)
        })
    }

    /// In the order of the calls.
    fn failures(&mut self, calls: &[Call], source: Source) -> Result<Vec<Failure>> {
        let execution = self.subject.execute(calls)?;
        self.fired.extend(execution.verdict.fired.iter().map(|(rule, _)| rule.id));
        let failure =
            |number: u64, cause| Failure { at: number as usize, function: calls[number as usize].function, cause };
        let broken = execution.verdict.findings.iter().filter(|finding| finding.is_failure(self.is_strict));
        let mut failures: Vec<Failure> = broken.map(|it| failure(it.number, Cause::Rule(it.clone()))).collect();
        failures.extend(match &execution.ending {
            Ending::Crashed(number, _) if !self.is_strict && lacks_context(&execution, &calls[*number as usize]) => {
                None
            }
            Ending::Crashed(number, how) => Some(failure(*number, Cause::Breakdown(Outcome::Crash, how.clone()))),
            Ending::TimedOut(number, limit) => {
                Some(failure(*number, Cause::Breakdown(Outcome::Timeout, format!("no return in {limit:?}"))))
            }
            Ending::Finished | Ending::Refused(..) => None,
        });
        let expected: BTreeMap<u64, Call> = match &mut self.reference {
            _ if source == Source::Recording => (0..).zip(calls.iter().cloned()).collect(),
            Some(reference) => reference.execute(calls)?.calls.into_iter().collect(),
            None => BTreeMap::new(),
        };
        let differences = execution.calls.iter().filter_map(|(number, actual)| {
            Some(failure(
                *number,
                Cause::Differs(compare(expected.get(number)?, actual, Strictness::Portable).into_iter().next()?),
            ))
        });
        failures.extend(differences);
        failures.sort_by_key(|failure| failure.at);
        Ok(failures)
    }
}

/// Whether `call` is of GL, on a thread that has no current context. On a Mac that crashes.
fn lacks_context(execution: &Execution, call: &Call) -> bool {
    let mut earlier = execution.calls.iter().rev().map(|(_, call)| call);
    let mut released = Vec::new();
    let set = earlier.find(|it| {
        released
            .extend(it.handle("ctx").filter(|_| matches!(it.function, id::CGLDestroyContext | id::CGLReleaseContext)));
        it.function == id::CGLSetCurrentContext && it.thread == call.thread && it.result == Value::Int(0)
    });
    call.info().family == Family::Gl && set.and_then(|it| it.handle("ctx")).is_none_or(|it| released.contains(&it))
}

fn recorded_failures(calls: &[Call], dialect: Dialect, is_strict: bool) -> Vec<Failure> {
    let mut checker = Checker::new(dialect);
    (0..).zip(calls).for_each(|(number, call)| checker.observe(number, call));
    let broken = checker.break_off().findings.into_iter().filter(|finding| finding.is_failure(is_strict));
    broken
        .map(|it| Failure { at: it.number as usize, function: it.call.function, cause: Cause::RecordedRule(it) })
        .collect()
}

fn reduce(mut calls: Vec<Call>, mut failures: impl FnMut(&[Call]) -> Result<Vec<Failure>>) -> Result<Option<Reduced>> {
    let Some(mut failure) = failures(&calls)?.into_iter().next() else { return Ok(None) };
    calls.truncate(failure.at + 1);
    let calls = shrink(calls, |candidate| {
        let again = failures(candidate)?.into_iter().find(|it| it.is_like(&failure));
        Ok(again.map(|again| {
            failure = again;
            failure.at
        }))
    })?;
    Ok(Some(Reduced { calls, failure }))
}
