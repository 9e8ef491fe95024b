//! `cargo xtask piglit`: Debian's piglit tests through the layers. What passes on plain Mesa, and needs no more than
//! libcgl lists, has to pass under capture and replay clean.

mod catalogue;
mod runner;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

use self::catalogue::Test;
use self::runner::{Outcome, Runner};
use crate::cargo::{self, Profile, output, root};
use crate::install::{Tree, install};
use crate::packages;

/// piglit takes 2 GB, so only this verb installs it.
const PACKAGES: &[&str] = &["gcc", "mesa-utils", "piglit", "xauth", "xvfb"];
/// Each reason, with the names of the tests that fail for it.
const KNOWN_FAILURES: &str = "xtask/src/piglit/known-failures.ron";
/// Set where this verb runs again, under its private server.
const INNER_VARIABLE: &str = "CGLTRACE_PIGLIT_DISPLAY";

#[derive(clap::Args)]
pub struct Args {
    /// In place of a sample, run every test that can apply and has one of these texts in its name
    names: Vec<String>,
    /// Picks the sample
    #[arg(long, default_value_t = 1, conflicts_with = "names")]
    seed: u64,
    /// How many tests the sample has
    #[arg(long, default_value_t = 500, conflicts_with = "names")]
    size: usize,
    #[arg(long, default_value = "release")]
    profile: Profile,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    listed: usize,
    unexpected: usize,
    skips: BTreeMap<String, usize>,
}

impl Tally {
    /// Answers what there is to say of this test.
    fn add(&mut self, outcome: Outcome, listed_reason: Option<&str>) -> Option<String> {
        let (count, line) = match (outcome, listed_reason) {
            (Outcome::Pass, None) => (&mut self.passed, None),
            (Outcome::Skip(reason), _) => (self.skips.entry(reason).or_default(), None),
            (Outcome::Fail(_), Some(reason)) => (&mut self.listed, Some(format!("is listed: {reason}"))),
            (Outcome::Fail(what), None) => (&mut self.unexpected, Some(format!("FAILS {what}"))),
            (Outcome::Pass, Some(_)) => (&mut self.unexpected, Some(format!("PASSES, but is in {KNOWN_FAILURES}"))),
        };
        *count += 1;
        line
    }

    /// Prints the totals, and answers whether all holds. Were no context to be had, every test would skip.
    fn report(&self) -> bool {
        let Self { passed, listed, unexpected, skips } = self;
        let (judged, skipped) = (passed + listed + unexpected, skips.values().sum::<usize>());
        skips.iter().for_each(|(reason, count)| println!("{count:5} skipped: {reason}"));
        println!("{passed} passed, {listed} failed as listed, {unexpected} unexpected, {skipped} skipped");
        if judged == 0 {
            println!("no test was judged");
        }
        *unexpected == 0 && judged > 0
    }
}

/// The reason by the name of the test.
fn known_failures(tests: &[Test]) -> Result<BTreeMap<String, String>> {
    let read = || anyhow::Ok(ron::from_str(&std::fs::read_to_string(root().join(KNOWN_FAILURES))?)?);
    let reasons: BTreeMap<String, Vec<String>> = read().with_context(|| format!("cannot read {KNOWN_FAILURES}"))?;
    for name in reasons.values().flatten().filter(|&name| !tests.iter().any(|test| test.name == *name)) {
        eprintln!("xtask: {KNOWN_FAILURES} names {name}, which this piglit lacks");
    }
    Ok(reasons.iter().flat_map(|(reason, names)| names.iter().map(|name| (name.clone(), reason.clone()))).collect())
}

fn piglit_folder() -> Result<PathBuf> {
    let files = output(Command::new("dpkg-query").args(["-L", "piglit"]))?;
    let folder = files.lines().find_map(|file| file.strip_suffix("/bin/shader_runner"));
    Ok(folder.context("the package piglit has no shader_runner")?.into())
}

pub fn run(args: Args) -> Result<ExitCode> {
    if std::env::var_os(INNER_VARIABLE).is_none() {
        packages::ensure(&[packages::DRIVER, PACKAGES])?;
        let mut again = Command::new("xvfb-run");
        again.args(["-a", "-s", "-screen 0 1280x1024x24 -noreset"]).arg(std::env::current_exe()?);
        return cargo::exit_code(again.args(std::env::args_os().skip(1)).env(INNER_VARIABLE, "1"));
    }
    let piglit = piglit_folder()?;
    let mut tests = catalogue::read(&piglit)?;
    let known = known_failures(&tests)?;
    let built = cargo::build(args.profile)?;
    let folder = built.folder().join("piglit");
    install(&built, &Tree(&folder))?;
    let mut runner = Runner::new(piglit, folder)?;

    let (all, listed) = (tests.len(), runner.listed_extensions()?);
    tests.retain(|test| test.can_apply(&listed));
    let chosen = match args.names.as_slice() {
        [] => catalogue::sample(&tests, args.seed, args.size),
        names => tests.iter().filter(|test| names.iter().any(|name| test.name.contains(name))).collect(),
    };
    ensure!(!chosen.is_empty(), "that chooses none of the {} tests that can apply", tests.len());
    println!("running {} of the {} tests that can apply, out of {all}", chosen.len(), tests.len());
    let mut tally = Tally::default();
    for (at, test) in chosen.iter().enumerate() {
        if let Some(line) = tally.add(runner.judge(test)?, known.get(&test.name).map(String::as_str)) {
            println!("[{}/{}] {} {line}", at + 1, chosen.len(), test.name);
        }
    }
    Ok(if tally.report() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlisted_failure_a_listed_pass_and_nothing_but_skips_all_fail() {
        let holds = |outcome, reason| {
            let mut tally = Tally::default();
            tally.add(outcome, reason);
            tally.report()
        };
        assert!(holds(Outcome::Pass, None) && holds(Outcome::Fail(String::new()), Some("why")));
        assert!(!holds(Outcome::Pass, Some("why")) && !holds(Outcome::Fail(String::new()), None));
        assert!(!holds(Outcome::Skip(String::new()), None));
    }
}
