//! Each thread's last error.

use std::cell::Cell;

use cgltrace_window_system::entry::Answer;
use cgltrace_window_system::{Failure, refuse};

use crate::constants::{BAD_ALLOC, BAD_MATCH, SUCCESS};

thread_local! {
    static LAST: Cell<i32> = const { Cell::new(SUCCESS) };
}

pub struct Error {
    code: i32,
    /// Given where a Linux driver might have met the request.
    reason: Option<String>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn because(code: i32, reason: impl Into<String>) -> Self {
        Self { code, reason: Some(reason.into()) }
    }
}

impl From<i32> for Error {
    fn from(code: i32) -> Self {
        Self { code, reason: None }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let code = if failure == Failure::Memory { BAD_ALLOC } else { BAD_MATCH };
        Self { code, reason: failure.reason().map(str::to_owned) }
    }
}

impl From<cgltrace_layer::Error> for Error {
    fn from(cgltrace_layer::Error(code): cgltrace_layer::Error) -> Self {
        if code == cgltrace_api::cgl::kCGLBadAlloc { BAD_ALLOC } else { BAD_MATCH }.into()
    }
}

/// The whole of a function that has no counterpart on a Mac.
pub fn lacking(code: i32, reason: &str) -> Result<bool> {
    Err(Error::because(code, reason))
}

/// Ends every function. A failure answers zero.
pub fn answer(function: &str, _first: usize, result: Result<impl Answer>) -> usize {
    LAST.set(result.as_ref().map_or_else(|error| error.code, |_| SUCCESS));
    if let Err(Error { reason: Some(reason), .. }) = &result {
        refuse(function, reason);
    }
    result.ok().into_word()
}

pub fn last() -> Result<i32> {
    Ok(LAST.get())
}
