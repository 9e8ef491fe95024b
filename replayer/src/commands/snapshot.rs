//! `cgltrace snapshot`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use cgltrace_conformance::Shard;
use cgltrace_snapshot::{Options, Outcome, Status, parse_percent, report};

use super::say;
use crate::snapshot::{Action, Run, describe, list};
use crate::{files, launch};

#[derive(clap::Args)]
pub struct Args {
    /// The snapshot's folder, or a RON file that lists programs
    #[arg(value_name = "DIR|LIST")]
    path: PathBuf,
    /// Make this run the snapshot. With no program, take the last run that differed
    #[arg(long)]
    accept: bool,
    /// With --accept: run nothing, and take the last runs that differed
    #[arg(long, requires = "accept", conflicts_with = "program")]
    no_run: bool,
    /// Diagnose the run too, and fail for an error
    #[arg(long)]
    diagnose: bool,
    #[command(flatten)]
    launch: launch::Options,
    /// Where the library wants the transcript in its plain form
    #[arg(long, hide = true)]
    plain_transcript: Option<PathBuf>,
    /// The program and its arguments
    #[arg(last = true)]
    program: Vec<OsString>,
    #[command(flatten)]
    overlooked: Overlooked,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reports: Reports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What to overlook (--accept keeps these in the folder)")]
struct Overlooked {
    /// Leave out the calls of FUNCTION, or the value of FUNCTION.ARGUMENT. `*` stands for anything. May be repeated
    #[arg(long, value_name = "MASK")]
    mask: Vec<String>,
    /// Compare no calls
    #[arg(long)]
    frames_only: bool,
    /// How far a colour channel may be off, of 255 [default: 2]
    #[arg(long, value_name = "N")]
    tolerance: Option<u8>,
    /// How many of a frame's pixels may be further off, as in 0.5%
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    allow_differing: Option<f64>,
    /// Do not add the options that the folder has
    #[arg(long)]
    reset_options: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For a list")]
#[group(conflicts_with = "program")]
struct Selection {
    /// Run only the programs whose names contain TEXT. May be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Run part I of N, from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// How many programs run at once [default: one for each processor, up to 8]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
struct Reports {
    /// Write DIR/index.html: the frames before and after, beside the diff of the calls
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// Write Markdown for a pull request
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// How the runs of a list answer
    #[arg(long, hide = true)]
    outcome: Option<PathBuf>,
}

type Render = fn(&[Outcome]) -> Result<String>;

impl Reports {
    fn wanted(&self) -> impl Iterator<Item = (PathBuf, Render)> {
        let all: [(Option<PathBuf>, Render); 4] = [
            (self.html.as_ref().map(|folder| folder.join("index.html")), report::html),
            (self.markdown.clone(), |outcomes| Ok(report::markdown(outcomes))),
            (self.junit.clone(), report::junit),
            (self.outcome.clone(), report::json),
        ];
        all.into_iter().filter_map(|(path, render)| Some((path?, render)))
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let Overlooked { mask, frames_only, tolerance, allow_differing, reset_options } = args.overlooked;
    let options = Options { mask, frames_only, tolerance, allow_differing };
    options.check()?;
    args.reports.wanted().try_for_each(|(path, _)| files::prepare(&path))?;
    let is_list = args.path.is_file();
    let action = match args.accept {
        true if args.no_run || (!is_list && args.program.is_empty()) => Action::AcceptPending,
        true => Action::Accept,
        false => Action::Compare,
    };
    let run = Run {
        action,
        options,
        reset_options,
        diagnose: args.diagnose,
        launch: args.launch,
        plain_transcript: args.plain_transcript,
    };
    let outcomes = if is_list {
        ensure!(args.program.is_empty(), "{} is a file, and a snapshot is a folder", args.path.display());
        let Selection { filter, shard, jobs } = args.selection;
        list::run(&run, list::select(&args.path, &filter, shard)?, jobs.map(usize::from))
    } else {
        let has_work = !args.program.is_empty() || (action == Action::AcceptPending && args.path.is_dir());
        ensure!(has_work, "{} is no list of programs; name one, or a program after `--`", args.path.display());
        Ok(vec![run.of(&args.path, &args.program)])
    };
    // A report of an earlier run must not stand for this one.
    let outcomes = outcomes.unwrap_or_else(|error| vec![Outcome::error(&args.path.to_string_lossy(), &error)]);
    args.reports.wanted().try_for_each(|(path, render)| files::write(&path, render(&outcomes)?.as_bytes()))?;
    match &outcomes[..] {
        [only] if only.name == args.path.to_string_lossy() && only.status == Status::Error => {
            return Err(anyhow!("{}", only.summary));
        }
        [only] if !is_list => say(&describe(only)),
        all => say(&format!("{}\n", report::counts(all))),
    }
    Ok(ExitCode::from(outcomes.iter().map(Outcome::exit_code).max().unwrap_or(0)))
}
