//! The suite passes on each built-in machine. `cargo xtask mutants` has this as its only test.

use std::process::Command;

#[test]
fn every_machine_conforms() {
    let machines = ["default", "dual-gpu", "apple-silicon", "headless-vm", "host"];
    for machine in machines {
        let mut suite = Command::new(env!("CARGO_BIN_EXE_cgltrace"));
        let output = suite.args(["conformance", "--fail-fast", "--machine", machine]).output().unwrap();
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "on {machine}:\n{report}");
    }
}
