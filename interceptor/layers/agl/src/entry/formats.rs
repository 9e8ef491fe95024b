//! Pixel formats, renderer information, and what is global.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use cgltrace_api::agl::{AGL_BAD_GDEV, AGL_BAD_VALUE};
use cgltrace_api::{Table, fill};
use cgltrace_layer::edge::{In, Out};
use cgltrace_layer::{Error, Handle, Result};

use super::{Pointer, attempt, object, succeeds};
use crate::lists::{self, FORMATS, RENDERERS};
use crate::{attributes, error, options};

const VERSION: [i32; 2] = [3, 0];

/// The display mask of `count` display ids or graphics devices.
fn devices<T: Copy + Into<u64>>(list: In<T>, count: i32) -> Result<Option<u32>> {
    let count = usize::try_from(count).map_err(|_| Error(AGL_BAD_VALUE))?;
    let ids = list.take(count).map_err(|_| Error(AGL_BAD_GDEV))?;
    lists::mask_of(&ids.into_iter().map(T::into).collect::<Vec<u64>>())
}

unsafe extern "C" fn choose_format(gdevs: *const c_void, ndev: i32, attribs: *const i32) -> Pointer {
    // SAFETY: the caller passes `ndev` devices and a terminated list.
    let (gdevs, attribs) = unsafe { (In::new(gdevs.cast::<u64>()), In::new(attribs)) };
    object(|| lists::choose_format(devices(gdevs, ndev)?, &attribs.attributes("AGLAttribute")?))
}

unsafe extern "C" fn create_format(attribs: *const i32) -> Pointer {
    // SAFETY: the caller passes a terminated list.
    unsafe { choose_format(null(), 0, attribs) }
}

extern "C" fn destroy_format(pix: Pointer) {
    attempt(|| FORMATS.destroy(Handle::of(pix)));
}

extern "C" fn next_format(pix: Pointer) -> Pointer {
    object(|| Ok(FORMATS.get(Handle::of(pix))?.next))
}

unsafe extern "C" fn describe_format(pix: Pointer, attrib: i32, value: *mut i32) -> u8 {
    // SAFETY: the caller has room for one value.
    let value = unsafe { Out::new(value) };
    succeeds(|| {
        let entry = FORMATS.get(Handle::of(pix))?;
        value.set(attributes::describe(&entry.list.cgl, entry.index, attrib)?)
    })
}

unsafe extern "C" fn displays_of_format(pix: Pointer, ndevs: *mut i32) -> *mut u32 {
    // SAFETY: the caller has room for one value.
    let ndevs = unsafe { Out::new(ndevs) };
    let displays = attempt(|| {
        let entry = FORMATS.get(Handle::of(pix))?;
        let ids = &entry.list.displays[entry.index as usize];
        ndevs.set(ids.len() as i32)?;
        Ok(if ids.is_empty() { null_mut() } else { ids.as_ptr().cast_mut() })
    });
    displays.unwrap_or(null_mut())
}

unsafe extern "C" fn get_cgl_format(pix: Pointer, cgl_pix: *mut Pointer) -> u8 {
    // SAFETY: the caller has room for one pointer.
    let cgl_pix = unsafe { Out::new(cgl_pix) };
    succeeds(|| cgl_pix.set(FORMATS.get(Handle::of(pix))?.list.cgl.handle().pointer()))
}

unsafe extern "C" fn query_renderers<T: Copy + Into<u64>>(list: *const T, ndev: i32) -> Pointer {
    // SAFETY: the caller passes `ndev` displays or devices.
    let list = unsafe { In::new(list) };
    object(|| lists::query_renderers(devices(list, ndev)?))
}

extern "C" fn destroy_renderers(rend: Pointer) {
    attempt(|| RENDERERS.destroy(Handle::of(rend)));
}

extern "C" fn next_renderer(rend: Pointer) -> Pointer {
    object(|| Ok(RENDERERS.get(Handle::of(rend))?.next))
}

unsafe extern "C" fn describe_renderer(rend: Pointer, prop: i32, value: *mut i32) -> u8 {
    // SAFETY: the caller has room for one value.
    let value = unsafe { Out::new(value) };
    succeeds(|| value.set(lists::describe_renderer(&*RENDERERS.get(Handle::of(rend))?, prop)?))
}

extern "C" fn configure(pname: u32, param: u32) -> u8 {
    succeeds(|| options::configure(pname as i32, param as i32))
}

unsafe extern "C" fn get_version(major: *mut i32, minor: *mut i32) {
    for (pointer, number) in [major, minor].into_iter().zip(VERSION) {
        // SAFETY: the caller has room for one value, or passes NULL for a number that it does not want.
        _ = unsafe { Out::new(pointer) }.set(number);
    }
}

extern "C" fn reset_library() {
    attempt(options::reset_library);
}

extern "C" fn get_error() -> u32 {
    error::take() as u32
}

extern "C" fn error_string(code: u32) -> *const u8 {
    error::describe(code as i32).as_ptr().cast()
}

pub fn install(table: &mut Table) {
    fill!(table,
        aglChoosePixelFormat => choose_format,
        aglCreatePixelFormat => create_format,
        aglDestroyPixelFormat => destroy_format,
        aglNextPixelFormat => next_format,
        aglDescribePixelFormat => describe_format,
        aglDisplaysOfPixelFormat => displays_of_format,
        aglGetCGLPixelFormat => get_cgl_format,
        aglQueryRendererInfo => query_renderers::<u64>,
        aglQueryRendererInfoForCGDirectDisplayIDs => query_renderers::<u32>,
        aglDestroyRendererInfo => destroy_renderers,
        aglNextRendererInfo => next_renderer,
        aglDescribeRenderer => describe_renderer,
        aglConfigure => configure,
        aglGetVersion => get_version,
        aglResetLibrary => reset_library,
        aglGetError => get_error,
        aglErrorString => error_string,
    );
}
