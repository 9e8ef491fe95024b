//! One of the two traces: as hashes for the alignment, and as lines for the report.

use std::collections::VecDeque;
use std::fmt::Write;
use std::ops::Range;

use cgltrace_api::{Len, Param, Portable, Shape, id};
use cgltrace_format::{Call, Error, Printer, Source, Value};
use twox_hash::XxHash3_64;

use super::align::Side;
use crate::readable::{Arrays, LEAD_IN, LINE_BYTES, Layout, Readable};

/// The calls that are compared.
struct Calls {
    source: Box<dyn Source>,
    portable: bool,
    call: Call,
    next: u64,
}

impl Calls {
    fn new(mut source: Box<dyn Source>, portable: bool, start: u64) -> Result<Self, Error> {
        Ok(Self { next: source.seek(start)?, source, portable, call: Call::default() })
    }

    /// Fills `self.call`, and gives its number.
    fn read(&mut self) -> Result<Option<u64>, Error> {
        while self.source.read(&mut self.call)? {
            self.next += 1;
            let info = self.call.info();
            // Where in its source a program makes a call is no part of what it does.
            if info.id != id::CallSite {
                if self.portable && (info.plain_words.is_none() || self.call.reason.is_some()) {
                    self.call = Call { reason: None, ..self.call.without_the_driver() };
                }
                return Ok(Some(self.next - 1));
            }
        }
        Ok(None)
    }

    fn read_from(&mut self, start: u64) -> Result<Option<u64>, Error> {
        loop {
            match self.read()? {
                Some(number) if number < start => {}
                read => return Ok(read),
            }
        }
    }

    /// `first` is the number of the call at hand, or `None` at the end.
    fn into_hashes(mut self, position: u64, first: Option<u64>) -> Side<'static> {
        let (printer, mut bytes, mut at_hand) = (Printer::new(self.source.header()), Vec::new(), Some(first));
        Side::new(position, move || {
            let number = at_hand.take().map_or_else(|| self.read(), Ok)?;
            Ok(number.map(|number| (number, hash(&self.call, &printer, &mut bytes))))
        })
    }
}

/// The calls of both traces from number `start` on, as hashes that are equal where the calls are. Those at the start
/// that are equal as they stand are passed over, which costs less than to hash them.
pub fn hashes([one, other]: [Box<dyn Source>; 2], portable: bool, start: u64) -> Result<[Side<'static>; 2], Error> {
    let has_same_names = one.header().names == other.header().names;
    let (mut one, mut other) = (Calls::new(one, portable, start)?, Calls::new(other, portable, start)?);
    let (mut positions, mut firsts) = ([start; 2], [one.read_from(start)?, other.read_from(start)?]);
    while let [Some(first), Some(second)] = firsts
        && has_same_names
        && one.call == other.call
    {
        (positions, firsts) = ([first + 1, second + 1], [one.read()?, other.read()?]);
    }
    Ok([one.into_hashes(positions[0], firsts[0]), other.into_hashes(positions[1], firsts[1])])
}

fn hash(call: &Call, printer: &Printer, bytes: &mut Vec<u8>) -> u64 {
    let info = call.info();
    let seed = u64::from(info.wire) | u64::from(call.depth) << 16 | u64::from(call.unfinished) << 24;
    bytes.clear();
    for (param, value) in info.params.iter().zip(&call.args) {
        match value.to_word() {
            Some(word) => bytes.extend_from_slice(&word.to_le_bytes()),
            None => add(bytes, param, value, printer),
        }
    }
    if info.plain_words.is_none() {
        add(bytes, &info.result, &call.result, printer);
    }
    if let Some(reason) = &call.reason {
        bytes.extend_from_slice(reason.as_bytes());
    }
    XxHash3_64::oneshot_with_seed(seed | u64::from(call.thread) << 32, bytes)
}

fn add(bytes: &mut Vec<u8>, param: &Param, value: &Value, printer: &Printer) {
    let (kind, word) = match value {
        // Memory fresh from the allocator differs between runs.
        Value::Bytes(memory)
            if param.portable == Portable::Never && param.shape == Shape::In(Len::Driver) && memory.len() > 16 =>
        {
            (0, memory.len() as u64)
        }
        Value::Bytes(memory) => (1, XxHash3_64::oneshot(memory)),
        Value::List(items) => {
            items.iter().for_each(|item| add(bytes, param, item, printer));
            (2, items.len() as u64)
        }
        Value::Offset(offset) => (3, *offset),
        Value::Handle(handle) => (4, XxHash3_64::oneshot(printer.handle(*handle).as_bytes())),
        Value::Int(_) | Value::Float(_) | Value::Double(_) => (5, value.to_word().unwrap_or(0)),
        Value::Unknown => (6, 0),
        Value::Null => (7, 0),
        Value::NoHandle => (8, 0),
        Value::Client => (9, 0),
        Value::Uncaptured => (10, 0),
        Value::Unwritten => (11, 0),
    };
    bytes.push(kind);
    bytes.extend_from_slice(&word.to_le_bytes());
}

/// A trace as the lines of the report.
pub struct Lines {
    calls: Calls,
    readable: Readable,
    arrays: Arrays,
    ready: VecDeque<(u64, Call, Option<Layout>)>,
    has_ended: bool,
    /// The last call that was shown, and the number after it.
    pub last: Call,
    pub shown_to: Option<u64>,
}

impl Lines {
    /// For the calls from `start` on.
    pub fn new(source: Box<dyn Source>, portable: bool, start: u64) -> Result<Self, Error> {
        let (readable, arrays) = (Readable::new(source.header()), Arrays::new(LINE_BYTES));
        let calls = Calls::new(source, portable, start.saturating_sub(LEAD_IN))?;
        Ok(Self {
            calls,
            readable,
            arrays,
            ready: VecDeque::new(),
            has_ended: false,
            last: Call::default(),
            shown_to: None,
        })
    }

    /// Shows the calls of `range` that have not been passed yet.
    pub fn show(&mut self, show: &mut impl FnMut(&str), sign: char, range: Range<u64>) -> Result<(), Error> {
        loop {
            while self.ready.is_empty() && !self.has_ended {
                let keep = |number, call: &Call, layout: Option<&Layout>| {
                    self.ready.extend((number >= range.start).then(|| (number, call.clone(), layout.cloned())));
                };
                match self.calls.read()? {
                    Some(number) => self.arrays.push(number, &mut self.calls.call, keep),
                    None => {
                        self.arrays.finish(keep);
                        self.has_ended = true;
                    }
                }
            }
            let Some((number, call, layout)) = self.ready.pop_front_if(|(number, ..)| *number < range.end) else {
                return Ok(());
            };
            if number >= range.start {
                let mut line = String::new();
                _ = write!(line, "{sign} {number} ");
                self.readable.write_line(&mut line, &call, layout.as_ref());
                show(&(line + "\n"));
                (self.last, self.shown_to) = (call, Some(number + 1));
            }
        }
    }
}
