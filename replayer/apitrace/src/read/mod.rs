//! Reads apitrace's container and its calls, as they are.

pub mod brotli;
mod calls;
mod container;
mod values;

use std::io;
use std::sync::Arc;

pub use calls::Parser;
use cgltrace_api::FunctionId;

/// Why there is nothing more to read.
#[derive(Debug)]
pub enum Stop {
    /// The container ends in order. If that is within a call, the program was killed.
    End,
    /// The file ends within a chunk.
    Torn,
    Damaged(String),
    Io(io::Error),
}

pub type Result<T> = std::result::Result<T, Stop>;

/// Refuses a `count` of `what` above `limit`.
pub fn within(count: u64, limit: usize, what: &str) -> Result<usize> {
    let fitting = usize::try_from(count).ok().filter(|count| *count <= limit);
    fitting.ok_or_else(|| Stop::Damaged(format!("{count} {what}, and the limit is {limit}")))
}

/// A value as apitrace has it. Booleans, constants and masks are their numbers, and a structure is an array.
#[derive(Clone, Debug, Default)]
pub enum Raw {
    #[default]
    Missing,
    Null,
    Int(i64),
    Float(f32),
    Double(f64),
    Text(Vec<u8>),
    Blob(Vec<u8>),
    /// Also what a pointer to one value points to.
    Array(Vec<Raw>),
    /// An address or an offset, with nothing of what lies there.
    Pointer(u64),
}

impl Raw {
    /// An integer or an address.
    pub fn word(&self) -> Option<u64> {
        match *self {
            Self::Null => Some(0),
            Self::Int(int) => Some(int as u64),
            Self::Pointer(address) => Some(address),
            _ => None,
        }
    }

    pub fn items(&self) -> &[Raw] {
        if let Self::Array(items) = self { items } else { &[] }
    }
}

pub struct Signature {
    pub name: String,
    pub params: Vec<String>,
    /// Our function that takes the same arguments.
    pub function: Option<FunctionId>,
}

pub struct RawCall {
    pub signature: Arc<Signature>,
    pub args: Vec<Raw>,
    pub result: Raw,
    pub thread: u64,
    pub depth: u8,
    pub is_fake: bool,
    pub has_returned: bool,
    /// Whether any argument was recorded after the call returned.
    pub has_outputs: bool,
}

impl RawCall {
    pub fn name(&self) -> &str {
        &self.signature.name
    }

    pub fn arg(&self, at: usize) -> &Raw {
        self.args.get(at).unwrap_or(&Raw::Missing)
    }

    /// An integer or address among the arguments, or else zero.
    pub fn word(&self, at: usize) -> u64 {
        self.arg(at).word().unwrap_or(0)
    }
}
