//! libcgl works however it comes into a process, and stands in front of a backend however the program finds that.

use cgltrace_tests::{Run, Scratch, clean, compile, compile_with, faulty_backend, libcgl, root};

/// Runs `cc` in the folder, with none of libcgl's flags.
fn cc(scratch: &Scratch, source: &str, flags: &[&str]) {
    clean("cc").current_dir(scratch.path()).arg(root().join("tests/clients").join(source)).args(flags).run().success();
}

#[test]
fn through_another_library_by_dlopen_or_preloaded() {
    let (scratch, engine) = (Scratch::new(), compile_with("clients/launch/engine.c", &["-shared", "-fPIC"]));
    let engine = engine.to_str().unwrap();
    cc(&scratch, "launch/loads.c", &["-DLINKED", engine, "-o", "linked"]);
    cc(&scratch, "launch/loads.c", &["-D_GNU_SOURCE", "-o", "opens"]);
    let ways = [
        &["./linked"][..],
        &["./opens", engine, "local"],
        &["./opens", engine, "global"],
        &["./opens", engine, "deep"],
    ];
    for way in ways {
        let start = |variables: &[(&str, &std::ffi::OsStr)]| {
            let mut command = clean(scratch.join(way[0]));
            command.args(&way[1..]).current_dir(scratch.path()).envs(variables.iter().copied()).run().exits(51)
        };
        assert_eq!(start(&[]).stderr, "");
        start(&[("LD_PRELOAD", "libcgl.so".as_ref()), ("LD_LIBRARY_PATH", libcgl().parent().unwrap().as_ref())]);
        start(&[("CGLTRACE_FILE", "alone.cgltrace".as_ref())]);
        scratch.cgltrace(&[&["capture", "-o", "captured.cgltrace", "--"], way].concat()).exits(51);
        for trace in ["alone.cgltrace", "captured.cgltrace"] {
            scratch.cgltrace(&["dump", trace]).success().says("glOrtho");
            scratch.cgltrace(&["replay", trace]).success();
            std::fs::remove_file(scratch.join(trace)).unwrap();
        }
    }
}

#[test]
fn a_program_that_takes_its_functions_from_the_backend_with_dlsym_is_recorded() {
    let scratch = Scratch::new();
    scratch.write("own.c", "int of_its_own;");
    cc(&scratch, "backends/imperfect.c", &["own.c", "-shared", "-fPIC", "-o", "libtheirs.so.1"]);
    std::os::unix::fs::symlink("libtheirs.so.1", scratch.join("libtheirs.so")).unwrap();
    cc(&scratch, "launch/looks_up.c", &["-Wl,-rpath,$ORIGIN", "-o", "looks_up"]);
    for name in ["./libtheirs.so", "libtheirs.so", "libtheirs.so.1"] {
        // Theirs is CGL 1.0.
        scratch.cgltrace(&["capture", "-o", "t.cgltrace", "--backend", "libtheirs.so", "./looks_up", name]).exits(0);
        scratch.cgltrace(&["dump", "t.cgltrace"]).success().says("CGLGetVersion");
        std::fs::remove_file(scratch.join("t.cgltrace")).unwrap();
    }
}

#[test]
fn run_takes_a_backend_too() {
    let scratch = crate::foreign::with_imperfect_backend();
    cc(&scratch, "backends/client.c", &["-o", "client", "-L.", "-limperfect", "-Wl,-rpath,$ORIGIN"]);
    // The program's status is the interval that it reads back, which that backend forgets.
    scratch.cgltrace(&["run", "--", "./client"]).exits(1);
    scratch.cgltrace(&["run", "--backend", "libimperfect.so", "--", "./client"]).exits(0);

    // One backend wraps libcgl, and one is a second copy of it.
    std::fs::copy(libcgl(), scratch.join("copy.so")).unwrap();
    let program = compile("clients/launch/animated.c");
    for backend in [faulty_backend(), scratch.join("copy.so")] {
        let run = ["run", "--frames", "2", "--backend", backend.to_str().unwrap(), program.to_str().unwrap(), "plain"];
        assert_eq!(scratch.cgltrace(&run).success().stdout.lines().count(), 2);
    }
}
