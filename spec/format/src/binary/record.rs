//! Calls as records of 32-bit words. The low half of the first word is a function's id or one of the tags below.

use std::mem::{forget, replace};

use cgltrace_api::{Function, FunctionId, Scalar};
use serde::{Deserialize, Serialize};

use super::block::{Fault, decode, encode};
use super::heap::Extent;
use super::patches::Results;
use crate::{Call, Handle, Value, limits};

/// One word follows: the thread of the calls from here on.
pub const THREAD: u16 = 0xFFFF;
/// A [`Record`] follows, padded to whole words. The high half of the first word is its length in bytes.
pub const GENERAL: u16 = 0xFFFE;
/// Three words follow: the heap offset and the length of a [`Record`] too long to stand here.
pub const SPILLED: u16 = 0xFFFD;

/// The longest record, in words. It bounds what the recorder must find room for.
pub const MAX_WORDS: usize = 250;
/// Memory up to this size stands in its record.
pub const INLINE_BYTES: usize = 128;

/// A [`Value`] in the file. The position of a variant is its number there: append only.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Stored {
    Unknown,
    Null,
    Int(i64),
    Float(u32),
    Double(u64),
    Handle(Handle),
    NoHandle,
    Inline(#[serde(with = "serde_bytes")] Vec<u8>),
    Heap(Vec<Extent>),
    List(Vec<Item>),
    Offset(u64),
    Client,
    Uncaptured,
    Unwritten,
    /// Where the last patch to some memory is.
    Patched(Extent),
}

/// An element of [`Stored::List`]. Lists do not nest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Item {
    Null,
    Offset(u64),
    Inline(#[serde(with = "serde_bytes")] Vec<u8>),
    Heap(Vec<Extent>),
    Patched(Extent),
}

/// Any call.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub function: u16,
    pub depth: u8,
    pub unfinished: bool,
    pub args: Vec<Stored>,
    pub result: Stored,
    pub reason: Option<Box<str>>,
}

/// Where memory is put.
pub trait Store {
    /// Stores `bytes`, or finds them already stored.
    fn put(&mut self, bytes: &[u8]) -> Stored;
    /// Stores `bytes` in one run.
    fn append(&mut self, bytes: &[u8]) -> u64;
}

/// Where memory is found again.
pub trait Fetch {
    fn fetch(&mut self, extent: Extent, out: &mut Vec<u8>) -> Result<(), Fault>;
    /// The versions of patched memory that have been fetched.
    fn results(&mut self) -> &mut Results;
}

impl Stored {
    pub fn memory(bytes: &[u8], store: &mut impl Store) -> Self {
        match bytes.len() {
            0..=INLINE_BYTES => Self::Inline(bytes.to_vec()),
            len if len <= limits::BLOB_BYTES => store.put(bytes),
            _ => Self::Uncaptured,
        }
    }

    /// Anything but memory or an offset becomes a null item.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let item = |stored| match stored {
            Self::Offset(offset) => Item::Offset(offset),
            Self::Inline(bytes) => Item::Inline(bytes),
            Self::Heap(extents) => Item::Heap(extents),
            Self::Patched(patch) => Item::Patched(patch),
            _ => Item::Null,
        };
        Self::List(items.into_iter().map(item).collect())
    }

    fn memory_end(&self) -> u64 {
        let end = |extents: &[Extent]| extents.iter().map(|extent| extent.end()).max().unwrap_or(0);
        let of_item = |item: &Item| match item {
            Item::Heap(extents) => end(extents),
            Item::Patched(patch) => patch.end(),
            _ => 0,
        };
        match self {
            Self::Heap(extents) => end(extents),
            // A patch is stored after all that it refers to.
            Self::Patched(patch) => patch.end(),
            Self::List(items) => items.iter().map(of_item).max().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn new(value: &Value, store: &mut impl Store) -> Self {
        match value {
            Value::Unknown => Self::Unknown,
            Value::Null => Self::Null,
            Value::Int(int) => Self::Int(*int),
            Value::Float(float) => Self::Float(float.to_bits()),
            Value::Double(double) => Self::Double(double.to_bits()),
            Value::Handle(handle) => Self::Handle(*handle),
            Value::NoHandle => Self::NoHandle,
            Value::Bytes(bytes) => Self::memory(bytes, store),
            Value::List(items) => Self::list(items.iter().map(|item| Self::new(item, store))),
            Value::Offset(offset) => Self::Offset(*offset),
            Value::Client => Self::Client,
            Value::Uncaptured => Self::Uncaptured,
            Value::Unwritten => Self::Unwritten,
        }
    }
}

impl Record {
    pub fn new(function: FunctionId, args: Vec<Stored>) -> Self {
        Self {
            function: function.info().wire,
            depth: 0,
            unfinished: false,
            args,
            result: Stored::Unknown,
            reason: None,
        }
    }

    /// Appends the words of this record. `bytes` is scratch space.
    pub fn write(&self, words: &mut Vec<u32>, bytes: &mut Vec<u8>, store: &mut impl Store) {
        bytes.clear();
        encode(self, bytes);
        if bytes.len() < MAX_WORDS * 4 - 4 {
            words.push(u32::from(GENERAL) | (bytes.len() as u32) << 16);
            bytes.resize(bytes.len().next_multiple_of(4), 0);
            words.extend(bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)));
        } else {
            let offset = store.append(bytes);
            words.extend([SPILLED.into(), offset as u32, (offset >> 32) as u32, bytes.len() as u32]);
        }
    }
}

/// The words that follow the first of a record, or `None` if it starts no record.
#[inline]
pub fn body_words(first: u32) -> Option<usize> {
    match first as u16 {
        THREAD => Some(1),
        GENERAL => Some(((first >> 16) as usize).div_ceil(4)),
        SPILLED => Some(3),
        wire => FunctionId::from_wire(wire)?.info().plain_words.map(usize::from),
    }
}

/// The fewest records at the start of `log` that come to `bytes`, counting the memory that they use beyond the heap
/// offset `packed`. Gives their words, and the heap offset where that memory ends.
pub fn first_records(log: &[u32], packed: u64, bytes: usize) -> (usize, u64) {
    let (mut words, mut heap_end, mut has_call) = (0, packed, false);
    while !has_call || words * 4 + ((heap_end - packed) as usize) < bytes {
        let Some((&first, rest)) = log[words..].split_first() else { break };
        let Some(body) = body_words(first).and_then(|len| rest.get(..len)) else { break };
        heap_end = heap_end.max(memory_end(first, body));
        has_call |= first as u16 != THREAD;
        words += 1 + body.len();
    }
    (words, heap_end)
}

/// The heap offset that a record's memory reaches. A spilled record is stored after the memory that it refers to.
#[inline]
fn memory_end(first: u32, body: &[u32]) -> u64 {
    match first as u16 {
        SPILLED => spilled(body).end(),
        GENERAL => {
            let bytes: Vec<u8> = body.iter().flat_map(|word| word.to_le_bytes()).take((first >> 16) as usize).collect();
            let end = |record: Record| record.args.iter().chain([&record.result]).map(Stored::memory_end).max();
            decode(&bytes).ok().and_then(end).unwrap_or(0)
        }
        _ => 0,
    }
}

fn spilled(body: &[u32]) -> Extent {
    Extent { offset: u64::from(body[0]) | u64::from(body[1]) << 32, len: body[2] }
}

/// Appends the record of a GL command that takes only numbers and returns nothing.
#[inline]
pub fn write_plain(info: &Function, args: impl Iterator<Item = u64>, words: &mut Vec<u32>) {
    words.push(info.wire.into());
    for (param, word) in info.params.iter().zip(args) {
        words.push(word as u32);
        words.extend((param.scalar.size() == 8).then_some((word >> 32) as u32));
    }
}

/// Appends the record of `call`, without its thread.
pub fn write_call(call: &Call, words: &mut Vec<u32>, bytes: &mut Vec<u8>, store: &mut impl Store) {
    let info = call.info();
    if info.plain_words.is_some() && call.depth == 0 && !call.unfinished && call.reason.is_none() {
        return write_plain(info, call.args.iter().filter_map(Value::to_word), words);
    }
    let mut record = Record::new(call.function, call.args.iter().map(|value| Stored::new(value, store)).collect());
    record.result = Stored::new(&call.result, store);
    (record.depth, record.unfinished, record.reason) = (call.depth, call.unfinished, call.reason.clone());
    record.write(words, bytes, store);
}

/// Fills `call` from the body of a plain record.
#[inline]
pub fn read_plain(info: &Function, body: &[u32], call: &mut Call) {
    let mut words = body.iter().map(|word| u64::from(*word));
    let mut next = || words.next().unwrap_or(0);
    // The last call most likely had numbers too, and to find that out here is far cheaper than to drop each.
    if call.args.iter().any(|old| matches!(old, Value::Bytes(_) | Value::List(_))) {
        call.args.clear();
    }
    while call.args.len() > info.params.len() {
        forget(call.args.pop());
    }
    call.args.extend((call.args.len()..info.params.len()).map(|_| Value::Unknown));
    for (arg, param) in call.args.iter_mut().zip(info.params) {
        forget(match param.scalar {
            Scalar::F32 => replace(arg, Value::Float(f32::from_bits(next() as u32))),
            Scalar::F64 => replace(arg, Value::Double(f64::from_bits(next() | next() << 32))),
            Scalar::I64 | Scalar::U64 => replace(arg, Value::Int((next() | next() << 32) as i64)),
            scalar => replace(arg, Value::Int(scalar.narrow(next()))),
        });
    }
    (call.function, call.depth, call.unfinished) = (info.id, 0, false);
    if !matches!((&call.result, &call.reason), (Value::Unknown, None)) {
        (call.result, call.reason) = (Value::Unknown, None);
    }
}

/// Fills `call` from the body of a spilled record.
pub fn read_spilled(body: &[u32], heap: &mut impl Fetch, call: &mut Call) -> Result<(), Fault> {
    let extent = spilled(body);
    if extent.len as usize > limits::RECORD_BYTES {
        return Err(Fault::Bad(format!("a call claims more than the limit of {} MiB", limits::RECORD_BYTES >> 20)));
    }
    let mut bytes = Vec::new();
    heap.fetch(extent, &mut bytes)?;
    read_general(&bytes, heap, call)
}

/// Fills `call` from an encoded [`Record`].
pub fn read_general(bytes: &[u8], heap: &mut impl Fetch, call: &mut Call) -> Result<(), Fault> {
    let record: Record = decode(bytes)?;
    call.function = FunctionId::from_wire(record.function).ok_or_else(|| unknown_function(record.function))?;
    // The largest buffer of the last call serves again: a fresh one of megabytes costs a fault for each page.
    let buffers = call.args.drain(..).filter_map(|old| if let Value::Bytes(bytes) = old { Some(bytes) } else { None });
    let spare = buffers.max_by_key(Vec::capacity).unwrap_or_default();
    let mut loader = Loader { heap, room: limits::BLOB_BYTES, spare };
    for stored in record.args {
        call.args.push(loader.value(stored)?);
    }
    call.result = loader.value(record.result)?;
    (call.depth, call.unfinished, call.reason) = (record.depth, record.unfinished, record.reason);
    call.validate().map_err(Fault::Bad)
}

pub fn unknown_function(wire: u16) -> Fault {
    Fault::Bad(format!("no function has the id {wire}; a newer cgltrace may know it"))
}

struct Loader<'a, F> {
    heap: &'a mut F,
    room: usize,
    spare: Vec<u8>,
}

impl<F: Fetch> Loader<'_, F> {
    fn value(&mut self, stored: Stored) -> Result<Value, Fault> {
        Ok(match stored {
            Stored::Unknown => Value::Unknown,
            Stored::Null => Value::Null,
            Stored::Int(int) => Value::Int(int),
            Stored::Float(bits) => Value::Float(f32::from_bits(bits)),
            Stored::Double(bits) => Value::Double(f64::from_bits(bits)),
            Stored::Handle(handle) => Value::Handle(handle),
            Stored::NoHandle => Value::NoHandle,
            Stored::Inline(bytes) => Value::Bytes(bytes),
            Stored::Heap(extents) => self.memory(&extents)?,
            Stored::Patched(patch) => self.patched(patch)?,
            Stored::List(items) => {
                Value::List(items.into_iter().map(|item| self.item(item)).collect::<Result<_, _>>()?)
            }
            Stored::Offset(offset) => Value::Offset(offset),
            Stored::Client => Value::Client,
            Stored::Uncaptured => Value::Uncaptured,
            Stored::Unwritten => Value::Unwritten,
        })
    }

    fn item(&mut self, item: Item) -> Result<Value, Fault> {
        match item {
            Item::Null => Ok(Value::Null),
            Item::Offset(offset) => Ok(Value::Offset(offset)),
            Item::Inline(bytes) => Ok(Value::Bytes(bytes)),
            Item::Heap(extents) => self.memory(&extents),
            Item::Patched(patch) => self.patched(patch),
        }
    }

    fn memory(&mut self, extents: &[Extent]) -> Result<Value, Fault> {
        let mut bytes = self.buffer(extents.iter().map(|extent| extent.len as usize).sum())?;
        extents.iter().try_for_each(|extent| self.heap.fetch(*extent, &mut bytes))?;
        Ok(Value::Bytes(bytes))
    }

    fn patched(&mut self, patch: Extent) -> Result<Value, Fault> {
        let mut results = std::mem::take(self.heap.results());
        let bytes = results.of(self.heap, patch).and_then(|found| {
            let mut bytes = self.buffer(found.len())?;
            bytes.extend_from_slice(found);
            Ok(Value::Bytes(bytes))
        });
        *self.heap.results() = results;
        bytes
    }

    fn buffer(&mut self, len: usize) -> Result<Vec<u8>, Fault> {
        let too_large =
            || Fault::Bad(format!("a call claims more memory than the limit of {} MiB", limits::BLOB_BYTES >> 20));
        self.room = self.room.checked_sub(len).ok_or_else(too_large)?;
        let fits_well = (len..len * 2).contains(&self.spare.capacity());
        let mut bytes = if fits_well { std::mem::take(&mut self.spare) } else { Vec::new() };
        bytes.clear();
        bytes.try_reserve_exact(len).map_err(|_| Fault::Io(std::io::ErrorKind::OutOfMemory.into()))?;
        Ok(bytes)
    }
}
