//! Arguments and results.

use cgltrace_api::{HandleKind, Meaning, Param, Scalar, Shape};
use serde::{Deserialize, Serialize};

use crate::limits;

/// An object of the recorded program. Each kind counts from 1, and an id is never used for a second object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Handle {
    pub kind: HandleKind,
    pub id: u32,
}

/// One argument or result. The slot of an output holds what the call wrote there.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Value {
    /// Nothing is known: no result, or an output that was not recorded. In a scenario, no expectation. Text: `_`.
    #[default]
    Unknown,
    /// A null pointer argument or result. For an output, the pointer itself is null. Text: `NULL`.
    Null,
    /// An integer of any type; `u64` keeps its bits.
    Int(i64),
    Float(f32),
    Double(f64),
    /// As an input, a handle that no call produced stands for a pointer that the backend never issued.
    Handle(Handle),
    /// An output handle was set to null. Text: `None`.
    NoHandle,
    /// The memory behind a pointer, as little-endian elements of the parameter's type. Text lacks its zero byte.
    Bytes(Vec<u8>),
    /// A pointer to pointers: strings, or index lists.
    List(Vec<Value>),
    /// A pointer that is an offset into a bound buffer object. Text: `Offset(16)`.
    Offset(u64),
    /// A pointer into the program's memory, whose contents travel in records of their own. Text: `Client`.
    Client,
    /// An input whose memory the trace does not hold. Text: `Uncaptured`.
    Uncaptured,
    /// An output that the call left as it was. Text: `Unwritten`.
    Unwritten,
}

/// Floats are equal when their bits are, so that a trace equals its copy.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a.to_bits() == b.to_bits(),
            (Self::Double(a), Self::Double(b)) => a.to_bits() == b.to_bits(),
            (Self::Handle(a), Self::Handle(b)) => a == b,
            (Self::Bytes(a), Self::Bytes(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Offset(a), Self::Offset(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Eq for Value {}

impl Value {
    /// The memory of 32-bit integers. An `int *` output is one of these with one element.
    pub fn ints(values: &[i32]) -> Self {
        Self::Bytes(values.iter().flat_map(|value| value.to_le_bytes()).collect())
    }

    pub fn floats(values: &[f32]) -> Self {
        Self::Bytes(values.iter().flat_map(|value| value.to_le_bytes()).collect())
    }

    pub fn text(text: &str) -> Self {
        Self::Bytes(text.as_bytes().to_vec())
    }

    pub fn handle(kind: HandleKind, id: u32) -> Self {
        Self::Handle(Handle { kind, id })
    }

    /// The number of type `scalar` in the low bits of `word`.
    #[inline]
    pub fn from_word(scalar: Scalar, word: u64) -> Self {
        match scalar {
            Scalar::F32 => Self::Float(f32::from_bits(word as u32)),
            Scalar::F64 => Self::Double(f64::from_bits(word)),
            _ => Self::Int(scalar.narrow(word)),
        }
    }

    /// The bits of a number.
    #[inline]
    pub fn to_word(&self) -> Option<u64> {
        match *self {
            Self::Int(value) => Some(value as u64),
            Self::Float(value) => Some(value.to_bits().into()),
            Self::Double(value) => Some(value.to_bits()),
            _ => None,
        }
    }

    /// An integer, or the first element of memory that holds 32-bit integers, read as signed.
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(*value),
            Self::Bytes(bytes) => bytes.first_chunk().map(|first| i32::from_le_bytes(*first).into()),
            _ => None,
        }
    }

    /// Whether this kind of value can stand in `param`.
    pub fn fits(&self, param: &Param) -> bool {
        let is_result = param.name == "return";
        let is_pointer = param.shape != Shape::Value || param.scalar == Scalar::Pointer;
        let is_handle = param.handle_kind().is_some();
        match self {
            Self::Unknown => is_result || param.is_output(),
            Self::Null => is_pointer,
            Self::Int(int) => {
                !is_pointer
                    && !matches!(param.scalar, Scalar::F32 | Scalar::F64)
                    && param.scalar.narrow(*int as u64) == *int
            }
            Self::Float(_) => !is_pointer && param.scalar == Scalar::F32,
            Self::Double(_) => !is_pointer && param.scalar == Scalar::F64,
            Self::Handle(_) => is_handle,
            Self::NoHandle => is_handle && param.is_output(),
            Self::Unwritten => param.is_output(),
            Self::Bytes(bytes) => {
                is_pointer
                    && param.scalar != Scalar::Pointer
                    && bytes.len().is_multiple_of(param.scalar.size())
                    && bytes.len() <= limits::BLOB_BYTES
            }
            Self::List(items) => {
                let is_item = |item: &Self| matches!(item, Self::Null | Self::Bytes(_) | Self::Offset(_));
                matches!(param.shape, Shape::In(_)) && param.scalar == Scalar::Pointer && items.iter().all(is_item)
            }
            Self::Offset(_) => param.shape != Shape::Value && !is_handle && !is_result,
            Self::Client => {
                matches!(param.shape, Shape::Array(_) | Shape::Kept(_) | Shape::Hint)
                    || param.meaning == Meaning::Address
            }
            Self::Uncaptured => matches!(param.shape, Shape::In(_) | Shape::Array(_)),
        }
    }

    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(value) => Some(value as f64),
            Self::Float(value) => Some(value.into()),
            Self::Double(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_handle(&self) -> Option<Handle> {
        match self {
            Self::Handle(handle) => Some(*handle),
            _ => None,
        }
    }

    pub fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub fn as_ints(&self) -> Option<Vec<i32>> {
        Some(self.as_bytes()?.as_chunks().0.iter().map(|bytes| i32::from_le_bytes(*bytes)).collect())
    }

    pub fn as_floats(&self) -> Option<Vec<f32>> {
        Some(self.as_bytes()?.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect())
    }
}

/// The elements of type `scalar` in `bytes`.
pub fn elements(scalar: Scalar, bytes: &[u8]) -> impl Iterator<Item = Value> {
    bytes.chunks_exact(scalar.size()).map(move |element| {
        let mut word = [0; 8];
        word[..element.len()].copy_from_slice(element);
        Value::from_word(scalar, u64::from_le_bytes(word))
    })
}
