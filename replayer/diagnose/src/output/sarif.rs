//! SARIF 2.1.0, which code hosts show on the lines of a pull request.

use std::path::{Component, Path, PathBuf};

use cgltrace_format::text::printable;
use serde_json::{Value, json};

use super::times;
use crate::{Finding, Place};

/// A compiler leaves `..` in the paths of its debug information, and a code host finds no file by those.
fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        if part != Component::ParentDir || plain.file_name().is_none() || !plain.pop() {
            plain.extend((part != Component::CurDir).then_some(part));
        }
        plain
    })
}

/// Relative to `root` where the file lies under it.
fn uri(file: &Path, root: &Path) -> String {
    let file = without_dots(file);
    let file = file.strip_prefix(root).unwrap_or(&file);
    let escape = |byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' | b'/' => char::from(*byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let path: String = file.as_os_str().as_encoded_bytes().iter().map(escape).collect();
    if file.is_absolute() { format!("file://{path}") } else { path }
}

/// Brackets would make a link of text from the trace.
fn plain(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")
}

/// The innermost place within the project, since that is where a pull request can show it.
fn location(finding: &Finding, subject: &Path, root: &Path) -> Value {
    let is_own = |place: &&Place| without_dots(Path::new(&place.file)).starts_with(root);
    let place = finding.places.iter().find(is_own).or(finding.places.first());
    let (file, line) = place.map_or((subject, 1), |place| (Path::new(&place.file), place.line));
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(file, root) }, "region": { "startLine": line } } })
}

fn headline(Finding { number, message, count, .. }: &Finding) -> String {
    format!("Call {number}: {}{}", plain(message), times(*count))
}

/// `subject` is the trace or the program, for findings with no line. Paths under `root` are given from there.
pub fn sarif(findings: &[&Finding], subject: &Path, root: &Path) -> String {
    let mut rules: Vec<_> = findings.iter().map(|finding| finding.rule).collect();
    rules.sort_by_key(|rule| rule.id);
    rules.dedup();
    let rules = rules.iter().map(|rule| {
        json!({ "id": rule.id, "shortDescription": { "text": rule.says }, "help": { "text": format!("Source: {}", rule.source) } })
    });
    let results = findings.iter().map(|finding| {
        let lines = finding.excerpt.iter().chain([&finding.cure]).map(|line| plain(line));
        let related = finding.consequences.iter().enumerate().map(|(at, consequence)| {
            let mut related = location(consequence, subject, root);
            (related["id"], related["message"]) = (at.into(), json!({ "text": headline(consequence) }));
            related
        });
        json!({
            "ruleId": finding.rule.id,
            "level": finding.severity.name(),
            "message": { "text": std::iter::once(headline(finding)).chain(lines).collect::<Vec<_>>().join("\n") },
            "locations": [location(finding, subject, root)],
            "relatedLocations": related.collect::<Value>(),
            "occurrenceCount": finding.count,
        })
    });
    let driver = json!({ "name": "cgltrace", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>() });
    let run = json!({ "tool": { "driver": driver }, "results": results.collect::<Value>() });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    format!("{:#}\n", json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }))
}
