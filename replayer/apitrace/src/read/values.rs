//! Values, and the signatures that come with their first use.

use std::io::{Read, Seek};
use std::sync::Arc;

use cgltrace_api::FunctionId;
use cgltrace_format::limits;
use rustc_hash::{FxHashMap, FxHashSet};

use super::container::Container;
use super::{Raw, Result, Signature, Stop, within};
use crate::wire::tag;

/// Arrays within arrays.
const NESTING: usize = 16;
const NAME_BYTES: usize = 1 << 16;
const PARAMS: usize = 64;
/// What the signatures and backtrace frames of a file may take together.
const SIGNATURE_BYTES: usize = 32 << 20;
/// The values of the calls that have not returned yet, and of those nested in them.
const HELD_VALUES: usize = 1 << 22;

/// What calls hold in memory.
#[derive(Clone, Copy, Default)]
pub struct Weight {
    pub values: usize,
    pub bytes: usize,
}

pub struct Decoder<R> {
    pub input: Container<R>,
    pub held: Weight,
    pub has_whole_enums: bool,
    /// In the versions without, the value of each constant.
    constants: FxHashMap<u64, i64>,
    functions: FxHashMap<u64, Arc<Signature>>,
    /// The ids of the enumerations, masks and frames so far, each with its tag. Nothing else of them is needed.
    seen: FxHashSet<(u8, u64)>,
    members: FxHashMap<u64, u64>,
    signature_bytes: usize,
}

/// An extension's function that we lack may have become one that we have.
fn our_function(name: &str, params: usize) -> Option<FunctionId> {
    let promoted = || ["ARB", "EXT", "KHR", "OES"].iter().find_map(|it| FunctionId::from_name(name.strip_suffix(it)?));
    let function = FunctionId::from_name(name).or_else(promoted)?.info();
    let is_traced = matches!(function.family, cgltrace_api::Family::Cgl | cgltrace_api::Family::Gl);
    (is_traced && function.params.len() == params).then_some(function.id)
}

impl<R: Read + Seek> Decoder<R> {
    pub fn new(input: Container<R>) -> Self {
        let (constants, functions, seen, members) = Default::default();
        Self {
            input,
            held: Weight::default(),
            has_whole_enums: true,
            constants,
            functions,
            seen,
            members,
            signature_bytes: 0,
        }
    }

    fn remember(&mut self, bytes: usize) -> Result<()> {
        self.signature_bytes += bytes + 32;
        within(self.signature_bytes as u64, SIGNATURE_BYTES, "bytes of signatures").map(drop)
    }

    pub fn hold_values(&mut self, count: u64) -> Result<usize> {
        self.held.values = within(count.saturating_add(self.held.values as u64), HELD_VALUES, "values in a call")?;
        Ok(count as usize)
    }

    fn string(&mut self) -> Result<Vec<u8>> {
        let len = within(self.input.uint()?, NAME_BYTES, "bytes in a name")?;
        self.input.take(len)
    }

    /// A name that is kept.
    pub fn name(&mut self) -> Result<String> {
        let name = String::from_utf8_lossy(&self.string()?).into_owned();
        self.remember(name.len()).map(|()| name)
    }

    /// Reads an id, and says whether its description follows.
    fn is_new(&mut self, kind: u8) -> Result<bool> {
        let is_new = self.seen.insert((kind, self.input.uint()?));
        if is_new { self.remember(0).map(|()| true) } else { Ok(false) }
    }

    pub fn function(&mut self) -> Result<Arc<Signature>> {
        let id = self.input.uint()?;
        if let Some(known) = self.functions.get(&id) {
            return Ok(known.clone());
        }
        let name = self.name()?;
        let count = within(self.input.uint()?, PARAMS, "parameters")?;
        let params = (0..count).map(|_| self.name()).collect::<Result<_>>()?;
        let signature = Arc::new(Signature { function: our_function(&name, count), name, params });
        self.functions.insert(id, signature.clone());
        Ok(signature)
    }

    pub fn skip_backtrace(&mut self) -> Result<()> {
        for _ in 0..self.input.uint()? {
            let mut has_details = self.is_new(tag::NULL)?;
            while has_details {
                match self.input.byte()? {
                    0 => has_details = false,
                    1..=3 => _ = self.string()?,
                    4 | 5 => _ = self.input.uint()?,
                    other => return Err(Stop::Damaged(format!("{other} is no part of a backtrace"))),
                }
            }
        }
        Ok(())
    }

    pub fn value(&mut self, depth: u64) -> Result<Raw> {
        within(depth, NESTING, "values within one another")?;
        Ok(match self.input.byte()? {
            tag::NULL => Raw::Null,
            tag::FALSE => Raw::Int(0),
            tag::TRUE => Raw::Int(1),
            tag::NEGATIVE => Raw::Int((self.input.uint()? as i64).wrapping_neg()),
            tag::POSITIVE => Raw::Int(self.input.uint()? as i64),
            tag::FLOAT => Raw::Float(f32::from_le_bytes(self.input.array()?)),
            tag::DOUBLE => Raw::Double(f64::from_le_bytes(self.input.array()?)),
            tag::TEXT => Raw::Text(self.memory()?),
            tag::BLOB => Raw::Blob(self.memory()?),
            tag::ENUM if !self.has_whole_enums => Raw::Int(self.constant(depth)?),
            tag::ENUM => {
                self.skip_constants(tag::ENUM, depth)?;
                self.value(depth + 1)?
            }
            // The document has a value here, and apitrace writes a bare number.
            tag::BITMASK => {
                self.skip_constants(tag::BITMASK, depth)?;
                Raw::Int(self.input.uint()? as i64)
            }
            tag::ARRAY => {
                let count = self.input.uint()?;
                self.items(count, depth)?
            }
            tag::STRUCT => {
                let count = self.members()?;
                self.items(count, depth)?
            }
            tag::POINTER => Raw::Pointer(self.input.uint()?),
            // One for people, and then one for machines.
            tag::TWO_FORMS => self.value(depth + 1).and_then(|_| self.value(depth + 1))?,
            tag::WIDE_TEXT => self.wide_text()?,
            other => return Err(Stop::Damaged(format!("{other} is no kind of value"))),
        })
    }

    fn memory(&mut self) -> Result<Vec<u8>> {
        let len = self.input.uint()?;
        self.held.bytes = within(len.saturating_add(self.held.bytes as u64), limits::BLOB_BYTES, "bytes in a call")?;
        self.input.take(len as usize)
    }

    fn items(&mut self, count: u64, depth: u64) -> Result<Raw> {
        (0..self.hold_values(count)?).map(|_| self.value(depth + 1)).collect::<Result<_>>().map(Raw::Array)
    }

    fn wide_text(&mut self) -> Result<Raw> {
        let count = self.input.uint()?;
        let count = self.hold_values(count)?;
        let character = |_| Ok(char::from_u32(self.input.uint()? as u32).unwrap_or(char::REPLACEMENT_CHARACTER));
        Ok(Raw::Text((0..count).map(character).collect::<Result<String>>()?.into_bytes()))
    }

    fn skip_constants(&mut self, kind: u8, depth: u64) -> Result<()> {
        if self.is_new(kind)? {
            for _ in 0..self.input.uint()? {
                self.string()?;
                if kind == tag::ENUM { self.value(depth + 1).map(drop) } else { self.input.uint().map(drop) }?;
            }
        }
        Ok(())
    }

    /// The document leaves out the id, by which a constant's later uses go.
    fn constant(&mut self, depth: u64) -> Result<i64> {
        let id = self.input.uint()?;
        if let Some(value) = self.constants.get(&id) {
            return Ok(*value);
        }
        self.name()?;
        let value = self.value(depth + 1)?.word().ok_or_else(|| Stop::Damaged("a constant is no number".to_owned()))?;
        self.constants.insert(id, value as i64);
        Ok(value as i64)
    }

    fn members(&mut self) -> Result<u64> {
        let id = self.input.uint()?;
        if let Some(count) = self.members.get(&id) {
            return Ok(*count);
        }
        self.name()?;
        let count = self.input.uint()?;
        (0..count).try_for_each(|_| self.string().map(drop))?;
        self.members.insert(id, count);
        Ok(count)
    }
}
