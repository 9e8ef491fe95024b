//! One module a verb.

pub mod capture;
pub mod check;
pub mod conformance;
pub mod convert;
pub mod diagnose;
pub mod diff;
pub mod dump;
pub mod explain;
pub mod explore;
pub mod info;
pub mod manuals;
pub mod profile;
pub mod reduce;
pub mod renderers;
pub mod replay;
pub mod report;
pub mod run;
pub mod snapshot;
pub mod state;
pub mod trim;
pub mod view;

use std::io::{self, Write};
use std::process::ExitCode;

use cgltrace_format::text::printable;
use cgltrace_record::tell;

/// Bad usage, bad input, or a backend that will not load.
pub const BAD_INPUT: u8 = 2;

/// Prints a piece of a report. A closed output must not hide the exit status.
pub fn say(text: &str) {
    _ = io::stdout().write_all(text.as_bytes());
}

/// Reports the error that ended a verb.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    // Whoever reads the output has seen enough, as `head` does.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let lines: Vec<String> = format!("{error:#}").lines().map(|line| printable(line).into_owned()).collect();
    tell(&lines.join("\n"));
    ExitCode::from(BAD_INPUT)
}
