//! `cargo xtask test`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;

use crate::cargo::{self, Profile, cargo};
use crate::packages;

#[derive(clap::Args)]
pub struct Args {
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    packages::ensure(&[packages::DRIVER, packages::TESTS])?;
    // The end-to-end tests install this build. Made here, it shows its progress.
    cargo::build(Profile::Dev)?;
    cargo::exit_code(cargo("test").args(["--workspace", "--no-fail-fast"]).args(args.arguments))
}
