//! The web page of `cgltrace view`, and its server.
//!
//! The server reads the trace and loads no driver. Replays and `diagnose` are processes of their own, so what ends
//! one of them costs one request.

mod api;
mod cache;
mod calls;
mod findings;
mod index;
mod replayer;
mod server;
mod worker;

use std::process::{Command, ExitStatus};
use std::sync::Arc;

use anyhow::Result;
use cgltrace_format::{Frames, Source};
pub use server::serve;
pub use worker::answer_questions;

pub type Opener = Arc<dyn Fn() -> Result<Box<dyn Source>> + Send + Sync>;
pub type Starter = Arc<dyn Fn() -> Command + Send + Sync>;
pub type Runner = fn(&mut Command) -> std::io::Result<ExitStatus>;

/// The one trace that a viewer shows.
pub struct Trace {
    pub name: String,
    /// Gives a source that can seek.
    pub open: Opener,
    pub frames: Frames,
    /// What the page is to say of the file, such as that it was cut short.
    pub note: Option<String>,
    /// A command that runs [`answer_questions`] on the trace.
    pub replay: Starter,
    /// A command that prints the lines of `diagnose --json`.
    pub diagnose: Starter,
    /// Runs that to its end, or to the end of this process.
    pub run: Runner,
}

/// A thread that panicked has cost its own request, and need not cost the others.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
