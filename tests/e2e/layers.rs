//! AGL and Objective-C programs, captured and replayed.

use cgltrace_tests::{Run, Scratch, clean, compile, pixel, read_image};

/// The last frame is the picture that the program saved, which has these colours.
fn assert_replays(example: &str, colors: &[(u32, u32, [u8; 3])]) -> String {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile(example), &["picture.ppm"]).success();
    let picture = read_image(&scratch.join("picture.ppm"));
    colors.iter().for_each(|&(x, y, color)| assert_eq!(pixel(&picture, x, y), color, "at {x}, {y}"));
    assert!(scratch.replay_frames("t.cgltrace").last() == Some(&picture));
    scratch.cgltrace(&["check", "t.cgltrace", "--strict"]).success();
    scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout
}

#[test]
fn an_agl_program_replays_to_its_pixels() {
    let dump = assert_replays("examples/agl_window.c", &[(79, 0, [0, 0, 255]), (40, 30, [255, 255, 0])]);
    let after_swap = dump.split("aglSwapBuffers").nth(1).unwrap();
    assert!(
        after_swap.lines().skip(1).take_while(|line| line.contains(" > ")).any(|it| it.contains("CGLFlushDrawable"))
    );
    assert!(dump.contains(" glVertex"), "GLU draws through our GL");
}

#[test]
fn an_objective_c_program_replays_to_its_pixels() {
    let colors = [(1, 1, [0, 0, 255]), (20, 52, [255, 255, 0]), (60, 52, [255, 0, 0])];
    let dump = assert_replays("examples/cocoa_view.m", &colors);
    assert!(dump.contains(" NSOpenGLContext_setView(") && dump.contains("> CGLSetSurface("));
}

#[test]
fn a_core_program_with_no_drawable_replays_to_its_pixels() {
    assert_replays("examples/core_profile.c", &[(1, 1, [0, 0, 255]), (24, 16, [255, 255, 0])]);
}

#[test]
fn the_guides_techniques_find_the_renderers_of_the_machine() {
    let program = compile("examples/choosing.c");
    let on = |machine| clean(&program).env("CGLTRACE_MACHINE", machine).run().success().stdout;
    let two_gpus = "falling back: 0x21c00\none display: 0x21c00\none display: 0x24300\n\
        offline too: 0x21c00 0x24300 0x22700 0x20400\n";
    assert_eq!(on("dual-gpu"), two_gpus);
    assert_eq!(on("headless-vm"), "falling back: 0x20400\none display: 0x20400\noffline too: 0x20400\n");
}
