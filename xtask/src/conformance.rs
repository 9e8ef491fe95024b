//! `cargo xtask conformance`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::cargo::{self, Profile};
use crate::packages;

#[derive(clap::Args)]
pub struct Args {
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    flags: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    packages::ensure(&[packages::DRIVER])?;
    let built = cargo::build(Profile::Dev)?;
    cargo::exit_code(Command::new(built.cgltrace).arg("conformance").args(args.flags))
}
