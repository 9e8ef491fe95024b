//! Findings for a terminal, for a program, and for a pull request.

mod sarif;

use std::fmt::Write;

use cgltrace_format::text::{is_unprintable, printable};
pub use sarif::sarif;
use serde_json::{Value, json};

use crate::{Finding, Place};

fn place(Place { file, line }: &Place) -> String {
    format!("{}:{line}", printable(file))
}

fn times(count: u64) -> String {
    if count > 1 { format!(" ({count} times)") } else { String::new() }
}

/// A finding with its consequences, as lines for a terminal.
pub fn text(finding: &Finding) -> String {
    let Finding { rule, severity, number, call, count, message, cure, .. } = finding;
    let start = finding.places.first().map(|first| place(first) + ": ").unwrap_or_default();
    let mut out = format!("{start}{}: {}{}\n", severity.name(), printable(message), times(*count));
    _ = writeln!(out, "  call {number}: {call}");
    finding.places.iter().skip(1).for_each(|caller| _ = writeln!(out, "  called from {}", place(caller)));
    finding.excerpt.iter().for_each(|line| _ = writeln!(out, "    {}", printable(line)));
    _ = writeln!(out, "  cure: {}\n  rule: {} ({})", printable(cure), rule.id, rule.source);
    for Finding { number, message, count, places, .. } in &finding.consequences {
        let at = places.first().map(|first| format!(" at {}", place(first))).unwrap_or_default();
        _ = writeln!(out, "  so call {number}{at}: {}{}", printable(message), times(*count));
    }
    out
}

fn object(finding: &Finding) -> Value {
    let Finding { rule, severity, number, name, count, message, excerpt, cure, .. } = finding;
    let mut object = json!({
        "call": number,
        "name": name,
        "rule": rule.id,
        "severity": severity.name(),
        "count": count,
        "message": std::iter::once(message).chain(excerpt).cloned().collect::<Vec<_>>().join("\n"),
        "cure": cure,
        "source": rule.source,
        "consequences": finding.consequences.iter().map(object).collect::<Value>(),
    });
    if let Some(Place { file, line }) = finding.places.first() {
        (object["file"], object["line"]) = (file.as_str().into(), (*line).into());
    }
    object
}

/// A finding with its consequences, as one JSON object on one line.
pub fn json(finding: &Finding) -> String {
    // JSON lets the C1 controls through, and a terminal may act on them.
    let escape = |it: char| if is_unprintable(it) { format!("\\u{:04x}", u32::from(it)) } else { it.into() };
    object(finding).to_string().chars().map(escape).collect()
}
