//! Reads ahead of a replay: to where it has to stop, and what it has to draw on the way.

use anyhow::{Result, bail, ensure};
use cgltrace_api::{Role, id};
use cgltrace_format::{Call, Frames, Source};

use crate::needed::{Needed, Spans};
use crate::outline::{Kind, Outline};

/// Where a replay stops for a question.
#[derive(Clone, Default)]
pub struct Stop {
    /// The question is answered after this call. GL tells nothing within a primitive or a display list, so there it
    /// is the call that ends them, and for a nested call it is the program's own.
    pub last: u64,
    /// The first call that has this same stop.
    pub first: u64,
    /// The call that was asked for, with its number and its frame.
    pub asked: (u64, u64, Call),
    /// Drawing outside these calls can be left out.
    pub needed: Spans,
}

pub struct Planner {
    source: Box<dyn Source>,
    outline: Outline,
    /// Without it, all drawing is needed.
    needed: Option<Needed>,
    call: Call,
    /// The number of the next call.
    next: u64,
    /// The number and thread of the last call that is not nested, and the first call with the same stop.
    outer: (u64, u32, u64),
    pub stop: Stop,
}

impl Planner {
    pub fn new(source: Box<dyn Source>, frames: Frames, draws_all: bool) -> Self {
        let (outline, needed) = (Outline::new(frames), (!draws_all).then(Needed::default));
        Self { source, outline, needed, call: Call::default(), next: 0, outer: (0, 0, 0), stop: Stop::default() }
    }

    /// `None` at the end.
    #[inline]
    fn read(&mut self) -> Result<Option<Kind>> {
        if !self.source.read(&mut self.call)? {
            return Ok(None);
        }
        let (number, call) = (self.next, &self.call);
        let kind = self.outline.step(number, call);
        self.next += 1;
        if let Some(needed) = &mut self.needed {
            needed.observe(number, call);
        }
        if call.depth == 0 {
            let closes = (kind == Kind::Draw && call.info().role == Role::End) || call.function == id::glEndList;
            self.outer = (number, call.thread, if closes { self.outline.opened_at() } else { number });
        }
        Ok(Some(kind))
    }

    fn needed(&mut self) -> Spans {
        self.needed.as_mut().map_or(Spans::from(0..u64::MAX), Needed::calls)
    }

    /// Whether a replay that has followed this plan is already beyond a call.
    pub fn has_passed(&self, number: u64) -> bool {
        number < self.stop.first
    }

    pub fn has_started(&self) -> bool {
        self.next > 0
    }

    pub fn go_to_call(&mut self, number: u64) -> Result<()> {
        if number < self.next {
            return Ok(());
        }
        let mut frame = 0;
        while self.next <= number {
            frame = self.outline.frame();
            ensure!(self.read()?.is_some(), "it has {} calls, and they count from 0", self.next);
        }
        let (asked, thread) = ((number, frame, self.call.clone()), self.outer.1);
        while self.outer.1 != thread || !self.outline.is_at_rest() {
            if self.read()?.is_none() {
                bail!(
                    "call {number} is within a glBegin or glNewList that the trace never ends, where GL tells nothing"
                );
            }
        }
        self.stop = Stop { last: self.outer.0, first: self.outer.2, asked, needed: self.needed() };
        Ok(())
    }

    /// The stop is the whole frame, all of which is needed. Calls that draw after the last frame count as one more.
    pub fn go_through_frame(&mut self, frame: u64) -> Result<()> {
        while self.outline.frame() < frame && self.read()?.is_some() {}
        let (first, mut needed, mut has_drawn) = (self.next, self.needed(), false);
        needed.insert(first..u64::MAX);
        while self.outline.frame() == frame
            && let Some(kind) = self.read()?
        {
            has_drawn |= kind == Kind::Draw;
        }
        let frames = self.outline.frame();
        ensure!(has_drawn || frames > frame, "it has {frames} frames, and they count from 0");
        self.stop = Stop { last: self.outer.0, first, asked: Default::default(), needed };
        Ok(())
    }
}
