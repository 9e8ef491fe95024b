//! A run of records, rearranged so that like bytes lie together.
//!
//! First the number of records and their tags, as a plane of low bytes and one of high bytes. Then, for each tag in
//! ascending order, the bodies of its records: each word less the same word of the body before, split into one plane
//! for every byte. General records come last, whole, each after its length in two bytes.

use cgltrace_api::{FunctionId, Role};

use super::block::Fault;
use super::record::{self, Fetch, GENERAL, SPILLED, THREAD, body_words};
use crate::{Call, limits};

/// The bodies of the records of one tag.
#[derive(Default)]
struct Column {
    tag: u16,
    width: usize,
    words: Vec<u32>,
    /// Reading: how many records there are, then the next word to give.
    at: usize,
}

/// Columns in the order of their first use.
struct Columns {
    by_tag: Vec<u16>,
    all: Vec<Column>,
}

impl Default for Columns {
    fn default() -> Self {
        Self { by_tag: vec![u16::MAX; 1 << 16], all: Vec::new() }
    }
}

impl Columns {
    #[inline]
    fn of(&mut self, tag: u16) -> Result<&mut Column, Fault> {
        let place = &mut self.by_tag[usize::from(tag)];
        if *place == u16::MAX {
            let width = body_words(tag.into()).ok_or_else(|| record::unknown_function(tag))?;
            *place = self.all.len() as u16;
            self.all.push(Column { tag, width, ..Column::default() });
        }
        Ok(&mut self.all[usize::from(*place)])
    }

    /// Empties every column. One keeps its memory only while it uses a good part of it.
    fn clear(&mut self) {
        for column in &mut self.all {
            column.words.shrink_to(column.words.len() * 2);
            column.words.clear();
            column.at = 0;
        }
    }

    fn ascending(&mut self) -> Vec<&mut Column> {
        let mut columns: Vec<&mut Column> = self.all.iter_mut().collect();
        columns.sort_by_key(|column| column.tag);
        columns
    }
}

/// What a run of records held.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub calls: u32,
    pub swaps: u32,
    /// The words that were taken: whole records only.
    pub words: usize,
}

#[derive(Default)]
pub struct Encoder {
    columns: Columns,
    tags: Vec<u16>,
    general: Vec<u8>,
    /// Each block starts by naming its thread, so that it can be read alone.
    pub thread: u32,
}

impl Encoder {
    /// Rearranges the whole records at the start of `log` into `out`.
    pub fn encode(&mut self, log: &[u32], out: &mut Vec<u8>) -> Result<Tally, Fault> {
        self.columns.clear();
        self.general.clear();
        self.tags.clear();
        self.tags.push(THREAD);
        self.columns.of(THREAD)?.words.push(self.thread);
        let mut tally = Tally::default();
        while let Some((&first, rest)) = log[tally.words..].split_first() {
            let column = self.columns.of(first as u16)?;
            let is_general = column.tag == GENERAL;
            let width = if is_general { body_words(first).unwrap_or(0) } else { column.width };
            let Some(body) = rest.get(..width) else { break };
            if is_general {
                let (len, start) = ((first >> 16) as u16, self.general.len() + 2);
                self.general.extend(len.to_le_bytes());
                self.general.extend(body.iter().flat_map(|word| word.to_le_bytes()));
                self.general.truncate(start + usize::from(len));
                tally.swaps += u32::from(is_swap(function_of(&self.general[start..])));
            } else {
                // Bodies are a few words long: a loop beats a call of memcpy.
                body.iter().for_each(|word| column.words.push(*word));
            }
            self.tags.push(first as u16);
            tally.words += 1 + width;
        }
        let threads = &self.columns.of(THREAD)?.words;
        self.thread = threads.last().copied().unwrap_or(0);
        tally.calls = (self.tags.len() - threads.len()) as u32;
        for column in self.columns.all.iter().filter(|column| is_swap(Some(column.tag))) {
            tally.swaps += self.tags.iter().filter(|tag| **tag == column.tag).count() as u32;
        }

        out.clear();
        out.extend((self.tags.len() as u32).to_le_bytes());
        out.extend(self.tags.iter().map(|tag| *tag as u8));
        out.extend(self.tags.iter().map(|tag| (tag >> 8) as u8));
        self.columns.ascending().into_iter().for_each(|column| split_planes(column, out));
        out.extend_from_slice(&self.general);
        Ok(tally)
    }
}

/// The function id that starts an encoded record.
fn function_of(record: &[u8]) -> Option<u16> {
    bincode::decode_from_slice(record, bincode::config::standard()).ok().map(|(wire, _)| wire)
}

fn is_swap(wire: Option<u16>) -> bool {
    wire.and_then(FunctionId::from_wire).is_some_and(|function| function.info().role == Role::Swap)
}

fn split_planes(column: &Column, out: &mut Vec<u8>) {
    let mut deltas: Vec<u32> = Vec::new();
    for field in 0..column.width.min(column.words.len()) {
        let mut last = 0;
        let words = column.words.chunks_exact(column.width).map(|body| body[field]);
        deltas.clear();
        deltas.extend(words.map(|word| word.wrapping_sub(std::mem::replace(&mut last, word))));
        for shift in [0, 8, 16, 24] {
            out.extend(deltas.iter().map(|delta| (delta >> shift) as u8));
        }
    }
}

fn join_planes(column: &mut Column, planes: &[u8], rows: usize) {
    column.words.resize(rows * column.width, 0);
    for (field, planes) in planes.chunks_exact(rows * 4).enumerate() {
        let plane = |at: usize| planes[at * rows..][..rows].iter().copied();
        let deltas = plane(0).zip(plane(1)).zip(plane(2).zip(plane(3)));
        let mut last: u32 = 0;
        for (body, ((a, b), (c, d))) in column.words.chunks_exact_mut(column.width).zip(deltas) {
            last = last.wrapping_add(u32::from_le_bytes([a, b, c, d]));
            body[field] = last;
        }
    }
}

#[derive(Default)]
pub struct Decoder {
    columns: Columns,
    tags: Vec<u16>,
    next_tag: usize,
    contents: Vec<u8>,
    /// Where in `contents` the next general record is.
    next_general: usize,
    thread: u32,
}

impl Decoder {
    /// Takes the contents of a call block and gives the number of its calls.
    pub fn load(&mut self, contents: Vec<u8>) -> Result<u32, Fault> {
        let loaded = self.arrange(&contents);
        if loaded.is_err() {
            self.tags.clear();
        }
        self.contents = contents;
        loaded
    }

    fn arrange(&mut self, contents: &[u8]) -> Result<u32, Fault> {
        const SHORT: &str = "a block of calls is shorter than its records";
        self.columns.clear();
        self.tags.clear();
        self.next_tag = 0;
        let (count, rest) = contents.split_first_chunk().ok_or(SHORT)?;
        let count = u32::from_le_bytes(*count) as usize;
        let (tags, mut rest) = rest.split_at_checked(count * 2).ok_or(SHORT)?;
        self.tags.extend(tags[..count].iter().zip(&tags[count..]).map(|(low, high)| u16::from_le_bytes([*low, *high])));
        for &tag in &self.tags {
            self.columns.of(tag)?.at += 1;
        }
        let calls = count - self.columns.of(THREAD)?.at;
        for column in self.columns.ascending().into_iter().filter(|column| column.at > 0) {
            let rows = std::mem::take(&mut column.at);
            let planes;
            (planes, rest) = rest.split_at_checked(rows * column.width * 4).ok_or(SHORT)?;
            join_planes(column, planes, rows);
        }
        self.next_general = contents.len() - rest.len();
        Ok(calls as u32)
    }

    /// Fills `call` with the next call of the block; `false` is its end.
    #[inline]
    pub fn read(&mut self, heap: &mut impl Fetch, call: &mut Call) -> Result<bool, Fault> {
        while let Some(&tag) = self.tags.get(self.next_tag) {
            self.next_tag += 1;
            let column = self.columns.of(tag)?;
            let body = &column.words[column.at..][..column.width];
            column.at += column.width;
            call.thread = self.thread;
            match FunctionId::from_wire(tag) {
                Some(function) => record::read_plain(function.info(), body, call),
                None if tag == THREAD && body[0] < limits::THREADS => {
                    self.thread = body[0];
                    continue;
                }
                None if tag == THREAD => return Err("a thread number is beyond the limit".into()),
                None if tag == SPILLED => record::read_spilled(body, heap, call)?,
                None => {
                    let rest = self.contents[self.next_general..].split_first_chunk();
                    let bytes = rest.and_then(|(len, rest)| rest.get(..usize::from(u16::from_le_bytes(*len))));
                    let bytes = bytes.ok_or("a record runs past the end of its block")?;
                    self.next_general += 2 + bytes.len();
                    record::read_general(bytes, heap, call)?;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}
