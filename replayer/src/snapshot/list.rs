//! Runs the programs of a list, each under a `cgltrace snapshot` of its own.

use std::fs;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Context, Result, ensure};
use cgltrace_conformance::Shard;
use cgltrace_format::text::printable;
use cgltrace_snapshot::project::{self, Job};
use cgltrace_snapshot::{Outcome, Status, report};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Action, Run, describe, folder};
use crate::commands::say;
use crate::scratch;

const MOST_WORKERS: usize = 8;
/// So much of the end of what a failed program printed is shown.
const OUTPUT_BYTES: u64 = 2000;

/// Neighbours go to different shards, as the suite's scenarios do.
pub fn select(list: &Path, filters: &[String], shard: Option<Shard>) -> Result<Vec<Job>> {
    let mut jobs = project::read(list)?;
    for filter in filters {
        ensure!(
            jobs.iter().any(|job| job.name.contains(filter)),
            "no program of {} has `{filter}` in its name",
            list.display()
        );
    }
    jobs.retain(|job| filters.is_empty() || filters.iter().any(|filter| job.name.contains(filter)));
    let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
    Ok(jobs.into_iter().skip(index - 1).step_by(count).collect())
}

/// The outcomes are in the order of the jobs.
pub fn run(run: &Run, mut jobs: Vec<Job>, workers: Option<usize>) -> Result<Vec<Outcome>> {
    if run.action == Action::AcceptPending {
        jobs.retain(|job| folder::is_whole(&job.folder.join(folder::PENDING)));
        ensure!(!jobs.is_empty(), "no program has a run that differs");
    }
    let workers =
        workers.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS));
    let (total, next, done) = (jobs.len(), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let bar = ProgressBar::new(total as u64).with_style(ProgressStyle::with_template("{bar:40} {pos}/{len}")?);
    let work = || {
        for (at, job) in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).map_while(|at| Some((at, jobs.get(at)?)))
        {
            let outcome = match run.action {
                Action::AcceptPending => run.of(&job.folder, &[]),
                _ => run_apart(run, job).unwrap_or_else(|error| Outcome::error("", &error)),
            };
            let outcome = Outcome { name: job.name.clone(), ..outcome };
            let mut done = done.lock().expect("no worker panics");
            let details = if outcome.exit_code() > 0 || !outcome.details().is_empty() {
                describe(&outcome)
            } else {
                String::new()
            };
            let (count, width) = (done.len() + 1, total.to_string().len());
            bar.suspend(|| {
                say(&format!("[{count:width$}/{total}] {:8} {}\n{details}", outcome.verdict(), printable(&job.name)))
            });
            bar.inc(1);
            done.push((at, outcome));
        }
    };
    std::thread::scope(|scope| (0..workers.min(total)).for_each(|_| _ = scope.spawn(work)));
    bar.finish_and_clear();
    let mut done = done.into_inner().expect("no worker panics");
    done.sort_by_key(|(at, _)| *at);
    Ok(done.into_iter().map(|(_, outcome)| outcome).collect())
}

/// A file of the command line counts from here, and the program may run elsewhere.
fn located(word: String) -> String {
    let is_file = word.contains(['.', '/']) && Path::new(&word).is_file();
    std::path::absolute(&word).ok().filter(|_| is_file).map_or(word, |path| path.display().to_string())
}

/// What the list says of a program comes before what the command line says of all.
fn flags(run: &Run, job: &Job) -> Vec<String> {
    let launch = &run.launch;
    let values = [
        ("machine", job.machine.clone().or(launch.machine.clone().map(located))),
        ("backend", job.backend.clone().or(Some(located(launch.backend.to_string())))),
        ("frames", job.frames.or(launch.frames).map(|frames| frames.to_string())),
        ("clock", job.clock.or(launch.clock).map(|rate| rate.to_string())),
    ];
    let switches = [
        ("headless", job.headless || launch.headless),
        ("accept", run.action == Action::Accept),
        ("diagnose", run.diagnose),
        ("reset-options", run.reset_options),
    ];
    let mut flags = run.options.clone().and(&job.options).flags();
    flags.extend(values.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?))));
    flags.extend(switches.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| format!("--{name}")));
    flags
}

fn run_apart(run: &Run, job: &Job) -> Result<Outcome> {
    ensure!(job.directory.is_dir(), "its directory, {}, is not there", job.directory.display());
    let scratch = scratch::folder()?;
    let (answer, mut output) = (scratch.path().join("outcome.json"), tempfile::tempfile()?);
    let mut command = Command::new(std::env::current_exe().context("cannot find cgltrace's own path")?);
    command.arg("snapshot").arg(&job.folder).args(flags(run, job)).arg("--outcome").arg(std::path::absolute(&answer)?);
    command.arg("--").args(&job.command).envs(&job.env).current_dir(&job.directory);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output.try_clone()?);
    let status = scratch::run(&mut command).context("cannot start cgltrace")?;
    let answered = fs::read_to_string(&answer).ok().and_then(|text| report::from_json(&text).ok()?.pop());
    let mut outcome = answered
        .unwrap_or_else(|| Outcome { summary: format!("cgltrace gave no result ({status})"), ..Outcome::default() });
    if outcome.status == Status::Error {
        let (mut said, len) = (Vec::new(), output.metadata()?.len());
        output.seek(SeekFrom::Start(len.saturating_sub(OUTPUT_BYTES))).and_then(|_| output.read_to_end(&mut said))?;
        let said = String::from_utf8_lossy(&said);
        let lines = said.lines().filter(|line| !line.ends_with(&outcome.summary));
        outcome.summary += &lines.flat_map(|line| ["\n  ", line]).collect::<String>();
    }
    // Paths read better from where the user is.
    if let Some(here) = std::env::current_dir().ok().filter(|here| here.parent().is_some()) {
        outcome.summary = outcome.summary.replace(&format!("{}/", here.display()), "");
        let images = outcome.frames.iter_mut().filter_map(|frame| frame.difference.as_mut());
        images.for_each(|path| *path = path.strip_prefix(&here).unwrap_or(path).to_owned());
    }
    Ok(outcome)
}
