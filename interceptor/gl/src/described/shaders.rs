//! Compiling: the text is held against the machine's GLSL, and the driver sees none of its own other extensions.

use std::ffi::c_char;
use std::ptr::null_mut;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_driver::Gl;
use cgltrace_glsl::{Fault, Language, Refusal, in_own_words};

use super::logs::Verdict;
use super::rule;
use crate::errors::report;
use crate::session::{Session, hook};

pub(super) fn install(table: &mut Table) {
    fill!(table, glCompileShader => compile, glCompileShaderIncludeARB => compile_with_paths);
}

pub(super) fn parameter(gl: Gl, shader: u32, name: u32) -> i32 {
    let mut value = 0;
    // SAFETY: each parameter of a shader has one value.
    unsafe { gl.raw().glGetShaderiv(shader, name, &mut value) };
    value
}

/// The source of a shader, or its log.
fn text(gl: Gl, shader: u32, length: u32) -> Vec<u8> {
    let (room, mut written) = (parameter(gl, shader, length).max(1), 0);
    let mut text = vec![0_u8; room as usize];
    // SAFETY: `text` has that room.
    unsafe {
        match length {
            GL_INFO_LOG_LENGTH => gl.raw().glGetShaderInfoLog(shader, room, &mut written, text.as_mut_ptr().cast()),
            _ => gl.raw().glGetShaderSource(shader, room, &mut written, text.as_mut_ptr().cast()),
        }
    }
    text.truncate(written as usize);
    text
}

pub(super) fn log(gl: Gl, shader: u32) -> String {
    String::from_utf8_lossy(&text(gl, shader, GL_INFO_LOG_LENGTH)).into_owned()
}

fn set_source(gl: Gl, shader: u32, source: &[u8]) {
    // SAFETY: there is one string, of that length.
    unsafe { gl.raw().glShaderSource(shader, 1, &source.as_ptr().cast(), &(source.len() as i32)) };
}

fn rule_of(refusal: &Refusal) -> &'static str {
    match refusal.fault {
        Fault::Version => rule::GLSL_VERSION,
        Fault::Word => rule::GLSL_WORDS,
        Fault::Extension => rule::GLSL_EXTENSIONS,
    }
}

impl Session<'_> {
    /// `run` has the driver compile whatever source the shader has. The program's own is put back afterwards.
    pub(super) fn compile(&mut self, shader: u32, run: impl Fn(Gl)) {
        let gl = self.gl;
        let Some(gate) = self.gate().filter(|_| gl.glIsShader(shader) != 0) else { return run(gl) };
        let (profile, own) = (&gate.offer.profile, text(gl, shader, GL_SHADER_SOURCE_LENGTH));
        let (versions, extensions) = (profile.glsl_versions.as_deref(), profile.extensions.as_deref());
        let language = Language { versions, removed_words: &profile.removed_words, extensions };
        let compiles = |source: &[u8]| {
            set_source(gl, shader, source);
            run(gl);
            parameter(gl, shader, GL_COMPILE_STATUS) != 0
        };
        let source = String::from_utf8_lossy(&own);
        let refusals = if own.is_empty() { Vec::new() } else { language.check(&source) };
        let mut log = None;
        if let Some(first) = refusals.first() {
            refusals.iter().for_each(|refusal| report(GL_NO_ERROR, Some(rule_of(refusal)), &refusal.to_string()));
            compiles(format!("#error line {}: {}\n", first.line, first.message).as_bytes());
            log = Some(refusals.iter().map(|refusal| format!("{refusal}\n")).collect());
        } else if let Some(hidden) = language.without_other_extensions(&source) {
            let needs_them = !compiles(hidden.as_bytes()) && compiles(&own) && !compiles(hidden.as_bytes());
            let drivers = in_own_words(&self::log(gl, shader));
            if needs_them {
                let reason =
                    format!("it compiles only with an extension that the machine lacks: {}", drivers.trim_end());
                report(GL_NO_ERROR, Some(rule::GLSL_EXTENSIONS), &reason);
            }
            log = Some(drivers);
        } else {
            run(gl);
        }
        let mut verdicts = self.shared().verdicts.0.lock();
        verdicts.remove(&shader);
        if log.is_some() {
            set_source(gl, shader, &own);
            verdicts.insert(shader, Verdict { log, ..Verdict::default() });
        }
    }
}

extern "C" fn compile(shader: u32) {
    hook(|session| session.compile(shader, |gl| gl.glCompileShader(shader)));
}

unsafe extern "C" fn compile_with_paths(shader: u32, count: i32, paths: *const *const c_char, lengths: *const i32) {
    // SAFETY: these are the program's own arguments.
    let run = |gl: Gl| unsafe { gl.raw().glCompileShaderIncludeARB(shader, count, paths, lengths) };
    hook(|session| session.compile(shader, run));
}

/// The shaders of a program.
pub(super) fn attached(gl: Gl, program: u32) -> Vec<u32> {
    let mut shaders = vec![0; super::programs::parameter(gl, program, GL_ATTACHED_SHADERS).max(0) as usize];
    // SAFETY: there is room for all of them.
    unsafe { gl.raw().glGetAttachedShaders(program, shaders.len() as i32, null_mut(), shaders.as_mut_ptr()) };
    shaders
}
