//! What a call has to leave alone: which context is current, on its thread and on others, and all of another context.

use super::Draft;

const FORMAT: &str = "kCGLPFAColorSize, 32, kCGLPFAAlphaSize, 8, kCGLPFADoubleBuffer";

/// The name of a scenario, what it needs, the attribute of the format of `ctx`, and the calls on it.
#[rustfmt::skip]
const STEPS: [(&str, &str, &str, &[&str]); 6] = [
    ("settings", "pbuffer", "kCGLPFAPBuffer", &[
        "CGLSetParameter(ctx, kCGLCPSwapRectangle, [1, 1, 2, 2]), CGLEnable(ctx, kCGLCESwapRectangle)",
        "CGLDisable(ctx, kCGLCERasterization), CGLEnable(ctx, kCGLCEStateValidation)",
        "CGLSetParameter(ctx, kCGLCPSwapInterval, [1]), CGLSetParameter(ctx, kCGLCPSurfaceOpacity, [0])",
        "CGLGetParameter(ctx, kCGLCPSwapInterval, _), CGLIsEnabled(ctx, kCGLCERasterization, _)",
        "CGLSetOption(kCGLGOClearFormatCache, 1)",
    ]),
    ("pbuffer", "pbuffer", "kCGLPFAPBuffer", &[
        "CGLCreatePBuffer(64, 64, GL_TEXTURE_2D, GL_RGBA, 1, spare), CGLDescribePBuffer(spare)",
        "CGLSetPBuffer(ctx, spare, 0, 0, 0), CGLGetPBuffer(ctx)",
        "CGLFlushDrawable(ctx)",
        "CGLUpdateContext(ctx)",
        "CGLSetPBuffer(ctx, spare, 0, 1, 0)",
        "CGLClearDrawable(ctx)",
        "CGLDestroyPBuffer(spare)",
    ]),
    ("renderers", "two-screens", "kCGLPFAPBuffer", &[
        "CGLSetVirtualScreen(ctx, 1), CGLGetVirtualScreen(ctx, _)",
        "CGLCopyContext(other, ctx, GL_ALL_ATTRIB_BITS)",
        "CGLSetVirtualScreen(ctx, 0)",
    ]),
    ("lives", "pbuffer", "kCGLPFAPBuffer", &[
        "CGLChoosePixelFormat([kCGLPFADepthSize, 16, 0], brief, _), CGLDescribePixelFormat(brief, 0, kCGLPFADepthSize, _)",
        "CGLCreateContext(brief, NULL, lone), CGLDestroyPixelFormat(brief)",
        "CGLCreateContext(pix, other, sharing)",
        "CGLDestroyContext(lone)",
        "CGLDestroyContext(sharing)",
    ]),
    ("off-screen", "offscreen", "kCGLPFAOffScreen", &[
        "CGLSetOffScreen(ctx, 4, 2, 16, memory), CGLGetOffScreen(ctx)",
        "CGLFlushDrawable(ctx)",
        "CGLClearDrawable(ctx)",
    ]),
    ("full-screen", "fullscreen", "kCGLPFAFullScreen", &[
        "CGCaptureAllDisplays(), CGLSetFullScreen(ctx)",
        "CGLSetFullScreen(ctx)",
        "CGLClearDrawable(ctx), CGReleaseAllDisplays()",
    ]),
];

/// What `other` shows, while it is current.
const LOOK: &str = "glGetError(GL_NO_ERROR), glGetIntegerv(GL_VIEWPORT, _), glGetFloatv(GL_COLOR_CLEAR_VALUE, _), \
    glGetIntegerv(GL_TEXTURE_BINDING_2D, _), glIsTexture(5), glReadPixels(0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, _), \
    CGLGetPBuffer(other), CGLGetVirtualScreen(other, _), CGLIsEnabled(other, kCGLCERasterization, _), \
    CGLGetParameter(other, kCGLCPSurfaceOpacity, _)";

fn scenario((name, need, attribute, steps): (&str, &str, &str, &[&str])) -> Draft {
    let about = format!("Calls about {name} change no other context, and not which one is current on any thread.");
    let mut draft = Draft::new(format!("alone/{name}"), about).needing(&["pbuffer", need]);
    if need == "fullscreen" {
        draft = draft.in_dialect("reference");
    }
    draft.add(format!("CGLChoosePixelFormat([kCGLPFAPBuffer, {FORMAT}, 0], pix, _)"));
    draft.add(format!("CGLChoosePixelFormat([{attribute}, {FORMAT}, 0], own, _), CGLCreateContext(own, NULL, ctx)"));
    draft.add("CGLCreateContext(pix, NULL, other), CGLCreateContext(pix, NULL, afar)");
    draft.add("CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetPBuffer(other, pbuffer, 0, 0, 0)");
    draft.add("Thread(1), CGLSetCurrentContext(afar), Thread(0), CGLSetCurrentContext(other)");
    // The two buffers differ, so that a swap of the wrong context shows.
    draft.add("glClearColor(1.0, 0.6, 0.0, 0.4), glClear(GL_COLOR_BUFFER_BIT), CGLFlushDrawable(other)");
    draft.add("glClearColor(0.0, 0.4, 0.8, 0.8), glClear(GL_COLOR_BUFFER_BIT), glReadBuffer(GL_FRONT)");
    draft.add(format!("glViewport(1, 2, 3, 4), glBindTexture(GL_TEXTURE_2D, 5), glFlush(), {LOOK}"));
    for (current, step) in ["other", "NULL", "ctx"].into_iter().flat_map(|it| steps.iter().map(move |step| (it, step)))
    {
        draft.add(format!("CGLSetCurrentContext({current}), {step}, CGLGetCurrentContext()"));
        draft.add("Thread(1), CGLGetCurrentContext(), Thread(0)");
        draft.add(if current == "other" { LOOK.to_owned() } else { format!("CGLSetCurrentContext(other), {LOOK}") });
    }
    draft
}

pub(super) fn all() -> Vec<Draft> {
    STEPS.map(scenario).into()
}
