//! Real programs that never end and move with the clock give the same snapshot twice.

use cgltrace_tests::{Run, Scratch, clean, read_frames, root};

fn assert_repeats(scratch: &Scratch, program: &[&str]) {
    let snapshot = ["snapshot", "kept", "--headless", "--frames", "6", "--clock", "30"];
    scratch.cgltrace(&[&snapshot[..], &["--accept", "--"], program].concat()).success();
    let frames = read_frames(&scratch.join("kept"));
    assert!(frames.len() == 6 && frames[4].rgba != frames[5].rgba, "{program:?} stands still");
    scratch.cgltrace(&[&snapshot[..], &["--tolerance", "0", "--"], program].concat()).success();
}

fn on_toolkit(name: &str, package: &str) {
    let (scratch, source) = (Scratch::new(), root().join("tests/clients/launch/toolkits.cpp"));
    let script = format!("c++ -fPIC -D{name} \"$0\" -o client $(pkg-config --cflags --libs gl {package})");
    clean("sh").current_dir(scratch.path()).args(["-c", &script]).arg(source).run().success();
    assert_repeats(&scratch, &["./client"]);
}

#[test]
fn glxgears() {
    assert_repeats(&Scratch::new(), &["glxgears"]);
}

#[test]
fn glmark2() {
    assert_repeats(&Scratch::new(), &["glmark2", "--size=80x60", "--benchmark=texture"]);
}

#[test]
fn sdl() {
    on_toolkit("SDL", "sdl2");
}

#[test]
fn glfw() {
    on_toolkit("GLFW", "glfw3");
}

#[test]
fn freeglut() {
    on_toolkit("GLUT", "glut");
}

#[test]
fn qt() {
    on_toolkit("QT", "Qt5Gui");
}
