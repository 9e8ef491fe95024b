//! libcgl: the C exports.

mod dispatch;

// Linked for its exports.
use cgltrace_frameworks as _;

#[allow(non_snake_case, non_upper_case_globals, clippy::all, clippy::undocumented_unsafe_blocks)]
mod exports {
    use core::mem::transmute;

    use cgltrace_api::{id, signature};

    use crate::dispatch::{gl_target, target};

    include!(concat!(env!("OUT_DIR"), "/exports.rs"));
}
