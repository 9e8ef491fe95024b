//! Client vertex arrays. apitrace gives their memory in pointer calls that it makes up before each draw.

use std::collections::BTreeMap;

use cgltrace_api::gl::*;
use cgltrace_api::{ArrayKind, FunctionId, Shape, id, interleaved_arrays};
use cgltrace_format::{Call, Value, limits};

/// An array, and its unit or attribute.
type Slot = (u32, u32);

/// The array state of one context.
#[derive(Clone, Default)]
pub struct Pointers {
    /// By vertex array object and slot, the last call that pointed into the program's memory.
    calls: BTreeMap<(i64, Slot), Call>,
    object: i64,
    unit: u32,
    buffer: i64,
}

pub(super) fn numbers(function: FunctionId, args: impl IntoIterator<Item = i64>) -> Call {
    Call::new(function, args.into_iter().map(Value::Int).collect())
}

impl Pointers {
    pub fn follow(&mut self, call: &Call) {
        let number = |at: usize| call.args[at].as_int().unwrap_or(0);
        match (call.info().canonical, call.info().params.last().map(|param| param.shape)) {
            (id::glClientActiveTexture, _) => self.unit = (number(0) as u32).saturating_sub(GL_TEXTURE0),
            (id::glBindVertexArray | id::glBindVertexArrayAPPLE, _) => self.object = number(0),
            (id::glBindBuffer, _) if number(0) == i64::from(GL_ARRAY_BUFFER) => self.buffer = number(1),
            (id::glDeleteBuffers, _) if call.args[1].as_ints().is_some_and(|it| it.contains(&(self.buffer as i32))) => {
                self.buffer = 0;
            }
            (_, Some(Shape::Array(_))) if call.args.last() != Some(&Value::Client) => {}
            (_, Some(Shape::Array(ArrayKind::Interleaved))) => {
                for (function, args) in interleaved_arrays(number(0) as u32, number(1)) {
                    let mut part = numbers(function, args);
                    part.args.push(Value::Client);
                    self.follow(&part);
                }
            }
            (_, Some(Shape::Array(kind))) => {
                let index = if kind == ArrayKind::TexCoord { self.unit } else { call.int("index").unwrap_or(0) as u32 };
                self.calls.insert((self.object, (kind.name().unwrap_or(0), index)), call.clone());
            }
            _ => {}
        }
    }

    /// The calls that give the arrays their memory, and leave the other state as it is.
    pub fn supply(&self, memory: Memory) -> Vec<Call> {
        let mut calls = Vec::new();
        for ((array, index), bytes) in memory.0 {
            let Some(mut call) = self.calls.get(&(self.object, (array, index))).cloned() else { continue };
            call.args.pop();
            call.args.push(Value::Bytes(bytes));
            let select = |unit: u32| numbers(id::glClientActiveTexture, [i64::from(GL_TEXTURE0) + i64::from(unit)]);
            if array == GL_TEXTURE_COORD_ARRAY && index != self.unit {
                calls.extend([select(index), call, select(self.unit)]);
            } else {
                calls.push(call);
            }
        }
        if self.buffer != 0 && !calls.is_empty() {
            calls.insert(0, numbers(id::glBindBuffer, [GL_ARRAY_BUFFER.into(), 0]));
            calls.push(numbers(id::glBindBuffer, [GL_ARRAY_BUFFER.into(), self.buffer]));
        }
        calls
    }
}

/// What the next draw or primitive reads, from the start of each array.
#[derive(Default)]
pub struct Memory(BTreeMap<Slot, Vec<u8>>);

impl Memory {
    /// Takes out the indices of Apple's element array.
    pub fn take_elements(&mut self) -> Option<Vec<u8>> {
        self.0.remove(&(GL_ELEMENT_ARRAY_APPLE, 0))
    }

    /// Takes a `ClientArray` record.
    pub fn add(&mut self, record: &Call) -> Result<(), String> {
        let [array, index, offset] = ["array", "index", "offset"].map(|name| record.int(name).unwrap_or(0));
        let Some(data) = record.arg("data").as_bytes() else { return Ok(()) };
        let (slot, end) = ((array as u32, index as u32), (offset as usize).saturating_add(data.len()));
        let others: usize = self.0.iter().filter(|(other, _)| **other != slot).map(|(_, bytes)| bytes.len()).sum();
        if end.saturating_add(others) > limits::BLOB_BYTES {
            return Err(format!("the vertex arrays of a draw reach beyond {} MiB", limits::BLOB_BYTES >> 20));
        }
        let bytes = self.0.entry(slot).or_default();
        bytes.resize(bytes.len().max(end), 0);
        bytes[offset as usize..end].copy_from_slice(data);
        Ok(())
    }
}
