//! Pbuffers, and attaching contexts to drawables.

use std::ffi::c_void;
use std::ptr::{NonNull, null_mut};

use cgltrace_api::{Table, fill};
use cgltrace_drawable::{Memory, OffScreen, PBuffer, PBufferBinding, PBufferSpec, Size, error};

use crate::context::SurfaceName;
use crate::table::call::{outs, status, value};
use crate::table::contexts::{context, on_context};
use crate::table::handles::{self, Handle};
use crate::table::library::library;

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        CGLCreatePBuffer => create_pbuffer,
        CGLDescribePBuffer => describe_pbuffer,
        CGLDestroyPBuffer => handles::destroy_in_c::<PBuffer>,
        CGLRetainPBuffer => handles::retain_in_c::<PBuffer>,
        CGLReleasePBuffer => handles::release_in_c::<PBuffer>,
        CGLGetPBufferRetainCount => handles::retain_count_in_c::<PBuffer>,
        CGLSetPBuffer => set_pbuffer,
        CGLGetPBuffer => get_pbuffer,
        CGLTexImagePBuffer => tex_image_pbuffer,
        CGLSetOffScreen => set_off_screen,
        CGLGetOffScreen => get_off_screen,
        CGLSetFullScreen => set_full_screen,
        CGLSetFullScreenOnDisplay => set_full_screen_on,
        CGLSetSurface => set_surface,
        CGLGetSurface => get_surface,
        CGLUpdateContext => update,
        CGLClearDrawable => clear,
        CGLFlushDrawable => flush,
        cgltraceGetDrawableSize => drawable_size,
    );
}

unsafe extern "C" fn create_pbuffer(
    width: i32,
    height: i32,
    target: u32,
    internal_format: u32,
    max_level: i32,
    out: *mut Handle,
) -> i32 {
    outs!(out);
    status(|| {
        out.put(null_mut())?;
        let pbuffer = library()?.create_pbuffer(PBufferSpec {
            size: Size { width, height },
            target,
            internal_format,
            max_level,
        })?;
        out.put(handles::issue(pbuffer.id(), pbuffer))
    })
}

unsafe extern "C" fn describe_pbuffer(
    handle: Handle,
    width: *mut i32,
    height: *mut i32,
    target: *mut u32,
    format: *mut u32,
    level: *mut i32,
) -> i32 {
    outs!(width, height, target, format, level);
    status(|| {
        let pbuffer = handles::get::<PBuffer>(handle)?;
        let spec = pbuffer.spec();
        width.put(spec.size.width).and(height.put(spec.size.height))?;
        target.put(spec.target).and(format.put(spec.internal_format)).and(level.put(pbuffer.level()))
    })
}

extern "C" fn set_pbuffer(handle: Handle, pbuffer: Handle, face: u32, level: i32, screen: i32) -> i32 {
    on_context(handle, || {
        context(handle)?.set_pbuffer(PBufferBinding { pbuffer: handles::get(pbuffer)?, face, level, screen })
    })
}

unsafe extern "C" fn get_pbuffer(
    handle: Handle,
    pbuffer: *mut Handle,
    face: *mut u32,
    level: *mut i32,
    screen: *mut i32,
) -> i32 {
    outs!(pbuffer, face, level, screen);
    on_context(handle, || {
        let attached =
            context(handle)?.pbuffer().map(|it| (handles::of(it.pbuffer.id()), it.face, it.level, it.screen));
        let attached = attached.unwrap_or_default();
        pbuffer.put(attached.0).and(face.put(attached.1)).and(level.put(attached.2)).and(screen.put(attached.3))
    })
}

extern "C" fn tex_image_pbuffer(handle: Handle, pbuffer: Handle, source: u32) -> i32 {
    on_context(handle, || context(handle)?.gl.tex_image_pbuffer(&*handles::get(pbuffer)?, source))
}

unsafe extern "C" fn set_off_screen(handle: Handle, width: i32, height: i32, row_bytes: i32, base: *mut c_void) -> i32 {
    on_context(handle, || {
        let context = context(handle)?;
        let base = NonNull::new(base.cast()).ok_or_else(|| error!(kCGLBadAddress, "baseaddr is NULL"))?;
        // SAFETY: the caller gives this much memory, and keeps it until the context leaves it.
        let memory = unsafe { Memory::new(base, row_bytes.max(0) as usize * height.max(0) as usize) };
        context.set_off_screen(OffScreen { size: Size { width, height }, row_bytes, memory })
    })
}

unsafe extern "C" fn get_off_screen(
    handle: Handle,
    width: *mut i32,
    height: *mut i32,
    row_bytes: *mut i32,
    base: *mut *mut c_void,
) -> i32 {
    outs!(width, height, row_bytes, base);
    on_context(handle, || {
        let attached = context(handle)?.off_screen().map(|it| (it.size, it.row_bytes, it.memory.base()));
        let (size, stride, memory) = attached.unwrap_or_default();
        width.put(size.width).and(height.put(size.height)).and(row_bytes.put(stride)).and(base.put(memory.cast()))
    })
}

extern "C" fn set_full_screen(handle: Handle) -> i32 {
    on_context(handle, || context(handle)?.set_full_screen())
}

extern "C" fn set_full_screen_on(handle: Handle, display_mask: u32) -> i32 {
    on_context(handle, || context(handle)?.set_full_screen_on(display_mask))
}

extern "C" fn set_surface(handle: Handle, connection: i32, window: i32, surface: i32) -> i32 {
    on_context(handle, || context(handle)?.set_surface(SurfaceName { connection, window, surface }))
}

unsafe extern "C" fn get_surface(handle: Handle, connection: *mut i32, window: *mut i32, surface: *mut i32) -> i32 {
    outs!(connection, window, surface);
    on_context(handle, || {
        let name = context(handle)?.surface().unwrap_or_default();
        connection.put(name.connection).and(window.put(name.window)).and(surface.put(name.surface))
    })
}

extern "C" fn update(handle: Handle) -> i32 {
    on_context(handle, || context(handle)?.update())
}

extern "C" fn clear(handle: Handle) -> i32 {
    on_context(handle, || context(handle).map(|context| context.clear_drawable()))
}

extern "C" fn flush(handle: Handle) -> i32 {
    on_context(handle, || context(handle)?.gl.swap())
}

unsafe extern "C" fn drawable_size(handle: Handle, width: *mut i32, height: *mut i32) -> u8 {
    outs!(width, height);
    let size = value(|| Ok(context(handle)?.drawable_size()));
    width.offer(size.unwrap_or_default().width);
    height.offer(size.unwrap_or_default().height);
    size.is_some().into()
}
