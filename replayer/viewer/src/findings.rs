//! What `diagnose` finds, once it is asked for.

use std::io::{BufRead, BufReader, Seek};
use std::process::Stdio;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use serde_json::{Value as Json, json};

use crate::replayer::{in_background, last_words};
use crate::{Runner, Starter};

const MOST_FINDINGS: usize = 1000;

pub struct Findings {
    start: Starter,
    run: Runner,
    found: OnceLock<Json>,
}

impl Findings {
    pub fn new(start: Starter, run: Runner) -> Self {
        Self { start, run, found: OnceLock::new() }
    }

    /// Waits for them. If `diagnose` did not get to the end, `failure` says why.
    pub fn get(&self) -> &Json {
        self.found.get_or_init(|| {
            let mut findings = Vec::new();
            let failure = self.diagnose(&mut findings).err().map(|error| format!("{error:#}"));
            json!({ "findings": findings, "failure": failure })
        })
    }

    fn diagnose(&self, findings: &mut Vec<Json>) -> Result<()> {
        let new_file = || tempfile::tempfile().context("cannot create a temporary file");
        let (mut lines, errors, mut command) = (new_file()?, new_file()?, in_background((self.start)()));
        command.stdin(Stdio::null()).stdout(lines.try_clone()?).stderr(errors.try_clone()?);
        let status = (self.run)(&mut command).context("cannot start diagnose")?;
        lines.rewind()?;
        let objects =
            BufReader::new(lines).lines().map_while(Result::ok).filter_map(|it| serde_json::from_str(&it).ok());
        findings.extend(objects.filter(Json::is_object).take(MOST_FINDINGS));
        ensure!(matches!(status.code(), Some(0 | 1)), "diagnose did not finish ({status}). {}", last_words(&errors));
        Ok(())
    }
}
