//! Calls and values, the binary container and the RON form. `docs/trace-format.md` describes the bytes.

mod call;
mod error;
pub mod limits;
mod output;
pub mod text;
mod value;

pub use call::{Call, Header, Source, Trace};
pub use error::{Error, Problem};
pub use output::{Output, Sink};
pub use value::{Handle, Value, elements};
