//! The vertices of a draw as a table, a page at a time.

use std::ops::Range;

use anyhow::Result;
use cgltrace_api::gl::*;
use cgltrace_api::{Scalar, Shape};
use cgltrace_engine::Scene;
use cgltrace_format::{Call, Source, Value};
use serde::Serialize;
use serde_json::Value as Json;

use crate::class::{Class, Classes, word};
use crate::gl::{Gl, numbers};
use crate::json::{gl_name, number};
use crate::state::arrays::{self, Array};

const ROWS: usize = 200;

/// The calls that give a vertex its values, by the start of their names, and the column of each.
const IMMEDIATE: [(&str, &str); 8] = [
    ("glVertexAttrib", "attribute"),
    ("glVertex", "position"),
    ("glColor", "colour"),
    ("glSecondaryColor", "secondary colour"),
    ("glNormal", "normal"),
    ("glTexCoord", "texture coordinate"),
    ("glMultiTexCoord", "texture coordinate"),
    ("glFogCoord", "fog coordinate"),
];

#[derive(Default, Serialize)]
pub struct Table {
    /// The name of each, and what it holds.
    columns: Vec<[String; 2]>,
    /// A cell is the numbers of one value, or null where they cannot be read.
    rows: Vec<Vec<Json>>,
    from: usize,
    total: usize,
}

fn scalar(data_type: u32) -> Scalar {
    match data_type {
        GL_BYTE => Scalar::I8,
        GL_UNSIGNED_BYTE => Scalar::U8,
        GL_SHORT => Scalar::I16,
        GL_UNSIGNED_SHORT | GL_HALF_FLOAT => Scalar::U16,
        GL_INT | GL_FIXED => Scalar::I32,
        GL_FLOAT => Scalar::F32,
        GL_DOUBLE => Scalar::F64,
        _ => Scalar::U32,
    }
}

fn from_half(bits: u16) -> f64 {
    let (sign, exponent, fraction) =
        (if bits >> 15 == 0 { 1.0 } else { -1.0 }, bits >> 10 & 31, f64::from(bits & 1023));
    sign * match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(i32::from(exponent) - 25),
    }
}

fn unpack(word: u32, is_signed: bool) -> Vec<f64> {
    let field = |(shift, bits): (u32, u32)| {
        let high = word << (32 - shift - bits);
        if is_signed { f64::from(high as i32 >> (32 - bits)) } else { f64::from(high >> (32 - bits)) }
    };
    [(0, 10), (10, 10), (20, 10), (30, 2)].map(field).into()
}

fn element(gl: Gl<'_>, scene: &Scene<'_, '_>, array: &Array, index: i64) -> Option<Json> {
    let is_packed = matches!(array.data_type, GL_INT_2_10_10_10_REV | GL_UNSIGNED_INT_2_10_10_10_REV);
    let len = scalar(array.data_type).size() * if is_packed { 1 } else { array.size.clamp(1, 4) as usize };
    let index = if array.is_instanced { 0 } else { usize::try_from(index).ok()? };
    let start = array.pointer.checked_add(index.checked_mul(if array.stride == 0 { len } else { array.stride })?)?;
    let bytes = match array.buffer {
        0 => scene.client_memory(start, len)?.to_vec(),
        buffer => gl.buffer_data(buffer, start, len)?,
    };
    let decode = |value: f64| match array.data_type {
        GL_HALF_FLOAT => vec![from_half(value as u16)],
        GL_FIXED => vec![value / 65536.0],
        _ if is_packed => unpack(value as u32, array.data_type == GL_INT_2_10_10_10_REV),
        _ => vec![value],
    };
    Some(numbers(scalar(array.data_type), &bytes).flat_map(decode).map(number).collect())
}

/// The vertex at a position of one draw of a call.
fn index(gl: Gl<'_>, call: &Call, draw: usize, position: usize) -> Option<i64> {
    let of_draw = |name| match call.arg(name) {
        Value::Bytes(bytes) => numbers(Scalar::I32, bytes.get(4 * draw..)?).next().map(|value| value as i64),
        value => value.as_int(),
    };
    let Some(data_type) = call.int("type") else { return Some(of_draw("first")? + position as i64) };
    let (scalar, indices) = (scalar(data_type as u32), call.arg("indices"));
    let (start, buffer) = (position * scalar.size(), gl.uint(GL_ELEMENT_ARRAY_BUFFER_BINDING));
    let bytes = match if let Value::List(lists) = indices { lists.get(draw)? } else { indices } {
        Value::Bytes(bytes) => bytes.get(start..start + scalar.size())?.to_vec(),
        Value::Offset(offset) => gl.buffer_data(buffer, (*offset as usize).checked_add(start)?, scalar.size())?,
        _ => gl.buffer_data(buffer, start, scalar.size())?,
    };
    Some(numbers(scalar, &bytes).next()? as i64 + of_draw("basevertex").unwrap_or(0))
}

/// Of a call that has just drawn from the vertex arrays.
pub fn of_arrays(gl: Gl<'_>, scene: &Scene<'_, '_>, call: &Call, from: usize) -> Table {
    let counts = call.arg("count").as_ints().or(call.int("count").map(|count| vec![count as i32])).unwrap_or_default();
    let (counts, arrays) = (counts.iter().map(|count| (*count).max(0) as usize), arrays::enabled(gl));
    let column = |array: &Array| {
        let size = if array.size > 4 { "GL_BGRA".to_owned() } else { array.size.to_string() };
        let is_scaled = array.is_normalized && !matches!(array.data_type, GL_FLOAT | GL_DOUBLE | GL_HALF_FLOAT);
        let notes = [(is_scaled, ", normalized"), (array.is_instanced, ", of the first instance")];
        let notes: String = notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect();
        [
            array.variable.clone().unwrap_or_else(|| array.label()),
            format!("{size} × {}{notes}", gl_name(array.data_type)),
        ]
    };
    let row = |(draw, position)| {
        let index = index(gl, call, draw, position);
        let cells = arrays.iter().map(|array| index.and_then(|index| element(gl, scene, array, index)).into());
        [index.map(|index| vec![index]).into()].into_iter().chain(cells).collect()
    };
    let places = counts.clone().enumerate().flat_map(|(draw, count)| (0..count).map(move |position| (draw, position)));
    Table {
        columns: [["index".to_owned(), String::new()]].into_iter().chain(arrays.iter().map(column)).collect(),
        rows: places.skip(from).take(ROWS).map(row).collect(),
        from,
        total: counts.sum(),
    }
}

/// The column that a call sets, and its value.
fn immediate(call: &Call) -> Option<(String, Json)> {
    let (function, is_indexed) = (call.info(), |name| call.info().position(name) == Some(0));
    let (start, column) = IMMEDIATE.iter().find(|(start, _)| function.name.starts_with(start))?;
    let is_other = ["Pointer", "Mask", "Material", "Table", "Divisor", "Array"]
        .iter()
        .any(|it| function.name[start.len()..].contains(it));
    let column = match word(call, 0) {
        _ if is_other => return None,
        unit if is_indexed("target") && unit != GL_TEXTURE0 => format!("{column} {}", unit.wrapping_sub(GL_TEXTURE0)),
        index if is_indexed("index") => format!("{column} {index}"),
        _ => (*column).to_owned(),
    };
    let args = function.params.iter().zip(&call.args).filter(|(param, _)| !matches!(param.name, "target" | "index"));
    let values = args.flat_map(|(param, value)| match (param.shape, value.as_bytes()) {
        (Shape::In(_), Some(bytes)) => numbers(param.scalar, bytes).collect(),
        _ => Vec::from_iter(value.as_f64()),
    });
    Some((column, values.map(number).collect()))
}

/// Of the calls of one thread that give their vertices one by one: a primitive, or the making of a display list.
pub fn of_calls(source: &mut dyn Source, calls: Range<u64>, from: usize) -> Result<Table> {
    let (mut table, mut current, mut call) = (Table { from, ..Table::default() }, vec![Json::Null], Call::default());
    table.columns.push(["call".to_owned(), String::new()]);
    let mut thread = None;
    for number in source.seek(calls.start)?..calls.end {
        if !source.read(&mut call)? {
            break;
        }
        let is_own = number >= calls.start && *thread.get_or_insert(call.thread) == call.thread;
        let Some((name, value)) = is_own.then(|| immediate(&call)).flatten() else { continue };
        let is_vertex = Classes::default().of(&call) == Class::Vertex || name == "attribute 0";
        let column = table.columns.iter().position(|[known, _]| *known == name).unwrap_or_else(|| {
            table.columns.push([name, call.function.name().to_owned()]);
            current.push(Json::Null);
            current.len() - 1
        });
        (current[0], current[column]) = (vec![number].into(), value);
        if is_vertex && (from..from.saturating_add(ROWS)).contains(&table.total) {
            table.rows.push(current.clone());
        }
        table.total += usize::from(is_vertex);
    }
    Ok(table)
}
