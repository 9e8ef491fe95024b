//! What GLX and EGL give and refuse.

use cgltrace_tests::{Run, Scratch, Xvfb, assert_same_frames, clean, read_image};

use super::{build, captured, on_mesa};

#[test]
fn contexts_are_a_macs_and_a_refusal_is_said_and_recorded() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let program = build(&scratch, "requests.c", &["-lGL", "-lEGL", "-lX11", "-Wl,-z,now"]);
    // GLXBadFBConfig is GLX's error 9, and GLXBadProfileARB its 13. EGL_BAD_MATCH is 0x3009, and EGL_BAD_PARAMETER 0x300C.
    for (api, answers) in [
        ("glx", "2.1 2.1 GLX+9 4.1 4.1 GLX+13 4.1 GLX+9 GLX+13 "),
        ("egl", "2.1 2.1 0x3009 4.1 4.1 0x3009 4.1 0x3009 0x300c "),
    ] {
        let ran = captured(&scratch, &server, &[], &[program.to_str().unwrap(), api]).run().success();
        assert_eq!(ran.stdout, answers);
        assert_eq!(
            (ran.stderr.matches(" fails: ").count(), ran.stderr.matches("no glDispatchCompute").count()),
            (4, 1)
        );
        ran.says("asks for GL 4.2").says("asks for OpenGL ES").says("3.3 in the compatibility profile");
        let dump = scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout;
        assert_eq!(
            ["RefusedRequest(", "MissingFunction(", "CGLCreateContext("].map(|it| dump.matches(it).count()),
            [4, 2, 5]
        );
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    }
}

#[test]
fn pbuffers_fonts_two_windows_and_the_front_buffer_are_as_on_mesa() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let program = build(&scratch, "drawables.c", &["-lGL", "-lX11"]);
    let program = [program.to_str().unwrap()];
    let expected = on_mesa(&server, &program).run().success().says("pbuffer 0b16ff").says("#").says("front 010203");
    for machine in ["default", "apple-silicon"] {
        assert_eq!(
            captured(&scratch, &server, &["--machine", machine], &program).run().success().stdout,
            expected.stdout
        );
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    }
}

#[test]
fn egl_draws_with_no_display() {
    let scratch = Scratch::new();
    let program = build(&scratch, "headless_egl.c", &["-lEGL", "-lOpenGL"]);
    for platform in ["surfaceless", "device"] {
        clean(&program).arg(platform).arg(scratch.join("mesa.ppm")).run().success();
        scratch.capture("t.cgltrace", &program, &[platform, "ours.ppm"]).success();
        let [expected, ours] = ["mesa.ppm", "ours.ppm"].map(|name| [read_image(&scratch.join(name))]);
        assert_same_frames(platform, &ours, &expected);
        assert_same_frames("replayed", &scratch.replay_frames("t.cgltrace"), &expected);
    }
}

#[test]
fn objects_that_are_named_twice_or_gone_are_as_on_mesa() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let program = build(&scratch, "lifetimes.c", &["-lGL", "-lEGL", "-lX11"]);
    let program = [program.to_str().unwrap()];
    let expected = on_mesa(&server, &program).run().success().says("21 in a swapped pixmap").says("GLXBadWindow");
    assert_eq!(captured(&scratch, &server, &[], &program).run().success().stdout, expected.stdout);
    scratch.cgltrace(&["replay", "t.cgltrace"]).success();
}

#[test]
fn the_first_swap_interval_and_the_functions_to_be_found_are_the_machines() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    build(&scratch, "reaches.c", &["-lX11"]);
    for (machine, answers) in [("default", "0, glBindTextureEXT 1"), ("apple-silicon", "1, glBindTextureEXT 0")] {
        captured(&scratch, &server, &["--machine", machine], &["./client", "libGL.so.1"]).run().success().says(answers);
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    }
}
