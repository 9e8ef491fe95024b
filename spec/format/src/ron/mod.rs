//! The RON form of a trace, which is also the form of a scenario.

mod names;
mod read;
mod syntax;
mod values;
mod write;

pub(crate) use names::is_own_name;
pub use read::parse;
pub use write::{Writer, to_string};
