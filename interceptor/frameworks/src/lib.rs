//! The corners of macOS that CGL programs use besides CGL, as exports of libcgl.
//!
//! None of these calls is recorded. What they do to displays, windows and surfaces goes through libcgl's recorded
//! exports, so a trace holds that. A Mac has the real things, and there this crate is empty.

#![cfg(not(target_vendor = "apple"))]
#![allow(non_snake_case, non_upper_case_globals)]

mod carbon;
mod clock;
mod displays;
mod dyld;
mod exports;
mod foundation;
mod glu;
mod io_surfaces;
pub mod loader;
mod macros;
mod their_surfaces;
