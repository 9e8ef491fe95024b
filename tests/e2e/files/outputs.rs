//! What a verb replaces, and what it leaves behind.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use cgltrace_tests::{Run, Scratch, clean, compile};

use super::{names, shell, write_frames};

#[test]
fn convert_replaces_what_is_protected_only_by_force() {
    let scratch = Scratch::new();
    write_frames(&scratch, "t.ron", &[1.0]);
    fs::set_permissions(scratch.write("kept.ron", "mine"), fs::Permissions::from_mode(0o444)).unwrap();
    scratch.write("main.C", "mine");
    for (name, why) in [("kept.ron", "is read-only"), ("main.C", "cgltrace did not write")] {
        scratch.cgltrace(&["convert", "t.ron", name]).exits(2).says(why).says("--force");
        scratch.cgltrace(&["trim", "t.ron", name, "--frames", "0"]).exits(2).says(why);
        assert_eq!(scratch.read(name), "mine");
        scratch.cgltrace(&["convert", "t.ron", name, "--force"]).success();
        assert!(scratch.read(name).contains("glClearColor"));
    }
    scratch.cgltrace(&["convert", "t.ron", "main.C"]).success();
    assert_eq!(names(&scratch, ""), ["kept.ron", "main.C", "t.ron"]);
}

#[test]
fn no_frame_of_an_earlier_run_stays_and_nothing_else_goes() {
    let scratch = Scratch::new();
    write_frames(&scratch, "long.ron", &[0.0, 0.0, 0.0]);
    write_frames(&scratch, "red.ron", &[1.0, 0.0, 1.0]);
    write_frames(&scratch, "short.ron", &[0.0]);
    scratch.cgltrace(&["replay", "long.ron", "--snapshots", "out"]).success();
    ["out/frame-7.png", "out/logo.png"].into_iter().for_each(|name| drop(scratch.write(name, "mine")));
    scratch.cgltrace(&["replay", "short.ron", "--snapshots", "out"]).success();
    let kept = ["frame-000000.png", "frame-7.png", "logo.png"];
    assert_eq!(names(&scratch, "out"), kept);

    scratch.cgltrace(&["diff", "long.ron", "red.ron", "--frames", "out"]).exits(1);
    assert_eq!(names(&scratch, "out")[..2], ["diff-frame-000000.png", "diff-frame-000002.png"]);
    scratch.cgltrace(&["diff", "short.ron", "short.ron", "--frames", "out"]).success();
    assert_eq!(names(&scratch, "out"), kept);
}

#[test]
fn an_interrupted_verb_leaves_no_temporary_file() {
    let scratch = Scratch::new();
    write_frames(&scratch, "t.ron", &vec![0.5; 20_000]);
    scratch.cgltrace(&["convert", "t.ron", "t.cgltrace"]).success();
    shell(&scratch, "mkdir tmp out; echo mine > out/t.ron").success();

    // The limit on a file's size ends it with a signal, in the middle of the output.
    shell(&scratch, "ulimit -f 100 -c 0; cgltrace convert t.cgltrace out/t.ron || exit 9").exits(9);
    assert_eq!((names(&scratch, "out"), scratch.read("out/t.ron")), (vec!["t.ron".to_owned()], "mine\n".to_owned()));

    let line = "TMPDIR=tmp cgltrace diff t.cgltrace t.cgltrace --frames out &
        until compgen -G 'tmp/*/frame-*' > /dev/null; do sleep 0.01; done; kill $!; wait $!";
    shell(&scratch, line).exits(128 + libc::SIGTERM);
    assert_eq!(names(&scratch, "tmp"), [""; 0]);
}

#[test]
fn the_c_program_takes_the_id_that_its_own_window_gets() {
    let scratch = Scratch::new();
    let calls = "CGLChoosePixelFormat([0], pix, _), CGLCreateContext(pix, NULL, ctx),
        cgltraceWindowCreate(0, 0, 8, 6, window), cgltraceWindowGetID(window, 777), CGLSetSurface(ctx, 1, 777, 1),
        CGLSetCurrentContext(ctx), glClear(GL_COLOR_BUFFER_BIT), CGLFlushDrawable(ctx)";
    scratch.write("t.ron", format!("Trace(calls: [{calls}])"));
    scratch.cgltrace(&["convert", "t.ron", "t.c"]).success();
    clean(compile(scratch.join("t.c"))).arg(scratch.join("out")).run().success();
    assert!(fs::read(scratch.join("out/frame-000000.ppm")).unwrap().starts_with(b"P6\n8 6\n"));
}
