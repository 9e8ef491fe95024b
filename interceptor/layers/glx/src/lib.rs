//! GLX 1.4 as a layer over CGL, so that a Linux program runs unchanged on a simulated Mac.

mod configs;
mod constants;
mod contexts;
mod display;
mod drawables;
mod font;

use std::ffi::CStr;

use cgltrace_window_system::entries;

use crate::display::{BAD_GLX_PIXMAP, BAD_PBUFFER, answer, plain};

/// The address of the function with this name.
pub fn function(name: &str) -> Option<usize> {
    let with_errors = entries!(name, answer;
        "glXCreateContext" => contexts::create_for_visual,
        "glXCreateNewContext" => contexts::create_for_config,
        "glXCreateContextAttribsARB" => contexts::create_with_attributes,
        "glXDestroyContext" => contexts::destroy,
        "glXMakeCurrent" => contexts::make_current,
        "glXMakeContextCurrent" => contexts::make_current_with_read,
        "glXCopyContext" => contexts::copy,
        "glXIsDirect" => contexts::is_direct,
        "glXQueryContext" => contexts::query,
        "glXCreateWindow" => drawables::create_window,
        "glXCreatePixmap" => drawables::create_pixmap,
        "glXCreateGLXPixmap" => drawables::create_pixmap_for_visual,
        "glXCreatePbuffer" => drawables::create_pbuffer,
        "glXDestroyWindow" => drawables::destroy_window,
        "glXDestroyPixmap" | "glXDestroyGLXPixmap" => |_: usize, id| drawables::destroy(id, BAD_GLX_PIXMAP).map(drop),
        "glXDestroyPbuffer" => |_: usize, id| drawables::destroy(id, BAD_PBUFFER).map(drop),
        "glXQueryDrawable" => drawables::query,
        "glXSelectEvent" => drawables::select_events,
        "glXGetSelectedEvent" => drawables::selected_events,
        "glXSwapBuffers" => drawables::swap,
        "glXSwapIntervalEXT" => drawables::set_swap_interval,
    );
    with_errors.or(entries!(name, plain;
        "glXQueryExtension" => display::query_extension,
        "glXQueryVersion" => display::query_version,
        "glXQueryExtensionsString" => display::extensions,
        "glXGetClientString" => display::client_string,
        "glXQueryServerString" => display::server_string,
        "glXGetProcAddress" | "glXGetProcAddressARB" => look_up,
        "glXChooseVisual" => configs::choose_visual,
        "glXGetConfig" => configs::describe_visual,
        "glXGetFBConfigs" => configs::list,
        "glXChooseFBConfig" => configs::choose,
        "glXGetFBConfigAttrib" => configs::describe,
        "glXGetVisualFromFBConfig" => configs::visual_info,
        "glXGetCurrentContext" => || contexts::current().context,
        "glXGetCurrentDisplay" => || contexts::current().display.0,
        "glXGetCurrentDrawable" | "glXGetCurrentReadDrawable" => || contexts::current().drawable,
        "glXWaitGL" => cgltrace_window_system::Context::finish,
        "glXWaitX" => contexts::wait_for_x,
        "glXUseXFont" => font::use_font,
        "glXSwapIntervalSGI" => |interval| contexts::set_swap_interval(interval, 1),
        "glXSwapIntervalMESA" => |interval| contexts::set_swap_interval(interval, 0),
        "glXGetSwapIntervalMESA" => contexts::swap_interval,
    ))
}

fn look_up(name: Option<&CStr>) -> Option<usize> {
    let name = name?.to_str().ok()?;
    function(name).or_else(|| cgltrace_window_system::gl_function(name))
}
