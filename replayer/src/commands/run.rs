//! `cgltrace run`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;

use crate::launch;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    launch: launch::Options,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    program: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    args.launch.prepare(&args.program)?.run()
}
