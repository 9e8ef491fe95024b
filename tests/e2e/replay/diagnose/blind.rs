//! Draws that can change no pixel.

use super::{RECTANGLE, diagnose};

/// Goes on in a context with depth, on a window.
const DEEP: &str = "CGLChoosePixelFormat([kCGLPFADepthSize, 16, kCGLPFADoubleBuffer, 0], deep, _),
    CGLCreateContext(deep, NULL, solid), cgltraceWindowCreate(0, 0, 8, 8, window), cgltraceWindowGetID(window, 9),
    CGLSetSurface(solid, 1, 9, 1), CGLSetCurrentContext(solid), glEnable(GL_DEPTH_TEST), glClear(GL_DEPTH_BUFFER_BIT),";
const CLOCKWISE: &str = "glBegin(GL_TRIANGLES), glVertex2f(-1, -1), glVertex2f(0, 1), glVertex2f(1, -1), glEnd(),";

#[test]
fn state_that_lets_no_pixel_through_is_a_warning() {
    let cases = [
        ("glViewport(0, 0, 0, 4),", "empty-viewport", "0 by 4"),
        ("glViewport(4, 0, 4, 4),", "empty-viewport", "at 4, 0"),
        ("glEnable(GL_SCISSOR_TEST), glScissor(1, 1, 0, 0),", "empty-scissor", "0 by 0"),
        ("glColorMask(0, 0, 0, 0),", "all-masked", "colour mask"),
        ("glEnable(GL_CULL_FACE), glCullFace(GL_FRONT_AND_BACK),", "all-culled", "GL_FRONT_AND_BACK"),
        (&format!("{DEEP} glDepthFunc(GL_GREATER),"), "all-fail-depth", "GL_GREATER"),
    ];
    for (state, rule, words) in cases {
        let found = diagnose(&format!("{state} {RECTANGLE} {RECTANGLE}"));
        let finding = found.is(rule, "glRectf", &[words]);
        assert_eq!((&finding["severity"], &finding["count"]), (&"warning".into(), &2.into()));
    }
    diagnose(&format!("glEnable(GL_CULL_FACE), {CLOCKWISE}")).is("all-culled", "glBegin", &["GL_CCW"]);
}

#[test]
fn a_frame_that_forgets_to_clear_depth_is_found() {
    let frames =
        |clear: &str| diagnose(&format!("{DEEP} {RECTANGLE} CGLFlushDrawable(solid), glClear({clear}), {RECTANGLE}"));
    let found = frames("GL_COLOR_BUFFER_BIT");
    assert_eq!(found.is("all-fail-depth", "glRectf", &["not cleared"])["call"], found.number_of("glRectf"));
    frames("GL_DEPTH_BUFFER_BIT").is_empty();
}

#[test]
fn what_sound_programs_hide_on_purpose_is_no_finding() {
    let query = "glGenQueries(1, [1]), glBeginQuery(GL_SAMPLES_PASSED, 1),";
    let sound = [
        // The far side of a solid, and an object behind another.
        format!("glEnable(GL_CULL_FACE), {CLOCKWISE} {RECTANGLE} {CLOCKWISE}"),
        format!("{DEEP} {RECTANGLE} {RECTANGLE}"),
        // Passes for depth alone, for a query, and for picking.
        format!("{DEEP} glColorMask(0, 0, 0, 0), {RECTANGLE}"),
        format!("glColorMask(0, 0, 0, 0), {query} {RECTANGLE} glEndQuery(GL_SAMPLES_PASSED)"),
        format!("glSelectBuffer(8, Client), glRenderMode(GL_SELECT), glViewport(0, 0, 0, 0), {RECTANGLE}"),
        // Out of sight, which is neither culled nor hidden.
        format!("{DEEP} glEnable(GL_CULL_FACE), glRectf(2, 2, 3, 3)"),
    ];
    sound.iter().for_each(|calls| diagnose(calls).is_empty());
}
