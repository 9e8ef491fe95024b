//! `cargo xtask bench`: ours and apitrace side by side, as ratios of medians from one run.

mod inspect;
mod measure;
mod programs;
mod scaling;
mod speed;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::cargo::{self, Profile, output, root};
use crate::install::{Tree, install};
use crate::packages;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// glxgears, three scenes of glmark2, and a game
    Programs,
    Random,
    Cheap,
    Threads,
    Uploads,
    Scattered,
    /// `state` in the last of 500 frames
    State,
    /// The viewer at 5,000 and 5 million calls
    Viewer,
    /// The time of a conformance run on the default machine
    Suite,
    /// Memory and time at 5 and 50 million calls
    Scaling,
    /// The same for RON and snapshots
    Text,
    /// Memory over many cycles of creating and destroying
    Cycles,
}

#[derive(clap::Args)]
pub struct Args {
    /// The parts to run; all, if none is named
    parts: Vec<Part>,
    /// How often each command is timed
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

/// A folder with an install, the workload's two builds, and the traces.
struct Bench {
    folder: PathBuf,
    runs: u32,
}

impl Bench {
    /// A command line of words without spaces, to be run in the folder.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap_or_default();
        let local = self.folder.join("bin").join(program);
        let mut command = Command::new(if local.exists() { local } else { program.into() });
        command.args(words).current_dir(&self.folder).env_remove("LD_LIBRARY_PATH").env_remove("CGLTRACE_FILE");
        // With no sound device at all, the game aborts as it exits.
        command.env("ALSOFT_DRIVERS", "null");
        command
    }

    fn size(&self, file: &str) -> Result<f64> {
        Ok(self.folder.join(file).metadata().with_context(|| format!("{file} was not written"))?.len() as f64)
    }

    fn compile(&self, name: &str, flags: &str) -> Result<()> {
        let mut compiler = self.command(&format!("cc -O2 -pthread -o bin/{name}"));
        output(compiler.arg(root().join("tests/bench/workload.c")).args(flags.split_whitespace())).map(drop)
    }
}

fn is_under_xvfb() -> bool {
    std::env::var_os("CGLTRACE_BENCH_DISPLAY").is_some()
}

pub fn run(args: Args) -> Result<ExitCode> {
    // apitrace's replayer needs an X server. A private one keeps a desktop's compositor out of the figures.
    if !is_under_xvfb() {
        packages::ensure(&[packages::DRIVER, packages::TESTS, packages::BENCH])?;
        let mut again = Command::new("xvfb-run");
        again
            .args(["-a", "-s", "-screen 0 800x600x24"])
            .arg(std::env::current_exe()?)
            .args(std::env::args_os().skip(1));
        return cargo::exit_code(again.env("CGLTRACE_BENCH_DISPLAY", "1"));
    }
    let built = cargo::build(Profile::Release)?;
    let bench = Bench { folder: built.folder().join("bench"), runs: args.runs };
    install(&built, &Tree(&bench.folder))?;
    bench.compile("on-cgl", "-Iinclude -Llib -Wl,-rpath,$ORIGIN/../lib -lcgl")?;
    bench.compile("on-egl", "-DUSE_EGL -lEGL -lGL")?;

    let wants = |part: Part| args.parts.is_empty() || args.parts.contains(&part);
    let workloads = [
        (Part::Random, "random 5000000"),
        (Part::Cheap, "cheap 5000000"),
        (Part::Threads, "threads 5000000"),
        (Part::Uploads, "uploads 200"),
        (Part::Scattered, "scattered 200"),
    ];
    for (_, workload) in workloads.into_iter().filter(|(part, _)| wants(*part)) {
        speed::workload(&bench, workload)?;
    }
    let run_if = |part: Part, run: fn(&Bench) -> Result<()>| if wants(part) { run(&bench) } else { Ok(()) };
    run_if(Part::Programs, programs::all)?;
    run_if(Part::State, inspect::state)?;
    run_if(Part::Viewer, inspect::viewer)?;
    run_if(Part::Suite, speed::suite)?;
    run_if(Part::Scaling, scaling::calls)?;
    run_if(Part::Text, scaling::text)?;
    run_if(Part::Cycles, scaling::cycles)?;
    remove_traces(&bench.folder)?;
    Ok(ExitCode::SUCCESS)
}

/// They come to gigabytes.
fn remove_traces(folder: &Path) -> Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_file() {
            std::fs::remove_file(path)?;
        }
    }
    Ok(())
}
