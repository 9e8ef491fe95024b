//! The values of a program's uniforms, be they its own or in a buffer.

use cgltrace_api::gl::*;
use cgltrace_api::{FunctionId, Scalar, id};
use serde_json::Value as Json;

use super::programs::{Variable, parameter, variable};
use crate::gl::{Answer, Gl, ask, numbers};
use crate::json::{Object, gl_name, number, one_or_many};

/// What a type of GLSL is made of.
#[derive(Clone, Copy)]
struct Layout {
    scalar: Scalar,
    is_flag: bool,
    columns: usize,
    rows: usize,
}

impl Layout {
    /// GL's names say it all: `GL_FLOAT_MAT2x3`, `GL_UNSIGNED_INT_VEC2`. A sampler is the number of its unit.
    fn of(data_type: u32) -> Self {
        let name = gl_name(data_type);
        let digits = |marker| {
            name.split_once(marker).map(|(_, rest)| rest.chars().filter_map(|it| it.to_digit(10)).collect::<Vec<_>>())
        };
        let (columns, rows) = match (digits("_MAT").as_deref(), digits("_VEC").as_deref()) {
            (Some(&[side]), _) => (side, side),
            (Some(&[columns, rows]), _) => (columns, rows),
            (_, Some(&[rows])) => (1, rows),
            _ => (1, 1),
        };
        let scalar = match &name {
            name if name.starts_with("GL_FLOAT") => Scalar::F32,
            name if name.starts_with("GL_DOUBLE") => Scalar::F64,
            name if name.starts_with("GL_UNSIGNED") && !name.contains("SAMPLER") => Scalar::U32,
            _ => Scalar::I32,
        };
        Self { scalar, is_flag: name.starts_with("GL_BOOL"), columns: columns as usize, rows: rows as usize }
    }

    /// As in `glUniform3fv`.
    fn letter(self) -> &'static str {
        match self.scalar {
            Scalar::F32 => "f",
            Scalar::F64 => "d",
            Scalar::U32 => "ui",
            _ => "i",
        }
    }

    fn get(self, gl: Gl<'_>, program: u32, location: i32) -> Option<Answer> {
        gl.ask(FunctionId::from_name(&format!("glGetUniform{}v", self.letter()))?, &[program.into(), location.into()])
    }

    /// Sets a uniform of the current program.
    fn set(self, gl: Gl<'_>, location: i32, value: Answer) -> Option<bool> {
        let (shape, numbers): (String, &[f64]) = match (self.columns, self.rows) {
            (1, rows) => (rows.to_string(), &[location.into(), 1.0]),
            (columns, rows) if columns == rows => (format!("Matrix{rows}"), &[location.into(), 1.0, 0.0]),
            (columns, rows) => (format!("Matrix{columns}x{rows}"), &[location.into(), 1.0, 0.0]),
        };
        Some(gl.give(FunctionId::from_name(&format!("glUniform{shape}{}v", self.letter()))?, numbers, &value.0))
    }

    /// A matrix is an array of its columns.
    fn show(self, Answer(values): Answer) -> Json {
        let show = |value: &f64| if self.is_flag { (*value != 0.0).into() } else { number(*value) };
        one_or_many(values.chunks(self.rows).take(self.columns).map(|column| one_or_many(column.iter().map(show))))
    }
}

fn all(gl: Gl<'_>, program: u32) -> impl Iterator<Item = (i32, Variable)> {
    let indices = 0..parameter(gl, program, GL_ACTIVE_UNIFORMS);
    indices.filter_map(move |index| Some((index, variable(gl, id::glGetActiveUniform, program, index)?)))
}

fn location(gl: Gl<'_>, program: u32, uniform: &Variable, element: i32) -> Option<i32> {
    let name = if uniform.is_array { format!("{}[{element}]", uniform.name) } else { uniform.name.clone() };
    gl.with_name(id::glGetUniformLocation, &[program.into()], &name).filter(|location| *location >= 0)
}

/// An element of a uniform that lies in a block, from the buffer that is bound for the block.
fn from_block(gl: Gl<'_>, program: u32, index: i32, layout: Layout, element: i32) -> Option<Answer> {
    let get = |name: u32| {
        let mut value = -1_i32;
        let pointers = [&raw const index as usize, name as usize, &raw mut value as usize];
        // SAFETY: the call reads one index and writes one value.
        unsafe { gl.call(id::glGetActiveUniformsiv, &[program.into(), 1.0], &pointers)? };
        usize::try_from(value).ok()
    };
    let block = get(GL_UNIFORM_BLOCK_INDEX)? as u32;
    let binding = ask!(gl, glGetActiveUniformBlockiv(program, block, GL_UNIFORM_BLOCK_BINDING))?.uint();
    let [buffer, start] =
        [GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START].map(|it| ask!(gl, glGetIntegeri_v(it, binding)));
    let start = start?.uint() as usize + get(GL_UNIFORM_OFFSET)? + element as usize * get(GL_UNIFORM_ARRAY_STRIDE)?;
    let (size, stride) = (layout.scalar.size(), get(GL_UNIFORM_MATRIX_STRIDE)?);
    let is_by_rows = layout.columns > 1 && get(GL_UNIFORM_IS_ROW_MAJOR)? != 0;
    let (column_step, row_step) = if is_by_rows { (size, stride) } else { (stride, size) };
    let place = |at: usize| at / layout.rows * column_step + at % layout.rows * row_step;
    let (count, mut values) = (layout.columns * layout.rows, [0.0; 16]);
    let bytes = gl.buffer_data(buffer?.uint(), start, place(count - 1) + size)?;
    for (at, value) in values.iter_mut().enumerate().take(count) {
        *value = numbers(layout.scalar, &bytes[place(at)..]).next()?;
    }
    Some(Answer(values))
}

/// By name. One that is in a block with no buffer behind it is null.
pub fn values(gl: Gl<'_>, program: u32) -> Object {
    let describe = |(index, uniform): (i32, Variable)| {
        let layout = Layout::of(uniform.data_type);
        let element = |element| match location(gl, program, &uniform, element) {
            Some(location) => layout.get(gl, program, location),
            None => from_block(gl, program, index, layout, element),
        };
        let elements = (0..uniform.count).map(|at| element(at).map_or(Json::Null, |value| layout.show(value)));
        let value = if uniform.is_array { elements.collect() } else { one_or_many(elements) };
        (uniform.name, value)
    };
    all(gl, program).filter(|(_, uniform)| !uniform.name.starts_with("gl_")).map(describe).collect()
}

/// Gives `current`, the current program, the uniforms and the block bindings of another.
pub fn copy(gl: Gl<'_>, from: u32, current: u32) {
    for (_, uniform) in all(gl, current) {
        let layout = Layout::of(uniform.data_type);
        let copy = |element| {
            let value = layout.get(gl, from, location(gl, from, &uniform, element)?)?;
            layout.set(gl, location(gl, current, &uniform, element)?, value)
        };
        (0..uniform.count).for_each(|element| _ = copy(element));
    }
    let copy_binding = |index: i32| {
        let subject = [from.into(), index.into()];
        let (name, []) = gl.text(id::glGetActiveUniformBlockName, &subject, super::programs::MOST_NAME_BYTES)?;
        let binding = ask!(gl, glGetActiveUniformBlockiv(from, index, GL_UNIFORM_BLOCK_BINDING))?.uint();
        let block = gl.with_name(id::glGetUniformBlockIndex, &[current.into()], &name)?;
        Some(gl.run(id::glUniformBlockBinding, &[current.into(), block.into(), binding.into()]))
    };
    (0..parameter(gl, from, GL_ACTIVE_UNIFORM_BLOCKS)).for_each(|index| _ = copy_binding(index));
}
