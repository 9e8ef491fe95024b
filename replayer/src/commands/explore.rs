//! `cgltrace explore`, and the flags that `reduce` shares.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cgltrace_api::Family;
use cgltrace_conformance::{Session, Settings};
use cgltrace_engine::BackendChoice;
use cgltrace_explore::{Judge, Reduced, generate};
use cgltrace_format::{Header, ron};
use cgltrace_machine::Machine;
use cgltrace_rules::{Dialect, Layer};
use indicatif::ProgressBar;

use super::say;
use crate::files;

#[derive(clap::Args)]
pub struct Backends {
    /// `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    backend: BackendChoice,
    /// A second backend, whose portable answers the first has to repeat
    #[arg(long, value_name = "B")]
    against: Option<BackendChoice>,
    /// The name or file of a machine
    #[arg(long, value_name = "M", env = "CGLTRACE_MACHINE", hide_env_values = true)]
    machine: Option<String>,
    /// `reference` or `macos`, in place of the machine's
    #[arg(long, value_name = "D")]
    dialect: Option<Dialect>,
    /// Hold the backend to inferred rules and undefined calls, as `builtin` is
    #[arg(long)]
    strict: bool,
    /// How long one call may take
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

impl Backends {
    /// The backend under test, and the one that it is held against. `own` is the machine unless one is named.
    pub fn open(&self, own: Option<Machine>) -> Result<(Session, Option<Session>)> {
        let named = self.machine.as_deref().filter(|name| !name.is_empty());
        let machine =
            own.filter(|_| named.is_none()).map_or_else(|| Machine::resolve(named.unwrap_or_default()), Ok)?;
        let open = |backend: &BackendChoice| {
            let mut settings = Settings::new(backend.clone(), machine.clone())?;
            settings.dialect = self.dialect.or(settings.dialect);
            settings.strict |= self.strict;
            settings.timeout = Duration::from_secs(self.timeout);
            Session::open(settings)
        };
        Ok((open(&self.backend)?, self.against.as_ref().map(open).transpose()?))
    }
}

/// `builtin` with the settings of a session on another backend. See [`Judge::controlled_by`].
pub fn control(session: &Session) -> Result<Option<Session>> {
    let settings = Settings { backend: BackendChoice::Builtin, ..session.settings().clone() };
    (session.settings().backend != settings.backend).then(|| Session::open(settings)).transpose()
}

pub fn ensure_ron(output: &Path) -> Result<()> {
    ensure!(output.extension().is_some_and(|it| it == "ron"), "{}: a scenario's name ends in .ron", output.display());
    Ok(cgltrace_format::Output::create(output).map(drop)?)
}

/// Prints a failure and writes its scenario.
pub fn report(reduced: Reduced, header: &Header, session: &Session, output: &Path) -> Result<()> {
    let (account, calls) = (reduced.account(header), reduced.calls.len());
    let scenario = ron::scenario_text(&reduced.into_scenario(header, &session.settings().machine));
    files::write(output, scenario.as_bytes())?;
    say(&format!("{account}\nwrote the {calls} calls that show it to {}\n", output.display()));
    Ok(())
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Api {
    Cgl,
    Agl,
    Nsopengl,
}

impl Api {
    fn layer(self) -> Option<Layer> {
        [None, Some(Layer::Agl), Some(Layer::NsOpenGl)][self as usize]
    }

    fn is_in(self, session: &Session) -> bool {
        session.has_any(self.layer().map_or(Family::Cgl, Layer::family))
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the first sequence. Each further one takes the next number
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many sequences to try [default: 200, or as many as --seconds allows]
    #[arg(long, value_name = "N")]
    runs: Option<u64>,
    /// Start no sequence after this time
    #[arg(long, value_name = "N")]
    seconds: Option<u64>,
    /// The steps of a sequence, each of one or a few calls
    #[arg(long, value_name = "N", default_value_t = 80, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    steps: u32,
    /// Call only this API [default: each that the backend has, by the seed]
    #[arg(long)]
    api: Option<Api>,
    /// The scenario to write [default: explore-SEED.ron]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    backends: Backends,
}

pub fn run(args: Args) -> Result<ExitCode> {
    args.output.as_deref().map_or(Ok(()), ensure_ron)?;
    let (session, reference) = args.backends.open(None)?;
    let mut judge = Judge::new(&session, reference.as_ref());
    let is_wild = [Some(&session), reference.as_ref()].into_iter().flatten().all(|it| it.settings().strict);
    let has = |function| session.has(function) && reference.as_ref().is_none_or(|it| it.has(function));
    let is_there = |api: &Api| api.is_in(&session) && reference.as_ref().is_none_or(|it| api.is_in(it));
    let mut apis = vec![Api::Cgl, Api::Cgl, Api::Agl, Api::Nsopengl];
    apis.retain(|api| args.api.is_none_or(|wanted| wanted == *api) && is_there(api));
    ensure!(!apis.is_empty(), "the backend has no function of that API");
    let (started, bar) = (Instant::now(), ProgressBar::new_spinner());
    let (mut sequences, mut made) = (0, 0);
    while sequences < args.runs.unwrap_or(if args.seconds.is_some() { u64::MAX } else { 200 })
        && args.seconds.is_none_or(|limit| started.elapsed().as_secs() < limit)
    {
        let seed = args.seed.wrapping_add(sequences);
        let mut calls = generate(seed, args.steps, is_wild, apis[(seed % apis.len() as u64) as usize].layer())?;
        calls.retain(|call| call.info().family == Family::Record || has(call.function));
        bar.set_message(format!("seed {seed}"));
        (sequences, made) = (sequences + 1, made + calls.len());
        if let Some(reduced) = judge.reduce_random(calls)? {
            bar.finish_and_clear();
            say(&format!("seed {seed} fails on {}\n", session.settings().backend));
            let output = args.output.unwrap_or_else(|| format!("explore-{seed}.ron").into());
            return report(reduced, &Header::default(), &session, &output).map(|()| ExitCode::FAILURE);
        }
    }
    bar.finish_and_clear();
    let (first, rules) = (args.seed, judge.rules_fired());
    say(&format!("no fault in {sequences} sequences from seed {first}: {made} calls, {rules} rules fired\n"));
    Ok(ExitCode::SUCCESS)
}
