//! `cgltrace dump`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use cgltrace_format::{Call, CallSet, Source};
use cgltrace_tools::readable::{Arrays, LEAD_IN, LINE_BYTES, Layout, Readable, colour};
use clap::ColorChoice;
use regex_lite::Regex;

use crate::files;
use crate::terminal::wants_colour;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// Only these calls, as in `7,10-20,500-`. Calls count from 0
    #[arg(long, value_name = "RANGES", allow_hyphen_values = true)]
    calls: Option<CallSet>,
    /// Only the calls of these frames. Frames count from 0
    #[arg(long, value_name = "RANGES", allow_hyphen_values = true)]
    frames: Option<CallSet>,
    /// Only the calls whose line, from the function's name on, matches this regular expression
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    grep: Option<Regex>,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
    /// `auto` colours on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut source = files::open(&args.file)?;
    let mut listing = Listing::new(&args, &*source);
    let dumped = dump(&mut *source, &args, &mut listing);
    // The calls before any damage come out before its message.
    listing.flush()?;
    dumped?;
    files::note_abrupt_end(&args.file, source.header());
    Ok(ExitCode::SUCCESS)
}

/// Stands for the number of a call that is read only for what it says of other calls' arrays.
const HIDDEN: u64 = u64::MAX;

fn dump(source: &mut dyn Source, args: &Args, listing: &mut Listing) -> Result<()> {
    let [calls, frames] = [&args.calls, &args.frames].map(|set| set.clone().unwrap_or_else(CallSet::all));
    let mut ends = args.frames.as_ref().map(|_| files::frames(&args.file, source)).transpose()?;
    // Frames are found only by counting them from the start.
    let mut number = source.seek(if ends.is_some() { 0 } else { calls.first().saturating_sub(LEAD_IN) })?;
    let (mut arrays, mut call, mut frame, mut has_met) = (Arrays::new(LINE_BYTES), Call::default(), 0, false);
    let (last_call, last_frame) = (calls.last(), frames.last());
    let ending = loop {
        let is_past = number > last_call || frame > last_frame;
        if is_past && !arrays.is_waiting_for(|number| number != HIDDEN) {
            break Ok(false);
        }
        match source.read(&mut call) {
            Ok(true) => {}
            Err(_) if is_past => break Ok(false),
            ending => break ending,
        }
        let is_in_frames = frames.contains(frame);
        has_met |= is_in_frames;
        frame += u64::from(ends.as_mut().is_some_and(|ends| ends.ends_frame(&call)));
        let shown = if is_in_frames && calls.contains(number) { number } else { HIDDEN };
        arrays.push(shown, &mut call, |number, call, layout| listing.add(number, call, layout));
        number += 1;
        if listing.text.len() >= 1 << 16 {
            listing.flush()?;
        }
    };
    arrays.finish(|number, call, layout| listing.add(number, call, layout));
    ending?;
    let lacks_frames = args.frames.is_some() && !has_met && number <= last_call;
    ensure!(!lacks_frames, "{}: it has {frame} frames, and they count from 0", args.file.display());
    Ok(())
}

struct Listing<'a> {
    args: &'a Args,
    readable: Readable,
    has_colour: bool,
    /// The pattern, if it is plain text, which is much quicker to find.
    literal: Option<&'a str>,
    line: String,
    text: String,
}

impl<'a> Listing<'a> {
    fn new(args: &'a Args, source: &dyn Source) -> Self {
        let literal = args.grep.as_ref().map(Regex::as_str).filter(|pattern| regex_lite::escape(pattern) == *pattern);
        let (readable, has_colour) = (Readable::new(source.header()), wants_colour(args.color));
        Self { args, readable, has_colour, literal, line: String::new(), text: String::new() }
    }

    fn matches(&self) -> bool {
        let Some(pattern) = &self.args.grep else { return true };
        let line = self.line.trim_start_matches(|character: char| !character.is_ascii_alphabetic());
        self.literal.map_or_else(|| pattern.is_match(line), |literal| line.contains(literal))
    }

    fn add(&mut self, number: u64, call: &Call, layout: Option<&Layout>) {
        if number == HIDDEN {
            return;
        }
        self.line.clear();
        if !self.args.json || self.args.grep.is_some() {
            self.readable.write_line(&mut self.line, call, layout);
        }
        if !self.matches() {
            return;
        }
        let mut digits = itoa::Buffer::new();
        if self.args.json {
            self.text.push_str(&self.readable.json(number, call, layout));
        } else if self.has_colour {
            colour::paint(&mut self.text, colour::FAINT, digits.format(number));
            self.text.push(' ');
            colour::highlight(&mut self.text, &self.line);
        } else {
            self.text.extend([digits.format(number), " ", &self.line]);
        }
        self.text.push('\n');
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}
