//! How many of the values that `glUniform…v` is given go anywhere. GL reads none beyond the end of the array.

use cgltrace_api::gl::*;
use cgltrace_api::{Meaning, Role, Shape};

use crate::{Arguments, Gl};

impl Arguments<'_> {
    /// Whether the call sets `count` elements of a uniform.
    pub fn sets_uniforms(&self) -> bool {
        let params = self.function.params;
        self.function.role == Role::State
            && params.iter().any(|param| param.meaning == Meaning::UniformLocation)
            && params.iter().any(|param| param.name == "count" && param.shape == Shape::Value)
    }
}

impl Gl<'_> {
    /// The program in use, or else that of the bound pipeline for `stage`: a shader type or `GL_ACTIVE_PROGRAM`.
    pub fn program_for(&self, stage: u32) -> u32 {
        let mut program = self.integer(GL_CURRENT_PROGRAM);
        if program == 0 && self.string(GL_VERSION).starts_with(b"4.1") {
            let pipeline = self.integer(GL_PROGRAM_PIPELINE_BINDING) as u32;
            if pipeline != 0 {
                // SAFETY: it writes one value.
                unsafe { self.table.glGetProgramPipelineiv(pipeline, stage, &mut program) };
            }
        }
        program as u32
    }

    /// One value of `glGetProgramiv`.
    pub fn program_integer(&self, program: u32, name: u32) -> i32 {
        let mut value = 0;
        // SAFETY: every program parameter of GL 4.1 is one value.
        unsafe { self.table.glGetProgramiv(program, name, &mut value) };
        value
    }

    /// The active uniforms of a linked program.
    pub fn uniforms(&self, program: u32) -> Vec<Uniform> {
        let mut name = vec![0_u8; self.program_integer(program, GL_ACTIVE_UNIFORM_MAX_LENGTH).max(0) as usize + 1];
        let one = |index: u32| {
            let (mut len, mut size, mut data_type, room) = (0, 0, 0, name.len() as i32);
            // SAFETY: `name` has the size that is passed, and the driver ends the name with a zero byte.
            let location = unsafe {
                let text = name.as_mut_ptr().cast();
                self.table.glGetActiveUniform(program, index, room, &mut len, &mut size, &mut data_type, text);
                self.table.glGetUniformLocation(program, text)
            };
            let name = String::from_utf8_lossy(name.get(..len as usize).unwrap_or_default()).into_owned();
            Uniform { name, location, size, data_type }
        };
        (0..self.program_integer(program, GL_ACTIVE_UNIFORMS).max(0) as u32).map(one).collect()
    }

    /// The elements from the call's location to the end of its array, if it has one.
    pub fn uniform_elements(&self, args: Arguments<'_>) -> Option<usize> {
        let program = args.get("program").map_or_else(|| self.program_for(GL_ACTIVE_PROGRAM), |it| it as u32);
        // SAFETY: it takes no pointer.
        let uniforms = (unsafe { self.table.glIsProgram(program) } != 0).then(|| self.uniforms(program))?;
        let location = args.int("location");
        let rest = |it: &Uniform| {
            let element = location - i64::from(it.location);
            (it.location >= 0 && (0..it.size.into()).contains(&element))
                .then(|| (i64::from(it.size) - element) as usize)
        };
        uniforms.iter().find_map(rest)
    }
}

#[derive(Clone, Debug)]
pub struct Uniform {
    pub name: String,
    /// Negative for one that is built in or lies in a block.
    pub location: i32,
    pub size: i32,
    pub data_type: u32,
}
