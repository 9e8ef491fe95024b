//! From a failure to the fewest calls that show it, and to a list of what is known.

use cgltrace_tests::{Run, Scratch, clean, compile};

use super::black_box::run;

const START: &str = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLSetCurrentContext(ctx)";

#[test]
fn reduce_shrinks_whatever_conformance_fails() {
    let scratch = Scratch::new();
    for stated in ["CGLGetVirtualScreen(ctx, 3)", "CGLGetVersion(_, 77)", "glGetString(GL_VENDOR, \"nobody\")"] {
        scratch.write("t.ron", format!("Trace(calls: [{START}, glFlush(), {stated}])"));
        scratch.cgltrace(&["conformance", "t.ron"]).exits(1);
        scratch.cgltrace(&["reduce", "t.ron"]).success();
        assert!(!scratch.read("t.reduced.ron").contains("glFlush"), "{stated}");
        scratch.cgltrace(&["conformance", "t.reduced.ron"]).exits(1);
    }
    scratch.write("t.ron", "Trace(calls: [CGLChoosePixelFormat([kCGLPFAStereo, kCGLPFAOffScreen, 0], maybe, _)])");
    scratch.cgltrace(&["conformance", "t.ron"]).success();
    scratch.cgltrace(&["reduce", "t.ron"]).exits(2).says("nothing to reduce");
}

#[test]
fn reduce_takes_the_name_of_a_scenario() {
    let (scratch, fault) = (Scratch::new(), [("FAULT", "retain_unused")]);
    run(&scratch, &fault, &["reduce", "agl/option/global"]).success().says("the 2 calls");
    run(&scratch, &fault, &["conformance", "agl-option-global.reduced.ron"]).exits(1).says("agl.configured");
    scratch.cgltrace(&["reduce", "agl/option/global"]).exits(2).says("nothing to reduce");
    scratch.cgltrace(&["reduce", "agl/option/globl"]).exits(2).says("agl/option/global");
}

#[test]
fn a_cause_is_told_once_with_a_scenario_and_a_program_that_the_reports_link() {
    let (scratch, fault) = (Scratch::new(), [("FAULT", "uneven_rectangle_refused")]);
    let reports = ["--repro", "small ones", "--html", "page", "--markdown", "report.md"];
    let args = [&["conformance", "agl/twin/pbuffer/draw", "agl/twin/pbuffer/sizes"], &reports[..]].concat();
    let ran = run(&scratch, &fault, &args).exits(1).says("agl.succeeds in aglCreatePBuffer: 2 scenarios");
    assert_eq!(ran.stdout.matches("expected:").count(), 1);
    let stem = "small ones/agl-succeeds-aglCreatePBuffer";
    assert_eq!(scratch.cgltrace(&["dump", &format!("{stem}.ron")]).stdout.lines().count(), 1);
    clean(compile(scratch.join(&format!("{stem}.c")))).run().success();
    let link = stem.replace(' ', "%20");
    assert!(scratch.read("page/index.html").contains(&format!("href=\"../{link}.c\"")));
    assert!(scratch.read("report.md").contains(&format!("]({link}.ron)")));
}

#[test]
fn a_known_failure_hides_only_the_rules_that_it_names() {
    let scratch = Scratch::new();
    let with = |fault, more: &[&str]| {
        run(&scratch, &[("FAULT", fault)], &[&["conformance", "agl/attribute/own"], more].concat())
    };
    with("level_ignored", &["--write-known-failures", "known.ron"]).success();
    assert!(scratch.read("known.ron").contains("rules: [\"agl.exact-attributes\"]"));
    with("level_ignored", &["--known-failures", "known.ron"]).success().says("1 failed as known");
    with("one_format_only", &["--known-failures", "known.ron"]).exits(1).says("agl.no-recovery");
    scratch.write("known.ron", "KnownFailures(version: 1, scenarios: { \"agl/attribute/own\": \"anything\" })");
    with("one_format_only", &["--known-failures", "known.ron"]).success();
    scratch.write("known.ron", "(scenarios: { \"agl/attribute/own\": (reason: \"a slip\", rules: [\"agl.find\"]) })");
    with("none", &["--known-failures", "known.ron"]).exits(2).says("agl.finds");
}
