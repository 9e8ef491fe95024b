//! A CGL that is not ours: judged, recorded, and reduced.

use std::process::Command;

use cgltrace_tests::{Run, Scratch, root};

const START: &str = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx)";

/// A folder with `libimperfect.so`, and scenarios in `own/` that end in each way on it.
pub fn with_imperfect_backend() -> Scratch {
    let scratch = Scratch::new();
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o"]).arg(scratch.join("libimperfect.so"));
    compiler.arg(root().join("tests/clients/backends/imperfect.c")).run().success();
    std::fs::create_dir(scratch.join("own")).unwrap();
    let scenarios = [
        ("crashes", "CGLSetVirtualScreen(ctx, 5)"),
        ("fails", "CGLSetCurrentContext(ctx), Thread(1), CGLGetCurrentContext()"),
        ("hangs", "CGLLockContext(ctx), CGLLockContext(ctx)"),
        ("lacks", "CGLClearDrawable(ctx)"),
        ("passes", "CGLSetCurrentContext(ctx), CGLGetCurrentContext()"),
        ("skips", "aglGetError()"),
        ("undefined-crash", "CGLSetVirtualScreen(ctx, 5)"),
    ];
    for (name, calls) in scenarios {
        scratch.write(&format!("own/{name}.ron"), format!("Trace(calls: [{START}, {calls}])"));
    }
    scratch
}

pub const OWN: [&str; 7] = ["conformance", "--backend", "libimperfect.so", "--scenarios", "own", "--timeout", "4"];

#[test]
fn a_crash_a_hang_or_a_missing_symbol_costs_one_scenario() {
    let ran = with_imperfect_backend().cgltrace(&OWN).exits(1);
    ran.says("2 passed, 1 failed, 1 skipped, 1 blocked, 1 crashed, 1 timed out, 1 with warnings")
        .says("own/crashes: CGLSetVirtualScreen: the process ended with SIGABRT")
        .says("own/hangs: CGLLockContext: no return")
        .says("does not export CGLClearDrawable")
        .says("rule:     current.per-thread (Documented)")
        .says("source:   CGL Reference, CGLSetCurrentContext");
}

#[test]
fn known_failures_are_written_and_expected_and_may_not_pass() {
    let scratch = with_imperfect_backend();
    let run = |more: &[&str]| scratch.cgltrace(&[&OWN[..], &["fails", "passes", "crashes"], more].concat());
    run(&["--write-known-failures", "known.ron"]).success();
    run(&["--known-failures", "known.ron"]).success().says("2 failed as known");
    assert!(scratch.read("known.ron").contains("current.per-thread"));

    scratch.write(
        "known.ron",
        scratch.read("known.ron").replace("scenarios: {", "scenarios: { \"own/passes\": \"once\","),
    );
    run(&["--known-failures", "known.ron"]).exits(1).says("1 passed unexpectedly");
    scratch.write("known.ron", "(scenarios: { \"own/fails\": \"\" })");
    run(&["--known-failures", "known.ron"]).exits(2).says("has no reason");
}

#[test]
fn the_suite_finds_its_faults() {
    let scratch = with_imperfect_backend();
    let filters = ["library/version", "context/current", "lock/"];
    let known = root().join("traces/known-failures/imperfect.ron");
    let run = [&["conformance", "--backend", "libimperfect.so", "--timeout", "4"], &filters[..]].concat();
    scratch
        .cgltrace(&[&run[..], &["--known-failures", known.to_str().unwrap()]].concat())
        .success()
        .says("failed as known");
    scratch.cgltrace(&["conformance", "--backend", "own/fails.ron"]).exits(2).says("cannot load the backend");
}

#[test]
fn the_recorder_stands_in_front_of_it_and_the_trace_reduces() {
    let scratch = with_imperfect_backend();
    let mut compiler = Command::new("cc");
    compiler.current_dir(scratch.path()).arg(root().join("tests/clients/backends/client.c"));
    compiler.args(["-o", "client", "-L.", "-limperfect", "-Wl,-rpath,$ORIGIN"]).run().success();
    // The program's status is the interval that it reads back.
    scratch.cgltrace(&["capture", "-o", "ours.cgltrace", "--", "./client"]).exits(1);
    scratch.cgltrace(&["capture", "-o", "t.cgltrace", "--backend", "libimperfect.so", "--", "./client"]).exits(0);
    scratch.cgltrace(&["check", "t.cgltrace"]).exits(1).says("parameter.kept");

    scratch.cgltrace(&["reduce", "ours.cgltrace", "--backend", "libimperfect.so", "-o", "small.ron"]).success();
    insta::assert_snapshot!(scratch.read("small.ron"));
    scratch.cgltrace(&["conformance", "small.ron", "--backend", "libimperfect.so"]).exits(1).says("parameter.kept");
    scratch.cgltrace(&["conformance", "small.ron"]).success();

    // With no backend that fails, the recorded answers are reduced.
    scratch.cgltrace(&["reduce", "t.cgltrace"]).success().says("wrote the 4 calls");
    scratch.cgltrace(&["check", "t.reduced.ron"]).exits(1).says("parameter.kept");
    scratch.cgltrace(&["reduce", "ours.cgltrace"]).exits(2).says("nothing to reduce");
    scratch
        .cgltrace(&["reduce", "own/crashes.ron", "--backend", "libimperfect.so", "crash.ron"])
        .success()
        .says("SIGABRT");
}
