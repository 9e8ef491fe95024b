//! Follows the calls that say what untyped memory holds. For a buffer they come after its data, so calls wait here.

use std::collections::VecDeque;

use cgltrace_api::gl::*;
use cgltrace_api::{ArrayKind, Role, Shape, id, interleaved_arrays};
use cgltrace_format::{Call, Value};
use rustc_hash::FxHashMap;

use super::layout::{Field, Layout};

/// The data of a buffer waits for a draw until so many calls, or so many bytes of them, have followed it.
const WAITING_CALLS: usize = 4096;
const WAITING_BYTES: usize = 8 << 20;
/// A table that grows past this starts again. What it knew is then guessed.
const MOST_ENTRIES: usize = 1 << 14;
const MOST_FIELDS: usize = 32;

/// An array by its name in a `ClientArray` record, and its unit or attribute.
type Slot = (u32, i64);

#[derive(Default)]
struct Buffer {
    fields: Vec<(Slot, Field)>,
    index_type: Option<u32>,
}

/// What one thread has set. Names of other contexts may be mistaken for these, which costs no more than a guess does.
#[derive(Default)]
struct Bindings {
    by_target: FxHashMap<u32, i64>,
    vertex_array: i64,
    /// The element buffer of each vertex array.
    elements: FxHashMap<i64, i64>,
    texture_unit: i64,
    mapped_at: u64,
    client: FxHashMap<Slot, Field>,
    buffers: FxHashMap<i64, Buffer>,
}

/// Data for a buffer.
#[derive(Clone, Copy)]
struct Upload {
    buffer: i64,
    start: u64,
    is_indices: bool,
}

enum Known {
    Now(Option<Layout>),
    Later(Upload),
}

fn constant(call: &Call, name: &str) -> Option<u32> {
    call.int(name).map(|value| value as u32)
}

fn own_layout(call: &Call) -> Option<Layout> {
    Layout::uniform(constant(call, "type")?)
}

fn vertices(fields: impl IntoIterator<Item = Field>, start: u64, is_client: bool) -> Option<Layout> {
    Some(Layout::Vertices { fields: fields.into_iter().collect(), start, is_client })
}

impl Bindings {
    fn bound(&self, target: u32) -> i64 {
        let name = match target {
            GL_ELEMENT_ARRAY_BUFFER => self.elements.get(&self.vertex_array),
            _ => self.by_target.get(&target),
        };
        name.copied().unwrap_or(0)
    }

    fn observe(&mut self, call: &Call, most_bytes: usize) -> Option<Known> {
        if self.by_target.len() + self.elements.len() + self.client.len() + self.buffers.len() > MOST_ENTRIES {
            *self = Self::default();
        }
        let (info, offset) = (call.info(), || call.int("offset").unwrap_or(0) as u64);
        match info.canonical {
            id::glBindBuffer => match (constant(call, "target")?, call.int("buffer")?) {
                (GL_ELEMENT_ARRAY_BUFFER, name) => _ = self.elements.insert(self.vertex_array, name),
                (target, name) => _ = self.by_target.insert(target, name),
            },
            id::glBindVertexArray | id::glBindVertexArrayAPPLE => self.vertex_array = call.int("array")?,
            id::glClientActiveTexture => self.texture_unit = call.int("texture")? - i64::from(GL_TEXTURE0),
            _ if info.plain_words.is_some() => {}
            id::glMapBuffer | id::glMapBufferRange => self.mapped_at = offset(),
            id::glDeleteBuffers => {
                call.arg("buffers").as_ints()?.iter().for_each(|it| _ = self.buffers.remove(&i64::from(*it)))
            }
            id::ClientArray => {
                let field = self.client.get(&(constant(call, "array")?, call.int("index")?));
                return Some(Known::Now(vertices(field.copied(), offset(), true)));
            }
            id::glBufferData | id::glBufferSubData | id::glGetBufferSubData | id::MappedWrite => {
                call.arg("data").as_bytes().filter(|bytes| bytes.len() <= most_bytes)?;
                let (target, base) =
                    (constant(call, "target")?, if info.id == id::MappedWrite { self.mapped_at } else { 0 });
                let (start, is_indices) = (base.wrapping_add(offset()), target == GL_ELEMENT_ARRAY_BUFFER);
                // No call gives the types of a block of uniforms, or of pixels.
                return Some(match target {
                    GL_UNIFORM_BUFFER | GL_TEXTURE_BUFFER | GL_PIXEL_UNPACK_BUFFER | GL_PIXEL_PACK_BUFFER => {
                        Known::Now(vertices([], start, false))
                    }
                    _ => Known::Later(Upload { buffer: self.bound(target), start, is_indices }),
                });
            }
            _ => {
                if let Some(Shape::Array(kind)) = info.params.last().map(|param| param.shape) {
                    return Some(Known::Now(vertices(self.point(call, kind)?, 0, false)));
                }
                let elements = self.bound(GL_ELEMENT_ARRAY_BUFFER);
                if info.role == Role::Draw && elements != 0 && info.position("type").is_some() {
                    self.buffers.entry(elements).or_default().index_type = constant(call, "type");
                }
                return Some(Known::Now(own_layout(call)));
            }
        }
        None
    }

    /// Takes a call such as `glVertexPointer`, and gives the fields behind its pointer.
    fn point(&mut self, call: &Call, kind: ArrayKind) -> Option<Vec<Field>> {
        let mut offset = if let Value::Offset(offset) = call.args.last()? { *offset } else { 0 };
        if kind == ArrayKind::Interleaved {
            let mut fields = Vec::new();
            for (function, numbers) in interleaved_arrays(constant(call, "format")?, call.int("stride")?) {
                let part =
                    Call::new(function, numbers.into_iter().map(Value::Int).chain([Value::Offset(offset)]).collect());
                let Shape::Array(kind) = part.info().params.last()?.shape else { continue };
                fields.extend(self.point(&part, kind)?);
                offset = offset.wrapping_add(fields.last()?.bytes() as u64);
            }
            return Some(fields);
        }
        let size = call.int("size").unwrap_or(if kind == ArrayKind::Normal { 3 } else { 1 });
        let data_type = constant(call, "type").unwrap_or(GL_UNSIGNED_BYTE);
        let field = Field::vertex(size, data_type, call.int("stride")?, offset)?;
        let index = if kind == ArrayKind::TexCoord { self.texture_unit } else { call.int("index").unwrap_or(0) };
        let slot = (kind.name()?, index);
        match self.bound(GL_ARRAY_BUFFER) {
            0 => _ = self.client.insert(slot, Field::vertex(size, data_type, call.int("stride")?, 0)?),
            name => {
                let fields = &mut self.buffers.entry(name).or_default().fields;
                fields.retain(|(other, _)| *other != slot);
                fields.extend((fields.len() < MOST_FIELDS).then_some((slot, field)));
            }
        }
        Some(vec![field])
    }

    /// `None` while no call has used the buffer.
    fn layout(&self, upload: Upload) -> Option<Layout> {
        let buffer = self.buffers.get(&upload.buffer)?;
        match buffer.index_type {
            Some(index_type) if upload.is_indices || buffer.fields.is_empty() => Layout::uniform(index_type),
            _ => vertices(buffer.fields.iter().map(|(_, field)| *field), upload.start, false),
        }
    }
}

/// Gives each call back, in order, with the layout of its untyped memory.
pub struct Arrays {
    most_bytes: usize,
    threads: FxHashMap<u32, Bindings>,
    waiting: VecDeque<(u64, Call, Known)>,
    /// The uploads among them, each by its number in the order of all calls that ever waited.
    unsettled: Vec<usize>,
    passed: usize,
    waiting_bytes: usize,
}

fn bytes_of(call: &Call) -> usize {
    fn of(value: &Value) -> usize {
        match value {
            Value::List(items) => items.iter().map(of).sum(),
            _ => value.as_bytes().map_or(0, <[u8]>::len),
        }
    }
    call.args.iter().map(of).sum()
}

impl Arrays {
    /// More memory than `most_bytes` is not going to be shown, and waits for nothing.
    pub fn new(most_bytes: usize) -> Self {
        let (threads, waiting, unsettled) = Default::default();
        Self { most_bytes, threads, waiting, unsettled, passed: 0, waiting_bytes: 0 }
    }

    /// Takes the next call, which it may leave empty, and gives `out` those that need wait no longer.
    pub fn push(&mut self, number: u64, call: &mut Call, mut out: impl FnMut(u64, &Call, Option<&Layout>)) {
        if self.threads.len() > MOST_ENTRIES {
            self.threads.clear();
        }
        let known = self.threads.entry(call.thread).or_default().observe(call, self.most_bytes);
        let known = match known.unwrap_or(Known::Now(None)) {
            Known::Now(layout) if self.waiting.is_empty() => return out(number, call, layout.as_ref()),
            known => known,
        };
        if call.info().role == Role::Draw {
            self.settle_used();
        }
        self.unsettled.extend(matches!(known, Known::Later(_)).then_some(self.passed + self.waiting.len()));
        self.waiting_bytes += bytes_of(call);
        self.waiting.push_back((number, std::mem::take(call), known));
        self.release(WAITING_CALLS, &mut out);
    }

    /// Whether a call waits whose number `is_wanted` takes.
    pub fn is_waiting_for(&self, is_wanted: impl Fn(u64) -> bool) -> bool {
        self.waiting.iter().any(|(number, ..)| is_wanted(*number))
    }

    /// Gives `out` the calls that still wait.
    pub fn finish(&mut self, mut out: impl FnMut(u64, &Call, Option<&Layout>)) {
        self.release(0, &mut out);
    }

    fn settle_used(&mut self) {
        self.unsettled.retain(|place| {
            let Some((_, call, known)) = place.checked_sub(self.passed).map(|at| &mut self.waiting[at]) else {
                return false;
            };
            let Known::Later(upload) = *known else { return false };
            let layout = self.threads.get(&call.thread).and_then(|bindings| bindings.layout(upload));
            layout.map(|layout| *known = Known::Now(Some(layout))).is_none()
        });
    }

    fn release(&mut self, room: usize, out: &mut impl FnMut(u64, &Call, Option<&Layout>)) {
        loop {
            let is_full = self.waiting.len() > room || self.waiting_bytes > WAITING_BYTES;
            let is_ready = |(.., known): &mut (u64, Call, Known)| is_full || matches!(known, Known::Now(_));
            let Some((number, call, known)) = self.waiting.pop_front_if(is_ready) else { break };
            let layout = match known {
                Known::Now(layout) => layout,
                Known::Later(upload) => {
                    self.unsettled.retain(|place| *place != self.passed);
                    let guess = if upload.is_indices {
                        Layout::uniform(GL_UNSIGNED_SHORT)
                    } else {
                        vertices([], upload.start, false)
                    };
                    self.threads.get(&call.thread).and_then(|bindings| bindings.layout(upload)).or(guess)
                }
            };
            self.passed += 1;
            self.waiting_bytes -= bytes_of(&call);
            out(number, &call, layout.as_ref());
        }
    }
}
