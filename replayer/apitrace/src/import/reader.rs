//! An apitrace file as a [`Source`].

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use cgltrace_format::live::ENDED;
use cgltrace_format::text::printable;
use cgltrace_format::{Call, Error, Header, Problem, Source};

use super::{Importer, Survey, machine};
use crate::read::{Parser, Stop};
use crate::wire;

/// The header property that every imported trace has.
pub const IMPORTED_FROM: &str = "imported-from";
/// The header property of a trace whose file was cut short. It says where.
pub const TORN: &str = "torn";

pub struct Reader<R> {
    path: PathBuf,
    header: Header,
    stream: Stream<R>,
}

struct Stream<R> {
    parser: Parser<R>,
    importer: Importer,
    calls: u64,
    stop: Option<Stop>,
}

impl<R: Read + Seek> Stream<R> {
    fn open(file: R, survey: Survey) -> Result<Self, Problem> {
        Ok(Self {
            parser: Parser::open(file)?,
            importer: Importer { survey, ..Importer::default() },
            calls: 0,
            stop: None,
        })
    }

    /// The importer keeps its last call, since the next may show that it failed.
    fn next_call(&mut self) -> Result<Call, Stop> {
        while self.importer.out.len() < 2 && self.stop.is_none() {
            self.stop = self.parser.next_call().and_then(|raw| self.importer.import(raw)).err();
        }
        let call = self.importer.out.pop_front();
        self.calls += u64::from(call.is_some());
        call.ok_or_else(|| self.stop.replace(Stop::End).unwrap_or(Stop::End))
    }
}

impl Reader<File> {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(File::open(path).map_err(Error::io(path))?, path)
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Reads `file` through once, to learn what the header has to say. `path` is for messages.
    pub fn new(mut file: R, path: &Path) -> Result<Self, Error> {
        let (header, survey) = survey(&mut file).map_err(|problem| problem.at(path))?;
        let stream = Stream::open(file, survey).map_err(|problem| problem.at(path))?;
        Ok(Self { path: path.to_owned(), header, stream })
    }
}

fn survey(file: impl Read + Seek) -> Result<(Header, Survey), Problem> {
    let mut stream = Stream::open(file, Survey::default())?;
    let stop = loop {
        if let Err(stop) = stream.next_call() {
            break stop;
        }
    };
    let Stream { parser, importer: Importer { survey, .. }, calls, .. } = stream;
    if let Some(name) = survey.other_api() {
        let name = printable(name);
        return Err(Problem::Invalid(format!("its program calls {name}; cgltrace imports CGL, GLX and EGL traces")));
    }

    let mut header = Header::default();
    (header.machine, header.dialect) = match parser.properties.get(wire::DIALECT_PROPERTY) {
        Some(dialect) => (parser.properties.get(wire::MACHINE_PROPERTY).cloned().unwrap_or_default(), dialect.clone()),
        None if survey.is_mac => (machine::fitting(&survey), "macos".to_owned()),
        None => ("default".to_owned(), String::new()),
    };
    let is_torn = matches!(stop, Stop::Torn);
    let torn_at = match parser.problem(stop, calls) {
        Problem::Damaged { offset, .. } if is_torn => Some(format!("the apitrace file was cut at byte {offset}")),
        _ => None,
    };
    let properties = [
        (IMPORTED_FROM, Some(format!("apitrace format {}, {}", parser.version, survey.api()))),
        ("program", parser.properties.get(wire::PROGRAM_PROPERTY).cloned()),
        ("renderer", survey.renderer.clone()),
        (ENDED.0, (parser.is_abrupt || is_torn).then(|| ENDED.1.to_owned())),
        (TORN, torn_at),
    ];
    header.properties.extend(properties.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))));
    Ok((header, survey))
}

impl<R: Read + Seek + Send> Source for Reader<R> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        match self.stream.next_call() {
            Ok(next) => *call = next,
            Err(Stop::End) => return Ok(false),
            Err(stop) => return Err(self.stream.parser.problem(stop, self.stream.calls).at(&self.path)),
        }
        Ok(true)
    }

    fn has_swaps(&self) -> Option<bool> {
        Some(self.stream.importer.survey.has_swaps)
    }
}
