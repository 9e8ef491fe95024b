//! `cgltrace snapshot`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use cgltrace_engine::CHANNEL_TOLERANCE;
use cgltrace_format::text::{self, printable};
use cgltrace_format::{Call, Printer};
use similar::TextDiff;

use super::say;
use crate::{files, frames, launch};

pub const TRANSCRIPT: &str = "transcript.txt";
/// The folder, within the snapshot's, for what a run that differs has to show.
const PENDING: &str = "new";
const SHOWN_LINES: usize = 400;

#[derive(clap::Args)]
pub struct Args {
    /// The snapshot: transcript.txt, and a PNG file for each frame
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Make this run the snapshot
    #[arg(long)]
    accept: bool,
    /// How far a colour channel may be off, of 255
    #[arg(long, value_name = "N", default_value_t = CHANNEL_TOLERANCE)]
    tolerance: u8,
    #[command(flatten)]
    launch: launch::Options,
    /// The program and its arguments
    #[arg(required = true, last = true)]
    program: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let (scratch, folder) = (crate::scratch::folder()?, &args.folder);
    let (trace, fresh, pending) =
        (scratch.path().join("run.cgltrace"), scratch.path().join("run"), folder.join(PENDING));
    let launch::Recorded { status, is_whole, .. } = args.launch.prepare(&args.program)?.record(&trace)?;
    ensure!(status.success(), "the program failed ({status}), so {} is neither compared nor changed", folder.display());
    ensure!(is_whole, "calls were lost, so {} is neither compared nor changed", folder.display());
    ensure!(trace.exists(), "there is nothing to compare with {}", folder.display());
    frames::render(&trace, &cgltrace_engine::BackendChoice::default(), &fresh)?;
    let transcript = transcript(&trace)?;
    files::write(&fresh.join(TRANSCRIPT), transcript.as_bytes())?;

    remove_own_files(&pending)?;
    _ = fs::remove_dir(&pending);
    if args.accept {
        install(&fresh, folder)?;
        say(&format!(
            "accepted {} lines and {} frames in {}\n",
            transcript.lines().count(),
            frames::list(&fresh, is_frame)?.len(),
            folder.display()
        ));
        return Ok(ExitCode::SUCCESS);
    }
    if !folder.join(TRANSCRIPT).exists() {
        install(&fresh, &pending)?;
        say(&format!(
            "{} has no snapshot. This run is in {}; --accept makes it the snapshot\n",
            folder.display(),
            pending.display()
        ));
        return Ok(ExitCode::FAILURE);
    }
    let calls_differ = show_difference(&text::read(&folder.join(TRANSCRIPT))?, &transcript);
    let (differing, all) =
        frames::compare([folder, &fresh], is_frame, ["the snapshot", "this run"], args.tolerance, Some(&pending))?;
    if !calls_differ && differing == 0 {
        say(&format!("the calls and the {all} frames match {}\n", folder.display()));
        return Ok(ExitCode::SUCCESS);
    }
    copy(&fresh, &pending)?;
    let calls = if calls_differ { "the calls differ" } else { "the calls match" };
    say(&format!(
        "{calls}, and {differing} of {all} frames differ. This run is in {}; --accept takes it\n",
        pending.display()
    ));
    Ok(ExitCode::FAILURE)
}

/// The program's own calls, thread by thread, since the order between threads changes from run to run.
fn transcript(trace: &Path) -> Result<String> {
    let mut source = files::open(trace)?;
    let (printer, mut call, mut threads) = (Printer::new(source.header()), Call::default(), BTreeMap::new());
    while source.read(&mut call)? {
        if call.depth == 0 {
            let lines: &mut String = threads.entry(call.thread).or_default();
            printer.write_call(lines, &Call { reason: None, ..call.without_the_driver() });
            lines.push('\n');
        }
    }
    Ok(threads.into_values().collect())
}

fn show_difference(accepted: &str, fresh: &str) -> bool {
    let (accepted, fresh) = (format!("{}\n", accepted.trim_end()), format!("{}\n", fresh.trim_end()));
    let diff = TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(&accepted, &fresh);
    let report = diff.unified_diff().header("snapshot", "this run").to_string();
    report.lines().take(SHOWN_LINES).for_each(|line| say(&format!("{}\n", printable(line))));
    if let more @ 1.. = report.lines().skip(SHOWN_LINES).count() {
        say(&format!("and {more} more lines\n"));
    }
    accepted != fresh
}

fn is_frame(name: &str) -> bool {
    frames::index(name).is_some()
}

/// The files of a folder that this verb may have written. Nothing else there is touched.
fn own_files(folder: &Path) -> Vec<String> {
    let frames =
        frames::list(folder, |name| is_frame(name) || frames::is_difference(name)).unwrap_or_default().into_iter();
    frames.chain(folder.join(TRANSCRIPT).exists().then(|| TRANSCRIPT.to_owned())).collect()
}

fn remove(path: &Path) -> Result<()> {
    fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
}

fn remove_own_files(folder: &Path) -> Result<()> {
    own_files(folder).iter().try_for_each(|name| remove(&folder.join(name)))
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    files::create_folder(to)?;
    own_files(from).iter().try_for_each(|name| files::write(&to.join(name), &fs::read(from.join(name))?))
}

/// The old files go only once the new ones are there.
fn install(from: &Path, to: &Path) -> Result<()> {
    copy(from, to)?;
    own_files(to).iter().filter(|name| !from.join(name).exists()).try_for_each(|name| remove(&to.join(name)))
}
