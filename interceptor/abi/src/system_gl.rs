//! Keeps a program from reaching the system's GLX and EGL past the layers. Its context would be the system's, while the
//! GL functions that it links are libcgl's and would do nothing.

use std::ffi::{CStr, CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Once};

use cgltrace_frameworks::loader::{own_file, system_dlopen};
use cgltrace_record::destination::BACKEND_VARIABLE;

use crate::dispatch;

const NAMES: [&str; 4] = ["libGL.so.1", "libGLX.so.0", "libOpenGL.so.0", "libEGL.so.1"];

/// The library that has all four names.
static LAYERS: LazyLock<CString> = LazyLock::new(|| {
    let path = own_file().with_file_name("cgltrace").join(NAMES[0]);
    CString::new(path.as_os_str().as_bytes()).unwrap_or_default()
});

fn file_name(path: &Path) -> &str {
    path.file_name().and_then(OsStr::to_str).unwrap_or_default()
}

/// A file with no version in its name is the program's own: browsers bring such a `libEGL.so`.
fn is_system_gl(path: &Path) -> bool {
    let is_named = |name: &str| NAMES.iter().any(|it| name.starts_with(it));
    match file_name(path) {
        name if !name.starts_with("lib") || !name.contains("GL") => false,
        name if path == Path::new(name) => is_named(&format!("{name}.0")) || is_named(&format!("{name}.1")),
        _ => path.canonicalize().is_ok_and(|file| is_named(file_name(&file))),
    }
}

/// The system's libGLX and libEGL open a vendor's library at their first use. After the first call into libcgl, that may
/// be the backend's doing.
fn is_vendor_of_program(path: &Path) -> bool {
    let name = file_name(path);
    (name.starts_with("libGLX_") || name.starts_with("libEGL_")) && !dispatch::has_started()
}

/// A program that links libcgl may use the system's GL beside it on purpose.
fn is_preloaded() -> bool {
    let (list, own) = (std::env::var("LD_PRELOAD").unwrap_or_default(), own_file());
    list.split([':', ' ']).any(|entry| file_name(Path::new(entry)) == file_name(&own))
}

fn has_layers() -> bool {
    // SAFETY: the path is a C string, and nothing is loaded.
    !unsafe { system_dlopen(LAYERS.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD) }.is_null()
}

fn warn() {
    let layers = PathBuf::from(OsStr::from_bytes(LAYERS.as_bytes()));
    let advice = if layers.exists() && std::env::var_os(BACKEND_VARIABLE).is_some() {
        "the backend needs the system's GL too, so the layers are left out; capture without --backend".to_owned()
    } else if layers.exists() {
        format!("{} has to be preloaded too, as `cgltrace run` does", layers.display())
    } else {
        format!("the layers in {} are missing, and `cargo xtask install` builds them", layers.display())
    };
    let fault =
        "the program uses the system's GLX or EGL, whose contexts are not simulated or recorded, and may draw nothing";
    cgltrace_record::tell(&format!("{fault}: {advice}"));
}

/// What a `dlopen` of `asked` is to open in its place.
pub fn replacement(asked: &CStr) -> Option<&'static CStr> {
    let path = Path::new(OsStr::from_bytes(asked.to_bytes()));
    if is_vendor_of_program(path) && is_preloaded() && !has_layers() {
        static WARNED: Once = Once::new();
        WARNED.call_once(warn);
    }
    (is_system_gl(path) && has_layers()).then(|| LAYERS.as_c_str())
}
