//! A run's failures by their causes, so that one fault is told once, however many scenarios it reaches.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::{Finding, Outcome, Run, ScenarioResult};

/// One fault, and the scenarios in which it is the first.
pub struct Cause<'a> {
    /// See [`ScenarioResult::label`].
    pub label: String,
    /// Each with its finding. The first stands for all: it shows the fault soonest.
    pub scenarios: Vec<(&'a ScenarioResult, &'a Finding)>,
}

/// A function that the backend does not export.
pub struct Missing<'a> {
    pub function: &'a str,
    /// How many scenarios call it.
    pub scenarios: usize,
}

impl<'a> Cause<'a> {
    pub fn example(&self) -> (&'a ScenarioResult, &'a Finding) {
        self.scenarios[0]
    }

    pub fn functions(&self) -> BTreeSet<&'a str> {
        self.scenarios.iter().map(|(_, finding)| finding.function()).collect()
    }

    /// How many of its scenarios could not even start.
    pub fn blocked(&self) -> usize {
        self.scenarios.iter().filter(|(scenario, _)| scenario.outcome == Outcome::Blocked).count()
    }
}

/// The one that reaches most scenarios first.
fn group<'a>(findings: impl Iterator<Item = (&'a ScenarioResult, &'a Finding)>) -> Vec<Cause<'a>> {
    let mut causes: BTreeMap<(String, &str), Vec<_>> = BTreeMap::new();
    for (scenario, finding) in findings {
        let label = scenario.label(finding);
        // That a call should have worked says nothing of why it did not, so each function is a cause of its own.
        let function = if label.ends_with("succeeds") { finding.function() } else { "" };
        causes.entry((label, function)).or_default().push((scenario, finding));
    }
    let mut causes: Vec<Cause> = causes.into_iter().map(|((label, _), scenarios)| Cause { label, scenarios }).collect();
    causes.iter_mut().for_each(|cause| cause.scenarios.sort_by_key(|(_, finding)| finding.number));
    causes.sort_by_key(|cause| Reverse(cause.scenarios.len()));
    causes
}

impl Run {
    fn failures(&self) -> impl Iterator<Item = &ScenarioResult> {
        self.scenarios.iter().filter(|scenario| scenario.fails_the_run())
    }

    /// What fails the run, but for missing functions and unexpected passes.
    pub fn causes(&self) -> Vec<Cause<'_>> {
        group(self.failures().filter_map(|scenario| Some((scenario, scenario.first_failure()?))))
    }

    /// The rules that are broken only after another, in the same scenario.
    pub fn later_rules(&self) -> BTreeSet<&str> {
        let first: BTreeSet<String> = self.causes().into_iter().map(|cause| cause.label).collect();
        let findings = self.failures().flat_map(|scenario| &scenario.findings).filter(|it| !it.is_warning);
        findings.filter_map(|finding| finding.rule.as_deref()).filter(|rule| !first.contains(*rule)).collect()
    }

    /// The causes of the warnings in the scenarios that pass.
    pub fn warnings(&self) -> Vec<Cause<'_>> {
        let passes = self.scenarios.iter().filter(|scenario| scenario.outcome == Outcome::Pass);
        group(passes.filter_map(|scenario| Some((scenario, scenario.findings.first()?))))
    }

    /// The one that most scenarios call first.
    pub fn missing(&self) -> Vec<Missing<'_>> {
        let functions = self.failures().flat_map(|scenario| &scenario.missing);
        tally(functions).into_iter().map(|(function, scenarios)| Missing { function, scenarios }).collect()
    }

    /// Each reason for a skip with its count, the commonest first.
    pub fn skips(&self) -> Vec<(&str, usize)> {
        tally(self.scenarios.iter().filter(|it| it.outcome == Outcome::Skip).map(|it| &it.reason))
    }
}

fn tally<'a>(items: impl Iterator<Item = &'a String>) -> Vec<(&'a str, usize)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| Reverse(*count));
    counts
}
