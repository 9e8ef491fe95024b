//! `cgltrace check`.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cgltrace_api::{Role, id};
use cgltrace_format::{Call, Printer};
use cgltrace_rules::{Checker, Dialect, Finding, Party};

use crate::files;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// `reference` or `macos`, in place of the trace's own
    #[arg(long, value_name = "D")]
    dialect: Option<Dialect>,
    /// Exit with 1 for warnings and for the program's own faults too
    #[arg(long)]
    strict: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut source = files::open(&args.file)?;
    let header = source.header().clone();
    let dialect = args.dialect.map_or_else(|| files::dialect(&args.file, &header), Ok)?;
    let display_bits = files::machine(&args.file, &header)?.and_then(|machine| machine.unusual_display_bits());
    let (mut checker, mut call, mut count) =
        (Checker::new(dialect).with_display_bits(display_bits), Call::default(), 0);
    let mut may_end_frame = false;
    let damage = loop {
        match source.read(&mut call) {
            Ok(true) => checker.observe(count, &call),
            ended => break ended.err(),
        }
        if call.depth == 0 {
            may_end_frame = matches!(call.info().role, Role::Swap | Role::Flush) || call.function == id::glReadPixels;
        }
        count += 1;
    };
    // What a program would have released had it gone on is no leak.
    let was_stopped = may_end_frame && header.properties.contains_key("frame-limit");
    let is_whole = damage.is_none() && !was_stopped && !header.properties.contains_key(cgltrace_format::live::ENDED.0);
    let verdict = if is_whole { checker.finish() } else { checker.break_off() };

    // Only our own implementation leaves a machine in its traces.
    let is_ours = !header.machine.is_empty() && !header.properties.contains_key("imported-from");
    let (application, backend): (Vec<&Finding>, Vec<&Finding>) =
        verdict.findings.iter().partition(|finding| finding.rule.party == Party::Application);
    let (faults, warnings): (Vec<&Finding>, Vec<&Finding>) = backend.into_iter().partition(|it| it.is_failure(is_ours));
    let (printer, mut text) = (Printer::new(&header), String::new());
    let sections = [
        ("Backend faults", &faults),
        ("Warnings: the backend departs from inferred rules", &warnings),
        ("Application faults", &application),
    ];
    for (title, findings) in sections.iter().filter(|(_, findings)| !findings.is_empty()) {
        _ = writeln!(text, "{title}\n");
        findings.iter().for_each(|it| _ = writeln!(text, "call {}: {}\n{it}\n", it.number, printer.call(&it.call)));
    }
    let (rules, [backend, warned, own]) = (verdict.fired.len(), sections.map(|(_, findings)| findings.len()));
    _ = write!(text, "checked {count} calls against {rules} rules of the {dialect} dialect; ");
    _ = write!(text, "{backend} backend faults, {warned} warnings, {own} application faults");
    if verdict.unlisted > 0 {
        _ = write!(text, ", and {} more breaks of the same rules", verdict.unlisted);
    }
    // A closed output must not hide the exit status.
    _ = writeln!(io::stdout(), "{text}");
    damage.map_or(Ok(()), Err)?;
    files::note_abrupt_end(&args.file, &header);
    Ok(ExitCode::from(u8::from(backend > 0 || (args.strict && warned + own > 0))))
}
