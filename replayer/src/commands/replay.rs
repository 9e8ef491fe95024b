//! `cgltrace replay`.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use cgltrace_api::{gl, id};
use cgltrace_engine::{
    Backend, BackendChoice, CHANNEL_TOLERANCE, Flow, Image, Mismatch, Observer, Options, Scene, Skip, Strictness,
    Tolerance, compare_within, replay,
};
use cgltrace_format::text::printable;
use cgltrace_format::{Call, Printer, Value};
use cgltrace_machine::Machine;
use cgltrace_record::tell;
use cgltrace_rules::{Checker, Dialect, Finding, Party};

use super::BAD_INPUT;
use crate::{files, frames};

/// After this many, problems of one kind are only counted. The first is the one that matters.
const SHOWN: u64 = 20;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    backend: BackendChoice,
    /// The name or file of a machine, in place of the trace's own
    #[arg(long, value_name = "M")]
    machine: Option<String>,
    /// Write each frame to DIR as frame-000000.png, frame-000001.png, …
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Neither compare the results nor hold them against the rules
    #[arg(long)]
    no_verify: bool,
    /// By how many 255ths of its range a channel of a pixel that is read back may differ
    #[arg(long, value_name = "N", default_value_t = CHANNEL_TOLERANCE, conflicts_with = "no_verify")]
    tolerance: u8,
    /// Show what is drawn in X11 windows
    #[arg(long)]
    window: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut source = files::open(&args.file)?;
    let header = source.header().clone();
    let recorded = files::machine(&args.file, &header)?;
    let machine = match (&args.machine, &recorded) {
        (Some(named), _) => Machine::resolve(named)?,
        (None, Some(recorded)) => recorded.clone(),
        (None, None) => Machine::resolve(&std::env::var(cgltrace_machine::VARIABLE).unwrap_or_default())?,
    };
    if args.window {
        std::env::var_os("DISPLAY")
            .filter(|it| !it.is_empty())
            .context("--window needs an X display, and DISPLAY is not set")?;
        Backend::show_windows()?;
    }
    let backend = Backend::open(&args.backend, &machine.to_text())?;
    let mut options = Options::default();
    if let Some(folder) = &args.snapshots {
        frames::prepare(folder)?;
        options.frames = Some(files::frames(&args.file, &*source)?);
    }

    let is_imported = header.properties.contains_key("imported-from");
    let is_same = backend.is_ours() && !is_imported;
    let is_same = is_same && recorded.is_some_and(|recorded| recorded.to_text() == machine.to_text());
    let dialect = if args.backend == BackendChoice::Native { "macos" } else { machine.dialect.name() };
    let dialect: Dialect = dialect.parse().map_err(|error| anyhow!("{error}"))?;
    let mut judge = Judge {
        args: &args,
        printer: Printer::new(&header),
        strictness: if is_same { Strictness::SameMachine } else { Strictness::Portable },
        tolerance: Tolerance { channel: args.tolerance, is_swapped: false },
        checker: (!args.no_verify).then(|| Checker::new(dialect).with_display_bits(machine.unusual_display_bits())),
        is_ours: backend.is_ours(),
        is_imported,
        counts: Counts::default(),
        told_of: BTreeSet::new(),
        error: None,
    };
    let summary = replay(&mut *source, &backend, &options, &mut judge);
    judge.error.take().map_or(Ok(()), Err)?;
    let (summary, Counts { different, broken, missing, refused, snapshots }) = (summary?, judge.counts);
    files::note_abrupt_end(&args.file, &header);

    let mut parts = vec![format!("replayed {} calls on {}", summary.calls, args.backend)];
    parts.extend(args.snapshots.as_ref().map(|_| format!("{snapshots} of {} frames written", summary.frames)));
    parts.extend((summary.skipped > 0).then(|| format!("{} calls not made", summary.skipped)));
    parts.extend((!args.no_verify).then(|| format!("{different} results differ, {broken} rules broken")));
    say(&parts.join("; "));
    Ok(ExitCode::from(if refused > 0 { BAD_INPUT } else { (different + broken + missing > 0).into() }))
}

/// A closed output must not hide the exit status.
fn say(text: &str) {
    _ = writeln!(io::stdout(), "{text}");
}

#[derive(Clone, Copy, Default)]
struct Counts {
    different: u64,
    broken: u64,
    /// Calls that the backend lacks, or whose memory the trace lacks.
    missing: u64,
    /// Calls that no sound trace has.
    refused: u64,
    snapshots: u64,
}

struct Judge<'a> {
    args: &'a Args,
    printer: Printer,
    strictness: Strictness,
    tolerance: Tolerance,
    checker: Option<Checker>,
    is_ours: bool,
    is_imported: bool,
    counts: Counts,
    told_of: BTreeSet<String>,
    error: Option<anyhow::Error>,
}

impl Judge<'_> {
    fn report_mismatches(&mut self, number: u64, recorded: &Call, mismatches: &[Mismatch]) {
        self.counts.different += 1;
        if self.counts.different > SHOWN {
            return;
        }
        say(&format!("call {number} differs: {}", self.printer.call(recorded)));
        for mismatch in mismatches {
            let [expected, actual] =
                [&mismatch.recorded, &mismatch.actual].map(|it| self.printer.value(mismatch.param, it));
            let name = if mismatch.param.name == "return" { "result" } else { mismatch.param.name };
            let bytes = mismatch.differing_bytes().filter(|_| expected.starts_with("blob"));
            let detail = bytes.map(|(first, count)| format!("; {count} bytes differ, from offset {first}"));
            say(&format!("  {name}: recorded {expected}, replayed {actual}{}", detail.unwrap_or_default()));
        }
    }

    /// What the program did wrong is for `check` to say.
    #[cold]
    fn report_findings(&mut self, findings: &[Finding]) {
        for finding in findings.iter().filter(|finding| finding.rule.party == Party::Backend) {
            let is_failure = finding.is_failure(self.is_ours);
            self.counts.broken += u64::from(is_failure);
            let verb = if is_failure { "breaks a rule" } else { "departs from an inferred rule (a warning)" };
            say(&format!("call {} {verb}: {}\n{finding}", finding.number, self.printer.call(&finding.call)));
        }
    }
}

impl Observer for Judge<'_> {
    fn hears_every_call(&self) -> bool {
        self.checker.is_some()
    }

    #[inline]
    fn look_before(&mut self, _number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        if matches!(call.function, id::glReadPixels | id::glGetTexImage) && !scene.is_in_primitive() {
            self.tolerance.is_swapped = scene.gl().integer(gl::GL_PACK_SWAP_BYTES) != 0;
        }
    }

    fn after(&mut self, number: u64, recorded: &Call, actual: &Call) -> Flow {
        if let Some(checker) = &mut self.checker {
            checker.observe(number, actual);
            let findings = checker.take_findings();
            if !findings.is_empty() {
                self.report_findings(&findings);
            }
            // A call with no outputs is its own outcome.
            if !std::ptr::eq(recorded, actual) {
                let mut mismatches = compare_within(recorded, actual, self.strictness, self.tolerance);
                // For a call that failed, apitrace has whatever the program's variable held.
                mismatches.retain(|mismatch| !self.is_imported || mismatch.actual != Value::Unwritten);
                if !mismatches.is_empty() {
                    self.report_mismatches(number, recorded, &mismatches);
                }
            }
        }
        if self.error.is_some() { Flow::Stop } else { Flow::Continue }
    }

    fn skipped(&mut self, number: u64, call: &Call, skip: &Skip) {
        let file = self.args.file.display();
        match skip {
            Skip::Unsafe(cause) if !call.unfinished => {
                self.counts.refused += 1;
                if self.counts.refused <= SHOWN {
                    tell(&format!("{file}: call {number} is refused: {cause}\n  {}", self.printer.call(call)));
                }
                return;
            }
            Skip::Unsupported | Skip::Uncaptured(_) if !call.unfinished => self.counts.missing += 1,
            _ => {}
        }
        let foreign = call.arg("name").as_bytes().filter(|_| *skip == Skip::Foreign).map(String::from_utf8_lossy);
        let name = printable(foreign.as_deref().unwrap_or(call.function.name())).into_owned();
        if self.told_of.len() < 4096 && self.told_of.insert(name.clone()) {
            tell(&format!("{file}: {name} is skipped, first at call {number}: {skip}"));
        }
    }

    fn frame(&mut self, index: u64, image: &Image) {
        let Some(folder) = &self.args.snapshots else { return };
        match write_frame(folder, index, image) {
            Ok(()) => self.counts.snapshots += 1,
            Err(error) => self.error = Some(error),
        }
    }
}

fn write_frame(folder: &Path, index: u64, image: &Image) -> Result<()> {
    let path = folder.join(frames::name(index));
    image.to_png().and_then(|png| fs::write(&path, png)).with_context(|| format!("cannot write {}", path.display()))
}
