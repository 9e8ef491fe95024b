//! Where the frames and draws of the trace are. A thread builds it while the first pages are already being served.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use cgltrace_api::Family;
use cgltrace_format::Call;
use cgltrace_inspect::outline::{Kind, Outline};

use crate::{Opener, lock};

/// Calls are indexed, read and kept in runs of this many.
pub const CHUNK: u64 = 512;

pub struct Chunk {
    /// As it is before the first call.
    pub outline: Outline,
    /// Whether it has a draw, a marker or the end of a frame.
    pub has_landmarks: bool,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub last: u64,
    pub draws: u64,
}

#[derive(Default)]
pub struct Contents {
    pub chunks: Vec<Chunk>,
    pub frames: Vec<Frame>,
    pub calls: u64,
    pub first_gl_call: Option<u64>,
    pub is_whole: bool,
    /// Why the calls end before the file does.
    pub damage: Option<String>,
}

#[derive(Default)]
pub struct Index {
    contents: Mutex<Contents>,
    grown: Condvar,
}

impl Index {
    pub fn start(open: Opener, outline: Outline) -> Arc<Self> {
        let index = Arc::new(Self::default());
        let own = Arc::clone(&index);
        std::thread::spawn(move || {
            let damage = own.build(&open, outline).err().map(|error| format!("{error:#}"));
            let mut contents = lock(&own.contents);
            (contents.is_whole, contents.damage) = (true, damage);
            own.grown.notify_all();
        });
        index
    }

    fn build(&self, open: &Opener, mut outline: Outline) -> Result<()> {
        let (mut source, mut call, mut number, mut draws, mut first_gl_call) = (open()?, Call::default(), 0, 0, None);
        loop {
            let (mut chunk, mut frames) = (Chunk { outline: outline.clone(), has_landmarks: false }, Vec::new());
            let (end, mut read) = (number + CHUNK, Ok(true));
            while number < end {
                read = source.read(&mut call);
                if !matches!(read, Ok(true)) {
                    break;
                }
                let kind = outline.step(number, &call);
                chunk.has_landmarks |= kind != Kind::Other;
                draws += u64::from(kind == Kind::Draw);
                if kind == Kind::EndsFrame {
                    frames.push(Frame { last: number, draws: std::mem::take(&mut draws) });
                }
                first_gl_call = first_gl_call.or_else(|| (call.info().family == Family::Gl).then_some(number));
                number += 1;
            }
            let mut contents = lock(&self.contents);
            contents.chunks.push(chunk);
            contents.frames.append(&mut frames);
            (contents.calls, contents.first_gl_call) = (number, first_gl_call);
            self.grown.notify_all();
            if !read? {
                return Ok(());
            }
        }
    }

    /// What is known so far.
    pub fn now(&self) -> MutexGuard<'_, Contents> {
        lock(&self.contents)
    }

    /// Waits until it is enough, or all.
    pub fn when(&self, is_enough: impl Fn(&Contents) -> bool) -> MutexGuard<'_, Contents> {
        self.grown.wait_while(self.now(), |it| !it.is_whole && !is_enough(it)).unwrap_or_else(PoisonError::into_inner)
    }
}
