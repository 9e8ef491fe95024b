//! What only a running program can show of the implementation: threads, forks, wild pointers, and a window's pixels.

use std::process::Command;

use cgltrace_tests::{Run, Scratch, Xvfb, clean, compile, root};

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

#[test]
fn a_context_that_is_known_to_roam_passes_at_any_call() {
    pass("threads", &["with_mp_engine", "once_seen_on_two", "inside_a_primitive", "inside_a_display_list"]);
}

#[test]
fn the_hand_over_that_remains_names_the_setting_that_cures_it() {
    let program = compile("clients/live/threads.c");
    clean(&program).arg("after_nothing").run().exits(1).says("CGLTRACE_THREADED=1");
    clean(&program).arg("after_nothing").env("CGLTRACE_THREADED", "1").run().success();
}

#[test]
fn a_hand_over_at_any_call_replays_without_the_setting() {
    let (scratch, mut program) = (Scratch::new(), clean(compile("clients/live/threads.c")));
    program.arg("after_nothing").env("CGLTRACE_THREADED", "1").env("CGLTRACE_FILE", scratch.join("t.cgltrace"));
    program.run().success();
    assert_eq!(scratch.cgltrace(&["replay", "t.cgltrace"]).success().stderr, "");
}

#[test]
fn threads_draw_at_the_same_time() {
    pass("threads", &["contended", "side_by_side", "loader_thread"]);
}

#[test]
fn a_context_or_the_program_may_end_under_a_thread() {
    pass("threads", &["destroyed_by_another", "exit_while_drawing", "in_an_exit_handler"]);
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
