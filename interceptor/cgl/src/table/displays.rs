//! The part of Core Graphics that names and captures displays. A display's id is its position in the machine, from 1.

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{Result, error};
use cgltrace_machine::Display;

use crate::table::call::{Out, outs, value};
use crate::table::library::library;

const SUCCESS: i32 = 0;
/// `kCGErrorIllegalArgument`
const ILLEGAL_ARGUMENT: i32 = 1001;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        CGMainDisplayID => main_display,
        CGGetActiveDisplayList => active_displays,
        CGDisplayIDToOpenGLDisplayMask => mask_of,
        CGOpenGLDisplayMaskToDisplayID => display_of,
        CGDisplayPixelsWide => width,
        CGDisplayPixelsHigh => height,
        CGDisplayBitsPerPixel => bits_per_pixel,
        CGDisplayCapture => capture,
        CGDisplayRelease => release,
        CGCaptureAllDisplays => capture_all,
        CGReleaseAllDisplays => release_all,
        CGDisplayIsCaptured => is_captured,
        cgltraceGetDisplayMode => mode,
        cgltraceSetDisplayDepth => set_depth,
    );
}

/// Without a window server there are none.
fn displays() -> Result<&'static [Display]> {
    let machine = library()?.machine();
    Ok(if machine.window_server { &machine.displays } else { &[] })
}

fn display(id: u32) -> Result<Display> {
    displays()?
        .get((id as usize).wrapping_sub(1))
        .copied()
        .ok_or_else(|| error!(kCGLBadDisplay, "there is no display {id}"))
}

fn cg_status(work: impl FnOnce() -> Result<()>) -> i32 {
    if value(|| work().map(|()| true)) { SUCCESS } else { ILLEGAL_ARGUMENT }
}

extern "C" fn main_display() -> u32 {
    display_of(1)
}

unsafe extern "C" fn active_displays(most: u32, ids: *mut u32, count: *mut u32) -> i32 {
    outs!(count);
    cg_status(|| {
        let all = displays()?.len() as u32;
        if ids.is_null() {
            return count.put(all);
        }
        // SAFETY: the caller gives room for `most` ids.
        (0..all.min(most)).for_each(|at| unsafe { Out::new(ids.add(at as usize)) }.offer(at + 1));
        count.put(all.min(most))
    })
}

extern "C" fn mask_of(id: u32) -> u32 {
    value(|| display(id).map(|_| 1 << (id - 1)))
}

extern "C" fn display_of(mask: u32) -> u32 {
    let id = mask.trailing_zeros() + 1;
    value(|| display(id).map(|_| id))
}

extern "C" fn width(id: u32) -> u64 {
    value(|| Ok(display(id)?.width as u64))
}

extern "C" fn height(id: u32) -> u64 {
    value(|| Ok(display(id)?.height as u64))
}

extern "C" fn bits_per_pixel(id: u32) -> u64 {
    value(|| {
        display(id)?;
        Ok(library()?.desktop().depth(id as usize - 1) as u64)
    })
}

extern "C" fn set_depth(id: u32, bits: i32) -> i32 {
    cg_status(|| {
        display(id)?;
        library()?.desktop().set_depth(id as usize - 1, bits)
    })
}

/// One display, or with `None` all of them.
fn set_captured(id: Option<u32>, captured: bool) -> i32 {
    cg_status(|| {
        display(id.unwrap_or(1))?;
        library()?.desktop().set_captured(id.map_or(u32::MAX, |id| 1 << (id - 1)), captured);
        Ok(())
    })
}

extern "C" fn capture(id: u32) -> i32 {
    set_captured(Some(id), true)
}

extern "C" fn release(id: u32) -> i32 {
    set_captured(Some(id), false)
}

extern "C" fn capture_all() -> i32 {
    set_captured(None, true)
}

extern "C" fn release_all() -> i32 {
    set_captured(None, false)
}

extern "C" fn is_captured(id: u32) -> i32 {
    let mask = mask_of(id);
    value(|| Ok(i32::from(library()?.desktop().captured() & mask != 0)))
}

unsafe extern "C" fn mode(id: u32, x: *mut i32, y: *mut i32, refresh: *mut i32) -> i32 {
    outs!(x, y, refresh);
    cg_status(|| {
        refresh.offer(display(id)?.refresh_hz);
        x.offer(library()?.machine().display_origin(id as usize - 1));
        y.offer(0);
        Ok(())
    })
}
