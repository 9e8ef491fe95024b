//! What every C function does around its work: no panic escapes, and a failure leaves its reason behind.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use cgltrace_api::cgl;
use cgltrace_drawable::{Result, error};
use cgltrace_driver::threads::{hold_off_forks, in_library};

use crate::table::library;

thread_local! {
    static LAST_REASON: RefCell<CString> = RefCell::default();
}

/// For a function that returns a `CGLError`.
pub(crate) fn status(work: impl FnOnce() -> Result<()>) -> i32 {
    let _forks = hold_off_forks();
    blocking_status(|| in_library(work))
}

/// The same for one that may wait for another thread, which may be about to fork.
pub(crate) fn blocking_status(work: impl FnOnce() -> Result<()>) -> i32 {
    attempt(work).map_or_else(|error| error.code, |()| cgl::kCGLNoError)
}

/// For a function that returns a value, which is zero or null on failure.
pub(crate) fn value<T: Default>(work: impl FnOnce() -> Result<T>) -> T {
    let _forks = hold_off_forks();
    attempt(|| in_library(work)).unwrap_or_default()
}

fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome
        .unwrap_or_else(|_| Err(error!(kCGLBadCodeModule, "a fault in cgltrace itself; see standard error")))
        .inspect_err(|error| {
            let reason = CString::new(error.reason.replace('\0', "")).unwrap_or_default();
            let _ = LAST_REASON.try_with(|last| last.replace(reason));
            if let Some(library) = library::started() {
                library.report(error);
            }
        })
}

/// Valid until this thread's next failed call.
pub(crate) extern "C" fn last_reason() -> *const c_char {
    LAST_REASON.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// An out-parameter, which may be null.
pub(crate) struct Out<T>(Option<NonNull<T>>);

impl<T> Out<T> {
    /// # Safety
    /// `pointer` must be null or writable for as long as the result lives.
    pub(crate) unsafe fn new(pointer: *mut T) -> Self {
        Self(NonNull::new(pointer))
    }

    pub(crate) fn require(&self) -> Result<()> {
        self.0.map(drop).ok_or_else(|| error!(kCGLBadAddress, "a pointer for a result is NULL"))
    }

    /// Does nothing if it is null.
    pub(crate) fn offer(&self, value: T) {
        if let Some(pointer) = self.0 {
            // SAFETY: the creator vouched for the pointer.
            unsafe { pointer.write_unaligned(value) };
        }
    }

    pub(crate) fn put(&self, value: T) -> Result<()> {
        self.offer(value);
        self.require()
    }
}

/// Turns out-pointers into [`Out`]s under the same names. For the start of an `unsafe extern "C"` function.
macro_rules! outs {
    ($($name:ident),+) => {
        // SAFETY: C callers pass out-pointers that are null or writable.
        $(let $name = unsafe { $crate::table::call::Out::new($name) };)+
    };
}

pub(crate) use outs;

/// Copies an array that the caller gave.
///
/// # Safety
/// `pointer` must be null or hold `count` values.
pub(crate) unsafe fn read(pointer: *const i32, count: usize) -> Result<Vec<i32>> {
    cgltrace_drawable::ensure!(!pointer.is_null(), kCGLBadAddress, "the pointer to the values is NULL");
    // SAFETY: the caller vouches for the values.
    Ok((0..count).map(|at| unsafe { pointer.add(at).read_unaligned() }).collect())
}
