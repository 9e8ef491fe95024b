//! The error flag. The reference calls it global, so all threads share it.

use std::ffi::CStr;
use std::sync::atomic::{AtomicI32, Ordering};

use cgltrace_api::agl::*;
use cgltrace_layer::Error;

static FLAG: AtomicI32 = AtomicI32::new(AGL_NO_ERROR);

/// Keeps the first error until it is taken.
pub fn raise(error: Error) {
    _ = FLAG.compare_exchange(AGL_NO_ERROR, error.0, Ordering::Relaxed, Ordering::Relaxed);
}

pub fn take() -> i32 {
    FLAG.swap(AGL_NO_ERROR, Ordering::Relaxed)
}

pub fn describe(code: i32) -> &'static CStr {
    match code {
        AGL_NO_ERROR => c"no error",
        AGL_BAD_ATTRIBUTE => c"invalid pixel format attribute",
        AGL_BAD_PROPERTY => c"invalid renderer property",
        AGL_BAD_PIXELFMT => c"invalid pixel format",
        AGL_BAD_RENDINFO => c"invalid renderer info",
        AGL_BAD_CONTEXT => c"invalid context",
        AGL_BAD_DRAWABLE => c"invalid drawable",
        AGL_BAD_GDEV => c"invalid graphics device",
        AGL_BAD_STATE => c"invalid context state",
        AGL_BAD_VALUE => c"invalid numerical value",
        AGL_BAD_MATCH => c"invalid share context",
        AGL_BAD_ENUM => c"invalid enumerant",
        AGL_BAD_OFFSCREEN => c"invalid offscreen drawable",
        AGL_BAD_FULLSCREEN => c"invalid fullscreen drawable",
        AGL_BAD_WINDOW => c"invalid window",
        AGL_BAD_POINTER => c"invalid pointer",
        AGL_BAD_MODULE => c"invalid code module",
        AGL_BAD_ALLOC => c"memory allocation failure",
        AGL_BAD_CONNECTION => c"no connection to the window server",
        _ => c"No such error code.",
    }
}
