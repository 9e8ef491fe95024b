//! `cgltrace reduce`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use cgltrace_conformance::{Entry, Outcome, Scenario};
use cgltrace_explore::Judge;
use cgltrace_format::Trace;
use cgltrace_format::text::unknown;

use super::explore::{Backends, control, ensure_ron, report};
use crate::files;

#[derive(clap::Args)]
pub struct Args {
    /// A trace that breaks a rule, crashes, hangs, or does not get its recorded results; or the name of a scenario
    /// of the suite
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

/// The scenario of the suite that has this name, unless a file has it.
fn named(file: &Path) -> Result<Option<Entry>> {
    let Some(name) = file.to_str().filter(|_| !file.exists() && file.extension().is_none()) else { return Ok(None) };
    let entries = Entry::built_in();
    match entries.iter().find(|entry| entry.name == name) {
        Some(entry) => Ok(Some(entry.clone())),
        None => bail!(
            "there is no such file, and it is an {}",
            unknown("scenario", name, entries.iter().map(|it| &*it.name))
        ),
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (file, entry) = (args.file.display(), named(&args.file)?);
    let stem = entry.as_ref().map_or(args.file.clone(), |entry| entry.name.replace('/', "-").into());
    let output = args.output.or(args.second).unwrap_or_else(|| stem.with_extension("reduced.ron"));
    ensure_ron(&output)?;
    let scenario = match &entry {
        Some(entry) => entry.load()?,
        None => {
            let name = args.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let trace = Trace::read_all(&mut *files::open(&args.file)?)?;
            Scenario::new(name, trace, args.file.parent()).with_context(|| file.to_string())?
        }
    };
    let header = &scenario.trace.header;
    let (session, reference) = args.backends.open(files::machine(&args.file, header)?)?;
    let (control, backend) = (control(&session)?, &session.settings().backend);
    let mut judge = Judge::new(&session, reference.as_ref()).controlled_by(control.as_ref());
    let reduced = match entry {
        None => judge.reduce_recorded(&scenario, files::dialect(&args.file, header)?)?,
        Some(_) => match session.runner().run(&scenario)? {
            result if result.first_failure().is_some() => judge.reduce_scenario(&scenario)?,
            result if result.outcome == Outcome::Pass => None,
            result => bail!("{file} does not run on {backend}, so there is nothing to reduce: {}", result.reason),
        },
    };
    let Some(reduced) = reduced else {
        bail!("{file}: nothing in it fails on {backend}, so there is nothing to reduce")
    };
    report(reduced, header, &session, &output).map(|()| ExitCode::SUCCESS)
}
