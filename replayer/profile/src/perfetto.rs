//! The timeline, in the JSON trace event format that Perfetto and Chrome open. It is written as the replay goes.

use std::io::{self, Write};
use std::ops::Range;

use cgltrace_format::{Call, Header};
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use crate::report::{Draw, Frame};

/// Quicker calls get no slice, unless they draw or stall. There are millions of them.
const LEAST_NS: u64 = 10_000;
/// The track of the frames. That of each thread follows.
const FRAMES: u32 = 1;

pub struct Timeline<'a> {
    out: &'a mut (dyn Write + Send),
    named: FxHashSet<u32>,
    /// The first error ends the writing.
    written: io::Result<()>,
}

fn microseconds(ns: u64) -> f64 {
    ns as f64 / 1000.0
}

impl<'a> Timeline<'a> {
    pub fn start(out: &'a mut (dyn Write + Send), header: &Header) -> Self {
        let program = header.properties.get("program").map_or("replay", String::as_str);
        let process = json!({ "ph": "M", "pid": 1, "name": "process_name", "args": { "name": program } });
        let written = write!(out, "{{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n{process}");
        let mut timeline = Self { out, named: FxHashSet::default(), written };
        timeline.write(FRAMES, json!({ "ph": "M", "name": "thread_name", "args": { "name": "frames" } }));
        timeline
    }

    pub fn finish(self) -> io::Result<()> {
        self.written.and_then(|()| self.out.write_all(b"\n]}\n"))
    }

    fn write(&mut self, track: u32, mut event: Json) {
        (event["pid"], event["tid"]) = (1.into(), track.into());
        if self.written.is_ok() {
            self.written = write!(self.out, ",\n{event}");
        }
    }

    fn track(&mut self, thread: u32) -> u32 {
        let track = FRAMES + 1 + thread;
        if self.named.insert(thread) {
            self.write(
                track,
                json!({ "ph": "M", "name": "thread_name", "args": { "name": format!("thread {thread}") } }),
            );
        }
        track
    }

    fn slice(&mut self, track: u32, category: &str, name: &str, time: Range<u64>, args: Json) {
        let (start, duration) = (microseconds(time.start), microseconds(time.end - time.start));
        self.write(
            track,
            json!({ "ph": "X", "cat": category, "name": name, "ts": start, "dur": duration, "args": args }),
        );
    }

    pub fn frame(&mut self, frame: &Frame, time: Range<u64>) {
        self.slice(FRAMES, "frame", &format!("frame {}", frame.frame), time, json!(frame));
    }

    pub fn draw(&mut self, thread: u32, draw: &Draw, time: Range<u64>) {
        let track = self.track(thread);
        self.slice(track, "draw", draw.name, time, json!({ "call": draw.call, "program": draw.program }));
    }

    pub fn call(&mut self, number: u64, call: &Call, is_stall: bool, time: Range<u64>) {
        if is_stall || time.end - time.start >= LEAST_NS {
            let (track, category) = (self.track(call.thread), if is_stall { "stall" } else { "call" });
            self.slice(track, category, call.function.name(), time, json!({ "call": number }));
        }
    }

    pub fn open_group(&mut self, thread: u32, label: &str, time: u64) {
        let track = self.track(thread);
        self.write(track, json!({ "ph": "B", "cat": "marker", "name": label, "ts": microseconds(time) }));
    }

    pub fn close_group(&mut self, thread: u32, time: u64) {
        let track = self.track(thread);
        self.write(track, json!({ "ph": "E", "cat": "marker", "ts": microseconds(time) }));
    }
}
