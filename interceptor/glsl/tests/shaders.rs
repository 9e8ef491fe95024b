//! Shaders as programs write them, against a core profile like a Mac's.

use cgltrace_glsl::{Fault, Language, in_own_words};

fn with_core<R>(work: impl FnOnce(Language) -> R) -> R {
    let removed_words = &["attribute", "varying", "texture2D", "gl_FragColor"].map(String::from);
    let extensions = ["GL_ARB_gpu_shader5", "GL_ARB_shading_language_include"].map(String::from);
    work(Language { versions: Some(&[100, 140, 150, 330]), removed_words, extensions: Some(&extensions) })
}

fn faults(source: &str) -> Vec<(Fault, u32)> {
    with_core(|core| core.check(source)).into_iter().map(|it| (it.fault, it.line)).collect()
}

#[test]
fn the_version_is_one_of_the_machines() {
    assert_eq!(faults("/* #version 150 */\n\n  #  version 130\nvoid main() {}"), [(Fault::Version, 3)]);
    assert_eq!(faults("// #version 150\nvoid main() {}"), [(Fault::Version, 1)]);
    assert_eq!(faults("#version 150 compatibility\n"), [(Fault::Version, 1)]);
    assert_eq!(faults("#version 300 es\n"), [(Fault::Version, 1)]);
    assert_eq!(faults("// é\r\n#version 330 core\r\nvoid main() {}"), []);
    assert_eq!(faults("#version 100\n#ifndef GL_ES\n#extension GL_ARB_no : require\n#endif\nvarying float a;"), []);
}

#[test]
fn words_are_judged_after_preprocessing() {
    let word_at = |line| [(Fault::Word, line)];
    assert_eq!(faults("#version 150\n\nflat varying float a;"), word_at(3));
    assert_eq!(faults("#version 150\n#define T texture2D\n\nvec4 f() {\n return T(s, p); }"), word_at(5));
    assert_eq!(faults("#version 150\n#define T(n) texture##n\nvec4 c = T(2D)(s, p);"), word_at(3));
    assert_eq!(faults("#version 330\n#line 40\nvoid main() { gl_FragColor = c; }"), word_at(40));
    assert_eq!(faults("#version 150\n#if __VERSION__ >= 150\nattribute float a;\n#endif"), word_at(3));
    assert_eq!(faults("#version 150\n#ifndef GL_ARB_compute_shader\nattribute float a;\n#endif"), word_at(3));
    for sound in [
        "#define varying in\n#define texture2D texture\nvarying vec2 p; vec4 c = texture2D(s, p);",
        "#if __VERSION__ < 130\nvarying vec2 p;\n#endif\n// varying\n/* gl_FragColor */ float my_varying;",
        "vec4 texture2D(sampler2D s, vec2 p) { return texture(s, p); }\nvec4 c = texture2D(s, p);",
        "uniform sampler2D other, texture2D;\nvec4 c = texture(texture2D, p);",
        "#extension GL_ARB_shading_language_include : require\n#include \"/old.h\"\nvarying vec2 p;",
    ] {
        assert_eq!(faults(&format!("#version 150\n{sound}")), [], "{sound}");
    }
}

#[test]
fn an_extension_that_is_not_listed_cannot_be_required() {
    assert_eq!(faults("#version 330\n#extension GL_ARB_compute_shader : require\n"), [(Fault::Extension, 2)]);
    assert_eq!(
        faults("#version 330\n#extension GL_ARB_compute_shader : enable\n#extension GL_ARB_gpu_shader5 : require\n"),
        []
    );
    assert_eq!(
        faults("#version 330\n#ifdef GL_ARB_compute_shader\n#extension GL_ARB_compute_shader : require\n#endif"),
        []
    );
}

#[test]
fn the_driver_sees_no_other_extension() {
    let hide = |source| with_core(|core| core.without_other_extensions(source));
    assert_eq!(hide("#if GL_core_profile && GL_FRAGMENT_PRECISION_HIGH && GL_ARB_gpu_shader5\nint GL_MY_name;"), None);
    let source = "#if defined(GL_ARB_compute_shader) || \\\n GL_NV_other // é\n#endif";
    let hidden = hide(source).unwrap();
    assert!(!hidden.contains("GL_ARB_compute_shader)") && !hidden.contains("GL_NV_other "), "{hidden}");
    assert_eq!(in_own_words(&hidden), source);
}

#[test]
fn a_broken_text_is_left_to_the_driver() {
    for broken in [
        "#version\n",
        "#version 150\n#define F(a) a\nF(varying",
        "#version 150\n#if\n#endif\n#else",
        "#version 150\n/*",
    ] {
        assert_eq!(faults(broken), [], "{broken}");
    }
}
