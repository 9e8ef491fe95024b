//! The suite passes on each built-in machine, on a second driver, and with each way to pass a context between threads.
//! `cargo xtask mutants` has this as its only test, so it is one test that stops at the first failure.

use std::process::Command;

const THREADS: &str = "hand-over thread";

/// `setting` is a shell's commands that come first. Gives the report.
fn conforms(setting: &str, arguments: &str) -> String {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("{setting}\nexec \"$0\" conformance --fail-fast {arguments}"));
    let output = shell.arg(env!("CARGO_BIN_EXE_cgltrace")).env_remove("CGLTRACE_MACHINE").output().unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "with `{setting}` and `{arguments}`:\n{report}");
    report
}

#[test]
fn every_machine_conforms() {
    // The suite is written for this machine, so a skip means that something has been lost.
    let report = conforms("", "--machine default");
    assert!(report.contains(" 0 failed, 0 skipped"), "{report}");

    // Mesa needs no signal, any driver takes one, and a context that is bound for each call needs neither.
    conforms("trap '' URG", THREADS);
    conforms("export CGLTRACE_HANDOVER=signal", THREADS);
    conforms("trap '' URG; export CGLTRACE_HANDOVER=signal CGLTRACE_THREADED=1", THREADS);
    conforms("trap '' URG; export CGLTRACE_HANDOVER=signal", "inferred/engine-");

    for machine in ["dual-gpu", "apple-silicon", "headless-vm", "host"] {
        conforms("", &format!("--machine {machine}"));
    }

    // What a machine offers depends on the driver, and this one has neither GL 4 nor samples.
    for machine in ["default", "host"] {
        let arguments = format!("--machine {machine} context/gl4 context/core property/on- gl/multisample");
        let report = conforms("export GALLIUM_DRIVER=softpipe", &arguments);
        assert!(report.contains("it needs `gl4`"), "{report}");
    }
}
