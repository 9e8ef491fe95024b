//! Our own captures, in glretrace and as C.

use cgltrace_tests::{Run, Scratch, Xvfb, assert_same_frames, clean, compile};

use crate::real_programs::{c_frames, glretrace_frames};

fn captured(source: &str, args: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile(source), args).success();
    scratch
}

#[test]
fn the_examples_draw_their_frames_in_glretrace_and_as_c() {
    let server = Xvfb::start(320, 240);
    for example in ["triangle.c", "core_profile.c", "agl_window.c", "cocoa_view.m"] {
        let scratch = captured(&format!("examples/{example}"), &[]);
        let frames = scratch.replay_frames("t.cgltrace");
        assert_same_frames(&format!("{example} as C"), &c_frames(&scratch, "t.cgltrace"), &frames);
        scratch.cgltrace(&["convert", "t.cgltrace", "t.trace"]).success();
        assert_same_frames(&format!("{example} exported"), &glretrace_frames(&scratch, &server, "t.trace"), &frames);
    }
}

#[test]
fn every_kind_of_memory_is_exported() {
    let server = Xvfb::start(320, 240);
    // The last two frames of the legacy client show an IOSurface and off-screen memory, which glretrace lacks.
    for (client, possible) in [("legacy_memory", 16), ("core_memory", 3)] {
        let scratch = captured(&format!("clients/recording/{client}.c"), &[]);
        let frames = scratch.replay_frames("t.cgltrace");
        assert_same_frames(&format!("{client} as C"), &c_frames(&scratch, "t.cgltrace"), &frames);
        scratch.cgltrace(&["convert", "t.cgltrace", "t.trace"]).success();
        assert_same_frames(client, &glretrace_frames(&scratch, &server, "t.trace")[..possible], &frames[..possible]);
    }
}

#[test]
fn an_export_opens_in_apitrace_and_imports_again() {
    let scratch = captured("examples/triangle.c", &[]);
    scratch.cgltrace(&["convert", "t.cgltrace", "t.trace"]).success();
    let dump = clean("apitrace").arg("dump").arg(scratch.join("t.trace")).run().success();
    dump.says("CGLChoosePixelFormat(attribs = {kCGLPFAPBuffer, kCGLPFAColorSize, 32, 0}")
        .says("mask = GL_COLOR_BUFFER_BIT");
    scratch.cgltrace(&["check", "t.trace"]).success();
    assert_same_frames("imported", &scratch.replay_frames("t.trace"), &scratch.replay_frames("t.cgltrace"));
}

#[test]
fn a_context_passes_between_threads_in_c() {
    let scratch = Scratch::new();
    let program = compile("clients/recording/threads.c");
    scratch.capture("t.cgltrace", &program, &["turns"]).success();
    assert_same_frames("as C", &c_frames(&scratch, "t.cgltrace"), &scratch.replay_frames("t.cgltrace"));
}

#[test]
fn text_stays_text_in_c_and_a_wrong_result_fails_the_program() {
    let scratch = Scratch::new();
    scratch.write(
        "t.ron",
        r#"Trace(about: "*/ #error", calls: [
            ForeignCall("*/ abort(); /*\n#error ??/", "*/"),
            CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLSetCurrentContext(ctx),
            glInsertEventMarkerEXT(0, "\"); abort(); (\"??/\n\\\u{0}7"),
            glTexCoord2f(Bits(0x7fc00000), Bits(0xff800000)),
            CGLSetVirtualScreen(ctx, 99, kCGLNoError),
        ])"#,
    );
    scratch.cgltrace(&["convert", "t.ron", "t.c"]).success();
    let program = cgltrace_tests::compile_with(scratch.join("t.c"), &["-std=c11", "-Wextra"]);
    clean(program).run().exits(1).says("call 6: CGLSetVirtualScreen gives 10008, and the trace has 0");
}
