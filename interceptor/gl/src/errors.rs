//! Why libcgl itself refused a call, for whoever watches.

use std::sync::OnceLock;

/// An error that libcgl raised, or something else that the machine's description refused.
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

/// From now on `watcher` is called inside each GL call that libcgl refuses. It must make no GL call. The first stays.
pub fn watch_errors(watcher: fn(&GlError)) {
    WATCHER.get_or_init(|| watcher);
}

pub(crate) fn report(code: u32, rule: Option<&'static str>, reason: &str) {
    if let Some(watcher) = WATCHER.get() {
        watcher(&GlError { code, reason, rule });
    }
}
