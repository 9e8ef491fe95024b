//! Linking, validating, and choosing the texture units of samplers, within the machine's limits.

use std::ffi::c_char;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_driver::Gl;

use super::commands::with_gate;
use super::limits::Limits;
use super::logs::Verdict;
use super::resources::{Resources, Use};
use super::{name_of, rule, shaders};
use crate::dispatch::plain;
use crate::errors::report;
use crate::session::{Session, hook};

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glLinkProgram => link,
        glValidateProgram => validate,
        glCreateShaderProgramv => create_shader_program,
        glUniform1i => uniform,
        glUniform1iv => uniforms,
        glProgramUniform1i => program_uniform,
        glProgramUniform1iv => program_uniforms,
    );
}

pub(super) fn parameter(gl: Gl, program: u32, name: u32) -> i32 {
    let mut value = 0;
    // SAFETY: each parameter that we ask of a program has one value.
    unsafe { gl.raw().glGetProgramiv(program, name, &mut value) };
    value
}

/// In words, each limit that the program exceeds.
fn excesses(resources: Resources, limits: &Limits) -> Vec<String> {
    let mut uses = resources.uses();
    for (limit, of, size) in
        [(GL_MAX_VARYING_FLOATS, "varying components", 1), (GL_MAX_VARYING_VECTORS, "varying vectors", 4)]
    {
        if limits.tighter(limit).is_some() {
            uses.push(Use {
                user: "the program".to_owned(),
                amount: (resources.varying_components() + size - 1) / size,
                of,
                limit,
            });
        }
    }
    let excess = |Use { user, amount, of, limit }| {
        let most = limits.most(limit).filter(|most| amount as f64 > *most)?;
        Some(format!("{user} uses {amount} {of}, and the machine's {} is {most}", name_of(limit)))
    };
    uses.into_iter().filter_map(excess).collect()
}

/// No driver links a program with a shader that was never compiled.
fn unlink(gl: Gl, program: u32) {
    let empty = gl.glCreateShader(GL_VERTEX_SHADER);
    gl.glAttachShader(program, empty);
    gl.glLinkProgram(program);
    gl.glDetachShader(program, empty);
    gl.glDeleteShader(empty);
}

impl Session<'_> {
    fn link_program(&mut self, program: u32) {
        let Some(gate) = self.gate().filter(|_| self.succeeds(|gl| gl.glLinkProgram(program))) else { return };
        let resources = Resources::of(self.context.driver(), program);
        let verdict = self.quietly(|gl| {
            let resources = resources.filter(|_| parameter(gl, program, GL_LINK_STATUS) != 0)?;
            let (excesses, samplers) = (excesses(resources, &gate.limits), resources.sampler_locations());
            let log = (!excesses.is_empty()).then(|| excesses.iter().map(|line| format!("ERROR: {line}\n")).collect());
            log.is_some().then(|| unlink(gl, program));
            Some((excesses, Verdict { log, is_invalid: false, samplers }))
        });
        let (excesses, verdict) = verdict.unwrap_or_default();
        excesses.iter().for_each(|excess| report(GL_NO_ERROR, Some(rule::LINK_LIMITS), excess));
        self.shared().verdicts.0.lock().insert(program, verdict);
    }

    /// Whether these values may be given to the uniform. Without a `program` it is one of the program in use.
    ///
    /// # Safety
    /// If the uniform is a sampler, `units` must have as many of the `count` values as it takes.
    unsafe fn may_choose(&mut self, program: Option<u32>, location: i32, count: i32, units: *const i32) -> bool {
        let Some(gate) = self.gate().filter(|_| self.state.list.is_none()) else { return true };
        let program = program.unwrap_or_else(|| self.gl.uint(GL_CURRENT_PROGRAM));
        let find = |verdict: &Verdict| verdict.samplers.iter().find(|locations| locations.contains(&location)).cloned();
        let Some(sampler) = self.shared().verdicts.0.lock().get(&program).and_then(find) else { return true };
        let read = if sampler.len() == 1 && count > 1 { 0 } else { count.clamp(0, sampler.end - location) };
        // SAFETY: the caller vouches for these values.
        let mut units = (0..read as usize).map(|at| unsafe { units.add(at).read_unaligned() });
        let Some(unit) = units.find(|unit| gate.quick.other_units.contains(unit)) else { return true };
        let most = gate.quick.other_units.start;
        let reason = format!("the sampler is set to texture unit {unit}, and the machine has {most} units");
        self.refuse(GL_INVALID_VALUE, rule::BEYOND_LIMIT, &reason);
        false
    }
}

extern "C" fn link(program: u32) {
    hook(|session| session.link_program(program));
}

extern "C" fn validate(program: u32) {
    hook(|session| {
        if !session.succeeds(|gl| gl.glValidateProgram(program)) || parameter(session.gl, program, GL_LINK_STATUS) == 0
        {
            return;
        }
        let is_invalid = session.lacks_vertex_array();
        if is_invalid {
            report(GL_NO_ERROR, Some(rule::VERTEX_ARRAY), "no program validates while no vertex array object is bound");
        }
        let log = is_invalid.then(|| "Validation Failed: No vertex array object bound.\n".to_owned());
        let mut verdicts = session.shared().verdicts.0.lock();
        let verdict = verdicts.entry(program).or_default();
        (verdict.is_invalid, verdict.log) = (is_invalid, log);
    });
}

/// The commands that GL defines it by.
unsafe extern "C" fn create_shader_program(kind: u32, count: i32, strings: *const *const c_char) -> u32 {
    hook(|session| {
        let (gl, shader) = (session.gl, session.gl.glCreateShader(kind));
        // SAFETY: the program gives `count` strings.
        let set_source = |_| unsafe { gl.raw().glShaderSource(shader, count, strings, std::ptr::null()) };
        if shader == 0 || !session.succeeds(set_source) {
            gl.glDeleteShader(shader);
            return 0;
        }
        session.compile(shader, |gl| gl.glCompileShader(shader));
        let verdict = session.shared().verdicts.0.lock().remove(&shader);
        let program = gl.glCreateProgram();
        gl.glProgramParameteri(program, GL_PROGRAM_SEPARABLE, 1);
        if shaders::parameter(gl, shader, GL_COMPILE_STATUS) != 0 {
            gl.glAttachShader(program, shader);
            session.link_program(program);
            gl.glDetachShader(program, shader);
        } else {
            let verdict =
                verdict.unwrap_or_else(|| Verdict { log: Some(shaders::log(gl, shader)), ..Verdict::default() });
            session.shared().verdicts.0.lock().insert(program, verdict);
        }
        gl.glDeleteShader(shader);
        program
    })
}

#[inline(always)]
fn may_choose(program: Option<u32>, location: i32, value: i32) -> bool {
    #[cold]
    fn slowly(program: Option<u32>, location: i32, value: i32) -> bool {
        // SAFETY: there is one value.
        hook(|session| unsafe { session.may_choose(program, location, 1, &value) })
    }
    !with_gate(|gate| gate.quick.other_units.contains(&value)) || slowly(program, location, value)
}

extern "C" fn uniform(location: i32, value: i32) {
    if may_choose(None, location, value) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glUniform1i(location, value) }
    }
}

extern "C" fn program_uniform(program: u32, location: i32, value: i32) {
    if may_choose(Some(program), location, value) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glProgramUniform1i(program, location, value) }
    }
}

unsafe extern "C" fn uniforms(location: i32, count: i32, values: *const i32) {
    // SAFETY: these are the program's own arguments.
    hook(|session| unsafe {
        if session.may_choose(None, location, count, values) {
            session.gl.raw().glUniform1iv(location, count, values);
        }
    });
}

unsafe extern "C" fn program_uniforms(program: u32, location: i32, count: i32, values: *const i32) {
    // SAFETY: these are the program's own arguments.
    hook(|session| unsafe {
        if session.may_choose(Some(program), location, count, values) {
            session.gl.raw().glProgramUniform1iv(program, location, count, values);
        }
    });
}
