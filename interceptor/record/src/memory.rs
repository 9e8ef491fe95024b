//! Reading the program's memory. GL refuses or ignores many calls before it follows their pointers, so a program that
//! works may pass any address. Nothing here reads one that the kernel has not found readable.

use std::cell::Cell;
use std::ffi::c_int;

/// No system has smaller pages. None maps the first; a "pointer" into it is an offset that lacks its buffer.
const PAGE: usize = 1 << 12;

thread_local! {
    /// The bounds of this thread's stack, once known.
    static STACK: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
    /// Pages that held the values of a vertex, by their number modulo the length.
    static VERTEX_PAGES: [Cell<usize>; 16] = const { [const { Cell::new(usize::MAX) }; 16] };
}

/// Runs a system call that may fail, and leaves the program its `errno`.
fn keeping_errno<T>(call: impl FnOnce(*mut c_int) -> T) -> T {
    #[cfg(target_os = "linux")]
    use libc::__errno_location as location;
    #[cfg(not(target_os = "linux"))]
    use libc::__error as location;
    // SAFETY: it is the address of this thread's `errno`.
    unsafe {
        let (errno, before) = (location(), *location());
        let result = call(errno);
        *errno = before;
        result
    }
}

/// The kernel fetches a signal mask before it finds that -1 is no way to apply one. No system call reads for less.
fn is_page_readable(page: usize) -> bool {
    // SAFETY: the call always fails, and changes nothing.
    keeping_errno(|errno| unsafe {
        #[cfg(target_os = "linux")]
        libc::syscall(libc::SYS_rt_sigprocmask, -1, page * PAGE, 0_usize, 8_usize);
        #[cfg(not(target_os = "linux"))]
        libc::sigprocmask(-1, (page * PAGE) as *const _, std::ptr::null_mut());
        page > 0 && *errno != libc::EFAULT
    })
}

/// Has the kernel copy one byte of each page, in one call. A sandbox may forbid that, so `false` proves nothing.
#[cfg(target_os = "linux")]
fn is_copied(pages: &[usize]) -> bool {
    let from: Vec<_> = pages.iter().map(|page| libc::iovec { iov_base: (page * PAGE) as *mut _, iov_len: 1 }).collect();
    let mut scratch = vec![0_u8; pages.len()];
    let to = libc::iovec { iov_base: scratch.as_mut_ptr().cast(), iov_len: scratch.len() };
    // SAFETY: the call writes only to `scratch`, and fails where it cannot read.
    let copied = keeping_errno(|_| unsafe {
        libc::process_vm_writev(libc::getpid(), from.as_ptr(), from.len() as _, &to, 1, 0)
    });
    copied == pages.len() as isize
}

#[cfg(not(target_os = "linux"))]
fn is_copied(_pages: &[usize]) -> bool {
    false
}

#[cfg(target_os = "linux")]
fn stack_bounds() -> (usize, usize) {
    // SAFETY: the attributes are plain data, filled before they are read and then destroyed.
    keeping_errno(|_| unsafe {
        let (mut attributes, mut start, mut len) = (std::mem::zeroed(), std::ptr::null_mut(), 0);
        if libc::pthread_getattr_np(libc::pthread_self(), &mut attributes) == 0 {
            libc::pthread_attr_getstack(&attributes, &mut start, &mut len);
            libc::pthread_attr_destroy(&mut attributes);
        }
        (start as usize, start as usize + len)
    })
}

#[cfg(not(target_os = "linux"))]
fn stack_bounds() -> (usize, usize) {
    // SAFETY: both take this thread.
    unsafe {
        let end = libc::pthread_get_stackaddr_np(libc::pthread_self()) as usize;
        (end - libc::pthread_get_stacksize_np(libc::pthread_self()), end)
    }
}

/// Short arguments mostly lie in the frame of a caller, which takes no system call to tell.
fn is_in_a_caller(address: usize, end: usize) -> bool {
    let (bottom, top) = STACK.get().unwrap_or_else(|| {
        STACK.set(Some(stack_bounds()));
        STACK.get().unwrap_or_default()
    });
    let here = std::ptr::from_ref(&bottom) as usize;
    bottom <= here && here <= address && end <= top && end - address <= PAGE
}

pub fn is_readable(address: usize, len: usize) -> bool {
    const FEW: usize = 8;
    /// The most that one call takes.
    const BATCH: usize = 1024;
    let Some(end) = address.checked_add(len) else { return false };
    let mut pages = address / PAGE..end.div_ceil(PAGE);
    if len == 0 || is_in_a_caller(address, end) {
        return true;
    }
    while pages.len() > FEW {
        let batch: Vec<usize> = pages.by_ref().take(BATCH).collect();
        if !is_copied(&batch) && !batch.into_iter().all(is_page_readable) {
            return false;
        }
    }
    pages.all(is_page_readable)
}

/// The bytes at `address`, if they are there.
///
/// # Safety
/// Nothing unmaps or changes them during the call.
pub unsafe fn bytes<'a>(address: usize, len: usize) -> Option<&'a [u8]> {
    // SAFETY: the memory is readable.
    let read = || unsafe { std::slice::from_raw_parts(address as _, len) };
    is_readable(address, len).then(|| if len == 0 { &[] } else { read() })
}

/// As [`bytes`], for `glVertex3fv` and its like. They come by the million and GL always follows their pointer, so a
/// page that was readable once is trusted.
///
/// # Safety
/// As for [`bytes`].
pub unsafe fn vertex_bytes<'a>(address: usize, len: usize) -> Option<&'a [u8]> {
    VERTEX_PAGES.with(|pages| {
        let (page, known) = (address / PAGE, &pages[address / PAGE % pages.len()]);
        if known.get() == page && address % PAGE + len <= PAGE {
            // SAFETY: the page was readable, and the driver is about to read it.
            return Some(unsafe { std::slice::from_raw_parts(address as _, len) });
        }
        // SAFETY: the caller vouches for the call.
        unsafe { bytes(address, len) }.inspect(|_| known.set(page))
    })
}

/// The text up to a zero byte, if all of it is there.
///
/// # Safety
/// As for [`bytes`].
pub unsafe fn text<'a>(address: usize) -> Option<&'a [u8]> {
    let mut end = address;
    loop {
        let room = PAGE - end % PAGE;
        // SAFETY: `strnlen` stays within a page that is readable.
        let found = is_readable(end, 1).then(|| unsafe { libc::strnlen(end as *const _, room) })?;
        end += found;
        if found < room {
            // SAFETY: every page up to `end` is readable.
            return Some(unsafe { std::slice::from_raw_parts(address as _, end - address) });
        }
    }
}

/// The first `count` numbers of an array, if they are there.
///
/// # Safety
/// As for [`bytes`]. Any bits must be a valid `T`.
pub unsafe fn array<T>(address: usize, count: usize) -> Option<impl Iterator<Item = T>> {
    // SAFETY: the caller vouches for the call and the type, and each chunk is one `T`.
    unsafe {
        let elements = bytes(address, count.checked_mul(size_of::<T>())?)?.chunks_exact(size_of::<T>());
        Some(elements.map(|element| element.as_ptr().cast::<T>().read_unaligned()))
    }
}
