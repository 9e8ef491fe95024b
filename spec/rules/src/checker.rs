//! Hands each call to the model of its API.

use cgltrace_api::Family;
use cgltrace_format::Call;

use crate::judge::Tally;
use crate::{Dialect, Finding, RULES, Renderer, Rule, Verdict, cgl, layers, rule};

/// Holds a stream of calls, with their outputs, against the rules.
pub struct Checker {
    tally: Tally,
    cgl: cgl::Model,
    layers: layers::Model,
}

impl Checker {
    pub fn new(dialect: Dialect) -> Self {
        Self { tally: Tally::new(dialect), cgl: cgl::Model::default(), layers: layers::Model::default() }
    }

    /// Takes what an earlier run on the same backend and machine learnt about the renderers.
    #[must_use]
    pub fn knowing(mut self, renderers: &[Renderer]) -> Self {
        self.cgl.renderers.all = renderers.to_vec();
        self
    }

    /// Takes it that the machine has a driver, a window server and memory to spare, so that no call may plead their lack.
    #[must_use]
    pub fn with_ample_resources(mut self, ample: bool) -> Self {
        self.cgl.ample = ample;
        self
    }

    /// Takes the bits of a pixel of the main display, which are otherwise 32 until a call says more.
    #[must_use]
    pub fn with_display_bits(mut self, bits: Option<i32>) -> Self {
        self.cgl.assume_display_bits(bits);
        self
    }

    /// The machine's renderers, as far as the calls so far have described them.
    pub fn renderers(&self) -> &[Renderer] {
        &self.cgl.renderers.all
    }

    /// Judges the next call. An output that is not known breaks no rule.
    #[inline]
    pub fn observe(&mut self, number: u64, call: &Call) {
        if !(self.cgl.can_ignore(call) && self.layers.can_ignore(call)) {
            self.dispatch(number, call);
        }
    }

    fn dispatch(&mut self, number: u64, call: &Call) {
        if call.depth > 0 {
            return self.cgl.adopt(call);
        }
        if call.unfinished {
            return;
        }
        let judge = &mut self.tally.at(number, call);
        if call.info().family == Family::Gl
            && self.cgl.has_current(call.thread).or_else(|| self.layers.has_current(call.thread)) == Some(false)
        {
            return judge.check(rule::APPLICATION_NO_CONTEXT, false, || {
                ("a current context".to_owned(), "the thread has none".to_owned())
            });
        }
        self.layers.observe(judge, &self.cgl);
        self.cgl.observe(judge);
    }

    /// How often a rule has had something to decide so far.
    pub fn times_fired(&self, rule: &Rule) -> u64 {
        RULES.iter().position(|it| it.id == rule.id).map_or(0, |at| self.tally.fired[at])
    }

    /// The findings since this was last asked, for a caller that reports as it goes.
    #[inline]
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.tally.findings)
    }

    /// Ends a trace that was cut short, where nothing counts as leaked.
    pub fn break_off(self) -> Verdict {
        self.tally.into_verdict()
    }

    /// Ends the trace: what is still alive has leaked.
    pub fn finish(mut self) -> Verdict {
        self.cgl.finish(&mut self.tally);
        self.layers.finish(&mut self.tally);
        self.tally.into_verdict()
    }
}
