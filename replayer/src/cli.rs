//! The `cgltrace` command.

use std::process::ExitCode;

use clap::Parser;

use crate::commands;

/// Capture, check and replay programs that use CGL, AGL or the NSOpenGL classes
#[derive(Parser)]
#[command(name = "cgltrace", version, after_help = EXIT_CODES)]
pub(crate) enum Verb {
    /// Run a program and record its calls
    Capture(commands::capture::Args),
    /// Run a program on libcgl, and record nothing
    Run(commands::run::Args),
    /// Print a trace, one line a call
    Dump(commands::dump::Args),
    /// Sum a trace up
    Info(commands::info::Args),
    /// Make the calls of a trace again, and compare the results
    Replay(commands::replay::Args),
    /// Say what a program does wrong, and why its frame is black
    Diagnose(commands::diagnose::Args),
    /// Hold the recorded results of a trace against the rules
    Check(commands::check::Args),
    /// Print the state at a call of a trace, or the history of a pixel
    State(commands::state::Args),
    /// Look through a trace in a web browser
    View(commands::view::Args),
    /// What `view` starts to replay in
    #[command(hide = true)]
    Inspector(commands::state::Replayed),
    /// Say where a replay spends its time, and count redundant state changes and stalls
    Profile(commands::profile::Args),
    /// Run the conformance suite on a backend
    Conformance(commands::conformance::Args),
    /// Say what a rule demands, and where it comes from
    Explain(commands::explain::Args),
    /// What `conformance` starts to make its calls in
    #[command(hide = true)]
    Worker,
    /// Write a trace in another form
    Convert(commands::convert::Args),
    /// Show where two traces, or their frames, differ
    Diff(commands::diff::Args),
    /// Cut a trace down to some calls or frames, with the set-up that they need
    Trim(commands::trim::Args),
    /// Capture a program, and compare its calls and frames with a snapshot
    Snapshot(commands::snapshot::Args),
    /// Look for faults of a backend with random calls
    Explore(commands::explore::Args),
    /// Shrink a failing trace to a minimal scenario
    Reduce(commands::reduce::Args),
    /// Merge the results of shards, and write their reports
    #[command(visible_alias = "merge")]
    Report(commands::report::Args),
    /// List the renderers of a backend and their properties
    Renderers(commands::renderers::Args),
    /// Write the man pages and the shell completions
    Manuals(commands::manuals::Args),
}

const EXIT_CODES: &str = "Exit status: 0, all holds; 1, a difference or a broken rule; \
    2, bad usage, bad input, or a backend that will not load.";

pub fn run() -> ExitCode {
    let result = match Verb::parse() {
        Verb::Capture(args) => commands::capture::run(args),
        Verb::Run(args) => commands::run::run(args),
        Verb::Renderers(args) => commands::renderers::run(args),
        Verb::Manuals(args) => commands::manuals::run(args),
        Verb::Dump(args) => commands::dump::run(args),
        Verb::Info(args) => commands::info::run(args),
        Verb::Replay(args) => commands::replay::run(args),
        Verb::Diagnose(args) => commands::diagnose::run(args),
        Verb::Check(args) => commands::check::run(args),
        Verb::State(args) => commands::state::run(args),
        Verb::View(args) => commands::view::run(args),
        Verb::Inspector(args) => commands::view::run_inspector(args),
        Verb::Profile(args) => commands::profile::run(args),
        Verb::Conformance(args) => commands::conformance::run(args),
        Verb::Explain(args) => commands::explain::run(args),
        Verb::Worker => cgltrace_conformance::serve(),
        Verb::Diff(args) => commands::diff::run(args),
        Verb::Trim(args) => commands::trim::run(args),
        Verb::Snapshot(args) => commands::snapshot::run(args),
        Verb::Explore(args) => commands::explore::run(args),
        Verb::Reduce(args) => commands::reduce::run(args),
        Verb::Report(args) => commands::report::run(args),
        Verb::Convert(args) => commands::convert::run(args),
    };
    result.unwrap_or_else(|error| commands::fail(&error))
}
