//! Snapshots of a user's own program.

use std::fs;

use cgltrace_tests::{Scratch, clean, compile, pixel, prefix, read_image, root};

use super::{names, stage};

#[test]
fn a_snapshot_is_accepted_compared_and_shows_its_differences() {
    let (scratch, program) = (Scratch::new(), compile("examples/triangle.c"));
    let snapshot = |flags: &[&str], program: &std::path::Path| {
        scratch.cgltrace(&[&["snapshot", "kept"], flags, &["--", program.to_str().unwrap()]].concat())
    };
    snapshot(&[], &program).exits(1).says("has no snapshot");
    scratch.write("kept/notes.txt", "mine");
    snapshot(&["--accept"], &program).success();
    snapshot(&[], &program).success();
    assert!(!scratch.join("kept/new").exists());

    // As git may check it out elsewhere.
    let accepted = scratch.read("kept/transcript.txt").replace('\n', "\r\n");
    scratch.write("kept/transcript.txt", &accepted);
    let source = fs::read_to_string(root().join("tests/examples/triangle.c")).unwrap();
    let changed =
        compile(scratch.write("changed.c", source.replace("glClearColor(0, 0, 1, 1)", "glClearColor(0, 1, 1, 1)")));
    let ran = snapshot(&[], &changed).exits(1).says("1 of 1 frames differ");
    let marked: Vec<&str> =
        ran.stdout.lines().filter(|line| line.starts_with("-gl") || line.starts_with("+gl")).collect();
    assert_eq!(
        marked,
        [
            "-glClearColor(red = 0.0, green = 0.0, blue = 1.0, alpha = 1.0)",
            "+glClearColor(red = 0.0, green = 1.0, blue = 1.0, alpha = 1.0)"
        ]
    );
    assert_eq!(pixel(&read_image(&scratch.join("kept/new/diff-frame-000000.png")), 1, 1), [255, 0, 0]);

    snapshot(&["--accept"], "false".as_ref()).exits(2).says("the program failed");
    assert_eq!(scratch.read("kept/transcript.txt"), accepted);
    snapshot(&["--accept"], &changed).success();
    snapshot(&[], &changed).success();
    assert_eq!(scratch.read("kept/notes.txt"), "mine");
}

/// Its snapshots are as release 0.1.0 accepted them. The assertion takes the command from the environment, so it runs in a process of its own.
#[test]
fn the_library_offers_it_as_an_insta_assertion() {
    if let Some(program) = std::env::var_os("PROGRAM_UNDER_TEST") {
        return cgltrace::assert_snapshot!("core_profile", std::process::Command::new(program));
    }
    let run = |example: &str, update: Option<&str>| {
        let mut test = clean(std::env::current_exe().unwrap());
        test.args(["--exact", "files::review::the_library_offers_it_as_an_insta_assertion"])
            .env("PROGRAM_UNDER_TEST", compile(example));
        test.envs(update.into_iter().flat_map(|mode| [("INSTA_UPDATE", mode), ("INSTA_FORCE_PASS", "0")]));
        cgltrace_tests::Run::run(test.env("CGLTRACE", prefix().join("bin/cgltrace")))
    };
    run("examples/core_profile.c", None).success().says("1 passed");
    run("examples/triangle.c", Some("no")).exits(101).says("CGLTexImagePBuffer");
}

#[test]
fn the_assertion_takes_options_and_a_name_with_a_dot() {
    if let Ok(arguments) = std::env::var("SCENE") {
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(std::env::current_dir().unwrap().join("kept"));
        settings.set_prepend_module_to_snapshot(false);
        let _settings = settings.bind_to_scope();
        let options = cgltrace::SnapshotOptions::new().mask("glClearColor.*").frames(2);
        let mut program = std::process::Command::new("./scene");
        return cgltrace::assert_snapshot!("v1.5", program.arg("frames=9").args(arguments.split(' ')), options);
    }
    let scratch = stage();
    let run = |arguments: &str, update: &str| {
        let mut test = clean(std::env::current_exe().unwrap());
        test.args(["--exact", "files::review::the_assertion_takes_options_and_a_name_with_a_dot"]);
        test.current_dir(scratch.path()).envs([
            ("SCENE", arguments),
            ("INSTA_UPDATE", update),
            ("INSTA_FORCE_PASS", "0"),
        ]);
        test.env("INSTA_WORKSPACE_ROOT", root()).env("CGLTRACE", prefix().join("bin/cgltrace"));
        cgltrace_tests::Run::run(&mut test)
    };
    run("flash=1", "always").success().says("1 passed");
    let frames =
        ["v1-dot-5-frame-0.snap", "v1-dot-5-frame-0.snap.png", "v1-dot-5-frame-1.snap", "v1-dot-5-frame-1.snap.png"];
    assert_eq!(names(&scratch, "kept"), [&frames[..], &["v1.5.snap"]].concat());
    run("flash=1 blue=2", "no").success();
    run("flash=1 blue=3", "no").exits(101).says("v1-dot-5-frame-0");
    run("flash=7", "no").exits(101).says("v1-dot-5-frame-1");
    run("flash=1 time=1", "no").exits(101).says("glFogf");
}
