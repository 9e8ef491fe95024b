//! What `trim` keeps for the sake of another context.

use cgltrace_tests::{Scratch, assert_same_frames, pixel};

/// A second context, on its own thread, paints a texture green and hands it over with `handover`. Frame 1 shows it.
fn trimmed(share: &str, handover: &str) -> Scratch {
    let scratch = Scratch::new();
    let calls = format!(
        "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLCreateContext(pix, {share}, loader),
        CGLCreatePBuffer(8, 8, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetPBuffer(ctx, pbuffer, 0, 0, 0),
        CGLSetCurrentContext(ctx), glFlush(),
        Thread(1), CGLSetCurrentContext(loader), glBindTexture(GL_TEXTURE_2D, 5), glFlush(),
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST),
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL),
        glBindFramebufferEXT(GL_FRAMEBUFFER, 1),
        glFramebufferTexture2DEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 5, 0),
        glViewport(0, 0, 8, 8), glColor3f(0.0, 1.0, 0.0), glRectf(-1.0, -1.0, 1.0, 1.0), {handover},
        Thread(0), CGLFlushDrawable(ctx),
        glBindTexture(GL_TEXTURE_2D, 5), glEnable(GL_TEXTURE_2D), glRectf(-1.0, -1.0, 1.0, 1.0), CGLFlushDrawable(ctx)"
    );
    scratch.write("t.ron", format!("Trace(calls: [{calls}])"));
    let last = if handover.contains("CGLFlushDrawable") { "2" } else { "1" };
    scratch.cgltrace(&["trim", "t.ron", "last.ron", "--frames", last]).success();
    scratch
}

fn loader_s_flushes(scratch: &Scratch) -> Vec<String> {
    let text = scratch.read("last.ron");
    let of_loader = text.split_once("Thread(1)").unwrap().1.split_once("Thread(0)").unwrap().0;
    let names = of_loader.split_whitespace().filter_map(|word| Some(word.split_once('(')?.0.to_owned()));
    names.filter(|name| ["Flush", "Finish", "Fence"].iter().any(|word| name.contains(word))).collect()
}

#[test]
fn the_work_that_another_context_finished_still_shows() {
    let scratch = trimmed("ctx", "glFinish()");
    let frames = scratch.replay_frames("last.ron");
    assert_eq!(pixel(&frames[0], 1, 1), [0, 255, 0]);
    assert_same_frames("trimmed", &frames, &scratch.replay_frames("t.ron")[1..]);
}

#[test]
fn each_kind_of_handover_stays_and_no_idle_flush_does() {
    let kinds = [
        ("ctx", "glFlush()", &["glFlush"][..]),
        ("ctx", "glFinish(), glFlush(), glFlush()", &["glFinish", "glFlush"]),
        ("ctx", "CGLFlushDrawable(loader)", &["glFlush"]),
        (
            "ctx",
            "glFinish(), glSetFenceAPPLE(1), glTestFenceAPPLE(1)",
            &["glFinish", "glSetFenceAPPLE", "glTestFenceAPPLE"],
        ),
        ("NULL", "glFinish()", &[]),
    ];
    for (share, handover, kept) in kinds {
        assert_eq!(loader_s_flushes(&trimmed(share, handover)), kept, "{handover}");
    }
}

#[test]
fn a_picture_that_another_context_sampled_stays_though_it_is_cleared_later() {
    let scratch = Scratch::new();
    let calls =
        "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLCreateContext(pix, NULL, painter),
        CGLCreatePBuffer(8, 8, GL_TEXTURE_2D, GL_RGBA, 0, shown), CGLSetPBuffer(ctx, shown, 0, 0, 0),
        CGLCreatePBuffer(8, 8, GL_TEXTURE_2D, GL_RGBA, 0, painted), CGLSetPBuffer(painter, painted, 0, 0, 0),
        CGLSetCurrentContext(ctx), glBindTexture(GL_TEXTURE_2D, 5), CGLTexImagePBuffer(ctx, painted, GL_FRONT),
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST), glEnable(GL_TEXTURE_2D),
        CGLSetCurrentContext(painter), glColor3f(0.0, 1.0, 0.0), glRectf(-1.0, -1.0, 1.0, 1.0), glFlush(),
        CGLSetCurrentContext(ctx), glRectf(-1.0, -1.0, 1.0, 1.0), CGLFlushDrawable(ctx),
        CGLSetCurrentContext(painter), glClear(GL_COLOR_BUFFER_BIT), CGLSetCurrentContext(ctx), CGLFlushDrawable(ctx)";
    scratch.write("t.ron", format!("Trace(calls: [{calls}])"));
    scratch.cgltrace(&["trim", "t.ron", "last.ron", "--frames", "1"]).success();
    assert_same_frames("trimmed", &scratch.replay_frames("last.ron"), &scratch.replay_frames("t.ron")[1..]);
    assert!(scratch.read("last.ron").contains("glFlush") && scratch.read("last.ron").matches("glRectf").count() == 2);
}
