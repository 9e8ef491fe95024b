//! The recorder stores all the memory that GL reads, from every thread.

use cgltrace_api::id;
use cgltrace_format::Trace;
use cgltrace_tests::{Ran, Run, Scratch, cgltrace, compile, libcgl, pixel};

/// The client has checked each frame against the colour that it meant to draw, and printed that.
fn assert_replays_as_printed(scratch: &Scratch, program: &Ran, frames: usize) {
    let replayed = scratch.replay_frames("t.cgltrace");
    assert_eq!((program.stdout.lines().count(), replayed.len()), (frames, frames));
    for (line, frame) in program.stdout.lines().zip(&replayed) {
        let [red, green, blue] = pixel(frame, 8, 7);
        assert!(line.ends_with(&format!(" {red} {green} {blue}")), "{line}: replayed as {red} {green} {blue}");
    }
}

#[test]
fn every_kind_of_legacy_memory_replays() {
    let scratch = Scratch::new();
    let program = scratch.capture("t.cgltrace", &compile("clients/recording/legacy_memory.c"), &[]).success();
    assert_replays_as_printed(&scratch, &program, 18);

    // A replay through the library is a program like any other, so its capture has to replay too.
    let mut again = cgltrace();
    again.current_dir(scratch.path()).env("CGLTRACE_FILE", "again.cgltrace");
    again.args(["replay", "t.cgltrace", "--backend"]).arg(libcgl()).run().success();
    assert!(scratch.replay_frames("again.cgltrace") == scratch.replay_frames("t.cgltrace"));
}

#[test]
fn every_kind_of_core_memory_replays() {
    let scratch = Scratch::new();
    let program = scratch.capture("t.cgltrace", &compile("clients/recording/core_memory.c"), &[]).success();
    assert_replays_as_printed(&scratch, &program, 3);
    assert!(!scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout.contains("Uncaptured"));
}

#[test]
fn one_context_on_two_threads_replays_with_no_flush_between_them() {
    let scratch = Scratch::new();
    let mut capture = cgltrace();
    capture.current_dir(scratch.path()).env("CGLTRACE_THREADED", "1").args(["capture", "-o", "t.cgltrace", "--"]);
    let program = capture.arg(compile("clients/recording/threads.c")).arg("turns").run().success();
    assert_replays_as_printed(&scratch, &program, 5);
}

#[test]
fn eight_threads_contend_for_one_lock_and_no_call_is_lost() {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("clients/recording/threads.c"), &["contend"]).success();
    let trace = Trace::read_all(&mut *cgltrace_format::open(&scratch.join("t.cgltrace")).unwrap()).unwrap();
    let locked: Vec<_> =
        trace.calls.iter().filter(|call| call.thread > 0 && call.function != id::CGLSetCurrentContext).collect();
    assert_eq!(locked.len(), 8 * 200 * 4);
    for (round, calls) in locked.chunks(4).enumerate() {
        let functions: Vec<_> = calls.iter().map(|call| call.function).collect();
        assert_eq!(functions, [id::CGLLockContext, id::glGetIntegerv, id::glClearStencil, id::CGLUnlockContext]);
        assert!(calls.iter().all(|call| call.thread == calls[0].thread));
        assert_eq!(calls[2].int("s"), Some((round as i64 + 1) % 200));
    }
    scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    scratch.cgltrace(&["check", "t.cgltrace"]).success();
}

#[test]
fn a_capture_that_records_nothing_says_why_and_keeps_the_old_file() {
    let scratch = Scratch::new();
    scratch.write("t.cgltrace", "old");
    scratch.cgltrace(&["capture", "-o", "t.cgltrace", "--", "sh", "-c", "exit 9"]).exits(9).says("made no CGL");
    assert_eq!(std::fs::read(scratch.join("t.cgltrace")).unwrap(), b"old");
    scratch.cgltrace(&["capture", "-o", "t.cgltrace", "--", "./absent"]).exits(2).says("cannot run ./absent");
    scratch
        .cgltrace(&["capture", "-o", "t.cgltrace", "--backend", "t.cgltrace", "--", "true"])
        .exits(2)
        .says("cannot load");
}

#[test]
fn the_recorder_stands_in_front_of_our_own_library_or_a_wrapper_of_it() {
    let scratch = Scratch::new();
    std::fs::copy(libcgl(), scratch.join("copy.so")).unwrap();
    let wrapper = scratch.write(
        "wrapper.c",
        "#include <OpenGL/OpenGL.h>\n#include <dlfcn.h>\n#include <stdio.h>\n\
         CGLError CGLDestroyPBuffer(CGLPBufferObj it) {\n\
             puts(\"wrapped\");\n\
             return ((CGLError (*)(CGLPBufferObj))dlsym(dlopen(\"libcgl.so\", RTLD_NOW), __func__))(it);\n\
         }\n",
    );
    let wrapper = cgltrace_tests::compile_with(wrapper, &["-shared", "-fPIC", "-Wl,--no-as-needed"]);
    let program = compile("examples/triangle.c");
    scratch.capture("plain.cgltrace", &program, &[]).success();
    let expected = scratch.cgltrace(&["dump", "plain.cgltrace"]).stdout;
    for (backend, output) in [(libcgl(), ""), (scratch.join("copy.so"), ""), (wrapper, "wrapped\nwrapped\n")] {
        let mut capture = cgltrace();
        capture.current_dir(scratch.path()).args(["capture", "-o", "t.cgltrace", "--backend"]).arg(&backend);
        let ran = capture.arg(&program).run().success();
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), (output, ""));
        assert_eq!(scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout, expected, "{}", backend.display());
    }
}
