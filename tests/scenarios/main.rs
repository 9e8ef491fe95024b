//! Each scenario of the suite as a test of its own, with a snapshot of its transcript, and the coverage of them all.

mod breakable;

use std::sync::{LazyLock, OnceLock};

use cgltrace_api::Family;
use cgltrace_conformance::{Coverage, Entry, Outcome, ScenarioResult, Session, Settings};
use cgltrace_engine::BackendChoice;
use cgltrace_machine::Machine;
use libtest_mimic::{Arguments, Failed, Trial};

/// A run of more GL calls than this is one line in a snapshot. The rules have judged them.
const LONGEST_GL_RUN: usize = 60;

static ENTRIES: LazyLock<Vec<(Entry, OnceLock<ScenarioResult>)>> =
    LazyLock::new(|| Entry::built_in().into_iter().map(|entry| (entry, OnceLock::new())).collect());

fn open(machine: Machine) -> Session {
    let program = cgltrace_tests::prefix().join("bin/cgltrace");
    Session::open(Settings { program, ..Settings::new(BackendChoice::Builtin, machine).unwrap() }).unwrap()
}

fn result(index: usize) -> &'static ScenarioResult {
    static SESSION: LazyLock<Session> = LazyLock::new(|| open(Machine::resolve("default").unwrap()));
    let (entry, result) = &ENTRIES[index];
    // Ids of windows and surfaces count up within a process, so each transcript needs a worker of its own.
    result.get_or_init(|| SESSION.runner().run(&entry.load().unwrap()).unwrap())
}

fn assert_snapshot(name: &str, text: &str) {
    let (folder, name) = name.split_once('/').unwrap_or((".", name));
    insta::with_settings!({ snapshot_path => format!("snapshots/{folder}"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn scenario(index: usize) -> Result<(), Failed> {
    let result = result(index);
    if result.outcome != Outcome::Pass {
        let findings: String = result.findings.iter().map(|finding| format!("\n{finding}")).collect();
        return Err(format!("{}: {}{findings}", result.outcome, result.reason).into());
    }
    // These hold nothing but what the rules have judged, and would triple the snapshots.
    if ["/twin/", "agl/option/", "agl/parameter/", "agl/channels/", "alone/", "memory/"]
        .iter()
        .any(|it| result.name.contains(it))
    {
        return Ok(());
    }
    let is_gl = |line: &str| line.split(' ').nth(1).is_some_and(|name| name.starts_with("gl"));
    let lines: Vec<&str> = result.transcript.lines().collect();
    let runs = lines.chunk_by(|one, next| is_gl(one) && is_gl(next));
    let folded =
        runs.map(|run| if run.len() > LONGEST_GL_RUN { format!("({} GL calls)", run.len()) } else { run.join("\n") });
    assert_snapshot(&result.name, &folded.collect::<Vec<_>>().join("\n"));
    Ok(())
}

fn coverage() -> Result<(), Failed> {
    let coverage = Coverage::of((0..ENTRIES.len()).map(result));
    let functions = [Family::Cgl, Family::Agl, Family::NsOpenGl].map(|family| coverage.function_count(family));
    assert_eq!(functions, [(55, 55), (47, 47), (40, 40)]);
    assert_eq!([Family::Cgl, Family::Agl].map(|family| coverage.error_count(family)), [(18, 18); 2]);
    assert_eq!(coverage.rule_count().0, coverage.rule_count().1);
    for document in &cgltrace_rules::LEDGER {
        let [all, _, judged, _] = coverage.statement_counts(document);
        assert!(judged * 100 >= all * 95, "{}: {judged} of {all} statements are judged", document.title);
    }
    assert_snapshot("coverage", &coverage.table());
    Ok(())
}

fn main() -> std::process::ExitCode {
    let scenarios =
        ENTRIES.iter().enumerate().map(|(index, (entry, _))| Trial::test(&entry.name, move || scenario(index)));
    let others =
        [Trial::test("coverage", coverage), Trial::test("every-rule-can-fail", breakable::every_rule_can_fail)];
    libtest_mimic::run(&Arguments::from_args(), scenarios.chain(others).collect()).exit_code()
}
