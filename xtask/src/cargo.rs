//! Running cargo and other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// `cargo VERB` on this workspace. The working directory stays, so that relative paths mean what the user meant.
pub fn cargo(verb: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.arg(verb).arg("--manifest-path").arg(root().join("Cargo.toml"));
    command
}

/// Runs a command and passes on its exit code.
pub fn exit_code(command: &mut Command) -> Result<ExitCode> {
    let status = command.status().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
}

/// The standard output of a command that has to succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program} failed ({})", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Profile {
    Release,
    Dev,
}

pub struct Built {
    pub cgltrace: PathBuf,
    pub libcgl: PathBuf,
    /// What `--clock` preloads, on Linux.
    pub clock: Option<PathBuf>,
    pub is_for_mac: bool,
    /// The command as this machine can run it.
    pub runnable: PathBuf,
}

impl Built {
    /// Cargo's folder for the profile.
    pub fn folder(&self) -> &Path {
        self.cgltrace.parent().expect("cargo names a file in a folder")
    }
}

/// Builds the command and the library, and asks cargo where it put them.
pub fn build(profile: Profile) -> Result<Built> {
    // The whole workspace resolves features as the tests do, so a development build is made only once.
    let selection: &[&str] = match profile {
        Profile::Dev => &["--workspace"],
        Profile::Release => &["--release", "--package=cgltrace", "--package=cgltrace-abi", "--package=cgltrace-clock"],
    };
    built(cargo("build").args(selection), cfg!(target_os = "macos"))
}

/// The triple of this machine.
pub fn host() -> Result<String> {
    Ok(output(Command::new("rustc").args(["--print", "host-tuple"]))?.trim().to_owned())
}

/// Runs a `cargo build`.
pub fn built(build: &mut Command, is_for_mac: bool) -> Result<Built> {
    let messages = output(build.arg("--message-format=json-render-diagnostics"))?;
    let files: Vec<PathBuf> = messages
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
        .filter_map(|mut message| serde_json::from_value::<Vec<PathBuf>>(message["filenames"].take()).ok())
        .flatten()
        .collect();
    let find = |name: &str| {
        files.iter().find(|file| file.ends_with(name)).cloned().with_context(|| format!("cargo built no {name}"))
    };
    let libcgl = find(if is_for_mac { "libcgl.dylib" } else { "libcgl.so" })?;
    let clock = (!is_for_mac).then(|| find("libcgltrace_clock.so")).transpose()?;
    Ok(Built { cgltrace: find("cgltrace")?, libcgl, clock, is_for_mac, runnable: find("cgltrace")? })
}
