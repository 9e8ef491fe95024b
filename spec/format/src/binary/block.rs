//! Blocks: their 32-byte heads, checksums and compression.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;
use zstd::zstd_safe::CParameter;

use crate::limits;

pub const HEAD_BYTES: u64 = 32;

pub type Kind = [u8; 4];
pub const HEADER: Kind = *b"HEAD";
/// The recorder's shared mapping, in a file whose program did not end in order.
pub const LIVE: Kind = *b"LIVE";
pub const HEAP: Kind = *b"HEAP";
/// Calls, in format version 1.
pub const FIRST_CALLS: Kind = *b"CALL";
/// Calls that start a chain, and calls that build on the block of calls before.
pub const CALLS: Kind = *b"ROWS";
pub const MORE_CALLS: Kind = *b"MORE";
pub const INDEX: Kind = *b"INDX";
pub const END: Kind = *b"END.";

#[derive(Clone, Copy, Debug, Default)]
pub struct Head {
    pub kind: Kind,
    /// The bytes that follow in the file.
    pub stored: u32,
    /// Their number once unpacked.
    pub size: u32,
    /// `CALLS`: how many.
    pub count: u32,
    /// `CALLS`: the number of the first. `HEAP`: the offset in the heap. `END`: where the index is.
    pub position: u64,
    checksum: u64,
}

impl Head {
    pub fn new(kind: Kind, count: u32, position: u64) -> Self {
        Self { kind, count, position, ..Self::default() }
    }

    fn fields(&self) -> Vec<u8> {
        let (stored, size, count) = (self.stored.to_le_bytes(), self.size.to_le_bytes(), self.count.to_le_bytes());
        [&self.kind[..], &stored, &size, &count, &self.position.to_le_bytes()].concat()
    }

    fn checksum_of(&self, payload: &[u8]) -> u64 {
        XxHash3_64::oneshot_with_seed(XxHash3_64::oneshot(&self.fields()), payload)
    }

    /// The head in the file, with the checksum of `payload`.
    pub fn to_bytes(self, payload: &[u8]) -> Vec<u8> {
        [self.fields(), self.checksum_of(payload).to_le_bytes().to_vec()].concat()
    }

    fn parse(bytes: &[u8]) -> Self {
        let int =
            |at: usize, len: usize| bytes[at..at + len].iter().rev().fold(0, |all, byte| all << 8 | u64::from(*byte));
        Self {
            kind: (int(0, 4) as u32).to_le_bytes(),
            stored: int(4, 4) as u32,
            size: int(8, 4) as u32,
            count: int(12, 4) as u32,
            position: int(16, 8),
            checksum: int(24, 8),
        }
    }

    /// A hash of this block and of what `earlier` is the hash of.
    pub fn digest(&self, earlier: u64) -> u64 {
        XxHash3_64::oneshot_with_seed(earlier, &self.checksum.to_le_bytes())
    }

    /// The bytes of the whole block.
    pub fn extent(&self) -> u64 {
        HEAD_BYTES + u64::from(self.stored)
    }
}

/// Where the blocks are. Offsets count from the first block after the header and the live block.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Index {
    /// The number of the first call of each call block that builds on no other, and its offset.
    pub calls: Vec<(u64, u64)>,
    /// The heap offset of each heap block, and its offset.
    pub heap: Vec<(u64, u64)>,
    pub heap_size: u64,
    pub swaps: u64,
}

/// Why a part of a file cannot be used.
#[derive(Debug)]
pub enum Fault {
    /// The file ends too soon.
    Cut,
    Bad(String),
    Io(io::Error),
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Bad(cause.to_owned())
    }
}

pub fn encode<T: Serialize>(value: &T, out: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(value, out, bincode::config::standard()).expect("memory takes any value");
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Fault> {
    let config = bincode::config::standard().with_limit::<{ limits::RECORD_BYTES }>();
    match bincode::serde::decode_from_slice(bytes, config) {
        Ok((value, used)) if used == bytes.len() => Ok(value),
        _ => Err("a record does not decode".into()),
    }
}

pub enum Input {
    File(File),
    Memory(Vec<u8>),
}

impl Input {
    pub fn len(&self) -> Result<u64, Fault> {
        match self {
            Self::File(file) => Ok(file.metadata().map_err(Fault::Io)?.len()),
            Self::Memory(bytes) => Ok(bytes.len() as u64),
        }
    }

    pub fn read(&self, offset: u64, len: usize) -> Result<Vec<u8>, Fault> {
        if offset.saturating_add(len as u64) > self.len()? {
            return Err(Fault::Cut);
        }
        match self {
            Self::File(file) => {
                let mut bytes = vec![0; len];
                file.read_exact_at(&mut bytes, offset).map(|()| bytes).map_err(Fault::Io)
            }
            Self::Memory(bytes) => Ok(bytes[offset as usize..][..len].to_vec()),
        }
    }

    pub fn head(&self, offset: u64) -> Result<Head, Fault> {
        let head = Head::parse(&self.read(offset, HEAD_BYTES as usize)?);
        // A live block changes all the time, so its checksum covers the head alone.
        if head.kind == LIVE && head.checksum != head.checksum_of(&[]) {
            return Err("a checksum is wrong".into());
        }
        Ok(head)
    }

    /// The checked payload of the block at `offset`.
    pub fn stored(&self, offset: u64, head: &Head) -> Result<Vec<u8>, Fault> {
        let limit = if head.kind == INDEX { limits::RECORD_BYTES } else { limits::BLOCK_BYTES };
        if head.stored.max(head.size) as usize > limit {
            return Err(Fault::Bad(format!("a block claims more than the limit of {} MiB", limit >> 20)));
        }
        let stored = self.read(offset + HEAD_BYTES, head.stored as usize)?;
        if head.checksum != head.checksum_of(&stored) {
            return Err("a checksum is wrong".into());
        }
        Ok(stored)
    }

    /// The checked and unpacked contents of the block at `offset`.
    pub fn contents(&self, offset: u64, head: &Head) -> Result<Vec<u8>, Fault> {
        let stored = self.stored(offset, head)?;
        if head.stored == head.size {
            return Ok(stored);
        }
        let contents = zstd::bulk::decompress(&stored, head.size as usize).ok();
        contents.filter(|contents| contents.len() == head.size as usize).ok_or_else(|| "a block does not unpack".into())
    }
}

pub struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    packed: Vec<u8>,
}

impl Packer {
    pub fn new() -> io::Result<Self> {
        Ok(Self { compressor: zstd::bulk::Compressor::new(1)?, packed: Vec::new() })
    }

    /// Writes one block and gives its size in the file. Contents that do not shrink are stored as they are.
    pub fn write(&mut self, out: &mut impl Write, mut head: Head, contents: &[u8]) -> io::Result<u64> {
        // A mesh repeats its vertices far apart, and in runs of a few floats. Zero is the level's own choice.
        let (window, table, shortest) = if head.kind == HEAP { (22, 17, 5) } else { (0, 0, 0) };
        for parameter in [CParameter::WindowLog(window), CParameter::HashLog(table), CParameter::MinMatch(shortest)] {
            self.compressor.set_parameter(parameter)?;
        }
        self.packed.clear();
        self.packed.reserve(zstd::zstd_safe::compress_bound(contents.len()));
        self.compressor.compress_to_buffer(contents, &mut self.packed)?;
        let payload = if self.packed.len() < contents.len() { &self.packed } else { contents };
        (head.stored, head.size) = (payload.len() as u32, contents.len() as u32);
        out.write_all(&head.to_bytes(payload))?;
        out.write_all(payload)?;
        Ok(head.extent())
    }
}
