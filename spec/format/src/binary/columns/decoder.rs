//! Gives the calls of a block.

use cgltrace_api::FunctionId;

use super::guess::Guess;
use super::table::{Column, Table, padding};
use super::{SHORT, first_version};
use crate::binary::block::Fault;
use crate::binary::record::{self, Fetch, SPILLED, THREAD};
use crate::{Call, limits};

#[derive(Default)]
pub struct Decoder {
    table: Table,
    /// The position in the block's order of the next record.
    next: usize,
    /// By column: where its next body starts, and its function if it is a plain one.
    cursors: Vec<(usize, Option<FunctionId>)>,
    bytes: Vec<u8>,
    thread: u32,
}

fn take<'a>(rest: &mut &'a [u8], len: usize) -> Result<&'a [u8], Fault> {
    Ok(rest.split_off(..len).ok_or(SHORT)?)
}

fn word(rest: &mut &[u8]) -> Result<u32, Fault> {
    Ok(take(rest, 4)?.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte)))
}

impl Decoder {
    /// Takes the contents of a call block and gives the number of its calls.
    pub fn load(&mut self, contents: &[u8], continues: bool) -> Result<u32, Fault> {
        if continues && self.table.columns.is_empty() {
            return Err("a block builds on one that is missing".into());
        }
        self.table.start_block(continues);
        let loaded = self.arrange(contents);
        self.ready(loaded)
    }

    /// As [`Self::load`], for a block of format version 1.
    pub fn load_first_version(&mut self, contents: &[u8]) -> Result<u32, Fault> {
        self.load_records(&first_version::records(contents)?)
    }

    /// As [`Self::load`], for records as the recorder writes them.
    pub fn load_records(&mut self, log: &[u32]) -> Result<u32, Fault> {
        self.table.start_block(false);
        let loaded = self.table.fill(log).map(drop);
        self.ready(loaded)
    }

    fn ready(&mut self, loaded: Result<(), Fault>) -> Result<u32, Fault> {
        self.next = 0;
        loaded.inspect_err(|_| self.table.start_block(false))?;
        let cursor = |column: &Column| (column.rows.start * column.width, FunctionId::from_wire(column.first as u16));
        self.cursors = self.table.columns.iter().map(cursor).collect();
        let calls = self.table.columns.iter().filter(|column| column.first as u16 != THREAD);
        Ok(calls.map(|column| column.rows.len() as u32).sum())
    }

    fn arrange(&mut self, mut rest: &[u8]) -> Result<(), Fault> {
        let (table, rest) = (&mut self.table, &mut rest);
        let (records, new_columns) = (word(rest)? as usize, word(rest)?);
        let mut size = table.size();
        for _ in 0..new_columns {
            let number = table.add_column(word(rest)?, take(rest, 1)? != [0])?;
            size += table.columns[usize::from(number)].width;
            check_size(size)?;
        }
        let mut order = std::mem::take(&mut table.order);
        order.extend(take(rest, records)?.iter().map(|low| u16::from(*low)));
        if table.columns.len() > 256 {
            order.iter_mut().zip(take(rest, records)?).for_each(|(number, high)| *number |= u16::from(*high) << 8);
        }
        order.iter().try_for_each(|number| table.count(*number).map(drop)).ok_or("a record is in no column")?;
        table.order = order;
        check_size(table.size())?;
        read_bodies(&mut table.columns, rest)
    }

    /// Fills `call` with the next call of the block; `false` is its end.
    #[inline]
    pub fn read(&mut self, heap: &mut impl Fetch, call: &mut Call) -> Result<bool, Fault> {
        while let Some(&number) = self.table.order.get(self.next) {
            self.next += 1;
            let (column, (at, function)) =
                (&self.table.columns[usize::from(number)], &mut self.cursors[usize::from(number)]);
            let body = &column.words[*at..][..column.width];
            *at += column.width;
            call.thread = self.thread;
            match (function, column.first as u16) {
                (Some(function), _) => record::read_plain(function.info(), body, call),
                (None, THREAD) if body[0] < limits::THREADS => {
                    self.thread = body[0];
                    continue;
                }
                (None, THREAD) => return Err("a thread number is beyond the limit".into()),
                (None, SPILLED) => record::read_spilled(body, heap, call)?,
                (None, _) => {
                    let len = (column.first >> 16) as usize;
                    self.bytes.clear();
                    self.bytes.extend(body.iter().flat_map(|word| word.to_le_bytes()));
                    record::read_general(&self.bytes[padding(len)..][..len], heap, call)?;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// As [`crate::Source::offer_plain`].
    pub fn offer_plain(&mut self, thread: u32, take: &mut dyn FnMut(FunctionId, &[u32]) -> bool) -> u64 {
        let (Table { order, columns, .. }, start) = (&self.table, self.next);
        let records = order.get(start..).filter(|_| self.thread == thread).unwrap_or_default();
        for &number in records {
            let (column, (at, function)) = (&columns[usize::from(number)], &mut self.cursors[usize::from(number)]);
            let is_narrow = |function: &FunctionId| function.info().params.len() == column.width;
            if !function.filter(is_narrow).is_some_and(|function| take(function, &column.words[*at..][..column.width]))
            {
                break;
            }
            (*at, self.next) = (*at + column.width, self.next + 1);
        }
        (self.next - start) as u64
    }

    /// Passes over up to `most` calls of the block, and gives their number.
    pub fn skip(&mut self, most: u64) -> u64 {
        let mut skipped = 0;
        while let Some(&number) = self.table.order.get(self.next).filter(|_| skipped < most) {
            let (column, (at, _)) = (&self.table.columns[usize::from(number)], &mut self.cursors[usize::from(number)]);
            match column.first as u16 {
                THREAD if column.words[*at] >= limits::THREADS => break,
                THREAD => self.thread = column.words[*at],
                _ => skipped += 1,
            }
            (*at, self.next) = (*at + column.width, self.next + 1);
        }
        skipped
    }
}

/// Planes of zeros take no room in a file, so a short block could claim any amount of memory.
fn check_size(words: usize) -> Result<(), Fault> {
    let too_large =
        || Fault::Bad(format!("a chain of blocks claims more than the limit of {} MiB", limits::CHAIN_BYTES >> 20));
    if words * 4 > limits::CHAIN_BYTES { Err(too_large()) } else { Ok(()) }
}

fn read_bodies(columns: &mut [Column], rest: &mut &[u8]) -> Result<(), Fault> {
    let is_guessed = |column: &Column| !column.rows.is_empty() && !column.is_verbatim();
    let (mut descriptions, mut lens) = (Vec::new(), [0; 4]);
    for column in columns.iter().filter(|column| is_guessed(column)) {
        for &described in take(rest, column.width)? {
            descriptions.push(described);
            (0..4).filter(|at| described >> at & 1 != 0).for_each(|at| lens[at] += column.rows.len());
        }
    }
    for column in columns.iter_mut().filter(|column| column.is_verbatim()) {
        let bodies = take(rest, column.rows.len() * column.width * 4)?;
        column.words.extend(bodies.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)));
    }
    let mut planes: [&[u8]; 4] = Default::default();
    for at in (0..4).rev() {
        planes[at] = take(rest, lens[at])?;
    }
    let (mut descriptions, mut left) = (descriptions.into_iter(), Vec::new());
    for column in columns.iter_mut().filter(|column| is_guessed(column)) {
        column.words.resize(column.rows.end * column.width, 0);
        for (field, described) in (0..column.width).zip(&mut descriptions) {
            left.clear();
            left.resize(column.rows.len(), 0);
            for (at, plane) in planes.iter_mut().enumerate().filter(|(at, _)| described >> at & 1 != 0) {
                let bytes = take(plane, left.len())?;
                left.iter_mut().zip(bytes).for_each(|(left, byte)| *left |= u32::from(*byte) << (8 * at));
            }
            Guess::numbered(described >> 4).put_back(column, field, &left);
        }
    }
    Ok(())
}
