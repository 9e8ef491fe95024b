//! What the layers need of the library around them, beyond a table of CGL functions.

use std::collections::BTreeSet;
use std::ffi::CString;
use std::sync::{Arc, OnceLock};

use cgltrace_api::{FunctionId, id};
use parking_lot::Mutex;

/// Shows a picture of this size. It has the callback write blue, green, red and alpha bytes, top row first.
pub type Painter = Arc<dyn Fn([i32; 2], &mut dyn FnMut(&mut [u8])) + Send + Sync>;

pub struct Host {
    /// Puts a record with these texts into the trace, if there is one.
    pub note: fn(FunctionId, &[CString]),
    /// Tells the user.
    pub tell: fn(&str),
    /// Keeps the calls that the work makes out of the trace.
    pub unrecorded: fn(&mut dyn FnMut()),
    /// Says where the surfaces of the window with this id show.
    pub show_in: fn(i32, Option<Painter>),
    /// The address of a GL function, if the Mac has it.
    pub gl_function: fn(&str) -> Option<usize>,
}

static HOST: OnceLock<Host> = OnceLock::new();

pub fn install(host: Host) {
    HOST.get_or_init(|| host);
}

pub(crate) fn host() -> &'static Host {
    HOST.get().expect("`install` ran before any function that a layer hands out")
}

pub fn gl_function(name: &str) -> Option<usize> {
    (host().gl_function)(name)
}

pub(crate) fn say_once(message: String) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().insert(message.clone()) {
        (host().tell)(&message);
    }
}

fn note(record: FunctionId, texts: &[&str]) {
    let texts: Vec<CString> = texts.iter().map(|&text| CString::new(text).unwrap_or_default()).collect();
    (host().note)(record, &texts);
}

/// Says why a request fails that a Linux driver might have met, and records it.
pub fn refuse(function: &str, reason: &str) {
    say_once(format!("{function} fails: {reason}"));
    note(id::RefusedRequest, &[function, reason]);
}

/// The program has called a function that a Mac lacks.
pub fn missing_function(name: &str) {
    say_once(format!("a Mac has no {name}; its calls do nothing"));
    note(id::MissingFunction, &[name]);
}
