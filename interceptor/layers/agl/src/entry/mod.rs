//! The C functions. Each takes its caller's word for the memory behind a pointer, as the AGL Reference describes it.

pub mod contexts;
pub mod drawables;
pub mod formats;

use std::ffi::c_void;

use cgltrace_layer::edge::guarded;
use cgltrace_layer::{Handle, Result};

use crate::context::Context;
use crate::error;

type Pointer = *mut c_void;

/// The answer of `body`, or `None` with the error flag raised.
fn attempt<T>(body: impl FnOnce() -> Result<T>) -> Option<T> {
    guarded(body).map_err(error::raise).ok()
}

/// GL_TRUE or GL_FALSE.
fn succeeds(body: impl FnOnce() -> Result<()>) -> u8 {
    attempt(body).is_some().into()
}

/// A handle, or NULL.
fn object(body: impl FnOnce() -> Result<Handle>) -> Pointer {
    attempt(body).unwrap_or_default().pointer()
}

fn context(ctx: Pointer) -> Result<std::sync::Arc<Context>> {
    Context::get(Handle::of(ctx))
}
