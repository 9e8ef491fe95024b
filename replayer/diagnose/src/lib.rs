//! Replays a trace, and says what its program does wrong: by call, in plain words, with the likely cure.
//!
//! Every check asks the backend for its state, so none has a model of GL to fall out of step. The crate knows neither
//! files nor programs, and leaves what a machine refuses to the implementation that stands for it.

mod ask;
mod causes;
mod doctor;
mod draws;
mod errors;
mod findings;
mod names;
mod output;
mod reasons;
mod requests;
mod rules;
mod shaders;
mod sharing;
mod traits;
mod visit;

use std::collections::BTreeSet;

use cgltrace_engine::{Backend, Error, replay};
use cgltrace_format::Source;
pub use findings::{Finding, Place, Severity};
pub use output::{json, sarif, text};
pub use rules::RULES;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The name of the machine that the backend stands for, where that is to be held against the program.
    pub machine: Option<String>,
    /// The program ran on that machine, so what it was refused failed in the trace too.
    pub ran_on_machine: bool,
}

#[derive(Debug, Default)]
pub struct Report {
    /// In the order of their first calls.
    pub findings: Vec<Finding>,
    /// Findings beyond the most that one rule lists.
    pub unlisted: u64,
    pub calls: u64,
    /// The functions whose calls could not be made.
    pub skipped: BTreeSet<String>,
    /// Whether the trace says where its calls come from, though it may know no line.
    pub has_sites: bool,
    /// What ended the replay early. The findings are those of the calls before it.
    pub damage: Option<Error>,
}

impl Report {
    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }
}

/// Call it before the backend makes its first context, or the driver's reasons are missing for that one.
pub fn diagnose(source: &mut dyn Source, backend: &Backend, options: &Options) -> Report {
    reasons::listen();
    let mut doctor = doctor::Doctor::new(source.header(), options);
    let damage = replay(source, backend, &cgltrace_engine::Options::default(), &mut doctor).err();
    Report { damage, ..doctor.finish() }
}
