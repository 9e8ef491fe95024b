//! Unchanged Linux programs, through the GLX and EGL layers.

mod libraries;
mod programs;
mod requests;
mod windows;

use std::path::PathBuf;
use std::process::Command;

use cgltrace_tests::{Run, Scratch, Xvfb, cgltrace, clean, root};

/// Compiles a client as its author would, against the system's libraries alone.
fn build(scratch: &Scratch, source: &str, flags: &[&str]) -> PathBuf {
    let mut compiler = Command::new(if source.ends_with(".c") { "cc" } else { "c++" });
    compiler.arg(root().join("tests/clients/toolkits").join(source)).arg("-o").arg(scratch.join("client"));
    compiler.args(flags).run().success();
    scratch.join("client")
}

fn on_mesa(server: &Xvfb, program: &[&str]) -> Command {
    let mut command = clean(program[0]);
    command.args(&program[1..]).env("DISPLAY", &server.display);
    command
}

/// Writes `t.cgltrace`.
fn captured(scratch: &Scratch, server: &Xvfb, flags: &[&str], program: &[&str]) -> Command {
    let mut command = cgltrace();
    command.current_dir(scratch.path()).env("DISPLAY", &server.display);
    command.args(["capture", "-o", "t.cgltrace"]).args(flags).arg("--").args(program);
    command
}
