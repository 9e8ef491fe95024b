//! Which pixels a frame shows, and how closely those that were read back have to agree.

use cgltrace_tests::pixel;

use super::scenario;

fn framebuffer(samples: u32) -> String {
    format!(
        "glGenRenderbuffers(1, [1]), glBindRenderbuffer(GL_RENDERBUFFER, 1),
         glRenderbufferStorageMultisample(GL_RENDERBUFFER, {samples}, GL_RGBA8, 8, 6),
         glGenFramebuffers(1, [1]), glBindFramebuffer(GL_FRAMEBUFFER, 1),
         glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1), glViewport(0, 0, 8, 6),
         glClearColor(0, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT),"
    )
}

fn frames(calls: &str) -> Vec<(u32, u32, [u8; 3])> {
    scenario(calls).replay_frames("t.ron").iter().map(|it| (it.width, it.height, pixel(it, 2, 2))).collect()
}

#[test]
fn a_multisampled_framebuffer_is_resolved_and_left_as_it_was() {
    let calls = framebuffer(4)
        + "glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 1, 1), glFlush(), glIsEnabled(GL_SCISSOR_TEST, GL_TRUE),
           glScissor(0, 0, 8, 6), glClearColor(0, 0, 1, 1), glClear(GL_COLOR_BUFFER_BIT), glFlush(),
           glGetError(GL_NO_ERROR)";
    assert_eq!(frames(&calls), [(8, 6, [0, 255, 0]), (8, 6, [0, 0, 255])]);
}

#[test]
fn a_frame_shows_the_framebuffer_that_was_drawn_to_until_the_drawable_is() {
    let calls = framebuffer(0)
        + "glBindFramebuffer(GL_FRAMEBUFFER, 0), glViewport(0, 0, 4, 4), CGLFlushDrawable(ctx),
           glClearColor(1, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT), CGLFlushDrawable(ctx),
           glBindFramebuffer(GL_FRAMEBUFFER, 1), glClearColor(0, 0, 1, 1), glClear(GL_COLOR_BUFFER_BIT),
           CGLFlushDrawable(ctx)";
    assert_eq!(frames(&calls), [(8, 6, [0, 255, 0]), (4, 4, [255, 0, 0]), (4, 4, [255, 0, 0])]);
}

#[test]
fn the_tolerance_holds_for_a_packed_type_and_can_be_set() {
    // Red is 1023 in ten bits, and 2/255 of that is 8.
    let read = |red: u32| {
        let [a, b, c, d] = (3 << 30 | red).to_le_bytes();
        scenario(&format!(
            "glClearColor(1, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT),
             glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, [{a}, {b}, {c}, {d}])"
        ))
    };
    read(1015).cgltrace(&["replay", "t.ron"]).success();
    read(1015).cgltrace(&["replay", "t.ron", "--tolerance", "1"]).exits(1);
    read(1014).cgltrace(&["replay", "t.ron"]).exits(1);
    read(1014).cgltrace(&["replay", "t.ron", "--tolerance", "3"]).success();
}

#[test]
fn the_tolerance_follows_the_order_of_the_bytes() {
    let read = |bytes: &str| {
        scenario(&format!(
            "glClearColor(1, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT), glPixelStorei(GL_PACK_SWAP_BYTES, 1),
             glReadPixels(0, 0, 1, 1, GL_RED, GL_UNSIGNED_SHORT, {bytes})"
        ))
    };
    read("[255, 0]").cgltrace(&["replay", "t.ron"]).success();
    read("[0, 255]").cgltrace(&["replay", "t.ron"]).exits(1);
}
