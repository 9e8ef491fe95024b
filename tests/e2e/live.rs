//! What only a running program can show of the implementation: threads, forks, wild pointers, and a window's pixels.

use std::process::Command;

use cgltrace_tests::{Run, Scratch, Xvfb, clean, compile, compile_with, root};

#[track_caller]
fn pass(client: &str, cases: &[&str]) {
    let program = compile(format!("clients/live/{client}.c"));
    for case in cases {
        assert_eq!(clean(&program).arg(case).run().success().stderr, "", "{case}");
    }
}

#[test]
fn a_context_passes_to_another_thread_after_a_flush_or_an_unlock() {
    let points = ["flush", "finish", "flush_render", "swap", "clear_current", "unlock"].map(|it| format!("after_{it}"));
    pass("threads", &points.each_ref().map(String::as_str));
}

const AT_ANY_CALL: [&str; 7] = [
    "after_nothing",
    "with_mp_engine",
    "once_seen_on_two",
    "inside_a_primitive",
    "inside_a_display_list",
    "while_spinning",
    "for_a_whole_frame",
];

#[test]
fn a_context_passes_at_any_call() {
    pass("threads", &AT_ANY_CALL);
    pass("threads", &["while_asleep_and_deaf"]);
}

#[test]
fn so_it_does_by_the_means_that_other_drivers_get() {
    let program = compile("clients/live/threads.c");
    for case in AT_ANY_CALL {
        assert_eq!(clean(&program).arg(case).env("CGLTRACE_HANDOVER", "signal").run().success().stderr, "", "{case}");
    }
    let mut deaf = clean(&program);
    deaf.arg("while_asleep_and_deaf").env("CGLTRACE_HANDOVER", "signal").run().exits(1).says("CGLTRACE_THREADED=1");
    deaf.env("CGLTRACE_THREADED", "1").run().success();
}

#[test]
fn a_hand_over_at_any_call_is_captured_and_replays() {
    let (scratch, program) = (Scratch::new(), compile("clients/live/threads.c"));
    for case in ["after_nothing", "inside_a_primitive", "for_a_whole_frame"] {
        scratch.capture("t.cgltrace", &program, &[case]).success();
        assert_eq!(scratch.cgltrace(&["replay", "t.cgltrace"]).success().stderr, "");
    }
}

#[test]
fn a_lock_keeps_the_cgl_calls_of_other_threads_out() {
    pass("threads", &["lock_keeps_calls_out"]);
}

#[test]
fn gl_works_in_exit_handlers_and_destructors_however_libcgl_is_loaded() {
    let scratch = Scratch::new();
    let library = compile_with("clients/live/last_words.c", &["-DLIBRARY", "-shared", "-fPIC"]);
    let hosts = [
        ("linked", "void run(void); int main(void) { run(); }"),
        (
            "opened",
            "#include <dlfcn.h>\nint main(void) { ((void (*)(void))dlsym(dlopen(PATH, RTLD_NOW), \"run\"))(); }",
        ),
    ];
    let mut programs = vec![compile("clients/live/last_words.c")];
    for (name, source) in hosts {
        let mut compiler = Command::new("cc");
        compiler
            .arg(scratch.write("host.c", source))
            .arg(format!("-DPATH={library:?}"))
            .arg("-o")
            .arg(scratch.join(name));
        compiler.args((name == "linked").then_some(&library)).run().success();
        programs.push(scratch.join(name));
    }
    for program in programs {
        assert_eq!(clean(&program).run().success().stdout, "main\nlate\nearly\ndestructor\n");
        scratch.capture("t.cgltrace", &program, &[]).success();
        assert_eq!(scratch.replay_frames("t.cgltrace").len(), 4);
    }
}

#[test]
fn threads_draw_at_the_same_time() {
    pass("threads", &["contended", "side_by_side", "loader_thread"]);
}

#[test]
fn a_context_or_the_program_may_end_under_a_thread() {
    pass("threads", &["destroyed_by_another", "exit_while_drawing"]);
}

#[test]
fn a_forked_child_draws_and_leaves_its_parent_alone() {
    pass("forks", &["before_any_context", "while_drawing", "beside_a_busy_thread"]);
}

#[test]
fn no_handle_or_name_of_a_programs_choosing_does_harm() {
    pass("misuse", &["wild_handles", "no_context", "every_name"]);
}

#[test]
fn a_drawable_gets_the_very_pixels_of_an_x_window() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 240));
    let mut compiler = Command::new("cc");
    compiler.arg(root().join("tests/clients/live/likeness.c")).arg("-o").arg(scratch.join("glx"));
    compiler.args(["-DUSE_GLX", "-lGL", "-lX11"]).run().success();
    let window = clean(scratch.join("glx")).env("DISPLAY", &server.display).run().success().says("shaded: error 0,");
    assert_eq!(clean(compile("clients/live/likeness.c")).run().success().stdout, window.stdout);
}
