//! A run of records, rearranged so that like bytes lie together, and with what can be foreseen taken out.
//!
//! Records of one function and size form a column ([`table`]). Each word of a body is stored as its distance from a
//! guess ([`guess`]), split into planes of bytes. `docs/trace-format.md` gives the layout.

mod decoder;
mod encoder;
mod first_version;
mod guess;
mod table;

pub use decoder::Decoder;
pub use encoder::{Encoder, Tally};

const SHORT: &str = "a block of calls is shorter than its records";
