//! Backends and replay.
//!
//! A trace is untrusted. Every pointer that reaches a backend is to memory of the replayer's own, checked against
//! what the call will touch, or is an offset into a buffer object that the backend says is bound.

mod backend;
mod client_arrays;
mod compare;
mod contexts;
mod frame;
mod grab;
mod image;
mod lists;
mod marshal;
mod memory;
mod names;
mod pixels;
mod player;
mod probes;
mod records;
mod refusals;
mod scene;
mod subroutines;
mod threads;

pub use backend::{Backend, BackendChoice};
use cgltrace_format::{Call, Frames};
pub use compare::{CHANNEL_TOLERANCE, Mismatch, Strictness, compare, compare_within};
pub use contexts::is_unshared;
pub use image::{Difference, Image};
pub use pixels::Tolerance;
pub use scene::Scene;
pub use threads::replay;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Trace(#[from] cgltrace_format::Error),
    #[error("cannot load the backend {backend}: {cause}")]
    Backend { backend: String, cause: String },
    #[error("{0}")]
    Machine(String),
    #[error("cannot start a thread for the replay: {0}")]
    Thread(std::io::Error),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where frames end. With this, each is read back and given to [`Observer::frame`].
    pub frames: Option<Frames>,
    /// Leaves it to the backend to pass a context between threads. Otherwise the last thread is made to let go first.
    pub is_unaided: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The calls that were read, nested and skipped ones included.
    pub calls: u64,
    pub skipped: u64,
    pub frames: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Stop,
}

/// Why a call was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Skip {
    #[error("the backend does not support it")]
    Unsupported,
    #[error("cgltrace does not know this function")]
    Foreign,
    #[error("the trace does not hold the memory of `{0}`")]
    Uncaptured(&'static str),
    /// To make it would touch memory that the trace does not provide, pass a limit, or never return.
    #[error("{0}")]
    Unsafe(String),
}

/// Follows a replay. Its methods run on the thread of the call, one at a time.
pub trait Observer: Send {
    /// Without this it may hear nothing of GL commands that take only numbers, which makes them far cheaper.
    fn hears_every_call(&self) -> bool {
        true
    }

    fn before(&mut self, _number: u64, _call: &Call) {}

    /// Runs after [`Self::before`], with the replay at hand.
    fn look_before(&mut self, _number: u64, _call: &Call, _scene: &mut Scene<'_, '_>) {}

    /// Whether the call is to be made. Of one that is not, nothing more is heard.
    fn makes(&mut self, _number: u64, _call: &Call) -> bool {
        true
    }

    /// Runs when the call has been made or skipped, ahead of [`Self::after`] and [`Self::skipped`].
    fn look_after(&mut self, _number: u64, _recorded: &Call, _scene: &mut Scene<'_, '_>) {}

    /// `actual` has the inputs of `recorded`, and the backend's outputs in the trace's handles and names.
    fn after(&mut self, number: u64, recorded: &Call, actual: &Call) -> Flow;

    fn skipped(&mut self, number: u64, call: &Call, skip: &Skip);

    /// Frames count from 0. One that has no pixels to read, as with no drawable and no framebuffer, is left out.
    fn frame(&mut self, _index: u64, _image: &Image) {}
}
