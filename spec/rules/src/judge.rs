//! Collects what the models decide: which rules fired, and which were broken.

use std::fmt::{self, Debug};

use cgltrace_format::Call;
use cgltrace_format::text::printable;

use crate::rule::RuleId;
use crate::{Dialect, Layer, Party, RULES, Rule};

/// Further breaks of one rule are only counted, so that memory stays bounded.
const FINDINGS_PER_RULE: u64 = 20;

/// One break of one rule.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub number: u64,
    pub call: Call,
    pub expected: String,
    pub actual: String,
    pub pictures: Option<Pictures>,
}

impl Finding {
    /// Whether it fails a run. An inferred rule binds only our own implementation.
    pub fn is_failure(&self, ours: bool) -> bool {
        self.rule.party == Party::Backend && (ours || self.rule.basis != crate::Basis::Inferred)
    }
}

/// The lines that go under the call.
impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rule { id, says, source, basis, .. } = self.rule;
        writeln!(out, "  expected: {}", printable(&self.expected))?;
        writeln!(out, "  actual:   {}", printable(&self.actual))?;
        writeln!(out, "  rule:     {id} ({basis:?}): {says}")?;
        write!(out, "  source:   {source}")
    }
}

/// The two sides of a broken pixel rule, as RGBA with the top row first.
#[derive(Clone, Debug)]
pub struct Pictures {
    pub width: u32,
    pub height: u32,
    pub expected: Vec<u8>,
    pub actual: Vec<u8>,
}

/// All that the checker found.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// In the order of the calls, and then the leaks. Those that were taken on the way are not here.
    pub findings: Vec<Finding>,
    /// The rules that had something to decide, with how often.
    pub fired: Vec<(&'static Rule, u64)>,
    /// Breaks beyond the first few of each rule, which have no finding.
    pub unlisted: u64,
}

pub(crate) struct Tally {
    dialect: Dialect,
    pub(crate) fired: Vec<u64>,
    broken: Vec<u64>,
    pub(crate) findings: Vec<Finding>,
}

impl Tally {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, fired: vec![0; RULES.len()], broken: vec![0; RULES.len()], findings: Vec::new() }
    }

    /// The judge of one call. At the end of a trace, that is the earlier call that is to blame.
    #[inline]
    pub(crate) fn at<'a>(&'a mut self, number: u64, call: &'a Call) -> Judge<'a> {
        Judge { tally: self, number, call, shown: call, voice: Voice::Own }
    }

    pub(crate) fn into_verdict(self) -> Verdict {
        Verdict {
            findings: self.findings,
            fired: RULES.iter().zip(self.fired).filter(|(_, count)| *count > 0).collect(),
            unlisted: self.broken.iter().map(|count| count.saturating_sub(FINDINGS_PER_RULE)).sum(),
        }
    }
}

/// In whose name a judge speaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Voice {
    Own,
    /// A rule of CGL fires as the rule that restates it for this layer, or not at all.
    Of(Layer),
    Silent,
}

/// Decides rules about one call. A rule of the other dialect always holds, and does not fire.
pub(crate) struct Judge<'a> {
    tally: &'a mut Tally,
    pub(crate) number: u64,
    pub(crate) call: &'a Call,
    /// The call that the program made, which a finding shows.
    shown: &'a Call,
    pub(crate) voice: Voice,
}

impl Judge<'_> {
    /// A judge of `call`, which is what this judge's call means in terms of CGL.
    pub(crate) fn beneath<'b>(&'b mut self, call: &'b Call, voice: Voice) -> Judge<'b> {
        Judge { tally: self.tally, number: self.number, call, shown: self.shown, voice }
    }

    /// The rule that fires in place of `rule`, if any does.
    pub(crate) fn spoken(&self, rule: RuleId) -> Option<RuleId> {
        let spoken = match self.voice {
            Voice::Own => rule,
            Voice::Of(layer) => rule.restated(layer)?,
            Voice::Silent => return None,
        };
        (self.applies(rule) && self.applies(spoken)).then_some(spoken)
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.tally.dialect
    }

    pub(crate) fn is_macos(&self) -> bool {
        self.dialect() == Dialect::Macos
    }

    pub(crate) fn applies(&self, rule: RuleId) -> bool {
        rule.info().dialect.is_none_or(|dialect| dialect == self.dialect())
    }

    /// Fires `rule`. If it is broken, `sides` words what was expected and what came.
    pub(crate) fn check(&mut self, rule: RuleId, holds: bool, sides: impl FnOnce() -> (String, String)) {
        self.check_pixels(rule, holds, || {
            let (expected, actual) = sides();
            (expected, actual, None)
        });
    }

    pub(crate) fn check_pixels(
        &mut self,
        rule: RuleId,
        holds: bool,
        sides: impl FnOnce() -> (String, String, Option<Pictures>),
    ) {
        let Some(rule) = self.spoken(rule) else { return };
        self.tally.fired[rule.0] += 1;
        if holds {
            return;
        }
        self.tally.broken[rule.0] += 1;
        if self.tally.broken[rule.0] <= FINDINGS_PER_RULE {
            let (expected, actual, pictures) = sides();
            let (rule, number, call) = (rule.info(), self.number, self.shown.clone());
            self.tally.findings.push(Finding { rule, number, call, expected, actual, pictures });
        }
    }

    pub(crate) fn equal<T: PartialEq + Debug>(&mut self, rule: RuleId, what: &str, expected: T, actual: T) {
        self.check(rule, expected == actual, || (format!("{what} = {expected:?}"), format!("{what} = {actual:?}")));
    }

    pub(crate) fn one_of<T: PartialEq + Debug>(&mut self, rule: RuleId, what: &str, allowed: &[T], actual: T) {
        self.check(rule, allowed.contains(&actual), || {
            let mut allowed: Vec<String> = allowed.iter().map(|value| format!("{value:?}")).collect();
            allowed.dedup();
            (format!("{what} = {}", allowed.join(" or ")), format!("{what} = {actual:?}"))
        });
    }
}
