//! What the layers share: a safe face on the table beneath them, handles, views and displays.
//!
//! They are written against the documented C interface of CGL, as on a Mac. They know no implementation.

pub mod cgl;
pub mod display;
pub mod edge;
pub mod gl;
mod registry;
pub mod window;

use std::sync::OnceLock;

use cgltrace_api::Table;

pub use registry::{Handle, Registry};

/// A CGL error code. AGL gives its errors the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub i32);

pub type Result<T> = std::result::Result<T, Error>;

/// Fails with `code` unless `holds`.
pub fn ensure(holds: bool, code: i32) -> Result<()> {
    if holds { Ok(()) } else { Err(Error(code)) }
}

fn check(code: i32) -> Result<()> {
    ensure(code == 0, code)
}

static BELOW: OnceLock<Table> = OnceLock::new();

/// The table of CGL and GL that the layers call.
pub fn below() -> &'static Table {
    BELOW.get().expect("`install` ran before any function that it hands out")
}

/// Puts the view functions into `table`. C functions carry no state, so a process keeps its first `below`.
pub fn install(table: &mut Table, below: &Table) {
    BELOW.get_or_init(|| below.clone());
    window::install(table);
}
