//! Snapshots of CGL programs, for tests that use [insta](https://insta.rs).
//!
//! [`assert_snapshot!`] captures a program, and has insta compare its calls and its frames with those that were
//! accepted. It runs the installed `cgltrace` command: the one that the variable `CGLTRACE` names, or else the one on
//! the path.
//!
//! ```text
//! #[test]
//! fn triangle() {
//!     cgltrace::assert_snapshot!("triangle", std::process::Command::new("./triangle").arg("--once"));
//! }
//! ```

mod assertion;
mod cli;
mod commands;
mod files;
mod frames;
mod launch;
mod scratch;
mod snapshot;
mod terminal;

/// The macro uses this. It is no part of the API.
#[doc(hidden)]
pub use assertion::insta::Assertion;
pub use assertion::{Snapshot, SnapshotOptions};
/// The `cgltrace` binary calls this. It is no part of the API.
#[doc(hidden)]
pub use cli::run as run_command_line;
