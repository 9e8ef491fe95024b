//! Debian's own programs. A scene's first frame does not depend on the clock, so Mesa's and ours can be compared.

use cgltrace_tests::{Run, Scratch, Xvfb, assert_same_frames};

use super::captured;
use crate::real_programs::{build, frames_on_mesa, trace};

#[test]
fn glxinfo_lists_the_machines_formats() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let ran = captured(&scratch, &server, &["--machine", "apple-silicon"], &["glxinfo", "-v"]).run().success();
    let ran =
        ran.says("OpenGL core profile version string: 4.1").says("OpenGL version string: 2.1").says("depthSize=32");
    assert!(!ran.stdout.contains("depthSize=24") && !ran.stdout.contains("OpenGL ES profile"));
    scratch.cgltrace(&["replay", "t.cgltrace"]).success();
}

#[test]
fn glxgears() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 320));
    build(&scratch, "frame_limit.c", &["-shared", "-fPIC", "-o", "limit.so"]);
    trace(&scratch, &server, "gl", &["sh", "-c", "LD_PRELOAD=./limit.so:$LD_PRELOAD exec glxgears"]);
    captured(&scratch, &server, &["--frames", "3"], &["glxgears"]).run().success();
    let frames = scratch.replay_frames("t.cgltrace");
    assert_eq!(frames.len(), 3);
    assert_same_frames("glxgears", &frames[..1], &frames_on_mesa(&scratch, &server, "300x300")[..1]);
}

#[test]
fn glmark2() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 240));
    let scenes = ["build:use-vbo=false", "texture", "shading:shading=phong", "bump:bump-render=height", "effect2d"];
    let scenes = scenes.map(|scene| format!("--benchmark={scene}:nframes=1"));
    let program: Vec<&str> =
        ["glmark2", "--size=160x120"].into_iter().chain(scenes.iter().map(String::as_str)).collect();
    trace(&scratch, &server, "gl", &program);
    captured(&scratch, &server, &[], &program).run().success();
    assert_same_frames("glmark2", &scratch.replay_frames("t.cgltrace"), &frames_on_mesa(&scratch, &server, "160x120"));
}
