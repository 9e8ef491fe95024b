//! What is done to traces without a backend: comparing, trimming, and writing them as C.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

pub mod c;
pub mod diff;
pub mod trim;
