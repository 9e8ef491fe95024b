//! dyld's lookups.

use std::ffi::{c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;

use crate::loader::{c_text, dlopen};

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
