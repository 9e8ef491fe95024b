//! Markdown for a pull request.

use std::fmt::Write;
use std::path::Path;

use cgltrace_api::Family;
use cgltrace_conformance::{Cause, Coverage, Outcome, Run, ScenarioResult};
use cgltrace_rules::LEDGER;

use crate::escape::{fenced, plain};
use crate::{details, headline, link, reason, status, title};

/// GitHub takes 65,536 characters in a comment. Each of the six lists stops at about this many.
const LIST_BYTES: usize = 8_000;

fn entry(scenario: &ScenarioResult) -> String {
    let why = Some(reason(scenario))
        .filter(|it| !it.is_empty() && (scenario.findings.is_empty() || scenario.known_failure.is_some()));
    let head = format!(
        "**{}** ({}){}\n\n",
        plain(&scenario.name),
        status(scenario),
        why.map_or(String::new(), |it| format!(": {}", plain(&it)))
    );
    let details = Some(details(scenario, 1)).filter(|it| !it.is_empty() && scenario.known_failure.is_none());
    head + &details.map_or(String::new(), |it| fenced(&it) + "\n")
}

fn cause(cause: &Cause, folder: &Path) -> String {
    let (scenario, finding) = cause.example();
    let repro = scenario
        .repro
        .as_ref()
        .map(|it| format!(" ([scenario]({}), [C program]({}))", link(&it.scenario, folder), link(&it.program, folder)));
    let (headline, name, repro) = (plain(&headline(cause)), plain(&scenario.name), repro.unwrap_or_default());
    format!("**{headline}**, as in {name}{repro}\n\n{}\n", fenced(&finding.to_string()))
}

fn list(out: &mut String, heading: &str, entries: Vec<String>, is_folded: bool) {
    let (count, start) = (entries.len(), out.len());
    match (count, is_folded) {
        (0, _) => return,
        (_, true) => _ = write!(out, "<details><summary>{heading} ({count})</summary>\n\n"),
        (_, false) => _ = write!(out, "### {heading} ({count})\n\n"),
    }
    for (at, entry) in entries.iter().enumerate() {
        if out.len() - start > LIST_BYTES {
            _ = write!(out, "And {} more, which the HTML report has.\n\n", count - at);
            break;
        }
        out.push_str(entry);
    }
    out.push_str(if is_folded { "</details>\n\n" } else { "" });
}

/// Links count from `folder`.
pub fn markdown(run: &Run, folder: &Path) -> String {
    let (coverage, of) = (Coverage::of(&run.scenarios), |(some, all): (usize, usize)| format!("{some} of {all}"));
    let verdict = if run.has_failed() { "failed" } else { "passed" };
    let mut out = format!("## CGL conformance {verdict}\n\n{}\n\n", plain(&title(run)));
    out += "| Scenarios | Rules fired | CGL functions | Error codes |\n|---|---|---|---|\n";
    let counts =
        [coverage.rule_count(), coverage.function_count(Family::Cgl), coverage.error_count(Family::Cgl)].map(of);
    _ = write!(out, "| {} | {} |\n\n", run.counts(), counts.join(" | "));

    out += "| Document | Statements | With a rule | Judged here | Broken |\n|---|---|---|---|---|\n";
    for document in &LEDGER {
        let counts = coverage.statement_counts(document).map(|count| count.to_string());
        _ = writeln!(out, "| {} | {} |", document.title, counts.join(" | "));
    }
    out.push('\n');

    let entries =
        |wanted: &dyn Fn(&ScenarioResult) -> bool| run.scenarios.iter().filter(|it| wanted(it)).map(entry).collect();
    let missing = run.missing().into_iter().map(|it| format!("{}: called in {}\n\n", plain(it.function), it.scenarios));
    list(&mut out, "Missing functions", missing.collect(), false);
    list(&mut out, "Causes of failure", run.causes().iter().map(|it| cause(it, folder)).collect(), false);
    list(&mut out, "Unexpected passes", entries(&|it| it.outcome == Outcome::Pass && it.fails_the_run()), false);
    list(&mut out, "Warnings", run.warnings().iter().map(|it| cause(it, folder)).collect(), true);
    list(&mut out, "Known failures", entries(&|it| status(it) == "known"), true);
    let skips = run.skips().into_iter().map(|(why, count)| format!("{count}: {}\n\n", plain(why)));
    list(&mut out, "Reasons for skips", skips.collect(), true);
    out.trim_end().to_owned() + "\n"
}
