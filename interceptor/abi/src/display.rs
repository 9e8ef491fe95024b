//! Names `--headless` to a program that looks for an X display where there is none. Under `cgltrace run`, the program
//! has taken the command's process over, so only libcgl is left to say it.

use std::ffi::{c_char, c_void};
use std::sync::Once;

use cgltrace_frameworks::loader::system_dlopen;

/// The verbs set it to their advice when they have no display to give.
const ADVICE_VARIABLE: &str = "CGLTRACE_NO_DISPLAY";

type Open = unsafe extern "C" fn(*const c_char) -> *mut c_void;

#[unsafe(no_mangle)]
unsafe extern "C" fn XOpenDisplay(name: *const c_char) -> *mut c_void {
    // SAFETY: the names are C strings, Xlib's function has this signature, and the argument is the caller's.
    let display = unsafe {
        let find =
            |library| std::mem::transmute::<*mut c_void, Option<Open>>(libc::dlsym(library, c"XOpenDisplay".as_ptr()));
        // A toolkit's plug-in keeps its Xlib to itself.
        let in_xlib = || system_dlopen(c"libX11.so.6".as_ptr(), libc::RTLD_LAZY).as_mut().and_then(|xlib| find(xlib));
        find(libc::RTLD_NEXT).or_else(in_xlib).map_or(std::ptr::null_mut(), |open| open(name))
    };
    if let Some(advice) = std::env::var(ADVICE_VARIABLE).ok().filter(|_| display.is_null()) {
        static TOLD: Once = Once::new();
        TOLD.call_once(|| cgltrace_record::tell(&advice));
    }
    display
}
