//! The lines in which two transcripts differ, as a unified diff. Neither is held in memory.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use cgltrace_format::text::{Lines, printable};
use cgltrace_format::{Error, input};
use cgltrace_tools::diff::align::{Aligner, Side};
use twox_hash::XxHash3_64;

use crate::CallChanges;

const CONTEXT: u64 = 3;
const SHOWN_LINES: usize = 400;
/// Of one change, so that what went does not crowd out what came.
const SHOWN_OF_CHANGE: u64 = 100;
const SHOWN_CHARACTERS: usize = 2000;

fn hashes(path: &Path) -> Result<Side<'_>, Error> {
    let (mut lines, mut numbers) = (Lines::new(input::open(path)?), 0..);
    Ok(Side::new(0, move || {
        let line = lines.next_line().map_err(|problem| problem.at(path))?;
        Ok(line.and_then(|line| Some((numbers.next()?, XxHash3_64::oneshot(line.as_bytes())))))
    }))
}

/// Whether the two have the same lines, space at their ends aside.
pub fn are_equal([one, other]: [&Path; 2]) -> Result<bool, Error> {
    let (mut one, mut other) = (Cursor::open(one)?, Cursor::open(other)?);
    loop {
        match (one.next_line()?, other.next_line()?) {
            (None, None) => return Ok(true),
            (one, other) if one != other => return Ok(false),
            _ => {}
        }
    }
}

struct Cursor<'a> {
    path: &'a Path,
    lines: Lines<File>,
    next: u64,
    /// The last line that was passed and is not a row under a call.
    call: String,
}

fn shown(line: &str) -> String {
    let (start, rest) = line.split_at(line.floor_char_boundary(SHOWN_CHARACTERS));
    printable(&start.replace('\t', "    ")).into_owned() + if rest.is_empty() { "" } else { "…" }
}

impl<'a> Cursor<'a> {
    fn open(path: &'a Path) -> Result<Self, Error> {
        Ok(Self { path, lines: Lines::new(input::open(path)?), next: 0, call: String::new() })
    }

    fn next_line(&mut self) -> Result<Option<&str>, Error> {
        self.next += 1;
        self.lines.next_line().map_err(|problem| problem.at(self.path))
    }

    /// The lines of `range` that have not been passed yet.
    fn show(&mut self, sign: char, range: Range<u64>) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        while self.next < range.end {
            let Some(line) = self.lines.next_line().map_err(|problem| problem.at(self.path))? else { break };
            if self.next >= range.start {
                lines.push(format!("{sign}{}", shown(line)));
            } else if !line.trim_start().starts_with('|') {
                line.clone_into(&mut self.call);
            }
            self.next += 1;
        }
        Ok(lines)
    }
}

pub fn changes(paths: [&Path; 2]) -> Result<CallChanges, Error> {
    let mut aligner = Aligner::new([hashes(paths[0])?, hashes(paths[1])?]);
    let (mut cursors, mut changes) = ([Cursor::open(paths[0])?, Cursor::open(paths[1])?], CallChanges::default());
    let mut next = aligner.next_change()?;
    while let Some(change) = next.take() {
        let (lines, start) = (&mut changes.lines, change[0].start.saturating_sub(CONTEXT));
        if lines.len() >= SHOWN_LINES {
            changes.has_more = true;
            break;
        }
        let is_apart = start > cursors[0].next || lines.is_empty();
        let before = cursors[0].show(' ', start..change[0].start)?;
        if is_apart {
            // Deep in a shader or an array, say whose it is.
            let is_row = before.first().is_some_and(|line| line.trim_start().starts_with('|'));
            let call = if is_row { format!(" {}", shown(cursors[0].call.trim_start())) } else { String::new() };
            lines.push(format!("@@ -{} +{} @@{call}", change[0].start + 1, change[1].start + 1));
        }
        lines.extend(before);
        for ((cursor, range), sign) in cursors.iter_mut().zip(&change).zip(['-', '+']) {
            let end = range.end.min(range.start + SHOWN_OF_CHANGE);
            lines.extend(cursor.show(sign, range.start..end)?);
            lines.extend((end < range.end).then(|| format!("{sign}// and {} more lines", range.end - end)));
        }
        next = aligner.next_change()?;
        let following = next.as_ref().map_or(u64::MAX, |[range, _]| range.start);
        lines.extend(cursors[0].show(' ', change[0].end..following.min(change[0].end + CONTEXT))?);
    }
    Ok(changes)
}
