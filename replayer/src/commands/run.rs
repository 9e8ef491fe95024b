//! `cgltrace run`.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::launch;

#[derive(clap::Args)]
pub struct Args {
    /// The name or file of a machine
    #[arg(long, value_name = "M", env = "CGLTRACE_MACHINE", hide_env_values = true)]
    machine: Option<String>,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    program: Vec<OsString>,
}

/// The program takes this process over, so its status and signals are its own.
pub fn run(args: Args) -> Result<ExitCode> {
    let mut command = launch::command(&args.program, args.machine.as_deref())?;
    Err(command.exec()).with_context(|| format!("cannot run {}", command.get_program().display()))
}
