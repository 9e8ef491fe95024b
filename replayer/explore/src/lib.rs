//! Random call sequences, and shrinking the ones that fail.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

mod failure;
mod generate;
mod judge;
mod shrink;

pub use failure::Reduced;
pub use generate::generate;
pub use judge::Judge;
