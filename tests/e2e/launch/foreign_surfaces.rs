//! In front of a CGL with none of our own functions, as on a Mac, a capture still has its windows and IOSurfaces.

use cgltrace_tests::{Run, Scratch, clean, compile, pixel, prefix, root};

#[test]
fn sizes_and_pixels_are_recorded_whether_or_not_the_window_server_can_be_asked() {
    for flag in ["-DWITH_WINDOW_SERVER", "-DWITHOUT"] {
        let (scratch, clients) = (Scratch::new(), root().join("tests/clients"));
        let cc = |sources: &[&str], flags: &[&str]| {
            let mut compiler = clean("cc");
            compiler.current_dir(scratch.path()).arg("-I").arg(prefix().join("include"));
            compiler.args(sources.iter().map(|source| clients.join(source))).args(flags).run().success();
        };
        cc(&["backends/imperfect.c", "launch/their_system.c"], &[flag, "-shared", "-fPIC", "-o", "libtheirs.so"]);
        cc(&["launch/on_their_system.c"], &["-o", "client", "-L.", "-ltheirs", "-Wl,-rpath,$ORIGIN"]);
        let ran = scratch.cgltrace(&["capture", "-o", "t.cgltrace", "--backend", "libtheirs.so", "./client"]).success();
        assert_eq!(ran.stderr, "");

        let frames = scratch.replay_frames("t.cgltrace");
        let found: Vec<_> = frames.iter().map(|it| (it.width, it.height, pixel(it, it.width - 1, 0))).collect();
        let (red, green, blue) = ([255, 0, 0], [0, 255, 0], [0, 0, 255]);
        assert_eq!(found, [(40, 30, red), (40, 30, red), (64, 48, green), (64, 48, blue)], "{flag}");
    }
}

#[test]
fn a_dictionary_of_ours_reaches_the_backend_as_one_of_its_own() {
    let (scratch, source) = (Scratch::new(), root().join("tests/clients/launch/their_foundation.c"));
    let flags = ["-DBACKEND", "-shared", "-fPIC", "-Wl,-Bsymbolic", "-o", "libtheirs.so"];
    clean("cc").current_dir(scratch.path()).arg(&source).args(flags).run().success();
    scratch.cgltrace(&["run", "--backend", "libtheirs.so", compile(source).to_str().unwrap()]).exits(23);
}
