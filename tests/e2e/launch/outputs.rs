//! What `capture` and `CGLTRACE_FILE` leave on the disk, and what they claim about it.

use std::fs;
use std::path::PathBuf;

use cgltrace_api::id;
use cgltrace_format::Trace;
use cgltrace_tests::{Ran, Run, Scratch, clean, compile, prefix};

fn program() -> PathBuf {
    compile("clients/recording/endings.c")
}

/// Runs a script in which `$0` is the program and `$1` the command.
fn shell(scratch: &Scratch, file: &str, script: &str) -> Ran {
    let mut command = clean("sh");
    command.current_dir(scratch.path()).env("CGLTRACE_FILE", file).env("MESA_SHADER_CACHE_DISABLE", "true");
    command.args(["-c", script]).arg(program()).arg(prefix().join("bin/cgltrace")).run()
}

fn numbered_calls(path: PathBuf) -> usize {
    let trace = Trace::read_all(&mut *cgltrace_format::open(&path).unwrap()).unwrap();
    trace.calls.iter().filter(|call| call.function == id::glTexCoord2i).count()
}

fn in_every_file(scratch: &Scratch) -> Vec<usize> {
    let mut counts: Vec<usize> =
        fs::read_dir(scratch.path()).unwrap().map(|entry| numbered_calls(entry.unwrap().path())).collect();
    counts.sort();
    counts
}

#[test]
fn the_variable_alone_keeps_the_first_of_a_script_s_programs() {
    let scratch = Scratch::new();
    shell(&scratch, "t.cgltrace", r#""$0" return 5; "$0" return 6; exec "$0" return 7"#).success();
    assert_eq!((numbered_calls(scratch.join("t.cgltrace")), in_every_file(&scratch)), (5, vec![5, 6, 7]));
}

#[test]
fn a_run_that_is_repeated_replaces_its_own_trace_and_no_other_program_s() {
    let scratch = Scratch::new();
    for script in [r#""$0" return 4; true"#, r#""$0" return 5; true"#, r#"exec "$0" return 6"#] {
        shell(&scratch, "t.cgltrace", script).success();
    }
    assert_eq!(in_every_file(&scratch), [6]);
    let mut other = clean(compile("examples/choosing.c"));
    other.env("CGLTRACE_FILE", scratch.join("t.cgltrace")).run().success().says("was moved to");
    assert_eq!((numbered_calls(scratch.join("t.cgltrace")), in_every_file(&scratch)), (0, vec![0, 6]));
}

#[test]
fn a_trace_that_is_not_whole_fails_a_capture_whose_program_succeeded() {
    let scratch = Scratch::new();
    let capture = |how: &str| format!(r#"ulimit -f 2048; "$1" capture -o t.cgltrace -- "$0" {how} 300000"#);
    shell(&scratch, "", &capture("return")).exits(2).says("all made").says("cannot write");
    shell(&scratch, "", &capture("_exit")).exits(7);
    // The process that loses calls need not be the first.
    let second = r#""$1" capture -o u.cgltrace -- sh -c '"$0" return 5; ulimit -f 1; "$0" return 5' "$0""#;
    shell(&scratch, "", second).exits(2).says("cannot record to");
}

#[test]
fn a_recording_that_cannot_start_leaves_the_folder_as_it_was() {
    let scratch = Scratch::new();
    let (alone, captured) =
        (r#"ulimit -f 1; "$0" return 5"#, r#"ulimit -f 1; "$1" capture -o t.cgltrace "$0" return 5"#);
    shell(&scratch, "", captured).exits(2);
    assert_eq!(in_every_file(&scratch), [0; 0]);
    scratch.capture("t.cgltrace", &program(), &["return", "9"]).success();
    let before = fs::read(scratch.join("t.cgltrace")).unwrap();
    shell(&scratch, "t.cgltrace", alone).success().says("cannot record to");
    shell(&scratch, "", captured).exits(2).says("cannot record to");
    assert_eq!((fs::read(scratch.join("t.cgltrace")).unwrap(), in_every_file(&scratch)), (before, vec![9]));
}

#[test]
fn a_name_for_text_never_gets_the_binary_form() {
    let scratch = Scratch::new();
    shell(&scratch, "", r#""$1" capture -o t.ron -- sh -c '"$0" return 5; "$0" kill 6' "$0""#).exits(137);
    assert_eq!((numbered_calls(scratch.join("t.ron")), in_every_file(&scratch)), (5, vec![5, 6]));
    for entry in fs::read_dir(scratch.path()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(name.ends_with(".ron") && scratch.read(&name).contains("glTexCoord2i("), "{name}");
    }
    shell(&scratch, "u.ron", r#""$0" return 3"#).success();
    assert!(!scratch.join("u.ron").exists());
    assert_eq!(numbered_calls(scratch.join("u.ron.cgltrace")), 3);
    scratch.write("main.c", "mine");
    scratch.capture("main.c", &program(), &["return", "1"]).exits(2).says("convert");
    assert_eq!(scratch.read("main.c"), "mine");
}
