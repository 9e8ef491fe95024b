//! The list of calls: pages of it, the draws in it, and search.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use cgltrace_format::{Call, Printer, Source};
use cgltrace_inspect::outline::{Group, Kind, Outline};
use serde_json::{Value as Json, json};

use crate::cache::Cache;
use crate::index::{CHUNK, Index};
use crate::{Opener, lock};

const MOST_TEXT_BYTES: usize = 1000;
const CACHE_BYTES: usize = 8 << 20;
/// To read on this far is quicker than to seek.
const MOST_SKIPPED: u64 = 32 * CHUNK;
/// After so long a search gives what it has, and where to go on.
const SEARCH_TIME: Duration = Duration::from_millis(300);

#[derive(Clone)]
pub struct Row {
    pub number: u64,
    pub frame: u64,
    pub kind: Kind,
    /// Those that it is in, and the one that it opens.
    groups: Arc<[Group]>,
    text: String,
}

impl Row {
    pub fn to_json(&self) -> Json {
        let groups: Json = self.groups.iter().map(|it| json!({ "call": it.call, "label": &*it.label })).collect();
        json!({ "number": self.number, "frame": self.frame, "kind": self.kind, "groups": groups, "text": self.text })
    }

    pub fn is_within(&self, groups: &[u64]) -> bool {
        self.groups.iter().any(|group| group.call != self.number && groups.contains(&group.call))
    }
}

/// A place in the trace.
struct Cursor {
    source: Box<dyn Source>,
    outline: Outline,
    next: u64,
    call: Call,
    groups: Arc<[Group]>,
}

impl Cursor {
    /// The next row, with all of its text. Damage is an end like any other: the index tells of it.
    fn read(&mut self, printer: &Printer) -> Option<Row> {
        self.source.read(&mut self.call).ok().filter(|is_read| *is_read)?;
        let (number, frame, before) = (self.next, self.outline.frame(), Arc::clone(&self.groups));
        let kind = self.outline.step(number, &self.call);
        self.next += 1;
        if !self.outline.groups().iter().map(|it| it.call).eq(before.iter().map(|it| it.call)) {
            self.groups = self.outline.groups().into();
        }
        let groups = if kind == Kind::ClosesGroup { before } else { Arc::clone(&self.groups) };
        Some(Row { number, frame, kind, groups, text: printer.call(&self.call) })
    }
}

fn shortened(mut row: Row) -> Row {
    if row.text.len() > MOST_TEXT_BYTES {
        row.text = format!("{}…", &row.text[..row.text.floor_char_boundary(MOST_TEXT_BYTES)]);
    }
    row
}

pub struct Calls {
    open: Opener,
    index: Arc<Index>,
    printer: Printer,
    /// Where the last chunk ended. Whoever reads takes it, so that nobody waits for a search.
    cursor: Mutex<Option<Cursor>>,
    chunks: Mutex<Cache<u64, Arc<[Row]>>>,
}

impl Calls {
    pub fn new(open: Opener, index: Arc<Index>, printer: Printer) -> Self {
        Self { open, index, printer, cursor: Mutex::default(), chunks: Mutex::new(Cache::new(CACHE_BYTES)) }
    }

    /// At the start of a chunk; `None` beyond the last.
    fn cursor(&self, chunk: u64, last: Option<Cursor>) -> Result<Option<Cursor>> {
        let contents = self.index.when(|contents| contents.chunks.len() as u64 > chunk);
        let Some(outline) = contents.chunks.get(chunk as usize).map(|it| it.outline.clone()) else { return Ok(None) };
        drop(contents);
        let (start, mut call) = (chunk * CHUNK, Call::default());
        let (mut source, next) =
            match last.filter(|it| start.checked_sub(it.next).is_some_and(|gap| gap < MOST_SKIPPED)) {
                Some(cursor) => (cursor.source, cursor.next),
                None => {
                    let mut source = (self.open)()?;
                    let next = source.seek(start)?;
                    (source, next)
                }
            };
        for _ in next..start {
            source.read(&mut call)?;
        }
        Ok(Some(Cursor { source, groups: outline.groups().into(), outline, next: start, call }))
    }

    fn chunk(&self, chunk: u64) -> Result<Arc<[Row]>> {
        if let Some(rows) = lock(&self.chunks).get(&chunk) {
            return Ok(rows);
        }
        let last = lock(&self.cursor).take();
        let Some(mut cursor) = self.cursor(chunk, last)? else { return Ok(Arc::default()) };
        let rows: Arc<[Row]> = (0..CHUNK).map_while(|_| cursor.read(&self.printer)).map(shortened).collect();
        *lock(&self.cursor) = Some(cursor);
        let bytes = rows.iter().map(|row| size_of::<Row>() + row.text.capacity()).sum();
        lock(&self.chunks).put(chunk, Arc::clone(&rows), bytes);
        Ok(rows)
    }

    pub fn row(&self, number: u64) -> Result<Option<Row>> {
        Ok(self.chunk(number / CHUNK)?.get((number % CHUNK) as usize).cloned())
    }

    /// Up to `count` rows from `from` on, or before it, the nearest first. `is_wanted` takes only landmarks if
    /// `skips_plain` is set.
    pub fn walk(
        &self,
        from: u64,
        is_back: bool,
        count: usize,
        skips_plain: bool,
        is_wanted: impl Fn(&Row) -> bool,
    ) -> Result<Vec<Row>> {
        let from = from.min(self.index.when(|contents| contents.calls > from).calls);
        let (mut found, mut chunk) = (Vec::new(), Some(from / CHUNK));
        while let Some(at) = chunk.filter(|_| found.len() < count) {
            let has_landmarks =
                self.index.when(|it| it.chunks.len() as u64 > at).chunks.get(at as usize).map(|it| it.has_landmarks);
            match has_landmarks {
                None => break,
                Some(false) if skips_plain => {}
                Some(_) => {
                    let rows = self.chunk(at)?;
                    let rows = rows.iter().filter(|row| (row.number < from) == is_back && is_wanted(row));
                    let room = count - found.len();
                    if is_back {
                        found.extend(rows.rev().take(room).cloned())
                    } else {
                        found.extend(rows.take(room).cloned())
                    }
                }
            }
            chunk = if is_back { at.checked_sub(1) } else { Some(at + 1) };
        }
        Ok(found)
    }

    /// The first draw from `from` on, or the last before it.
    pub fn draw(&self, from: u64, is_back: bool) -> Result<Option<u64>> {
        Ok(self.walk(from, is_back, 1, true, |row| row.kind == Kind::Draw)?.first().map(|row| row.number))
    }

    /// The calls whose text has each of the words, in either case, and the call to go on from if there may be more.
    pub fn search(&self, words: &str, from: u64, count: usize) -> Result<(Vec<Row>, Option<u64>)> {
        let (words, mut found, started) = (words.to_ascii_lowercase(), Vec::new(), Instant::now());
        let Some(mut cursor) = self.cursor(from / CHUNK, None)? else { return Ok((found, None)) };
        while let Some(row) = cursor.read(&self.printer) {
            let text = row.text.to_ascii_lowercase();
            if row.number >= from && words.split_whitespace().all(|word| text.contains(word)) {
                found.push(shortened(row));
            }
            if found.len() >= count || (cursor.next % CHUNK == 0 && started.elapsed() > SEARCH_TIME) {
                return Ok((found, Some(cursor.next)));
            }
        }
        Ok((found, None))
    }
}
