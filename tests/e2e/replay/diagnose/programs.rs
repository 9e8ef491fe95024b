//! Whole programs: their files and lines, and the sound ones.

use std::path::PathBuf;

use cgltrace_tests::{Run, Scratch, cgltrace, compile, compile_with, root};
use serde_json::Value;

use super::parse;

const SOURCE: &str = "tests/clients/replay/mistakes.c";

fn mistakes() -> PathBuf {
    compile_with(root().join(SOURCE), &["-g"])
}

fn line_of(comment: &str) -> usize {
    let source = std::fs::read_to_string(root().join(SOURCE)).unwrap();
    1 + source.lines().position(|line| line.contains(&format!("/* {comment} */"))).unwrap()
}

#[test]
fn findings_of_a_program_have_its_lines_and_are_folded_by_them() {
    let ran = cgltrace().args(["diagnose", "--json", "--"]).arg(mistakes()).arg("enums").run().exits(1);
    let findings = parse(&ran);
    assert!(findings.iter().all(|it| it["file"].as_str().unwrap().ends_with(SOURCE) && it["count"] == 3));
    let lines: Vec<Value> = findings.iter().map(|finding| finding["line"].clone()).collect();
    assert_eq!(lines, ["first", "second", "in the helper"].map(line_of));
    let text = cgltrace().args(["diagnose", "--"]).arg(mistakes()).arg("enums").run().exits(1);
    text.says(&format!("mistakes.c:{}\n", line_of("the helper's caller"))).says("the program's own output");
}

#[test]
fn a_trace_with_stacks_keeps_its_lines_without_the_program_and_gives_them_as_sarif() {
    let scratch = Scratch::new();
    std::fs::copy(mistakes(), scratch.join("program")).unwrap();
    scratch.cgltrace(&["capture", "--stacks", "-o", "t.cgltrace", "--", "./program", "winding"]).success();
    std::fs::remove_file(scratch.join("program")).unwrap();
    scratch.cgltrace(&["replay", "t.cgltrace"]).success();

    let mut diagnose = cgltrace();
    diagnose.current_dir(root()).arg("diagnose").arg(scratch.join("t.cgltrace")).arg("--sarif");
    diagnose.arg(scratch.join("t.sarif")).run().success().says("1 warnings");
    let sarif: Value = serde_json::from_str(&scratch.read("t.sarif")).unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    assert!(sarif["version"] == "2.1.0" && result["level"] == "warning");
    assert!(result["ruleId"] == "diagnose.all-culled" && run["tool"]["driver"]["rules"][0]["id"] == result["ruleId"]);
    let place = &result["locations"][0]["physicalLocation"];
    assert!(
        place["artifactLocation"]["uri"] == SOURCE && place["region"]["startLine"] == line_of("the draw"),
        "{place}"
    );
    scratch.cgltrace(&["diagnose", "t.cgltrace", "--sarif", "absent/t.sarif"]).exits(2);
}

#[test]
fn a_pointer_that_ends_the_program_is_found_on_its_line() {
    let ran = cgltrace().args(["diagnose", "--json", "--"]).arg(mistakes()).arg("crash").run().exits(1).says("SIGSEGV");
    let [finding] = &parse(&ran)[..] else { panic!("{}", ran.stdout) };
    assert!(finding["rule"] == "diagnose.missing-memory" && finding["line"] == line_of("the crash"), "{finding}");
}

#[test]
fn a_program_that_makes_no_call_does_not_pass() {
    let scratch = Scratch::new();
    scratch.cgltrace(&["diagnose", "--", "true"]).exits(2).says("no call to diagnose");
    scratch.cgltrace(&["diagnose"]).exits(2);
}

#[test]
fn our_sound_clients_have_no_finding() {
    let clients = [
        "examples/triangle.c",
        "examples/core_profile.c",
        "examples/agl_window.c",
        "examples/choosing.c",
        "clients/recording/core_memory.c",
        "clients/replay/mistakes.c",
    ];
    let scratch = Scratch::new();
    for client in clients {
        scratch.cgltrace(&["diagnose", "--strict", "--", compile(client).to_str().unwrap()]).success();
    }
}

#[test]
fn glxgears_and_glmark2_have_no_finding() {
    let scenes = ["texture:texture-filter=mipmap", "desktop", "shadow", "buffer:update-method=map"];
    let scenes = scenes.map(|scene| format!("--benchmark={scene}:nframes=3"));
    let glmark2 = [&["glmark2", "--size=64x64"][..], &scenes.each_ref().map(String::as_str)].concat();
    for program in [&["glxgears"][..], &glmark2] {
        let flags = ["diagnose", "--strict", "--headless", "--frames", "12", "--"];
        Scratch::new().cgltrace(&[&flags, program].concat()).success().says("0 errors, 0 warnings");
    }
}
