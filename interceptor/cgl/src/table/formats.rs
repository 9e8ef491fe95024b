//! Pixel formats and renderer information.

use std::ptr::null_mut;
use std::sync::Arc;

use cgltrace_api::{Group, Table, fill};
use cgltrace_drawable::{Result, ensure};
use cgltrace_driver::unique_id;

use crate::format::PixelFormat;
use crate::renderer_info::RendererInfo;
use crate::table::call::{self, outs, status, value};
use crate::table::handles::{self, Handle};
use crate::table::library::library;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        CGLChoosePixelFormat => choose,
        CGLDescribePixelFormat => describe_format,
        CGLDestroyPixelFormat => handles::destroy_in_c::<PixelFormat>,
        CGLRetainPixelFormat => handles::retain_in_c::<PixelFormat>,
        CGLReleasePixelFormat => handles::release_in_c::<PixelFormat>,
        CGLGetPixelFormatRetainCount => handles::retain_count_in_c::<PixelFormat>,
        CGLQueryRendererInfo => query_renderers,
        CGLDescribeRenderer => describe_renderer,
        CGLDestroyRendererInfo => handles::destroy_in_c::<RendererInfo>,
        CGLGetDeviceFromGLRenderer => compute_device,
    );
}

/// # Safety
/// `list` must be null or an attribute list with its terminator.
unsafe fn attributes(list: *const i32) -> Result<Vec<i32>> {
    ensure!(!list.is_null(), kCGLBadAddress, "the attribute list is NULL");
    // SAFETY: the walk stops at the terminator, for which the caller vouches.
    unsafe {
        let group = Group::named("CGLPixelFormatAttribute");
        let len = group.and_then(|group| group.list_len(|at| Some(list.add(at).read_unaligned())));
        call::read(list, len.unwrap_or(1) - 1)
    }
}

unsafe extern "C" fn choose(list: *const i32, format: *mut Handle, screens: *mut i32) -> i32 {
    outs!(format, screens);
    status(|| {
        format.put(null_mut()).and(screens.put(0))?;
        // SAFETY: the caller gives a terminated list.
        let Some(chosen) = library()?.choose_pixel_format(&unsafe { attributes(list) }?)? else { return Ok(()) };
        screens.put(chosen.screen_count())?;
        format.put(handles::issue(chosen.id(), chosen))
    })
}

unsafe extern "C" fn describe_format(format: Handle, screen: i32, attribute: i32, out: *mut i32) -> i32 {
    outs!(out);
    status(|| out.put(handles::get::<PixelFormat>(format)?.describe(screen, attribute)?))
}

unsafe extern "C" fn query_renderers(display_mask: u32, info: *mut Handle, count: *mut i32) -> i32 {
    outs!(info, count);
    status(|| {
        info.put(null_mut()).and(count.put(0))?;
        let Some(found) = library()?.query_renderers(display_mask)? else { return Ok(()) };
        count.put(found.count())?;
        info.put(handles::issue(unique_id(), Arc::new(found)))
    })
}

unsafe extern "C" fn describe_renderer(info: Handle, renderer: i32, property: i32, out: *mut i32) -> i32 {
    outs!(out);
    status(|| out.put(handles::get::<RendererInfo>(info)?.describe(renderer, property)?))
}

/// There is no OpenCL here, so a device is only an identity. They count down from the first handle.
extern "C" fn compute_device(renderer_id: i32) -> Handle {
    let device = |position: usize| handles::of(0).wrapping_byte_sub(16 * position);
    value(|| Ok(library()?.compute_device(renderer_id).map_or(null_mut(), device)))
}
