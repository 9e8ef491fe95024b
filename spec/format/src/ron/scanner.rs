//! Walks through a RON trace, and holds no more of its text than one field or one call.

use std::io::Read;
use std::ops::Range;

use super::lexer::{Mistake, Parsed, mistake, skip_space, split_name, split_value, unexpected};
use crate::text::{Decoder, Place};
use crate::{Problem, limits};

/// What comes next. The ranges are those of [`Scanner::text`], until the next step.
pub enum Part {
    Field {
        name: String,
        place: Place,
        value: Range<usize>,
    },
    /// The list of calls starts.
    Calls(Place),
    Call(Range<usize>),
    End(Place),
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Nothing,
    Fields,
    Calls,
    Done,
}

pub struct Scanner<R> {
    decoder: Decoder<R>,
    buffer: String,
    /// The place of the start of the buffer.
    start: Place,
    at: usize,
    within: Within,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self {
            decoder: Decoder::new(input),
            buffer: String::new(),
            start: Place::START,
            at: 0,
            within: Within::Nothing,
        }
    }

    pub fn text(&self, range: Range<usize>) -> &str {
        &self.buffer[range]
    }

    /// The place of a slice of [`Self::text`].
    pub fn place(&self, slice: &str) -> Place {
        let offset = (slice.as_ptr() as usize).saturating_sub(self.buffer.as_ptr() as usize);
        self.start.after(self.buffer.get(..offset).unwrap_or_default())
    }

    pub fn problem(&self, mistake: Mistake<'_>) -> Problem {
        self.place(mistake.at).problem(mistake.cause)
    }

    fn here(&self) -> Place {
        self.place(&self.buffer[self.at..])
    }

    /// Doubles the unread text, so that to start a long value again and again stays linear. `false` at the end.
    fn fill(&mut self) -> Result<bool, Problem> {
        self.start = self.here();
        self.buffer.drain(..std::mem::take(&mut self.at));
        let before = self.buffer.len();
        if before as u64 >= limits::TEXT_BYTES {
            let limit = limits::TEXT_BYTES >> 20;
            return Err(self
                .start
                .problem(format!("this goes on for {limit} MiB; is a bracket or a quote left open?")));
        }
        while self.buffer.len() <= before * 2 && self.decoder.read(&mut self.buffer)? {}
        Ok(self.buffer.len() > before)
    }

    /// Takes what `split` cuts off the unread text, once enough text follows to be sure of it.
    fn take(&mut self, split: impl Fn(&str) -> Parsed<'_, (&str, &str)>) -> Result<Range<usize>, Problem> {
        let mut has_more = true;
        loop {
            let is_sure = |rest: &str| rest.len() > 1 || !has_more;
            match split(&self.buffer[self.at..]) {
                Ok((taken, rest)) if is_sure(rest) => {
                    let range = self.at..self.at + taken.len();
                    self.at = self.buffer.len() - rest.len();
                    return Ok(range);
                }
                Err(mistake) if !has_more || (!mistake.is_cut && is_sure(mistake.at)) => {
                    return Err(self.problem(mistake));
                }
                _ => has_more = self.fill()?,
            }
        }
    }

    /// The next character that is no space or comment.
    fn peek(&mut self) -> Result<Option<char>, Problem> {
        self.take(|text| Ok(("", skip_space(text)?)))?;
        Ok(self.buffer[self.at..].chars().next())
    }

    fn eat(&mut self, wanted: char) -> Result<bool, Problem> {
        let is_there = self.peek()? == Some(wanted);
        self.at += usize::from(is_there);
        Ok(is_there)
    }

    fn fail<T>(&self, expected: &str) -> Result<T, Problem> {
        unexpected(&self.buffer[self.at..], expected).map_err(|mistake| self.problem(mistake))
    }

    fn expect(&mut self, wanted: char, expected: &str) -> Result<(), Problem> {
        if self.eat(wanted)? { Ok(()) } else { self.fail(expected) }
    }

    fn name(&mut self) -> Result<String, Problem> {
        self.take(|text| Ok(split_name(text))).map(|name| self.text(name).to_owned())
    }

    /// A value with the comma after it, which the last before `closer` may lack.
    fn value(&mut self, closer: char, expected: &str) -> Result<Range<usize>, Problem> {
        self.peek()?;
        let value = self.take(split_value)?;
        let rest = &self.buffer[self.at..];
        if value.is_empty() || !rest.starts_with([',', closer]) {
            return self.fail(expected);
        }
        self.at += usize::from(rest.starts_with(','));
        Ok(value)
    }

    fn enter(&mut self) -> Result<(), Problem> {
        // An attribute, such as `#![enable(implicit_some)]`, changes nothing that a trace has.
        while self.peek()? == Some('#') && self.buffer[self.at..].starts_with("#!") {
            self.take(|text| match text.split_once(']') {
                Some(parts) => Ok(parts),
                None => mistake(&text[text.len()..], "the file ends inside an attribute"),
            })?;
        }
        if self.peek()?.is_none() {
            return Err(Problem::Empty);
        }
        let (place, name) = (self.here(), self.name()?);
        if !["", "Trace"].contains(&name.as_str()) {
            let name: String = name.chars().take(80).collect();
            return Err(place.problem(format!("a trace starts with `Trace(`, and this file with `{name}`")));
        }
        self.expect('(', "`Trace(`")
    }

    fn field(&mut self) -> Result<Part, Problem> {
        if self.eat(')')? {
            let place = self.here();
            self.within = Within::Done;
            return if self.peek()?.is_none() { Ok(Part::End(place)) } else { self.fail("the end of the file") };
        }
        let (place, name) = (self.here(), self.name()?);
        if name.is_empty() {
            return self.fail("a field, or the `)` that ends the trace");
        }
        self.expect(':', "`:` after the name of a field")?;
        if name != "calls" {
            return Ok(Part::Field { name, place, value: self.value(')', "a value, and then `,` or `)`")? });
        }
        self.expect('[', "a list of calls in square brackets")?;
        self.within = Within::Calls;
        Ok(Part::Calls(place))
    }

    pub fn next_part(&mut self) -> Result<Part, Problem> {
        let within = self.within;
        match within {
            Within::Done => return Ok(Part::End(self.start)),
            Within::Nothing => self.enter()?,
            Within::Fields => {}
            Within::Calls if !self.eat(']')? => {
                return self.value(']', "a call, or the `]` that ends the calls").map(Part::Call);
            }
            Within::Calls if self.eat(',')? || self.peek()? == Some(')') => {}
            Within::Calls => return self.fail("`,` or the `)` that ends the trace"),
        }
        self.within = Within::Fields;
        self.field()
    }
}
