//! The bytes inside a file of snappy, gzip, Zstandard or Brotli.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};

use flate2::bufread::MultiGzDecoder;

use super::{Result, Stop, brotli, within};
use crate::wire;

/// A chunk, packed or not. apitrace's have 1 MiB.
const CHUNK_BYTES: usize = 16 << 20;
const STREAM_STEP: usize = 1 << 16;

enum Packing<R> {
    Snappy { file: R, packed: Vec<u8>, is_torn: bool },
    Stream(Box<Stream<BufReader<R>>>),
}

#[expect(clippy::large_enum_variant, reason = "there is one, in a box")]
enum Stream<R> {
    Gzip(MultiGzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
    Brotli(brotli::Decoder<R>),
}

impl<R: BufRead + Seek> Stream<R> {
    /// Where in the file it stood, and how many bytes it gave.
    fn read(&mut self, out: &mut [u8]) -> (io::Result<u64>, io::Result<usize>) {
        match self {
            Self::Gzip(decoder) => (decoder.get_mut().stream_position(), decoder.read(out)),
            Self::Zstd(decoder) => (decoder.get_mut().stream_position(), decoder.read(out)),
            Self::Brotli(decoder) => (decoder.input.stream_position(), decoder.read(out)),
        }
    }
}

pub struct Container<R> {
    packing: Packing<R>,
    bytes: Vec<u8>,
    at: usize,
    /// Where in the file the bytes at hand come from; in a torn file, where it ends.
    pub offset: u64,
}

impl<R: Read + Seek> Container<R> {
    /// A file with no magic number is taken for Brotli.
    pub fn open(mut file: R) -> io::Result<Self> {
        let mut magic = Vec::new();
        file.rewind()?;
        file.by_ref().take(4).read_to_end(&mut magic)?;
        let packing = if magic.starts_with(&wire::SNAPPY) {
            file.seek(io::SeekFrom::Start(wire::SNAPPY.len() as u64))?;
            Packing::Snappy { file, packed: Vec::new(), is_torn: false }
        } else {
            file.rewind()?;
            Packing::Stream(Box::new(match BufReader::new(file) {
                file if magic.starts_with(&wire::GZIP) => Stream::Gzip(MultiGzDecoder::new(file)),
                file if wire::is_zstd(&magic) => Stream::Zstd(zstd::Decoder::with_buffer(file)?),
                file => Stream::Brotli(brotli::Decoder::new(file)),
            }))
        };
        Ok(Self { packing, bytes: Vec::new(), at: 0, offset: 0 })
    }

    pub fn has_magic(&self) -> bool {
        !matches!(&self.packing, Packing::Stream(stream) if matches!(**stream, Stream::Brotli(_)))
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        while self.at == self.bytes.len() {
            self.refill()?;
        }
        self.at += 1;
        Ok(self.bytes[self.at - 1])
    }

    #[inline]
    pub fn uint(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Stop::Damaged("a number has more than 64 bits".to_owned()))
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = [0; N];
        for byte in &mut array {
            *byte = self.byte()?;
        }
        Ok(array)
    }

    /// The memory grows with what the file really holds, whatever `len` claims.
    pub fn take(&mut self, len: usize) -> Result<Vec<u8>> {
        let mut taken: Vec<u8> = Vec::new();
        while taken.len() < len {
            if self.at == self.bytes.len() {
                self.refill()?;
            }
            let (rest, held) = (len - taken.len(), taken.len());
            let piece = &self.bytes[self.at..self.bytes.len().min(self.at + rest)];
            if taken.capacity() - held < piece.len() {
                let no_memory = |_| Stop::Io(ErrorKind::OutOfMemory.into());
                taken.try_reserve_exact(piece.len().max(held).min(rest)).map_err(no_memory)?;
            }
            taken.extend_from_slice(piece);
            self.at += piece.len();
        }
        Ok(taken)
    }

    #[inline(never)]
    fn refill(&mut self) -> Result<()> {
        self.at = 0;
        match &mut self.packing {
            Packing::Snappy { file, packed, is_torn } => {
                self.bytes.clear();
                self.offset = file.stream_position().map_err(Stop::Io)?;
                if *is_torn {
                    return Err(Stop::Torn);
                }
                *is_torn = !read_chunk(file, packed)?;
                self.bytes = if *is_torn { unpack_start(packed) } else { unpack(packed)? };
                Ok(())
            }
            Packing::Stream(stream) => {
                self.bytes.resize(STREAM_STEP, 0);
                let (before, read) = stream.read(&mut self.bytes);
                self.bytes.truncate(*read.as_ref().unwrap_or(&0));
                self.offset = before.map_err(Stop::Io)?;
                match read {
                    Ok(0) => Err(Stop::End),
                    Ok(_) => Ok(()),
                    Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Stop::Torn),
                    Err(error) if error.raw_os_error().is_some() => Err(Stop::Io(error)),
                    Err(error) => Err(Stop::Damaged(error.to_string())),
                }
            }
        }
    }
}

/// Reads the next chunk, and says whether all of it was there.
fn read_chunk(file: &mut impl Read, packed: &mut Vec<u8>) -> Result<bool> {
    let mut read = |len: usize, bytes: &mut Vec<u8>| {
        bytes.clear();
        file.by_ref().take(len as u64).read_to_end(bytes).map_err(Stop::Io)
    };
    read(4, packed)?;
    let len = match packed.first_chunk() {
        Some(len) => within(u32::from_le_bytes(*len).into(), CHUNK_BYTES, "bytes in a chunk")?,
        None if packed.is_empty() => return Err(Stop::End),
        None => return Err(Stop::Torn),
    };
    Ok(read(len, packed)? == len)
}

fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error: snap::Error| Stop::Damaged(error.to_string());
    within(snap::raw::decompress_len(packed).map_err(damaged)? as u64, CHUNK_BYTES, "bytes in a chunk")?;
    snap::raw::Decoder::new().decompress_vec(packed).map_err(damaged)
}

/// What the start of a chunk holds. The decoder takes only whole chunks, so this makes one of the whole elements.
fn unpack_start(packed: &[u8]) -> Vec<u8> {
    let elements = packed.iter().position(|byte| *byte < 0x80).map_or(&[][..], |last| &packed[last + 1..]);
    let (mut at, mut unpacked, mut cut_literal) = (0, 0, &[][..]);
    while let Some((head, literal, len)) = element(&elements[at..]) {
        if elements.len() - at - head < literal {
            cut_literal = &elements[at + head..];
            break;
        }
        (at, unpacked) = (at + head + literal, unpacked + len);
    }
    let mut whole = Vec::new();
    wire::push_uint(&mut whole, unpacked as u64);
    whole.extend_from_slice(&elements[..at]);
    unpack(&whole).map_or(Vec::new(), |bytes| [&bytes, cut_literal].concat())
}

/// Of snappy's next element: the bytes of its head, the literal bytes after that, and the bytes that it stands for.
fn element(bytes: &[u8]) -> Option<(usize, usize, usize)> {
    let (kind, upper) = (bytes.first()? & 3, usize::from(bytes.first()? >> 2));
    let (head, len) = match (kind, upper) {
        (0, ..60) => (1, upper + 1),
        (0, _) => (upper - 58, bytes.get(1..upper - 58)?.iter().rfold(0, |len, it| len << 8 | usize::from(*it)) + 1),
        (1, _) => (2, (upper & 7) + 4),
        (2, _) => (3, upper + 1),
        _ => (5, upper + 1),
    };
    (head <= bytes.len()).then_some((head, if kind == 0 { len } else { 0 }, len))
}
