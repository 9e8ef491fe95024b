//! Why libcgl or its driver refused a call, for whoever watches.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use cgltrace_api::Group;
use cgltrace_api::gl::*;
use cgltrace_driver::Driver;

/// An error that libcgl or the driver raised, or something else that the machine's description refused.
#[derive(Clone, Copy, Debug)]
pub struct GlError<'a> {
    /// Zero where GL has no error for it: a failed compile, link or validation, or a value that was clamped.
    pub code: u32,
    pub reason: &'a str,
    /// The id of the rule, if it is the description that refuses. For a refused argument the driver gets an invalid one
    /// in its place, and reports that too.
    pub rule: Option<&'static str>,
}

static WATCHER: OnceLock<fn(&GlError)> = OnceLock::new();
static IS_DRIVER_WATCHED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_ON_TRIAL: Cell<bool> = const { Cell::new(false) };
}

/// From now on `watcher` is called inside each GL call that is refused, and for the errors of libcgl's own calls too,
/// which `glGetError` tells apart. It must make no GL call. The first stays.
pub fn watch_errors(watcher: fn(&GlError)) {
    WATCHER.get_or_init(|| watcher);
}

pub(crate) fn report(code: u32, rule: Option<&'static str>, reason: &str) {
    if let Some(watcher) = WATCHER.get() {
        watcher(&GlError { code, reason, rule });
    }
}

/// Whether the watcher hears of the driver's errors too, in the contexts so far.
#[inline]
pub fn is_driver_watched() -> bool {
    IS_DRIVER_WATCHED.load(Relaxed)
}

/// Has the driver tell the watcher, if there is one, why it refuses a call of the context that is bound.
pub(crate) fn watch_driver(driver: &'static Driver) {
    const GL_DEBUG_OUTPUT: u32 = 0x92E0;
    const GL_DEBUG_OUTPUT_SYNCHRONOUS: u32 = 0x8242;
    type Callback = unsafe extern "C" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);
    if WATCHER.get().is_none() {
        return;
    }
    let (gl, address) = (driver.gl(), driver.lookup()(c"glDebugMessageCallback"));
    // SAFETY: that is the function's signature, and a null address is `None`.
    let set = unsafe { std::mem::transmute::<*const c_void, Option<extern "C" fn(Callback, *const c_void)>>(address) };
    gl.glEnable(GL_DEBUG_OUTPUT);
    gl.glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    let set = set.filter(|_| gl.glGetError() == GL_NO_ERROR);
    set.inspect(|set| set(on_message, std::ptr::null()));
    // Outside a debug context, KHR_debug lets a driver stay silent. An error of our own shows whether this one does.
    IS_DRIVER_WATCHED.store(false, Relaxed);
    IS_ON_TRIAL.set(true);
    gl.glIsEnabled(GL_NONE);
    IS_ON_TRIAL.set(false);
    gl.glGetError();
}

unsafe extern "C" fn on_message(source: u32, kind: u32, _: u32, _: u32, _: i32, text: *const c_char, _: *const c_void) {
    const GL_DEBUG_SOURCE_API: u32 = 0x8246;
    const GL_DEBUG_TYPE_ERROR: u32 = 0x824C;
    if (source, kind) != (GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR) || text.is_null() {
        return;
    }
    if IS_ON_TRIAL.get() {
        return IS_DRIVER_WATCHED.store(true, Relaxed);
    }
    // SAFETY: the driver gives a C string.
    let text = unsafe { CStr::from_ptr(text) }.to_string_lossy();
    // Drivers put the error's name into the text, and nowhere else.
    let named = Group::named("ErrorCode").and_then(|errors| errors.members.iter().find(|it| text.contains(it.name)));
    report(named.map_or(GL_INVALID_OPERATION, |error| error.value as u32), None, &text);
}
