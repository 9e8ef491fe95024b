//! Programs that know nothing of us, traced by apitrace. glretrace says what their frames are.

use std::fs;
use std::process::Command;

use cgltrace_tests::{Image, Run, Scratch, Xvfb, assert_same_frames, clean, libcgl, read_frames, root};

pub fn glretrace_frames(scratch: &Scratch, server: &Xvfb, trace: &str) -> Vec<Image> {
    glretrace_frames_with(scratch, server, trace, &[])
}

fn glretrace_frames_with(scratch: &Scratch, server: &Xvfb, trace: &str, variables: &[(&str, &str)]) -> Vec<Image> {
    let folder = format!("{trace} by glretrace/");
    fs::create_dir(scratch.join(&folder)).unwrap();
    let mut glretrace = clean("glretrace");
    glretrace.envs(variables.iter().copied());
    glretrace.current_dir(scratch.path()).env("DISPLAY", &server.display).args(["-s", &folder, trace]).run().success();
    read_frames(&scratch.join(&folder))
}

/// The frames that the trace draws as a C program.
pub fn c_frames(scratch: &Scratch, trace: &str) -> Vec<Image> {
    let [source, folder] = ["c", "by c"].map(|it| format!("{trace}.{it}"));
    scratch.cgltrace(&["convert", trace, &source]).success();
    let program = cgltrace_tests::compile(scratch.join(&source));
    clean(&program).arg(scratch.join(&folder)).run().success();
    fs::remove_dir_all(program.parent().unwrap()).unwrap();
    read_frames(&scratch.join(&folder))
}

/// Compiles a file of `clients/` that has no use for libcgl.
pub fn build(scratch: &Scratch, source: &str, flags: &[&str]) {
    let mut compiler = Command::new("cc");
    compiler.current_dir(scratch.path()).arg(root().join("tests/clients").join(source)).args(flags).run().success();
}

/// The frames of `theirs.trace`, which have this size.
pub fn frames_on_mesa(scratch: &Scratch, server: &Xvfb, size: &str) -> Vec<Image> {
    build(scratch, "window_size.c", &["-shared", "-fPIC", "-o", "size.so"]);
    glretrace_frames_with(scratch, server, "theirs.trace", &[("LD_PRELOAD", "./size.so"), ("WINDOW_SIZE", size)])
}

/// Takes `theirs.trace` every way there is.
fn assert_replays_every_way(scratch: &Scratch, server: &Xvfb, size: &str) {
    let expected = frames_on_mesa(scratch, server, size);
    assert!(expected.iter().all(|frame| frame.rgba.chunks(4).any(|pixel| pixel != &frame.rgba[..4])), "a blank frame");
    scratch.cgltrace(&["convert", "theirs.trace", "imported.cgltrace"]).success();
    scratch.cgltrace(&["check", "imported.cgltrace"]).success();
    assert_same_frames("imported", &scratch.replay_frames("imported.cgltrace"), &expected);

    let through_libcgl = ["replay", "theirs.trace", "--backend", libcgl().to_str().unwrap()].map(str::to_owned);
    scratch.cgltrace_with(("CGLTRACE_FILE", "ours.cgltrace"), &through_libcgl.each_ref().map(String::as_str)).success();
    assert_same_frames("captured", &scratch.replay_frames("ours.cgltrace"), &expected);

    scratch.cgltrace(&["convert", "ours.cgltrace", "exported.trace"]).success();
    assert_same_frames("exported", &glretrace_frames(scratch, server, "exported.trace"), &expected);
    assert_same_frames("as C", &c_frames(scratch, "ours.cgltrace"), &expected);

    let last = expected.len() - 1;
    scratch.cgltrace(&["trim", "ours.cgltrace", "last.cgltrace", "--frames", &last.to_string()]).success();
    assert_same_frames("trimmed", &scratch.replay_frames("last.cgltrace"), &expected[last..]);
}

pub fn trace(scratch: &Scratch, server: &Xvfb, api: &str, program: &[&str]) {
    let mut apitrace = clean("apitrace");
    apitrace.current_dir(scratch.path()).env("DISPLAY", &server.display);
    apitrace.args(["trace", "--api", api, "-o", "theirs.trace"]).args(program).run().success();
}

fn glmark2(scenes: &[&str]) {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 240));
    let scenes: Vec<String> = scenes.iter().map(|scene| format!("--benchmark={scene}:nframes=4")).collect();
    let program: Vec<&str> =
        ["glmark2", "--size=160x120"].into_iter().chain(scenes.iter().map(String::as_str)).collect();
    trace(&scratch, &server, "gl", &program);
    assert_replays_every_way(&scratch, &server, "160x120");
}

#[test]
fn glxgears() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 320));
    build(&scratch, "frame_limit.c", &["-shared", "-fPIC", "-o", "limit.so"]);
    trace(&scratch, &server, "gl", &["sh", "-c", "LD_PRELOAD=./limit.so:$LD_PRELOAD exec glxgears"]);
    assert_replays_every_way(&scratch, &server, "300x300");

    // The frames before the last leave almost nothing behind.
    let calls = |trace| scratch.cgltrace(&["dump", trace]).success().stdout.matches("glCallList").count();
    assert_eq!((calls("ours.cgltrace"), calls("last.cgltrace")), (36, 6));
}

#[test]
fn glmark2_build() {
    glmark2(&["build:use-vbo=false", "build:use-vbo=true"]);
}

#[test]
fn glmark2_texture_and_shading() {
    glmark2(&["texture:texture-filter=mipmap", "shading:shading=phong"]);
}

#[test]
fn glmark2_bump() {
    glmark2(&["bump:bump-render=normals", "bump:bump-render=height"]);
}

#[test]
fn glmark2_buffer() {
    glmark2(&["buffer:update-method=map:columns=20", "buffer:update-method=subdata:interleave=true:columns=20"]);
}

#[test]
fn glmark2_shadow() {
    glmark2(&["shadow"]);
}

#[test]
fn an_egl_program() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 240));
    build(&scratch, "egl_pbuffer.c", &["-o", "egl", "-lEGL", "-lGL"]);
    trace(&scratch, &server, "egl", &["./egl"]);
    assert_replays_every_way(&scratch, &server, "72x40");
}
