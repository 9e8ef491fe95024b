//! The numbers of apitrace's format, from its document "Trace binary format specification".

pub const SNAPPY: [u8; 2] = *b"at";
pub const GZIP: [u8; 2] = [0x1F, 0x8B];

pub const OLDEST: u64 = 1;
/// Before this version, an enumeration's description is one constant, which then stands for the value.
pub const WHOLE_ENUMS: u64 = 3;
pub const NEWEST: u64 = 6;
/// A first byte above this is more likely some other compressed file than a version to come.
pub const LIKELY: u64 = 15;

/// Whether a file starts with a frame of Zstandard's, of data or to be skipped.
pub fn is_zstd(start: &[u8]) -> bool {
    matches!(start, [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..])
}

pub mod event {
    pub const ENTER: u8 = 0;
    pub const LEAVE: u8 = 1;
}

pub mod detail {
    pub const END: u8 = 0;
    pub const ARGUMENT: u8 = 1;
    pub const RESULT: u8 = 2;
    pub const THREAD: u8 = 3;
    pub const BACKTRACE: u8 = 4;
    /// The document lacks it, and apitrace writes it.
    pub const FLAGS: u8 = 5;
}

/// The flag of a call that the tracer made up.
pub const FAKE: u64 = 1;

pub mod tag {
    pub const NULL: u8 = 0;
    pub const FALSE: u8 = 1;
    pub const TRUE: u8 = 2;
    pub const NEGATIVE: u8 = 3;
    pub const POSITIVE: u8 = 4;
    pub const FLOAT: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const TEXT: u8 = 7;
    pub const BLOB: u8 = 8;
    pub const ENUM: u8 = 9;
    pub const BITMASK: u8 = 10;
    pub const ARRAY: u8 = 11;
    pub const STRUCT: u8 = 12;
    pub const POINTER: u8 = 13;
    pub const TWO_FORMS: u8 = 14;
    pub const WIDE_TEXT: u8 = 15;
}

/// Properties by which an exported trace keeps what apitrace has no place for.
pub const MACHINE_PROPERTY: &str = "cgltrace.machine";
pub const DIALECT_PROPERTY: &str = "cgltrace.dialect";
pub const PROGRAM_PROPERTY: &str = "process.name";

/// Attributes of GLX.
pub mod glx {
    pub const MAJOR_VERSION: u64 = 0x2091;
    pub const MINOR_VERSION: u64 = 0x2092;
    pub const PROFILE_MASK: u64 = 0x9126;
    pub const CORE_PROFILE_BIT: u64 = 1;
    pub const PBUFFER_WIDTH: u64 = 0x8041;
    pub const PBUFFER_HEIGHT: u64 = 0x8040;
}

/// The call by which glretrace ends a frame with no swap.
pub const FRAME_END: &str = "glFrameTerminatorGREMEDY";

/// Seven bits a byte, lowest first.
pub fn push_uint(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}
