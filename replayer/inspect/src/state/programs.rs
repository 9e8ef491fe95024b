//! The programs in use, with their source.

use cgltrace_api::gl::*;
use cgltrace_api::{FunctionId, NameKind, Role, id};
use cgltrace_engine::Scene;
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::{Describer, names, uniforms};
use crate::gl::{Answer, Gl, ask};
use crate::json::{Object, gl_name, number};

const STAGES: [u32; 5] =
    [GL_VERTEX_SHADER, GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER];
const MOST_SHADERS: usize = 64;
/// GL's least limit for the name of a variable is 1,024 characters.
pub const MOST_NAME_BYTES: i32 = 1024;

pub struct Shader {
    /// As the trace has it.
    name: u32,
    pub stage: u32,
    pub source: String,
    is_compiled: bool,
    log: String,
}

/// The shaders that each program was linked from. Most programs detach and delete them at once, and then GL has
/// forgotten them.
#[derive(Default)]
pub struct Sources(FxHashMap<(Option<Handle>, u32), Vec<Shader>>);

/// An active attribute or uniform.
pub struct Variable {
    /// Without the `[0]` of an array.
    pub name: String,
    pub is_array: bool,
    pub count: i32,
    pub data_type: u32,
}

pub fn parameter(gl: Gl<'_>, program: u32, name: u32) -> i32 {
    ask!(gl, glGetProgramiv(program, name)).map_or(0, Answer::int)
}

/// `function` is `glGetActiveAttrib` or `glGetActiveUniform`.
pub fn variable(gl: Gl<'_>, function: FunctionId, program: u32, index: i32) -> Option<Variable> {
    let (name, [count, data_type]) = gl.text(function, &[program.into(), index.into()], MOST_NAME_BYTES)?;
    let bare = name.strip_suffix("[0]");
    let is_array = bare.is_some() || count > 1;
    Some(Variable { name: bare.unwrap_or(&name).to_owned(), is_array, count, data_type: data_type as u32 })
}

/// Each with its index.
pub fn attributes(gl: Gl<'_>, program: u32) -> Vec<(Variable, i32)> {
    let indices = 0..parameter(gl, program, GL_ACTIVE_ATTRIBUTES);
    let locate = |it: Variable| gl.with_name(id::glGetAttribLocation, &[program.into()], &it.name).map(|at| (it, at));
    indices.filter_map(|index| variable(gl, id::glGetActiveAttrib, program, index)).filter_map(locate).collect()
}

fn attached(gl: Gl<'_>, scene: &mut Scene<'_, '_>, program: u32) -> Vec<Shader> {
    let (mut shaders, numbers) = ([0_u32; MOST_SHADERS], [program.into(), MOST_SHADERS as f64]);
    // SAFETY: the call is told how much room there is, and takes null for the count.
    unsafe { gl.call(id::glGetAttachedShaders, &numbers, &[0, shaders.as_mut_ptr() as usize]) };
    let describe = |shader: u32| {
        let get = |name: u32| ask!(gl, glGetShaderiv(shader, name)).map_or(0, Answer::int);
        let text = |function, len| gl.text::<0>(function, &[shader.into()], get(len)).unwrap_or_default().0;
        Shader {
            name: scene.recorded_name(NameKind::Program, shader),
            stage: get(GL_SHADER_TYPE) as u32,
            source: text(id::glGetShaderSource, GL_SHADER_SOURCE_LENGTH),
            is_compiled: get(GL_COMPILE_STATUS) != 0,
            log: text(id::glGetShaderInfoLog, GL_INFO_LOG_LENGTH),
        }
    };
    shaders.into_iter().filter(|shader| *shader != 0).map(describe).collect()
}

impl Sources {
    pub fn is_changed_by(call: &Call) -> bool {
        call.info().role == Role::Link
            || matches!(call.info().canonical, id::glCreateShaderProgramv | id::glDeleteProgram)
    }

    /// Follows such a call, which has just been made.
    pub fn follow(&mut self, gl: Gl<'_>, scene: &mut Scene<'_, '_>, call: &Call) {
        let name = call.result.as_int().or(call.args[0].as_int()).unwrap_or(0) as u32;
        let program = scene.live_name(NameKind::Program, name);
        let key = (scene.share_group(), program);
        if call.info().role == Role::Link {
            self.0.insert(key, attached(gl, scene, program));
        } else if let Value::List(strings) = call.arg("strings") {
            let source = strings.iter().filter_map(Value::as_bytes).map(String::from_utf8_lossy).collect();
            let (stage, is_compiled) =
                (call.int("type").unwrap_or(0) as u32, parameter(gl, program, GL_LINK_STATUS) != 0);
            self.0.insert(key, vec![Shader { name: 0, stage, source, is_compiled, log: String::new() }]);
        } else if !gl.holds(id::glIsProgram, program) {
            self.0.remove(&key);
        }
    }

    pub fn of(&self, scene: &mut Scene<'_, '_>, program: u32) -> &[Shader] {
        self.0.get(&(scene.share_group(), program)).map_or(&[], Vec::as_slice)
    }
}

impl Describer<'_, '_, '_> {
    /// Each under the name of the state that makes it current.
    pub(super) fn programs(&mut self) -> Object {
        let (gl, mut programs) = (self.gl, Object::new());
        let (current, pipeline) = (gl.uint(GL_CURRENT_PROGRAM), gl.uint(GL_PROGRAM_PIPELINE_BINDING));
        if current != 0 {
            programs.insert("GL_CURRENT_PROGRAM".to_owned(), self.program(current).into());
        }
        for stage in STAGES.into_iter().filter(|_| current == 0 && pipeline != 0) {
            let program = ask!(gl, glGetProgramPipelineiv(pipeline, stage)).map_or(0, Answer::uint);
            programs.extend((program != 0).then(|| (gl_name(stage), self.program(program).into())));
        }
        for target in [GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB] {
            if gl.is_legacy && gl.is_enabled(target) {
                programs.insert(gl_name(target), self.assembly(target));
            }
        }
        programs
    }

    fn program(&mut self, program: u32) -> Object {
        let (gl, mut described) = (self.gl, self.describe([id::glGetProgramiv; 2], &[program.into()], names::PROGRAM));
        let log = gl.text::<0>(id::glGetProgramInfoLog, &[program.into()], parameter(gl, program, GL_INFO_LOG_LENGTH));
        let shaders = self.sources.of(self.scene, program).iter().map(|it| {
            let stage = gl_name(it.stage);
            json!({ "name": it.name, "GL_SHADER_TYPE": stage, "GL_COMPILE_STATUS": it.is_compiled, "log": it.log, "source": it.source })
        });
        described.insert("shaders".to_owned(), shaders.collect());
        let attributes = attributes(gl, program)
            .into_iter()
            .map(|(it, index)| (it.name, json!({ "index": index, "type": gl_name(it.data_type) })));
        described.insert("attributes".to_owned(), attributes.collect::<Object>().into());
        described.insert("uniforms".to_owned(), uniforms::values(gl, program).into());
        let mut blocks = Object::new();
        for index in 0..parameter(gl, program, GL_ACTIVE_UNIFORM_BLOCKS) {
            let subject = [program.into(), index.into()];
            let name = gl.text::<0>(id::glGetActiveUniformBlockName, &subject, MOST_NAME_BYTES).unwrap_or_default().0;
            blocks.insert(name, self.describe([id::glGetActiveUniformBlockiv; 2], &subject, names::BLOCK).into());
        }
        described.insert("uniform_blocks".to_owned(), blocks.into());
        described.insert("log".to_owned(), log.unwrap_or_default().0.into());
        described.insert("name".to_owned(), self.name(NameKind::Program, program).into());
        described
    }

    /// Its uniforms are the parameters that are not zero.
    fn assembly(&mut self, target: u32) -> Json {
        let (gl, mut uniforms) = (self.gl, Object::new());
        let get = |name: u32| ask!(gl, glGetProgramivARB(target, name)).map_or(0, Answer::uint);
        let mut source = vec![0_u8; get(GL_PROGRAM_LENGTH_ARB) as usize + 1];
        let numbers = [target.into(), GL_PROGRAM_STRING_ARB.into()];
        // SAFETY: there is room for the length that GL gave.
        unsafe { gl.call(id::glGetProgramStringARB, &numbers, &[source.as_mut_ptr() as usize]) };
        let rows = [
            ("env", id::glGetProgramEnvParameterfvARB, GL_MAX_PROGRAM_ENV_PARAMETERS_ARB),
            ("local", id::glGetProgramLocalParameterfvARB, GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB),
        ];
        for (row, function, most) in rows {
            let values = (0..get(most)).filter_map(|at| Some((at, gl.ask(function, &[target.into(), at.into()])?.0)));
            for (at, value) in values.filter(|(_, value)| *value != [0.0; 16]) {
                uniforms.insert(format!("program.{row}[{at}]"), value[..4].iter().copied().map(number).collect());
            }
        }
        let source = String::from_utf8_lossy(&source[..source.len() - 1]);
        let name = self.name(NameKind::AssemblyProgram, get(GL_PROGRAM_BINDING_ARB));
        json!({ "name": name, "uniforms": uniforms, "shaders": [{ "name": name, "GL_SHADER_TYPE": gl_name(target), "source": source }] })
    }
}
