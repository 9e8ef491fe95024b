//! One backend under test, and what all its runners have learnt about it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use cgltrace_api::{Family, FunctionId};
use cgltrace_engine::BackendChoice;
use cgltrace_machine::Machine;
use cgltrace_rules::Dialect;

use crate::Runner;
use crate::survey::Survey;
use crate::worker::Worker;

/// A function that has hung once is not waited for as long again, or one fault could cost an hour.
const SECOND_HANG: Duration = Duration::from_secs(2);

#[derive(Clone, Debug)]
pub struct Settings {
    /// The `cgltrace` binary, which is started for each worker.
    pub program: PathBuf,
    pub backend: BackendChoice,
    /// The machine of the scenarios that name none.
    pub machine: Machine,
    /// Their dialect, in place of the machine's.
    pub dialect: Option<Dialect>,
    /// How long one call may take.
    pub timeout: Duration,
    /// Whether inferred rules and undefined calls bind the backend, as they do `builtin`.
    pub strict: bool,
}

impl Settings {
    pub const TIMEOUT: Duration = Duration::from_secs(15);

    /// The defaults, for use inside the `cgltrace` binary.
    pub fn new(backend: BackendChoice, machine: Machine) -> Result<Self> {
        Ok(Self {
            program: std::env::current_exe().context("cannot find cgltrace's own path")?,
            dialect: (backend == BackendChoice::Native).then_some(Dialect::Macos),
            strict: backend == BackendChoice::Builtin,
            timeout: Self::TIMEOUT,
            backend,
            machine,
        })
    }
}

pub struct Session {
    pub(crate) settings: Settings,
    functions: BTreeSet<FunctionId>,
    /// Whether the backend has Cocoa's windows and views, which its NSOpenGL classes take.
    pub(crate) has_views: bool,
    /// The worker that showed that the backend loads.
    spare: Mutex<Option<Worker>>,
    surveys: Mutex<BTreeMap<String, Arc<OnceLock<Arc<Survey>>>>>,
    pub(crate) takes_machines: OnceLock<bool>,
    hung: Mutex<BTreeSet<FunctionId>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    /// Fails if the backend will not load.
    pub fn open(mut settings: Settings) -> Result<Self> {
        if settings.dialect.is_some() {
            let is_macos = settings.dialect == Some(Dialect::Macos);
            // Our implementation speaks the dialect of its machine.
            settings.machine.dialect =
                if is_macos { cgltrace_machine::Dialect::Macos } else { cgltrace_machine::Dialect::Reference };
        }
        let worker = Worker::start(&settings, &settings.machine.to_text())?;
        Ok(Self {
            functions: worker.functions.clone(),
            has_views: worker.has_views,
            spare: Mutex::new(Some(worker)),
            surveys: Mutex::default(),
            takes_machines: OnceLock::new(),
            hung: Mutex::default(),
            settings,
        })
    }

    /// Something to make calls with. Each has a worker of its own, so give each thread one.
    pub fn runner(&self) -> Runner<'_> {
        Runner::new(self, lock(&self.spare).take())
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Whether the backend exports a function, or the one of which it is an alias.
    pub fn has(&self, function: FunctionId) -> bool {
        self.functions.contains(&function) || self.functions.contains(&function.info().canonical)
    }

    /// Whether the backend has any function of an API.
    pub fn has_any(&self, family: Family) -> bool {
        self.functions.iter().any(|function| function.info().family == family)
    }

    pub(crate) fn survey_of(&self, machine: &str) -> Arc<OnceLock<Arc<Survey>>> {
        Arc::clone(lock(&self.surveys).entry(machine.to_owned()).or_default())
    }

    pub(crate) fn limit_for(&self, function: FunctionId) -> Duration {
        let has_hung = lock(&self.hung).contains(&function);
        if has_hung { self.settings.timeout.min(SECOND_HANG) } else { self.settings.timeout }
    }

    pub(crate) fn note_hang(&self, function: FunctionId) {
        lock(&self.hung).insert(function);
    }
}

pub(crate) fn dialect_of(machine: &Machine) -> Dialect {
    if machine.dialect == cgltrace_machine::Dialect::Macos { Dialect::Macos } else { Dialect::Reference }
}
