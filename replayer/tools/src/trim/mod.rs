//! Cuts a trace down to a range and the set-up that the range needs.
//!
//! Before the range, everything that changes state or objects stays. What goes is what the range cannot notice:
//! queries, swaps, drawing that a later clear wipes out, and values that are set again before their use.

mod overdraw;
mod settings;

use cgltrace_api::{Meaning, Role, id};
use cgltrace_format::{Call, CallSet, Error, Frames, Handle, Sink, Source, Value};
use overdraw::{Fate, Overdraw};
use rustc_hash::FxHashSet;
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
    /// Whether any call lies in the range.
    pub is_met: bool,
    /// How many frames ended, up to the end of the range.
    pub frames: u64,
}

impl Plan {
    pub fn new(source: &mut dyn Source, range: Range) -> Result<Self, Error> {
        let (mut cursor, mut overdraw) = (Cursor { range: range.clone(), frame: 0 }, Overdraw::default());
        let (mut call, mut number, mut is_met) = (Call::default(), 0, false);
        while source.read(&mut call)? {
            let place = cursor.place(number, &call);
            // A range does not end within a primitive or a display list, nor before the calls nested in its last.
            if place == Place::After && call.depth == 0 && !overdraw.is_unfinished() {
                break;
            }
            is_met |= place == Place::Within;
            overdraw.observe(&call, place != Place::Before);
            number += 1;
        }
        Ok(Self { range, fates: overdraw.fates, is_met, frames: cursor.frame })
    }

    /// How many calls were read.
    pub fn calls(&self) -> usize {
        self.fates.len()
    }

    /// Reads the trace again, and gives the number of calls that it writes.
    pub fn write(self, source: &mut dyn Source, mut sink: Box<dyn Sink>) -> Result<u64, Error> {
        let (mut cursor, mut call) = (Cursor { range: self.range, frame: 0 }, Call::default());
        let (mut settings, mut written, mut has_parent) = (Settings::default(), 0, false);
        let mut known = FxHashSet::default();
        let mut write = |call: &Call| sink.write(call).map(|()| written += 1);
        for (number, fate) in (0..).zip(self.fates) {
            if !source.read(&mut call)? {
                break;
            }
            let is_wanted = cursor.place(number, &call) != Place::Before;
            let fate = match fate {
                _ if call.depth > 0 => {
                    if has_parent {
                        Fate::Needed
                    } else {
                        Fate::Dropped
                    }
                }
                Fate::Needed | Fate::Setting if !is_wanted && is_idle(&call, &known) => Fate::Dropped,
                _ if is_wanted => Fate::Needed,
                fate => fate,
            };
            has_parent &= call.depth > 0;
            known.extend(call.values().filter_map(|(_, value)| value.as_handle()).filter(|_| call.depth == 0));
            if call.function == id::glGetError && !is_wanted {
                // The call that raised the error may be gone.
                call.result = Value::Unknown;
            }
            if fate != Fate::Dropped && !(fate == Fate::Setting && settings.hold(&call)) {
                settings.release().try_for_each(|held| write(&held))?;
                write(&call)?;
                has_parent = true;
            }
        }
        sink.finish().map(|()| written)
    }
}

/// Whether no later call can tell that this one was made. `known` has the objects that earlier calls named.
fn is_idle(call: &Call, known: &FxHashSet<Handle>) -> bool {
    let function = call.info();
    let is_remembered = matches!(
        function.result.meaning,
        Meaning::UniformLocation | Meaning::UniformBlock | Meaning::AttributeLocation
    );
    let has_effect = call.values().any(|(_, value)| match value {
        Value::Handle(handle) => !known.contains(handle),
        other => matches!(other, Value::Offset(_)),
    });
    match function.role {
        Role::Query if call.function == id::glGetError => call.result == Value::Int(0),
        Role::Query => !is_remembered && !has_effect,
        role => matches!(role, Role::Swap | Role::Flush),
    }
}
