//! Runs one test on plain Mesa, under capture, and as a replay.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::catalogue::{Kind, Test};
use crate::cargo::output;

/// Limits are on processor time, so that the machine's load changes no verdict.
const MESA_SECONDS: u32 = 5;
/// Room for a build without optimisation.
const OUR_SECONDS: u32 = 120;
/// On the clock, for a test that hangs.
const LONGEST_WAIT: &str = "300";
const RESULT_MARK: &str = "PIGLIT: {\"result\":";

pub enum Outcome {
    Pass,
    Skip(String),
    Fail(String),
}

pub struct Runner {
    piglit: PathBuf,
    /// Has the install, the logs and Mesa's verdicts.
    folder: PathBuf,
    /// By the versions of Mesa and piglit, then by the command.
    mesa_verdicts: BTreeMap<String, BTreeMap<String, String>>,
    versions: String,
}

struct Ran {
    is_success: bool,
    status: String,
    text: String,
}

impl Ran {
    /// `pass`, `skip`, `fail` or `warn`; or how the test ended without one.
    fn verdict(&self) -> &str {
        let said = self.text.rsplit_once(RESULT_MARK).and_then(|(_, rest)| rest.split('"').nth(1));
        said.filter(|&said| self.is_success || said == "fail").unwrap_or(&self.status)
    }

    /// What the test said last, or else what the layers refused.
    fn reason_to_skip(&self) -> String {
        let lines = || self.text.split(RESULT_MARK).next().unwrap_or_default().lines().rev().map(str::trim);
        let is_own = |line: &&str| !line.is_empty() && !line.starts_with("cgltrace:") && !line.starts_with("PIGLIT");
        let line = lines().find(is_own).or_else(|| lines().find(|line| !line.is_empty()));
        line.unwrap_or("it gives no reason").trim_start_matches("piglit: info: ").replace(char::is_control, " ")
    }
}

impl Runner {
    pub fn new(piglit: PathBuf, folder: PathBuf) -> Result<Self> {
        let mesa = output(Command::new("glxinfo").arg("-B"))?;
        let mesa: Vec<&str> = mesa.lines().filter(|line| line.contains(" string: ")).collect();
        let versions = mesa.join(", ") + ", " + &output(Command::new("dpkg-query").args(["-W", "piglit"]))?;
        let cache = fs::read(folder.join("mesa.json")).unwrap_or_default();
        Ok(Self { piglit, folder, mesa_verdicts: serde_json::from_slice(&cache).unwrap_or_default(), versions })
    }

    fn cgltrace(&self) -> PathBuf {
        self.folder.join("bin/cgltrace")
    }

    /// The extensions that libcgl lists in either profile, in lower case.
    pub fn listed_extensions(&self) -> Result<BTreeSet<String>> {
        let listing = output(Command::new(self.cgltrace()).args(["run", "--", "glxinfo"]))?;
        let words = listing.split([' ', ',', '\n']).filter(|word| word.starts_with("GL_"));
        let listed: BTreeSet<String> = words.map(str::to_lowercase).collect();
        ensure!(!listed.is_empty(), "under cgltrace, glxinfo lists no extension");
        Ok(listed)
    }

    fn limited(&self, seconds: u32) -> Command {
        let mut command = Command::new("timeout");
        command.args(["--kill-after=5", LONGEST_WAIT, "prlimit", "--core=0", &format!("--cpu={seconds}")]);
        command.current_dir(&self.piglit).env("PIGLIT_SOURCE_DIR", &self.piglit).stdin(Stdio::null());
        command
    }

    /// Both streams go to one file, so that they keep their order.
    fn run(&self, command: &mut Command) -> Result<Ran> {
        let path = self.folder.join("output");
        let log = File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let status = command.stderr(log.try_clone()?).stdout(log).status().context("cannot run timeout")?;
        let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        Ok(Ran { is_success: status.success(), status: status.to_string(), text })
    }

    fn run_test(&self, test: &Test, command: &mut Command) -> Result<Ran> {
        command.arg(self.piglit.join("bin").join(&test.command[0])).args(&test.command[1..]);
        self.run(command.env("PIGLIT_PLATFORM", if test.kind == Kind::Egl { "x11_egl" } else { "glx" }))
    }

    fn on_mesa(&mut self, test: &Test) -> Result<String> {
        let key = test.command.join(" ");
        if let Some(verdict) = self.mesa_verdicts.get(&self.versions).and_then(|known| known.get(&key)) {
            return Ok(verdict.clone());
        }
        let verdict = self.run_test(test, &mut self.limited(MESA_SECONDS))?.verdict().to_owned();
        self.mesa_verdicts.entry(self.versions.clone()).or_default().insert(key, verdict.clone());
        fs::write(self.folder.join("mesa.json"), serde_json::to_vec(&self.mesa_verdicts)?)?;
        Ok(verdict)
    }

    pub fn judge(&mut self, test: &Test) -> Result<Outcome> {
        match self.on_mesa(test)?.as_str() {
            "pass" => {}
            "skip" => return Ok(Outcome::Skip("it skips on plain Mesa".to_owned())),
            _ => return Ok(Outcome::Skip(format!("on plain Mesa it fails, or computes for over {MESA_SECONDS} s"))),
        }
        let traces = tempfile::tempdir_in(&self.folder)?;
        let mut capture = self.limited(OUR_SECONDS);
        capture.arg(self.cgltrace()).args(["capture", "-o"]).arg(traces.path().join("test.cgltrace")).arg("--");
        let ran = self.run_test(test, &mut capture)?;
        match ran.verdict() {
            "pass" => {}
            "skip" => return Ok(Outcome::Skip(format!("under capture: {}", ran.reason_to_skip()))),
            verdict => return self.fail(test, &format!("under capture: {verdict}"), &ran),
        }
        // A test of configs alone leaves no trace, and one that forks leaves several.
        for trace in traces.path().read_dir()? {
            let ran = self.run(self.limited(OUR_SECONDS).arg(self.cgltrace()).arg("replay").arg(trace?.path()))?;
            if !ran.is_success {
                return self.fail(test, &format!("in replay: {}", ran.status), &ran);
            }
        }
        Ok(Outcome::Pass)
    }

    fn fail(&self, test: &Test, what: &str, ran: &Ran) -> Result<Outcome> {
        let log = log_of(&self.folder, test);
        fs::create_dir_all(self.folder.join("logs"))
            .and_then(|()| fs::write(&log, format!("{}\n{what}\n{}", test.command.join(" "), ran.text)))
            .with_context(|| format!("cannot write {}", log.display()))?;
        Ok(Outcome::Fail(format!("{what}; see {}", log.display())))
    }
}

fn log_of(folder: &Path, test: &Test) -> PathBuf {
    let name = test.name.replace(|it: char| !it.is_ascii_alphanumeric() && !"@-_.".contains(it), "_");
    folder.join(format!("logs/{name:.240}.txt"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_counts_only_if_the_test_also_ends_well() {
        let ran = |is_success, text: &str| Ran { is_success, status: "crash".to_owned(), text: text.to_owned() };
        let passed = "PIGLIT: {\"result\": \"pass\" }\n";
        assert_eq!(ran(true, passed).verdict(), "pass");
        assert_eq!(ran(false, passed).verdict(), "crash");
        assert_eq!(ran(true, "").verdict(), "crash");
        let skipped = ran(true, "Test requires GL_X\ncgltrace: no\nPIGLIT: {\"result\": \"skip\" }\n");
        assert_eq!((skipped.verdict(), skipped.reason_to_skip().as_str()), ("skip", "Test requires GL_X"));
    }
}
