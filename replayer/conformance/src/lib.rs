//! The conformance suite and its runner.
//!
//! A backend only ever runs in a worker process, which makes calls and sends back what they answered. The rules are
//! applied here, where a backend can neither crash the judge nor write over it.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

mod assess;
mod causes;
mod coverage;
mod known;
mod matrices;
mod obstacles;
mod results;
mod runner;
mod scenario;
mod session;
mod suite;
mod survey;
mod transcript;
mod twins;
mod walk;
mod worker;

pub use causes::{Cause, Missing};
pub use coverage::Coverage;
pub use known::KnownFailures;
pub use results::{Counts, Finding, Outcome, Pictures, Repro, Run, ScenarioResult, Shard};
pub use runner::{Ending, Execution, Runner};
pub use scenario::{Entry, Scenario};
pub use session::{Session, Settings};
pub use suite::Plan;
pub use twins::twin;
pub use worker::serve;
