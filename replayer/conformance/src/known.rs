//! Known-failures files: the scenarios that a backend is expected to fail, and why.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use cgltrace_format::{Output, text};
use cgltrace_rules::{RULES, Rule};
use serde::{Deserialize, Serialize};

use crate::{Outcome, Run, ScenarioResult};

/// Version 1 has no rules, and a file that names none keeps that version.
const VERSION: u32 = 2;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "a reason, or (reason: \"…\", rules: [\"…\"])")]
enum Known {
    /// The scenario may fail in any way.
    Any(String),
    /// It may fail in these ways only. See [`ScenarioResult::label`].
    Only { reason: String, rules: BTreeSet<String> },
}

impl Known {
    fn reason(&self) -> &str {
        let (Self::Any(reason) | Self::Only { reason, .. }) = self;
        reason
    }

    fn covers(&self, result: &ScenarioResult) -> bool {
        match self {
            Self::Any(_) => true,
            Self::Only { rules, .. } => result.labels().is_subset(rules),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KnownFailures {
    version: u32,
    scenarios: BTreeMap<String, Known>,
}

impl Default for KnownFailures {
    fn default() -> Self {
        Self { version: 1, scenarios: BTreeMap::new() }
    }
}

impl KnownFailures {
    pub fn read(path: &Path) -> Result<Self> {
        let known: Self = text::parse_ron(&text::read(path)?).map_err(|problem| problem.at(path))?;
        let (file, version) = (path.display(), known.version);
        ensure!(version <= VERSION, "{file}: it has version {version}, and this cgltrace reads up to {VERSION}");
        if let Some((name, _)) = known.scenarios.iter().find(|(_, it)| it.reason().trim().is_empty()) {
            bail!("{file}: `{name}` has no reason");
        }
        for (name, entry) in &known.scenarios {
            let Known::Only { rules, .. } = entry else { continue };
            ensure!(!rules.is_empty(), "{file}: `{name}` has an empty list of rules");
            if let Some(rule) = rules.iter().find(|rule| !rule.contains(':') && Rule::named(rule).is_none()) {
                bail!("{file}: `{name}` has an {}", text::unknown("rule", rule, RULES.iter().map(|it| it.id)));
            }
        }
        Ok(known)
    }

    /// The reason, if the scenario is listed and fails in no other way than the list says.
    pub fn reason(&self, result: &ScenarioResult) -> Option<&str> {
        self.scenarios.get(&result.name).filter(|known| known.covers(result)).map(Known::reason)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.scenarios.keys().map(String::as_str)
    }

    /// Adds what failed and drops what passed. Reasons that are there already stay, as does what did not run.
    pub fn update(&mut self, run: &mut Run) {
        for scenario in &mut run.scenarios {
            match scenario.outcome {
                Outcome::Skip => {}
                Outcome::Pass => _ = self.scenarios.remove(&scenario.name),
                _ => self.note(scenario),
            }
            scenario.known_failure = self.reason(scenario).map(str::to_owned);
        }
        self.version = if self.scenarios.values().all(|it| matches!(it, Known::Any(_))) { 1 } else { VERSION };
    }

    fn note(&mut self, failure: &ScenarioResult) {
        let reason = match self.scenarios.get(&failure.name) {
            Some(Known::Any(_)) => return,
            Some(known) => known.reason(),
            None => &failure.reason,
        };
        let known = Known::Only { reason: reason.to_owned(), rules: failure.labels() };
        self.scenarios.insert(failure.name.clone(), known);
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let text = ron::ser::to_string_pretty(self, ron::ser::PrettyConfig::new().depth_limit(2))?;
        let mut output = Output::create(path)?;
        writeln!(output, "KnownFailures{text}").with_context(|| format!("cannot write {}", path.display()))?;
        Ok(output.commit()?)
    }
}
