//! A context can be current on many threads; EGL lets one thread hold it. So "current" is only a note here. A thread
//! takes the EGL binding at its first GL call, and lets go when it flushes, unlocks, switches or exits.

mod binding;
mod current;
pub(crate) mod deferred;
pub mod fast_path;
mod fork;
pub(crate) mod seat;

pub use binding::{aside, enter, in_hidden, let_go, pause, with_held};
pub use current::{current, live_contexts, register, set_current, this_thread, unregister};
pub use deferred::Deferred;
pub use fork::hold_off_forks;
