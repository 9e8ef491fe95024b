//! Hands each call to the model of its API.

use cgltrace_format::Call;

use crate::judge::Tally;
use crate::{Dialect, Finding, Verdict, cgl};

/// Holds a stream of calls, with their outputs, against the rules.
pub struct Checker {
    tally: Tally,
    cgl: cgl::Model,
}

impl Checker {
    pub fn new(dialect: Dialect) -> Self {
        Self { tally: Tally::new(dialect), cgl: cgl::Model::default() }
    }

    /// Judges the next call. An output that is not known breaks no rule.
    #[inline]
    pub fn observe(&mut self, number: u64, call: &Call) {
        if !self.cgl.can_ignore(call) {
            self.dispatch(number, call);
        }
    }

    fn dispatch(&mut self, number: u64, call: &Call) {
        if call.depth > 0 || call.unfinished {
            return;
        }
        let judge = &mut self.tally.at(number, call);
        self.cgl.observe(judge);
    }

    /// The findings since this was last asked, for a caller that reports as it goes.
    #[inline]
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.tally.findings)
    }

    /// Ends the trace: what is still alive has leaked.
    pub fn finish(mut self) -> Verdict {
        self.cgl.finish(&mut self.tally);
        self.tally.into_verdict()
    }
}
