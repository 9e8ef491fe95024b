//! Vertex arrays and buffer objects.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, constant, id};
use serde_json::Value as Json;

use super::{Describer, names, programs};
use crate::gl::{Answer, Changes, Gl, ask};
use crate::json::{Object, gl_name};

/// The arrays of the fixed functions, each with the one size that it can have, if it cannot be asked.
const FIXED: [(&str, i32); 7] = [
    ("GL_VERTEX_ARRAY", 0),
    ("GL_NORMAL_ARRAY", 3),
    ("GL_COLOR_ARRAY", 0),
    ("GL_SECONDARY_COLOR_ARRAY", 0),
    ("GL_FOG_COORD_ARRAY", 1),
    ("GL_INDEX_ARRAY", 1),
    ("GL_EDGE_FLAG_ARRAY", 1),
];

const BUFFER_TARGETS: [(&str, u32); 9] = [
    ("GL_ARRAY_BUFFER", GL_ARRAY_BUFFER_BINDING),
    ("GL_ELEMENT_ARRAY_BUFFER", GL_ELEMENT_ARRAY_BUFFER_BINDING),
    ("GL_PIXEL_PACK_BUFFER", GL_PIXEL_PACK_BUFFER_BINDING),
    ("GL_PIXEL_UNPACK_BUFFER", GL_PIXEL_UNPACK_BUFFER_BINDING),
    ("GL_UNIFORM_BUFFER", GL_UNIFORM_BUFFER_BINDING),
    ("GL_TRANSFORM_FEEDBACK_BUFFER", GL_TRANSFORM_FEEDBACK_BUFFER_BINDING),
    ("GL_DRAW_INDIRECT_BUFFER", GL_DRAW_INDIRECT_BUFFER_BINDING),
    ("GL_COPY_READ_BUFFER", GL_COPY_READ_BUFFER),
    ("GL_COPY_WRITE_BUFFER", GL_COPY_WRITE_BUFFER),
];

/// The targets that have a row of bindings, with the state that says how long it is.
const INDEXED_TARGETS: [(&str, u32); 2] = [
    ("GL_UNIFORM_BUFFER", GL_MAX_UNIFORM_BUFFER_BINDINGS),
    ("GL_TRANSFORM_FEEDBACK_BUFFER", GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS),
];

/// An enabled vertex array.
#[derive(Default)]
pub struct Array {
    /// What the names of its state start with.
    stem: &'static str,
    /// The texture unit or the attribute.
    index: Option<u32>,
    /// What the current program calls it.
    pub variable: Option<String>,
    pub size: i32,
    pub data_type: u32,
    pub stride: usize,
    pub is_normalized: bool,
    pub is_instanced: bool,
    pub buffer: u32,
    /// An offset into the buffer, or else an address.
    pub pointer: usize,
}

impl Array {
    pub fn label(&self) -> String {
        format!("{}{}", self.stem, self.index.map(|index| index.to_string()).unwrap_or_default())
    }
}

fn named(stem: &str, ending: &str) -> u32 {
    constant(&format!("{stem}{ending}")).unwrap_or(0) as u32
}

fn fixed(gl: Gl<'_>, stem: &'static str, size: i32, index: Option<u32>) -> Option<Array> {
    gl.is_enabled(named(stem, "")).then(|| Array {
        stem,
        index,
        size: if size == 0 { gl.int(named(stem, "_SIZE")) } else { size },
        data_type: if stem == "GL_EDGE_FLAG_ARRAY" { GL_UNSIGNED_BYTE } else { gl.uint(named(stem, "_TYPE")) },
        stride: gl.uint(named(stem, "_STRIDE")) as usize,
        is_normalized: stem.contains("COLOR") || stem.contains("NORMAL"),
        buffer: gl.uint(named(stem, "_BUFFER_BINDING")),
        pointer: gl.pointer(id::glGetPointerv, &[named(stem, "_POINTER").into()]),
        ..Array::default()
    })
}

fn generic(gl: Gl<'_>, index: u32, variable: Option<String>) -> Option<Array> {
    let get = |name: u32| ask!(gl, glGetVertexAttribiv(index, name)).map_or(0, Answer::uint);
    (get(GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0).then(|| Array {
        stem: "GL_VERTEX_ATTRIB_ARRAY",
        index: Some(index),
        variable,
        size: get(GL_VERTEX_ATTRIB_ARRAY_SIZE) as i32,
        data_type: get(GL_VERTEX_ATTRIB_ARRAY_TYPE),
        stride: get(GL_VERTEX_ATTRIB_ARRAY_STRIDE) as usize,
        is_normalized: get(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) != 0,
        is_instanced: get(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) != 0,
        buffer: get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING),
        pointer: gl.pointer(id::glGetVertexAttribPointerv, &[index.into(), GL_VERTEX_ATTRIB_ARRAY_POINTER.into()]),
    })
}

/// The attributes of the current program, as their indices and names.
fn variables(gl: Gl<'_>) -> Vec<(i32, String)> {
    let attributes = programs::attributes(gl, gl.uint(GL_CURRENT_PROGRAM));
    attributes.into_iter().map(|(variable, location)| (location, variable.name)).collect()
}

pub fn enabled(gl: Gl<'_>) -> Vec<Array> {
    let (mut arrays, variables) = (Vec::new(), variables(gl));
    if gl.is_legacy {
        arrays.extend(FIXED.into_iter().filter_map(|(stem, size)| fixed(gl, stem, size, None)));
        for unit in 0..gl.uint(GL_MAX_TEXTURE_COORDS) {
            let mut changes = Changes::new(gl);
            changes.set(id::glClientActiveTexture, &[], &[GL_CLIENT_ACTIVE_TEXTURE], &[(GL_TEXTURE0 + unit).into()]);
            arrays.extend(fixed(gl, "GL_TEXTURE_COORD_ARRAY", 0, Some(unit)));
        }
    }
    let variable = |index: u32| variables.iter().find(|(at, _)| *at == index as i32).map(|(_, name)| name.clone());
    arrays.extend((0..gl.uint(GL_MAX_VERTEX_ATTRIBS)).filter_map(|index| generic(gl, index, variable(index))));
    arrays
}

impl Describer<'_, '_, '_> {
    fn attribute(&mut self, index: u32) -> Object {
        self.describe([id::glGetVertexAttribiv, id::glGetVertexAttribfv], &[index.into()], names::ATTRIBUTE)
    }

    /// The arrays that are enabled, and the attributes that the program reads without one.
    pub(super) fn vertex_arrays(&mut self) -> Object {
        let mut arrays = Object::new();
        for (index, _) in variables(self.gl).into_iter().filter(|(index, _)| *index >= 0) {
            arrays.insert(format!("GL_VERTEX_ATTRIB_ARRAY{index}"), self.attribute(index as u32).into());
        }
        for array in enabled(self.gl) {
            let members: [(&str, Json); 5] = [
                ("SIZE", array.size.into()),
                ("TYPE", gl_name(array.data_type).into()),
                ("STRIDE", array.stride.into()),
                ("BUFFER_BINDING", self.name(NameKind::Buffer, array.buffer).into()),
                ("POINTER", if array.buffer == 0 { "Client".into() } else { array.pointer.into() }),
            ];
            let generic = array.index.filter(|_| array.stem == "GL_VERTEX_ATTRIB_ARRAY");
            let mut described = generic.map(|index| self.attribute(index)).unwrap_or_default();
            described.extend(members.map(|(ending, value)| (format!("{}_{ending}", array.stem), value)));
            described.extend(self.buffer(array.buffer).map(|buffer| ("buffer".to_owned(), buffer.into())));
            arrays.insert(array.label(), described.into());
        }
        arrays
    }

    pub(super) fn buffers(&mut self) -> Object {
        let (gl, mut buffers) = (self.gl, Object::new());
        for (target, binding) in BUFFER_TARGETS {
            buffers.extend(self.buffer(gl.uint(binding)).map(|buffer| (target.to_owned(), buffer.into())));
        }
        for (target, index) in
            INDEXED_TARGETS.into_iter().flat_map(|(it, most)| (0..gl.uint(most)).map(move |at| (it, at)))
        {
            let get = |ending| ask!(gl, glGetIntegeri_v(named(target, ending), index)).map_or(0, Answer::uint);
            let Some(mut buffer) = self.buffer(get("_BINDING")) else { continue };
            buffer.extend(["_START", "_SIZE"].map(|ending| (format!("{target}{ending}"), get(ending).into())));
            buffers.insert(format!("{target}[{index}]"), buffer.into());
        }
        buffers
    }

    fn buffer(&mut self, buffer: u32) -> Option<Object> {
        let _bound = self.gl.with_buffer(Some(buffer).filter(|buffer| *buffer != 0)?)?;
        let mut described = self.describe([id::glGetBufferParameteriv; 2], &[GL_ARRAY_BUFFER.into()], names::BUFFER);
        described.insert("name".to_owned(), self.name(NameKind::Buffer, buffer).into());
        Some(described)
    }
}
