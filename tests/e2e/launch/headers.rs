//! The headers, beside loaders and beside the system's own.

use std::collections::BTreeSet;
use std::fs;

use cgltrace_tests::{Run, Scratch, clean, compile, compile_with, pkg_config, prefix, root};

const CLIENT: &str = "clients/launch/with_loader.c";

fn check_syntax(source: &str, flags: &[&str]) -> cgltrace_tests::Ran {
    let mut compiler = clean("cc");
    compiler.args(["-fsyntax-only", "-Wall", "-Werror"]).args(flags).arg(root().join("tests").join(source));
    compiler.args(pkg_config("cgl")).run()
}

#[test]
fn a_loader_s_header_may_follow_cgl_s() {
    let scratch = Scratch::new();
    let generate = ["--reproducible", "--api", "gl:compatibility=4.6", "--out-path", ".", "c"];
    let extensions = ["--extensions", "GL_ARB_shader_objects,GL_EXT_framebuffer_object,GL_IBM_rasterpos_clip"];
    clean("glad").current_dir(scratch.path()).args(extensions).args(generate).run().success();
    let (include, code) = (format!("-I{}", scratch.join("include").display()), scratch.join("src/gl.c"));
    let glad = compile_with(CLIENT, &["-DLOADER=<glad/gl.h>", &include, code.to_str().unwrap()]);
    clean(&glad).run().exits(51);
    fs::remove_dir_all(glad.parent().unwrap()).unwrap();
    for loader in ["-DLOADER=<glad/gl.h>", "-DLOADER=<epoxy/gl.h>", "-DLOADER=<OpenGL/gl.h>"] {
        for flag in ["-xc", "-xc++", "-DCGLTRACE_NO_GL_H"] {
            check_syntax(CLIENT, &[loader, &include, flag]).success();
        }
    }
    check_syntax(CLIENT, &["-DLOADER=<stddef.h>", "-DCGLTRACE_NO_GL_H"]).exits(1).says("GL_TEXTURE_2D");
}

#[test]
fn what_compiles_on_a_mac_compiles_here() {
    clean(compile("clients/launch/declarations.c")).run().success();
    check_syntax("clients/launch/declarations.c", &["-xc++"]).success();
    check_syntax("clients/launch/declarations.c", &["-std=c99", "-D_GNU_SOURCE"]).success();
}

#[test]
fn glu_has_every_constant_of_the_system_s_header() {
    let constants = |header: &std::path::Path| -> BTreeSet<String> {
        let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        fs::read_to_string(header).unwrap().lines().map(words).filter(|it| it.starts_with("#define GLU_")).collect()
    };
    let theirs = constants("/usr/include/GL/glu.h".as_ref());
    assert!(theirs.len() > 150);
    assert_eq!(constants(&prefix().join("include/OpenGL/glu.h")), theirs);
}
