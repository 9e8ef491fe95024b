//! The time since the program's start, in nanoseconds. It stands still within a frame, unless a thread waits for it.
//!
//! What one thread waits for moves only that thread's clock, so that a mixer or a loader in the background cannot
//! change what the drawing thread sees. How far it moves depends on counts, and on real time only as a last resort.

use std::cell::Cell;
use std::ffi::CStr;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use libc::{CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID};

use crate::system::{SECOND, real};

const RATE_VARIABLE: &CStr = c"CGLTRACE_CLOCK";
const USUAL_RATE: f64 = 60.0;

/// A thread that reads the clock more often than this within a frame is spinning on it.
const FREE_READINGS: u64 = 1000;
/// From then on the clock moves in ticks, so that it stands still again when the loop has ended.
const READINGS_A_TICK: u64 = 250;
const TICK: u64 = SECOND / 1000;

/// A loop with a slow body would take for ever to count its way there. Once it has read the clock this often, and used
/// up this much processor time or real time, its clock runs in real time until the frame ends.
const SLOW_READINGS: u64 = 32;
const PATIENCE: [(libc::clockid_t, u64); 2] = [(CLOCK_PROCESS_CPUTIME_ID, 5 * SECOND), (CLOCK_MONOTONIC, 20 * SECOND)];

/// The number of the frame that is being drawn.
static FRAME: AtomicU64 = AtomicU64::new(0);

/// What a thread has done about the clock within one frame.
#[derive(Clone, Copy)]
struct Watch {
    frame: u64,
    now: u64,
    readings: u64,
    /// Whether it has read the clock since its last wait.
    has_read: bool,
    /// Whether it has read the clock and then waited before. Once is a pause between frames, and twice is a loop.
    has_waited: bool,
    /// What the clocks of [`PATIENCE`] said when the count of readings began.
    since: [u64; 2],
    /// The real time of the last reading, while the clock runs.
    running: Option<u64>,
}

impl Watch {
    const fn new(frame: u64, now: u64) -> Self {
        Self { frame, now, readings: 0, has_read: false, has_waited: false, since: [0; 2], running: None }
    }

    fn current() -> Self {
        match (WATCH.get(), FRAME.load(Relaxed)) {
            (watch, frame) if watch.frame == frame => watch,
            (watch, frame) => Self::new(frame, watch.now.max(start_of(frame))),
        }
    }

    fn has_lost_patience(&mut self) -> bool {
        // Most frames have too few readings to be worth the system calls.
        if self.readings == SLOW_READINGS / 4 {
            self.since = PATIENCE.map(|(clock, _)| real(clock));
        }
        let is_over = |(&(clock, most), since): (&(_, u64), u64)| real(clock).saturating_sub(since) > most;
        self.readings.is_multiple_of(SLOW_READINGS) && PATIENCE.iter().zip(self.since).any(is_over)
    }
}

thread_local! {
    static WATCH: Cell<Watch> = const { Cell::new(Watch::new(0, 0)) };
}

fn rate() -> f64 {
    static RATE: AtomicU64 = AtomicU64::new(0);
    if RATE.load(Relaxed) == 0 {
        // SAFETY: the name is a C string, and so is a value.
        let text = unsafe { libc::getenv(RATE_VARIABLE.as_ptr()).as_ref().map(|text| CStr::from_ptr(text)) };
        let rate = text.and_then(|text| text.to_str().ok()?.parse().ok()).filter(|rate: &f64| *rate > 0.0);
        RATE.store(rate.unwrap_or(USUAL_RATE).to_bits(), Relaxed);
    }
    f64::from_bits(RATE.load(Relaxed))
}

fn start_of(frame: u64) -> u64 {
    (frame as f64 * SECOND as f64 / rate()).round() as u64
}

pub fn peek() -> u64 {
    Watch::current().now
}

pub fn read() -> u64 {
    let mut watch = Watch::current();
    (watch.readings, watch.has_read) = (watch.readings + 1, true);
    if let Some(last) = &mut watch.running {
        let before = std::mem::replace(last, real(CLOCK_MONOTONIC));
        watch.now += last.saturating_sub(before);
    } else if watch.has_lost_patience() {
        watch.running = Some(real(CLOCK_MONOTONIC));
    } else if watch.readings > FREE_READINGS && watch.readings.is_multiple_of(READINGS_A_TICK) {
        watch.now += TICK;
    }
    WATCH.set(watch);
    watch.now
}

/// Notes that a wait which was to last until `end` has lasted that long.
pub fn waited_until(end: u64) {
    let mut watch = Watch::current();
    if std::mem::take(&mut watch.has_read) && std::mem::replace(&mut watch.has_waited, true) && end > watch.now {
        (watch.now, watch.readings, watch.running) = (end, 0, None);
    }
    WATCH.set(watch);
}

/// Time that the drawing thread has waited out counts as frames that it left out.
pub fn end_frame(now: u64) {
    FRAME.fetch_add(1, Relaxed);
    FRAME.fetch_max((now as f64 * rate() / SECOND as f64) as u64, Relaxed);
    let frame = FRAME.load(Relaxed);
    WATCH.set(Watch::new(frame, now.max(start_of(frame))));
}
