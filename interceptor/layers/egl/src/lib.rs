//! EGL 1.5 for desktop GL as a layer over CGL, on the X11, xcb, surfaceless and device platforms.

mod configs;
mod constants;
mod contexts;
mod displays;
mod error;
mod surfaces;
mod syncs;

use std::ffi::CStr;

use cgltrace_window_system::entries;

use crate::constants::{BAD_MATCH, BAD_NATIVE_PIXMAP, BAD_NATIVE_WINDOW, BAD_PARAMETER};
use crate::error::{Result, answer, lacking};

/// The address of the function with this name.
pub fn function(name: &str) -> Option<usize> {
    entries!(name, answer;
        "eglGetError" => error::last,
        "eglGetProcAddress" => look_up,
        "eglGetDisplay" => displays::for_native,
        "eglGetPlatformDisplay" | "eglGetPlatformDisplayEXT" => displays::for_platform,
        "eglInitialize" => displays::initialize,
        "eglTerminate" => terminate,
        "eglQueryString" => displays::string,
        "eglQueryDevicesEXT" => displays::devices,
        "eglQueryDeviceStringEXT" => displays::device_string,
        "eglQueryDeviceAttribEXT" => displays::device_attribute,
        "eglQueryDisplayAttribEXT" => displays::attribute,
        "eglGetConfigs" => configs::list,
        "eglChooseConfig" => configs::choose,
        "eglGetConfigAttrib" => configs::describe,
        "eglCreateWindowSurface" => surfaces::create::<BAD_NATIVE_WINDOW>,
        "eglCreatePixmapSurface" => surfaces::create::<BAD_NATIVE_PIXMAP>,
        "eglCreatePlatformWindowSurface" | "eglCreatePlatformWindowSurfaceEXT"
            => surfaces::create_for_platform::<BAD_NATIVE_WINDOW>,
        "eglCreatePlatformPixmapSurface" | "eglCreatePlatformPixmapSurfaceEXT"
            => surfaces::create_for_platform::<BAD_NATIVE_PIXMAP>,
        "eglCreatePbufferSurface" => surfaces::create_pbuffer,
        "eglDestroySurface" => surfaces::destroy,
        "eglQuerySurface" => surfaces::query,
        "eglSurfaceAttrib" => surfaces::set_attribute,
        "eglSwapBuffers" => surfaces::swap,
        "eglSwapInterval" => contexts::set_swap_interval,
        "eglBindAPI" => contexts::bind_api,
        "eglQueryAPI" => contexts::api,
        "eglCreateContext" => contexts::create,
        "eglDestroyContext" => contexts::destroy,
        "eglMakeCurrent" => contexts::make_current,
        "eglQueryContext" => contexts::query,
        "eglGetCurrentContext" => || Ok(contexts::current().context),
        "eglGetCurrentDisplay" => || Ok(contexts::current().display),
        "eglGetCurrentSurface" => || Ok(contexts::current().surface),
        "eglReleaseThread" => contexts::release_thread,
        "eglWaitClient" | "eglWaitGL" => contexts::wait_for_gl,
        "eglWaitNative" => contexts::wait_for_x,
        "eglCreateSync" | "eglCreateSyncKHR" => syncs::create,
        "eglDestroySync" | "eglDestroySyncKHR" => syncs::destroy,
        "eglClientWaitSync" | "eglClientWaitSyncKHR" => syncs::client_wait,
        "eglWaitSync" | "eglWaitSyncKHR" => syncs::wait,
        "eglGetSyncAttrib" => syncs::attribute::<i64>,
        "eglGetSyncAttribKHR" => syncs::attribute::<i32>,
        "eglCreateImage" | "eglDestroyImage" => || lacking(BAD_PARAMETER, "a Mac has no EGL images"),
        "eglCreatePbufferFromClientBuffer" => || lacking(BAD_PARAMETER, "a Mac has no OpenVG"),
        "eglBindTexImage" | "eglReleaseTexImage" => || lacking(BAD_MATCH, "only OpenGL ES binds a pbuffer to a texture"),
        "eglCopyBuffers" => || lacking(BAD_NATIVE_PIXMAP, "a Mac copies no drawable to a pixmap"),
    )
}

fn look_up(name: Option<&CStr>) -> Result<Option<usize>> {
    let name = name.and_then(|name| name.to_str().ok());
    Ok(name.and_then(|name| function(name).or_else(|| cgltrace_window_system::gl_function(name))))
}

/// What is current lives on until it is released.
fn terminate(display: cgltrace_layer::Handle) -> Result<bool> {
    contexts::destroy_all(display);
    surfaces::destroy_all(display);
    displays::terminate(display)
}
