//! What is done to traces without a backend: showing, comparing, trimming, and writing them as C.

#![allow(non_upper_case_globals, reason = "patterns name constants as C does")]

pub mod c;
pub mod diff;
pub mod readable;
pub mod trim;
