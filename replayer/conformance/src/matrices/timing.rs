//! Swaps between readings of the clock.

use super::Draft;

/// So many swaps of `ctx`, and then the time.
pub(super) fn swaps(function: &str, count: usize) -> String {
    format!("{function}(ctx), ").repeat(count) + "Clock()"
}

pub(super) fn all() -> Vec<Draft> {
    let about = "Flushes of the full screen keep the display's pace with a swap interval of 1, and not with 0.";
    let mut draft = Draft::new("flush/swap-interval", about).needing(&["fullscreen"]).in_dialect("reference");
    draft.add(
        "CGLChoosePixelFormat([kCGLPFAFullScreen, kCGLPFADoubleBuffer, 0], pix, _), CGLCreateContext(pix, NULL, ctx)",
    );
    draft.add("CGCaptureAllDisplays(), CGLSetFullScreen(ctx), CGLSetCurrentContext(ctx)");
    // The first flush may have to make the buffers, and would then pass for one that waits.
    draft.add("CGLSetParameter(ctx, kCGLCPSwapInterval, [1]), CGLFlushDrawable(ctx), Clock()");
    draft.add(swaps("CGLFlushDrawable", 12));
    draft.add("CGLSetParameter(ctx, kCGLCPSwapInterval, [0]), Clock()");
    (0..6).for_each(|_| draft.add(swaps("CGLFlushDrawable", 6)));
    vec![draft.with("CGLClearDrawable(ctx), CGReleaseAllDisplays()")]
}
