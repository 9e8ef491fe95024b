//! Each toolkit's window, as the X screen shows it, beside the same on plain Mesa.

use std::process::{Child, Command, Stdio};

use cgltrace_tests::{Image, Run, Scratch, Xvfb, assert_same_frames, clean, pixel, root};

use super::{build, captured, on_mesa};

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const RESIZED: (u32, u32) = (150, 100);

struct Client(Child);

impl Drop for Client {
    fn drop(&mut self) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            // SAFETY: it takes no pointer. `capture` passes this signal on.
            unsafe { libc::kill(self.0.id() as i32, libc::SIGTERM) };
            _ = self.0.wait();
        }
    }
}

/// The window at 10, 20, once both of its far corners show.
fn window(server: &Xvfb, (width, height): (u32, u32)) -> Image {
    server.await_pixels(&[(10, 20, BLUE), (9 + width, 20, BLUE), (9 + width, 19 + height, RED)]);
    let screen = server.screen();
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| pixel(&screen, 10 + x, 20 + y));
    Image { width, height, rgba: pixels.flat_map(|[red, green, blue]| [red, green, blue, 255]).collect() }
}

/// The window before and after a resize. Then a click has to end the program.
fn watch(server: &Xvfb, command: &mut Command) -> [Image; 2] {
    let mut client = Client(command.stdin(Stdio::null()).spawn().unwrap());
    let act = |words: &str| clean("xdotool").env("DISPLAY", &server.display).args(words.split(' ')).run().success();
    let first = window(server, (80, 60));
    act(&format!("search --name ^client$ windowsize {} {}", RESIZED.0, RESIZED.1));
    let second = window(server, RESIZED);
    act("mousemove 40 40 click 1");
    assert!(client.0.wait().unwrap().success());
    [first, second]
}

fn assert_as_on_mesa(scratch: &Scratch, server: fn() -> Xvfb, program: &[&str]) {
    let [theirs, ours] = [server(), server()];
    let expected = watch(&theirs, &mut on_mesa(&theirs, program));
    assert_same_frames("on screen", &watch(&ours, &mut captured(scratch, &ours, &[], program)), &expected);
    let frames = scratch.replay_frames("t.cgltrace");
    assert_same_frames("replayed", &frames[frames.len() - 1..], &expected[1..]);
}

fn client(source: &str, flags: &[&str], arguments: &[&str]) {
    let scratch = Scratch::new();
    let program = build(&scratch, source, flags);
    assert_as_on_mesa(&scratch, || Xvfb::start(200, 160), &[&[program.to_str().unwrap()], arguments].concat());
}

#[test]
fn glfw() {
    client("glfw.c", &["-lglfw", "-lGL"], &[]);
}

#[test]
fn glfw_through_egl() {
    client("glfw.c", &["-lglfw", "-lOpenGL"], &["egl"]);
}

#[test]
fn sdl_with_samples() {
    client("sdl.c", &["-lSDL2", "-lGL"], &[]);
}

#[test]
fn freeglut_in_the_front_buffer_of_a_server_without_shared_memory() {
    let scratch = Scratch::new();
    let program = build(&scratch, "glut.c", &["-lglut", "-lGL"]);
    assert_as_on_mesa(
        &scratch,
        || Xvfb::start_with(200, 160, &["-extension", "MIT-SHM"]),
        &[program.to_str().unwrap()],
    );
}

#[test]
fn qt() {
    let flags = Command::new("pkg-config").args(["--cflags", "--libs", "Qt5Widgets"]).run().success().stdout;
    client("qt.cpp", &flags.split_whitespace().chain(["-fPIC", "-lGL"]).collect::<Vec<_>>(), &[]);
}

#[test]
fn pyopengl() {
    let script = root().join("tests/clients/toolkits/pyopengl.py");
    // Debian's PyOpenGL is for Debian's Python, which may not be the first on the path.
    assert_as_on_mesa(&Scratch::new(), || Xvfb::start(200, 160), &["/usr/bin/python3", script.to_str().unwrap()]);
}
