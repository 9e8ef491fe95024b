//! Each way of installing, used outside the checkout.

use std::fs;
use std::process::Command;

use cgltrace_tests::{Run, Scratch, clean, compile, root};

fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root());
    cargo
}

#[test]
fn a_tarball_works_wherever_it_is_unpacked() {
    let scratch = Scratch::new();
    let tree = scratch.join("moved here");
    fs::create_dir(&tree).unwrap();
    let tarball = crate::launch::packages::packed(".tar.gz");
    Command::new("tar").args(["--strip-components=1", "-xzf"]).arg(tarball).current_dir(&tree).run().success();
    for file in ["man/man1/cgltrace.1", "bash-completion/completions/cgltrace", "zsh/site-functions/_cgltrace"] {
        assert!(fs::read_to_string(tree.join("share").join(file)).unwrap().contains("conformance"), "{file}");
    }

    fs::copy(root().join("tests/examples/triangle.c"), scratch.join("triangle.c")).unwrap();
    let project = "cmake_minimum_required(VERSION 3.16)\nproject(t C)\nfind_package(cgl 0.1 REQUIRED)\n\
        add_executable(triangle triangle.c)\ntarget_link_libraries(triangle cgl::cgl)\n";
    scratch.write("CMakeLists.txt", project);
    let script = "cmake -S . -B build -DCMAKE_PREFIX_PATH=\"$TREE\" && cmake --build build && build/triangle
        eval cc triangle.c -o triangle $(PKG_CONFIG_PATH=\"$TREE/lib/pkgconfig\" pkg-config --cflags --libs cgl)
        \"$TREE/bin/cgltrace\" capture -o t.cgltrace -- ./triangle
        \"$TREE/bin/cgltrace\" replay t.cgltrace
        \"$TREE/bin/cgltrace\" conformance --backend \"$TREE/lib/libcgl.so\" --strict";
    let ran = clean("sh").current_dir(scratch.path()).env("TREE", &tree).args(["-ec", script]).run().success();
    ran.says("Built target triangle").says(" 0 failed, 0 skipped\n");
}

#[test]
fn cargo_install_gives_a_command_that_needs_no_checkout() {
    // The files as they are now, committed or not, in a repository of their own.
    let scratch = Scratch::new();
    let script = "mkdir \"$TO\" && tar -c --exclude=./target --exclude=./.git . | tar -xC \"$TO\" && cd \"$TO\"
        git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm test";
    let repository = tempfile::tempdir().unwrap();
    let url = format!("file://{}/source", repository.path().display());
    clean("sh").current_dir(root()).env("TO", repository.path().join("source")).args(["-ec", script]).run().success();
    // This build's own target folder has most of the dependencies.
    let target = cgltrace_tests::prefix().ancestors().nth(3).unwrap().join("installed");
    let mut install = cargo();
    install.args(["install", "--locked", "--debug", "--git", &url, "cgltrace", "--root"]).arg(scratch.path());
    install
        .args(["--config", "profile.dev.package.\"*\".opt-level=0", "--target-dir"])
        .arg(target)
        .run_within(1800)
        .success();
    drop(repository);

    let installed = |args: &[&str]| clean(scratch.join("bin/cgltrace")).current_dir(scratch.path()).args(args).run();
    let program = compile("examples/triangle.c");
    scratch.capture("t.cgltrace", &program, &[]).success();
    installed(&["conformance", "pbuffer/", "programs/"]).success().says(" 0 failed, 0 skipped\n");
    installed(&["check", "t.cgltrace"]).success();
    installed(&["replay", "t.cgltrace"]).success();
    let capture = ["capture", "-o", "again.cgltrace", "--", program.to_str().unwrap()];
    installed(&capture).exits(2).says("cargo xtask install");
    let mut with_library = clean(scratch.join("bin/cgltrace"));
    with_library
        .current_dir(scratch.path())
        .env("CGLTRACE_LIBCGL", cgltrace_tests::libcgl())
        .args(capture)
        .run()
        .success();
    installed(&["diff", "t.cgltrace", "again.cgltrace"]).success();
}
