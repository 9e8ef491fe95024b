//! The `cgltrace` command.

mod commands;
mod files;
mod launch;

use std::process::ExitCode;

use clap::Parser;

/// Capture, check and replay programs that use CGL, AGL or the NSOpenGL classes
#[derive(Parser)]
#[command(name = "cgltrace", version, after_help = EXIT_CODES)]
enum Verb {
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
    /// Hold the recorded results of a trace against the rules
    Check(commands::check::Args),
    /// Run the conformance suite on a backend
    Conformance(commands::conformance::Args),
    /// Say what a rule demands, and where it comes from
    Explain(commands::explain::Args),
    /// What `conformance` starts to make its calls in
    #[command(hide = true)]
    Worker,
    /// Write a trace in another form
    Convert(commands::convert::Args),
    /// List the renderers of a backend and their properties
    Renderers(commands::renderers::Args),
    /// Write the man pages and the shell completions
    Manuals(commands::manuals::Args),
}

const EXIT_CODES: &str = "Exit status: 0, all holds; 1, a difference or a broken rule; \
    2, bad usage, bad input, or a backend that will not load.";

fn main() -> ExitCode {
    let result = match Verb::parse() {
        Verb::Capture(args) => commands::capture::run(args),
        Verb::Run(args) => commands::run::run(args),
        Verb::Renderers(args) => commands::renderers::run(args),
        Verb::Manuals(args) => commands::manuals::run(args),
        Verb::Dump(args) => commands::dump::run(args),
        Verb::Info(args) => commands::info::run(args),
        Verb::Replay(args) => commands::replay::run(args),
        Verb::Check(args) => commands::check::run(args),
        Verb::Conformance(args) => commands::conformance::run(args),
        Verb::Explain(args) => commands::explain::run(args),
        Verb::Worker => cgltrace_conformance::serve(),
        Verb::Convert(args) => commands::convert::run(args),
    };
    result.unwrap_or_else(|error| commands::fail(&error))
}
