//! One AGL call: the reasons for which it must fail, what it answered, and what that does to the error flag.

use std::ops::{Deref, DerefMut};

use cgltrace_api::agl::*;
use cgltrace_api::{Life, constant_name, id};
use cgltrace_format::Value;

use crate::cgl::Expectation;
use crate::judge::Judge;
use crate::rule::{self, RuleId};

pub(super) fn is_error(code: i32) -> bool {
    (AGL_BAD_ATTRIBUTE..=AGL_BAD_CONNECTION).contains(&code)
}

fn names(codes: &[i32]) -> String {
    let name = |&code: &i32| constant_name("AGLError", code.into()).map_or_else(|| code.to_string(), str::to_owned);
    codes.iter().map(name).collect::<Vec<_>>().join(" or ")
}

#[derive(Default)]
pub(crate) enum Flag {
    #[default]
    Clear,
    /// A call may or may not have failed.
    Unknown,
    /// A call failed for a reason that the model does not see.
    Failed,
    /// A call failed with one of `codes`, as `why` says.
    Holds { codes: Vec<i32>, why: RuleId },
}

impl Flag {
    fn raise(&mut self, new: Self) {
        match (&mut *self, new) {
            (Self::Clear, new) => *self = new,
            (Self::Unknown, Self::Failed | Self::Holds { .. }) => *self = Self::Failed,
            // Only a code that the documents name can show that the flag was overwritten.
            (Self::Holds { codes, why }, Self::Holds { codes: later, .. })
                if *codes != later && why.info().basis == crate::Basis::Documented =>
            {
                *why = rule::AGL_FIRST_ERROR_KEPT;
            }
            _ => {}
        }
    }

    /// Judges a call of aglGetError.
    pub(super) fn read(&mut self, judge: &mut Judge) {
        let flag = std::mem::take(self);
        let Some(code) = judge.call.result.as_int().map(|code| code as i32) else { return };
        match flag {
            Self::Unknown => return,
            Self::Clear => return judge.check(rule::AGL_FLAG_CLEAR, code == 0, || (names(&[0]), names(&[code]))),
            Self::Holds { codes, why } => judge.check(why, codes.contains(&code), || (names(&codes), names(&[code]))),
            Self::Failed => {}
        }
        judge.check(rule::AGL_FLAG_SET, is_error(code), || ("an error".to_owned(), names(&[code])));
    }
}

struct Cause {
    rule: RuleId,
    codes: &'static [i32],
    /// The rule by which the code is one of `codes`.
    code_rule: RuleId,
}

pub(super) struct Step<'j, 'a> {
    judge: &'j mut Judge<'a>,
    flag: &'j mut Flag,
    /// Memory, a driver and a window server are known to be there.
    pub(super) ample: bool,
    causes: Vec<Cause>,
    open: bool,
    /// What the model beneath expects. It sees more than this one, so it overrules [`Self::may_fail`].
    pub(super) expectation: Option<Expectation>,
    succeeded: Option<bool>,
}

impl<'a> Deref for Step<'_, 'a> {
    type Target = Judge<'a>;

    fn deref(&self) -> &Judge<'a> {
        self.judge
    }
}

impl<'a> DerefMut for Step<'_, 'a> {
    fn deref_mut(&mut self) -> &mut Judge<'a> {
        self.judge
    }
}

impl<'j, 'a> Step<'j, 'a> {
    pub(super) fn new(judge: &'j mut Judge<'a>, flag: &'j mut Flag, ample: bool) -> Self {
        Self { judge, flag, ample, causes: Vec::new(), open: false, expectation: None, succeeded: None }
    }

    /// If `condition` holds, the call must fail with one of `codes`.
    pub(super) fn refuse(&mut self, condition: bool, rule: RuleId, codes: &'static [i32]) {
        self.causes.extend(condition.then_some(Cause { rule, codes, code_rule: rule }));
    }

    /// If `condition` holds, the call must fail. That the code is one of `fitting` is only our reading.
    pub(super) fn refuse_somehow(&mut self, condition: bool, rule: RuleId, fitting: &'static [i32]) {
        self.causes.extend(condition.then_some(Cause { rule, codes: fitting, code_rule: rule::AGL_FITTING_CODE }));
    }

    /// If `condition` holds, the call may fail for reasons that the model does not see.
    pub(super) fn may_fail(&mut self, condition: bool) -> Option<()> {
        self.open |= condition;
        Some(())
    }

    pub(super) fn must_succeed(&self) -> bool {
        self.causes.is_empty() && !self.open
    }

    pub(super) fn is_refused(&self) -> bool {
        !self.causes.is_empty()
    }

    /// Whether the result is the one that a failure gives, and whether a success can give that too.
    fn looks_failed(&self) -> (Option<bool>, bool) {
        let (function, result) = (self.call.function, &self.call.result);
        let looks = match result {
            Value::Unknown => None,
            Value::Int(screen) if function == id::aglGetVirtualScreen => Some(*screen == -1),
            _ => Some(matches!(result, Value::Int(0) | Value::Null | Value::NoHandle)),
        };
        let is_flag = self.call.info().result.c_type == "GLboolean" && function != id::aglIsEnabled;
        let is_telling = is_flag || matches!(function, id::aglCreateContext | id::aglGetVirtualScreen);
        (looks, !is_telling)
    }

    /// Whether the call has succeeded, if its result tells.
    pub(super) fn has_succeeded(&self) -> Option<bool> {
        self.looks_failed().0.map(|failed| !failed)
    }

    /// Judges the result, once. `Some` if the call rightly succeeded, so that its effects follow.
    pub(super) fn settle(&mut self) -> Option<()> {
        if let Some(Expectation { causes, may_fail }) = self.expectation.take() {
            self.open = may_fail;
            for cause in if self.causes.is_empty() { causes } else { Vec::new() } {
                let code_rule = if cause.any_code { rule::AGL_FITTING_CODE } else { cause.rule };
                self.causes.push(Cause { rule: cause.rule, codes: cause.codes, code_rule });
            }
        }
        if self.succeeded.is_none() {
            self.succeeded = Some(if self.causes.is_empty() { self.judge_free() } else { self.judge_refusal() });
        }
        self.succeeded?.then_some(())
    }

    fn judge_refusal(&mut self) -> bool {
        let (looks_failed, _) = self.looks_failed();
        for (cause, failed) in self.causes.iter().filter_map(|cause| Some((cause, looks_failed?))) {
            self.judge
                .check(cause.rule, failed, || (format!("a failure with {}", names(cause.codes)), "success".to_owned()));
        }
        let codes = self.causes.iter().flat_map(|cause| cause.codes).copied().collect();
        self.flag.raise(match (looks_failed, self.causes.as_slice()) {
            (Some(false), _) => Flag::Unknown,
            _ if self.open => Flag::Failed,
            (_, [only]) => Flag::Holds { codes, why: only.code_rule },
            _ => Flag::Holds { codes, why: rule::AGL_FITTING_CODE },
        });
        false
    }

    fn judge_free(&mut self) -> bool {
        let (looks_failed, is_ambiguous) = self.looks_failed();
        let failed = looks_failed.filter(|&failed| !failed || !is_ambiguous);
        if let Some(failed) = failed.filter(|_| !self.open && !is_ambiguous) {
            self.check(rule::AGL_SUCCEEDS, !failed, || ("success".to_owned(), "a failure".to_owned()));
        }
        match failed {
            Some(true) => self.flag.raise(Flag::Failed),
            None if self.open => self.flag.raise(Flag::Unknown),
            _ => self.check_written(),
        }
        failed != Some(true)
    }

    fn check_written(&mut self) {
        let call = self.call;
        for (param, value) in call.values().filter(|(param, _)| param.is_output()) {
            let is_missing = *value == Value::Unwritten || (param.life == Life::Creates && *value == Value::NoHandle);
            if !matches!(value, Value::Unknown | Value::Null) {
                self.check(rule::AGL_WRITES_OUTPUTS, !is_missing, || {
                    (format!("a value in *{}", param.name), "there is none".to_owned())
                });
            }
        }
    }

    /// Holds an integer output against `expected`. One that was not recorded breaks nothing.
    pub(super) fn output(&mut self, rule: RuleId, name: &str, expected: i32) {
        if let Some(actual) = super::int(self.call, name) {
            self.equal(rule, name, expected, actual);
        }
    }
}
