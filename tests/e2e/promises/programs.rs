//! Programs and scripts that were written against the first release keep working.

use std::collections::BTreeSet;
use std::fs;

use cgltrace_tests::{Run, Scratch, clean, libcgl};

use super::golden;

fn missing(list: &str, text: &str) -> Vec<String> {
    let words: BTreeSet<&str> = text.split([' ', '\n', ',', ':']).collect();
    list.split_whitespace().filter(|name| !words.contains(name)).map(str::to_owned).collect()
}

#[test]
fn every_export_is_still_there() {
    let symbols = clean("nm").args(["-D", "--defined-only"]).arg(libcgl()).run().success();
    assert_eq!(missing(&fs::read_to_string(golden("exports.txt")).unwrap(), &symbols.stdout), [""; 0]);
}

#[test]
fn every_verb_and_flag_is_still_there() {
    for line in fs::read_to_string(golden("flags.txt")).unwrap().lines() {
        let (verb, flags) = line.split_once(' ').unwrap();
        assert_eq!(missing(flags, &Scratch::new().cgltrace(&[verb, "--help"]).success().stdout), [""; 0], "{verb}");
    }
}

#[test]
fn every_rule_id_is_still_there() {
    let rules = Scratch::new().cgltrace(&["explain"]).success();
    assert_eq!(missing(&fs::read_to_string(golden("rules.txt")).unwrap(), &rules.stdout), [""; 0]);
}

#[test]
fn an_agl_program_still_builds_and_runs() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &cgltrace_tests::compile(golden("programs/agl_window.c")), &[]).success();
    assert_eq!(scratch.replay_frames("t.cgltrace").len(), 3);
}
