//! The displays, as Core Graphics reports them.

use crate::window::Rect;
use crate::{Result, below, ensure};

/// A display mask has one bit for each.
const MAX_DISPLAYS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Display(pub u32);

impl Display {
    /// Those that have their bit in `mask`, the main one first.
    pub fn in_mask(mask: u32) -> Vec<Self> {
        let (mut ids, mut count) = ([0; MAX_DISPLAYS], 0);
        // SAFETY: the outputs are locals of the stated size.
        unsafe { below().CGGetActiveDisplayList(MAX_DISPLAYS as u32, ids.as_mut_ptr(), &mut count) };
        ids.into_iter().take(count as usize).map(Self).filter(|display| display.mask() & mask != 0).collect()
    }

    /// Zero if there is no such display.
    pub fn mask(self) -> u32 {
        // SAFETY: only a number is passed.
        unsafe { below().CGDisplayIDToOpenGLDisplayMask(self.0) }
    }

    /// Its place among the displays, and its refresh rate.
    pub fn mode(self) -> Result<(Rect, i32)> {
        let [mut x, mut y, mut refresh] = [0; 3];
        // SAFETY: the outputs are locals.
        let (error, width, height) = unsafe {
            let error = below().cgltraceGetDisplayMode(self.0, &mut x, &mut y, &mut refresh);
            (error, below().CGDisplayPixelsWide(self.0), below().CGDisplayPixelsHigh(self.0))
        };
        ensure(error == 0, cgltrace_api::cgl::kCGLBadDisplay)?;
        Ok((Rect { x, y, width: width as i32, height: height as i32 }, refresh))
    }

    /// `None` if the display is captured already, and so is not ours to release.
    pub fn capture(self) -> Option<Capture> {
        // SAFETY: only a number is passed.
        let taken = unsafe { below().CGDisplayIsCaptured(self.0) == 0 && below().CGDisplayCapture(self.0) == 0 };
        taken.then(|| Capture(self))
    }

    /// Gives it so many bits a pixel. `None` if it has them already, or has no such mode.
    pub fn switch_depth(self, bits: i32) -> Option<Depth> {
        // SAFETY: only numbers are passed.
        let before = unsafe { below().CGDisplayBitsPerPixel(self.0) } as i32;
        // SAFETY: as above.
        let has_switched = before != bits && unsafe { below().cgltraceSetDisplayDepth(self.0, bits) } == 0;
        has_switched.then(|| Depth(self, before))
    }
}

/// Gives its display the earlier depth back when it is dropped.
pub struct Depth(Display, i32);

impl Drop for Depth {
    fn drop(&mut self) {
        // SAFETY: only numbers are passed.
        unsafe { below().cgltraceSetDisplayDepth(self.0.0, self.1) };
    }
}

/// Releases its display when it is dropped.
pub struct Capture(Display);

impl Drop for Capture {
    fn drop(&mut self) {
        // SAFETY: only a number is passed.
        unsafe { below().CGDisplayRelease(self.0.0) };
    }
}
