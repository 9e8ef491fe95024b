//! No rule holds whatever the backend answers: where each fires, some wrong answer breaks it.

use std::collections::{BTreeMap, BTreeSet};

use cgltrace_api::{Life, Scalar, id};
use cgltrace_conformance::{Runner, Scenario};
use cgltrace_format::{Call, Handle, Value};
use cgltrace_machine::Machine;
use cgltrace_rules::{RULES, Rule};
use libtest_mimic::Failed;

use crate::ENTRIES;

fn wrong_ints(right: i64) -> [i64; 9] {
    [0, 1, -1, right + 1, right - 1, 10_002, 10_008, 0x0102_0400, 0x3200]
}

fn wrong_values(right: &Value, scalar: Scalar, kind: Option<cgltrace_api::HandleKind>) -> Vec<Value> {
    let handles = kind.into_iter().flat_map(|kind| [1, 2, 777].map(|id| Value::Handle(Handle { kind, id })));
    let mut values: Vec<Value> = handles.chain([Value::Null, Value::NoHandle, Value::Unwritten]).collect();
    match right {
        Value::Int(int) => values.extend(wrong_ints(*int).map(Value::Int)),
        Value::Bytes(_) if scalar == Scalar::Char => values.extend(["", "9.9", "invalid context"].map(Value::text)),
        Value::Bytes(bytes) => {
            values.push(Value::Bytes(bytes.iter().map(|byte| byte ^ 0x55).collect()));
            values.push(Value::Bytes(bytes.repeat(2)));
            // Rows of 32 bytes, upside down.
            let rows = bytes.chunks_exact(32);
            values.push(Value::Bytes(rows.clone().rev().chain([rows.remainder()]).flatten().copied().collect()));
            let with_first = |int: i64| Value::Bytes([&(int as i32).to_le_bytes()[..], &bytes[4..]].concat());
            values.extend(right.as_int().into_iter().flat_map(wrong_ints).map(with_first));
        }
        _ => {}
    }
    values
}

/// The call with one answer wrong, or with an object or a success where there was none.
fn wrong_answers(call: &Call) -> Vec<Call> {
    let mut calls = Vec::new();
    for (at, (param, right)) in call.values().enumerate().filter(|(_, (it, _))| it.is_output() || it.name == "return") {
        for value in wrong_values(right, param.scalar, param.handle_kind()).into_iter().filter(|it| it.fits(param)) {
            let mut wrong = call.clone();
            *wrong.args.get_mut(at).unwrap_or(&mut wrong.result) = value;
            if param.life == Life::Creates && param.is_output() {
                calls.push(wrong.clone().returning(Value::Int(0)));
            }
            calls.push(wrong);
        }
    }
    calls
}

/// The rules among `wanted` that the scenario, or a wrong answer in it, breaks.
fn broken_in(runner: &mut Runner, scenario: &Scenario, wanted: &[&'static Rule]) -> BTreeSet<&'static str> {
    let execution = runner.execute(&scenario.trace.calls).unwrap();
    let mut broken: BTreeSet<&str> = execution.verdict.findings.iter().map(|finding| finding.rule.id).collect();
    // A rule that a scenario stands for breaks with any answer that is not the stated one.
    let states = |(number, call): &(u64, Call)| {
        let stated = &scenario.trace.calls[*number as usize];
        wrong_answers(call)
            .iter()
            .any(|wrong| scenario.differences(stated, wrong).iter().any(|it| it.param.life != Life::Creates))
    };
    let own = scenario.trace.header.properties.get("rule").and_then(|id| Rule::named(id));
    broken.extend(own.filter(|_| execution.calls.iter().any(states)).map(|rule| rule.id));
    // One slow swap is allowed, so the whole clock has to be wrong.
    if execution.calls.iter().any(|(_, call)| call.function == id::Clock) {
        let mut slow = runner.checker().unwrap();
        for (number, call) in &execution.calls {
            let late = (call.function == id::Clock).then(|| call.clone().returning(Value::Int(*number as i64 * 1000)));
            slow.observe(*number, late.as_ref().unwrap_or(call));
        }
        broken.extend(slow.take_findings().iter().map(|finding| finding.rule.id));
    }
    let mut tried: BTreeMap<&str, u32> = BTreeMap::new();
    let mut checker = runner.checker().unwrap();
    for (at, (number, call)) in execution.calls.iter().enumerate() {
        let before: Vec<u64> = wanted.iter().map(|rule| checker.times_fired(rule)).collect();
        checker.observe(*number, call);
        let fired = wanted.iter().zip(before).filter(|(rule, before)| checker.times_fired(rule) > *before);
        let open = fired.map(|(rule, _)| rule.id).filter(|id| !broken.contains(id));
        if open.filter(|id| *tried.entry(id).and_modify(|times| *times += 1).or_insert(0) < 6).count() == 0 {
            continue;
        }
        for wrong in wrong_answers(call) {
            let mut again = runner.checker().unwrap();
            execution.calls[..at].iter().for_each(|(number, call)| again.observe(*number, call));
            again.observe(*number, &wrong);
            broken.extend(again.take_findings().iter().map(|finding| finding.rule.id));
        }
    }
    broken
}

pub fn every_rule_can_fail() -> Result<(), Failed> {
    let mut by_machine: BTreeMap<String, Vec<(usize, Scenario)>> = BTreeMap::new();
    for (index, scenario) in ENTRIES.iter().map(|(entry, _)| entry.load().unwrap()).enumerate() {
        by_machine.entry(scenario.trace.header.machine.clone()).or_default().push((index, scenario));
    }
    let mut unbroken: Vec<&Rule> = RULES.iter().collect();
    for (machine, mut scenarios) in by_machine {
        let session = crate::open(Machine::resolve(&machine).unwrap());
        let mut runner = session.runner();
        scenarios.sort_by_key(|(_, scenario)| scenario.trace.calls.len());
        for (index, scenario) in scenarios {
            let fired = &crate::result(index).fired;
            let wanted: Vec<&Rule> = unbroken.iter().copied().filter(|rule| fired.contains_key(rule.id)).collect();
            let broken = if wanted.is_empty() { BTreeSet::new() } else { broken_in(&mut runner, &scenario, &wanted) };
            unbroken.retain(|rule| !broken.contains(rule.id));
        }
    }
    let ids: Vec<&str> = unbroken.iter().map(|rule| rule.id).collect();
    if ids.is_empty() { Ok(()) } else { Err(format!("no wrong answer breaks {ids:?}").into()) }
}
