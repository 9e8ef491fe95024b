//! The functions that tell the time.

use libc::{c_int, clockid_t, time_t, timespec, timeval};

use crate::system::{self, SECOND, to_timespec};
use crate::time;

/// The date at the program's start: the beginning of 2020, in UTC.
pub const FIRST_DATE: u64 = 1_577_836_800 * SECOND;
/// What the monotonic clocks say then. It is low so that a deadline which gets past this library lies in the past.
pub const FIRST_UPTIME: u64 = 100 * SECOND;

/// What a clock says at the program's start, unless it is another process's or a device's.
pub fn origin(clock: clockid_t) -> Option<u64> {
    use libc::*;
    match clock {
        CLOCK_REALTIME | CLOCK_REALTIME_COARSE | CLOCK_REALTIME_ALARM | CLOCK_TAI => Some(FIRST_DATE),
        CLOCK_MONOTONIC | CLOCK_MONOTONIC_COARSE | CLOCK_MONOTONIC_RAW => Some(FIRST_UPTIME),
        CLOCK_BOOTTIME | CLOCK_BOOTTIME_ALARM => Some(FIRST_UPTIME),
        // Old programs animate by the processor time that they have used.
        CLOCK_PROCESS_CPUTIME_ID | CLOCK_THREAD_CPUTIME_ID => Some(0),
        _ => None,
    }
}

fn date() -> timespec {
    to_timespec(FIRST_DATE.saturating_add(time::read()))
}

#[unsafe(no_mangle)]
pub extern "C" fn clock_gettime(clock: clockid_t, out: Option<&mut timespec>) -> c_int {
    match (origin(clock), out) {
        (Some(origin), Some(out)) => *out = to_timespec(origin.saturating_add(time::read())),
        // SAFETY: the output is the caller's, or null.
        (_, out) => return unsafe { system::get_time(clock, out.map_or(std::ptr::null_mut(), |out| out)) },
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn gettimeofday(out: Option<&mut timeval>, zone: Option<&mut [c_int; 2]>) -> c_int {
    let now = date();
    out.into_iter().for_each(|out| *out = timeval { tv_sec: now.tv_sec, tv_usec: now.tv_nsec / 1000 });
    zone.into_iter().for_each(|zone| *zone = [0; 2]);
    0
}

#[unsafe(no_mangle)]
extern "C" fn time(out: Option<&mut time_t>) -> time_t {
    let now = date().tv_sec;
    out.into_iter().for_each(|out| *out = now);
    now
}

#[unsafe(no_mangle)]
extern "C" fn timespec_get(out: &mut timespec, base: c_int) -> c_int {
    const TIME_UTC: c_int = 1;
    *out = date();
    if base == TIME_UTC { base } else { 0 }
}

#[repr(C)]
struct Timeb {
    seconds: time_t,
    milliseconds: u16,
    zone: [i16; 2],
}

#[unsafe(no_mangle)]
extern "C" fn ftime(out: &mut Timeb) -> c_int {
    let now = date();
    *out = Timeb { seconds: now.tv_sec, milliseconds: (now.tv_nsec / 1_000_000) as u16, zone: [0; 2] };
    0
}

/// In microseconds.
#[unsafe(no_mangle)]
extern "C" fn clock() -> libc::clock_t {
    (time::read() / 1000) as _
}

/// In hundredths of a second.
#[unsafe(no_mangle)]
extern "C" fn times(out: Option<&mut libc::tms>) -> libc::clock_t {
    let [used, before] = [time::read(), FIRST_UPTIME].map(|it| (it / (SECOND / 100)) as libc::clock_t);
    out.into_iter().for_each(|out| *out = libc::tms { tms_utime: used, tms_stime: 0, tms_cutime: 0, tms_cstime: 0 });
    before + used
}
