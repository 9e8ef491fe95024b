//! What a layer above the recorder adds to a trace, and keeps out of it.

use std::ffi::CString;

use cgltrace_api::FunctionId;
use cgltrace_measure::Arguments;

use crate::SETUP;
use crate::call::recorded;
use crate::thread::{MUTED, Thread};

/// Adds one of the tool's own records, whose parameters are all texts.
pub fn note(record: FunctionId, texts: &[CString]) {
    let (function, thread) = (record.info(), Thread::current());
    let words: Vec<u64> = texts.iter().map(|text| text.as_ptr() as u64).collect();
    if SETUP.get().is_some() && thread.depth.get() == 0 && words.len() == function.params.len() {
        // SAFETY: each argument is a C string.
        unsafe { recorded(thread, Arguments { function, words: &words }, |_| 0) };
    }
}

/// The calls that `work` makes go to the backend, and not into the trace.
pub fn unrecorded(work: &mut dyn FnMut()) {
    let thread = Thread::current();
    let depth = thread.depth.replace(MUTED);
    work();
    thread.depth.set(depth);
}
