//! The vertical retrace of a virtual display.

use std::time::{Duration, Instant};

/// A clock that ticks at a display's refresh rate.
pub struct Retrace {
    start: Instant,
    period: Duration,
}

impl Retrace {
    pub fn new(refresh_hz: u32) -> Self {
        Self { start: Instant::now(), period: Duration::from_secs(1) / refresh_hz.max(1) }
    }

    /// Sleeps until the first retrace that is `interval` or more after retrace `last`, and answers its number.
    pub fn wait(&self, last: u64, interval: u32) -> u64 {
        let (number, due) = self.next(self.start.elapsed(), last, interval);
        std::thread::sleep(due.saturating_sub(self.start.elapsed()));
        number
    }

    fn next(&self, now: Duration, last: u64, interval: u32) -> (u64, Duration) {
        let passed = (now.as_nanos() / self.period.as_nanos()) as u64;
        // An absurd interval must not stop the program: it waits for a second's worth of retraces at most.
        let most = (Duration::from_secs(1).as_nanos() / self.period.as_nanos()) as u64;
        let number = (last.min(passed) + u64::from(interval).min(most)).max(passed + 1);
        (number, Duration::from_nanos(self.period.as_nanos() as u64 * number))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_waits_for_a_retrace_that_is_far_enough_from_the_last() {
        let (clock, ms) = (Retrace::new(100), Duration::from_millis);
        assert_eq!(clock.next(ms(31), 3, 1), (4, ms(40)));
        assert_eq!(clock.next(ms(31), 3, 2), (5, ms(50)));
        assert_eq!(clock.next(ms(75), 3, 2), (8, ms(80)));
        assert_eq!(clock.next(ms(31), 3, u32::MAX), (103, ms(1030)));
    }
}
