//! The recorder, which sits in front of any table of C functions.

mod call;
pub mod destination;
mod extras;
mod foreign;
mod memory;
mod notes;
mod outputs;
mod session;
mod sites;
mod thread;
mod values;

#[allow(non_snake_case, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use cgltrace_api::{FunctionId, Word, id};

    use crate::call::record_call;
    use crate::thread::Plain;

    pub struct Address(pub *const ());

    // SAFETY: it is the address of a function.
    unsafe impl Sync for Address {}

    include!(concat!(env!("OUT_DIR"), "/wrappers.rs"));
}

use std::sync::OnceLock;

use cgltrace_api::Table;
use cgltrace_format::Header;

pub use crate::destination::Destination;
pub use crate::foreign::watch_viewports;
pub use crate::notes::{note, unrecorded};
pub use crate::session::finish;
pub use crate::sites::STACKS_VARIABLE;

struct Setup {
    below: Table,
    beneath: Option<Table>,
    destination: Option<Destination>,
    header: fn() -> Header,
}

static SETUP: OnceLock<Setup> = OnceLock::new();

/// A table in which every function records its call. It works once [`install`] has said what lies below it.
pub fn wrappers() -> Table {
    let mut table = Table::default();
    generated::WRAPPERS.iter().for_each(|(id, address)| table.set(*id, address.0 as usize));
    table
}

/// Puts the recorder in front of `below`, once for the process. The file, if any, is made at the first call.
///
/// `beneath` is given for a foreign backend. One that wraps our own library comes back to the recorder with the very
/// call that it was given, and such a call goes there.
///
/// # Safety
/// The tables must hold the functions of backends that stay loaded.
pub unsafe fn install(below: Table, beneath: Option<Table>, destination: Option<Destination>, header: fn() -> Header) {
    if SETUP.set(Setup { below, beneath, destination, header }).is_ok() {
        session::watch_for_forks();
        sites::read_variable();
    }
}

/// Tells the user on the standard error stream. A closed one must not end the program.
pub fn tell(message: &str) {
    _ = std::io::Write::write_all(&mut std::io::stderr(), format!("cgltrace: {message}\n").as_bytes());
}
