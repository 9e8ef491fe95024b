//! Snapshots of a user's program: what they hold, how two compare, and the reports. It starts no program.

mod mask;
mod options;
mod outcome;
pub mod project;
pub mod report;
pub mod transcript;

pub use mask::Masks;
pub use options::{Options, parse_percent};
pub use outcome::{CallChanges, Finding, FrameChange, Outcome, Status};
