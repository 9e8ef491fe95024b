//! Backends with one fault each: the suite catches them, and `explore` finds them unaided.

use std::collections::BTreeSet;

use cgltrace_tests::{Ran, Scratch, faulty_backend};

fn with_fault(scratch: &Scratch, fault: &str, args: &[&str]) -> Ran {
    scratch.cgltrace_with(("FAULT", fault), &[args, &["--backend", faulty_backend().to_str().unwrap()]].concat())
}

fn table() -> Vec<Vec<&'static str>> {
    include_str!("../clients/backends/faults.txt")
        .lines()
        .skip(1)
        .map(|line| line.split_whitespace().collect())
        .collect()
}

fn catch(half: usize) {
    let scratch = Scratch::new();
    for row in table().iter().skip(half).step_by(2) {
        let is_inferred = cgltrace_rules::Rule::named(row[2]).unwrap().basis == cgltrace_rules::Basis::Inferred;
        let flag = if is_inferred { "--strict" } else { "--fail-fast" };
        with_fault(&scratch, row[0], &["conformance", row[1], "--verbose", flag])
            .exits(1)
            .says(&format!("rule:     {} (", row[2]));
    }
}

#[test]
fn the_suite_catches_one_half_of_the_faults() {
    catch(0);
}

#[test]
fn the_suite_catches_the_other_half() {
    catch(1);
}

#[test]
fn the_table_has_every_fault_and_with_none_its_scenarios_pass() {
    let source = include_str!("../clients/backends/faults.c");
    let faults: BTreeSet<&str> = source.split("IS(").skip(2).filter_map(|rest| rest.split(')').next()).collect();
    assert_eq!(faults, table().iter().map(|row| row[0]).collect());
    let run: Vec<&str> = ["conformance"].into_iter().chain(table().iter().map(|row| row[1])).collect();
    with_fault(&Scratch::new(), "none", &run).success().says(" 0 failed, 0 skipped\n");
}

#[test]
fn a_short_seeded_exploration_finds_nothing_in_our_implementation() {
    let scratch = Scratch::new();
    for (machine, runs) in [("default", "120"), ("dual-gpu", "40"), ("apple-silicon", "40")] {
        scratch.cgltrace(&["explore", "--seed", "1", "--runs", runs, "--machine", machine]).success().says("no fault");
    }
}

#[test]
fn exploration_finds_a_fault_and_shrinks_it() {
    let scratch = Scratch::new();
    for (fault, most_calls) in [("create_makes_current", 5), ("clear_does_nothing", 6)] {
        with_fault(&scratch, fault, &["explore", "--api", "cgl", "--seed", "1", "-o", "found.ron"])
            .exits(1)
            .says("rule: ");
        assert!(scratch.cgltrace(&["dump", "found.ron"]).success().stdout.lines().count() <= most_calls, "{fault}");
        with_fault(&scratch, fault, &["conformance", "found.ron"]).exits(1);
        scratch.cgltrace(&["conformance", "found.ron"]).success();
    }
}

#[test]
fn a_second_backend_shows_what_no_rule_does() {
    let scratch = Scratch::new();
    with_fault(&scratch, "none", &["explore", "--runs", "20", "--against", "builtin"]).success();
    // No rule follows a context that has had a command such as this.
    scratch.write(
        "t.ron",
        "Trace(calls: [CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx), CGLSetCurrentContext(ctx),
            glHint(GL_FOG_HINT, GL_NICEST), glEnable(GL_BLEND), CGLSetVirtualScreen(ctx, 1), glIsEnabled(GL_BLEND)])",
    );
    with_fault(&scratch, "switch_loses_state", &["reduce", "t.ron"]).exits(2).says("nothing to reduce");
    with_fault(&scratch, "switch_loses_state", &["reduce", "t.ron", "--against", "builtin"])
        .success()
        .says("the 6 calls");
    assert!(scratch.read("t.reduced.ron").contains("glIsEnabled(cap: GL_BLEND, returns: GL_TRUE)"));
    with_fault(&scratch, "switch_loses_state", &["conformance", "t.reduced.ron"]).exits(1);
}
