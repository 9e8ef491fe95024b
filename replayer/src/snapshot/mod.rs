//! Takes the snapshot of one program, and holds it against the accepted one.

pub mod folder;
pub mod list;
mod pictures;

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cgltrace_format::text::printable;
use cgltrace_snapshot::transcript::{self, Form};
use cgltrace_snapshot::{CallChanges, Finding, Masks, Options, Outcome, Status};
use cgltrace_tools::readable::colour::paint;
use folder::{PENDING, TRANSCRIPT};
pub use pictures::Pictures;

use crate::{files, frames, launch, scratch, terminal};

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Compare,
    Accept,
    /// Accept the last run that differed.
    AcceptPending,
}

pub struct Run {
    pub action: Action,
    /// Those of the command line.
    pub options: Options,
    pub reset_options: bool,
    pub diagnose: bool,
    pub launch: launch::Options,
    pub plain_transcript: Option<PathBuf>,
}

/// A run that has ended well.
struct Fresh {
    traces: Vec<PathBuf>,
    /// What would be its snapshot.
    folder: PathBuf,
    lines: u64,
    pictures: Pictures,
}

impl Run {
    pub fn of(&self, folder: &Path, program: &[OsString]) -> Outcome {
        let (started, name) = (Instant::now(), folder.to_string_lossy());
        let outcome = match self.action {
            Action::AcceptPending => self.accept_pending(folder),
            _ => self.run(folder, program),
        };
        let outcome = outcome.unwrap_or_else(|error| Outcome::error(&name, &error));
        Outcome { name: name.into_owned(), seconds: started.elapsed().as_secs_f64(), ..outcome }
    }

    fn accept_pending(&self, folder: &Path) -> Result<Outcome> {
        let pending = folder.join(PENDING);
        ensure!(folder::is_whole(&pending), "{} has no run that differs; name a program after `--`", folder.display());
        let has_options = self.options != Options::default() || self.reset_options;
        ensure!(!has_options, "a run is accepted with the options that it had; to change them, run it again");
        let frames = Pictures::read(&pending)?.count();
        folder::install(&pending, folder)?;
        folder::clear(&pending)?;
        let summary = format!("accepted the last run, with {frames} frames, in {}", folder.display());
        Ok(Outcome { status: Status::Accepted, summary, ..Outcome::default() })
    }

    fn run(&self, folder: &Path, program: &[OsString]) -> Result<Outcome> {
        let stored = if self.reset_options { Options::default() } else { folder::options(folder)? };
        let (options, accepted) = (stored.and(&self.options), folder.join(TRANSCRIPT));
        let form = (self.action == Action::Compare && accepted.exists()).then(|| Form::of(&accepted)).transpose()?;
        let scratch = scratch::folder()?;
        let fresh = self.take(program, &options, form, scratch.path());
        let fresh = fresh.with_context(|| format!("{} is neither compared nor changed", folder.display()))?;
        let findings = if self.diagnose { diagnose(&fresh.traces, scratch.path())? } else { Vec::new() };

        folder::clear(&folder.join(PENDING))?;
        let mut outcome = if self.action == Action::Accept {
            folder::install(&fresh.folder, folder)?;
            let summary =
                format!("accepted {} lines and {} frames in {}", fresh.lines, fresh.pictures.count(), folder.display());
            Outcome { status: Status::Accepted, summary, ..Outcome::default() }
        } else {
            compare(folder, form, &fresh, &options, scratch.path())?
        };
        if options != Options::default() {
            outcome.summary += &format!(" (with {})", options.flags().join(" "));
        }
        Ok(Outcome { findings, ..outcome })
    }

    /// Runs the program, and makes its snapshot within `scratch`.
    fn take(&self, program: &[OsString], options: &Options, accepted: Option<Form>, scratch: &Path) -> Result<Fresh> {
        let (trace, folder) = (scratch.join("run.cgltrace"), scratch.join("run"));
        // While the named file is taken, every process records under its own id. That orders them by their start, and
        // not by a race to the first call. The plain form has only the winner of that race.
        let taken = File::create(&trace).context("cannot create a temporary file")?;
        if accepted != Some(Form::Plain) {
            _ = taken.try_lock();
        }
        let launch::Recorded { status, traces, is_whole } = self.launch.prepare(program)?.record(&trace)?;
        ensure!(!launch::was_interrupted(), "the program was interrupted");
        ensure!(status.success(), "the program failed ({status})");
        ensure!(is_whole, "calls were lost");
        ensure!(!traces.is_empty(), "there is nothing to compare");

        files::create_folder(&folder)?;
        let mut pictures = Pictures::empty(&folder);
        for (process, trace) in (1..).zip(&traces) {
            let rendered = scratch.join(format!("frames-{process}"));
            frames::render(trace, &self.launch.backend, &rendered)?;
            pictures.take(process, &rendered)?;
        }
        pictures.write_repeats()?;
        ensure!(
            !options.frames_only || pictures.count() > 0,
            "only frames are to be compared, and the program drew none"
        );
        let (masks, transcribed) = (Masks::new(&options.mask)?, if options.frames_only { &[][..] } else { &traces });
        let lines = transcript::write(transcribed, &masks, &folder.join(TRANSCRIPT))?;
        self.plain_transcript.iter().try_for_each(|path| transcript::write_plain(transcribed, &masks, path))?;
        folder::write_options(&folder, options)?;
        Ok(Fresh { traces, folder, lines, pictures })
    }
}

/// `form` is that of the accepted transcript, if there is one.
fn compare(folder: &Path, form: Option<Form>, fresh: &Fresh, options: &Options, scratch: &Path) -> Result<Outcome> {
    let (masks, pending, is_plain) = (Masks::new(&options.mask)?, folder.join(PENDING), form == Some(Form::Plain));
    let mut transcript = fresh.folder.join(TRANSCRIPT);
    if is_plain && !options.frames_only {
        transcript = scratch.join(TRANSCRIPT);
        transcript::write_plain(&fresh.traces[..1], &masks, &transcript)?;
    }
    let calls = match options.frames_only {
        true => CallChanges::default(),
        false => transcript::compare(form.map(|_| folder.join(TRANSCRIPT)).as_deref(), &transcript, &masks, scratch)?,
    };
    let processes = if is_plain { 1 } else { u32::MAX };
    let frames = Pictures::read(folder)?.compare(&fresh.pictures, processes, options, &pending)?;
    let (differing, all, next) =
        (frames.differing, frames.all, format!("This run is in {}; --accept takes it", pending.display()));
    let (status, summary) = match (form, calls.lines.is_empty()) {
        (None, _) => (Status::Missing, format!("{} has no snapshot. {next}", folder.display())),
        (_, true) if differing == 0 && options.frames_only => {
            (Status::Matches, format!("the {all} frames match {}", folder.display()))
        }
        (_, true) if differing == 0 => {
            (Status::Matches, format!("the calls and the {all} frames match {}", folder.display()))
        }
        _ if options.frames_only => (Status::Differs, format!("{differing} of {all} frames differ. {next}")),
        (_, true) => (Status::Differs, format!("the calls match, and {differing} of {all} frames differ. {next}")),
        (_, false) => (Status::Differs, format!("the calls differ, and {differing} of {all} frames differ. {next}")),
    };
    if status != Status::Matches {
        folder::copy(&fresh.folder, &pending)?;
    }
    let notes = (is_plain && fresh.traces.len() > 1).then(|| {
        format!(
            "the snapshot is of an older form, and has only the first of {} processes; accept it again",
            fresh.traces.len()
        )
    });
    Ok(Outcome {
        status,
        summary,
        notes: notes.into_iter().collect(),
        calls,
        frames: frames.first,
        ..Outcome::default()
    })
}

/// In a process of its own, as a replay is.
fn diagnose(traces: &[PathBuf], scratch: &Path) -> Result<Vec<Finding>> {
    let (path, mut findings) = (scratch.join("findings.json"), Vec::new());
    for trace in traces {
        let mut command = Command::new(std::env::current_exe().context("cannot find cgltrace's own path")?);
        command.args(["diagnose", "--json"]).arg(trace).env_remove("CGLTRACE_FILE").stdout(File::create(&path)?);
        let status = scratch::run(&mut command).context("cannot start diagnose")?;
        ensure!(matches!(status.code(), Some(0 | 1)), "the run cannot be diagnosed ({status})");
        findings.extend(Finding::read_all(&fs::read_to_string(&path)?)?);
    }
    Ok(findings)
}

/// For the terminal.
pub fn describe(outcome: &Outcome) -> String {
    let (has_colour, mut text) = (terminal::wants_colour(clap::ColorChoice::Auto), String::new());
    // All of a first run is new, and is better read in its files.
    let first = (outcome.status == Status::Missing)
        .then(|| Outcome { findings: outcome.findings.clone(), ..Outcome::default() });
    for line in first.as_ref().unwrap_or(outcome).details() {
        match line.as_bytes().first().filter(|_| has_colour) {
            Some(b'-') => paint(&mut text, "31", &line),
            Some(b'+') => paint(&mut text, "32", &line),
            Some(b'@') => paint(&mut text, "36", &line),
            _ => text.push_str(&line),
        }
        text.push('\n');
    }
    outcome.summary.lines().for_each(|line| text.extend([&printable(line), "\n"]));
    text
}
