//! The Debian packages that the project needs.

use std::io::ErrorKind;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

use crate::cargo::output;

/// What drawing needs.
pub const DRIVER: &[&str] = &["libegl1", "libegl-mesa0", "libgl1-mesa-dri"];

/// What only the tests and the benchmark need.
pub const TESTS: &[&str] = &[
    "apitrace",
    "brotli",
    "chromium",
    "chromium-driver",
    "cmake",
    "dpkg-dev",
    "freeglut3-dev",
    "g++",
    "gcc",
    "git",
    "glmark2-x11",
    "gobjc",
    "libegl-dev",
    "libepoxy-dev",
    "libgl-dev",
    "libglfw3-dev",
    "libglu1-mesa",
    "libgnustep-base-dev",
    "libsdl2-dev",
    "libx11-dev",
    "make",
    "mesa-utils",
    "pkgconf",
    "python3",
    "python3-glad",
    "python3-opengl",
    "qtbase5-dev",
    "xauth",
    "xdotool",
    "xvfb",
    "zstd",
];

/// The game that the benchmark runs.
pub const BENCH: &[&str] = &["extremetuxracer"];

/// Installs what is missing: as root, or through a sudo that asks no password when `CI` is set.
pub fn ensure(lists: &[&[&str]]) -> Result<()> {
    let wanted = lists.concat();
    let Some(missing) = missing(&wanted)? else {
        eprintln!("xtask: this system has no dpkg; it needs its own counterparts of: {}", wanted.join(" "));
        return Ok(());
    };
    if missing.is_empty() {
        return Ok(());
    }
    let install = [&["install", "-y", "--no-install-recommends"], missing.as_slice()].concat();
    let Some(launcher) = root_launcher() else {
        bail!("packages are missing. Install them with:\n  sudo apt-get update && sudo apt-get {}", install.join(" "));
    };
    eprintln!("xtask: installing {}", missing.join(" "));
    let apt_get = |arguments: &[&str]| {
        output(Command::new(launcher).args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]).args(arguments))
    };
    // One source that cannot be reached fails the update, though the others may hold all that is needed.
    if let Err(error) = apt_get(&["update"]) {
        eprintln!("xtask: apt-get update: {error}");
    }
    apt_get(&install).with_context(|| format!("cannot install {}", missing.join(" ")))?;
    Ok(())
}

/// `None` where there is no dpkg to ask.
fn missing<'a>(wanted: &[&'a str]) -> Result<Option<Vec<&'a str>>> {
    let query = Command::new("dpkg-query").args(["-W", "-f=${db:Status-Status} ${Package}\\n"]).args(wanted).output();
    let listing = match query {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.context("cannot run dpkg-query")?.stdout,
    };
    let listing = String::from_utf8_lossy(&listing);
    let installed: Vec<&str> = listing.lines().filter_map(|line| line.strip_prefix("installed ")).collect();
    Ok(Some(wanted.iter().copied().filter(|name| !installed.contains(name)).collect()))
}

/// A program that takes variables and a command, and runs that as root.
fn root_launcher() -> Option<&'static str> {
    if output(Command::new("id").arg("-u")).is_ok_and(|id| id.trim() == "0") {
        return Some("env");
    }
    let asks_nothing = || Command::new("sudo").args(["-n", "true"]).stderr(Stdio::null()).status();
    (std::env::var_os("CI").is_some() && asks_nothing().is_ok_and(|status| status.success())).then_some("sudo")
}
