//! The library that `--clock` preloads. It stands in front of the C library's clocks and of what waits for them.
//!
//! It is apart from libcgl so that other programs keep the C library's own functions. It allocates nothing and takes
//! no lock, since allocators and signal handlers read the clock too.

#![cfg(target_os = "linux")]

mod readings;
mod system;
mod time;
mod waits;

/// What this thread's clock says, without counting as a reading.
#[unsafe(no_mangle)]
extern "C" fn cgltraceClockNow() -> u64 {
    time::peek()
}

/// libcgl calls this after each frame, with what the clock said before the call that ended it.
#[unsafe(no_mangle)]
extern "C" fn cgltraceClockEndFrame(before: u64) {
    time::end_frame(before);
}
