//! What users stored with the first release, other than traces, opens unchanged.

use std::fs;

use cgltrace_tests::{Scratch, compile};

use super::golden;
use crate::foreign::with_imperfect_backend;

#[test]
fn snapshot_folders_still_match_their_programs() {
    let scratch = Scratch::new();
    for name in ["triangle", "core_profile"] {
        fs::create_dir(scratch.join(name)).unwrap();
        let files = ["transcript.txt", "frame-000000.png"]
            .map(|file| (format!("{name}/{file}"), fs::read(golden(&format!("snapshots/{name}/{file}"))).unwrap()));
        files.iter().for_each(|(file, bytes)| _ = scratch.write(file, bytes));
        let program = compile(golden(&format!("programs/{name}.c")));
        scratch.cgltrace(&["snapshot", name, "--", program.to_str().unwrap()]).success();
        assert!(files.iter().all(|(file, bytes)| fs::read(scratch.join(file)).unwrap() == *bytes));
    }
}

#[test]
fn scenarios_still_pass() {
    Scratch::new().cgltrace(&["conformance", "--scenarios", &golden("scenarios")]).success().says("4 passed");
}

#[test]
fn a_machine_still_has_its_renderers() {
    let listed = Scratch::new().cgltrace(&["renderers", "--machine", &golden("machine.ron")]).success();
    let machine = cgltrace_machine::Machine::resolve(&golden("machine.ron")).unwrap();
    assert_eq!((machine.displays.len(), machine.renderers.len()), (2, 4));
    assert!(machine.renderers.iter().all(|renderer| listed.stdout.contains(&format!("{:08x}", renderer.id))));
}

#[test]
fn known_failures_are_still_expected() {
    let run = ["conformance", "--backend", "libimperfect.so", "context/current-per-thread"];
    let scratch = with_imperfect_backend();
    scratch.cgltrace(&run).exits(1);
    scratch.cgltrace(&[&run[..], &["--known-failures", &golden("known-failures.ron")]].concat()).success();
}

#[test]
fn results_still_merge() {
    let scratch = Scratch::new();
    let shards = ["results-1.json", "results-2.json"].map(golden);
    scratch.cgltrace(&["report", &shards[0], &shards[1], "--junit", "all.xml"]).exits(1);
    let stored: usize =
        shards.iter().map(|file| fs::read_to_string(file).unwrap().matches("\"outcome\"").count()).sum();
    assert_eq!(scratch.read("all.xml").matches("<testcase ").count(), stored);
}
