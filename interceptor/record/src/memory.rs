//! Reading the program's memory.

use std::ffi::CStr;

/// Above this size a wrong length is likelier than a right one to leave the program's memory, so it is checked.
const TRUSTED_BYTES: usize = 1 << 16;
/// No system maps the first page; a "pointer" into it is an offset that lacks its buffer.
const FIRST_ADDRESS: usize = 1 << 12;

fn is_mapped(address: usize, len: usize) -> bool {
    // SAFETY: `sysconf` takes no pointer. `msync` with this flag only looks the range up.
    unsafe {
        let start = address - address % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        address.checked_add(len).is_some_and(|end| libc::msync(start as *mut _, end - start, libc::MS_ASYNC) == 0)
    }
}

/// The bytes at `address`, unless they are plainly not there. GL refuses some calls before it reads anything, and
/// the recorder must not crash a program that would have run on.
///
/// # Safety
/// The program passed the address for this many bytes, and nothing changes them during the call.
pub unsafe fn bytes<'a>(address: usize, len: usize) -> Option<&'a [u8]> {
    if len == 0 {
        return Some(&[]);
    }
    let is_there = address >= FIRST_ADDRESS && (len <= TRUSTED_BYTES || is_mapped(address, len));
    // SAFETY: the caller vouches for the memory.
    is_there.then(|| unsafe { std::slice::from_raw_parts(address as *const u8, len) })
}

/// As [`bytes`], for memory that the driver might never read, such as an array that the shader does not use.
///
/// # Safety
/// Nothing unmaps or changes the memory during the call.
pub unsafe fn doubtful_bytes<'a>(address: usize, len: usize) -> Option<&'a [u8]> {
    // SAFETY: the memory is mapped.
    is_mapped(address, len).then(|| unsafe { bytes(address, len) })?
}

/// # Safety
/// The address is null or that of a C string.
pub unsafe fn text<'a>(address: usize) -> Option<&'a [u8]> {
    // SAFETY: the caller vouches for the string.
    (address >= FIRST_ADDRESS).then(|| unsafe { CStr::from_ptr(address as *const _) }.to_bytes())
}

/// Element `index` of the array at `address`, or zero for a null array.
///
/// # Safety
/// An array has that element.
pub unsafe fn element<T: Default>(address: usize, index: usize) -> T {
    // SAFETY: the caller vouches for the array.
    if address < FIRST_ADDRESS { T::default() } else { unsafe { (address as *const T).add(index).read_unaligned() } }
}
