//! Contexts: their lives, options, locks and virtual screens.

use std::ptr::null_mut;
use std::sync::Arc;

use cgltrace_api::{Family, Table, count_for, fill};
use cgltrace_drawable::Result;
use cgltrace_gl::Context as GlContext;

use crate::context::Context;
use crate::format::PixelFormat;
use crate::table::call::{self, Out, blocking_status, outs, status, value};
use crate::table::handles::{self, Handle};
use crate::table::library::library;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        CGLCreateContext => create,
        CGLDestroyContext => destroy,
        CGLRetainContext => handles::retain_in_c::<Context>,
        CGLReleaseContext => release,
        CGLGetContextRetainCount => handles::retain_count_in_c::<Context>,
        CGLCopyContext => copy,
        CGLGetCurrentContext => current,
        CGLSetCurrentContext => set_current,
        CGLGetPixelFormat => pixel_format,
        CGLGetShareGroup => share_group,
        CGLAreContextsShared => are_shared,
        CGLEnable => enable,
        CGLDisable => disable,
        CGLIsEnabled => is_enabled,
        CGLSetParameter => set_parameter,
        CGLGetParameter => get_parameter,
        CGLLockContext => lock,
        CGLUnlockContext => unlock,
        CGLSetVirtualScreen => set_virtual_screen,
        CGLGetVirtualScreen => virtual_screen,
    );
}

pub(crate) fn context(handle: Handle) -> Result<Arc<Context>> {
    handles::get(handle)
}

/// Finds a context for a call that may wait for it, and so must not hold off a fork.
fn usable(handle: Handle) -> Result<Arc<Context>> {
    let _forks = cgltrace_driver::threads::hold_off_forks();
    context(handle).and_then(|context| context.check_usable().map(|()| context))
}

/// Runs a call on a context, but not within another thread's group of calls between a lock and an unlock.
pub(crate) fn in_turn<R>(handle: Handle, call: impl FnOnce() -> R) -> R {
    let context = usable(handle).ok();
    let _turn = context.as_ref().and_then(|context| context.lock.turn());
    call()
}

/// As [`status`], for a call that takes its turn on a context.
pub(crate) fn on_context(handle: Handle, work: impl FnOnce() -> Result<()>) -> i32 {
    in_turn(handle, || status(work))
}

fn optional(handle: Handle) -> Result<Option<Arc<Context>>> {
    (!handle.is_null()).then(|| context(handle)).transpose()
}

/// Ends a context whose handle is gone, and gives back its retain of the pixel format.
pub(crate) fn finish(context: &Arc<Context>) {
    context.destroy();
    // A program that released the format once too often has ended its handle already.
    let _ = handles::release::<PixelFormat>(handles::of(context.format().id()));
}

unsafe extern "C" fn create(format: Handle, share: Handle, out: *mut Handle) -> i32 {
    outs!(out);
    status(|| {
        out.offer(null_mut());
        let (chosen, share) = (handles::get::<PixelFormat>(format)?, optional(share)?);
        out.require()?;
        let context = library()?.create_context(&chosen, share.as_deref())?;
        handles::retain::<PixelFormat>(format)?;
        out.put(handles::issue(context.id(), context))
    })
}

fn drop_retain(handle: Handle) -> Result<()> {
    handles::release(handle).map(|last| last.iter().for_each(finish))
}

extern "C" fn destroy(handle: Handle) -> i32 {
    on_context(handle, || context(handle).map(|context| context.clear_drawable()).and_then(|()| drop_retain(handle)))
}

extern "C" fn release(handle: Handle) {
    if !handle.is_null() {
        // Only the last release does anything to the context.
        let is_last = handles::retain_count_in_c::<Context>(handle) == 1;
        if is_last {
            on_context(handle, || drop_retain(handle))
        } else {
            status(|| drop_retain(handle))
        };
    }
}

extern "C" fn copy(source: Handle, destination: Handle, mask: u32) -> i32 {
    // Two copies in opposite directions take their turns in the same order.
    let work = || context(destination)?.gl.copy_from(&context(source)?.gl, mask);
    in_turn(source.min(destination), || on_context(source.max(destination), work))
}

extern "C" fn current() -> Handle {
    value(|| Ok(GlContext::current().map_or(null_mut(), |context| handles::of(context.member.id))))
}

extern "C" fn set_current(handle: Handle) -> i32 {
    status(|| optional(handle).map(|context| GlContext::set_current(context.as_ref().map(|it| &it.gl))))
}

extern "C" fn pixel_format(handle: Handle) -> Handle {
    value(|| Ok(handles::of(context(handle)?.format().id())))
}

extern "C" fn share_group(handle: Handle) -> Handle {
    value(|| Ok(handles::of(context(handle)?.share_group_id())))
}

extern "C" fn are_shared(one: Handle, other: Handle) -> u8 {
    value(|| Ok((context(one)?.share_group_id() == context(other)?.share_group_id()).into()))
}

extern "C" fn enable(handle: Handle, option: i32) -> i32 {
    on_context(handle, || context(handle)?.set_enabled(option, true))
}

extern "C" fn disable(handle: Handle, option: i32) -> i32 {
    on_context(handle, || context(handle)?.set_enabled(option, false))
}

unsafe extern "C" fn is_enabled(handle: Handle, option: i32, out: *mut i32) -> i32 {
    outs!(out);
    on_context(handle, || out.put(context(handle)?.is_enabled(option)?.into()))
}

unsafe extern "C" fn set_parameter(handle: Handle, name: i32, values: *const i32) -> i32 {
    on_context(handle, || {
        // SAFETY: the caller gives as many values as the parameter has.
        context(handle)?.set_parameter(name, &unsafe { call::read(values, count_for(Family::Cgl, name.into())) }?)
    })
}

unsafe extern "C" fn get_parameter(handle: Handle, name: i32, out: *mut i32) -> i32 {
    // SAFETY: the caller gives room for as many values as the parameter has; null ends the loop at the first.
    let put = |(at, value): (usize, i32)| unsafe { Out::new(out.wrapping_add(at)) }.put(value);
    on_context(handle, || context(handle)?.parameter(name)?.into_iter().enumerate().try_for_each(put))
}

extern "C" fn lock(handle: Handle) -> i32 {
    blocking_status(|| usable(handle)?.lock.acquire())
}

extern "C" fn unlock(handle: Handle) -> i32 {
    status(|| {
        let context = context(handle)?;
        context.check_usable()?;
        context.gl.pause();
        context.lock.release()
    })
}

extern "C" fn set_virtual_screen(handle: Handle, screen: i32) -> i32 {
    on_context(handle, || context(handle)?.set_virtual_screen(screen))
}

unsafe extern "C" fn virtual_screen(handle: Handle, out: *mut i32) -> i32 {
    outs!(out);
    on_context(handle, || {
        out.offer(-1);
        out.put(context(handle)?.virtual_screen())
    })
}
