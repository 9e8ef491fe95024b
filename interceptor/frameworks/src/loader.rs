//! Leads `dlopen` to libcgl: for a framework by the path that it has on a Mac, for the backend behind libcgl, and for
//! whatever else libcgl replaces.

use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, OnceLock};

/// The frameworks that libcgl stands in for.
pub const FRAMEWORKS: [&str; 7] =
    ["OpenGL", "AGL", "ApplicationServices", "Carbon", "CoreFoundation", "CoreGraphics", "IOSurface"];

type Dlopen = unsafe extern "C" fn(*const c_char, c_int) -> *mut c_void;

/// The library to open in place of the one that is asked for.
type Replacement = fn(&CStr) -> Option<&'static CStr>;

static BACKEND: OnceLock<CString> = OnceLock::new();
static REPLACEMENT: OnceLock<Replacement> = OnceLock::new();

/// # Safety
/// `text` is null, or a C string that outlives the result.
pub unsafe fn c_text<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller vouches for the string.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

/// Whether `path` lies in one of those frameworks, in the system's folder or as a name that dyld would search for.
pub fn is_framework(path: &CStr) -> bool {
    let path = path.to_string_lossy().to_lowercase();
    let folder = path.strip_prefix("/system/library/frameworks/").unwrap_or(&path).split('/').next();
    let name = folder.and_then(|folder| folder.strip_suffix(".framework"));
    FRAMEWORKS.iter().any(|framework| name.is_some_and(|name| framework.eq_ignore_ascii_case(name)))
}

/// The name under which the library at this address was loaded.
fn path_at(address: *const c_void) -> *const c_char {
    let mut info = MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: the output is a local, and all zeros is a valid value of it.
    unsafe {
        libc::dladdr(address, info.as_mut_ptr());
        info.assume_init().dli_fname
    }
}

fn own_path() -> *const c_char {
    path_at(own_path as *const c_void)
}

pub fn own_file() -> PathBuf {
    // SAFETY: the loader keeps the name for as long as this library is loaded.
    OsStr::from_bytes(unsafe { c_text(own_path()) }.unwrap_or_default().to_bytes()).into()
}

/// The next library's `dlopen`. There is none if another library brought libcgl in, since the C library then comes
/// first; that one is opened by its other way to open a library.
fn next_dlopen() -> Dlopen {
    // No lock, as a constructor may get here while another thread waits for the loader.
    static ADDRESS: AtomicUsize = AtomicUsize::new(0);
    // SAFETY: the names are C strings, and the library that has `dlsym` has a `dlopen` of this signature.
    unsafe {
        let find = |library: *mut c_void| libc::dlsym(library, c"dlopen".as_ptr()) as usize;
        if ADDRESS.load(Relaxed) == 0 {
            let address = match find(libc::RTLD_NEXT) {
                0 => find(libc::dlmopen(libc::LM_ID_BASE, path_at(libc::dlmopen as *const c_void), libc::RTLD_LAZY)),
                next => next,
            };
            ADDRESS.store(address, Relaxed);
        }
        std::mem::transmute::<usize, Dlopen>(ADDRESS.load(Relaxed))
    }
}

/// `dlopen` as it is without libcgl.
///
/// # Safety
/// As for `dlopen`.
pub unsafe fn system_dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    // SAFETY: the caller vouches for the arguments.
    unsafe { next_dlopen()(path, flags) }
}

/// Makes libcgl's symbols visible to the libraries that are loaded from now on, and gives its handle.
pub fn own_handle() -> *mut c_void {
    // SAFETY: the path is a C string, and the library is loaded already.
    static HANDLE: LazyLock<usize> = LazyLock::new(|| unsafe {
        system_dlopen(own_path(), libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_GLOBAL) as usize
    });
    *HANDLE as *mut c_void
}

pub fn own_symbol(name: &CStr) -> *mut c_void {
    // SAFETY: the handle is open, and the name is a C string.
    unsafe { libc::dlsym(own_handle(), name.as_ptr()) }
}

/// From now on, a `dlopen` of the library at `path` gives a handle in which libcgl's functions come before its own.
pub fn stand_in_for(path: CString) {
    BACKEND.get_or_init(|| path);
}

/// From now on, each other `dlopen` asks this function first.
pub fn consult(replacement: Replacement) {
    REPLACEMENT.get_or_init(|| replacement);
}

/// The address of a symbol that the backend has of its own, or zero.
pub(crate) fn backend_symbol(name: &CStr) -> usize {
    // SAFETY: the user named this library, and the name is a C string.
    let address = unsafe {
        let library = BACKEND.get().and_then(|path| system_dlopen(path.as_ptr(), libc::RTLD_LAZY).as_mut());
        library.map_or(std::ptr::null_mut(), |library| libc::dlsym(library, name.as_ptr()))
    };
    if path_at(address) == own_path() { 0 } else { address as usize }
}

/// Whether `path` is the backend's file, or a bare name by which the loader would know the backend.
fn is_backend(path: &CStr, backend: &CStr) -> bool {
    let [file, backend_file] = [path, backend].map(|it| Path::new(OsStr::from_bytes(it.to_bytes())));
    if path.to_bytes().contains(&b'/') {
        return file.canonicalize().is_ok_and(|file| file == backend_file);
    }
    // `libtheirs.so` and `libtheirs.so.1` are links to `libtheirs.so.1.2`.
    let rest = backend_file.file_name().and_then(|name| name.as_bytes().strip_prefix(path.to_bytes()));
    let is_linked = || backend_file.with_file_name(file).canonicalize().is_ok_and(|file| file == backend_file);
    !path.is_empty() && (matches!(rest, Some([] | [b'.', b'0'..=b'9', ..])) || is_linked())
}

/// Returned in two registers.
#[repr(C)]
struct Redirected {
    path: *const c_char,
    dlopen: Dlopen,
}

unsafe extern "C" fn redirect(path: *const c_char) -> Redirected {
    // SAFETY: the caller passes a C string or NULL.
    let path = match (unsafe { c_text(path) }, BACKEND.get()) {
        (Some(asked), _) if is_framework(asked) => own_path(),
        // The program's own handle searches libcgl, which is preloaded, and then every library that is global.
        // SAFETY: the user named this library.
        (Some(asked), Some(backend)) if is_backend(asked, backend) => unsafe {
            let library = system_dlopen(backend.as_ptr(), libc::RTLD_LAZY | libc::RTLD_GLOBAL);
            if library.is_null() { path } else { std::ptr::null() }
        },
        (asked, _) => asked.and_then(|asked| REPLACEMENT.get()?(asked)).map_or(path, CStr::as_ptr),
    };
    Redirected { path, dlopen: next_dlopen() }
}

/// The C library takes the search path from the library that called it, so this jumps there and does not call.
// SAFETY: the push keeps the flags and aligns the stack; at the jump, the stack is again as the caller left it.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    std::arch::naked_asm!("push rsi", "call {}", "pop rsi", "mov rdi, rax", "jmp rdx", sym redirect)
}

#[cfg(not(target_arch = "x86_64"))]
#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    // SAFETY: this function asks of its caller what the real one does.
    unsafe {
        let redirected = redirect(path);
        (redirected.dlopen)(redirected.path, flags)
    }
}
