//! Draws that lack a texture, a framebuffer, a context, a drawable, a program or a vertex array.

use super::{RECTANGLE, consequences, diagnose, program};
use crate::replay::CORE;

const SAMPLES: &str = "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }";
const TEXTURE: &str = "glGenTextures(1, [7]), glBindTexture(GL_TEXTURE_2D, 7),";
const FRAMEBUFFER: &str = "glGenFramebuffers(1, [3]), glBindFramebuffer(GL_FRAMEBUFFER, 3),";
pub const CORE_SHADERS: [(&str, &str); 2] = [
    ("VERTEX", "#version 150\nvoid main() { gl_Position = vec4(0, 0, 0, 1); }"),
    ("FRAGMENT", "#version 150\nout vec4 colour; void main() { colour = vec4(1); }"),
];

fn level(level: u32, side: u32) -> String {
    format!("glTexImage2D(GL_TEXTURE_2D, {level}, GL_RGBA8, {side}, {side}, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL),")
}

#[test]
fn an_incomplete_texture_is_explained() {
    let linear = "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR),";
    let integers = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 1, 1, 0, GL_RGBA_INTEGER, GL_UNSIGNED_BYTE, NULL),";
    let draw =
        |images: &str| diagnose(&(program(1, &[("FRAGMENT", SAMPLES)]) + TEXTURE + images + RECTANGLE + RECTANGLE));
    let cases = [
        (String::new(), "base level 0 has no image"),
        (level(0, 4), "needs mipmaps, and level 1 has no image"),
        (level(0, 4) + &level(1, 2) + &level(2, 2), "level 2 is 2 by 2 in GL_RGBA8 where it has to be 1 by 1"),
        (format!("{integers} {linear}"), "integers, which GL_LINEAR cannot filter"),
    ];
    for (images, why) in cases {
        assert_eq!(draw(&images).is("incomplete-texture", "glRectf", &["texture 7", "`image`", why])["count"], 2);
    }
    for cure in [linear, "glGenerateMipmap(GL_TEXTURE_2D),", "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0),"]
    {
        draw(&(level(0, 4) + cure)).is_empty();
    }
}

#[test]
fn a_texture_counts_where_a_draw_samples_it_and_as_it_is_then() {
    let (mipmapped, enable) = (TEXTURE.to_owned() + &level(0, 1), "glEnable(GL_TEXTURE_2D),");
    diagnose(&format!("{TEXTURE} {RECTANGLE} glBindTexture(GL_TEXTURE_2D, 0), {enable} {RECTANGLE}")).is_empty();
    let found = diagnose(&format!(
        "glActiveTexture(GL_TEXTURE1), {mipmapped} {enable} glActiveTexture(GL_TEXTURE0), {RECTANGLE}
        glActiveTexture(GL_TEXTURE1), {} glBegin(GL_POINTS), glVertex2f(0, 0), glEnd()",
        level(0, 2)
    ));
    found.is("incomplete-texture", "glBegin", &["unit 1", "no texturing"]);

    let cube = "glBindTexture(GL_TEXTURE_CUBE_MAP, 1), glEnable(GL_TEXTURE_CUBE_MAP),
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL),
        glNewList(1, GL_COMPILE), glRectf(0, 0, 1, 1), glEndList(), glCallList(1)";
    diagnose(cube).is("incomplete-texture", "glCallList", &["GL_TEXTURE_CUBE_MAP_NEGATIVE_X has no image"]);
}

#[test]
fn a_display_list_that_binds_its_own_texture_is_checked_with_that() {
    let list = |last: &str| {
        diagnose(&format!(
            "{TEXTURE} glEnable(GL_TEXTURE_2D), glBindTexture(GL_TEXTURE_2D, 0), glNewList(1, GL_COMPILE), {last}
             glEndList(), glCallList(1)"
        ))
    };
    let bind = "glBindTexture(GL_TEXTURE_2D, 7),";
    list(&format!("{bind} {RECTANGLE}")).is("incomplete-texture", "glCallList", &["texture 7"]);
    list(&format!("{RECTANGLE} {bind}")).is_empty();
}

#[test]
fn a_sampler_with_no_texture_is_only_a_warning_where_the_shader_may_not_read_it() {
    let branching = SAMPLES.replace("{", "{ if (gl_Color.a < 0.5)");
    for (source, severity) in [(SAMPLES, "error"), (&branching, "warning")] {
        let found = diagnose(&(program(1, &[("FRAGMENT", source)]) + RECTANGLE));
        assert_eq!(found.is("incomplete-texture", "glRectf", &["no texture is bound"])["severity"], severity);
    }
}

#[test]
fn an_incomplete_framebuffer_is_explained_with_its_errors_under_it() {
    let storage = |name: u32, samples: u32, format: &str, point: &str| {
        format!(
            "glBindRenderbuffer(GL_RENDERBUFFER, {name}),
             glRenderbufferStorageMultisample(GL_RENDERBUFFER, {samples}, {format}, 4, 4),
             glFramebufferRenderbuffer(GL_FRAMEBUFFER, {point}, GL_RENDERBUFFER, {name}),"
        )
    };
    let attach = "glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 7, 0),";
    let cases = [
        (String::new(), "nothing is attached"),
        (format!("{TEXTURE} {attach}"), "texture 7 at GL_COLOR_ATTACHMENT0 has no image"),
        (storage(1, 0, "GL_RGBA8", "GL_DEPTH_ATTACHMENT"), "renderbuffer 1 at GL_DEPTH_ATTACHMENT is GL_RGBA8"),
        (
            storage(1, 4, "GL_RGBA8", "GL_COLOR_ATTACHMENT0")
                + &storage(2, 0, "GL_DEPTH_COMPONENT24", "GL_DEPTH_ATTACHMENT"),
            "differ in their samples",
        ),
    ];
    for (attachments, why) in cases {
        let found = diagnose(&format!(
            "{FRAMEBUFFER} {attachments} glClear(GL_COLOR_BUFFER_BIT), glClear(GL_COLOR_BUFFER_BIT)"
        ));
        let finding = found.is("incomplete-framebuffer", "glClear", &["framebuffer 3", why]);
        assert_eq!((consequences(finding), &finding["count"]), (vec!["glClear"], &2.into()));
    }
    let read = diagnose(&format!("{FRAMEBUFFER} glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, _)"));
    read.is("incomplete-framebuffer", "glReadPixels", &["nothing is attached"]);
}

#[test]
fn a_failed_upload_is_the_cause_of_what_it_leaves_incomplete() {
    let upload = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 9, GL_RGBA, GL_UNSIGNED_BYTE, NULL),";
    let found = diagnose(&format!("{TEXTURE} {upload} glEnable(GL_TEXTURE_2D), {RECTANGLE}"));
    assert_eq!(consequences(found.is("gl-error", "glTexImage2D", &[])), ["glRectf"]);
}

#[test]
fn calls_with_no_context_are_one_finding_at_their_first_draw() {
    let found = diagnose(&format!("CGLSetCurrentContext(NULL), glColor3f(1, 0, 0), {RECTANGLE} glFlush()"));
    let loss = format!("call {} (CGLSetCurrentContext)", found.number_of("CGLSetCurrentContext"));
    assert_eq!(found.is("no-context", "glRectf", &[&loss, "glColor3f"])["count"], 3);
    diagnose("Thread(1), glGenTextures(1, _)").is(
        "no-context",
        "glGenTextures",
        &["thread 1", "never made one current"],
    );
}

#[test]
fn a_draw_needs_a_drawable_a_program_and_vertices() {
    diagnose("CGLClearDrawable(ctx), glClear(GL_COLOR_BUFFER_BIT)").is(
        "no-drawable",
        "glClear",
        &["ctx has no drawable"],
    );
    let (array, draw) = ("glGenVertexArrays(1, [1]), glBindVertexArray(1),", "glDrawArrays(GL_POINTS, 0, 1),");
    diagnose(draw).is("no-vertex-array", "glDrawArrays", &["enabled"]);
    diagnose(&format!("{CORE} {array} {draw}")).is("no-program", "glDrawArrays", &[]);
    let with_program = format!("{CORE} {}", program(1, &CORE_SHADERS));
    let found = diagnose(&format!("{with_program} {draw}"));
    assert_eq!(consequences(found.is("no-vertex-array", "glDrawArrays", &["core"])), ["glDrawArrays"]);
    diagnose(&format!("{with_program} {array} {draw}")).is_empty();
}
