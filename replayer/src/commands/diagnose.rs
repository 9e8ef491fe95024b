//! `cgltrace diagnose`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cgltrace_diagnose::{Options, Report, Severity, diagnose};
use cgltrace_engine::Backend;
use cgltrace_format::text::printable;
use cgltrace_machine::Machine;
use cgltrace_record::{STACKS_VARIABLE, tell};

use super::say;
use crate::{files, launch, scratch};

#[derive(clap::Args)]
pub struct Args {
    /// The trace
    #[arg(required_unless_present = "program", conflicts_with_all = ["program", "output", "headless", "frames", "clock"])]
    file: Option<PathBuf>,
    /// Exit with 1 for warnings too
    #[arg(long)]
    strict: bool,
    /// Print each finding as a JSON object on a line
    #[arg(long)]
    json: bool,
    /// Also write the findings as SARIF, with paths from the current folder
    #[arg(long, value_name = "F")]
    sarif: Option<PathBuf>,
    /// Keep the program's trace, in which the call numbers count
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    launch: launch::Options,
    /// A program to capture, and its arguments
    #[arg(last = true)]
    program: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let folder = args.file.is_none().then(scratch::folder).transpose()?;
    let traces = match &folder {
        Some(folder) => capture(&args, &args.output.clone().unwrap_or_else(|| folder.path().join("t.cgltrace")))?,
        None => args.file.iter().cloned().collect(),
    };
    let (mut backend, mut reports) = (None, Vec::new());
    for trace in &traces {
        let report = examine(&args, trace, &mut backend)?;
        if traces.len() > 1 && !args.json {
            say(&format!("process {} of {}\n\n", reports.len() + 1, traces.len()));
        }
        print(&args, &report);
        reports.push(report);
    }
    if let Some(path) = &args.sarif {
        let subject = args.file.as_deref().or(args.program.first().map(Path::new)).unwrap_or(path);
        let findings: Vec<_> = reports.iter().flat_map(|report| &report.findings).collect();
        let root = std::env::current_dir().context("cannot tell the current folder")?;
        files::write(path, cgltrace_diagnose::sarif(&findings, subject, &root).as_bytes())?;
    }
    reports.iter_mut().find_map(|report| report.damage.take()).map_or(Ok(()), Err)?;
    let least = if args.strict { Severity::Warning } else { Severity::Error };
    let has_failed = reports.iter().flat_map(|report| &report.findings).any(|finding| finding.severity >= least);
    Ok(ExitCode::from(u8::from(has_failed)))
}

/// Runs the program, and gives the trace of each of its processes.
fn capture(args: &Args, output: &Path) -> Result<Vec<PathBuf>> {
    let is_binary = output.extension().is_some_and(|extension| extension == "cgltrace");
    ensure!(is_binary, "{}: the extension has to be .cgltrace", output.display());
    let mut launch = args.launch.prepare(&args.program)?;
    launch.command.env(STACKS_VARIABLE, "1");
    if args.json {
        launch.command.stdout(std::io::stderr());
    }
    let recorded = launch.record(output)?;
    ensure!(recorded.is_whole, "the program's trace is not whole, so it cannot be diagnosed");
    ensure!(!recorded.traces.is_empty(), "there is no call to diagnose");
    if !recorded.status.success() {
        tell(&format!("the program ended with {}", recorded.status));
    }
    Ok(recorded.traces)
}

/// A process has one backend, which the first trace opens.
fn examine(args: &Args, trace: &Path, backend: &mut Option<(Backend, Options)>) -> Result<Report> {
    let mut source = files::open(trace)?;
    let header = source.header().clone();
    let (backend, options) = match backend {
        Some(opened) => opened,
        None => {
            let recorded = files::machine(trace, &header)?;
            // The variable names the machine for programs. A trace has its own.
            let is_variable = args.launch.machine == std::env::var(cgltrace_machine::VARIABLE).ok();
            let named =
                args.launch.machine.as_deref().filter(|_| !is_variable || args.file.is_none() || recorded.is_none());
            let named = named.map(Machine::resolve).transpose()?;
            let options =
                Options { machine: named.as_ref().map(|it| it.name.clone()), ran_on_machine: args.file.is_none() };
            backend.insert((
                Backend::open(&args.launch.backend, &named.or(recorded).unwrap_or_default().to_text())?,
                options,
            ))
        }
    };
    let report = diagnose(&mut *source, backend, options);
    if args.file.is_some() {
        files::note_abrupt_end(trace, &header);
    }
    Ok(report)
}

fn print(args: &Args, report: &Report) {
    for finding in &report.findings {
        say(&(if args.json { cgltrace_diagnose::json(finding) } else { cgltrace_diagnose::text(finding) } + "\n"));
    }
    if !report.skipped.is_empty() {
        let names: Vec<_> = report.skipped.iter().map(|name| printable(name)).collect();
        tell(&format!("these calls could not be made, and findings may follow from that: {}", names.join(", ")));
    }
    if report.unlisted > 0 {
        tell(&format!("{} more findings of the same rules are not listed", report.unlisted));
    }
    if !report.findings.is_empty() && report.findings.iter().all(|finding| finding.places.is_empty()) && !args.json {
        tell(if report.has_sites {
            "compile the program with -g to see its files and lines"
        } else {
            "capture with --stacks to see the program's files and lines"
        });
    }
    if !args.json {
        let [errors, warnings] = [Severity::Error, Severity::Warning].map(|severity| report.count(severity));
        say(&format!("diagnosed {} calls; {errors} errors, {warnings} warnings\n", report.calls));
    }
}
