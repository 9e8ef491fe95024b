//! Worker processes: the only place where a backend runs.

mod child;
mod parent;
mod process;
mod tidy;

use cgltrace_format::Call;
pub use child::serve;
pub(crate) use parent::{Silence, Worker};
use serde::{Deserialize, Serialize};

/// The first message to a worker. Each later one is a list of calls, and whether its threads go unaided.
#[derive(Serialize, Deserialize)]
struct Start {
    backend: String,
    machine: String,
}

/// A worker's first message: what the backend has, or why it will not load.
type Greeting = Result<Offer, String>;

#[derive(Serialize, Deserialize)]
struct Offer {
    /// By their numbers in traces.
    functions: Vec<u16>,
    has_views: bool,
}

/// A worker sends one for each call that is not nested, then `Done`, and then `Tidied`.
#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    Made(Call),
    /// The call has no outputs.
    MadeAsGiven,
    Unsupported,
    /// The call is one that no backend could be given.
    Refused(String),
    /// A call of an imported trace that cgltrace does not know.
    Passed,
    Done,
    /// What the calls left alive has been released.
    Tidied,
}
