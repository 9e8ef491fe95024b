//! Counts the program's frames as they end, for `--frames` and `--clock`.
//!
//! In a trace, a frame ends at a swap or, if there is none at all, at a flush or a read after drawing. Whether a swap
//! is still to come cannot be known here, so a context's pixel format decides.

use std::cell::Cell;
use std::ffi::CStr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use cgltrace_api::cgl::kCGLPFADoubleBuffer;
use cgltrace_api::{FunctionId, Table};

const LIMIT_VARIABLE: &str = "CGLTRACE_FRAMES";
/// After this many flushes, a double-buffered program is taken to be one that never swaps.
const PATIENCE: u64 = 100;

#[allow(non_snake_case, clippy::all, clippy::undocumented_unsafe_blocks)]
mod counting {
    use core::mem::transmute;

    use cgltrace_api::{Table, id, signature};

    use super::{draw, flush, swap};

    include!(concat!(env!("OUT_DIR"), "/counting.rs"));
}

/// The functions of the library that `--clock` preloads.
#[derive(Clone, Copy)]
struct Clock {
    now: extern "C" fn() -> u64,
    end_frame: extern "C" fn(u64),
}

impl Clock {
    fn find() -> Option<Self> {
        // SAFETY: the name is a C string.
        let find = |name: &CStr| unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) };
        // SAFETY: that library has them with these signatures.
        unsafe {
            let now: Option<extern "C" fn() -> u64> = std::mem::transmute(find(c"cgltraceClockNow"));
            let end_frame: Option<extern "C" fn(u64)> = std::mem::transmute(find(c"cgltraceClockEndFrame"));
            Some(Self { now: now?, end_frame: end_frame? })
        }
    }
}

/// What is to happen as frames end.
pub struct Pace {
    limit: Option<u64>,
    clock: Option<Clock>,
}

struct Counter {
    pace: Pace,
    below: Table,
    unrecorded: Table,
}

static COUNTER: OnceLock<Counter> = OnceLock::new();
static HAS_DRAWN: AtomicBool = AtomicBool::new(false);
static IS_LEAVING: AtomicBool = AtomicBool::new(false);
static SWAPS: AtomicU64 = AtomicU64::new(0);
static FLUSHES: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// A layer or a foreign backend may make one such call from within another.
    static IS_ENDING_FRAME: Cell<bool> = const { Cell::new(false) };
}

/// `table` with the counting functions in it. They work once [`Pace::start`] has been called.
pub fn counting(table: &Table) -> Table {
    let mut table = table.clone();
    counting::install(&mut table);
    table
}

/// The number of frames after which the program is to be ended.
pub fn limit() -> Option<u64> {
    std::env::var(LIMIT_VARIABLE).ok()?.parse().ok()
}

impl Pace {
    pub fn asked_for() -> Option<Self> {
        let (limit, clock) = (limit(), Clock::find());
        (limit.is_some() || clock.is_some()).then_some(Self { limit, clock })
    }

    /// Has the counting functions pass their calls on to `below`, whose backend answers queries through `unrecorded`.
    pub fn start(self, below: Table, unrecorded: Table) {
        COUNTER.get_or_init(|| Counter { pace: self, below, unrecorded });
    }

    /// Makes the call that ends frame `number`, which counts from 1.
    fn end_frame<T>(&self, number: u64, call: impl FnOnce() -> T) -> T {
        let is_last = self.limit.is_some_and(|limit| number >= limit);
        // Another thread has the last frame, and is about to end the process.
        while is_last && IS_LEAVING.swap(true, Relaxed) {
            std::thread::park();
        }
        // A wait for the retrace is none of the program's.
        let now = self.clock.map(|clock| (clock, (clock.now)()));
        IS_ENDING_FRAME.set(true);
        let result = call();
        IS_ENDING_FRAME.set(false);
        if is_last {
            leave();
        }
        now.inspect(|(clock, now)| (clock.end_frame)(*now));
        result
    }
}

/// The program's exit handlers do not run: they would find it in the middle of a frame, and could change the status.
fn leave() -> ! {
    cgltrace_record::finish();
    // SAFETY: none of them takes a pointer but null. glibc's `fflush` would wait for a thread that reads a stream.
    unsafe {
        #[cfg(target_env = "gnu")]
        {
            unsafe extern "C" {
                fn fcloseall() -> i32;
            }
            fcloseall();
        }
        #[cfg(not(target_env = "gnu"))]
        libc::fflush(std::ptr::null_mut());
        libc::_exit(0)
    }
}

fn counter() -> &'static Counter {
    COUNTER.wait()
}

#[inline]
fn draw<T>(function: FunctionId, call: impl FnOnce(usize) -> T) -> T {
    HAS_DRAWN.store(true, Relaxed);
    call(counter().below.address(function))
}

fn swap<T>(function: FunctionId, call: impl FnOnce(usize) -> T) -> T {
    let Counter { pace, below, .. } = counter();
    let call = || call(below.address(function));
    if IS_ENDING_FRAME.get() { call() } else { pace.end_frame(SWAPS.fetch_add(1, Relaxed) + 1, call) }
}

fn flush<T>(function: FunctionId, call: impl FnOnce(usize) -> T) -> T {
    let Counter { pace, below, unrecorded } = counter();
    let call = || call(below.address(function));
    if IS_ENDING_FRAME.get() || SWAPS.load(Relaxed) > 0 || !HAS_DRAWN.swap(false, Relaxed) {
        return call();
    }
    let number = FLUSHES.fetch_add(1, Relaxed) + 1;
    if number < PATIENCE && is_double_buffered(unrecorded) { call() } else { pace.end_frame(number, call) }
}

fn is_double_buffered(table: &Table) -> bool {
    let mut answer = 0;
    // SAFETY: the handles are the backend's own, and the output is a local.
    unsafe {
        let context = table.CGLGetCurrentContext();
        let format = if context.is_null() { context } else { table.CGLGetPixelFormat(context) };
        if !format.is_null() {
            table.CGLDescribePixelFormat(format, 0, kCGLPFADoubleBuffer as _, &mut answer);
        }
    }
    answer != 0
}
