//! Where a replay spends its time, and what it does in vain.
//!
//! A driver draws later than it is told to. So each draw is waited for, and that time is the draw's own.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

mod perfetto;
mod redundancy;
mod report;
mod stalls;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::io::Write;
use std::time::Instant;

use anyhow::Result;
use cgltrace_api::gl::GL_CURRENT_PROGRAM;
use cgltrace_api::{FUNCTIONS, Family, NameKind, Role, id};
use cgltrace_engine::{Backend, Flow, Observer, Options, Scene, Skip, replay};
use cgltrace_format::{Call, Frames, Handle, Printer, Source};
use cgltrace_inspect::outline::{Kind, Outline};
use perfetto::Timeline;
use redundancy::Redundancy;
pub use report::Report;
use report::{Draw, Frame, Function, Program};
use rustc_hash::FxHashMap;
use stalls::Stalls;

/// The slowest this many are listed. The timeline has them all.
const MOST_DRAWS: usize = 1000;

struct Profiler<'a> {
    origin: Instant,
    /// When the call at hand started. All times are nanoseconds from the origin.
    start: u64,
    printer: Printer,
    outline: Outline,
    redundancy: Redundancy,
    stalls: Stalls,
    timeline: Option<Timeline<'a>>,
    functions: Vec<Function>,
    frames: Vec<Frame>,
    /// The frame at hand, and when it started.
    frame: (Frame, u64),
    draws: BinaryHeap<Reverse<Draw>>,
    /// By share group and name.
    programs: BTreeMap<(Option<Handle>, u32), Program>,
    /// For each thread in a primitive: when that started, and the time of its calls so far.
    primitives: FxHashMap<u32, (u64, u64)>,
    not_made: u64,
}

/// Replays a trace. `timeline` gets the events for Perfetto.
pub fn profile(
    source: &mut dyn Source,
    frames: Frames,
    backend: &Backend,
    timeline: Option<&mut (dyn Write + Send)>,
) -> Result<Report> {
    let mut profiler = Profiler {
        origin: Instant::now(),
        start: 0,
        printer: Printer::new(source.header()),
        outline: Outline::new(frames),
        redundancy: Redundancy::default(),
        stalls: Stalls::default(),
        timeline: timeline.map(|out| Timeline::start(out, source.header())),
        functions: FUNCTIONS.iter().map(|it| Function { name: it.name, ..Function::default() }).collect(),
        frames: Vec::new(),
        frame: Default::default(),
        draws: BinaryHeap::new(),
        programs: BTreeMap::new(),
        primitives: FxHashMap::default(),
        not_made: 0,
    };
    replay(source, backend, &Options::default(), &mut profiler)?;
    let Profiler { timeline, functions, frames, frame, draws, programs, not_made, .. } = profiler;
    timeline.map_or(Ok(()), Timeline::finish)?;
    let draws = draws.into_sorted_vec().into_iter().map(|Reverse(draw)| draw).collect();
    Ok(Report::new(functions, frames, frame.0, draws, programs.into_values().collect(), not_made))
}

impl Profiler<'_> {
    fn now(&self) -> u64 {
        self.origin.elapsed().as_nanos() as u64
    }

    fn note_draw(&mut self, number: u64, call: &Call, [start, end, ns]: [u64; 3], scene: &mut Scene<'_, '_>) {
        let is_plain = call.function.name().starts_with("glClear") || call.info().canonical == id::glBlitFramebuffer;
        let program = (!is_plain && scene.has_context()).then(|| {
            let live = scene.quietly(|gl| gl.integer(GL_CURRENT_PROGRAM)) as u32;
            scene.recorded_name(NameKind::Program, live)
        });
        if let Some(name) = program {
            let (group, printer) = (scene.share_group(), &self.printer);
            let new = || Program { program: name, context: group.map(|it| printer.handle(it)), draws: 0, ns: 0 };
            let totals = self.programs.entry((group, name)).or_insert_with(new);
            (totals.draws, totals.ns) = (totals.draws + 1, totals.ns + ns);
        }
        self.frame.0.draws += 1;
        let draw = Draw { ns, call: number, name: call.function.name(), frame: self.outline.frame(), program };
        self.timeline.iter_mut().for_each(|timeline| timeline.draw(call.thread, &draw, start..end));
        self.draws.push(Reverse(draw));
        if self.draws.len() > MOST_DRAWS {
            self.draws.pop();
        }
    }

    fn end_frame(&mut self, number: u64, end: u64) {
        let next = Frame { frame: self.outline.frame(), first_call: number + 1, ..Frame::default() };
        let (frame, start) = std::mem::replace(&mut self.frame, (next, end));
        self.timeline.iter_mut().for_each(|timeline| timeline.frame(&frame, start..end));
        self.frames.push(frame);
    }
}

impl Observer for Profiler<'_> {
    fn look_before(&mut self, _number: u64, _call: &Call, _scene: &mut Scene<'_, '_>) {
        self.start = self.now();
    }

    fn look_after(&mut self, number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        let mut end = self.now();
        let (kind, start) = (self.outline.step(number, call), self.start);
        if kind == Kind::Draw && scene.has_context() {
            // SAFETY: it takes no pointer.
            unsafe { scene.table().glFinish() };
            end = self.now();
        }
        if call.info().family == Family::Record {
            return;
        }
        let is_redundant = self.redundancy.observe(call, scene.context(), self.outline.is_in_list());
        let (ns, is_stall) = (end - start, self.stalls.observe(call, scene.context()));
        self.functions[call.function.index()].add(number, ns, is_redundant, is_stall);
        self.frame.0.add(ns, is_redundant, is_stall);
        if self.outline.is_in_primitive() {
            self.primitives.entry(call.thread).or_insert((start, 0)).1 += ns;
        } else if kind == Kind::Draw {
            let primitive = self.primitives.remove(&call.thread).filter(|_| call.info().role == Role::End);
            let (start, earlier) = primitive.unwrap_or((start, 0));
            self.note_draw(number, call, [start, end, earlier + ns], scene);
        } else if let Some(timeline) = &mut self.timeline {
            match (kind, self.outline.groups().last()) {
                (Kind::OpensGroup, Some(group)) => timeline.open_group(call.thread, &group.label, start),
                (Kind::ClosesGroup, _) => timeline.close_group(call.thread, end),
                _ => timeline.call(number, call, is_stall, start..end),
            }
        }
        if kind == Kind::EndsFrame {
            self.end_frame(number, end);
        }
    }

    fn after(&mut self, _number: u64, _recorded: &Call, _actual: &Call) -> Flow {
        Flow::Continue
    }

    fn skipped(&mut self, _number: u64, _call: &Call, _skip: &Skip) {
        self.not_made += 1;
    }
}
