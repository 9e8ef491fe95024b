//! AGL over any table of CGL functions.

use cgltrace_api::Table;

/// Puts this API's functions into `table`. They reach CGL, the system functions and GL through `below`.
pub fn install(_table: &mut Table, _below: &Table) {}
