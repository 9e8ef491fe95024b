//! Compares two traces call by call. Each is read twice at once: ahead for the alignment, and behind for the text.

mod align;

use std::fmt::Write;
use std::ops::Range;

use align::{Aligner, Change, Side};
use cgltrace_format::{Call, Error, Printer, Source};
use twox_hash::XxHash3_64;

/// The equal calls that are shown on either side of a change.
const CONTEXT: u64 = 3;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether to leave out what belongs to the driver.
    pub portable: bool,
    /// How many differing calls to show.
    pub limit: u64,
}

/// A trace as the lines that are compared.
struct Lines {
    source: Box<dyn Source>,
    printer: Printer,
    portable: bool,
    call: Call,
    line: String,
    next: u64,
}

impl Lines {
    fn new(source: Box<dyn Source>, portable: bool) -> Self {
        let printer = Printer::new(source.header());
        Self { source, printer, portable, call: Call::default(), line: String::new(), next: 0 }
    }

    fn read(&mut self) -> Result<bool, Error> {
        let has_read = self.source.read(&mut self.call)?;
        self.next += 1;
        Ok(has_read)
    }

    fn text(&mut self) -> &str {
        if self.portable {
            self.call = Call { reason: None, ..self.call.without_the_driver() };
        }
        self.line.clear();
        self.printer.write_call(&mut self.line, &self.call);
        &self.line
    }

    /// Shows the calls of `range` that have not been passed yet.
    fn show(&mut self, out: &mut String, sign: char, range: Range<u64>) -> Result<(), Error> {
        if self.next == 0 {
            self.next = self.source.seek(range.start)?;
        }
        while self.next < range.end && self.read()? {
            let number = self.next - 1;
            if number >= range.start {
                _ = writeln!(out, "{sign} {number} {}", self.text());
            }
        }
        Ok(())
    }
}

pub enum Verdict {
    /// With the number of calls.
    Equal(u64),
    Different,
}

/// `open` gives the first trace for 0 and the second for 1. `show` gets the report piece by piece.
pub fn compare<E: From<Error>>(
    open: impl Fn(usize) -> Result<Box<dyn Source>, E>,
    options: Options,
    mut show: impl FnMut(&str),
) -> Result<Verdict, E> {
    let lines = |side| open(side).map(|source| Lines::new(source, options.portable));
    let hashes =
        |mut lines: Lines| Side::new(move || Ok(lines.read()?.then(|| XxHash3_64::oneshot(lines.text().as_bytes()))));
    let mut aligner = Aligner::new([hashes(lines(0)?), hashes(lines(1)?)]);
    let mut next = aligner.next_change()?;
    let Some([first, other_first]) = &next else { return Ok(Verdict::Equal(aligner.sides[0].position)) };
    show(&format!(
        "first divergence at call {} of the first trace, and {} of the second\n",
        first.start, other_first.start
    ));

    let (mut shown, mut room) = ([lines(0)?, lines(1)?], options.limit);
    while let Some(change) = next.take_if(|_| room > 0) {
        let mut out = String::new();
        let is_whole = show_change(&mut out, &mut shown, &change, &mut room)?;
        show(&std::mem::take(&mut out));
        next = aligner.next_change()?;
        let following = next.as_ref().map_or(u64::MAX, |[range, _]| range.start);
        if is_whole {
            shown[0].show(&mut out, ' ', change[0].end..following.min(change[0].end + CONTEXT))?;
        }
        show(&out);
    }
    if next.is_some() {
        show("more differences follow; --all shows them\n");
    }
    Ok(Verdict::Different)
}

/// Says whether there was room for all of it.
fn show_change(out: &mut String, shown: &mut [Lines; 2], change: &Change, room: &mut u64) -> Result<bool, Error> {
    let start = change[0].start.saturating_sub(CONTEXT);
    if start > shown[0].next || shown[0].next == 0 {
        _ = writeln!(out, "@@ {} {} @@", change[0].start, change[1].start);
    }
    shown[0].show(out, ' ', start..change[0].start)?;
    let lengths = change.each_ref().map(|range| range.end - range.start);
    let most = if lengths.contains(&0) { *room } else { room.div_ceil(2) };
    for ((lines, range), sign) in shown.iter_mut().zip(change).zip(['-', '+']) {
        let end = range.end.min(range.start.saturating_add(most));
        lines.show(out, sign, range.start..end)?;
        if end < range.end {
            _ = writeln!(out, "{sign} and {} more calls", range.end - end);
        }
    }
    let [one, other] = shown.each_ref().map(|lines| &lines.call);
    if lengths == [1, 1] && one.function == other.function {
        let differing = one.values().zip(other.values()).filter(|((_, one), (_, other))| one != other);
        let names: Vec<&str> = differing.map(|((param, _), _)| param.name).collect();
        if !names.is_empty() {
            _ = writeln!(out, "? differs in: {}", names.join(", ").replace("return", "the result"));
        }
    }
    *room = room.saturating_sub(lengths[0] + lengths[1]);
    Ok(lengths.iter().all(|length| *length <= most))
}
