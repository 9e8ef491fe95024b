//! What a run found, as plain data. Reports are made from it, and shards store it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use cgltrace_format::text::printable;
use cgltrace_rules::Rule;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub backend: String,
    /// The machine of the scenarios that name none.
    pub machine: String,
    pub dialect: String,
    pub shard: Option<Shard>,
    /// In the order of their names.
    pub scenarios: Vec<ScenarioResult>,
    pub seconds: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScenarioResult {
    pub name: String,
    pub about: String,
    pub machine: String,
    pub outcome: Outcome,
    /// One line on why it did not pass.
    pub reason: String,
    /// The reason that a known-failures file gives for it.
    pub known_failure: Option<String>,
    /// Failures and warnings, in the order of the calls.
    pub findings: Vec<Finding>,
    /// By id, how often each rule had something to decide.
    pub fired: BTreeMap<String, u64>,
    /// The functions of CGL, AGL and NSOpenGL that were called, each with the error codes that it returned.
    pub functions: BTreeMap<String, BTreeSet<String>>,
    /// The calls with the backend's answers, one a line, with nothing in it that depends on the driver.
    pub transcript: String,
    pub seconds: f64,
    /// The functions that it calls, that the backend has to export, and that it does not.
    #[serde(default)]
    pub missing: Vec<String>,
    /// Only the scenario that stands for its cause has one.
    #[serde(default)]
    pub repro: Option<Repro>,
}

/// The paths of the fewest calls that show a cause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repro {
    pub scenario: String,
    pub program: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    #[default]
    Pass,
    Fail,
    Crash,
    Timeout,
    Skip,
    /// It could not start: a function is missing, or its set-up failed.
    Blocked,
}

/// One answer that was not the expected one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub number: u64,
    pub call: String,
    pub expected: String,
    pub actual: String,
    /// The id of the broken rule. Without one, the scenario itself states what is expected.
    pub rule: Option<String>,
    /// It does not bind this backend.
    pub is_warning: bool,
    pub pictures: Option<Pictures>,
}

/// Eight-bit RGBA, top row first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pictures {
    pub width: u32,
    pub height: u32,
    pub expected: Vec<u8>,
    pub actual: Vec<u8>,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

/// How many scenarios ended in each way. Each is in one of the first eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub passed: usize,
    pub failed: usize,
    pub crashed: usize,
    pub timed_out: usize,
    pub skipped: usize,
    pub blocked: usize,
    pub known_failures: usize,
    pub unexpected_passes: usize,
    pub with_warnings: usize,
}

impl Run {
    pub fn has_failed(&self) -> bool {
        self.scenarios.iter().any(ScenarioResult::fails_the_run)
    }

    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for scenario in &self.scenarios {
            *match (scenario.outcome, scenario.known_failure.is_some()) {
                (Outcome::Skip, _) => &mut counts.skipped,
                (Outcome::Pass, false) => &mut counts.passed,
                (Outcome::Pass, true) => &mut counts.unexpected_passes,
                (_, true) => &mut counts.known_failures,
                (Outcome::Fail, _) => &mut counts.failed,
                (Outcome::Crash, _) => &mut counts.crashed,
                (Outcome::Timeout, _) => &mut counts.timed_out,
                (Outcome::Blocked, _) => &mut counts.blocked,
            } += 1;
            counts.with_warnings += usize::from(scenario.findings.iter().any(|finding| finding.is_warning));
        }
        counts
    }
}

impl ScenarioResult {
    /// A failure that is not known, or a pass where a failure is.
    pub fn fails_the_run(&self) -> bool {
        self.outcome != Outcome::Skip && self.outcome.is_failure() != self.known_failure.is_some()
    }

    /// The finding that failed it. Those after it may be its consequences.
    pub fn first_failure(&self) -> Option<&Finding> {
        let mut failures = self.findings.iter().filter(|finding| !finding.is_warning);
        if self.has_broken_down() { failures.next_back() } else { failures.next() }
    }

    fn has_broken_down(&self) -> bool {
        matches!(self.outcome, Outcome::Crash | Outcome::Timeout)
    }

    /// The id of a finding's rule; without one, a word for what went wrong, and the function.
    pub fn label(&self, finding: &Finding) -> String {
        let is_breakdown = self.has_broken_down() && self.first_failure() == Some(finding);
        let kind = if is_breakdown { self.outcome.to_string() } else { "stated".to_owned() };
        finding.rule.clone().unwrap_or_else(|| format!("{kind}:{}", finding.function()))
    }

    /// The label of everything that fails it, as a known failure names them.
    pub fn labels(&self) -> BTreeSet<String> {
        let findings = self.findings.iter().filter(|finding| !finding.is_warning).map(|it| self.label(it));
        findings.chain(self.missing.iter().map(|function| format!("missing:{function}"))).collect()
    }
}

impl Finding {
    pub fn function(&self) -> &str {
        self.call.split('(').next().and_then(|start| start.split(' ').next_back()).unwrap_or_default()
    }
}

impl Outcome {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Fail | Self::Crash | Self::Timeout | Self::Blocked)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)?;
        let rare = [
            (self.blocked, "blocked"),
            (self.crashed, "crashed"),
            (self.timed_out, "timed out"),
            (self.known_failures, "failed as known"),
            (self.unexpected_passes, "passed unexpectedly"),
            (self.with_warnings, "with warnings"),
        ];
        rare.iter().filter(|(count, _)| *count > 0).try_for_each(|(count, words)| write!(out, ", {count} {words}"))
    }
}

/// The call, both values, and the rule with its source.
impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lead = if self.is_warning { "warning at call" } else { "call" };
        writeln!(out, "{lead} {}: {}", self.number, printable(&self.call))?;
        writeln!(out, "  expected: {}", printable(&self.expected))?;
        writeln!(out, "  actual:   {}", printable(&self.actual))?;
        match self.rule.as_deref().and_then(Rule::named) {
            Some(Rule { id, says, source, basis, .. }) => {
                write!(out, "  rule:     {id} ({basis:?}): {says}\n  source:   {source}")
            }
            None => write!(out, "  source:   the scenario"),
        }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(index, count)| Self { index, count });
        shard.filter(|it| (1..=it.count).contains(&it.index)).ok_or("a shard is I/N, with I from 1 to N".to_owned())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
