//! Programs that look for libGL elsewhere than in our folder.

use std::path::Path;
use std::process::Command;

use cgltrace_tests::{Run, Scratch, Xvfb, libcgl};

use super::{build, captured};

const WARNING: &str = "uses the system's GLX or EGL";

fn system_gl() -> String {
    Command::new("cc").arg("-print-file-name=libGL.so.1").run().success().stdout.trim().to_owned()
}

#[test]
fn a_full_path_an_rpath_and_a_replaced_library_path_all_lead_to_the_layers() {
    let (scratch, server, system) = (Scratch::new(), Xvfb::start(64, 64), system_gl());
    let ask = |program: &[&str]| {
        let ran = captured(&scratch, &server, &[], program).run().success().says("GL 2.1 cgltrace");
        assert!(!ran.stderr.contains(WARNING));
        scratch.cgltrace(&["dump", "t.cgltrace"]).success().says("glGetString(");
    };
    build(&scratch, "reaches.c", &["-lX11"]);
    ask(&["./client", &system]);
    ask(&["env", "LD_LIBRARY_PATH=/nowhere", "./client", "libGL.so"]);
    let rpath = format!("-Wl,--disable-new-dtags,-rpath,{}", Path::new(&system).parent().unwrap().display());
    for library in ["-lGL", "-lGLX"] {
        build(&scratch, "reaches.c", &["-lX11", "-Wl,--no-as-needed", library, &rpath]);
        ask(&["./client"]);
    }
}

#[test]
fn a_libcgl_without_its_layers_says_so() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    build(&scratch, "reaches.c", &["-lX11"]);
    std::fs::copy(libcgl(), scratch.join("libcgl.so")).unwrap();
    let mut command = captured(&scratch, &server, &[], &["./client", "libGL.so.1"]);
    command.env("CGLTRACE_LIBCGL", scratch.join("libcgl.so")).run().says(WARNING).says("cargo xtask install");
}

#[test]
fn a_backend_that_draws_with_egl_gets_the_systems() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let backend = scratch.join("libtheirs.so");
    std::fs::rename(build(&scratch, "over_egl.c", &["-DBACKEND", "-shared", "-fPIC", "-lEGL"]), &backend).unwrap();
    let flags = ["--backend", backend.to_str().unwrap()];
    build(&scratch, "over_egl.c", &flags[1..]);
    assert_eq!(captured(&scratch, &server, &flags, &["./client"]).run().success().stderr, "");
    build(&scratch, "reaches.c", &["-lX11"]);
    captured(&scratch, &server, &flags, &["./client", "libGL.so.1"]).run().says(WARNING).says("backend needs");
}
