//! A C program runs on our CGL, and is captured, replayed and judged.

use std::fs;

use cgltrace_tests::{Run, Scratch, clean, compile, libcgl, pixel, read_image};

fn captured_triangle() -> Scratch {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile("examples/triangle.c"), &["picture.ppm"]).success();
    scratch
}

#[test]
fn a_replay_draws_the_pixels_that_the_program_drew() {
    let scratch = captured_triangle();
    let [frame] = &scratch.replay_frames("t.cgltrace")[..] else { panic!("not one frame") };
    assert_eq!(pixel(frame, 1, 1), [0, 0, 255]);
    assert_eq!(pixel(frame, 20, 55), [255, 255, 0]);
    assert_eq!(pixel(frame, 44, 55), [255, 0, 0]);
    assert!(*frame == read_image(&scratch.join("picture.ppm")));
    scratch.cgltrace(&["replay", "t.cgltrace", "--backend", libcgl().to_str().unwrap()]).success();
    scratch.cgltrace(&["info", "t.cgltrace"]).success().says("frames:      1").says("machine:     default");
}

#[test]
fn two_captures_dump_alike_however_they_are_made() {
    let scratch = captured_triangle();
    let mut alone = clean(compile("examples/triangle.c"));
    alone.current_dir(scratch.path()).env("CGLTRACE_FILE", "alone.cgltrace").run().success();
    let dump = scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout;
    assert_eq!(dump, scratch.cgltrace(&["dump", "alone.cgltrace"]).success().stdout);
    insta::assert_snapshot!(dump.split("glReadPixels").next().unwrap());
}

#[test]
fn the_two_forms_convert_without_loss() {
    let scratch = captured_triangle();
    for [from, to] in [["t.cgltrace", "a.ron"], ["a.ron", "b.cgltrace"], ["b.cgltrace", "c.ron"]] {
        scratch.cgltrace(&["convert", from, to]).success();
    }
    assert_eq!(fs::read_to_string(scratch.join("a.ron")).unwrap(), fs::read_to_string(scratch.join("c.ron")).unwrap());
    assert_eq!(scratch.replay_frames("c.ron"), scratch.replay_frames("t.cgltrace"));
}

#[test]
fn a_wrong_result_or_pixel_in_a_trace_is_found() {
    let scratch = captured_triangle();
    scratch.cgltrace(&["check", "t.cgltrace"]).success();
    scratch.cgltrace(&["convert", "t.cgltrace", "t.ron"]).success();
    let text = fs::read_to_string(scratch.join("t.ron")).unwrap();
    let edit = |right: &str, wrong: &str| {
        assert!(text.contains(right));
        scratch.write("wrong.ron", text.replacen(right, wrong, 1));
    };

    edit("CGLDestroyContext(ctx: ctx2, returns: kCGLNoError", "CGLDestroyContext(ctx: ctx2, returns: kCGLBadContext");
    scratch.cgltrace(&["check", "wrong.ron"]).exits(1).says("CGLDestroyContext");
    scratch.cgltrace(&["replay", "wrong.ron"]).exits(1).says("recorded kCGLBadContext, replayed kCGLNoError");
    scratch.cgltrace(&["replay", "wrong.ron", "--no-verify"]).success();

    edit("pixels: Hex(\"0000ff", "pixels: Hex(\"0003ff");
    scratch.cgltrace(&["replay", "wrong.ron"]).exits(1).says("1 bytes differ, from offset 1");
    edit("pixels: Hex(\"0000ff", "pixels: Hex(\"0002ff");
    scratch.cgltrace(&["replay", "wrong.ron"]).success();
}

#[test]
fn dump_selects_calls_and_speaks_json() {
    let scratch = captured_triangle();
    let dump = scratch.cgltrace(&["dump", "t.cgltrace", "--calls", "1,3-4", "--json"]).success().stdout;
    let calls: Vec<serde_json::Value> = dump.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(calls.iter().map(|call| call["number"].as_u64().unwrap()).collect::<Vec<_>>(), [1, 3, 4]);
    assert_eq!(calls[0]["name"], "CGLCreateContext");
    assert_eq!(calls[0]["args"], serde_json::json!({"pix": "pix1", "share": null, "ctx": "ctx1"}));
    assert_eq!(calls[0]["result"], "kCGLNoError");
    scratch.cgltrace(&["dump", "t.cgltrace", "--calls", "9-2"]).exits(2).says("runs backwards");
}
