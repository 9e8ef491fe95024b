//! What `conformance` prints. However much fails, the summary stays within two screens.

use std::fmt::Write;

use cgltrace_conformance::{Cause, Coverage, Outcome, Run, ScenarioResult};
use cgltrace_format::text::printable;

use crate::{count, headline, title};

const WIDTH: usize = 120;
/// So many causes come with their call, values and rule, and so many more with a line each.
const IN_FULL: usize = 5;
const IN_BRIEF: usize = 18;
/// Of anything else that is listed.
const FEW: usize = 4;

fn label(result: &ScenarioResult) -> String {
    match result.outcome {
        Outcome::Pass if result.fails_the_run() => "FAIL".to_owned(),
        outcome if result.fails_the_run() => outcome.to_string().to_uppercase(),
        outcome if outcome.is_failure() => "known".to_owned(),
        Outcome::Pass if !result.findings.is_empty() => "warn".to_owned(),
        outcome => outcome.to_string(),
    }
}

/// A scenario's line, and under it every finding and its calls.
pub fn scenario(result: &ScenarioResult) -> String {
    let reason = Some(crate::reason(result)).filter(|reason| !reason.is_empty());
    let reason = reason.map(|reason| format!(": {}", printable(&reason))).unwrap_or_default();
    let mut text = format!("{:7} {}{reason}\n", label(result), printable(&result.name));
    let details = crate::details(result, usize::MAX) + &result.transcript;
    details.lines().for_each(|line| _ = writeln!(text, "    {line}"));
    text
}

fn clipped(line: &str, width: usize) -> String {
    line.char_indices().nth(width).map_or(line.to_owned(), |(at, _)| format!("{}…", &line[..at]))
}

/// `lead`, and as many of the items as fit in so many lines.
fn list(out: &mut String, lead: &str, items: Vec<String>, lines: usize) {
    let (mut line, mut left, mut lines) = (lead.to_owned(), items.len(), lines);
    for item in items.iter().map(|item| printable(item)) {
        if line.len() + item.len() > WIDTH - 16 && left < items.len() {
            lines -= 1;
            if lines == 0 {
                _ = write!(line, " and {left} more");
                break;
            }
            _ = writeln!(out, "{}", std::mem::replace(&mut line, " ".to_owned()));
        }
        left -= 1;
        _ = write!(line, " {item}{}", if left > 0 { "," } else { "" });
    }
    if !items.is_empty() {
        _ = writeln!(out, "{line}");
    }
}

fn in_full(out: &mut String, word: &str, cause: &Cause) {
    let (scenario, finding) = cause.example();
    _ = writeln!(out, "{word} {}", printable(&headline(cause)));
    let has_broken_down = matches!(scenario.outcome, Outcome::Crash | Outcome::Timeout);
    let details = match has_broken_down {
        true => format!("{}: {}", printable(&scenario.name), printable(&scenario.reason)),
        false => format!("{}, {finding}", printable(&scenario.name)),
    };
    details.lines().for_each(|line| _ = writeln!(out, "  {}", clipped(line, 2 * WIDTH - 4)));
    list(out, "    also in: ", cause.scenarios[1..].iter().map(|(it, _)| it.name.clone()).collect(), 1);
    if let Some(repro) = &scenario.repro {
        _ = writeln!(out, "    repro:    {} and {}", printable(&repro.scenario), printable(&repro.program));
    }
    out.push('\n');
}

fn causes(out: &mut String, word: &str, causes: &[Cause], full: usize, brief: usize) {
    let (first, rest) = causes.split_at(full.min(causes.len()));
    first.iter().for_each(|cause| in_full(out, word, cause));
    for cause in rest.iter().take(brief) {
        let line = format!("{word} {}, as in {}", headline(cause), cause.example().0.name);
        _ = writeln!(out, "{}", clipped(&printable(&line), WIDTH + 40));
    }
    if rest.len() > brief {
        _ = writeln!(out, "{word} for {} more, which --html lists", count(rest.len() - brief, "cause"));
    }
}

/// What is missing, the causes of failure, warnings, skips, and the counts. The run was to have `total` scenarios.
pub fn summary(run: &Run, total: usize, with_table: bool) -> String {
    let (mut out, missing, failures) = (String::new(), run.missing(), run.causes());
    if !missing.is_empty() {
        _ = writeln!(
            out,
            "MISSING: {}, each with the number of scenarios that call it",
            count(missing.len(), "function")
        );
        let functions = missing.iter().map(|it| format!("{} ({})", it.function, it.scenarios)).collect();
        list(&mut out, "  the backend does not export", functions, 12);
        out.push('\n');
    }
    causes(&mut out, "FAIL", &failures, IN_FULL, IN_BRIEF);
    list(&mut out, "broken after those:", run.later_rules().into_iter().map(str::to_owned).collect(), 2);
    let passes = run.scenarios.iter().filter(|it| it.outcome == Outcome::Pass && it.fails_the_run());
    list(&mut out, "FAIL as an unexpected pass:", passes.map(|it| it.name.clone()).collect(), FEW);
    let is_quiet = failures.is_empty() && missing.is_empty();
    causes(
        &mut out,
        "warn",
        &run.warnings(),
        if is_quiet { IN_FULL } else { 0 },
        if is_quiet { IN_BRIEF } else { FEW },
    );
    let skips = run.skips();
    let shown = if is_quiet { IN_BRIEF } else { FEW };
    for (reason, scenarios) in skips.iter().take(shown) {
        _ = writeln!(out, "skip {}: {}", count(*scenarios, "scenario"), clipped(&printable(reason), WIDTH));
    }
    if skips.len() > shown {
        _ = writeln!(out, "skip for {} more, which --verbose lists", count(skips.len() - shown, "reason"));
    }
    if !out.is_empty() && !out.ends_with("\n\n") {
        out.push('\n');
    }
    let verdict = if run.has_failed() { "FAILED" } else { "passed" };
    _ = writeln!(out, "{verdict}: {}, in {:.1} s", printable(&title(run)), run.seconds);
    let unrun = Some(total - run.scenarios.len()).filter(|count| *count > 0).map(|count| format!(", {count} not run"));
    _ = writeln!(out, "scenarios:   {}{}", run.counts(), unrun.unwrap_or_default());
    let coverage = Coverage::of(&run.scenarios);
    out + &if with_table { coverage.table() } else { format!("{coverage}\n") }
}
