//! Import from and export to apitrace's format. `docs/apitrace.md` says what becomes of each kind of call.
//!
//! `read` and `write` know apitrace's bytes and nothing of GL. `import` and `export` turn its calls into ours and back.

mod export;
mod import;
mod read;
mod wire;
mod write;

pub use export::Writer;
pub use import::{IMPORTED_FROM, Reader, TORN};

/// Whether a file that starts with these bytes may be one of apitrace's.
pub fn could_start(bytes: &[u8]) -> bool {
    let has_magic = bytes.starts_with(&wire::SNAPPY) || bytes.starts_with(&wire::GZIP) || wire::is_zstd(bytes);
    has_magic || read::brotli::could_start(bytes)
}
