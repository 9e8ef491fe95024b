//! Runs a list of calls, says how it fails, and shrinks it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use cgltrace_api::{Family, Life, id};
use cgltrace_conformance::{Ending, Execution, Outcome, Runner, Scenario, Session};
use cgltrace_engine::{Strictness, compare};
use cgltrace_format::{Call, Value};
use cgltrace_machine::Machine;
use cgltrace_rules::{Checker, Dialect};

use crate::failure::{Cause, Failure, Reduced, unanswered};
use crate::shrink::shrink;

/// Where the expected answers come from, besides the rules.
#[derive(Clone, Copy)]
enum Source<'s> {
    /// The second backend, if there is one.
    Backends,
    /// The answers in the calls themselves, as far as this scenario holds a backend to them.
    Stated(&'s Scenario),
}

pub struct Judge<'a> {
    subject: Runner<'a>,
    reference: Option<Runner<'a>>,
    /// A sound backend. A stated value that it does not give either has lost the calls that made it true.
    control: Option<Runner<'a>>,
    is_strict: bool,
    fired: BTreeSet<&'static str>,
}

impl<'a> Judge<'a> {
    pub fn new(subject: &'a Session, reference: Option<&'a Session>) -> Self {
        let is_strict = subject.settings().strict;
        let reference = reference.map(Session::runner);
        Self { subject: subject.runner(), reference, control: None, is_strict, fired: BTreeSet::new() }
    }

    /// Keeps what a shrunk scenario states true of `control`.
    #[must_use]
    pub fn controlled_by(self, control: Option<&'a Session>) -> Self {
        Self { control: control.map(Session::runner), ..self }
    }

    /// Goes to the machine that the scenario runs on, and gives it.
    pub fn move_to(&mut self, scenario: &Scenario) -> Result<Machine> {
        for runner in [&mut self.reference, &mut self.control].into_iter().flatten() {
            runner.move_to(scenario)?;
        }
        self.subject.move_to(scenario)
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
    pub fn reduce_recorded(&mut self, scenario: &Scenario, dialect: Dialect) -> Result<Option<Reduced>> {
        let (calls, is_strict) = (own_calls(scenario), self.is_strict);
        if !scenario.binds(is_strict).0 {
            return Ok(None);
        }
        if let Some(reduced) = self.reduce_live(calls.iter().map(unanswered).collect(), Source::Backends)? {
            return Ok(Some(reduced));
        }
        match reduce(calls, |calls| Ok(recorded_failures(calls, dialect, is_strict)))? {
            None => self.reduce_scenario(scenario),
            reduced => Ok(reduced),
        }
    }

    /// Shrinks the first failure that a conformance run finds in the scenario.
    pub fn reduce_scenario(&mut self, scenario: &Scenario) -> Result<Option<Reduced>> {
        let source = if scenario.binds(self.is_strict).1 { Source::Stated(scenario) } else { Source::Backends };
        let reduced = self.reduce_live(own_calls(scenario), source)?;
        if reduced.is_some() || self.control.is_none() {
            return Ok(reduced);
        }
        // The scenario states something that no backend gives.
        let control = self.control.take();
        let reduced = self.reduce_live(own_calls(scenario), source);
        self.control = control;
        reduced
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
        let other = if let Source::Backends = source { &mut self.reference } else { &mut self.control };
        let other: BTreeMap<u64, Call> = match other {
            Some(other) => other.execute(calls)?.calls.into_iter().collect(),
            None => BTreeMap::new(),
        };
        let difference = |number: &u64, actual: &Call| match source {
            Source::Backends => compare(other.get(number)?, actual, Strictness::Portable).into_iter().next(),
            Source::Stated(scenario) => {
                let differences = |actual| scenario.differences(&calls[*number as usize], actual);
                let is_true = other.get(number).is_none_or(|control| differences(control).is_empty());
                differences(actual).into_iter().next().filter(|_| is_true)
            }
        };
        let differences =
            execution.calls.iter().filter_map(|(number, call)| Some((*number, difference(number, call)?)));
        failures.extend(differences.map(|(number, mismatch)| failure(number, Cause::Differs(mismatch))));
        failures.sort_by_key(|failure| failure.at);
        Ok(failures)
    }
}

fn own_calls(scenario: &Scenario) -> Vec<Call> {
    scenario.trace.calls.iter().filter(|call| call.depth == 0 && call.function != id::ForeignCall).cloned().collect()
}

/// Whether `call` is of GL, on a thread that has no current context. On a Mac that crashes.
fn lacks_context(execution: &Execution, call: &Call) -> bool {
    let mut earlier = execution.calls.iter().rev().map(|(_, call)| call);
    let mut released = Vec::new();
    let set = earlier.find(|it| {
        released
            .extend(it.values().filter(|(param, _)| param.life == Life::Releases).filter_map(|it| it.1.as_handle()));
        let has_set = match it.function {
            id::CGLSetCurrentContext => it.result == Value::Int(0),
            id::aglSetCurrentContext => it.result != Value::Int(0),
            function => {
                matches!(function, id::NSOpenGLContext_makeCurrentContext | id::NSOpenGLContext_clearCurrentContext)
            }
        };
        has_set && it.thread == call.thread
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
