//! The C library's own functions, and its way of writing times.

use libc::{c_int, clockid_t, timespec};

pub const SECOND: u64 = 1_000_000_000;

/// The next library's function of this name. Threads may be cancelled within it, which unwinds them.
macro_rules! next {
    ($name:ident($($type:ty),*) -> $result:ty) => {{
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        static ADDRESS: AtomicUsize = AtomicUsize::new(0);
        if ADDRESS.load(Relaxed) == 0 {
            ADDRESS.store(libc::dlsym(libc::RTLD_NEXT, concat!(stringify!($name), "\0").as_ptr().cast()) as usize, Relaxed);
        }
        std::mem::transmute::<usize, unsafe extern "C-unwind" fn($($type),*) -> $result>(ADDRESS.load(Relaxed))
    }};
}
pub(crate) use next;

/// # Safety
/// As for `clock_gettime`.
pub unsafe fn get_time(clock: clockid_t, time: *mut timespec) -> c_int {
    // SAFETY: the C library's function has this signature, and the caller vouches for the output.
    unsafe { next!(clock_gettime(clockid_t, *mut timespec) -> c_int)(clock, time) }
}

/// What a real clock says, in nanoseconds.
pub fn real(clock: clockid_t) -> u64 {
    let mut time = to_timespec(0);
    // SAFETY: the output is a local.
    unsafe { get_time(clock, &mut time) };
    nanoseconds(&time).unwrap_or(0)
}

/// `None` for what the C library would refuse.
pub fn nanoseconds(time: &timespec) -> Option<u64> {
    let fraction = u64::try_from(time.tv_nsec).ok().filter(|fraction| *fraction < SECOND)?;
    Some(u64::try_from(time.tv_sec).ok()?.saturating_mul(SECOND).saturating_add(fraction))
}

pub fn to_timespec(nanoseconds: u64) -> timespec {
    timespec { tv_sec: (nanoseconds / SECOND) as _, tv_nsec: (nanoseconds % SECOND) as _ }
}

pub fn error_number() -> c_int {
    // SAFETY: each thread has one.
    unsafe { *libc::__errno_location() }
}
