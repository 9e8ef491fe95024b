//! However a program ends, and whatever the disk does, no completed call is lost.

use std::path::{Path, PathBuf};

use cgltrace_api::id;
use cgltrace_format::{Call, Error, Value};
use cgltrace_tests::{Ran, Run, Scratch, clean, compile};

fn program() -> PathBuf {
    compile("clients/recording/endings.c")
}

fn run_alone(scratch: &Scratch, file: &str, shell: &str, args: [&str; 2]) -> Ran {
    let mut command = clean("sh");
    command.current_dir(scratch.path()).env("CGLTRACE_FILE", file).env("MESA_SHADER_CACHE_DISABLE", "true");
    command.args(["-c", &format!("ulimit -c 0; {shell} exec \"$@\""), "sh"]).arg(program()).args(args).run()
}

/// How many numbered calls there are, all in order; the last call; and how the file ends.
fn read(path: &Path) -> (i64, Call, Result<bool, Error>) {
    let mut source = cgltrace_format::open(path).unwrap();
    let (mut count, mut call, mut last) = (0, Call::default(), Call::default());
    loop {
        match source.read(&mut call) {
            Ok(true) if call.function == id::glTexCoord2i => {
                assert_eq!(call.args, [Value::Int(count), Value::Int(7)]);
                count += 1;
            }
            Ok(true) => {}
            end => return (count, last, end),
        }
        std::mem::swap(&mut call, &mut last);
    }
}

#[test]
fn every_completed_call_outlives_any_death() {
    // The longest goes round the recorder's ring, so blocks and the live block have to meet exactly.
    for (how, code, count) in [("kill", 137, 400_001), ("abort", 134, 1500), ("_exit", 7, 1500), ("crash", 139, 1500)] {
        let (scratch, args) = (Scratch::new(), [how, &count.to_string()]);
        run_alone(&scratch, "alone.cgltrace", "", args).exits(code);
        scratch.capture("captured.cgltrace", &program(), &args).exits(code);
        for file in ["alone.cgltrace", "captured.cgltrace"] {
            let (found, last, end) = read(&scratch.join(file));
            assert_eq!((found, end.unwrap()), (count, false), "{how} {file}");
            assert_eq!((last.unfinished, last.function == id::glReadPixels), (how == "crash", how == "crash"));
            scratch.cgltrace(&["dump", file, "--calls", "0"]).success().says("did not end in order");
        }
        if how == "crash" {
            scratch.cgltrace(&["dump", "alone.cgltrace"]).success().says("pixels = _) // unfinished");
            scratch.cgltrace(&["replay", "alone.cgltrace"]).success();
            assert!(std::fs::metadata(scratch.join("captured.cgltrace")).unwrap().len() < 30_000);
        }
    }
}

#[test]
fn calls_from_exit_handlers_are_recorded() {
    let scratch = Scratch::new();
    run_alone(&scratch, "t.cgltrace", "", ["atexit", "10"]).success();
    assert_eq!(read(&scratch.join("t.cgltrace")).1.function, id::CGLDestroyContext);
}

#[test]
fn forked_and_started_children_get_files_of_their_own() {
    let scratch = Scratch::new();
    scratch.write("t.cgltrace", "a trace of an earlier run");
    run_alone(&scratch, "t.cgltrace", "", ["children", "100"]).success();
    assert_eq!(read(&scratch.join("t.cgltrace")).0, 100);
    let files = std::fs::read_dir(scratch.path()).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<_> =
        files.map(|path| read(&path)).map(|(count, last, end)| (count, last.function, end.is_ok())).collect();
    found.sort();
    assert_eq!(found, [(0, id::CGLGetOption, true), (3, id::glTexCoord2i, true), (100, id::glTexCoord2i, true)]);
}

#[test]
fn programs_that_a_script_runs_in_turn_do_not_overwrite_each_other() {
    let (scratch, program) = (Scratch::new(), program());
    let script = ["-c", "\"$0\" return 5; \"$0\" return 6", program.to_str().unwrap()];
    let ran = scratch.capture("t.cgltrace", Path::new("sh"), &script).success();
    let second = ran.stderr.trim().split_once("was recorded in ").unwrap().1;
    assert_eq!((read(&scratch.join("t.cgltrace")).0, read(Path::new(second)).0), (5, 6));
}

#[test]
fn on_a_full_disk_the_program_runs_on_and_the_trace_so_far_reads() {
    let scratch = Scratch::new();
    // A limit of 1 MiB on the size of files fails a write just as a full disk does.
    let ran = run_alone(&scratch, "t.cgltrace", "ulimit -f 2048;", ["return", "300000"]).success().says("all made");
    assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    ran.says("cannot write").says("t.cgltrace");
    let (count, _, end) = read(&scratch.join("t.cgltrace"));
    assert!((10_000..300_000).contains(&count), "{count}");
    assert!(end.unwrap_err().to_string().contains("recording stopped here"));
}

#[test]
fn with_an_unwritable_path_the_program_runs_on_and_is_told_once() {
    let scratch = Scratch::new();
    for path in ["absent/t.cgltrace", ".", "/dev/full"] {
        let alone = run_alone(&scratch, path, "", ["return", "10"]).success();
        for ran in [alone, scratch.capture(path, &program(), &["return", "10"]).exits(2)] {
            assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
            ran.says("all made").says("cannot record to");
        }
    }
}
