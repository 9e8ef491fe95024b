//! A Mac's GL: what a described machine refuses, Apple's extensions, and IOSurfaces.

mod apple;
mod described;
mod surfaces;

use std::path::Path;

use cgltrace_tests::{Run, Scratch, cgltrace, clean};

/// Runs every case, and names all that fail.
#[track_caller]
fn pass(program: &Path, machine: &str, cases: &[&str]) {
    let runs = cases.iter().map(|case| (case, clean(program).arg(case).env("CGLTRACE_MACHINE", machine).run()));
    let failed = runs.filter(|(_, ran)| ran.code != 0 || !ran.stderr.is_empty());
    let failures: String = failed.map(|(case, ran)| format!("{case}: status {}: {}\n", ran.code, ran.stderr)).collect();
    assert!(failures.is_empty(), "on {machine}:\n{failures}");
}

/// Each case passes under the recorder too, and its replay gives what was recorded.
#[track_caller]
fn replay(program: &Path, machine: &str, cases: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for case in cases {
        let trace = format!("{case}.cgltrace");
        let mut capture = cgltrace();
        capture.current_dir(scratch.path()).args(["capture", "--machine", machine, "-o", &trace, "--"]);
        capture.arg(program).arg(case).run().success();
        scratch.cgltrace(&["replay", &trace]).success();
    }
    scratch
}
