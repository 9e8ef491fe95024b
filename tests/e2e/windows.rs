//! Drawables in real X11 windows, seen by reading the screen.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use cgltrace_tests::{Run, Scratch, Xvfb, cgltrace, clean, compile};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const DESKTOP: [u8; 3] = [0; 3];

struct Client(Child);

impl Client {
    fn start(server: &Xvfb, command: &mut Command) -> Self {
        Self(command.env("DISPLAY", &server.display).stdin(Stdio::piped()).spawn().unwrap())
    }

    fn showing(server: &Xvfb, kind: &str) -> Self {
        Self::start(server, clean(compile("clients/mac/window.c")).arg(kind))
    }

    fn step(&mut self) {
        self.0.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn a_window_or_view_shows_its_frames_and_follows_a_resize() {
    for kind in ["window", "view"] {
        let server = Xvfb::start(320, 240);
        let mut client = Client::showing(&server, kind);
        server.await_pixels(&[
            (10, 20, RED),
            (49, 39, RED),
            (50, 40, BLUE),
            (89, 59, BLUE),
            (90, 59, DESKTOP),
            (9, 20, DESKTOP),
        ]);
        client.step();
        server.await_pixels(&[(89, 69, GREEN), (90, 70, BLUE), (169, 119, BLUE), (169, 120, DESKTOP)]);
    }
}

#[test]
fn a_cocoa_view_covers_only_its_part_of_the_window() {
    let server = Xvfb::start(320, 240);
    let _client = Client::showing(&server, "cocoa-view");
    server.await_pixels(&[(50, 40, RED), (69, 49, RED), (89, 59, BLUE), (49, 59, DESKTOP), (50, 39, DESKTOP)]);
}

#[test]
fn full_screen_covers_the_screen_until_the_drawable_is_cleared() {
    let server = Xvfb::start(320, 240);
    let mut client = Client::showing(&server, "full-screen");
    server.await_pixels(&[(0, 0, RED), (150, 110, RED), (170, 130, BLUE), (319, 239, BLUE)]);
    client.step();
    server.await_pixels(&[(0, 0, DESKTOP), (319, 239, DESKTOP)]);
}

#[test]
fn swaps_wait_for_their_retraces() {
    let server = Xvfb::start(320, 240);
    let ran = clean(compile("clients/mac/window.c")).arg("paced").env("DISPLAY", &server.display).run().success();
    // Ten gaps of two retraces at 60 Hz. A slow machine only makes it longer.
    assert!(ran.stdout.trim().parse::<u32>().unwrap() >= 333, "{}", ran.stdout);
}

#[test]
fn with_no_display_the_same_programs_run_headless() {
    let program = compile("clients/mac/window.c");
    for kind in ["window", "view", "cocoa-view", "full-screen"] {
        assert_eq!(clean(&program).arg(kind).run().success().stderr, "");
    }
}

#[test]
fn a_replay_plays_on_screen() {
    let (scratch, server) = (Scratch::new(), Xvfb::start(320, 240));
    let attachments = [
        "CGLCreatePBuffer(64, 32, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer), CGLSetPBuffer(ctx, pbuffer, 0, 0, 0)",
        "cgltraceSetSurfaceBounds(7, 1, 0, 0, 64, 32), CGLSetSurface(ctx, 1, 7, 1)",
    ];
    for attachment in attachments {
        // The probe at the end keeps the replay waiting.
        let calls = format!(
            "CGLChoosePixelFormat([kCGLPFADoubleBuffer, 0], pix, _), CGLCreateContext(pix, NULL, ctx), {attachment},
            CGLSetCurrentContext(ctx), glClearColor(0.0, 1.0, 0.0, 1.0), glClear(GL_COLOR_BUFFER_BIT),
            CGLFlushDrawable(ctx), CGLLockContext(ctx), {}",
            "TryLock(ctx, 10000),".repeat(7)
        );
        let trace = scratch.write("t.ron", format!("Trace(calls: [{calls}])"));
        let client = Client::start(&server, cgltrace().args(["replay", "--window"]).arg(trace));
        server.await_pixels(&[(0, 0, GREEN), (63, 31, GREEN), (64, 32, DESKTOP)]);
        drop(client);
        server.await_pixels(&[(0, 0, DESKTOP)]);
    }
    scratch.cgltrace(&["replay", "--window", "t.ron"]).exits(2).says("DISPLAY is not set");
}
