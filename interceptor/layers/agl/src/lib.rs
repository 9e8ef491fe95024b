//! AGL over any table of CGL functions.

mod attributes;
mod context;
mod entry;
mod error;
mod font;
mod lists;
mod options;
mod pbuffer;

use cgltrace_api::Table;

/// Puts AGL's functions into `table`. They reach CGL, the system functions and GL through `below`.
pub fn install(table: &mut Table, below: &Table) {
    cgltrace_layer::install(table, below);
    entry::formats::install(table);
    entry::contexts::install(table);
    entry::drawables::install(table);
}
