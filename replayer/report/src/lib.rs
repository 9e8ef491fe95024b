//! Reports of a conformance run. What a backend or a scenario wrote stays text in each.

mod html;
mod junit;
mod markdown;
pub mod results;

use cgltrace_conformance::{Outcome, Run, ScenarioResult};
pub use html::html;
pub use junit::junit;
pub use markdown::markdown;

fn title(run: &Run) -> String {
    let shard = run.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
    format!("{} on {}, {} dialect{shard}", run.backend, run.machine, run.dialect)
}

/// One word for how a scenario ended.
fn status(scenario: &ScenarioResult) -> String {
    match (scenario.outcome, &scenario.known_failure) {
        (Outcome::Pass, Some(_)) => "unexpected-pass".to_owned(),
        (Outcome::Pass, None) if !scenario.findings.is_empty() => "warning".to_owned(),
        (outcome, Some(_)) if outcome.is_failure() => "known".to_owned(),
        (outcome, _) => outcome.to_string(),
    }
}

/// One line on why it is not a plain pass.
fn reason(scenario: &ScenarioResult) -> String {
    match (scenario.outcome, &scenario.known_failure) {
        (Outcome::Pass, Some(known)) => format!("it passed, but is listed as failing: {known}"),
        (outcome, Some(known)) if outcome.is_failure() => format!("known failure: {known}"),
        _ => scenario.reason.clone(),
    }
}

fn details(scenario: &ScenarioResult, most: usize) -> String {
    let mut findings: Vec<_> = scenario.findings.iter().collect();
    findings.sort_by_key(|finding| finding.is_warning);
    findings.iter().take(most).map(|finding| format!("{finding}\n")).collect()
}
