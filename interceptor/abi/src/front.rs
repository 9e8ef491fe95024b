//! What the library that takes the names of libGL and libEGL asks of libcgl. libcgl exports no function of GLX or EGL
//! itself, so a program that uses the system's beside CGL still can.

use std::ffi::{CString, c_char};
use std::sync::LazyLock;

use cgltrace_api::id;
use cgltrace_frameworks::loader::{c_text, own_symbol};
use cgltrace_machine::Machine;
use cgltrace_window_system::entry::guarded;
use cgltrace_window_system::{Host, follow_viewport, missing_function};

use crate::{dispatch, exports};

fn start() {
    // Choosing the backend gives the layers their table.
    dispatch::target(id::CGLGetVersion);
    cgltrace_window_system::install(Host {
        note: cgltrace_record::note,
        tell: cgltrace_record::tell,
        unrecorded: cgltrace_record::unrecorded,
        show_in: cgltrace_cgl::show_in,
        gl_function,
    });
}

fn gl_function(name: &str) -> Option<usize> {
    // A machine that cannot be read has been reported, and gives no context.
    static MACHINE: LazyLock<Option<Machine>> = LazyLock::new(|| Machine::resolve(&cgltrace_cgl::machine_text()).ok());
    MACHINE.as_ref().filter(|machine| machine.has_gl_function(name))?;
    Some(own_symbol(&CString::new(name).ok()?) as usize)
}

/// The function of GLX or EGL with this name, or zero.
#[unsafe(no_mangle)]
unsafe extern "C" fn cgltraceLayerFunction(name: *const c_char) -> usize {
    // SAFETY: the caller passes a C string.
    let name = unsafe { c_text(name) }.unwrap_or_default().to_string_lossy();
    guarded(|| {
        start();
        cgltrace_glx::function(&name).or_else(|| cgltrace_egl::function(&name)).unwrap_or(0)
    })
}

/// The whole of a function that a Mac lacks.
#[unsafe(no_mangle)]
unsafe extern "C" fn cgltraceMissingFunction(name: *const c_char) -> usize {
    // SAFETY: the caller passes a C string.
    let name = unsafe { c_text(name) }.unwrap_or_default().to_string_lossy();
    guarded(|| {
        start();
        missing_function(&name);
        0
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glViewport(x: i32, y: i32, width: i32, height: i32) {
    follow_viewport([width, height]);
    // SAFETY: only numbers are passed.
    unsafe { exports::glViewport(x, y, width, height) };
}
