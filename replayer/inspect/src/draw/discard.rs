//! Twins of programs whose fragment shaders never discard. They stay until the process ends.

use std::ffi::CString;

use cgltrace_api::gl::*;
use cgltrace_api::id;
use cgltrace_engine::Scene;
use cgltrace_format::Handle;
use rustc_hash::FxHashMap;

use crate::gl::{Changes, Gl, run};
use crate::state::programs::{Shader, Sources, attributes, parameter};
use crate::state::uniforms;

/// By share group and program.
#[derive(Default)]
pub struct Variants(FxHashMap<(Option<Handle>, u32), Option<u32>>);

/// What is left of `discard;` is an empty statement.
fn strip(source: &str) -> String {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let strip_word = |piece: &'_ str| match piece.strip_prefix("discard") {
        Some(rest) if !rest.starts_with(is_in_word) => rest.to_owned(),
        _ => piece.to_owned(),
    };
    source.split_inclusive(|character| !is_in_word(character)).map(strip_word).collect()
}

fn build(gl: Gl<'_>, original: u32, shaders: &[Shader]) -> Option<u32> {
    shaders.iter().any(|it| it.stage == GL_FRAGMENT_SHADER && strip(&it.source) != it.source).then_some(())?;
    let program = gl.result(id::glCreateProgram, &[])? as u32;
    for Shader { stage, source, .. } in shaders {
        let (shader, text) =
            (gl.result(id::glCreateShader, &[(*stage).into()])? as u32, CString::new(strip(source)).ok()?);
        let texts = [text.as_ptr()];
        // SAFETY: there is one string, and it ends in a zero byte.
        unsafe { gl.call(id::glShaderSource, &[shader.into(), 1.0], &[texts.as_ptr() as usize, 0])? };
        run!(gl, glCompileShader(shader));
        run!(gl, glAttachShader(program, shader));
    }
    for (attribute, index) in attributes(gl, original) {
        gl.with_name(id::glBindAttribLocation, &[program.into(), index.into()], &attribute.name);
    }
    run!(gl, glLinkProgram(program));
    (parameter(gl, program, GL_LINK_STATUS) != 0).then_some(program)
}

impl Variants {
    /// Some program has been linked again.
    pub fn forget(&mut self) {
        self.0.clear();
    }

    /// Puts the twin of the current program in its place for a while, if it needs one.
    pub(super) fn without_discard<'a>(
        &mut self,
        gl: Gl<'a>,
        scene: &mut Scene<'_, '_>,
        sources: &Sources,
    ) -> Option<Changes<'a>> {
        let original = Some(gl.uint(GL_CURRENT_PROGRAM)).filter(|program| *program != 0)?;
        let shaders = sources.of(scene, original);
        let twin = (*self.0.entry((scene.share_group(), original)).or_insert_with(|| build(gl, original, shaders)))?;
        // A program that stops being current loses its subroutines, and goes if it was deleted.
        let is_fragile =
            parameter(gl, original, GL_DELETE_STATUS) != 0 || shaders.iter().any(|it| it.source.contains("subroutine"));
        let mut changes = Changes::new(gl);
        (!is_fragile && changes.set(id::glUseProgram, &[], &[GL_CURRENT_PROGRAM], &[twin.into()])).then_some(())?;
        uniforms::copy(gl, original, twin);
        Some(changes)
    }
}
