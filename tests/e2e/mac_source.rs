//! Source for a Mac builds and runs unchanged.

use std::fs;
use std::process::Command;

use cgltrace_api::{FUNCTIONS, Family};
use cgltrace_tests::{Run, Scratch, clean, compile, compile_with, pixel, pkg_config, prefix, root};

#[test]
fn the_habits_of_public_programs_work_and_replay() {
    let (scratch, program) = (Scratch::new(), compile("clients/mac/habits.cpp"));
    assert_eq!(clean(&program).run().success().stderr, "");
    scratch.capture("t.cgltrace", &program, &[]).success();
    let frame = &scratch.replay_frames("t.cgltrace")[0];
    assert_eq!([pixel(frame, 15, 10), pixel(frame, 1, 1)], [[255; 3], [0; 3]]);
}

#[test]
fn the_macro_headers_send_commands_to_their_context() {
    let scratch = Scratch::new();
    for flags in [&[][..], &["-DWITH_AGL"]] {
        scratch.capture("t.cgltrace", &compile_with("clients/mac/macros.c", flags), &[]).success();
        scratch.cgltrace(&["replay", "t.cgltrace"]).success();
    }
}

#[test]
fn the_frameworks_paths_reach_libcgl_from_c_and_python() {
    let scratch = Scratch::new();
    Command::new("cc")
        .arg(root().join("tests/clients/mac/dlopen.c"))
        .arg("-o")
        .arg(scratch.join("open"))
        .run()
        .success();
    for file in ["OpenGL", "Versions/Current/OpenGL", "Versions/A/Libraries/libGL.dylib"] {
        let path = format!("/System/Library/Frameworks/OpenGL.framework/{file}");
        scratch.cgltrace(&["run", "--", "./open", &path]).success().says("CGL 1");
    }
    scratch.cgltrace(&["run", "--", "./open", "/System/Library/Frameworks/Metal.framework/Metal"]).exits(1);

    let script = root().join("tests/clients/mac/with_ctypes.py");
    scratch.capture("t.cgltrace", "python3".as_ref(), &[script.to_str().unwrap()]).success().says("GL 2.1");
    scratch.cgltrace(&["dump", "t.cgltrace"]).success().says("CGLCreateContext");
}

#[test]
fn each_header_compiles_alone_as_c_and_as_cxx() {
    let (scratch, flags) = (Scratch::new(), pkg_config("cgl"));
    let folders =
        ["", "AGL", "ApplicationServices", "Carbon", "CoreFoundation", "CoreGraphics", "IOSurface", "OpenGL", "mach-o"];
    let entries = folders.iter().flat_map(|folder| fs::read_dir(prefix().join("include").join(folder)).unwrap());
    let headers = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let source =
        |(at, header): (usize, std::path::PathBuf)| scratch.write(&format!("{at}.c"), format!("#include {header:?}\n"));
    let sources: Vec<_> = headers.enumerate().map(source).collect();
    assert!(sources.len() > 30);
    for language in [["-xc", "-std=gnu89"], ["-xc", "-std=c17"], ["-xc++", "-std=c++17"]] {
        let mut compiler = Command::new("cc");
        compiler
            .args(["-fsyntax-only", "-Wall", "-Wextra", "-Werror", &flags[0]])
            .args(language)
            .args(&sources)
            .run()
            .success();
    }
}

#[test]
fn every_described_function_is_declared_and_exported() {
    let headers = [
        "AGL/agl.h",
        "OpenGL/gl3.h",
        "OpenGL/gl3ext.h",
        "IOSurface/IOSurface.h",
        "Carbon/Carbon.h",
        "cgltrace.h",
        "cgltrace/nsopengl.h",
    ];
    let includes: String = headers.iter().map(|header| format!("#include <{header}>\n")).collect();
    let names: String =
        FUNCTIONS.iter().filter(|it| it.family != Family::Record).map(|it| format!("(void *){},\n", it.name)).collect();
    let scratch = Scratch::new();
    let source = scratch
        .write("all.c", format!("{includes}void *all[] = {{\n{names}}};\nint main(void) {{ return !all[0]; }}\n"));
    clean(compile(source)).env("LD_BIND_NOW", "1").run().success();
}
