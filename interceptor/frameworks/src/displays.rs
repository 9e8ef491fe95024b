//! Core Graphics calls that follow from the recorded ones.

use crate::exports::*;

const ILLEGAL_ARGUMENT: i32 = 1001;

#[repr(C)]
#[derive(Default)]
struct CGRect {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

/// The display's origin and refresh rate.
fn mode(display: u32) -> Option<[i32; 3]> {
    let [mut x, mut y, mut refresh] = [0; 3];
    (cgltraceGetDisplayMode(display, &mut x, &mut y, &mut refresh) == 0).then_some([x, y, refresh])
}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayBounds(display: u32) -> CGRect {
    mode(display).map_or_else(CGRect::default, |[x, y, _]| CGRect {
        x: x.into(),
        y: y.into(),
        width: CGDisplayPixelsWide(display) as f64,
        height: CGDisplayPixelsHigh(display) as f64,
    })
}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayIsMain(display: u32) -> i32 {
    (display == CGMainDisplayID()).into()
}

/// No display is mirrored or asleep.
#[unsafe(no_mangle)]
unsafe extern "C" fn CGGetOnlineDisplayList(max: u32, displays: *mut u32, count: *mut u32) -> i32 {
    // SAFETY: the two functions ask the same of their callers.
    unsafe { CGGetActiveDisplayList(max, displays, count) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn CGGetDisplaysWithOpenGLDisplayMask(
    mask: u32,
    max: u32,
    displays: *mut u32,
    count: Option<&mut u32>,
) -> i32 {
    let Some(count) = count else { return ILLEGAL_ARGUMENT };
    let (mut all, mut active) = ([0; 32], 0);
    // SAFETY: the outputs are locals of the stated size.
    let error = unsafe { CGGetActiveDisplayList(32, all.as_mut_ptr(), &mut active) };
    let in_mask = |display: &u32| CGDisplayIDToOpenGLDisplayMask(*display) & mask != 0;
    let mut found: Vec<u32> = all.into_iter().take(active as usize).filter(in_mask).collect();
    if !displays.is_null() {
        found.truncate(max as usize);
        // SAFETY: the caller has room for `max` ids.
        unsafe { displays.copy_from(found.as_ptr(), found.len()) };
    }
    *count = found.len() as u32;
    error
}

/// A display has one mode, so the display's id stands for it.
#[unsafe(no_mangle)]
extern "C" fn CGDisplayCopyDisplayMode(display: u32) -> usize {
    mode(display).map_or(0, |_| display as usize)
}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayModeRelease(_mode: usize) {}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayModeGetWidth(display: usize) -> usize {
    CGDisplayPixelsWide(display as u32)
}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayModeGetHeight(display: usize) -> usize {
    CGDisplayPixelsHigh(display as u32)
}

#[unsafe(no_mangle)]
extern "C" fn CGDisplayModeGetRefreshRate(display: usize) -> f64 {
    mode(display as u32).map_or(0.0, |[.., refresh]| refresh.into())
}
