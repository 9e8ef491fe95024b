//! IOSurfaces.

use std::ffi::c_void;

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{IoSurface, Part, Size, ensure};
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
        cgltraceIOSurfaceCreateWithLayout => create_with_layout,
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
        IOSurfaceGetID => id,
        IOSurfaceGetSeed => seed,
        IOSurfaceGetPlaneCount => plane_count,
        IOSurfaceGetWidthOfPlane => plane_width,
        IOSurfaceGetHeightOfPlane => plane_height,
        IOSurfaceGetBytesPerElementOfPlane => plane_bytes_per_element,
        IOSurfaceGetBytesPerRowOfPlane => plane_bytes_per_row,
        IOSurfaceGetBaseAddressOfPlane => plane_base_address,
        CGLTexImageIOSurface2D => tex_image,
    );
}

fn property<T: Default>(handle: Handle, read: impl FnOnce(&IoSurface) -> T) -> T {
    value(|| Ok(read(&*handles::get(handle)?)))
}

fn of_plane<T: Default>(handle: Handle, plane: u64, read: impl FnOnce(&IoSurface, Part) -> T) -> T {
    value(|| {
        let surface = handles::get::<IoSurface>(handle)?;
        Ok(read(&surface, surface.plane(plane as usize)?))
    })
}

extern "C" fn create(width: u64, height: u64, element: u64, pixel_format: u32) -> Handle {
    let whole = Part::from_numbers([width, height, element, width.saturating_mul(element), 0].map(|it| it as usize));
    value(|| Ok(handles::issue(unique_id(), IoSurface::new(whole, &[], 0, pixel_format)?)))
}

unsafe extern "C" fn create_with_layout(pixel_format: u32, bytes: u64, count: i32, parts: *const i32) -> Handle {
    value(|| {
        ensure!(count > 0 && !parts.is_null(), kCGLBadValue, "a layout needs at least one part");
        // SAFETY: the program gives five numbers for each part.
        let parts = unsafe { std::slice::from_raw_parts(parts.cast::<[i32; 5]>(), count as usize) };
        let parts: Vec<Part> = parts.iter().map(|part| Part::from_numbers(part.map(|it| it as usize))).collect();
        Ok(handles::issue(unique_id(), IoSurface::new(parts[0], &parts[1..], bytes as usize, pixel_format)?))
    })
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
    property(handle, |surface| surface.memory(Part::default()).base().cast())
}

extern "C" fn allocation_size(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().bytes as u64)
}

extern "C" fn width(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().whole.width as u64)
}

extern "C" fn height(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().whole.height as u64)
}

extern "C" fn bytes_per_element(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().whole.bytes_per_element as u64)
}

extern "C" fn bytes_per_row(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().whole.bytes_per_row as u64)
}

extern "C" fn pixel_format(handle: Handle) -> u32 {
    property(handle, |surface| surface.layout().pixel_format)
}

extern "C" fn id(handle: Handle) -> u32 {
    property(handle, IoSurface::id)
}

extern "C" fn seed(handle: Handle) -> u32 {
    property(handle, IoSurface::seed)
}

extern "C" fn plane_count(handle: Handle) -> u64 {
    property(handle, |surface| surface.layout().planes().len() as u64)
}

extern "C" fn plane_width(handle: Handle, plane: u64) -> u64 {
    of_plane(handle, plane, |_, plane| plane.width as u64)
}

extern "C" fn plane_height(handle: Handle, plane: u64) -> u64 {
    of_plane(handle, plane, |_, plane| plane.height as u64)
}

extern "C" fn plane_bytes_per_element(handle: Handle, plane: u64) -> u64 {
    of_plane(handle, plane, |_, plane| plane.bytes_per_element as u64)
}

extern "C" fn plane_bytes_per_row(handle: Handle, plane: u64) -> u64 {
    of_plane(handle, plane, |_, plane| plane.bytes_per_row as u64)
}

extern "C" fn plane_base_address(handle: Handle, plane: u64) -> *mut c_void {
    of_plane(handle, plane, |surface, plane| surface.memory(plane).base().cast())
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
