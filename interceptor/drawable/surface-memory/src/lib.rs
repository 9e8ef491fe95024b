//! The layout of an IOSurface, and its memory, which other processes of the same user can find by its id.

mod layout;
mod storage;

pub use layout::{Layout, MOST_PLANES, Part};
pub use storage::Storage;
