//! The few functions of Xlib that the layers need. They are looked up, so that libcgl needs no X library.

use std::ffi::{CStr, c_char, c_int, c_long, c_ulong};

/// `XVisualInfo`
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct VisualInfo {
    visual: usize,
    pub id: c_ulong,
    pub screen: c_int,
    depth_and_class: [c_int; 2],
    masks: [c_ulong; 3],
    sizes: [c_int; 2],
}

/// `XErrorEvent`, within the room of any event.
#[repr(C)]
struct ErrorEvent {
    kind: c_int,
    display: usize,
    resource: c_ulong,
    serial: c_ulong,
    /// The error, and the request's major and minor opcodes.
    codes: [u8; 3],
    room: [c_long; 24],
}

type ErrorHandler = Option<unsafe extern "C" fn(usize, *mut ErrorEvent) -> c_int>;

/// Calls a function of a library, or returns `None` if there is no such function.
macro_rules! call {
    ($library:expr, $name:literal($($argument:expr => $type:ty),*) -> $result:ty) => {
        std::mem::transmute::<usize, unsafe extern "C" fn($($type),*) -> $result>(find($library, $name)?)($($argument),*)
    };
}

const XLIB: &CStr = c"libX11.so.6";

fn find(library: &CStr, name: &CStr) -> Option<usize> {
    // SAFETY: both are C strings, and the handle is used only if it is one.
    let address = unsafe {
        let library = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY);
        if library.is_null() { 0 } else { libc::dlsym(library, name.as_ptr()) as usize }
    };
    (address != 0).then_some(address)
}

/// The display that `DISPLAY` names.
pub fn open_default() -> Option<usize> {
    std::env::var_os("DISPLAY").filter(|name| !name.is_empty())?;
    // SAFETY: null stands for that display.
    Some(unsafe { call!(XLIB, c"XOpenDisplay"(std::ptr::null() => *const c_char) -> usize) }).filter(|&it| it != 0)
}

/// # Safety
/// `display` must be open.
pub(crate) unsafe fn connection(display: usize) -> Option<usize> {
    // SAFETY: the caller vouches for the display.
    Some(unsafe { call!(c"libX11-xcb.so.1", c"XGetXCBConnection"(display => usize) -> usize) })
}

/// # Safety
/// `display` must be open.
pub(crate) unsafe fn on_close(display: usize, closing: extern "C" fn(usize, usize) -> i32) -> Option<()> {
    // SAFETY: the caller vouches for the display. An extension's codes start with its number.
    unsafe {
        // Under its name, Xlib also has words for GLX's errors.
        let mut codes =
            call!(XLIB, c"XInitExtension"(display => usize, c"GLX".as_ptr() => *const c_char) -> *const c_int);
        if codes.is_null() {
            codes = call!(XLIB, c"XAddExtension"(display => usize) -> *const c_int);
        }
        let number = *codes.as_ref()?;
        call!(XLIB, c"XESetCloseDisplay"(display => usize, number => c_int, closing as usize => usize) -> usize);
    }
    Some(())
}

/// # Safety
/// `display` must be open.
pub(crate) unsafe fn sync(display: usize) -> Option<c_int> {
    // SAFETY: the caller vouches for the display.
    Some(unsafe { call!(XLIB, c"XSync"(display => usize, 0 => c_int) -> c_int) })
}

/// The description of a visual, which the program frees with `XFree`.
///
/// # Safety
/// `display` must be open.
pub unsafe fn visual_info(display: usize, visual: u32) -> Option<usize> {
    const BY_ID: c_long = 1;
    let (wanted, mut count) = (VisualInfo { id: visual.into(), ..VisualInfo::default() }, 0);
    // SAFETY: the caller vouches for the display, and the other pointers are to locals.
    Some(unsafe {
        call!(XLIB, c"XGetVisualInfo"(display => usize, BY_ID => c_long, &wanted => *const VisualInfo, &mut count => *mut c_int) -> usize)
    })
}

/// Gives the program's error handler an error, as if from the server. Xlib's own handler ends the program.
///
/// # Safety
/// `display` must be open.
pub unsafe fn raise(display: usize, codes: [u8; 3]) -> Option<()> {
    // SAFETY: the caller vouches for the display. Setting a handler is the only way to learn the present one.
    unsafe {
        let serial = call!(XLIB, c"XNextRequest"(display => usize) -> c_ulong);
        // The error gets a request of its own to belong to.
        call!(XLIB, c"XNoOp"(display => usize) -> c_int);
        let handler = call!(XLIB, c"XSetErrorHandler"(None => ErrorHandler) -> ErrorHandler);
        call!(XLIB, c"XSetErrorHandler"(handler => ErrorHandler) -> ErrorHandler);
        handler?(display, &mut ErrorEvent { kind: 0, display, resource: 0, serial, codes, room: [0; 24] });
    }
    Some(())
}
