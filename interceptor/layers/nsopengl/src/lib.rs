//! The behaviour of the NSOpenGL classes, over any table of CGL functions.
//!
//! The methods have no way to report an error. One that fails changes nothing, and answers nil or zero.

mod context;
mod entry;
mod pixel_buffer;

use cgltrace_api::Table;

/// Puts the methods into `table`, as C functions. They reach CGL, the system functions and GL through `below`.
pub fn install(table: &mut Table, below: &Table) {
    cgltrace_layer::install(table, below);
    entry::install(table);
}
