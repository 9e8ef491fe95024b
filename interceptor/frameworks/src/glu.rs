//! GLU, which on a Mac is part of the OpenGL framework.
//!
//! Each call goes on to the system's libGLU. That is loaded only when it is needed, and after libcgl has been made
//! visible, so that its GL calls come to libcgl and are recorded.

use std::ffi::CStr;
use std::io::Write;
use std::sync::LazyLock;

use crate::loader;

static LIBRARY: LazyLock<usize> = LazyLock::new(|| {
    loader::own_handle();
    // SAFETY: the name is a C string.
    let library = unsafe { loader::dlopen(c"libGLU.so.1".as_ptr(), libc::RTLD_NOW) };
    if library.is_null() {
        _ = writeln!(std::io::stderr(), "libcgl: GLU calls do nothing: cannot load libGLU.so.1 (Debian: libglu1-mesa)");
    }
    library as usize
});

/// Zero if it is missing. `name` ends in a zero byte.
fn find(name: &str) -> usize {
    match (*LIBRARY, CStr::from_bytes_with_nul(name.as_bytes())) {
        // SAFETY: the library is open, and the name is a C string.
        (library @ 1.., Ok(name)) => unsafe { libc::dlsym(library as *mut _, name.as_ptr()) as usize },
        _ => 0,
    }
}

macro_rules! forward {
    ($name:ident($($param:ident: $type:ty,)*) -> $result:ty) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($param: $type),*) -> $result {
            type Signature = unsafe extern "C" fn($($type),*) -> $result;
            static ADDRESS: LazyLock<usize> = LazyLock::new(|| find(concat!(stringify!($name), "\0")));
            // SAFETY: libGLU's function of this name has this signature, and the arguments are the caller's.
            unsafe { std::mem::transmute::<usize, Option<Signature>>(*ADDRESS).map(|real| real($($param),*)) }
                .unwrap_or_default()
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/glu.rs"));
