//! diff, trim, check and explain.

use cgltrace_tests::{Scratch, assert_same_frames, pixel, read_image};

const STAGE: &str = "CGLChoosePixelFormat([kCGLPFADepthSize, 24, 0], pix, _), CGLCreateContext(pix, NULL, ctx),
    CGLCreatePBuffer(16, 16, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetPBuffer(ctx, pbuffer, 0, 0, 0),
    CGLSetCurrentContext(ctx),";

fn write(scratch: &Scratch, name: &str, frames: &[&str]) {
    let frames: String = frames.iter().map(|calls| format!("{calls}, CGLFlushDrawable(ctx),\n")).collect();
    scratch.write(name, format!("Trace(calls: [{STAGE}\n{frames}])"));
}

#[test]
fn diff_shows_the_first_divergence_and_aligns_what_follows() {
    let scratch = Scratch::new();
    let calls = |changed: i32, extra: &str| {
        let call =
            |at| format!("{}glTexCoord2i({at}, {})", if at == 2000 { extra } else { "" }, i32::from(at == changed));
        (0..3000).map(call).collect::<Vec<_>>().join(",")
    };
    write(&scratch, "a.ron", &[&calls(-1, "")]);
    write(&scratch, "b.ron", &[&calls(2500, "glFinish(), glFlush(),")]);
    scratch.cgltrace(&["convert", "a.ron", "a.cgltrace"]).success();
    scratch.cgltrace(&["diff", "a.ron", "a.cgltrace"]).success().says("the same 3006 calls");
    let report =
        scratch.cgltrace(&["diff", "a.cgltrace", "b.ron"]).exits(1).says("first divergence at call 2005").stdout;
    let marked: Vec<&str> = report.lines().filter(|line| line.starts_with(['-', '+', '?'])).collect();
    let changed = ["- 2505 glTexCoord2i(s = 2500, t = 0)", "+ 2507 glTexCoord2i(s = 2500, t = 1)", "? differs in: t"];
    assert_eq!(marked, [&["+ 2005 glFinish()", "+ 2006 glFlush()"][..], &changed].concat());
    scratch.cgltrace(&["diff", "a.ron", "absent.ron"]).exits(2).says("absent.ron");
}

#[test]
fn diff_writes_an_image_for_the_frame_that_differs() {
    let (scratch, clear) = (Scratch::new(), "glClear(GL_COLOR_BUFFER_BIT)");
    write(&scratch, "a.ron", &[clear, clear]);
    write(&scratch, "b.ron", &[clear, "glRectf(-1.0, 0.0, 0.0, 1.0)"]);
    scratch
        .cgltrace(&["diff", "a.ron", "b.ron", "--frames", "out"])
        .exits(1)
        .says("64 of 256 pixels")
        .says("1 of 2 frames");
    let image = read_image(&scratch.join("out/diff-frame-000001.png"));
    assert_eq!([pixel(&image, 7, 7), pixel(&image, 8, 8)], [[255, 0, 0], [0, 0, 0]]);
    assert!(!scratch.join("out/diff-frame-000000.png").exists());

    ["a.ron", "b.ron"].into_iter().for_each(|trace| drop(scratch.replay_frames(trace)));
    scratch.cgltrace(&["diff", "a.ron frames", "b.ron frames"]).exits(1);
    scratch.cgltrace(&["diff", "a.ron frames/frame-000000.png", "b.ron frames/frame-000000.png"]).success();
    scratch.cgltrace(&["diff", "a.ron frames", "b.ron"]).exits(2).says("both traces");
}

#[test]
fn each_frame_of_a_trim_is_the_frame_that_it_was() {
    let scratch = Scratch::new();
    let frames = [
        "glClearColor(0.0, 0.0, 1.0, 1.0), glClear(GL_COLOR_BUFFER_BIT), glBegin(GL_TRIANGLES), glColor3f(1.0, 0.0, 0.0),
            glVertex2f(0.0, 0.0), glVertex2f(1.0, 0.0), glColor3f(0.0, 1.0, 0.0), glVertex2f(0.0, 1.0), glEnd()",
        // The colour comes from within a primitive that is wiped out.
        "glClear(GL_COLOR_BUFFER_BIT), glScalef(0.5, 1.0, 1.0), glRectf(-1.0, -1.0, 0.0, 0.0)",
        // This frame has no clear, and goes into a texture.
        "glRectf(0.0, 0.0, 1.0, 1.0), glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 0, 0, 16, 16, 0),
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)",
        "glClear([GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT]), glEnable(GL_DEPTH_TEST), glRectf(-1.0, -0.5, 1.0, 0.5)",
        // The depth of the frame before hides a part.
        "glClear(GL_COLOR_BUFFER_BIT), glPushMatrix(), glLoadIdentity(), glRectf(-1.0, -1.0, 1.0, 1.0), glPopMatrix()",
        "glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 3, 3), glClear([GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT])",
        "glDisable(GL_SCISSOR_TEST), glClear([GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT]), glEnable(GL_TEXTURE_2D),
            glTexCoord2f(0.6, 0.7), glRectf(-1.0, -1.0, 1.0, 1.0)",
    ];
    write(&scratch, "t.ron", &frames);
    let expected = scratch.replay_frames("t.ron");
    for index in 0..frames.len() {
        let name = format!("{index}.ron");
        scratch.cgltrace(&["trim", "t.ron", "--frames", &index.to_string(), "-o", &name]).success();
        assert_same_frames(&name, &scratch.replay_frames(&name), &expected[index..=index]);
    }
    assert!(!scratch.read("6.ron").contains("glVertex") && scratch.read("6.ron").matches("glRectf").count() == 3);

    scratch.cgltrace(&["trim", "t.ron", "some.cgltrace", "--frames", "0,2-3"]).success();
    assert_same_frames("some", &scratch.replay_frames("some.cgltrace"), &[0, 2, 3].map(|at| expected[at].clone()));
    // From the middle of the first primitive to its swap.
    scratch.cgltrace(&["trim", "t.ron", "calls.cgltrace", "--calls", "10-14"]).success();
    assert_same_frames("calls", &scratch.replay_frames("calls.cgltrace"), &expected[..1]);
}

#[test]
fn a_trim_that_fails_leaves_its_output() {
    let scratch = Scratch::new();
    write(&scratch, "t.ron", &["glFlush()"]);
    scratch.write("out.ron", "precious");
    scratch.cgltrace(&["trim", "t.ron", "out.ron", "--frames", "1"]).exits(2).says("it has 1 frames");
    scratch.cgltrace(&["trim", "t.ron", "out.ron", "--calls", "7-"]).exits(2).says("it has 7 calls");
    assert_eq!(scratch.read("out.ron"), "precious");
}

#[test]
fn check_lists_the_programs_own_faults_apart() {
    let scratch = Scratch::new();
    let calls = "CGLLockContext(ctx, kCGLNoError), CGLDestroyPixelFormat(pix), CGLDestroyPBuffer(pbuffer),
        CGLDescribePBuffer(pbuffer)";
    write(&scratch, "t.ron", &[calls]);
    let ran = scratch.cgltrace(&["check", "t.ron"]).success().says("0 backend faults").says("application.leak");
    ran.says("application.use-after-destroy").says("application.lock-left-held");
    scratch.cgltrace(&["check", "t.ron", "--strict"]).exits(1);
}

#[test]
fn explain_gives_a_rule_with_its_source() {
    let scratch = Scratch::new();
    scratch.cgltrace(&["explain", "pbuffer.cube-square"]).success().says("CGL Reference, CGLCreatePBuffer");
    scratch.cgltrace(&["explain", "pbuffer.cube-sqare"]).exits(2).says("did you mean `pbuffer.cube-square`");
}
