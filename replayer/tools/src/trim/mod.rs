//! Cuts a trace down to a range and the set-up that the range needs.
//!
//! Before the range, everything that changes state or objects stays. What goes is what the range cannot notice:
//! queries, swaps, flushes that no other context depends on, drawing that a later clear wipes out, and values that
//! are set again before their use.

mod flushes;
mod overdraw;
mod settings;

use cgltrace_api::{Family, Meaning, Role, id};
use cgltrace_format::{Call, CallSet, Error, Frames, Handle, Sink, Source, Value};
use flushes::{Flushes, Kept};
use overdraw::{Fate, Overdraw};
use rustc_hash::{FxHashMap, FxHashSet};
use settings::Settings;

/// What is wanted of a trace.
#[derive(Clone)]
pub enum Range {
    Calls(CallSet),
    /// Frames count from 0.
    Frames(CallSet, Frames),
}

/// Where a call stands to the range.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Before,
    Within,
    After,
}

struct Cursor {
    range: Range,
    frame: u64,
}

impl Cursor {
    fn place(&mut self, number: u64, call: &Call) -> Place {
        let (wanted, position) = match &mut self.range {
            Range::Calls(calls) => (calls, number),
            Range::Frames(wanted, frames) => {
                let frame = self.frame;
                self.frame += u64::from(frames.ends_frame(call));
                (wanted, frame)
            }
        };
        match wanted.contains(position) {
            true => Place::Within,
            false if position > wanted.last() => Place::After,
            false => Place::Before,
        }
    }
}

/// What the first reading of a trace finds.
pub struct Plan {
    range: Range,
    fates: Vec<Fate>,
    flushes: FxHashMap<u64, Kept>,
    /// Whether any call lies in the range.
    pub is_met: bool,
    /// How many frames ended, up to the end of the range.
    pub frames: u64,
}

impl Plan {
    pub fn new(source: &mut dyn Source, range: Range) -> Result<Self, Error> {
        let (mut cursor, mut overdraw) = (Cursor { range: range.clone(), frame: 0 }, Overdraw::default());
        let (mut call, mut number, mut is_met, mut flushes) = (Call::default(), 0, false, Flushes::default());
        while source.read(&mut call)? {
            let place = cursor.place(number, &call);
            // A range does not end within a primitive or a display list, nor before the calls nested in its last.
            if place == Place::After && call.depth == 0 && !overdraw.is_unfinished() {
                break;
            }
            is_met |= place == Place::Within;
            if flushes.observe(number, &call) {
                overdraw.observe_handover();
            }
            overdraw.observe(&call, place != Place::Before);
            number += 1;
        }
        Ok(Self { range, fates: overdraw.fates, flushes: flushes.kept, is_met, frames: cursor.frame })
    }

    /// How many calls were read.
    pub fn calls(&self) -> usize {
        self.fates.len()
    }

    /// Reads the trace again, and gives the number of calls that it writes.
    pub fn write(self, source: &mut dyn Source, sink: Box<dyn Sink>) -> Result<u64, Error> {
        let (mut cursor, mut call) = (Cursor { range: self.range, frame: 0 }, Call::default());
        let (mut output, mut known) = (Output::new(sink), FxHashSet::default());
        let (mut has_parent, mut is_announced) = (false, false);
        for (number, fate) in (0..).zip(self.fates) {
            if !source.read(&mut call)? {
                break;
            }
            let is_wanted = cursor.place(number, &call) != Place::Before;
            if call.depth > 0 {
                has_parent.then(|| output.write(&call)).transpose()?;
                continue;
            }
            let flush = self.flushes.get(&number).filter(|_| !is_wanted);
            let fate = match fate {
                _ if is_wanted || is_announced || flush.is_some() => Fate::Needed,
                _ if is_idle(&call, &known) => Fate::Dropped,
                fate => fate,
            };
            // That record is about the next call, and would be taken for another's.
            is_announced = call.function == id::Unreadable || is_announced && call.info().family == Family::Record;
            known.extend(call.values().filter_map(|(_, value)| value.as_handle()));
            if call.function == id::glGetError && !is_wanted {
                // The call that raised the error may be gone.
                call.result = Value::Unknown;
            }
            has_parent = match fate {
                _ if flush == Some(&Kept::AsFlush) => {
                    output.write(&Call::new(id::glFlush, Vec::new()).on_thread(call.thread)).map(|()| false)?
                }
                Fate::Dropped => false,
                Fate::Setting if output.hold(&call) => false,
                _ => output.write(&call).map(|()| true)?,
            };
        }
        output.sink.finish().map(|()| output.written)
    }
}

/// The trimmed trace, and the calls that it may yet do without.
struct Output {
    sink: Box<dyn Sink>,
    written: u64,
    settings: Settings,
    /// Each thread's last `CallSite`, while none of its calls has been written since.
    sites: FxHashMap<u32, Call>,
}

impl Output {
    fn new(sink: Box<dyn Sink>) -> Self {
        Self { sink, written: 0, settings: Settings::default(), sites: FxHashMap::default() }
    }

    /// False if it is not a call to hold back.
    fn hold(&mut self, call: &Call) -> bool {
        if call.function != id::CallSite {
            return self.settings.hold(call);
        }
        self.sites.insert(call.thread, call.clone());
        true
    }

    fn write(&mut self, call: &Call) -> Result<(), Error> {
        let site = self.sites.remove(&call.thread).filter(|_| call.function != id::CallSite);
        for held in self.settings.release().chain(site) {
            self.sink.write(&held)?;
            self.written += 1;
        }
        self.written += 1;
        self.sink.write(call)
    }
}

/// Whether no later call can tell that this one was made. `known` has the objects that earlier calls named.
fn is_idle(call: &Call, known: &FxHashSet<Handle>) -> bool {
    let function = call.info();
    let is_remembered = matches!(
        function.result.meaning,
        Meaning::UniformLocation
            | Meaning::UniformBlock
            | Meaning::AttributeLocation
            | Meaning::WindowId
            | Meaning::SubroutineIndex
            | Meaning::SubroutineLocation
    );
    // A fence that is found finished hands its context's work on.
    let is_fence = matches!(function.canonical, id::glTestFenceAPPLE | id::glTestObjectAPPLE | id::glGetSynciv);
    let has_effect = call.values().any(|(_, value)| match value {
        Value::Handle(handle) => !known.contains(handle),
        other => matches!(other, Value::Offset(_)),
    });
    match function.role {
        Role::Query if call.function == id::glGetError => call.result == Value::Int(0),
        Role::Query => !is_remembered && !is_fence && !has_effect,
        role => matches!(role, Role::Swap | Role::Flush),
    }
}
