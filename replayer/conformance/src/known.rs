//! Known-failures files: the scenarios that a backend is expected to fail, and why.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use cgltrace_format::{Output, text};
use serde::{Deserialize, Serialize};

use crate::{Outcome, Run};

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KnownFailures {
    version: u32,
    /// Reasons by name.
    scenarios: BTreeMap<String, String>,
}

impl Default for KnownFailures {
    fn default() -> Self {
        Self { version: VERSION, scenarios: BTreeMap::new() }
    }
}

impl KnownFailures {
    pub fn read(path: &Path) -> Result<Self> {
        let known: Self = text::parse_ron(&text::read(path)?).map_err(|problem| problem.at(path))?;
        let (file, version) = (path.display(), known.version);
        ensure!(version <= VERSION, "{file}: it has version {version}, and this cgltrace reads up to {VERSION}");
        if let Some((name, _)) = known.scenarios.iter().find(|(_, reason)| reason.trim().is_empty()) {
            bail!("{file}: `{name}` has no reason");
        }
        Ok(known)
    }

    pub fn reason(&self, scenario: &str) -> Option<&str> {
        self.scenarios.get(scenario).map(String::as_str)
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
                _ => _ = self.scenarios.entry(scenario.name.clone()).or_insert_with(|| scenario.reason.clone()),
            }
            scenario.known_failure = self.reason(&scenario.name).map(str::to_owned);
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let text = ron::ser::to_string_pretty(self, ron::ser::PrettyConfig::new().struct_names(true))?;
        let mut output = Output::create(path)?;
        writeln!(output, "{text}").with_context(|| format!("cannot write {}", path.display()))?;
        Ok(output.commit()?)
    }
}
