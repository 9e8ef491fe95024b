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
fn an_error_has_the_reason_of_the_driver_or_of_libcgl() {
    let upload = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 9, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
    diagnose(upload).is("gl-error", "glTexImage2D", &["border=9"]);
    diagnose("glGenFramebuffers(-1, _)").is("gl-error", "glGenFramebuffers", &["negative"]);
    // KHR_debug's switch, which an imported program may use.
    diagnose(&format!("glDisable(0x92E0), {upload}")).is("gl-error", "glTexImage2D", &["border=9"]);
}

#[test]
fn an_error_within_a_primitive_is_found_at_its_own_call_and_once() {
    let found = diagnose("glBegin(GL_POINTS), glVertex2f(0, 0), glLineWidth(2), glVertex2f(0, 0), glEnd(), glFlush()");
    assert_eq!(found.is("gl-error", "glLineWidth", &["GL_INVALID_OPERATION"])["count"], 1);
    assert_eq!(consequences(diagnose("glBegin(GL_FILL), glEnd()").is("gl-error", "glBegin", &[])), ["glEnd"]);
}

#[test]
fn a_library_that_gives_no_reasons_is_asked_for_its_errors() {
    let library = cgltrace_tests::libcgl();
    super::diagnose_with("glLineWidth(-1)", &["--backend", library.to_str().unwrap()]).is(
        "gl-error",
        "glLineWidth",
        &[],
    );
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
