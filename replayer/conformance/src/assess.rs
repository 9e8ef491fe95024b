//! Runs one scenario, and decides its outcome.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use anyhow::{Result, bail};
use cgltrace_api::cgl::{kCGLBadAlloc, kCGLBadCodeModule, kCGLBadConnection};
use cgltrace_api::{Family, Life, Meaning, constant_name, id};
use cgltrace_engine::{BackendChoice, Mismatch};
use cgltrace_format::{Call, Printer};
use cgltrace_machine::Machine;
use cgltrace_rules::Party;

use crate::obstacles::Obstacle;
use crate::scenario::{Standing, is_unmade};
use crate::survey::Survey;
use crate::{Ending, Execution, Finding, Outcome, Pictures, Runner, Scenario, ScenarioResult, transcript};

/// Beyond this many, differences from what a scenario states are not listed.
const MOST_MISMATCHES: usize = 20;

impl Runner<'_> {
    /// An error means that no worker could be started, or that the scenario is not sound.
    pub fn run(&mut self, scenario: &Scenario) -> Result<ScenarioResult> {
        let (started, machine) = (Instant::now(), self.machine_of(scenario)?);
        let mut result = match self.obstacle(scenario, &machine)? {
            None => self.attempt(scenario, &machine)?,
            Some(Obstacle::Skip(reason)) => ScenarioResult { outcome: Outcome::Skip, reason, ..Default::default() },
            Some(Obstacle::Missing { functions, can_run }) => {
                let mut result = if can_run { self.attempt(scenario, &machine)? } else { ScenarioResult::default() };
                if !result.outcome.is_failure() {
                    result.reason = format!("blocked by {}, which the backend does not export", functions.join(", "));
                    result.outcome = Outcome::Blocked;
                }
                ScenarioResult { missing: functions, ..result }
            }
        };
        (result.name, result.about) = (scenario.name.clone(), scenario.trace.header.about.clone());
        (result.machine, result.seconds) = (machine.name, started.elapsed().as_secs_f64());
        Ok(result)
    }

    fn attempt(&mut self, scenario: &Scenario, machine: &Machine) -> Result<ScenarioResult> {
        loop {
            let execution = self.execute_on(machine, &scenario.trace.calls)?;
            let survey = self.survey(machine)?;
            let result = self.assess(scenario, &survey, &execution)?;
            let is_foreign = self.session.settings.backend != BackendChoice::Builtin;
            if result.outcome.is_failure() || (is_foreign && scenario.standing() == Standing::Undefined) {
                self.retire();
            }
            // A failure counts only in a new process, so that no scenario pays for what an earlier one damaged.
            if !execution.was_reused || !matches!(result.outcome, Outcome::Fail | Outcome::Crash | Outcome::Blocked) {
                return Ok(result);
            }
        }
    }

    fn assess(&self, scenario: &Scenario, survey: &Survey, execution: &Execution) -> Result<ScenarioResult> {
        let (printer, strict) = (Printer::new(&scenario.trace.header), self.session.settings.strict);
        let (rules_bind, values_bind) = scenario.binds(strict);
        let is_undefined = !rules_bind;
        let broken = execution.verdict.findings.iter().filter(|finding| finding.rule.party == Party::Backend);
        let mut findings: Vec<Finding> =
            broken.map(|it| from_rule(&printer, it, is_undefined || !it.is_failure(strict))).collect();
        let stop = self.stop(scenario, survey, execution);
        let stated = mismatches(scenario, execution).take(MOST_MISMATCHES);
        let rule = scenario.rule.map(|rule| rule.id.to_owned());
        findings.extend(stated.map(|(number, call, it)| Finding {
            rule: rule.clone().filter(|_| !is_unmade(&it)),
            ..from_mismatch(&printer, number, call, &it, !values_bind)
        }));
        findings.sort_by_key(|finding| finding.number);
        // From where a scenario could not go on, only a rule about that very call still means anything.
        if let Some((end, _)) = &stop {
            findings.retain(|finding| finding.number < *end || (finding.number == *end && finding.rule.is_some()));
        }

        let given = |number: u64| &scenario.trace.calls[number as usize];
        let breakdown = match &execution.ending {
            _ if stop.is_some() => None,
            Ending::Finished => None,
            Ending::Crashed(number, how) => Some((Outcome::Crash, *number, how.clone())),
            Ending::TimedOut(number, limit) => Some((Outcome::Timeout, *number, format!("no return in {limit:?}"))),
            Ending::Refused(..) if !findings.is_empty() => None,
            Ending::Refused(number, cause) if strict => bail!("{}: call {number} is refused: {cause}", scenario.name),
            Ending::Refused(number, cause) => Some((Outcome::Fail, *number, format!("it cannot be made: {cause}"))),
        };
        let first = findings.iter().find(|finding| !finding.is_warning);
        let (outcome, reason) = match (breakdown.as_ref().filter(|_| !is_undefined), first, stop) {
            (Some((outcome, number, how)), ..) => (*outcome, format!("{}: {how}", given(*number).function.name())),
            (_, Some(first), _) if is_in_set_up(scenario, execution, first.number) => {
                (Outcome::Blocked, format!("blocked by {}", summary(first)))
            }
            (_, Some(first), _) => (Outcome::Fail, summary(first)),
            (.., Some((_, reason))) => (Outcome::Skip, reason),
            _ => (Outcome::Pass, String::new()),
        };
        findings.extend(breakdown.map(|(_, number, actual)| {
            let (call, expected) = (printer.call(given(number)), "the call returns".to_owned());
            Finding { number, call, expected, actual, is_warning: is_undefined, ..Finding::default() }
        }));
        let fired = execution.verdict.fired.iter().map(|(rule, count)| (rule.id.to_owned(), *count));
        let has_ended = execution.ending == Ending::Finished && outcome != Outcome::Skip;
        Ok(ScenarioResult {
            outcome,
            reason,
            findings,
            fired: rule.filter(|_| has_ended).map(|rule| (rule, 1)).into_iter().chain(fired).collect(),
            functions: functions(execution),
            transcript: transcript::write(&printer, &execution.calls),
            ..ScenarioResult::default()
        })
    }

    /// The call at which the backend, within its rights, did not give what the rest of the scenario builds on.
    fn stop(&self, scenario: &Scenario, survey: &Survey, execution: &Execution) -> Option<(u64, String)> {
        let settings = &self.session.settings;
        // The suite is written for our implementation on these, so there nothing may be left out in silence.
        let is_home = settings.strict && (scenario.machine.is_some() || settings.machine.name == "default");
        let mut unmade = mismatches(scenario, execution).filter(|(.., it)| is_unmade(it)).map(|(number, ..)| number);
        let unmade = unmade.next();
        execution.calls.iter().filter(|_| !is_home).find_map(|(number, call)| {
            let (name, code) = (call.function.name(), error_code(call));
            let is_short = matches!(code, Some(kCGLBadAlloc | kCGLBadCodeModule | kCGLBadConnection));
            if is_short && !survey.is_ample && scenario.machine.is_none() {
                let code = constant_name("CGLError", code?.into())?;
                return Some((*number, format!("the machine falls short: {name} gives {code} at call {number}")));
            }
            (unmade == Some(*number)).then(|| (*number, format!("{name} gives no object at call {number}")))
        })
    }
}

/// Whether the call is among the first ones, which only make things, and did not make what a later call takes.
fn is_in_set_up(scenario: &Scenario, execution: &Execution, number: u64) -> bool {
    let (before, after) = scenario.trace.calls.split_at(number as usize + 1);
    let makes = |call: &Call| call.values().any(|(param, _)| param.life == Life::Creates);
    let only_prepares = |call: &Call| {
        call.info().family != Family::Gl && (makes(call) || call.info().role == cgltrace_api::Role::Query)
    };
    let mut unmade = mismatches(scenario, execution).filter(|(at, _, it)| *at == number && is_unmade(it));
    before.iter().all(only_prepares)
        && unmade.any(|(.., unmade)| after.iter().any(|call| call.args.contains(&unmade.recorded)))
}

fn error_code(call: &Call) -> Option<i32> {
    call.result.as_int().filter(|_| call.info().result.c_type == "CGLError").map(|code| code as i32)
}

/// Where the backend's answers differ from those that the scenario states.
fn mismatches<'a>(scenario: &'a Scenario, run: &'a Execution) -> impl Iterator<Item = (u64, &'a Call, Mismatch)> {
    run.calls.iter().flat_map(move |(number, actual)| {
        let stated = &scenario.trace.calls[*number as usize];
        scenario.differences(stated, actual).into_iter().map(move |mismatch| (*number, actual, mismatch))
    })
}

fn from_rule(printer: &Printer, finding: &cgltrace_rules::Finding, is_warning: bool) -> Finding {
    let cgltrace_rules::Finding { rule, number, call, expected, actual, pictures } = finding.clone();
    let pictures =
        pictures.map(|it| Pictures { width: it.width, height: it.height, expected: it.expected, actual: it.actual });
    Finding { number, call: printer.call(&call), expected, actual, rule: Some(rule.id.into()), is_warning, pictures }
}

fn from_mismatch(printer: &Printer, number: u64, call: &Call, mismatch: &Mismatch, is_warning: bool) -> Finding {
    let name = if mismatch.param.name == "return" { "result" } else { mismatch.param.name };
    let [expected, mut actual] =
        [&mismatch.recorded, &mismatch.actual].map(|it| format!("{name} = {}", printer.value(mismatch.param, it)));
    if let Some((first, count)) = mismatch.differing_bytes().filter(|_| actual.contains("blob")) {
        actual += &format!("; {count} bytes differ, from offset {first}");
    }
    let pictures = pictures(call, mismatch);
    Finding { number, call: printer.call(call), expected, actual, rule: None, is_warning, pictures }
}

/// The two sides of a read of RGBA bytes.
fn pictures(call: &Call, mismatch: &Mismatch) -> Option<Pictures> {
    use cgltrace_api::gl::{GL_RGBA, GL_UNSIGNED_BYTE};
    let is_rgba = call.int("format") == Some(GL_RGBA.into()) && call.int("type") == Some(GL_UNSIGNED_BYTE.into());
    let [width, height] = ["width", "height"].map(|name| call.int(name).and_then(|it| u32::try_from(it).ok()));
    let (width, height) = width.zip(height).filter(|_| is_rgba && call.function == id::glReadPixels)?;
    let upright = |bytes: &[u8]| {
        let is_whole = !bytes.is_empty() && bytes.len() as u64 == u64::from(width) * u64::from(height) * 4;
        is_whole.then(|| bytes.rchunks(width as usize * 4).collect::<Vec<_>>().concat())
    };
    let (expected, actual) = (upright(mismatch.recorded.as_bytes()?)?, upright(mismatch.actual.as_bytes()?)?);
    Some(Pictures { width, height, expected, actual })
}

fn summary(finding: &Finding) -> String {
    let function = finding.function();
    let verb = finding.rule.as_ref().map_or("differs from the scenario".to_owned(), |rule| format!("breaks {rule}"));
    format!("{function} {verb}: expected {}, got {}", finding.expected, finding.actual)
}

fn functions(execution: &Execution) -> BTreeMap<String, BTreeSet<String>> {
    let mut functions: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for (_, call) in &execution.calls {
        let function = call.info();
        if matches!(function.family, Family::Cgl | Family::Agl | Family::NsOpenGl) {
            let code = match function.result.meaning {
                Meaning::Enum(group) if group.ends_with("Error") => {
                    call.result.as_int().and_then(|code| constant_name(group, code))
                }
                _ => None,
            };
            functions.entry(function.name).or_default().extend(code);
        }
    }
    functions.into_iter().map(|(name, codes)| (name.into(), codes.into_iter().map(Into::into).collect())).collect()
}
