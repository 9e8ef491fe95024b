//! Recording into a file so that no completed call is lost, however the process ends.
//!
//! The file holds a *live block* that the recorder maps as shared memory. Calling threads append records and heap
//! bytes to two rings in it; a thread of the recorder packs them into ordinary blocks at the end of the file. Each
//! calling thread also has a slot for the call that it is in. What is in shared memory is in the file, so a reader
//! finds the rest there. An orderly end removes the live block.

mod drain;
mod layout;
mod recording;
pub(crate) mod recover;
mod ring;

use std::path::Path;

pub(crate) use layout::Place;
pub use recording::{Lane, Order, Recording};

pub use crate::binary::record::{Record, Store, Stored, write_plain};
use crate::{Error, Source, binary};

/// The header property of a trace whose program did not end in order.
pub const ENDED: (&str, &str) = ("ended", "abruptly");

/// Rewrites a file that still has its live block as an ordinary one, unless a process is recording into it.
pub fn seal(path: &Path) -> Result<(), Error> {
    let file = std::fs::File::open(path).map_err(Error::io(path))?;
    let mut reader = binary::Reader::open(path)?;
    if reader.is_live() && file.try_lock().is_ok() {
        let writer = binary::Writer::create(path, reader.header())?;
        crate::copy(&mut reader, Box::new(writer))?;
    }
    Ok(())
}
