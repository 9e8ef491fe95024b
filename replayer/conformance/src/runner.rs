//! Makes a list of calls in a worker, and holds the answers against the rules.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use cgltrace_api::{Family, Role, id};
use cgltrace_format::Call;
use cgltrace_machine::Machine;
use cgltrace_rules::{Checker, Verdict};

use crate::survey::{self, Survey};
use crate::worker::{Reply, Silence, Worker};
use crate::{Scenario, Session};

/// How a list of calls ended. The number is that of the call at which it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Crashed(u64, String),
    TimedOut(u64, Duration),
    /// The call would have touched memory that the list does not provide, or never have returned.
    Refused(u64, String),
}

pub struct Execution {
    /// The calls that were made, each with its position in the list and the backend's outputs.
    pub calls: Vec<(u64, Call)>,
    /// The positions of those that the backend lacks. The others were made without them.
    pub unsupported: Vec<u64>,
    pub ending: Ending,
    /// What the rules say of `calls`, with the faults of the list itself.
    pub verdict: Verdict,
    /// Whether the worker had made other calls before.
    pub was_reused: bool,
}

pub struct Runner<'a> {
    pub(crate) session: &'a Session,
    machine: Option<Machine>,
    worker: Option<Worker>,
}

/// Whether no tidying can undo the call.
fn is_lasting(call: &Call) -> bool {
    matches!(call.function, id::CGLSetOption | id::CGLSetGlobalOption | id::aglConfigure | id::aglResetLibrary)
        || matches!(call.function, id::BeginExit | id::Fork)
}

/// Whether each thread holds a lock at each of its GL calls, which is what Apple asks of threads that share a context.
fn locks_for_gl(calls: &[Call]) -> bool {
    let mut locks: BTreeMap<u32, i32> = BTreeMap::new();
    calls.iter().all(|call| {
        let held = locks.entry(call.thread).or_default();
        *held += i32::from(call.info().role == Role::Lock) - i32::from(call.info().role == Role::Unlock);
        *held > 0 || call.info().family != Family::Gl
    })
}

impl<'a> Runner<'a> {
    pub(crate) fn new(session: &'a Session, worker: Option<Worker>) -> Self {
        Self { session, machine: None, worker }
    }

    /// The machine that a scenario runs on, which [`Self::execute`] uses from now on.
    pub fn move_to(&mut self, scenario: &Scenario) -> Result<Machine> {
        let machine = self.machine_of(scenario)?;
        Ok(self.machine.insert(machine).clone())
    }

    pub(crate) fn machine_of(&mut self, scenario: &Scenario) -> Result<Machine> {
        Ok(match &scenario.machine {
            Some(own) if survey::takes_machines(self)? => own.clone(),
            _ => self.session.settings.machine.clone(),
        })
    }

    /// Makes `calls` on the session's machine. What they leave alive is released afterwards, and the worker serves
    /// again unless it crashed, hung or had a global option set. An error means that no worker could be started.
    pub fn execute(&mut self, calls: &[Call]) -> Result<Execution> {
        self.execute_on(&self.machine.as_ref().unwrap_or(&self.session.settings.machine).clone(), calls)
    }

    /// Makes the next calls run in a new process.
    pub fn retire(&mut self) {
        self.worker = None;
    }

    /// A checker for the session's machine that knows its renderers.
    pub fn checker(&mut self) -> Result<Checker> {
        Ok(self.survey(&self.session.settings.machine)?.checker())
    }

    pub(crate) fn execute_on(&mut self, machine: &Machine, calls: &[Call]) -> Result<Execution> {
        let mut checker = self.survey(machine)?.checker();
        let mut execution = self.make(machine, calls)?;
        execution.calls.iter().for_each(|(number, call)| checker.observe(*number, call));
        execution.verdict = checker.finish();
        Ok(execution)
    }

    pub(crate) fn survey(&mut self, machine: &Machine) -> Result<Arc<Survey>> {
        let cell = self.session.survey_of(&machine.to_text());
        if cell.get().is_none() {
            // Two runners may both get here. That costs less than making one wait.
            _ = cell.set(Arc::new(survey::take(self, machine)?));
        }
        Ok(Arc::clone(cell.wait()))
    }

    /// Makes the calls, and judges nothing.
    pub(crate) fn make(&mut self, machine: &Machine, calls: &[Call]) -> Result<Execution> {
        let (session, machine) = (self.session, machine.to_text());
        let mut worker = match self.worker.take().filter(|worker| worker.machine == machine) {
            Some(worker) => worker,
            None => Worker::start(&session.settings, &machine)?,
        };
        let mut execution = Execution {
            calls: Vec::with_capacity(calls.len()),
            unsupported: Vec::new(),
            ending: Ending::Finished,
            verdict: Verdict::default(),
            was_reused: worker.is_used,
        };
        worker.begin(calls, session.settings.strict || locks_for_gl(calls));
        for (number, call) in (0..).zip(calls).filter(|(_, call)| call.depth == 0) {
            // These probes wait by design.
            let patience = call.int("milliseconds").filter(|_| matches!(call.function, id::TryLock | id::TryCall));
            let patience = patience.unwrap_or(0);
            let limit = session.limit_for(call.function) + Duration::from_millis(patience.max(0) as u64);
            match worker.reply(limit) {
                Ok(Reply::Made(actual)) if actual.function == call.function && actual.validate().is_ok() => {
                    execution.calls.push((number, actual));
                }
                Ok(Reply::MadeAsGiven | Reply::Passed) => execution.calls.push((number, call.clone())),
                Ok(Reply::Unsupported) => execution.unsupported.push(number),
                Ok(Reply::Refused(cause)) => execution.ending = Ending::Refused(number, cause),
                Ok(_) => execution.ending = Ending::Crashed(number, "the process's memory is damaged".to_owned()),
                Err(Silence::Died(how)) => execution.ending = Ending::Crashed(number, how),
                Err(Silence::Hung) => {
                    session.note_hang(call.function);
                    execution.ending = Ending::TimedOut(number, limit);
                }
            }
            if execution.ending != Ending::Finished {
                return Ok(execution);
            }
        }
        if !calls.iter().any(is_lasting) && self.has_tidied(&mut worker) {
            self.worker = Some(worker);
        }
        Ok(execution)
    }

    fn has_tidied(&self, worker: &mut Worker) -> bool {
        let limit = self.session.limit_for(id::CGLDestroyContext);
        match worker.reply(limit).and_then(|_| worker.reply(limit)) {
            Err(Silence::Hung) => self.session.note_hang(id::CGLDestroyContext),
            reply => return matches!(reply, Ok(Reply::Tidied)),
        }
        false
    }
}
