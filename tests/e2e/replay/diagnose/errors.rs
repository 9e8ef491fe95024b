//! GL errors, and shaders that fail.

use super::{RECTANGLE, consequences, diagnose, program};

#[test]
fn an_error_is_found_whether_or_not_the_program_asks_and_its_repeats_are_folded() {
    let found = diagnose("glLineWidth(-1), glLineWidth(-2), glGetError(GL_INVALID_VALUE), glLineWidth(-3)");
    let finding = found.is("gl-error", "glLineWidth", &["GL_INVALID_VALUE"]);
    assert_eq!((&finding["call"], &finding["count"]), (&(found.number_of("glLineWidth") - 3).into(), &3.into()));
    diagnose("glDrawArrays(GL_FILL, 0, 0)").is("gl-error", "glDrawArrays", &["GL_FILL is no kind of primitive"]);
}

#[test]
fn a_shader_that_does_not_compile_shows_its_line_with_what_follows_from_it() {
    let source = "void main() {\n    float red = 1.0;\n    gl_FragColor = vec4(rde);\n}";
    let calls =
        program(1, &[("FRAGMENT", source)]) + "glGetUniformLocation(1, \"u\", -1), glUniform1f(0, 1)," + RECTANGLE;
    let found = diagnose(&calls);
    let finding =
        found.is("shader-compile", "glCompileShader", &["fragment shader 2", "rde", ">    3 |     gl_FragColor"]);
    assert_eq!(consequences(finding), ["glLinkProgram", "glUseProgram", "glGetUniformLocation", "glUniform1f"]);
}

#[test]
fn a_program_that_does_not_link_shows_its_log_and_the_declarations() {
    let vertex = "varying vec2 uv;\nvoid main() { uv = vec2(0); gl_Position = gl_Vertex; }";
    let fragment = "\nvarying vec3 uv;\nvoid main() { gl_FragColor = vec4(uv, 1); }";
    let found = diagnose(&program(1, &[("VERTEX", vertex), ("FRAGMENT", fragment)]));
    found.is(
        "program-link",
        "glLinkProgram",
        &["program 1 does not link", "1 | varying vec2 uv", "2 | varying vec3 uv"],
    );
}

#[test]
fn text_from_a_trace_stays_text_on_a_terminal() {
    let found = diagnose(&program(1, &[("FRAGMENT", "void main() { \u{1b}[2J \u{9b} }")]));
    for flags in [&["diagnose", "t.ron"][..], &["diagnose", "t.ron", "--json"]] {
        let ran = found.scratch.cgltrace(flags).exits(1).says("[2J");
        assert!(!ran.stdout.contains(['\u{1b}', '\u{9b}']));
    }
}

#[test]
fn an_offset_with_no_buffer_is_a_finding_and_no_crash() {
    let calls = "glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, Floats([0, 0])),
                 glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, Offset(64))";
    diagnose(calls).is("missing-memory", "glDrawElements", &["no buffer object is bound"]);
}

#[test]
fn explain_knows_every_rule_of_the_manual() {
    let manual = std::fs::read_to_string(cgltrace_tests::root().join("docs/diagnose.md")).unwrap();
    let listed = cgltrace_tests::Scratch::new().cgltrace(&["explain"]).success().stdout;
    let known: Vec<&str> =
        listed.lines().filter_map(|it| it.split(' ').next()).filter(|it| it.starts_with("diagnose.")).collect();
    let documented: Vec<&str> = manual
        .lines()
        .filter_map(|it| it.strip_prefix("| `")?.split('`').next())
        .filter(|it| it.starts_with("diagnose."))
        .collect();
    assert!(known.len() > 15);
    assert_eq!(known, documented);
}
