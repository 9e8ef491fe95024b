//! libcgl: the C exports.

mod backend;
mod dispatch;
#[cfg(target_os = "linux")]
mod display;
mod frames;
#[cfg(target_os = "linux")]
mod front;
mod recording;
#[cfg(target_os = "linux")]
mod system_gl;

#[allow(non_snake_case, non_upper_case_globals, clippy::all, clippy::undocumented_unsafe_blocks)]
mod exports {
    use core::mem::transmute;

    use cgltrace_api::{id, signature};

    use crate::dispatch::{gl_target, target};

    include!(concat!(env!("OUT_DIR"), "/exports.rs"));
}

extern "C" fn on_load() {
    recording::tell_children();
    backend::stand_in_front();
    #[cfg(target_os = "linux")]
    cgltrace_frameworks::loader::consult(system_gl::replacement);
}

/// Runs after the program's own exit handlers, so that their calls are recorded.
extern "C" fn on_exit() {
    cgltrace_record::finish();
}

#[used]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
#[cfg_attr(not(target_os = "macos"), unsafe(link_section = ".init_array"))]
static ON_LOAD: extern "C" fn() = on_load;

#[used]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_term_func,mod_term_funcs"))]
#[cfg_attr(not(target_os = "macos"), unsafe(link_section = ".fini_array"))]
static ON_EXIT: extern "C" fn() = on_exit;
