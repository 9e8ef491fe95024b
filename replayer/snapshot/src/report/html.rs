//! One page that needs no other file.

use std::path::PathBuf;

use anyhow::Result;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use cgltrace_format::text::printable;
use minijinja::value::Serde;
use minijinja::{Environment, Value};
use serde_json::{Value as Json, json};
use twox_hash::XxHash3_128;

use super::{counts, has_failed, summary_lines};
use crate::{FrameChange, Outcome};

/// The images of all programs together. Each program that differs gets an equal part, and always its first frame.
const IMAGE_BYTES: usize = 12 << 20;

fn frame(change: &FrameChange, room: &mut usize) -> Json {
    let has_room = *room > 0;
    let mut embed = |path: &Option<PathBuf>| {
        let bytes = std::fs::read(path.as_ref().filter(|_| has_room)?).ok()?;
        *room = room.saturating_sub(bytes.len());
        Some(BASE64_STANDARD.encode(bytes))
    };
    json!({
        "title": printable(&change.title()),
        "what": printable(&change.what),
        "before": embed(&change.before),
        "after": embed(&change.after),
        "difference": embed(&change.difference),
    })
}

/// The line as its class, and its text before, within and after the part that `other` does not have.
fn line(text: &str, other: Option<&String>) -> Json {
    let class = match text.as_bytes().first() {
        Some(b'-') => "gone",
        Some(b'+') => "came",
        Some(b'@') => "place",
        _ => "",
    };
    let Some((body, other)) = text.get(1..).zip(other.and_then(|other| other.get(1..))) else {
        return json!([class, text, "", ""]);
    };
    let is_word = |character: char| character.is_alphanumeric() || "_.-".contains(character);
    let common = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(one, other)| one == other).map(|(one, _)| one.len_utf8()).sum()
    };
    let start = body[..common(&mut body.chars().zip(other.chars()))].trim_end_matches(is_word).len();
    let end = body.len() - common(&mut body[start..].chars().rev().zip(other[start..].chars().rev()));
    let end = body.len() - body[end..].trim_start_matches(is_word).len();
    json!([class, text[..=start], body[start..end], body[end..]])
}

/// Where as many lines came as went, each is held against its counterpart.
fn lines(lines: &[String]) -> Vec<Json> {
    let is_change = |line: &String| line.starts_with(['-', '+']);
    let runs = lines.chunk_by(|one, other| is_change(one) && is_change(other));
    runs.flat_map(|run| {
        let (gone, came) = run.split_at(run.len() / 2);
        let is_paired = gone.len() == came.len()
            && gone.iter().all(|line| line.starts_with('-'))
            && came.iter().all(|line| line.starts_with('+'));
        run.iter().zip(came.iter().chain(gone)).map(move |(text, other)| line(text, is_paired.then_some(other)))
    })
    .collect()
}

fn program(outcome: &Outcome, mut room: usize) -> Json {
    json!({
        "name": printable(&outcome.name),
        "verdict": outcome.verdict(),
        "is_notable": outcome.exit_code() > 0 || !outcome.details().is_empty(),
        "summary": summary_lines(outcome),
        "notes": outcome.notes.iter().map(|note| printable(note)).collect::<Json>(),
        "findings": outcome.findings.iter().map(|it| json!([it.is_error(), printable(&it.to_string())])).collect::<Json>(),
        "lines": lines(&outcome.calls.lines),
        "has_more": outcome.calls.has_more,
        "frames": outcome.frames.iter().map(|change| frame(change, &mut room)).collect::<Json>(),
    })
}

pub fn html(outcomes: &[Outcome]) -> Result<String> {
    let room = IMAGE_BYTES / outcomes.iter().filter(|outcome| !outcome.frames.is_empty()).count().max(1);
    let mut sorted: Vec<&Outcome> = outcomes.iter().collect();
    sorted.sort_by_key(|outcome| outcome.exit_code() == 0);
    let page = json!({
        // Only the page's own script may run. Text cannot hold the hash of itself.
        "nonce": format!("{:x}", XxHash3_128::oneshot(super::json(outcomes)?.as_bytes())),
        "has_failed": has_failed(outcomes),
        "counts": counts(outcomes),
        "programs": sorted.iter().map(|outcome| program(outcome, room.max(1))).collect::<Json>(),
    });
    // The template's name makes the engine escape every value.
    Ok(Environment::new().render_named_str("page.html", include_str!("page.html"), Value::from(Serde(&page)))?)
}
