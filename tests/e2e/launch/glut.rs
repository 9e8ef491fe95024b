//! Source for a Mac's GLUT.

use cgltrace_tests::{Run, Scratch, Xvfb, clean, pixel, pkg_config, root};

#[test]
fn it_builds_unchanged_and_draws_through_libcgl_with_no_verb_in_front() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(100, 100));
    let builds =
        [("legacy", "2", "-xc"), ("no-init", "2", "-xc++"), ("core", "4", "-D__APPLE__"), ("string", "4", "-xc")];
    for (way, version, flag) in builds {
        let mut compiler = clean("cc");
        compiler.args(["-Wall", "-Werror", flag]).arg(root().join("tests/clients/launch/glut.c"));
        compiler.arg("-o").arg(scratch.join("glut")).args(pkg_config("cgl-glut")).run().success();
        let mut program = clean(scratch.join("glut"));
        program.arg(way).env("DISPLAY", &server.display).env("CGLTRACE_FILE", scratch.join(way));
        assert_eq!(program.run().success().stdout, format!("GL {version}\n"), "{way}");
        let frames = scratch.replay_frames(way);
        let halves: Vec<_> = frames.iter().map(|frame| [pixel(frame, 10, 15), pixel(frame, 30, 15)]).collect();
        assert_eq!(halves, [[[0, 255, 0], [0, 0, 255]]; 3], "{way}");
    }
}
