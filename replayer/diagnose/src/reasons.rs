//! Why a call was refused, as the implementation and its driver tell it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use cgltrace_cgl::GlError;
use cgltrace_rules::Rule;

/// A display list may raise an error for each of its commands.
const MOST_PER_CALL: usize = 64;

#[derive(Clone, Debug)]
pub struct Reason {
    /// Zero where GL has no error for it, as when a shader is refused.
    pub code: u32,
    pub text: String,
    /// The rule of the machine's that refused it.
    pub rule: Option<&'static Rule>,
}

static WAITING: Mutex<Vec<Reason>> = Mutex::new(Vec::new());
static ANY: AtomicBool = AtomicBool::new(false);

/// Only the linked implementation tells. A loaded library is asked for its error after each call.
pub fn listen() {
    cgltrace_cgl::watch_errors(|&GlError { code, reason, rule }| {
        let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
        if waiting.len() < MOST_PER_CALL {
            waiting.push(Reason { code, text: reason.trim_end().to_owned(), rule: rule.and_then(Rule::named) });
        }
        ANY.store(true, Relaxed);
    });
}

/// Whether every error comes with a reason, so that GL need not be asked after each call.
#[inline]
pub fn are_given() -> bool {
    cgltrace_cgl::is_driver_watched()
}

#[inline]
pub fn any() -> bool {
    ANY.load(Relaxed)
}

/// Those since this was last asked.
#[inline]
pub fn take() -> Vec<Reason> {
    if !any() {
        return Vec::new();
    }
    ANY.store(false, Relaxed);
    std::mem::take(&mut *WAITING.lock().unwrap_or_else(PoisonError::into_inner))
}
