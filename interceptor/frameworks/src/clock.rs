//! The clocks of Mach and Core Foundation.

use std::sync::LazyLock;
use std::time::{Instant, SystemTime};

/// Core Foundation counts from the start of 2001.
const SECONDS_BEFORE_2001: f64 = 978_307_200.0;

#[unsafe(no_mangle)]
extern "C" fn CFAbsoluteTimeGetCurrent() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() - SECONDS_BEFORE_2001
}

#[unsafe(no_mangle)]
extern "C" fn mach_absolute_time() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_nanos() as u64
}

/// One tick is one nanosecond.
#[unsafe(no_mangle)]
extern "C" fn mach_timebase_info(info: Option<&mut [u32; 2]>) -> i32 {
    const INVALID_ARGUMENT: i32 = 4;
    info.map_or(INVALID_ARGUMENT, |ratio| {
        *ratio = [1, 1];
        0
    })
}
