//! Writes apitrace's container and its calls.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::wire::{self, detail, event, push_uint, tag};

/// What apitrace's reader holds of a file at a time.
const CHUNK_BYTES: usize = 1 << 20;

/// A value as apitrace has it.
pub enum Out<'a> {
    Null,
    Int(i64),
    Float(f32),
    Double(f64),
    Text(&'a [u8]),
    Blob(&'a [u8]),
    Constant(&'static str, i64),
    /// The name of a set of flags, its members, and the value.
    Flags(&'static str, Vec<(&'static str, u64)>, u64),
    Array(Vec<Out<'a>>),
    Pointer(u64),
}

pub struct OutCall<'a> {
    pub name: &'static str,
    /// Each with its name, and whether it is known only after the call.
    pub args: Vec<(&'static str, Out<'a>, bool)>,
    pub result: Option<Out<'a>>,
    pub thread: u32,
    pub is_fake: bool,
    pub has_returned: bool,
}

pub struct Encoder<W> {
    file: W,
    bytes: Vec<u8>,
    calls: u64,
    /// The ids of the functions, constants and sets of flags so far.
    ids: [FxHashMap<&'static str, u64>; 3],
}

impl<W: Write> Encoder<W> {
    pub fn new(mut file: W, properties: &[(&str, &str)]) -> io::Result<Self> {
        file.write_all(&wire::SNAPPY)?;
        let mut encoder = Self { file, bytes: Vec::new(), calls: 0, ids: Default::default() };
        // The version of the format, and that of the calls' meaning.
        [wire::NEWEST; 2].into_iter().for_each(|version| encoder.uint(version));
        properties.iter().flat_map(|(name, value)| [name, value]).for_each(|text| encoder.string(text.as_bytes()));
        encoder.string(b"");
        Ok(encoder)
    }

    pub fn call(&mut self, call: &OutCall<'_>) -> io::Result<()> {
        self.bytes.push(event::ENTER);
        self.uint(call.thread.into());
        if self.is_new(0, call.name) {
            self.string(call.name.as_bytes());
            self.uint(call.args.len() as u64);
            call.args.iter().for_each(|(name, ..)| self.string(name.as_bytes()));
        }
        self.arguments(call, |is_output| !is_output || !call.has_returned);
        if call.is_fake {
            self.bytes.extend([detail::FLAGS, wire::FAKE as u8]);
        }
        self.bytes.push(detail::END);
        if call.has_returned {
            self.bytes.push(event::LEAVE);
            self.uint(self.calls);
            self.arguments(call, |is_output| is_output);
            if let Some(result) = &call.result {
                self.bytes.push(detail::RESULT);
                self.value(result);
            }
            self.bytes.push(detail::END);
        }
        self.calls += 1;
        self.pack(self.bytes.len() / CHUNK_BYTES * CHUNK_BYTES)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.pack(self.bytes.len()).map(|()| self.file)
    }

    fn pack(&mut self, len: usize) -> io::Result<()> {
        for chunk in self.bytes[..len].chunks(CHUNK_BYTES) {
            let packed = snap::raw::Encoder::new().compress_vec(chunk)?;
            self.file.write_all(&(packed.len() as u32).to_le_bytes())?;
            self.file.write_all(&packed)?;
        }
        self.bytes.drain(..len);
        Ok(())
    }

    fn arguments(&mut self, call: &OutCall<'_>, is_due: impl Fn(bool) -> bool) {
        for (at, (_, value, _)) in (0..).zip(&call.args).filter(|(_, (.., is_output))| is_due(*is_output)) {
            self.bytes.extend([detail::ARGUMENT, at]);
            self.value(value);
        }
    }

    fn uint(&mut self, value: u64) {
        push_uint(&mut self.bytes, value);
    }

    fn string(&mut self, bytes: &[u8]) {
        self.uint(bytes.len() as u64);
        self.bytes.extend_from_slice(bytes);
    }

    /// Writes the id of a signature, and says whether its description has to follow.
    fn is_new(&mut self, kind: usize, name: &'static str) -> bool {
        let next = self.ids[kind].len() as u64;
        let id = *self.ids[kind].entry(name).or_insert(next);
        self.uint(id);
        id == next
    }

    fn tagged(&mut self, tag: u8) -> &mut Self {
        self.bytes.push(tag);
        self
    }

    fn value(&mut self, value: &Out<'_>) {
        match *value {
            Out::Null | Out::Pointer(0) => self.bytes.push(tag::NULL),
            Out::Int(int) => self.tagged(if int < 0 { tag::NEGATIVE } else { tag::POSITIVE }).uint(int.unsigned_abs()),
            Out::Float(float) => self.tagged(tag::FLOAT).bytes.extend(float.to_le_bytes()),
            Out::Double(double) => self.tagged(tag::DOUBLE).bytes.extend(double.to_le_bytes()),
            Out::Text(text) => self.tagged(tag::TEXT).string(text),
            Out::Blob(bytes) => self.tagged(tag::BLOB).string(bytes),
            Out::Pointer(address) => self.tagged(tag::POINTER).uint(address),
            // Each constant is an enumeration of its own, so that GL's thousands need not be listed.
            Out::Constant(name, int) => {
                if self.tagged(tag::ENUM).is_new(1, name) {
                    self.uint(1);
                    self.string(name.as_bytes());
                    self.value(&Out::Int(int));
                }
                self.value(&Out::Int(int));
            }
            Out::Flags(name, ref members, bits) => {
                if self.tagged(tag::BITMASK).is_new(2, name) {
                    self.uint(members.len() as u64);
                    for (name, bits) in members {
                        self.string(name.as_bytes());
                        self.uint(*bits);
                    }
                }
                self.uint(bits);
            }
            Out::Array(ref items) => {
                self.tagged(tag::ARRAY).uint(items.len() as u64);
                items.iter().for_each(|item| self.value(item));
            }
        }
    }
}
