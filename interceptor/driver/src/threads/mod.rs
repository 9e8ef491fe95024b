//! A context can be current on many threads; EGL lets one thread hold it. So "current" is only a note here. A thread
//! takes the EGL binding at its first GL call, and lets go when it flushes, unlocks, switches or exits. If it
//! does none of these, another thread borrows the binding for each call, or with other drivers than Mesa asks by signal.

mod binding;
mod current;
pub(crate) mod deferred;
pub mod fast_path;
mod fork;
mod holder;
pub(crate) mod seat;

pub use binding::{aside, enter, in_hidden, in_library, let_go, pause, with_held};
pub use current::{current, live_contexts, register, set_current, this_thread, unregister};
pub use deferred::Deferred;
pub use fork::hold_off_forks;
