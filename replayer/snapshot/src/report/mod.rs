//! Reports of a run of snapshots. What a program wrote stays text in each.

mod html;
mod markdown;

use std::time::Duration;

use anyhow::Result;
use cgltrace_format::text::printable;
use cgltrace_report::escape::xml;
pub use html::html;
pub use markdown::markdown;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::Outcome;

/// As in "2 matches, 1 differs".
pub fn counts(outcomes: &[Outcome]) -> String {
    let words = [
        ("matches", "match"),
        ("accepted", "accepted"),
        ("differs", "differ"),
        ("missing", "have no snapshot"),
        ("findings", "have findings"),
        ("error", "failed"),
    ];
    let counted =
        words.iter().map(|(verdict, words)| (outcomes.iter().filter(|it| it.verdict() == *verdict).count(), words));
    let parts: Vec<String> =
        counted.filter(|(count, _)| *count > 0).map(|(count, words)| format!(", {count} {words}")).collect();
    format!("{} programs{}", outcomes.len(), parts.concat().replacen(',', ":", 1))
}

fn has_failed(outcomes: &[Outcome]) -> bool {
    outcomes.iter().any(|outcome| outcome.exit_code() > 0)
}

fn summary_lines(outcome: &Outcome) -> Vec<String> {
    outcome.summary.lines().map(|line| printable(line).into_owned()).collect()
}

pub fn json(outcomes: &[Outcome]) -> Result<String> {
    Ok(serde_json::to_string(outcomes)? + "\n")
}

pub fn from_json(text: &str) -> Result<Vec<Outcome>> {
    Ok(serde_json::from_str(text)?)
}

pub fn junit(outcomes: &[Outcome]) -> Result<String> {
    let mut suite = TestSuite::new("snapshots");
    for outcome in outcomes {
        let mut status = match outcome.exit_code() {
            0 => TestCaseStatus::success(),
            1 => TestCaseStatus::non_success(NonSuccessKind::Failure),
            _ => TestCaseStatus::non_success(NonSuccessKind::Error),
        };
        let (summary, details) = (summary_lines(outcome), outcome.details());
        let text = xml(&[&summary[..], &details].concat().join("\n"));
        status
            .set_message(xml(summary.first().map_or("", String::as_str)))
            .set_type(outcome.verdict())
            .set_description(&text);
        let mut case = TestCase::new(xml(&printable(&outcome.name)), status);
        case.set_classname("snapshots").set_time(Duration::try_from_secs_f64(outcome.seconds).unwrap_or_default());
        if outcome.exit_code() == 0 && !details.is_empty() {
            case.set_system_out(text);
        }
        suite.add_test_case(case);
    }
    let mut report = Report::new("cgltrace snapshot");
    report.add_test_suite(suite);
    Ok(report.to_string()?)
}
