//! `state` leaves out only the drawing that its answer cannot depend on, and does leave that out.

use cgltrace_tests::{Scratch, assert_same_frames, compile_with, pixel, read_frames, read_image};

use super::{calls_with, captured, state_at};

fn assert_same_as_with_all_draws(case: &str, scratch: &Scratch) {
    let [some, all] =
        [&["--images", "some"][..], &["--images", "all", "--draw-all"]].map(|it| state_at(scratch, "glFlush", it));
    assert_eq!(some, all, "{case}");
    assert_same_frames(case, &read_frames(&scratch.join("some")), &read_frames(&scratch.join("all")));
}

fn assert_remembers(cases: &[&str]) {
    for case in cases {
        let scratch = captured("memories", &[case]);
        assert_same_as_with_all_draws(case, &scratch);
        // The bar of frame 2 is there. With depths that were kept, it is a hole in a later draw.
        let back = read_image(&scratch.join("some/GL_BACK.png"));
        assert_eq!(pixel(&back, 9, 12) == [0; 3], *case == "depth", "{case}");
    }
}

#[test]
fn what_a_clear_leaves_is_drawn() {
    assert_remembers(&["no-clear", "scissor", "list-scissor", "popped-scissor", "mask", "depth", "refused-clear"]);
}

#[test]
fn what_is_read_later_is_drawn() {
    assert_remembers(&["texture-once", "ping-pong", "blit", "copy", "pixel-buffer", "front", "accum", "query"]);
}

#[test]
fn what_is_wiped_out_is_not_drawn() {
    let fragile = compile_with("clients/inspect/fragile.c", &["-shared", "-fPIC", "-Wl,--no-as-needed"]);
    for case in ["forgets", "forgets-lists", "forgets-texture"] {
        let scratch = captured("memories", &[case]);
        assert_same_as_with_all_draws(case, &scratch);
        let last = calls_with(&scratch, "t.cgltrace", "glFlush").pop().unwrap().to_string();
        let args = ["state", "t.cgltrace", "--call", &last, "--backend", fragile.to_str().unwrap()];
        scratch.cgltrace(&args).success();
        scratch.cgltrace(&[&args[..], &["--draw-all"]].concat()).exits(128 + libc::SIGSEGV);
    }
}
