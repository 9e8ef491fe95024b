//! The state, images, vertices and pixel history at a call of a replay.
//!
//! One replay answers any number of questions, as long as they go forward. It leaves out the drawing that no answer can
//! depend on, and every call of its own is undone, so what comes later is as it would have been.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

mod answers;
mod class;
mod draw;
mod gl;
mod history;
mod inspector;
mod json;
mod lists;
mod needed;
pub mod outline;
mod picture;
mod plan;
mod state;
mod surface;

use anyhow::Result;
use cgltrace_engine::Backend;
use cgltrace_format::{Frames, Source};
pub use inspector::inspect;
pub use json::to_text;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

/// A trace, and what it is replayed on.
pub struct Subject<'a> {
    pub open: &'a (dyn Fn() -> Result<Box<dyn Source>> + Sync),
    pub frames: Frames,
    pub backend: &'a Backend,
    /// Leave no drawing out.
    pub draws_all: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    /// The state after a call, with or without the images of its textures and framebuffers.
    State { call: u64, has_images: bool },
    /// The image that is being drawn into, and the pixels of the call in it.
    View { call: u64 },
    /// A page of the vertices that a call draws.
    Vertices { call: u64, from: usize },
    /// A small copy of the frame that a call ends.
    Thumbnail { call: u64 },
    /// The history of a pixel of what a frame shows, or of what is being drawn into at one of its calls. It has to be
    /// the only question of its replay.
    Pixel { frame: u64, pixel: [u32; 2], call: Option<u64> },
}

/// The reply to a question about a call that the replay has left behind.
#[derive(Debug)]
pub struct Passed;

impl std::fmt::Display for Passed {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("the replay is beyond that call")
    }
}

impl std::error::Error for Passed {}

/// Asks the questions of a replay. It is called on any of the replay's threads.
pub trait Asker: Send {
    /// `None` ends the replay.
    fn ask(&mut self) -> Option<Question>;

    /// Whether it may ask for views and thumbnails. Those need a look before the call, whatever is asked first.
    fn views(&self) -> bool;

    fn hear(&mut self, answer: Result<Json>);

    /// Takes a PNG file that is part of the next answer, and gives what the answer is to call it.
    fn keep(&mut self, name: &str, png: Vec<u8>) -> Result<String>;
}
