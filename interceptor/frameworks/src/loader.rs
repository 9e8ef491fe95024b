//! Finding libcgl under the names that its functions have on a Mac: `dlopen` of a framework, and dyld's lookups.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;
use std::sync::LazyLock;

/// The frameworks that libcgl stands in for.
pub const FRAMEWORKS: [&str; 7] =
    ["OpenGL", "AGL", "ApplicationServices", "Carbon", "CoreFoundation", "CoreGraphics", "IOSurface"];

type Dlopen = unsafe extern "C" fn(*const c_char, c_int) -> *mut c_void;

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

/// The name under which this library was loaded.
fn own_path() -> *const c_char {
    let mut info = MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: the output is a local, and all zeros is a valid value of it.
    unsafe {
        libc::dladdr(own_path as *const c_void, info.as_mut_ptr());
        info.assume_init().dli_fname
    }
}

/// Makes libcgl's symbols visible to the libraries that are loaded from now on, and gives its handle.
pub fn own_handle() -> *mut c_void {
    // SAFETY: the path is a C string, and the library is loaded already.
    static HANDLE: LazyLock<usize> = LazyLock::new(|| unsafe {
        dlopen(own_path(), libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_GLOBAL) as usize
    });
    *HANDLE as *mut c_void
}

pub fn own_symbol(name: &CStr) -> *mut c_void {
    // SAFETY: the handle is open, and the name is a C string.
    unsafe { libc::dlsym(own_handle(), name.as_ptr()) }
}

/// Returned in two registers.
#[repr(C)]
struct Redirected {
    path: *const c_char,
    dlopen: Dlopen,
}

unsafe extern "C" fn redirect(path: *const c_char) -> Redirected {
    // SAFETY: the caller passes a C string or NULL. The C library, which comes after this one, has a `dlopen`.
    unsafe {
        let dlopen = std::mem::transmute::<*mut c_void, Dlopen>(libc::dlsym(libc::RTLD_NEXT, c"dlopen".as_ptr()));
        Redirected { path: if c_text(path).is_some_and(is_framework) { own_path() } else { path }, dlopen }
    }
}

/// The C library takes the search path from the library that called it, so this jumps there and does not call.
// SAFETY: the push keeps the flags and aligns the stack; at the jump, the stack is again as the caller left it.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    std::arch::naked_asm!("push rsi", "call {}", "pop rsi", "mov rdi, rax", "jmp rdx", sym redirect)
}

#[cfg(not(target_arch = "x86_64"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    // SAFETY: this function asks of its caller what the real one does.
    unsafe {
        let redirected = redirect(path);
        (redirected.dlopen)(redirected.path, flags)
    }
}

/// An image is a handle from `dlopen`, or null for the whole program. A symbol is its own address.
#[unsafe(no_mangle)]
unsafe extern "C" fn NSLookupSymbolInImage(image: *mut c_void, name: *const c_char, _options: u32) -> *mut c_void {
    // SAFETY: the caller passes an image from `NSAddImage`, and a C string; what follows its first byte is one too.
    unsafe {
        let is_mangled = c_text(name).is_some_and(|name| name.to_bytes().starts_with(b"_"));
        if is_mangled { libc::dlsym(image, name.add(1)) } else { null_mut() }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn NSAddImage(path: *const c_char, _options: u32) -> *mut c_void {
    // SAFETY: the caller passes a C string.
    unsafe { dlopen(path, libc::RTLD_LAZY | libc::RTLD_GLOBAL) }
}

#[unsafe(no_mangle)]
extern "C" fn NSAddressOfSymbol(symbol: *mut c_void) -> *mut c_void {
    symbol
}

/// The other lookups, by their image and name.
macro_rules! lookups {
    ($($function:ident($($param:ident: $type:ty),+) -> $result:ty = $answer:expr, $image:expr, $name:ident;)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $function($($param: $type),+) -> $result {
            // SAFETY: the two functions ask the same of their callers.
            $answer(unsafe { NSLookupSymbolInImage($image, $name, 0) })
        }
    )+};
}

fn exists(symbol: *mut c_void) -> bool {
    !symbol.is_null()
}

lookups! {
    NSLookupAndBindSymbol(name: *const c_char) -> *mut c_void = NSAddressOfSymbol, null_mut(), name;
    NSLookupAndBindSymbolWithHint(name: *const c_char, _hint: usize) -> *mut c_void = NSAddressOfSymbol, null_mut(), name;
    NSIsSymbolNameDefined(name: *const c_char) -> bool = exists, null_mut(), name;
    NSIsSymbolNameDefinedWithHint(name: *const c_char, _hint: usize) -> bool = exists, null_mut(), name;
    NSIsSymbolNameDefinedInImage(image: *mut c_void, name: *const c_char) -> bool = exists, image, name;
}

/// A buffer that is too small gets -1, and the size that it would need.
#[unsafe(no_mangle)]
unsafe extern "C" fn _NSGetExecutablePath(buffer: *mut u8, size: Option<&mut u32>) -> c_int {
    let (Ok(path), Some(size)) = (std::env::current_exe(), size) else { return -1 };
    let bytes = [path.as_os_str().as_bytes(), &[0]].concat();
    if buffer.is_null() || bytes.len() > *size as usize {
        *size = bytes.len() as u32;
        return -1;
    }
    // SAFETY: the caller has room for `size` bytes.
    unsafe { buffer.copy_from(bytes.as_ptr(), bytes.len()) };
    0
}
