//! Rounds of making and destroying, between two readings of the process's memory.

use super::Draft;

/// Each round fills 4 MiB or more. A backend may keep half of all that, for its caches and its allocator.
const ROUNDS: usize = 24;
const ALLOWED_MEGABYTES: usize = ROUNDS * 4 / 2;
/// These come before the first reading, so that what a driver sets up once does not count.
const FIRST_ROUNDS: usize = 3;

const FILL_PBUFFER: &str = "CGLCreatePBuffer(1024, 1024, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), \
    CGLSetPBuffer(ctx, pbuffer, 0, 0, 0), CGLSetCurrentContext(ctx), glClear(GL_COLOR_BUFFER_BIT), glFinish()";
const FILL_FRAMEBUFFER: &str = "glBindFramebufferEXT(GL_FRAMEBUFFER, 1), glBindRenderbufferEXT(GL_RENDERBUFFER, 1), \
    glRenderbufferStorageEXT(GL_RENDERBUFFER, GL_RGBA8, 1024, 1024), \
    glFramebufferRenderbufferEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1), \
    glClear(GL_COLOR_BUFFER_BIT), glFinish()";

fn rounds(name: &str, what: &str, set_up: &str, round: &str) -> Draft {
    let about = format!("Making and destroying {what} again and again takes no more memory than doing it once.");
    let mut draft = Draft::new(format!("memory/{name}"), about).needing(&["pbuffer"]);
    draft.add("CGLChoosePixelFormat([kCGLPFAPBuffer, kCGLPFAColorSize, 32, kCGLPFAAlphaSize, 8, 0], pix, _)");
    draft.add(set_up);
    for count in [FIRST_ROUNDS, ROUNDS] {
        (0..count).for_each(|_| draft.add(round));
        draft.add(format!("MemoryGrew({ALLOWED_MEGABYTES}, false)"));
    }
    draft
}

pub(super) fn all() -> Vec<Draft> {
    let (lasting, rule) = ("CGLCreateContext(pix, NULL, ctx)", "destroy.frees-memory");
    let pbuffer = format!("{FILL_PBUFFER}, CGLClearDrawable(ctx), CGLDestroyPBuffer(pbuffer)");
    let context = format!("{lasting}, CGLSetCurrentContext(ctx), {FILL_FRAMEBUFFER}, CGLDestroyContext(ctx)");
    let sharing = format!(
        "CGLCreateContext(pix, keeper, ctx), {FILL_PBUFFER}, CGLDestroyContext(ctx), CGLDestroyPBuffer(pbuffer)"
    );
    let objects = format!("{FILL_FRAMEBUFFER}, glDeleteFramebuffersEXT(1, [1]), glDeleteRenderbuffersEXT(1, [1])");
    vec![
        rounds("pbuffers", "a pixel buffer", lasting, &pbuffer).standing_for(rule),
        rounds("contexts", "a context with its objects", "CGLSetCurrentContext(NULL)", &context).standing_for(rule),
        rounds("sharing-contexts", "a context that shares", "CGLCreateContext(pix, NULL, keeper)", &sharing)
            .standing_for(rule),
        rounds(
            "framebuffers-inferred",
            "a framebuffer object",
            &format!("{lasting}, CGLSetCurrentContext(ctx)"),
            &objects,
        ),
    ]
}
