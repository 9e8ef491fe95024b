//! Reports of a conformance run. What a backend or a scenario wrote stays text in each.

pub mod escape;
mod html;
mod junit;
mod markdown;
pub mod results;
pub mod terminal;

use std::path::{Component, Path, absolute};

use cgltrace_conformance::{Cause, Outcome, Run, ScenarioResult};
pub use html::html;
pub use junit::junit;
pub use markdown::markdown;

fn title(run: &Run) -> String {
    let shard = run.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
    format!("{} on {}, {} dialect{shard}", run.backend, run.machine, run.dialect)
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// What is wrong, in which function, and how far it reaches.
fn headline(cause: &Cause) -> String {
    let functions = cause.functions();
    let place = match functions.first() {
        _ if cause.label.contains(':') => String::new(),
        Some(only) if functions.len() == 1 => format!(" in {only}"),
        _ => format!(" in {}", count(functions.len(), "function")),
    };
    let blocked = Some(cause.blocked()).filter(|it| *it > 0).map(|it| format!(", {it} blocked")).unwrap_or_default();
    format!("{}{place}: {}{blocked}", cause.label, count(cause.scenarios.len(), "scenario"))
}

/// The address of a file, from a report in `folder`. It is always relative, so it can name no scheme and no host.
fn link(file: &str, folder: &Path) -> String {
    let parts = |path: &Path| {
        let mut parts: Vec<String> = Vec::new();
        for part in absolute(Path::new(".").join(path)).unwrap_or_default().components() {
            match part {
                Component::Normal(name) => parts.push(name.to_string_lossy().into_owned()),
                Component::ParentDir => _ = parts.pop(),
                _ => {}
            }
        }
        parts
    };
    let (file, folder) = (parts(Path::new(file)), parts(folder));
    let shared = file.iter().zip(&folder).take_while(|(one, other)| one == other).count();
    let path = "../".repeat(folder.len() - shared) + &file[shared..].join("/");
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte);
    path.bytes()
        .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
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
