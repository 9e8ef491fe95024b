//! The suite on a second driver.

use cgltrace_tests::{Run, cgltrace};

#[test]
fn the_suite_passes_on_softpipe() {
    let ran = cgltrace().env("GALLIUM_DRIVER", "softpipe").arg("conformance").run_within(900).success();
    // That driver has no GL 4, so this also shows that it was the one in use.
    ran.says(" 0 failed, ").says("it needs `gl4`");
}
