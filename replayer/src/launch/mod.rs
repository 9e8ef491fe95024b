//! Starts a program with libcgl loaded into it.

mod child;
mod display;
mod libraries;
mod recording;

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use cgltrace_engine::{Backend, BackendChoice};
use cgltrace_machine::Machine;
use cgltrace_record::destination::BACKEND_VARIABLE;
pub use child::{exit_code, was_interrupted};
use display::Xvfb;
pub use recording::Recorded;

/// What every verb that starts a program takes.
#[derive(clap::Args)]
#[group(id = "launch")]
pub struct Options {
    /// The name or file of a machine
    #[arg(long, value_name = "M", env = "CGLTRACE_MACHINE", hide_env_values = true)]
    pub machine: Option<String>,
    /// The CGL that gets the calls: `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value_t)]
    pub backend: BackendChoice,
    /// Give the program a private X display, which ends with it
    #[arg(long)]
    pub headless: bool,
    /// End the program after this many frames, with status 0
    #[arg(long, value_name = "N")]
    pub frames: Option<NonZeroU64>,
    /// Start the program's clocks at a fixed date, and move them 1/FPS of a second a frame
    #[arg(long, value_name = "FPS", value_parser = frame_rate)]
    pub clock: Option<f64>,
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|rate| (0.001..=1e6).contains(rate)).ok_or("it has to be a number from 0.001 to 1000000")
}

/// A program that is ready to start.
pub struct Launch {
    pub command: Command,
    display: Option<Xvfb>,
}

impl Options {
    /// `program` is its name and its arguments.
    pub fn prepare(&self, program: &[OsString]) -> Result<Launch> {
        let (name, arguments) = program.split_first().context("name a program after `--`")?;
        let is_mac = cfg!(target_os = "macos");
        ensure!(!is_mac || !self.headless && self.clock.is_none(), "--headless and --clock work only on Linux");
        let mut command = Command::new(name);
        command.args(arguments).env_remove(BACKEND_VARIABLE);
        let library = self.backend.library()?;
        libraries::preload(&mut command, self.clock.is_some(), library.as_deref())?;
        // As text, so that a mistake shows now and the program may change its directory.
        if let Some(machine) = &self.machine {
            command.env(cgltrace_machine::VARIABLE, Machine::resolve(machine)?.to_text());
        }
        match library {
            // libcgl stands in front of the framework unless it is told otherwise.
            _ if is_mac && self.backend == BackendChoice::Native => {}
            None => ensure!(!is_mac, "the builtin backend needs EGL, which a Mac lacks"),
            Some(library) => {
                // Whether it loads is better found out now. Opening a backend would hide the program's windows.
                command.env("CGLTRACE_WINDOW", std::env::var_os("CGLTRACE_WINDOW").unwrap_or_default());
                Backend::open(&self.backend, "")?;
                command.env(BACKEND_VARIABLE, library);
            }
        }
        command.envs(self.frames.map(|frames| ("CGLTRACE_FRAMES", frames.to_string())));
        command.envs(self.clock.map(|rate| ("CGLTRACE_CLOCK", rate.to_string())));
        let display = self.headless.then(Xvfb::start).transpose()?;
        display::choose(&mut command, display.as_ref());
        Ok(Launch { command, display })
    }
}

impl Launch {
    /// Runs the program unrecorded. It takes this process over where it can, so that its signals are its own.
    pub fn run(mut self) -> Result<ExitCode> {
        if self.display.is_some() {
            return child::wait_for(&mut self.command).map(exit_code);
        }
        Err(self.command.exec()).with_context(|| format!("cannot run {}", self.command.get_program().display()))
    }
}
