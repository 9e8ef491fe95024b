//! The flags of `cgltrace snapshot`, for the library.

use std::collections::BTreeMap;

use cgltrace_snapshot::Options;

/// How a program is run for a snapshot, and what the comparison overlooks. Each method is the flag of its name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SnapshotOptions {
    pub(super) overlooked: Options,
    launch: BTreeMap<&'static str, String>,
    headless: bool,
}

impl SnapshotOptions {
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out the calls of `FUNCTION`, or the value of `FUNCTION.ARGUMENT`. `*` stands for anything.
    pub fn mask(mut self, mask: impl Into<String>) -> Self {
        self.overlooked.mask.push(mask.into());
        self
    }

    /// Compares no calls.
    pub fn frames_only(mut self) -> Self {
        self.overlooked.frames_only = true;
        self
    }

    /// How far a colour channel may be off, of 255. Otherwise it is 2.
    pub fn tolerance(mut self, tolerance: u8) -> Self {
        self.overlooked.tolerance = Some(tolerance);
        self
    }

    /// The percentage of a frame's pixels that may be further off.
    pub fn allow_differing(mut self, percent: f64) -> Self {
        self.overlooked.allow_differing = Some(percent);
        self
    }

    /// The name or file of a machine.
    pub fn machine(self, machine: impl Into<String>) -> Self {
        self.with("machine", machine.into())
    }

    /// `builtin`, `native` or the path of a library.
    pub fn backend(self, backend: impl Into<String>) -> Self {
        self.with("backend", backend.into())
    }

    /// Gives the program a private X display.
    pub fn headless(self) -> Self {
        Self { headless: true, ..self }
    }

    /// Ends the program after this many frames.
    pub fn frames(self, frames: u64) -> Self {
        self.with("frames", frames.to_string())
    }

    /// Moves the program's clocks by a fixed step each frame.
    pub fn clock(self, frames_a_second: f64) -> Self {
        self.with("clock", frames_a_second.to_string())
    }

    fn with(mut self, flag: &'static str, value: String) -> Self {
        self.launch.insert(flag, value);
        self
    }

    pub(super) fn flags(&self) -> Vec<String> {
        let launch = self.launch.iter().map(|(flag, value)| format!("--{flag}={value}"));
        launch.chain(self.headless.then(|| "--headless".to_owned())).chain(self.overlooked.flags()).collect()
    }
}
