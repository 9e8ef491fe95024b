//! The functions that wait. Each really waits for as long as it was asked to, and tells the clock if it timed out.

use std::ptr::null;

use libc::{CLOCK_MONOTONIC, CLOCK_REALTIME, ETIMEDOUT, c_int, c_long, c_uint, c_ulong, c_void, clockid_t};
use libc::{itimerspec, timespec, timeval};

use crate::readings::{self, FIRST_DATE, FIRST_UPTIME};
use crate::system::{SECOND, error_number, nanoseconds, next, real, to_timespec};
use crate::time;

type Any = *mut c_void;

/// Makes a call that waits for `duration` at most.
fn wait<T: Copy>(duration: Option<u64>, call: impl FnOnce() -> T, has_timed_out: impl FnOnce(T) -> bool) -> T {
    let end = duration.filter(|duration| *duration > 0).map(|duration| time::peek().saturating_add(duration));
    let result = call();
    end.filter(|_| has_timed_out(result)).inspect(|end| time::waited_until(*end));
    result
}

/// How long it is until a deadline. Its size tells its clock, which a condition variable or a timer does not show.
fn remaining(deadline: Option<&timespec>) -> Option<u64> {
    let (deadline, real_date) = (nanoseconds(deadline?)?, real(CLOCK_REALTIME));
    let now = match deadline {
        // It came from a file, or from a clock that this library does not reach.
        _ if deadline >= real_date.max(FIRST_DATE + time::peek()) && real_date > FIRST_DATE => real_date,
        _ if deadline >= FIRST_DATE / 2 => FIRST_DATE + time::peek(),
        _ => FIRST_UPTIME + time::peek(),
    };
    Some(deadline.saturating_sub(now))
}

/// Makes a call that waits until a deadline, with one of the real `clock` in its place.
///
/// # Safety
/// `deadline` is null or points to a time.
unsafe fn wait_until<T: Copy>(
    clock: clockid_t,
    deadline: *const timespec,
    call: impl FnOnce(*const timespec) -> T,
    has_timed_out: impl FnOnce(T) -> bool,
) -> T {
    // SAFETY: the caller vouches for it.
    let duration = remaining(unsafe { deadline.as_ref() });
    let real_deadline = duration.map(|duration| to_timespec(real(clock).saturating_add(duration)));
    wait(duration, || call(real_deadline.as_ref().map_or(deadline, |it| it)), has_timed_out)
}

fn is_code(result: c_int) -> bool {
    result == ETIMEDOUT
}

fn is_in_errno(result: impl Into<i64>) -> bool {
    result.into() == -1 && error_number() == ETIMEDOUT
}

fn milliseconds(timeout: c_int) -> Option<u64> {
    Some(u64::try_from(timeout).ok()? * 1_000_000)
}

fn duration(timeout: Option<&timespec>) -> Option<u64> {
    nanoseconds(timeout?)
}

fn microseconds(timeout: Option<&timeval>) -> Option<u64> {
    nanoseconds(&timespec { tv_sec: timeout?.tv_sec, tv_nsec: timeout?.tv_usec.checked_mul(1000)? })
}

/// Functions that take a duration, and answer zero when it has passed.
macro_rules! durations {
    ($($name:ident($($param:ident: $type:ty),*) => $duration:expr;)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $name($($param: $type),*) -> c_int {
            // SAFETY: the C library's function has this signature, and the arguments are the caller's.
            unsafe { wait($duration, || next!($name($($type),*) -> c_int)($($param),*), |result| result == 0) }
        }
    )+};
}

durations! {
    sleep(seconds: c_uint) => Some(u64::from(seconds) * SECOND);
    usleep(microseconds: c_uint) => Some(u64::from(microseconds) * 1000);
    nanosleep(timeout: *const timespec, rest: Any) => duration(timeout.as_ref());
    thrd_sleep(timeout: *const timespec, rest: Any) => duration(timeout.as_ref());
    poll(files: Any, count: c_ulong, timeout: c_int) => milliseconds(timeout);
    __poll_chk(files: Any, count: c_ulong, timeout: c_int, size: usize) => milliseconds(timeout);
    ppoll(files: Any, count: c_ulong, timeout: *const timespec, mask: Any) => duration(timeout.as_ref());
    select(count: c_int, read: Any, write: Any, other: Any, timeout: *mut timeval) => microseconds(timeout.as_ref());
    pselect(count: c_int, read: Any, write: Any, other: Any, timeout: *const timespec, mask: Any)
        => duration(timeout.as_ref());
    epoll_wait(file: c_int, events: Any, count: c_int, timeout: c_int) => milliseconds(timeout);
    epoll_pwait(file: c_int, events: Any, count: c_int, timeout: c_int, mask: Any) => milliseconds(timeout);
}

/// Pairs of functions that take a deadline after their objects. The second is also told the clock, and serves for both.
macro_rules! deadlines {
    ($($timed:ident, $clocked:ident($($object:ident),+) => $has_timed_out:ident;)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $timed($($object: Any,)+ deadline: *const timespec) -> c_int {
            // SAFETY: the two ask the same of their callers.
            unsafe { $clocked($($object,)+ CLOCK_MONOTONIC, deadline) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $clocked($($object: Any,)+ clock: clockid_t, deadline: *const timespec) -> c_int {
            // SAFETY: the C library's function has this signature, and the arguments are the caller's.
            unsafe {
                let call = next!($clocked($(deadlines!(@any $object),)+ clockid_t, *const timespec) -> c_int);
                wait_until(clock, deadline, |deadline| call($($object,)+ clock, deadline), $has_timed_out)
            }
        }
    )+};
    (@any $object:ident) => { Any };
}

deadlines! {
    pthread_cond_timedwait, pthread_cond_clockwait(condition, mutex) => is_code;
    pthread_mutex_timedlock, pthread_mutex_clocklock(mutex) => is_code;
    pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock(lock) => is_code;
    pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock(lock) => is_code;
    pthread_timedjoin_np, pthread_clockjoin_np(thread, result) => is_code;
    sem_timedwait, sem_clockwait(semaphore) => is_in_errno;
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn cnd_timedwait(condition: Any, mutex: Any, deadline: *const timespec) -> c_int {
    const THRD_TIMEDOUT: c_int = 4;
    // SAFETY: the C library's function has this signature, and the arguments are the caller's.
    unsafe {
        let call = next!(cnd_timedwait(Any, Any, *const timespec) -> c_int);
        wait_until(CLOCK_REALTIME, deadline, |deadline| call(condition, mutex, deadline), |it| it == THRD_TIMEDOUT)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn clock_nanosleep(clock: clockid_t, flags: c_int, time: *const timespec, rest: Any) -> c_int {
    // SAFETY: the C library's function has this signature, and the arguments are the caller's.
    unsafe {
        let call =
            |time| next!(clock_nanosleep(clockid_t, c_int, *const timespec, Any) -> c_int)(clock, flags, time, rest);
        if flags & libc::TIMER_ABSTIME == 0 {
            wait(duration(time.as_ref()), || call(time), |result| result == 0)
        } else {
            wait_until(clock, time, call, |result| result == 0)
        }
    }
}

/// Functions that set a timer. One that is set to a time is set to the duration until then.
macro_rules! timers {
    ($($name:ident($timer:ty);)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(timer: $timer, flags: c_int, new: Option<&itimerspec>, old: Any) -> c_int {
            // A time of zero stops the timer.
            let is_time = |new: &&itimerspec| flags & libc::TIMER_ABSTIME != 0 && nanoseconds(&new.it_value) != Some(0);
            let relative = new.filter(is_time).and_then(|new| {
                Some(itimerspec { it_value: to_timespec(remaining(Some(&new.it_value))?.max(1)), ..*new })
            });
            let (flags, new) = (if relative.is_some() { 0 } else { flags }, relative.as_ref().or(new));
            // SAFETY: the C library's function has this signature, and the arguments are the caller's.
            unsafe { next!($name($timer, c_int, *const itimerspec, Any) -> c_int)(timer, flags, new.map_or(null(), |it| it), old) }
        }
    )+};
}

timers! {
    timerfd_settime(c_int);
    timer_settime(Any);
}

/// The runtimes of C++, Rust, GLib and Qt wait on futexes through this. Its arguments travel as those of any function.
#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn syscall(
    number: c_long,
    a: usize,
    b: usize,
    c: usize,
    d: usize,
    e: usize,
    f: usize,
) -> c_long {
    // SAFETY: the arguments are the caller's, and have the types that the system call of this number takes.
    unsafe {
        let system = next!(syscall(c_long, usize, usize, usize, usize, usize, usize) -> c_long);
        let (timeout, call) = (d as *const timespec, |d: *const timespec| system(number, a, b, c, d as usize, e, f));
        let clock = if b as c_int & libc::FUTEX_CLOCK_REALTIME == 0 { CLOCK_MONOTONIC } else { CLOCK_REALTIME };
        match (number, b as c_int & libc::FUTEX_CMD_MASK) {
            (libc::SYS_futex, libc::FUTEX_WAIT) => wait(duration(timeout.as_ref()), || call(timeout), is_in_errno),
            (libc::SYS_futex, libc::FUTEX_WAIT_BITSET) => wait_until(clock, timeout, call, is_in_errno),
            (libc::SYS_clock_gettime, _) => readings::clock_gettime(a as _, (b as *mut timespec).as_mut()).into(),
            _ => call(timeout),
        }
    }
}
