//! IOSurfaces.

use std::ffi::c_void;

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{IoSurface, Size};
use cgltrace_driver::unique_id;
use cgltrace_gl::TextureImage;

use crate::table::call::{Out, outs, value};
use crate::table::contexts::{context, on_context};
use crate::table::handles::{self, Handle};

/// `kIOSurfaceLockReadOnly`
const READ_ONLY: u32 = 1;
const SUCCESS: i32 = 0;
/// `kIOReturnBadArgument`
const BAD_ARGUMENT: i32 = 0xE000_02C2_u32 as i32;
/// `kIOReturnNotLocked`
const NOT_LOCKED: i32 = 0xE000_02D0_u32 as i32;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        cgltraceIOSurfaceCreate => create,
        cgltraceIOSurfaceRelease => handles::release_in_c::<IoSurface>,
        IOSurfaceLock => lock,
        IOSurfaceUnlock => unlock,
        IOSurfaceGetBaseAddress => base_address,
        IOSurfaceGetAllocSize => allocation_size,
        IOSurfaceGetWidth => width,
        IOSurfaceGetHeight => height,
        IOSurfaceGetBytesPerRow => bytes_per_row,
        IOSurfaceGetBytesPerElement => bytes_per_element,
        IOSurfaceGetPixelFormat => pixel_format,
        CGLTexImageIOSurface2D => tex_image,
    );
}

fn property<T: Default>(handle: Handle, read: impl FnOnce(&IoSurface) -> T) -> T {
    value(|| Ok(read(&*handles::get(handle)?)))
}

extern "C" fn create(width: u64, height: u64, bytes_per_element: u64, pixel_format: u32) -> Handle {
    let side = |side: u64| side.try_into().unwrap_or(i32::MAX);
    let size = Size { width: side(width), height: side(height) };
    value(|| Ok(handles::issue(unique_id(), IoSurface::new(size, bytes_per_element as usize, pixel_format)?)))
}

fn change_lock(handle: Handle, seed: Out<u32>, change: impl FnOnce(&IoSurface) -> i32) -> i32 {
    let changed = |surface: &IoSurface| {
        let code = change(surface);
        seed.offer(surface.seed());
        Some(code)
    };
    property(handle, changed).unwrap_or(BAD_ARGUMENT)
}

unsafe extern "C" fn lock(handle: Handle, _options: u32, seed: *mut u32) -> i32 {
    outs!(seed);
    change_lock(handle, seed, |surface| {
        surface.lock();
        SUCCESS
    })
}

unsafe extern "C" fn unlock(handle: Handle, options: u32, seed: *mut u32) -> i32 {
    outs!(seed);
    change_lock(handle, seed, |surface| if surface.unlock(options & READ_ONLY == 0) { SUCCESS } else { NOT_LOCKED })
}

extern "C" fn base_address(handle: Handle) -> *mut c_void {
    property(handle, |surface| surface.memory().base().cast())
}

extern "C" fn allocation_size(handle: Handle) -> u64 {
    property(handle, |surface| surface.memory().size() as u64)
}

extern "C" fn width(handle: Handle) -> u64 {
    property(handle, |surface| surface.size.width as u64)
}

extern "C" fn height(handle: Handle) -> u64 {
    property(handle, |surface| surface.size.height as u64)
}

extern "C" fn bytes_per_row(handle: Handle) -> u64 {
    property(handle, |surface| surface.bytes_per_row() as u64)
}

extern "C" fn bytes_per_element(handle: Handle) -> u64 {
    property(handle, |surface| surface.bytes_per_element as u64)
}

extern "C" fn pixel_format(handle: Handle) -> u32 {
    property(handle, |surface| surface.pixel_format)
}

extern "C" fn tex_image(
    handle: Handle,
    target: u32,
    internal_format: u32,
    width: i32,
    height: i32,
    format: u32,
    kind: u32,
    surface: Handle,
    plane: u32,
) -> i32 {
    let image = TextureImage { target, internal_format, size: Size { width, height }, format, kind, plane };
    on_context(handle, || context(handle)?.gl.tex_image_io_surface(image, &handles::get(surface)?))
}
