//! What the page can ask for. Every answer is JSON.

use std::collections::HashMap;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::Result;
use cgltrace_format::{Header, Printer};
use cgltrace_inspect::Question;
use cgltrace_inspect::outline::{Kind, Outline};
use percent_encoding::percent_decode_str;
use serde_json::{Value as Json, json};

use crate::Trace;
use crate::calls::{Calls, Row};
use crate::findings::Findings;
use crate::index::Index;
use crate::replayer::{Replayer, in_background};

const MOST_ROWS: usize = 500;

/// The request is at fault, and not the trace or its replay.
#[derive(Debug)]
pub struct BadRequest(pub String);

impl std::fmt::Display for BadRequest {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for BadRequest {}

struct Query(HashMap<String, String>);

impl Query {
    fn parse(text: &str) -> Self {
        let decode = |value: &str| percent_decode_str(&value.replace('+', " ")).decode_utf8_lossy().into_owned();
        let pairs = text.split('&').filter_map(|pair| pair.split_once('='));
        Self(pairs.map(|(key, value)| (key.to_owned(), decode(value))).collect())
    }

    fn number<T: FromStr>(&self, key: &str) -> Result<T, BadRequest> {
        self.text(key)
            .parse()
            .map_err(|_| BadRequest(format!("`{key}` has to be a whole number that is not negative.")))
    }

    fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn has(&self, key: &str) -> bool {
        self.text(key) == "true"
    }

    fn count(&self) -> Result<usize, BadRequest> {
        Ok(self.number::<usize>("count")?.clamp(1, MOST_ROWS))
    }
}

pub struct Api {
    name: String,
    note: Option<String>,
    header: Header,
    index: Arc<Index>,
    calls: Calls,
    /// Each has its own place in the trace: the selected call, the strip of frames, and a pixel's frame.
    selection: Replayer,
    thumbnails: Replayer,
    pixels: Replayer,
    findings: Findings,
}

impl Api {
    pub fn new(Trace { name, open, frames, note, replay, diagnose, run }: Trace) -> Result<Self> {
        let (header, index) = (open()?.header().clone(), Index::start(Arc::clone(&open), Outline::new(frames)));
        Ok(Self {
            name,
            note,
            calls: Calls::new(open, Arc::clone(&index), Printer::new(&header)),
            header,
            index,
            selection: Replayer::new(Arc::clone(&replay)),
            pixels: Replayer::new(Arc::clone(&replay)),
            thumbnails: Replayer::new(Arc::new(move || in_background(replay()))),
            findings: Findings::new(diagnose, run),
        })
    }

    /// `None` if there is no such topic.
    pub fn answer(&self, topic: &str, query: &str) -> Result<Option<String>> {
        let query = Query::parse(query);
        let ask = |replayer: &Replayer, question| replayer.ask(question).map(|answer| answer.to_string());
        Ok(Some(match topic {
            "trace" => self.summary().to_string(),
            "frames" => self.frames(query.number("from")?, query.count()?).to_string(),
            "calls" => self.page(&query)?.to_string(),
            "search" => {
                let (rows, next) = self.calls.search(query.text("words"), query.number("from")?, query.count()?)?;
                json!({ "rows": rows.iter().map(Row::to_json).collect::<Json>(), "next": next }).to_string()
            }
            "draw" => json!(self.calls.draw(query.number("from")?, query.has("back"))?).to_string(),
            "call" => self.row(&query)?.to_json().to_string(),
            "findings" => self.findings.get().to_string(),
            "view" => self.view(&self.row(&query)?)?,
            "images" => ask(&self.selection, Question::State { call: self.row(&query)?.number, has_images: true })?,
            "vertices" => ask(
                &self.selection,
                Question::Vertices { call: self.row(&query)?.number, from: query.number("from")? },
            )?,
            "thumbnail" => ask(&self.thumbnails, Question::Thumbnail { call: self.row(&query)?.number })?,
            "pixel" => {
                let (row, pixel) = (self.row(&query)?, [query.number("x")?, query.number("y")?]);
                ask(&self.pixels, Question::Pixel { frame: row.frame, pixel, call: Some(row.number) })?
            }
            _ => return Ok(None),
        }))
    }

    fn row(&self, query: &Query) -> Result<Row> {
        let number = query.number("call")?;
        let missing = || BadRequest(format!("The trace has {} calls, and they count from 0.", self.index.now().calls));
        Ok(self.calls.row(number)?.ok_or_else(missing)?)
    }

    fn summary(&self) -> Json {
        let contents = self.index.now();
        json!({
            "name": self.name, "program": self.header.properties.get("program"),
            "calls": contents.calls, "frames": contents.frames.len(), "is_whole": contents.is_whole,
            "note": contents.damage.as_ref().or(self.note.as_ref()),
        })
    }

    /// It waits only for the first of them.
    fn frames(&self, from: usize, count: usize) -> Json {
        let contents = self.index.when(|contents| contents.frames.len() > from);
        let frames = contents.frames.iter().enumerate().skip(from).take(count);
        frames.map(|(number, frame)| json!({ "number": number, "last": frame.last, "draws": frame.draws })).collect()
    }

    fn page(&self, query: &Query) -> Result<Json> {
        let folded: Vec<u64> = query.text("folded").split(',').filter_map(|call| call.parse().ok()).collect();
        let (is_back, are_draws) = (query.has("back"), query.has("draws"));
        let is_left_out = |row: &Row| are_draws && matches!(row.kind, Kind::Other | Kind::ClosesGroup);
        let is_wanted = |row: &Row| !row.is_within(&folded) && !is_left_out(row);
        let mut rows = self.calls.walk(query.number("from")?, is_back, query.count()?, are_draws, is_wanted)?;
        rows.sort_by_key(|row| row.number);
        Ok(rows.iter().map(Row::to_json).collect())
    }

    /// With the state to hold it against: for a draw that of the draw before, and else that of the call before.
    fn view(&self, row: &Row) -> Result<String> {
        let first_gl_call = self.index.now().first_gl_call.filter(|first| *first <= row.number);
        let since = match row.kind {
            Kind::Draw => self.calls.draw(row.number, true)?.or(first_gl_call.and_then(|first| first.checked_sub(1))),
            _ => row.number.checked_sub(1),
        };
        // A step forward finds the earlier state where the replay stands, or among its answers.
        let state_at = |call| self.selection.ask(Question::State { call, has_images: false });
        let before = since.map(state_at).transpose()?;
        let (state, view) = (state_at(row.number)?, self.selection.ask(Question::View { call: row.number })?);
        let before = before.as_deref().unwrap_or("null");
        Ok(format!(r#"{{"view":{view},"state":{state},"since":{},"before":{before}}}"#, json!(since)))
    }
}
