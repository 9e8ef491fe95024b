//! Global options, the version, and errors in words.

use std::ffi::c_char;

use cgltrace_api::{Table, cgl, fill};
use cgltrace_drawable::{Result, error_text};

use crate::library::VERSION;
use crate::table::call::{self, outs, status};
use crate::table::library::library;
use crate::table::{contexts, handles};

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        CGLSetOption => set_option,
        CGLGetOption => get_option,
        CGLSetGlobalOption => set_option_from,
        CGLGetGlobalOption => get_option,
        CGLGetVersion => version,
        CGLErrorString => error_string,
        cgltraceLastReason => call::last_reason,
    );
}

fn apply(option: i32, value: i32) -> Result<()> {
    if option == cgl::kCGLGOResetLibrary && value != 0 {
        handles::withdraw_all().iter().for_each(contexts::finish);
    }
    library()?.options().set(option, value)
}

extern "C" fn set_option(option: i32, value: i32) -> i32 {
    status(|| apply(option, value))
}

unsafe extern "C" fn set_option_from(option: i32, value: *const i32) -> i32 {
    // SAFETY: the caller gives one value.
    status(|| apply(option, unsafe { call::read(value, 1) }?[0]))
}

unsafe extern "C" fn get_option(option: i32, out: *mut i32) -> i32 {
    outs!(out);
    status(|| out.put(library()?.options().get(option)?))
}

unsafe extern "C" fn version(major: *mut i32, minor: *mut i32) {
    outs!(major, minor);
    major.offer(VERSION.0);
    minor.offer(VERSION.1);
}

extern "C" fn error_string(code: i32) -> *const c_char {
    error_text(code).as_ptr()
}
