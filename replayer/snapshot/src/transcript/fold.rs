//! Folds what repeats: runs of calls within a frame, and then runs of frames.

use std::collections::VecDeque;
use std::io::{self, Write};

use twox_hash::XxHash3_64;

/// The longest run that each pass folds. The first pass makes loops short enough for the second to fold the loops
/// around them.
const CALL_RUNS: [usize; 2] = [8, 64];
const FRAME_RUNS: usize = 32;
/// To fold is worth it if it saves this many lines.
const SAVED_LINES: usize = 4;
/// What a pass holds while it looks for repeats. A frame with more text than a quarter of it is not folded.
const AHEAD_BYTES: usize = 16 << 20;

/// Whole lines.
#[derive(Default, PartialEq)]
struct Block {
    hash: u64,
    lines: usize,
    text: String,
}

impl Block {
    fn new(text: String) -> Self {
        Self { hash: XxHash3_64::oneshot(text.as_bytes()), lines: text.bytes().filter(|it| *it == b'\n').count(), text }
    }

    fn repeated(body: &[Self], times: u64) -> Self {
        let lines = body.iter().flat_map(|block| block.text.lines());
        Self::new(match body {
            [only] if only.lines == 1 && super::read::split_count(only.text.trim_end()).is_none() => {
                format!("{} // {times} times\n", only.text.trim_end())
            }
            _ => format!("repeat {times} times {{\n{}}}\n", lines.flat_map(|it| ["  ", it, "\n"]).collect::<String>()),
        })
    }
}

struct Pass {
    longest: usize,
    ahead: VecDeque<Block>,
    bytes: usize,
    /// The run that is being counted.
    body: Vec<Block>,
    times: u64,
}

impl Pass {
    fn new(longest: usize) -> Self {
        Self { longest, ahead: VecDeque::new(), bytes: 0, body: Vec::new(), times: 0 }
    }

    fn push(&mut self, block: Block) {
        self.bytes += block.text.len();
        self.ahead.push_back(block);
    }

    fn take(&mut self) -> Option<Block> {
        self.ahead.pop_front().inspect(|block| self.bytes -= block.text.len())
    }

    /// The length of the shortest run at the start that repeats enough.
    fn period(&mut self) -> Option<usize> {
        let ahead = &*self.ahead.make_contiguous();
        let mut periods = (1..=self.longest.min(ahead.len() / 2)).filter(|period| ahead[*period].hash == ahead[0].hash);
        periods.find(|&period| {
            let (body, rest) = ahead.split_at(period);
            let repeats = rest.chunks(period).take(SAVED_LINES).take_while(|run| *run == body).count();
            repeats * body.iter().map(|block| block.lines).sum::<usize>() >= SAVED_LINES
        })
    }

    /// The next block that is settled. `is_last` says that no more will be pushed before it.
    fn next(&mut self, is_last: bool) -> Option<Block> {
        loop {
            let wanted = if self.body.is_empty() { 2 * self.longest + SAVED_LINES } else { self.body.len() };
            if !is_last && self.ahead.len() < wanted && self.bytes < AHEAD_BYTES {
                return None;
            }
            if self.body.is_empty() {
                let Some(period) = self.period() else { return self.take() };
                (self.body, self.times) = ((0..period).filter_map(|_| self.take()).collect(), 1);
            } else if self.ahead.iter().take(wanted).eq(&self.body) {
                (0..wanted).for_each(|_| _ = self.take());
                self.times += 1;
            } else {
                return Some(Block::repeated(&std::mem::take(&mut self.body), self.times));
            }
        }
    }
}

pub struct Folder<W> {
    out: W,
    calls: [Pass; 2],
    frame: String,
    frames: Pass,
    lines: u64,
}

impl<W: Write> Folder<W> {
    pub fn new(out: W) -> Self {
        Self { out, calls: CALL_RUNS.map(Pass::new), frame: String::new(), frames: Pass::new(FRAME_RUNS), lines: 0 }
    }

    /// Takes the line of a call with any rows under it, without the last line's end.
    pub fn push(&mut self, entry: &str, ends_frame: bool) -> io::Result<()> {
        self.calls[0].push(Block::new([entry, "\n"].concat()));
        self.settle(ends_frame, false)
    }

    fn settle(&mut self, ends_frame: bool, is_last: bool) -> io::Result<()> {
        let [inner, outer] = &mut self.calls;
        std::iter::from_fn(|| inner.next(ends_frame)).for_each(|block| outer.push(block));
        std::iter::from_fn(|| outer.next(ends_frame)).for_each(|block| self.frame.push_str(&block.text));
        if !ends_frame && self.frame.len() < AHEAD_BYTES / 4 {
            return Ok(());
        }
        if !self.frame.is_empty() {
            self.frames.push(Block::new(self.frame.as_str().to_owned()));
            self.frame.clear();
        }
        while let Some(block) = self.frames.next(is_last) {
            self.lines += block.lines as u64;
            self.out.write_all(block.text.as_bytes())?;
        }
        Ok(())
    }

    /// Gives the number of lines.
    pub fn finish(mut self) -> io::Result<u64> {
        self.settle(true, true)?;
        self.out.flush().map(|()| self.lines)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a call, and `S` ends a frame.
    fn folded(calls: &str) -> String {
        let mut text = Vec::new();
        let mut folder = Folder::new(&mut text);
        calls.chars().for_each(|call| folder.push(&call.to_string(), call == 'S').unwrap());
        folder.finish().unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn loops_fold_within_loops_and_frames() {
        let frame = format!("b{}eS", format!("n{}", "v".repeat(100)).repeat(30));
        let expected =
            "i\nS\nrepeat 50 times {\n  b\n  repeat 30 times {\n    n\n    v // 100 times\n  }\n  e\n  S\n}\nq\nq\n";
        assert_eq!(folded(&format!("iS{}qq", frame.repeat(50))), expected);
    }

    #[test]
    fn unfolding_gives_every_call_back() {
        let mut seed = 1_u64;
        let mut random = |below: u64| {
            seed = XxHash3_64::oneshot(&seed.to_le_bytes());
            (seed % below) as usize
        };
        for _ in 0..300 {
            let mut calls = String::new();
            for _ in 0..12 {
                calls.push(['a', 'b', 'c', 'S'][random(4)]);
                let from = calls.len() - 1 - random(calls.len().min(40) as u64);
                calls += &calls[from..].repeat(random(6));
            }
            let mut unfolded = String::new();
            let collect = |entry: &str| {
                unfolded.push_str(entry);
                Ok(())
            };
            super::super::read::entries(folded(&calls).as_bytes(), "t".as_ref(), collect).unwrap();
            assert_eq!(unfolded, calls);
        }
    }
}
