//! One CGL call: the reasons for which it must fail, and what it answered.

use std::ops::{Deref, DerefMut};

use cgltrace_api::{Meaning, cgl::*, constant_name};
use cgltrace_format::{Call, Value};

use crate::judge::{Judge, Voice};
use crate::rule::{self, RuleId};

/// The errors that come from the machine and not from the arguments.
pub(super) const SHORTAGES: &[i32] = &[kCGLBadAlloc, kCGLBadCodeModule, kCGLBadConnection];

pub(crate) struct Cause {
    pub(crate) rule: RuleId,
    pub(crate) codes: &'static [i32],
    /// The documents demand a failure but name no code, so `codes` is only our reading.
    pub(crate) any_code: bool,
}

/// How a layer's call has to end, by what it means in terms of CGL.
#[derive(Default)]
pub(crate) struct Expectation {
    /// The layer's own rules by which it must fail.
    pub(crate) causes: Vec<Cause>,
    pub(crate) may_fail: bool,
}

impl Expectation {
    pub(crate) fn must_succeed(&self) -> bool {
        self.causes.is_empty() && !self.may_fail
    }
}

pub(super) struct Step<'j, 'a> {
    judge: &'j mut Judge<'a>,
    causes: Vec<Cause>,
    excused: Vec<i32>,
    open: bool,
    /// An argument is an object that the model does not follow.
    pub(super) blind: bool,
    settled: bool,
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
    pub(super) fn new(judge: &'j mut Judge<'a>) -> Self {
        Self { judge, causes: Vec::new(), excused: Vec::new(), open: false, blind: false, settled: false }
    }

    /// If `condition` holds, the call must fail with one of `codes`.
    pub(super) fn refuse(&mut self, condition: bool, rule: RuleId, codes: &'static [i32]) {
        self.add(condition, Cause { rule, codes, any_code: false });
    }

    /// If `condition` holds, the call must fail. That the code is one of `fitting` is a rule of its own.
    pub(super) fn refuse_somehow(&mut self, condition: bool, rule: RuleId, fitting: &'static [i32]) {
        self.add(condition, Cause { rule, codes: fitting, any_code: true });
    }

    fn add(&mut self, condition: bool, cause: Cause) {
        if condition && self.applies(cause.rule) {
            self.causes.push(cause);
        } else {
            self.open |= condition;
        }
    }

    /// If `condition` holds, the call may succeed or fail with one of `codes`.
    pub(super) fn excuse(&mut self, condition: bool, codes: &[i32]) {
        if condition {
            self.excused.extend(codes);
        }
    }

    /// If `condition` holds, the documents do not say how the call ends.
    pub(super) fn leave_open(&mut self, condition: bool) {
        self.open |= condition;
    }

    /// After [`Self::settle`]: a success that should have been a failure changes nothing that the model knows.
    pub(super) fn forgive(&mut self) {
        self.causes.clear();
    }

    pub(super) fn code(&self) -> Option<i32> {
        let is_code = self.call.info().result.meaning == Meaning::Enum("CGLError");
        self.call.result.as_int().filter(|_| is_code).map(|code| code as i32)
    }

    /// Without a recorded result, a call is taken to have done what the rules ask.
    pub(super) fn failed(&self) -> bool {
        self.code().map_or(!self.causes.is_empty(), |code| code != kCGLNoError)
    }

    pub(super) fn must_fail(&self) -> bool {
        !self.causes.is_empty()
    }

    /// Judges the result, once. `Some` if the call rightly succeeded, so that its effects follow.
    pub(super) fn settle(&mut self) -> Option<()> {
        // A layer has results of its own kind, and judges them itself.
        if let Some(code) = self.code().filter(|_| !self.settled && self.voice == Voice::Own) {
            self.settled = true;
            self.judge_code(code);
        }
        (!self.failed() && !self.must_fail() && !self.blind).then_some(())
    }

    /// A cause that the layer's own reference does not give only allows a failure.
    pub(super) fn expectation(&self) -> Expectation {
        let spoken = |cause: &Cause| Some(Cause { rule: self.spoken(cause.rule)?, ..*cause });
        let causes: Vec<Cause> = self.causes.iter().filter_map(spoken).collect();
        Expectation { may_fail: self.open || !self.excused.is_empty() || causes.len() < self.causes.len(), causes }
    }

    fn judge_code(&mut self, code: i32) {
        let known = code == kCGLNoError || (kCGLBadAttribute..=kCGLBadConnection).contains(&code);
        self.check(rule::CALL_KNOWN_CODE, known, || ("a CGLError".to_owned(), code.to_string()));
        let lenient = self.open || self.blind;
        if self.must_fail() {
            return self.judge_refusal(code, lenient);
        }
        if !lenient {
            let holds = code == kCGLNoError || self.excused.contains(&code);
            self.check(rule::CALL_SUCCEEDS, holds, || (names(&[kCGLNoError]), names(&[code])));
        }
        if code == kCGLNoError && !lenient {
            self.check_written();
        }
    }

    fn judge_refusal(&mut self, code: i32, lenient: bool) {
        let named: Vec<i32> = self.causes.iter().flat_map(|cause| cause.codes).copied().collect();
        let fits = lenient || named.contains(&code) || self.excused.contains(&code);
        let any_code = self.causes.iter().any(|cause| cause.any_code);
        for cause in &self.causes {
            self.judge.check(cause.rule, code != kCGLNoError && (fits || any_code), || {
                let lead = if cause.any_code { "an error, such as " } else { "" };
                (format!("{lead}{}", names(cause.codes)), names(&[code]))
            });
        }
        if any_code && code != kCGLNoError {
            self.check(rule::CALL_FITTING_CODE, fits, || (names(&named), names(&[code])));
        }
    }

    pub(super) fn check_written(&mut self) {
        let call = self.call;
        for (param, value) in call.values().filter(|(param, _)| param.is_output()) {
            if !matches!(value, Value::Unknown | Value::Null) {
                self.check(rule::CALL_WRITES_OUTPUTS, *value != Value::Unwritten, || {
                    (format!("a value in *{}", param.name), "it was not written".to_owned())
                });
            }
        }
    }

    /// Holds an integer output against `expected`. One that was not recorded breaks nothing.
    pub(super) fn output(&mut self, rule: RuleId, name: &str, expected: i32) {
        self.output_of(rule, name, &[expected]);
    }

    pub(super) fn output_of(&mut self, rule: RuleId, name: &str, allowed: &[i32]) {
        match (self.call.arg(name), int(self.call, name)) {
            (_, Some(actual)) => self.one_of(rule, name, allowed, actual),
            (Value::Unwritten, _) if self.failed() => {
                self.check(rule, false, || (format!("{name} = {}", allowed[0]), "it was not written".to_owned()));
            }
            _ => {}
        }
    }

    /// Holds a true-or-false output against `expected`: any value but 0 is true.
    pub(super) fn output_flag(&mut self, rule: RuleId, name: &str, expected: bool) {
        if let Some(actual) = int(self.call, name) {
            self.equal(rule, name, expected, actual != 0);
        }
    }

    /// Holds a handle, which is an output or the result, against `expected`.
    pub(super) fn handle_is(&mut self, rule: RuleId, value: &Value, expected: Option<cgltrace_format::Handle>) {
        if *value == Value::Unknown || (*value == Value::Unwritten && !self.failed()) {
            return;
        }
        let holds = value.as_handle() == expected && *value != Value::Unwritten;
        self.check(rule, holds, || {
            let wanted = if expected.is_some() { "the object that the program gave or was given" } else { "NULL" };
            let came = match value {
                Value::Unwritten => "it was not written",
                Value::Handle(_) if expected.is_some() => "another object",
                Value::Handle(_) => "an object",
                _ => "NULL",
            };
            (wanted.to_owned(), came.to_owned())
        });
    }
}

/// An integer argument or output, as the 32 bits that C sees.
pub(super) fn int(call: &Call, name: &str) -> Option<i32> {
    call.int(name).map(|value| value as i32)
}

/// The name of a constant, or its number.
pub(super) fn name_in(group: &str, value: i32) -> String {
    constant_name(group, value.into()).map_or_else(|| value.to_string(), str::to_owned)
}

pub(super) fn is_member(group: &str, value: i32) -> bool {
    constant_name(group, value.into()).is_some()
}

fn names(codes: &[i32]) -> String {
    codes.iter().map(|&code| name_in("CGLError", code)).collect::<Vec<_>>().join(" or ")
}
