//! Joins enter and leave events into calls, in the order in which they returned, each before those nested in it.

use std::collections::{BTreeMap, VecDeque};
use std::io::{Read, Seek};

use cgltrace_format::{Problem, limits};

use super::container::Container;
use super::values::{Decoder, Weight};
use super::{Raw, RawCall, Result, Stop, within};
use crate::wire::{self, detail, event};

/// Calls that have not returned yet, on all threads.
const OPEN_CALLS: usize = 1024;
/// What a call itself counts for among the values that are held.
const CALL_VALUES: u64 = 4;

struct Open {
    number: u64,
    call: RawCall,
    /// The number of the call that it was made from.
    parent: Option<u64>,
    nested: Vec<RawCall>,
    weight: Weight,
}

pub struct Parser<R> {
    decoder: Decoder<R>,
    pub version: u64,
    pub properties: BTreeMap<String, String>,
    entered: u64,
    open: Vec<Open>,
    ready: VecDeque<RawCall>,
    stop: Option<Stop>,
    /// Whether the trace ends within a call.
    pub is_abrupt: bool,
}

impl<R: Read + Seek> Parser<R> {
    pub fn open(file: R) -> std::result::Result<Self, Problem> {
        let input = Container::open(file).map_err(Problem::Io)?;
        let has_magic = input.has_magic();
        let (properties, open, ready) = Default::default();
        let decoder = Decoder::new(input);
        let mut parser =
            Self { decoder, version: 0, properties, entered: 0, open, ready, stop: None, is_abrupt: false };
        parser.version = match parser.decoder.input.uint() {
            Ok(version) if has_magic || (wire::OLDEST..=wire::LIKELY).contains(&version) => version,
            Err(stop) if has_magic => return Err(parser.problem(stop, 0)),
            _ => return Err(Problem::OtherKind("some other binary file")),
        };
        parser.decoder.has_whole_enums = parser.version >= wire::WHOLE_ENUMS;
        match parser.version {
            found @ ..wire::OLDEST => Err(Problem::Invalid(format!(
                "the file has apitrace's format version {found}, and cgltrace reads {} to {}",
                wire::OLDEST,
                wire::NEWEST
            ))),
            ..wire::NEWEST => Ok(parser),
            wire::NEWEST => parser.read_properties().map_err(|stop| parser.problem(stop, 0)).map(|()| parser),
            found @ ..=wire::LIKELY => Err(Problem::Newer { found: found as u32, newest: wire::NEWEST as u32 }),
            _ => Err(Problem::OtherKind("a compressed file of something other than an apitrace trace")),
        }
    }

    /// What to tell of a stop after this many calls.
    pub fn problem(&self, stop: Stop, calls: u64) -> Problem {
        let cause = match stop {
            Stop::Io(error) => return Problem::Io(error),
            Stop::End | Stop::Torn => "the file is cut short".to_owned(),
            Stop::Damaged(cause) => cause,
        };
        Problem::Damaged { offset: self.decoder.input.offset, calls, cause }
    }

    fn read_properties(&mut self) -> Result<()> {
        let _semantic_version = self.decoder.input.uint()?;
        loop {
            match self.decoder.name()? {
                name if name.is_empty() => return Ok(()),
                name => self.properties.insert(name, self.decoder.name()?),
            };
        }
    }

    /// The calls that never returned come last, before the stop.
    pub fn next_call(&mut self) -> Result<RawCall> {
        loop {
            if let Some(call) = self.ready.pop_front() {
                return Ok(call);
            }
            if let Some(stop) = &mut self.stop {
                return Err(std::mem::replace(stop, Stop::End));
            }
            if let Err(stop) = self.event() {
                self.is_abrupt |= !self.open.is_empty();
                while matches!(stop, Stop::End | Stop::Torn) && !self.open.is_empty() {
                    self.close(self.open.len() - 1);
                }
                self.stop = Some(stop);
            }
        }
    }

    fn event(&mut self) -> Result<()> {
        let read = match self.decoder.input.byte()? {
            event::ENTER => self.enter(),
            event::LEAVE => self.leave(),
            other => Err(Stop::Damaged(format!("{other} is no kind of event"))),
        };
        self.is_abrupt = read.is_err();
        read
    }

    fn enter(&mut self) -> Result<()> {
        within(self.open.len() as u64 + 1, OPEN_CALLS, "calls in flight")?;
        let thread = if self.version >= 4 { self.decoder.input.uint()? } else { 0 };
        let signature = self.decoder.function()?;
        let (args, result) = (vec![Raw::Missing; signature.params.len()], Raw::Missing);
        let mut call = RawCall {
            signature,
            args,
            result,
            thread,
            depth: 0,
            is_fake: false,
            has_returned: false,
            has_outputs: false,
        };
        let mut weight = Weight { values: self.decoder.hold_values(CALL_VALUES + call.args.len() as u64)?, bytes: 0 };
        details(&mut self.decoder, &mut call, &mut weight)?;
        let parent = self.open.iter().rfind(|open| open.call.thread == call.thread);
        call.depth = parent.map_or(0, |parent| parent.call.depth + 1);
        within(call.depth.into(), limits::DEPTH.into(), "calls within one another")?;
        let parent = parent.map(|parent| parent.number);
        self.open.push(Open { number: self.entered, call, parent, nested: Vec::new(), weight });
        self.entered += 1;
        Ok(())
    }

    fn leave(&mut self) -> Result<()> {
        let number = self.decoder.input.uint()?;
        let at =
            self.position(number).ok_or_else(|| Stop::Damaged(format!("call {number} returns without a start")))?;
        let Open { call, weight, .. } = &mut self.open[at];
        call.has_outputs = details(&mut self.decoder, call, weight)?;
        call.has_returned = true;
        self.close(at);
        Ok(())
    }

    fn position(&self, number: u64) -> Option<usize> {
        self.open.iter().rposition(|open| open.number == number)
    }

    fn close(&mut self, at: usize) {
        let Open { call, parent, nested, weight, .. } = self.open.remove(at);
        let (depth, calls) = (call.depth, std::iter::once(call).chain(nested));
        if let Some(parent) = parent.and_then(|number| self.position(number)).map(|at| &mut self.open[at]) {
            parent.nested.extend(calls);
            parent.weight.values += weight.values;
            parent.weight.bytes += weight.bytes;
        } else {
            // A call outlives the one that seemed to hold it where a trace does not tell threads apart.
            self.ready.extend(calls.map(|call| RawCall { depth: call.depth - depth, ..call }));
            self.decoder.held.values -= weight.values;
            self.decoder.held.bytes -= weight.bytes;
        }
    }
}

/// Reads the details of one event, and says whether there were arguments among them.
fn details<R: Read + Seek>(decoder: &mut Decoder<R>, call: &mut RawCall, weight: &mut Weight) -> Result<bool> {
    let (before, mut has_arguments) = (decoder.held, false);
    loop {
        match decoder.input.byte()? {
            detail::END => break,
            detail::ARGUMENT => {
                let at = decoder.input.uint()?;
                let missing = || Stop::Damaged(format!("a function has no argument {at}"));
                *call.args.get_mut(at as usize).ok_or_else(missing)? = decoder.value(0)?;
                has_arguments = true;
            }
            detail::RESULT => call.result = decoder.value(0)?,
            detail::THREAD => call.thread = decoder.input.uint()?,
            detail::BACKTRACE => decoder.skip_backtrace()?,
            detail::FLAGS => call.is_fake = decoder.input.uint()? & wire::FAKE != 0,
            other => return Err(Stop::Damaged(format!("{other} is no part of a call"))),
        }
    }
    weight.values += decoder.held.values - before.values;
    weight.bytes += decoder.held.bytes - before.bytes;
    Ok(has_arguments)
}
