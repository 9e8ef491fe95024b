//! Markdown for a pull request.

use std::fmt::Write;

use cgltrace_report::escape::{fenced_as, plain};

use super::{counts, has_failed, summary_lines};
use crate::{Outcome, Status};

/// GitHub takes 65,536 characters in a comment. No program starts beyond this many, and none takes much more than a
/// quarter of it.
const MOST_BYTES: usize = 40_000;
const SHOWN_LINES: usize = 40;
const SHOWN_ITEMS: usize = 10;

fn section(out: &mut String, outcome: &Outcome) {
    _ = write!(out, "### {} ({})\n\n", plain(&outcome.name), outcome.verdict());
    let summary = summary_lines(outcome);
    match outcome.status {
        Status::Error => *out += &fenced_as("text", &summary[..summary.len().min(SHOWN_LINES)].join("\n")),
        _ => _ = writeln!(out, "{}", plain(&summary.concat())),
    }
    let lines = &outcome.calls.lines;
    if !lines.is_empty() {
        let has_more = lines.len() > SHOWN_LINES || outcome.calls.has_more;
        _ = write!(out, "\n{}", fenced_as("diff", &lines[..lines.len().min(SHOWN_LINES)].join("\n")));
        out.push_str(if has_more { "\nThe HTML report has more.\n" } else { "" });
    }
    let frames = outcome.frames.iter().map(|frame| format!("{}: {}", frame.title(), frame.what));
    let items: Vec<String> =
        outcome.findings.iter().map(ToString::to_string).chain(outcome.notes.clone()).chain(frames).collect();
    items.iter().take(SHOWN_ITEMS).for_each(|item| _ = write!(out, "\n- {}", plain(item)));
    if let more @ 1.. = items.len().saturating_sub(SHOWN_ITEMS) {
        _ = write!(out, "\n- and {more} more");
    }
    out.truncate(out.trim_end().len());
    out.push_str("\n\n");
}

pub fn markdown(outcomes: &[Outcome]) -> String {
    let verdict = if has_failed(outcomes) { "failed" } else { "passed" };
    let mut out = format!("## Snapshots {verdict}\n\n{}\n\n", counts(outcomes));
    let mut notable: Vec<&Outcome> =
        outcomes.iter().filter(|it| it.exit_code() > 0 || !it.details().is_empty()).collect();
    notable.sort_by_key(|outcome| outcome.exit_code() == 0);
    for (at, outcome) in notable.iter().enumerate() {
        if out.len() > MOST_BYTES {
            _ = write!(out, "And {} more, which the HTML report has.", notable.len() - at);
            break;
        }
        section(&mut out, outcome);
    }
    out.trim_end().to_owned() + "\n"
}
