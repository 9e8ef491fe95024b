//! Apple's extensions, in a program and in its trace.

use cgltrace_tests::compile;

use super::{pass, replay};

#[rustfmt::skip]
const CASES: [&str; 10] = [
    "row_bytes", "row_bytes_in_buffers", "pairs", "element_array", "array_state", "stacks", "labels",
    "compressed_formats", "indirect_draws", "lacking",
];

#[test]
fn apples_extensions_work_on_every_machine() {
    let program = compile("clients/gl/apple.c");
    for machine in ["default", "apple-silicon"] {
        pass(&program, machine, &CASES);
    }
}

#[test]
fn apples_extensions_are_recorded_and_replayed() {
    replay(&compile("clients/gl/apple.c"), "apple-silicon", &CASES);
}
