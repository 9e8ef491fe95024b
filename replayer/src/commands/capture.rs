//! `cgltrace capture`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cgltrace_record::tell;

use super::BAD_INPUT;
use crate::launch;

const STACKS_VARIABLE: &str = "CGLTRACE_STACKS";

#[derive(clap::Args)]
pub struct Args {
    /// The trace to write: binary, or RON for the extension .ron. Other processes of the program get FILE with their
    /// process id before the extension
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Record where in the program each call comes from
    #[arg(long)]
    stacks: bool,
    #[command(flatten)]
    launch: launch::Options,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    program: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let output = &args.output;
    let is_named = |extension: &str| output.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
    ensure!(!is_named("c"), "{}: capture into a .cgltrace file, and `convert` that to C", output.display());
    // Only the binary form outlives a killed program, so RON is made from that.
    let binary = is_named("ron").then(|| output.with_added_extension(format!("{}.cgltrace", std::process::id())));
    let mut launch = args.launch.prepare(&args.program)?;
    launch.command.env_remove(STACKS_VARIABLE).envs(args.stacks.then_some((STACKS_VARIABLE, "1")));
    let recorded = launch.record(binary.as_ref().unwrap_or(output))?;

    let mut is_whole = recorded.is_whole;
    for trace in &recorded.traces {
        let is_named = trace.file_name() == binary.as_ref().unwrap_or(output).file_name();
        let written = match binary {
            Some(_) => into_ron(trace, output, is_named),
            None => Ok(trace.clone()),
        };
        match written {
            Ok(path) if !is_named => {
                tell(&format!("another process of the program was recorded in {}", path.display()));
            }
            Ok(_) => {}
            Err(error) => {
                tell(&format!("{error:#}"));
                is_whole = false;
            }
        }
    }
    Ok(if is_whole || !recorded.status.success() { launch::exit_code(recorded.status) } else { BAD_INPUT.into() })
}

/// Replaces a binary trace with `output`, or with the like of that for another process.
fn into_ron(trace: &Path, output: &Path, is_named: bool) -> Result<PathBuf> {
    let process = trace.with_extension("").extension().unwrap_or_default().to_owned();
    let other = || output.with_extension(process).with_added_extension(output.extension().unwrap_or_default());
    let ron = if is_named { output.to_owned() } else { other() };
    let convert = || -> Result<()> {
        let mut source = cgltrace_format::open(trace)?;
        let sink = cgltrace_format::create(&ron, source.header())?;
        cgltrace_format::copy(&mut *source, sink)?;
        Ok(std::fs::remove_file(trace)?)
    };
    convert().with_context(|| format!("the calls are in {}, and not in {}", trace.display(), ron.display()))?;
    Ok(ron)
}
