//! A CGL result code with the reason for it.

use std::ffi::CStr;

use cgltrace_api::cgl;

pub type Result<T> = std::result::Result<T, Error>;

/// C programs get the code; traces and `cgltraceLastReason` keep the reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Error {
    pub code: i32,
    pub reason: String,
}

impl From<cgltrace_driver::Error> for Error {
    fn from(error: cgltrace_driver::Error) -> Self {
        use cgltrace_driver::Error::*;
        let code = match error {
            Load(_) => cgl::kCGLBadCodeModule,
            Context { .. } => cgl::kCGLBadAlloc,
            Forked => cgl::kCGLBadConnection,
            Bind | NoHiddenContext | Held(_) => cgl::kCGLBadState,
        };
        Self { code, reason: error.to_string() }
    }
}

/// `error!(kCGLBadValue, "the width is {width}")`
#[macro_export]
macro_rules! error {
    ($code:ident, $($reason:tt)+) => {
        $crate::Error { code: ::cgltrace_api::cgl::$code, reason: format!($($reason)+) }
    };
}

/// Returns an [`error!`] unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        if !$condition {
            return Err($crate::error!($($error)+));
        }
    };
}

/// What `CGLErrorString` answers.
pub fn error_text(code: i32) -> &'static CStr {
    match code {
        cgl::kCGLNoError => c"no error",
        cgl::kCGLBadAttribute => c"invalid pixel format attribute",
        cgl::kCGLBadProperty => c"invalid renderer property",
        cgl::kCGLBadPixelFormat => c"invalid pixel format",
        cgl::kCGLBadRendererInfo => c"invalid renderer info",
        cgl::kCGLBadContext => c"invalid context",
        cgl::kCGLBadDrawable => c"invalid drawable",
        cgl::kCGLBadDisplay => c"invalid display",
        cgl::kCGLBadState => c"invalid context state",
        cgl::kCGLBadValue => c"invalid numerical value",
        cgl::kCGLBadMatch => c"invalid share context",
        cgl::kCGLBadEnumeration => c"invalid enumerant",
        cgl::kCGLBadOffScreen => c"invalid offscreen drawable",
        cgl::kCGLBadFullScreen => c"invalid fullscreen drawable",
        cgl::kCGLBadWindow => c"invalid window",
        cgl::kCGLBadAddress => c"invalid pointer",
        cgl::kCGLBadCodeModule => c"invalid code module",
        cgl::kCGLBadAlloc => c"invalid memory allocation",
        cgl::kCGLBadConnection => c"invalid CoreGraphics connection",
        _ => c"No such error code.",
    }
}

/// The position that a C index names in a list of `count` things.
pub fn index(what: &str, value: i32, count: usize) -> Result<usize> {
    let valid = usize::try_from(value).ok().filter(|&at| at < count);
    valid.ok_or_else(|| error!(kCGLBadValue, "there is no {what} {value}: there are {count}, counted from 0"))
}
