//! The implementation as a table of C functions: handles, out-pointers and result codes around the safe API.

mod call;
mod contexts;
mod displays;
mod drawables;
mod formats;
mod globals;
mod handles;
mod io_surfaces;
mod library;
mod windows;

use cgltrace_api::Table;

pub use library::{machine_text, use_machine};

/// CGL, the system functions around it, and GL. Nothing starts until one of them is called.
pub fn table() -> Table {
    let mut table = Table::default();
    for install in [
        formats::install,
        contexts::install,
        drawables::install,
        globals::install,
        displays::install,
        windows::install,
        io_surfaces::install,
        cgltrace_gl::fill_gl,
    ] {
        install(&mut table);
    }
    table
}
