//! Machines, as `cgltrace renderers` and a program see them.

use cgltrace_tests::{Run, Scratch, cgltrace, clean, compile, libcgl};

/// The values of one property, a renderer each.
fn row<'a>(table: &'a str, property: &str) -> Vec<&'a str> {
    let line = table.lines().find(|line| line.split(' ').next() == Some(property)).expect("the property is listed");
    line.split("  ").skip(1).map(str::trim).filter(|cell| !cell.is_empty()).collect()
}

#[test]
fn the_apple_silicon_machine_answers_as_the_logged_mac_did() {
    let table = cgltrace().args(["renderers", "--machine", "apple-silicon"]).run().success().stdout;
    assert_eq!(row(&table, "RendererID"), ["0x01027f00", "0x01020400"]);
    assert_eq!(row(&table, "Accelerated"), ["1", "0"]);
    assert_eq!(row(&table, "ColorModes")[1], "ARGB8888 RGBAFloat128");
    assert_eq!(row(&table, "DepthModes"), ["0 32", "0 32"]);
    assert_eq!(row(&table, "MaxSamples"), ["8", "16"]);
    assert_eq!(row(&table, "VideoMemoryMegabytes"), ["53084", "0"]);
}

#[test]
fn a_users_machine_file_reaches_the_command_and_the_library() {
    let scratch = Scratch::new();
    let file = scratch.write("old mac.ron", "Machine(renderers: [(id: 0x21200, features: [Window], aux_buffers: 3)])");
    for backend in ["builtin", libcgl().to_str().unwrap()] {
        let table = scratch.cgltrace(&["renderers", "--machine", "old mac.ron", "--backend", backend]).success().stdout;
        assert_eq!((row(&table, "RendererID"), row(&table, "MaxAuxBuffers")), (vec!["0x00021200"], vec!["3"]));
    }
    // It has no pbuffers.
    clean(compile("examples/triangle.c")).env("CGLTRACE_MACHINE", file).run().exits(1).says("invalid pixel format");
}

#[test]
fn the_host_machine_draws() {
    let table = cgltrace().arg("renderers").env("CGLTRACE_MACHINE", "host").run().success().stdout;
    assert_eq!(row(&table, "Window"), ["1"]);
    clean(compile("examples/triangle.c")).env("CGLTRACE_MACHINE", "host").run().success();
}

#[test]
fn a_machine_that_cannot_answer_says_why() {
    cgltrace().args(["renderers", "--machine", "no-window-server"]).run().exits(2).says("has no window server");
    cgltrace().args(["renderers", "--machine", "dualgpu"]).run().exits(2).says("did you mean `dual-gpu`");
    clean(compile("examples/triangle.c")).env("CGLTRACE_MACHINE", "dualgpu").run().exits(1).says("`dual-gpu`");
}

#[test]
fn errors_are_logged_only_while_the_error_handler_is_on() {
    let scratch = Scratch::new();
    let calls = "CGLDestroyContext(NULL), CGLSetOption(kCGLGOUseErrorHandler, 1), CGLDestroyPixelFormat(NULL),
        CGLSetOption(kCGLGOUseErrorHandler, 0), CGLDestroyRendererInfo(NULL)";
    scratch.write("errors.ron", format!("Trace(calls: [{calls}])"));
    let log = scratch.cgltrace(&["replay", "errors.ron"]).success().stderr;
    let codes: Vec<&str> = log.lines().filter_map(|line| line.strip_prefix("CGL error ")?.split(':').next()).collect();
    assert_eq!(codes, ["10002"], "{log}");
}
