//! One page that needs no other file, and runs no script.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use cgltrace_api::{Family, functions};
use cgltrace_conformance::{Cause, Coverage, Finding, Outcome, Pictures, Run, ScenarioResult};
use cgltrace_engine::{CHANNEL_TOLERANCE, Image};
use cgltrace_format::text::printable;
use cgltrace_rules::{Document, LEDGER, RULES, Rule, Statement};
use minijinja::value::Serde;
use minijinja::{Environment, Value};
use serde_json::{Value as Json, json};

use crate::{headline, link, reason, status, title};

const SHOWN_FINDINGS: usize = 5;
const SHOWN_SCENARIOS: usize = 12;
/// A transcript is shown up to its first finding, and from this many lines before.
const SHOWN_CALLS: usize = 40;

fn pictures(pictures: &Pictures) -> Option<Json> {
    let Pictures { width, height, .. } = *pictures;
    let image = |rgba: &Vec<u8>| {
        (rgba.len() as u64 == u64::from(width) * u64::from(height) * 4).then(|| Image {
            width,
            height,
            rgba: rgba.clone(),
        })
    };
    let (expected, actual) = (image(&pictures.expected)?, image(&pictures.actual)?);
    let difference = [CHANNEL_TOLERANCE, 0].into_iter().find_map(|it| expected.difference(&actual, it))?;
    let images = [("expected", &expected), ("actual", &actual), ("difference", &difference.image)];
    images
        .iter()
        .map(|(name, it)| Some(json!({ "name": name, "png": BASE64_STANDARD.encode(it.to_png().ok()?) })))
        .collect()
}

fn finding(finding: &Finding) -> Json {
    let rule = finding.rule.as_deref().and_then(Rule::named);
    json!({
        "number": finding.number,
        "call": printable(&finding.call),
        "expected": printable(&finding.expected),
        "actual": printable(&finding.actual),
        "is_warning": finding.is_warning,
        "rule": rule.map(|it| json!({ "id": it.id, "says": it.says, "source": it.source })),
        "pictures": finding.pictures.as_ref().and_then(pictures),
    })
}

fn scenario((index, scenario): (usize, &ScenarioResult)) -> Json {
    let mut findings: Vec<&Finding> = scenario.findings.iter().collect();
    findings.sort_by_key(|finding| finding.is_warning);
    let is_before = |line: &&str| {
        let number = line.split(' ').next().and_then(|number| number.parse::<u64>().ok());
        number.zip(findings.first()).is_some_and(|(number, first)| number <= first.number)
    };
    let calls: Vec<_> = scenario.transcript.lines().take_while(is_before).map(printable).collect();
    json!({
        "index": index,
        "name": printable(&scenario.name),
        "about": printable(&scenario.about),
        "status": status(scenario),
        "reason": printable(&reason(scenario)),
        "fails": scenario.fails_the_run(),
        "is_shown": !scenario.findings.is_empty() || scenario.outcome != Outcome::Blocked,
        "is_notable": scenario.fails_the_run() || (scenario.outcome != Outcome::Skip && status(scenario) != "pass"),
        "findings": findings.iter().take(SHOWN_FINDINGS).map(|it| finding(it)).collect::<Json>(),
        "more": findings.len().saturating_sub(SHOWN_FINDINGS),
        "calls": calls[calls.len().saturating_sub(SHOWN_CALLS)..].join("\n"),
    })
}

fn cause(run: &Run, cause: &Cause, folder: &Path) -> Json {
    let (example, first) = cause.example();
    let scenario = |(it, _): &(&ScenarioResult, _)| json!({ "index": run.scenarios.iter().position(|other| other.name == it.name), "name": printable(&it.name) });
    json!({
        "headline": printable(&headline(cause)),
        "says": first.rule.as_deref().and_then(Rule::named).map_or(printable(&example.reason), |rule| rule.says.into()),
        "scenarios": cause.scenarios.iter().map(scenario).collect::<Json>(),
        "repro": example.repro.as_ref().map(|it| [link(&it.scenario, folder), link(&it.program, folder)]),
    })
}

fn rule(run: &Run, rule: &Rule) -> Json {
    let breaks = |scenario: &ScenarioResult| scenario.findings.iter().any(|it| it.rule.as_deref() == Some(rule.id));
    let mut fired: Vec<_> = run.scenarios.iter().enumerate().filter(|(_, it)| it.fired.contains_key(rule.id)).collect();
    fired.sort_by_key(|(_, scenario)| !breaks(scenario));
    let link = |(index, it): &(usize, &ScenarioResult)| json!({ "index": index, "name": printable(&it.name), "breaks": breaks(it) });
    json!({
        "id": rule.id,
        "says": rule.says,
        "source": rule.source,
        "basis": format!("{:?}", rule.basis),
        "status": fired.first().map_or("idle", |(_, first)| if breaks(first) { "broken" } else { "held" }),
        "scenarios": fired.iter().take(SHOWN_SCENARIOS).map(link).collect::<Json>(),
        "more": fired.len().saturating_sub(SHOWN_SCENARIOS),
    })
}

fn document(coverage: &Coverage, document: &Document) -> Json {
    let statement = |it: &Statement| {
        let status = match it.rules {
            [] => "idle",
            ids if ids.iter().any(|id| coverage.broken.contains(*id)) => "broken",
            ids if ids.iter().any(|id| coverage.rules.contains_key(*id)) => "held",
            _ => "idle",
        };
        json!({ "section": it.section, "says": it.says, "rules": it.rules, "why_not": it.why_not, "status": status })
    };
    let statements: Json = document.statements.iter().map(statement).collect();
    json!({ "title": document.title, "counts": coverage.statement_counts(document), "statements": statements })
}

/// The functions of a family against its result codes. A cell counts scenarios.
fn matrix(run: &Run, name: &str, family: Family) -> Json {
    let codes = Coverage::result_codes(family);
    let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for (function, returned) in run.scenarios.iter().flat_map(|scenario| &scenario.functions) {
        returned
            .iter()
            .map(String::as_str)
            .chain([""])
            .for_each(|code| *counts.entry((function, code)).or_default() += 1);
    }
    let faulty = run.scenarios.iter().flat_map(|it| &it.findings).filter(|it| !it.is_warning);
    let faulty: BTreeSet<&str> = faulty.map(Finding::function).collect();
    let row = |function: &str| {
        let cells: Vec<usize> =
            [""].iter().chain(&codes).map(|code| counts.get(&(function, code)).copied().unwrap_or(0)).collect();
        json!({ "name": function, "cells": cells, "is_faulty": faulty.contains(function) })
    };
    json!({ "name": name, "codes": codes, "rows": functions(family).map(|it| row(it.name)).collect::<Json>() })
}

/// Links count from `folder`.
pub fn html(run: &Run, folder: &Path) -> Result<String> {
    let coverage = Coverage::of(&run.scenarios);
    let page = json!({
        "title": printable(&title(run)),
        "has_failed": run.has_failed(),
        "counts": run.counts().to_string(),
        "figures": [
            ["rules fired", coverage.rule_count()],
            ["CGL functions", coverage.function_count(Family::Cgl)],
            ["CGL error codes", coverage.error_count(Family::Cgl)],
            ["AGL functions", coverage.function_count(Family::Agl)],
            ["AGL error codes", coverage.error_count(Family::Agl)],
            ["NSOpenGL methods", coverage.function_count(Family::NsOpenGl)],
        ],
        "missing": run.missing().iter().map(|it| json!([printable(it.function), it.scenarios])).collect::<Json>(),
        "causes": run.causes().iter().map(|it| cause(run, it, folder)).collect::<Json>(),
        "scenarios": run.scenarios.iter().enumerate().map(scenario).collect::<Json>(),
        "matrices": [matrix(run, "CGL", Family::Cgl), matrix(run, "AGL", Family::Agl), matrix(run, "NSOpenGL", Family::NsOpenGl)],
        "documents": LEDGER.iter().map(|it| document(&coverage, it)).collect::<Json>(),
        "rules": RULES.iter().map(|it| rule(run, it)).collect::<Json>(),
    });
    // The template's name makes the engine escape every value.
    Ok(Environment::new().render_named_str("page.html", include_str!("page.html"), Value::from(Serde(&page)))?)
}
