//! What a trace may hold. A reader refuses more before it allocates anything.

/// The bytes of one block, unpacked. Writers stay at or below half of it.
pub const BLOCK_BYTES: usize = 8 << 20;
/// The records of call blocks that build on each other, unpacked.
pub const CHAIN_BYTES: usize = 32 << 20;
/// One call, apart from the memory behind its pointers; also the index.
pub const RECORD_BYTES: usize = 32 << 20;
/// The memory behind all the pointers of one call.
pub const BLOB_BYTES: usize = 1 << 30;
/// Calls within calls.
pub const DEPTH: u8 = 16;
pub const THREADS: u32 = 1 << 20;
/// The width or height of a drawable whose pixels or memory the replayer holds.
pub const DRAWABLE_SIDE: i64 = 16_384;
/// One call of a RON trace, or a text file of another kind.
pub const TEXT_BYTES: u64 = 512 << 20;
/// Brackets within brackets.
pub const TEXT_DEPTH: usize = 128;
