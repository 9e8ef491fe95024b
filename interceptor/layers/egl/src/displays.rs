//! Displays on each platform, and the one device.

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use cgltrace_layer::edge::Out;
use cgltrace_layer::{Handle, Registry};
use cgltrace_window_system::{Server, xlib};

use crate::constants::*;
use crate::error::{Error, Result};

const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration \
    EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_EXT_platform_xcb \
    EGL_KHR_client_get_all_proc_addresses EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless ";
const DISPLAY_EXTENSIONS: &CStr = c"EGL_KHR_create_context EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses \
    EGL_KHR_gl_colorspace EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_wait_sync ";
const PLATFORMS: &str = "cgltrace has the X11, xcb, surfaceless and device platforms; have the toolkit use X11";

static DISPLAYS: Registry<Display> = Registry::new();
static ONLY_DEVICE: LazyLock<Handle> = LazyLock::new(Handle::fresh);
static DEFAULT_X_DISPLAY: LazyLock<Option<usize>> = LazyLock::new(xlib::open_default);

pub struct Display {
    pub platform: i32,
    native: usize,
    is_initialized: AtomicBool,
}

impl Display {
    pub fn has_windows(&self) -> bool {
        [PLATFORM_X11, PLATFORM_XCB].contains(&self.platform)
    }

    pub fn server(&self) -> Option<Arc<Server>> {
        match self.platform {
            // SAFETY: a program keeps its display open until it terminates this one.
            PLATFORM_X11 => unsafe { Server::of_display(self.native) },
            // SAFETY: likewise its connection.
            PLATFORM_XCB => unsafe { Server::of_connection(self.native) },
            _ => None,
        }
    }
}

/// A display that has been initialised.
pub fn find(handle: Handle) -> Result<Arc<Display>> {
    let display = DISPLAYS.get(handle).ok_or(BAD_DISPLAY)?;
    if display.is_initialized.load(Ordering::Relaxed) { Ok(display) } else { Err(NOT_INITIALIZED.into()) }
}

fn named(platform: i32, native: usize) -> Handle {
    match DISPLAYS.find(|other| (other.platform, other.native) == (platform, native)) {
        Handle::NULL => DISPLAYS.add(Display { platform, native, is_initialized: AtomicBool::new(false) }),
        known => known,
    }
}

/// A Wayland display starts with the address of its interface, and a GBM device with that of its maker.
fn is_other_than_xlib(native: usize) -> bool {
    // SAFETY: a native display of any kind starts with a pointer. The output is a local, and all zeros is a valid one.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        libc::dladdr((native as *const *const libc::c_void).read(), &mut info) != 0
    }
}

pub fn for_native(native: usize) -> Result<Handle> {
    let is_headless =
        std::env::var("EGL_PLATFORM").is_ok_and(|name| ["surfaceless", "device"].contains(&name.as_str()));
    match native {
        0 if is_headless || DEFAULT_X_DISPLAY.is_none() => for_platform(PLATFORM_SURFACELESS, 0),
        1.. if is_other_than_xlib(native) => Err(Error::because(BAD_PARAMETER, PLATFORMS)),
        _ => for_platform(PLATFORM_X11, native),
    }
}

pub fn for_platform(platform: i32, native: usize) -> Result<Handle> {
    match (platform, native) {
        (PLATFORM_X11 | PLATFORM_XCB, 0) => Ok(named(PLATFORM_X11, DEFAULT_X_DISPLAY.unwrap_or(0))),
        (PLATFORM_X11 | PLATFORM_XCB, _) | (PLATFORM_SURFACELESS, 0) => Ok(named(platform, native)),
        (PLATFORM_DEVICE, _) if native == ONLY_DEVICE.pointer() as usize => Ok(named(platform, native)),
        (PLATFORM_DEVICE | PLATFORM_SURFACELESS, _) => Err(BAD_PARAMETER.into()),
        _ => Err(Error::because(BAD_PARAMETER, PLATFORMS)),
    }
}

pub fn initialize(handle: Handle, major: Out<i32>, minor: Out<i32>) -> Result<bool> {
    let display = DISPLAYS.get(handle).ok_or(BAD_DISPLAY)?;
    if display.has_windows() && display.server().is_none() {
        return Err(Error::because(
            NOT_INITIALIZED,
            "there is no X display; --headless gives the program a private one",
        ));
    }
    display.is_initialized.store(true, Ordering::Relaxed);
    _ = (major.set(1), minor.set(5));
    Ok(true)
}

pub fn terminate(handle: Handle) -> Result<bool> {
    let display = DISPLAYS.get(handle).ok_or(BAD_DISPLAY)?;
    display.is_initialized.store(false, Ordering::Relaxed);
    if display.platform == PLATFORM_XCB {
        Server::forget(display.native);
    }
    Ok(true)
}

pub fn string(handle: Handle, name: i32) -> Result<&'static CStr> {
    if !(handle.is_null() && [EXTENSIONS, VERSION].contains(&name)) {
        find(handle)?;
    }
    match name {
        EXTENSIONS if handle.is_null() => Ok(CLIENT_EXTENSIONS),
        EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
        VERSION => Ok(c"1.5 cgltrace"),
        VENDOR => Ok(c"cgltrace"),
        CLIENT_APIS => Ok(c"OpenGL "),
        _ => Err(BAD_PARAMETER.into()),
    }
}

pub fn devices(room: i32, devices: Out<Handle>, count: Out<i32>) -> Result<bool> {
    let has_array = devices.set_all(&[]).is_ok();
    if has_array && room <= 0 {
        return Err(BAD_PARAMETER.into());
    }
    _ = devices.set(*ONLY_DEVICE);
    Ok(count.set(1).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}

pub fn device_string(device: Handle, name: i32) -> Result<&'static CStr> {
    match name {
        _ if device != *ONLY_DEVICE => Err(BAD_DEVICE.into()),
        EXTENSIONS => Ok(c""),
        _ => Err(BAD_PARAMETER.into()),
    }
}

/// Only extensions give a device attributes.
pub fn device_attribute(device: Handle) -> Result<bool> {
    Err(if device == *ONLY_DEVICE { BAD_ATTRIBUTE } else { BAD_DEVICE }.into())
}

pub fn attribute(handle: Handle, name: i32, value: Out<Handle>) -> Result<bool> {
    find(handle)?;
    if name != DEVICE {
        return Err(BAD_ATTRIBUTE.into());
    }
    Ok(value.set(*ONLY_DEVICE).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}
