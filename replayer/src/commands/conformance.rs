//! `cgltrace conformance`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, bail};
use cgltrace_conformance::{Entry, KnownFailures, Plan, Session, Settings, Shard};
use cgltrace_engine::BackendChoice;
use cgltrace_format::text::{printable, unknown};
use cgltrace_machine::Machine;
use cgltrace_record::tell;
use cgltrace_report::terminal;
use cgltrace_rules::Dialect;
use indicatif::{ProgressBar, ProgressStyle};

mod repro;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the scenarios whose names contain one of these. The path of a .ron or .cgltrace file runs that file
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    backend: BackendChoice,
    /// The name or file of a machine, for the scenarios that name none
    #[arg(long, value_name = "M", env = "CGLTRACE_MACHINE", hide_env_values = true)]
    machine: Option<String>,
    /// `reference` or `macos`, in place of the machine's
    #[arg(long, value_name = "D")]
    dialect: Option<Dialect>,
    /// Run the scenarios of this file or folder in place of the suite. May be repeated
    #[arg(long, value_name = "PATH")]
    scenarios: Vec<PathBuf>,
    /// Stop at the first failure
    #[arg(long)]
    fail_fast: bool,
    /// Run part I of N, from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Make failures of warnings, as on `builtin`
    #[arg(long)]
    strict: bool,
    /// Expect the failures that FILE lists. One of them that passes fails the run
    #[arg(long, value_name = "FILE")]
    known_failures: Option<PathBuf>,
    /// Write this run's failures to FILE as known, keeping the reasons that it has
    #[arg(long, value_name = "FILE", conflicts_with = "fail_fast")]
    write_known_failures: Option<PathBuf>,
    /// How many scenarios run at once [default: one for each processor, up to 8]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    /// How long one call may take
    #[arg(long, value_name = "SECONDS", default_value_t = Settings::TIMEOUT.as_secs())]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
    /// For each cause of failure, write the fewest calls that show it to DIR, as a scenario and as a C program
    #[arg(long, value_name = "DIR")]
    repro: Option<PathBuf>,
    #[command(flatten)]
    reports: super::report::Reports,
    /// Print the names of the scenarios, and run nothing
    #[arg(long)]
    list: bool,
    /// End with every function's results and every rule
    #[arg(long)]
    coverage: bool,
    /// Print each scenario as it ends, with every finding and its calls with their answers
    #[arg(short, long)]
    verbose: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let plan = plan(&args)?;
    if args.list {
        plan.chosen().try_for_each(|entry| writeln!(io::stdout(), "{}", printable(&entry.name)))?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut rewritten = match &args.write_known_failures {
        Some(path) if path.metadata().is_ok_and(|it| it.len() > 0) => KnownFailures::read(path)?,
        _ => plan.known_failures.clone(),
    };
    let mut settings = Settings::new(args.backend.clone(), Machine::resolve(args.machine.as_deref().unwrap_or(""))?)?;
    settings.dialect = args.dialect.or(settings.dialect);
    settings.strict |= args.strict;
    settings.timeout = Duration::from_secs(args.timeout);
    args.reports.prepare()?;
    args.repro.as_deref().map_or(Ok(()), crate::files::create_folder)?;
    let session = Session::open(settings)?;

    let total = plan.chosen().count();
    let bar = ProgressBar::new(total as u64).with_style(ProgressStyle::with_template("{bar:40} {pos}/{len}")?);
    let done = AtomicUsize::new(0);
    let run = plan.run(&session, |result| {
        if args.verbose {
            let (text, width, at) = (terminal::scenario(result), total.to_string().len(), done.fetch_add(1, Relaxed));
            // A closed output must not hide the exit status.
            bar.suspend(|| _ = write!(io::stdout().lock(), "[{:width$}/{total}] {text}", at + 1));
        }
        bar.inc(1);
    });
    bar.finish_and_clear();
    let mut run = run?;
    if let Some(path) = &args.write_known_failures {
        rewritten.update(&mut run);
        rewritten.write(path)?;
        tell(&format!("{} lists {} known failures", path.display(), rewritten.names().count()));
    }
    if let Some(folder) = &args.repro {
        repro::write(&mut run, &plan.entries, &session, folder)?;
    }
    super::say(&terminal::summary(&run, total, args.coverage));
    args.reports.write(&run)?;
    Ok(ExitCode::from(u8::from(run.has_failed())))
}

fn plan(args: &Args) -> Result<Plan> {
    let is_file = |filter: &&String| [".ron", ".cgltrace"].iter().any(|end| filter.to_lowercase().ends_with(end));
    let (files, filters): (Vec<&String>, Vec<&String>) = args.filters.iter().partition(is_file);
    let paths: Vec<&Path> =
        args.scenarios.iter().map(PathBuf::as_path).chain(files.into_iter().map(Path::new)).collect();
    let mut entries = match paths[..] {
        [] => Entry::built_in(),
        _ => paths.into_iter().map(Entry::at).collect::<Result<Vec<_>>>()?.concat(),
    };
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    let names = || entries.iter().map(|entry| entry.name.as_str());
    if let Some((name, _)) = names().zip(names().skip(1)).find(|(name, next)| name == next) {
        bail!("two scenarios are named `{name}`");
    }
    if let Some(filter) = filters.iter().find(|filter| !names().any(|name| name.contains(filter.as_str()))) {
        let is_folder = Path::new(filter).is_dir();
        bail!(
            "{}{}",
            unknown("scenario", filter, names()),
            if is_folder { " A folder takes --scenarios." } else { "" }
        );
    }
    let known_failures = args.known_failures.as_deref().map(KnownFailures::read).transpose()?.unwrap_or_default();
    for stale in known_failures.names().filter(|known| !names().any(|name| name == *known)) {
        tell(&format!("the known failures have an {}", unknown("scenario", stale, names())));
    }
    entries.retain(|entry| filters.is_empty() || filters.iter().any(|filter| entry.name.contains(filter.as_str())));
    let jobs = args.jobs.map_or(0, usize::from);
    Ok(Plan { entries, shard: args.shard, jobs, fail_fast: args.fail_fast, known_failures })
}
