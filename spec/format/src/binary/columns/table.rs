//! Records by column, as both the writer and the reader of a chain of blocks keep them.

use std::ops::Range;

use cgltrace_api::{FunctionId, Role};
use rustc_hash::FxHashMap;

use crate::binary::block::Fault;
use crate::binary::record::{self, GENERAL, body_words};

/// Beyond this many columns, general records are told apart by their size alone, so that a number still fits 16 bits.
const MANY_COLUMNS: usize = 50_000;

/// Rows of a column that lie within one frame, from `row` on.
#[derive(Clone, Copy)]
struct Run {
    row: usize,
    /// How many rows the column had in its frame before.
    lag: usize,
}

/// The bodies of the records of one function and size. Row 0 is all zeros, and stands for whatever came before.
pub struct Column {
    /// The first word of each record.
    pub first: u32,
    pub width: usize,
    pub ends_frame: bool,
    pub words: Vec<u32>,
    /// The rows of the block at hand.
    pub rows: Range<usize>,
    /// The frame of the last row, and where that frame's rows start.
    frame: (u32, usize),
    runs: Vec<Run>,
}

/// The zero bytes before a general record of `len` bytes. Two bytes follow a call's last argument, so with these the
/// floats of an array that comes last each fill a word.
pub fn padding(len: usize) -> usize {
    2_usize.wrapping_sub(len) % 4
}

impl Column {
    /// The rows of the block, frame by frame, each with its lag.
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let ends = self.runs.iter().skip(1).map(|run| run.row).chain([self.rows.end]);
        self.runs.iter().zip(ends).map(|(run, end)| (run.row..end, run.lag.max(1)))
    }

    /// Whether the block holds its bodies as they are, since there is next to nothing to guess from.
    pub fn is_verbatim(&self) -> bool {
        self.rows.end <= 3
    }
}

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// The column of each record of the block.
    pub order: Vec<u16>,
    /// The frames that have ended in the chain.
    pub frames: u32,
    /// One more than the column of each tag.
    by_tag: Vec<u16>,
    general: FxHashMap<(u32, u16), u16>,
    bytes: Vec<u8>,
    /// The memory of the last chain's columns, last to first. The next mostly has the same ones in the same order.
    spare: Vec<Vec<u32>>,
}

impl Table {
    pub fn start_block(&mut self, continues: bool) {
        self.order.clear();
        if !continues {
            (self.frames, self.by_tag) = (0, Vec::new());
            let emptied = |Column { mut words, .. }| {
                words.shrink_to(words.len() * 2);
                words.clear();
                words
            };
            self.spare = self.columns.drain(..).rev().map(emptied).collect();
            self.general.clear();
        }
        for column in &mut self.columns {
            let last = Run { row: column.rows.end, lag: column.runs.last().map_or(0, |run| run.lag) };
            column.rows.start = column.rows.end;
            column.runs.clear();
            column.runs.push(last);
        }
    }

    /// The words that the chain's records take, with those of the block at hand.
    pub fn size(&self) -> usize {
        self.columns.iter().map(|column| column.rows.end * (column.width + 1)).sum()
    }

    pub fn add_column(&mut self, first: u32, ends_frame: bool) -> Result<u16, Fault> {
        let len = (first >> 16) as usize;
        let width = match body_words(first) {
            _ if first as u16 == GENERAL => (padding(len) + len).div_ceil(4),
            width => width.ok_or_else(|| record::unknown_function(first as u16))?,
        };
        let number = u16::try_from(self.columns.len()).ok().filter(|&number| number < u16::MAX);
        let (frame, runs) = ((self.frames, 1), vec![Run { row: 1, lag: 0 }]);
        let mut words = self.spare.pop().unwrap_or_default();
        words.resize(width, 0);
        self.columns.push(Column { first, width, ends_frame, words, rows: 1..1, frame, runs });
        number.ok_or_else(|| "a block has too many kinds of record".into())
    }

    /// Counts the next record of the block, which is in this column.
    #[inline]
    pub fn count(&mut self, number: u16) -> Option<&mut Column> {
        let column = self.columns.get_mut(usize::from(number))?;
        let row = column.rows.end;
        if column.frame.0 != self.frames {
            column.runs.push(Run { row, lag: row - column.frame.1 });
            column.frame = (self.frames, row);
        }
        column.rows.end += 1;
        self.frames = self.frames.wrapping_add(column.ends_frame.into());
        Some(column)
    }

    /// Adds the whole records at the start of `log`, and gives the number of their words.
    pub fn fill(&mut self, log: &[u32]) -> Result<usize, Fault> {
        self.by_tag.resize(1 << 16, 0);
        let mut rest = log;
        while let Some((&first, after)) = rest.split_first() {
            let taken = match self.by_tag[usize::from(first as u16)].checked_sub(1) {
                Some(number) => self.add_plain(number, after),
                None if first as u16 == GENERAL => self.add_general(first, after)?,
                None => {
                    let number = self.add_column(first & 0xFFFF, is_swap(first as u16))?;
                    self.by_tag[usize::from(first as u16)] = number + 1;
                    continue;
                }
            };
            let Some(taken) = taken else { break };
            rest = &after[taken..];
        }
        Ok(log.len() - rest.len())
    }

    #[inline]
    fn add_plain(&mut self, number: u16, after: &[u32]) -> Option<usize> {
        let body = after.get(..self.columns[usize::from(number)].width)?;
        let column = self.count(number)?;
        // Most bodies are a few words long. To copy four and drop some takes neither a loop nor a call of memcpy.
        let end = column.words.len() + body.len();
        match after.first_chunk::<4>().filter(|_| body.len() <= 4) {
            Some(four) => column.words.extend_from_slice(four),
            None => column.words.extend_from_slice(body),
        }
        column.words.truncate(end);
        self.order.push(number);
        Some(body.len())
    }

    fn add_general(&mut self, first: u32, after: &[u32]) -> Result<Option<usize>, Fault> {
        let len = (first >> 16) as usize;
        let Some(body) = after.get(..len.div_ceil(4)) else { return Ok(None) };
        let function = body.first().map_or(0, |word| function_of(word.to_le_bytes()));
        let key = (first, if self.columns.len() < MANY_COLUMNS || is_swap(function) { function } else { 0 });
        let number = match self.general.get(&key) {
            Some(&number) => number,
            None => {
                let number = self.add_column(first, is_swap(key.1))?;
                *self.general.entry(key).or_insert(number)
            }
        };
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.clear();
        bytes.resize(padding(len), 0);
        bytes.extend(body.iter().flat_map(|word| word.to_le_bytes()));
        bytes.resize(padding(len) + len + 2, 0);
        if let Some(column) = self.count(number) {
            column.words.extend(bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)));
        }
        self.order.push(number);
        self.bytes = bytes;
        Ok(Some(body.len()))
    }
}

/// The function id that starts an encoded record.
fn function_of(start: [u8; 4]) -> u16 {
    bincode::decode_from_slice(&start, bincode::config::standard()).map_or(0, |(wire, _)| wire)
}

fn is_swap(wire: u16) -> bool {
    FunctionId::from_wire(wire).is_some_and(|function| function.info().role == Role::Swap)
}
