//! Apple's extensions, in a program and in its trace.

use cgltrace_tests::{Xvfb, assert_same_frames, compile};

use super::{pass, replay};
use crate::real_programs::{c_frames, glretrace_frames};

#[rustfmt::skip]
const CASES: [&str; 10] = [
    "row_bytes", "row_bytes_in_buffers", "pairs", "element_array", "array_state", "stacks", "labels",
    "compressed_formats", "indirect_draws", "lacking",
];

#[test]
fn apples_extensions_work_on_every_machine() {
    let program = compile("clients/gl/apple.c");
    for machine in ["default", "apple-silicon"] {
        pass(&program, machine, &CASES);
    }
}

#[test]
fn apples_extensions_are_recorded_and_replayed() {
    replay(&compile("clients/gl/apple.c"), "apple-silicon", &CASES);
}

#[test]
fn apples_extensions_draw_the_same_as_c_and_in_glretrace() {
    let (cases, server) = (["row_bytes", "pairs", "element_array"], Xvfb::start(64, 64));
    let scratch = replay(&compile("clients/gl/apple.c"), "default", &cases);
    for (case, last_colour) in cases.into_iter().zip([[0, 0, 255], [240, 81, 90], [255, 0, 255]]) {
        let (trace, exported) = (format!("{case}.cgltrace"), format!("{case}.trace"));
        let frames = scratch.replay_frames(&trace);
        assert_eq!(frames[0].rgba[..3], last_colour, "{case}");
        assert_same_frames(case, &c_frames(&scratch, &trace), &frames);
        scratch.cgltrace(&["convert", &trace, &exported]).success();
        assert_same_frames(case, &glretrace_frames(&scratch, &server, &exported), &frames);
    }
}
