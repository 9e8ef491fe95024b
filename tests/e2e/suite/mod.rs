//! The conformance suite, on backends that are not ours.

mod black_box;
mod classes;
mod drivers;
mod reducing;
