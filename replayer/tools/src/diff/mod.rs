//! Compares two traces call by call. Each is read twice at once: ahead for the alignment, and behind for the text.

pub mod align;
mod side;

use align::{Aligner, Change};
use cgltrace_format::{Call, Error, Source};
use side::{Lines, hashes};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::readable::source_lines;

/// The equal calls that are shown on either side of a change.
const CONTEXT: u64 = 3;
/// Longer shaders are not compared line by line, and no more of their lines are shown.
const SOURCE_LINES: usize = 10_000;
const SHOWN_SOURCE_LINES: usize = 40;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether to leave out what belongs to the driver.
    pub portable: bool,
    /// How many differing calls to show.
    pub limit: u64,
}

pub enum Verdict {
    /// With the number of calls.
    Equal(u64),
    Different,
}

/// How many calls at the start are stored as the same bytes, and so need not be read.
fn common_start([one, other]: [&dyn Source; 2]) -> u64 {
    if one.header().names != other.header().names {
        return 0;
    }
    let pairs = one.digests().into_iter().zip(other.digests());
    pairs.take_while(|(one, other)| one == other).last().map_or(0, |((calls, _), _)| calls)
}

/// `open` gives the first trace for 0 and the second for 1. `show` gets the report piece by piece.
pub fn compare<E: From<Error>>(
    open: impl Fn(usize) -> Result<Box<dyn Source>, E>,
    options: Options,
    mut show: impl FnMut(&str),
) -> Result<Verdict, E> {
    let (one, other) = (open(0)?, open(1)?);
    let start = common_start([&*one, &*other]);
    let mut aligner = Aligner::new(hashes([one, other], options.portable, start)?);
    let mut next = aligner.next_change()?;
    let Some([first, other_first]) = &next else { return Ok(Verdict::Equal(aligner.sides[0].position)) };
    show(&format!(
        "first divergence at call {} of the first trace, and {} of the second\n",
        first.start, other_first.start
    ));

    let mut shown = [
        Lines::new(open(0)?, options.portable, first.start)?,
        Lines::new(open(1)?, options.portable, other_first.start)?,
    ];
    let mut room = options.limit;
    while let Some(change) = next.take_if(|_| room > 0) {
        let is_whole = show_change(&mut show, &mut shown, &change, &mut room)?;
        next = aligner.next_change()?;
        let following = next.as_ref().map_or(u64::MAX, |[range, _]| range.start);
        if is_whole {
            shown[0].show(&mut show, ' ', change[0].end..following.min(change[0].end + CONTEXT))?;
        }
    }
    if next.is_some() {
        show("more differences follow; --all shows them\n");
    }
    Ok(Verdict::Different)
}

/// Says whether there was room for all of it.
fn show_change(
    show: &mut impl FnMut(&str),
    shown: &mut [Lines; 2],
    change: &Change,
    room: &mut u64,
) -> Result<bool, Error> {
    let start = change[0].start.saturating_sub(CONTEXT);
    if shown[0].shown_to.is_none_or(|end| start > end) {
        show(&format!("@@ {} {} @@\n", change[0].start, change[1].start));
    }
    shown[0].show(show, ' ', start..change[0].start)?;
    let lengths = change.each_ref().map(|range| range.end - range.start);
    let most = if lengths.contains(&0) { *room } else { room.div_ceil(2) };
    for ((lines, range), sign) in shown.iter_mut().zip(change).zip(['-', '+']) {
        let end = range.end.min(range.start.saturating_add(most));
        lines.show(show, sign, range.start..end)?;
        if end < range.end {
            show(&format!("{sign} and {} more calls\n", range.end - end));
        }
    }
    let [one, other] = shown.each_ref().map(|lines| &lines.last);
    if lengths == [1, 1] && one.function == other.function {
        explain(show, one, other);
    }
    *room = room.saturating_sub(lengths[0] + lengths[1]);
    Ok(lengths.iter().all(|length| *length <= most))
}

/// Names the arguments in which two calls of one function differ, and the lines in which their shaders do.
fn explain(show: &mut impl FnMut(&str), one: &Call, other: &Call) {
    let differing = || one.values().zip(other.values()).filter(|((_, one), (_, other))| one != other);
    let names: Vec<&str> = differing().map(|((param, _), _)| param.name).collect();
    if !names.is_empty() {
        show(&format!("? differs in: {}\n", names.join(", ").replace("return", "the result")));
    }
    for ((param, one), (_, other)) in differing() {
        let [Some(ones), Some(others)] =
            [one, other].map(|it| source_lines(param, it).filter(|it| it.len() <= SOURCE_LINES))
        else {
            continue;
        };
        let changes =
            capture_diff_slices(Algorithm::Myers, &ones, &others).into_iter().filter(|it| it.tag() != DiffTag::Equal);
        let lines = changes.flat_map(|change| {
            change.old_range().map(|at| ('-', at, &ones[at])).chain(change.new_range().map(|at| ('+', at, &others[at])))
        });
        lines
            .take(SHOWN_SOURCE_LINES)
            .for_each(|(sign, at, line)| show(&format!("? {sign} line {}: {line}\n", at + 1)));
    }
}
