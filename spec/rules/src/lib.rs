//! The rules, and the checker that holds a call stream against them.
//!
//! The rules are data, in `catalogue/`. Each API has a model that follows the calls, knows only the documents and what
//! the backend itself reported, and tells the [`judge`] what each rule expects. Nothing here knows an implementation.

#[allow(non_upper_case_globals, reason = "patterns name constants as C does")]
mod cgl;
mod checker;
mod judge;
#[allow(non_upper_case_globals, reason = "patterns name constants as C does")]
mod layers;
mod ledger;
mod rule;

pub use cgl::{Renderer, state_queries};
pub use checker::Checker;
pub use judge::{Finding, Pictures, Verdict};
pub use ledger::{Document, LEDGER, Statement};
pub use rule::{Basis, Dialect, Layer, Party, RULES, Rule};
