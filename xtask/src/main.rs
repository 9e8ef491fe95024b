//! Project tasks: `cargo xtask VERB`. One module a verb. This crate needs no system library, so it can install them.

mod appkit;
mod bench;
mod cargo;
mod codegen;
mod conformance;
mod dist;
mod front;
mod install;
mod mutants;
mod packages;
mod piglit;
mod test;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Project tasks")]
enum Verb {
    /// Build cgltrace and run its conformance suite; takes the flags of `cgltrace conformance`
    #[command(disable_help_flag = true)]
    Conformance(conformance::Args),
    /// Run every test; takes the arguments of `cargo test`
    Test(test::Args),
    /// Rewrite the generated files that are kept in git
    Codegen(codegen::Args),
    /// Install the command, the library and the headers into a tree that can be moved
    Install(install::Args),
    /// Pack such a tree as a tarball
    Dist(dist::Args),
    /// Measure speed, size and memory beside apitrace
    Bench(bench::Args),
    /// Measure how many changes to the implementation the conformance suite notices
    Mutants(mutants::Args),
    /// Run a sample of Debian's piglit tests under capture, and replay their traces
    Piglit(piglit::Args),
    /// Install the Debian packages that the tests need
    Packages,
}

fn main() -> ExitCode {
    let result = match Verb::parse() {
        Verb::Conformance(args) => conformance::run(args),
        Verb::Test(args) => test::run(args),
        Verb::Codegen(args) => codegen::run(args),
        Verb::Install(args) => install::run(args),
        Verb::Dist(args) => dist::run(args),
        Verb::Bench(args) => bench::run(args),
        Verb::Mutants(args) => mutants::run(args),
        Verb::Piglit(args) => piglit::run(args),
        Verb::Packages => packages::ensure(&[packages::DRIVER, packages::TESTS]).map(|()| ExitCode::SUCCESS),
    };
    result.unwrap_or_else(|error| {
        eprintln!("xtask: {error:#}");
        ExitCode::from(2)
    })
}
