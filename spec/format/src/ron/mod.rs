//! The RON form of a trace, which is also the form of a scenario.

mod calls;
pub(crate) mod lexer;
mod names;
mod read;
mod scanner;
mod slips;
mod syntax;
mod values;
mod write;

pub(crate) use names::is_own_name;
pub use read::{Reader, parse};
pub use write::{Writer, scenario_text, to_string};
