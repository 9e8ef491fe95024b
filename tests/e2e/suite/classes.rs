//! Objective-C classes as the backend, through each runtime's way of sending a message.

use cgltrace_tests::{Scratch, compile_with, prefix};

const SOME: [&str; 4] =
    ["nsopengl/view", "nsopengl/update", "nsopengl/pixel-buffer", "nsopengl/twin/flush/front-and-back"];

#[test]
fn our_classes_pass_through_the_gnu_runtime() {
    let library = prefix().join("lib/libcgl-appkit.so");
    let run = ["conformance", "nsopengl/", "--strict", "--backend", library.to_str().unwrap()];
    Scratch::new().cgltrace(&run).success().says(" 0 failed, 0 skipped\n").says("NSOpenGL 40 of 40");
}

#[test]
fn a_fault_in_a_method_is_found_through_objc_msg_send() {
    let library = compile_with("clients/backends/classes.m", &["-shared", "-fPIC", "-O0", "-Wl,--no-as-needed"]);
    let (scratch, run) =
        (Scratch::new(), [&["conformance", "--backend", library.to_str().unwrap()], &SOME[..]].concat());
    scratch.cgltrace(&run).success().says(" 0 failed, 0 skipped\n");
    scratch.cgltrace_with(("FAULT", "1"), &run).exits(1).says("nsopengl.flushes");
}
