//! Names that are deleted or not shared, and changes that are not flushed.

use super::targets::CORE_SHADERS;
use super::{RECTANGLE, consequences, diagnose, program};
use crate::replay::CORE;

const TEXTURE: &str = "glGenTextures(1, [7]), glBindTexture(GL_TEXTURE_2D, 7),";
const UPLOAD: &str = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, [1, 2, 3, 4]),";

fn other_context(share: &str) -> String {
    format!("CGLCreateContext(pix, {share}, other), CGLSetCurrentContext(other),")
}

#[test]
fn a_deleted_vertex_array_is_named_with_the_call_that_deleted_it() {
    let start = format!(
        "{CORE} {} glGenVertexArrays(1, [5]), glBindVertexArray(5), glDeleteVertexArrays(1, [5]),",
        program(1, &CORE_SHADERS)
    );
    let draw = "glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, NULL)";
    let found = diagnose(&format!("{start} glBindVertexArray(5), {draw}"));
    let deletion = format!(
        "vertex array 5 was deleted by call {} (glDeleteVertexArrays)",
        found.number_of("glDeleteVertexArrays")
    );
    let finding = found.is("deleted-name", "glBindVertexArray", &[&deletion]);
    assert_eq!(consequences(finding), ["glBindVertexArray", "glDrawElements", "glDrawElements"]);
    diagnose(&format!("{start} {draw}")).is("deleted-name", "glDrawElements", &[&deletion]);
}

#[test]
fn a_legacy_context_may_use_a_deleted_name_for_a_new_object_but_not_for_the_old() {
    let rebound = format!(
        "{TEXTURE} {UPLOAD} glDeleteTextures(1, [7]), glIsTexture(7), glDeleteTextures(1, [7]), glBindTexture(GL_TEXTURE_2D, 7),"
    );
    let draw = format!("glEnable(GL_TEXTURE_2D), {RECTANGLE}");
    let found = diagnose(&format!("{rebound} {draw}"));
    assert_eq!(consequences(found.is("deleted-name", "glBindTexture", &["texture 7"])), ["glRectf"]);
    diagnose(&format!("{rebound} {UPLOAD} {draw}")).is_empty();
    let list = "glGenLists(2, 1), glNewList(2, GL_COMPILE), glEndList(), glDeleteLists(1, 2), glCallList(2)";
    diagnose(list).is("deleted-name", "glCallList", &["display list 2"]);
}

#[test]
fn a_texture_that_is_deleted_while_it_is_bound_is_found_at_the_draw() {
    let samples = "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }";
    let deleted = format!("{TEXTURE} {UPLOAD} glDeleteTextures(1, [7]),");
    let found = diagnose(&format!("{} {deleted} {RECTANGLE}", program(1, &[("FRAGMENT", samples)])));
    found.is(
        "deleted-name",
        "glRectf",
        &[&format!("texture 7 was deleted by call {}", found.number_of("glDeleteTextures"))],
    );
    diagnose(&format!("{deleted} {RECTANGLE} glBindTexture(GL_TEXTURE_2D, 0), glEnable(GL_TEXTURE_2D), {RECTANGLE}"))
        .is_empty();
}

#[test]
fn a_deleted_shader_lives_on_while_it_is_attached() {
    let deleted = program(1, &[("FRAGMENT", "void main() { gl_FragColor = vec4(1); }")])
        + "glDeleteShader(2), glDetachShader(1, 2),";
    diagnose(&deleted).is_empty();
    diagnose(&(deleted + "glAttachShader(1, 2)")).is("deleted-name", "glAttachShader", &["glDeleteShader"]);
}

#[test]
fn a_name_of_a_context_that_does_not_share_is_found() {
    let bind = |share| {
        diagnose(&format!("{TEXTURE} {UPLOAD} glFlush(), {} glBindTexture(GL_TEXTURE_2D, 7)", other_context(share)))
    };
    bind("NULL").is("unshared-name", "glBindTexture", &["texture 7 was made in ctx", "other does not share"]);
    bind("ctx").is_empty();
    let container = "glGenVertexArrays(1, [1]), glBindVertexArray(1),
        CGLCreateContext(core, modern, second), CGLSetCurrentContext(second), glBindVertexArray(1)";
    diagnose(&format!("{CORE} {container}")).is("unshared-name", "glBindVertexArray", &["objects of that kind"]);
}

#[test]
fn a_shared_object_that_is_used_before_its_flush_is_a_warning() {
    let found = diagnose(&format!("{TEXTURE} {UPLOAD} {} glBindTexture(GL_TEXTURE_2D, 7)", other_context("ctx")));
    let change = format!("ctx changed in call {}", found.number_of("glTexImage2D"));
    assert_eq!(found.is("unflushed-object", "glBindTexture", &[&change])["severity"], "warning");
    found.scratch.cgltrace(&["diagnose", "t.ron", "--strict"]).exits(1).says("0 errors, 1 warnings");
}
