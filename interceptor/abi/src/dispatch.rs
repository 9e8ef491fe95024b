//! Where the exports lead. The first call decides: to which backend, and whether the recorder and the count of frames
//! stand before it.

use std::sync::Once;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use cgltrace_api::{FUNCTION_COUNT, FUNCTIONS, FunctionId, Table};

use crate::backend::{self, Backend};
use crate::frames::{self, Pace};
use crate::recording;

static TARGETS: [AtomicUsize; FUNCTION_COUNT] = [const { AtomicUsize::new(0) }; _];

#[inline(always)]
pub fn target(function: FunctionId) -> usize {
    match TARGETS[function.index()].load(Acquire) {
        0 => first_target(function),
        address => address,
    }
}

/// Whether the exports lead to the implementation with nothing between.
static IS_DIRECT: AtomicBool = AtomicBool::new(false);

/// As [`target`], but past the implementation's own entry point where that would only jump on. Zero before the first
/// call.
#[inline(always)]
pub fn gl_target(function: FunctionId) -> usize {
    let bound = cgltrace_cgl::bound_dispatch();
    if IS_DIRECT.load(Relaxed) && !bound.is_null() {
        // SAFETY: a dispatch table has an entry for each function, and is never freed.
        unsafe { *bound.add(function.index()) }
    } else {
        TARGETS[function.index()].load(Acquire)
    }
}

static HAS_STARTED: AtomicBool = AtomicBool::new(false);

/// Whether the program has called into libcgl.
#[cfg(target_os = "linux")]
pub fn has_started() -> bool {
    HAS_STARTED.load(Relaxed)
}

#[cold]
fn first_target(function: FunctionId) -> usize {
    static CHOOSE: Once = Once::new();
    CHOOSE.call_once(|| {
        HAS_STARTED.store(true, Relaxed);
        let table = choose();
        FUNCTIONS.iter().zip(&TARGETS).for_each(|(function, target)| target.store(table.address(function.id), Release));
    });
    TARGETS[function.index()].load(Acquire)
}

fn choose() -> Table {
    let pace = Pace::asked_for();
    // The layers make their CGL calls through the same steps as the program.
    let counted = |table: &Table| if pace.is_some() { frames::counting(table) } else { table.clone() };
    let layered = |below: &Table| backend::builtin(&counted(below));
    let (base, mut wrappers) = (cgltrace_cgl::table(), cgltrace_record::wrappers());
    // What the exports lead to, and the backend's own functions, which libcgl can ask without being recorded.
    let (front, unrecorded) = match (Backend::find(), recording::destination()) {
        (Backend::Behind, _) => return direct(&base),
        (Backend::Builtin, None) if pace.is_none() => return direct(&base),
        (Backend::Builtin, None) => (layered(&base), base),
        (Backend::Builtin, Some(destination)) => {
            recording::install_before_builtin(layered(&wrappers), destination);
            (wrappers, base)
        }
        // With nothing below them, the recorder's functions say that the backend lacks them.
        (Backend::Native(native), None) => (backend::completed(&native, &wrappers, |address| address == 0), native),
        (Backend::Native(foreign) | Backend::Library(foreign), destination) => {
            cgltrace_record::watch_viewports(&mut wrappers);
            // What the foreign library only inherits from this one is the implementation's.
            let own = layered(&wrappers);
            let below = backend::completed(&foreign, &own, backend::is_ours);
            recording::install_before_foreign(below.clone(), own, destination);
            (wrappers, below)
        }
    };
    let table = counted(&front);
    if let Some(pace) = pace {
        pace.start(front, unrecorded);
    }
    table
}

fn direct(base: &Table) -> Table {
    IS_DIRECT.store(true, Relaxed);
    backend::builtin(base)
}
