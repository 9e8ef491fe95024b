//! Finds the system's libEGL, also where ours has taken its name.

use std::ffi::{CStr, CString, c_char, c_uint, c_void};
use std::sync::OnceLock;

use glutin_egl_sys::egl::Egl;

const NAME: &CStr = c"libEGL.so.1";
/// A lookup in our libEGL goes on to libcgl, and finds this.
const OURS: &CStr = c"cgltraceLastReason";

pub struct Library {
    pub egl: Egl,
}

// SAFETY: it is a list of functions, and EGL is thread-safe.
unsafe impl Send for Library {}
// SAFETY: as above.
unsafe impl Sync for Library {}

pub fn load() -> Result<&'static Library, String> {
    static LIBRARY: OnceLock<Option<Library>> = OnceLock::new();
    let load = || {
        let in_folders = || search_path().into_iter().find_map(|folder| open(&within(folder)));
        open(NAME).or_else(in_folders).and_then(functions)
    };
    LIBRARY.get_or_init(load).as_ref().ok_or_else(|| format!("cannot load {}", NAME.to_string_lossy()))
}

fn within(folder: CString) -> CString {
    CString::new([folder.as_bytes(), b"/", NAME.to_bytes()].concat()).unwrap_or_default()
}

/// Ours stays loaded, so that the name goes on meaning it to the program. libcgl's `dlopen` would give no other.
fn open(path: &CStr) -> Option<*mut c_void> {
    // SAFETY: both names are C strings, and the handle is used only if it is one.
    unsafe {
        let library = libc::dlmopen(libc::LM_ID_BASE, path.as_ptr(), libc::RTLD_LAZY);
        (!library.is_null() && libc::dlsym(library, OURS.as_ptr()).is_null()).then_some(library)
    }
}

fn functions(library: *mut c_void) -> Option<Library> {
    type Lookup = unsafe extern "C" fn(*const c_char) -> *const c_void;
    // SAFETY: the library is open, and the name is a C string.
    let exported = |name: &CStr| unsafe { libc::dlsym(library, name.as_ptr()) };
    // SAFETY: that is the function's signature, and a null address is `None`.
    let lookup = unsafe { std::mem::transmute::<*mut c_void, Option<Lookup>>(exported(c"eglGetProcAddress")) }?;
    let find = |name: &str| {
        let name = CString::new(name).unwrap_or_default();
        let address = exported(&name);
        // SAFETY: the name is a C string.
        if address.is_null() { unsafe { lookup(name.as_ptr()) } } else { address.cast_const() }
    };
    Some(Library { egl: Egl::load_with(find) })
}

/// The folders in which the loader looks, in its order.
fn search_path() -> Vec<CString> {
    #[repr(C)]
    #[derive(Clone, Copy)]
    struct Folder(*const c_char, c_uint);
    /// `Dl_serinfo`'s head is as large as one folder.
    #[repr(C)]
    struct Head(usize, c_uint);

    let mut head = Head(0, 0);
    // SAFETY: the first request gives the size and the count, and the second fills a buffer that starts with them.
    unsafe {
        let program = libc::dlopen(std::ptr::null(), libc::RTLD_LAZY);
        if libc::dlinfo(program, libc::RTLD_DI_SERINFOSIZE, (&raw mut head).cast()) != 0 {
            return Vec::new();
        }
        let count = head.1 as usize;
        let mut buffer = vec![Folder(std::ptr::null(), 0); head.0 / size_of::<Folder>() + 2];
        buffer.as_mut_ptr().cast::<Head>().write(head);
        if libc::dlinfo(program, libc::RTLD_DI_SERINFO, buffer.as_mut_ptr().cast()) != 0 {
            return Vec::new();
        }
        buffer[1..=count].iter().map(|folder| CStr::from_ptr(folder.0).to_owned()).collect()
    }
}
