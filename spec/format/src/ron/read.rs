//! Reads the RON form. The text is gone through twice: once for the header, which names handles and whose fields may
//! follow the calls, and then call by call. So a mistake anywhere is found before any call is made.

use std::io::Read;
use std::path::{Path, PathBuf};

use cgltrace_api::Role;

use super::calls::Calls;
use super::lexer::Parsed;
use super::scanner::{Part, Scanner};
use super::slips::Slips;
use super::syntax::plain;
use crate::input::Input;
use crate::{Call, Error, Header, Problem, Source, Trace, VERSION, text};

const FIELDS: [&str; 7] = ["version", "about", "needs", "machine", "dialect", "properties", "calls"];

/// What the first pass finds.
#[derive(Default)]
struct Survey {
    header: Header,
    version: Option<u32>,
    fields: Vec<&'static str>,
    has_swaps: bool,
    calls: Calls,
    slips: Slips,
}

impl Survey {
    fn of(input: impl Read) -> Result<Self, Problem> {
        let (mut scanner, mut survey, mut call) = (Scanner::new(input), Self::default(), Call::default());
        let mut first = None;
        // What looks like a mistake may belong to a later version, and the version may stand anywhere.
        loop {
            let part = match scanner.next_part() {
                Ok(part) => part,
                Err(problem) => return Err(first.unwrap_or(problem)),
            };
            let has_ended = matches!(part, Part::End(_));
            if first.is_none() || matches!(&part, Part::Field { name, .. } if name == "version") {
                first = first.or(survey.take(&scanner, part, &mut call).err());
            }
            if let Some(found) = survey.version.filter(|version| *version > VERSION) {
                return Err(Problem::Newer { found, newest: VERSION });
            }
            if has_ended {
                let (names, given) = std::mem::take(&mut survey.calls.names).settle();
                (survey.calls, survey.header.names) = (Calls::new(names), given);
                return first.map_or(Ok(survey), Err);
            }
        }
    }

    fn take(&mut self, scanner: &Scanner<impl Read>, part: Part, call: &mut Call) -> Result<(), Problem> {
        let taken = match part {
            Part::Calls(place) => return self.count_field("calls").map_err(|cause| place.problem(cause)),
            Part::End(_) if self.fields.contains(&"calls") => Ok(()),
            Part::End(place) => return Err(place.problem("the field `calls` is missing")),
            Part::Field { name, place, value } => {
                self.count_field(&name).map_err(|cause| place.problem(cause))?;
                self.set_field(&name, scanner.text(value))
            }
            Part::Call(item) => {
                let read = self.calls.read(scanner.text(item), call, |call, param, value, text| {
                    self.slips.note(call, param, value, text, || scanner.place(text));
                });
                read.map(|is_call| self.has_swaps |= is_call && call.info().role == Role::Swap)
            }
        };
        taken.map_err(|mistake| scanner.problem(mistake))
    }

    fn count_field(&mut self, name: &str) -> Result<(), String> {
        let field =
            FIELDS.into_iter().find(|field| *field == name).ok_or_else(|| text::unknown("field", name, FIELDS))?;
        if self.fields.contains(&field) {
            return Err(format!("`{field}` is given twice"));
        }
        self.fields.push(field);
        Ok(())
    }

    fn set_field<'a>(&mut self, name: &str, text: &'a str) -> Parsed<'a, ()> {
        let header = &mut self.header;
        match name {
            "version" => self.version = Some(plain(text, "a whole number")?),
            "about" => header.about = plain(text, "a string")?,
            "needs" => header.needs = plain(text, "a list of strings in square brackets")?,
            "dialect" => header.dialect = plain(text, "a string")?,
            "properties" => header.properties = plain(text, "pairs of strings, as in {\"key\": \"value\"}")?,
            _ => header.machine = ron::from_str(text).unwrap_or_else(|_| text.to_owned()),
        }
        Ok(())
    }
}

fn next_call(scanner: &mut Scanner<impl Read>, calls: &mut Calls, call: &mut Call) -> Result<bool, Problem> {
    loop {
        match scanner.next_part()? {
            Part::End(_) => return Ok(false),
            Part::Call(item) => match calls.read(scanner.text(item), call, |_, _, _, _| ()) {
                Ok(false) => {}
                read => return read.map_err(|mistake| scanner.problem(mistake)),
            },
            _ => {}
        }
    }
}

/// Reads a whole trace as it stands. [`Reader`] also refuses a scenario with a mistyped handle or a short array.
pub fn parse(source: &str) -> Result<Trace, Problem> {
    let Survey { header, mut calls, .. } = Survey::of(source.as_bytes())?;
    let (mut scanner, mut call) = (Scanner::new(source.as_bytes()), Call::default());
    let mut trace = Trace { header, calls: Vec::new() };
    while next_call(&mut scanner, &mut calls, &mut call)? {
        trace.calls.push(std::mem::take(&mut call));
    }
    Ok(trace)
}

pub struct Reader<R> {
    path: PathBuf,
    header: Header,
    has_swaps: bool,
    scanner: Scanner<R>,
    calls: Calls,
}

impl Reader<Input> {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(Input::open(path)?, path)
    }
}

impl<R: Read + Clone> Reader<R> {
    /// A clone of `input` has to read the same bytes again. `path` is for messages.
    pub fn new(input: R, path: &Path) -> Result<Self, Error> {
        let Survey { header, version, has_swaps, calls, slips, .. } =
            Survey::of(input.clone()).map_err(|problem| problem.at(path))?;
        match slips.first(&header, version.is_some()) {
            Some(slip) => Err(slip.at(path)),
            None => Ok(Self { path: path.to_owned(), header, has_swaps, scanner: Scanner::new(input), calls }),
        }
    }
}

impl<R: Read + Send> Source for Reader<R> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        next_call(&mut self.scanner, &mut self.calls, call).map_err(|problem| problem.at(&self.path))
    }

    fn seek(&mut self, number: u64) -> Result<u64, Error> {
        // What a name stands for depends on the calls before it.
        let (wanted, mut passed) = (if self.header.names.is_empty() { number } else { 0 }, 0);
        while passed < wanted {
            match self.scanner.next_part().map_err(|problem| problem.at(&self.path))? {
                Part::End(_) => break,
                Part::Call(item) => {
                    let is_thread = self.calls.read_thread(self.scanner.text(item));
                    passed += u64::from(!is_thread.map_err(|mistake| self.scanner.problem(mistake).at(&self.path))?);
                }
                _ => {}
            }
        }
        Ok(passed)
    }

    fn has_swaps(&self) -> Option<bool> {
        Some(self.has_swaps)
    }
}
