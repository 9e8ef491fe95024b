//! `cgltrace reduce`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use cgltrace_explore::Judge;
use cgltrace_format::Trace;

use super::explore::{Backends, ensure_ron, report};
use crate::files;

#[derive(clap::Args)]
pub struct Args {
    /// A trace that breaks a rule, crashes, hangs, or does not get its recorded results
    file: PathBuf,
    /// The scenario to write [default: FILE with the extension .reduced.ron]
    #[arg(value_name = "OUT", conflicts_with = "output")]
    second: Option<PathBuf>,
    /// The same as OUT
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    backends: Backends,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let output = args.output.or(args.second).unwrap_or_else(|| args.file.with_extension("reduced.ron"));
    ensure_ron(&output)?;
    let Trace { header, calls } = Trace::read_all(&mut *files::open(&args.file)?)?;
    let (session, reference) = args.backends.open(files::machine(&args.file, &header)?)?;
    let dialect = files::dialect(&args.file, &header)?;
    let Some(reduced) = Judge::new(&session, reference.as_ref()).reduce_recorded(calls, dialect)? else {
        bail!(
            "{}: nothing in it fails on {}, so there is nothing to reduce",
            args.file.display(),
            session.settings().backend
        );
    };
    report(reduced, &header, &session, &output).map(|()| ExitCode::SUCCESS)
}
