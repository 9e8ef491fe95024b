//! What is wrong with a list of calls, and the scenario that shows it.

use cgltrace_api::{FunctionId, Life};
use cgltrace_conformance::Outcome;
use cgltrace_engine::Mismatch;
use cgltrace_format::text::printable;
use cgltrace_format::{Call, Header, Printer, Trace, Value};
use cgltrace_machine::Machine;
use cgltrace_rules::Finding;

pub(crate) enum Cause {
    /// The backend's answers break a rule.
    Rule(Finding),
    /// The recorded answers do.
    RecordedRule(Finding),
    Breakdown(Outcome, String),
    /// An answer is not that of the other backend, or not the recorded one.
    Differs(Mismatch),
}

pub(crate) struct Failure {
    /// The position of the call.
    pub(crate) at: usize,
    pub(crate) function: FunctionId,
    pub(crate) cause: Cause,
}

impl Failure {
    /// Whether a shorter list still fails for the reason that the first did.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_same_cause = match (&self.cause, &other.cause) {
            (Cause::Rule(one), Cause::Rule(other)) => one.rule == other.rule,
            // Recorded answers do not follow the calls that are left, so both sides have to stay as they were.
            (Cause::RecordedRule(one), Cause::RecordedRule(other)) => {
                (one.rule, &one.expected, &one.actual) == (other.rule, &other.expected, &other.actual)
            }
            (Cause::Breakdown(one, _), Cause::Breakdown(other, _)) => one == other,
            (Cause::Differs(one), Cause::Differs(other)) => {
                (one.param.name, &one.recorded, &one.actual) == (other.param.name, &other.recorded, &other.actual)
            }
            _ => false,
        };
        is_same_cause && self.function == other.function
    }
}

/// A failure at the last of these calls, none of which it can do without.
pub struct Reduced {
    pub calls: Vec<Call>,
    pub(crate) failure: Failure,
}

/// The call with nothing expected of it, but that it makes the objects that later calls name.
pub(crate) fn unanswered(call: &Call) -> Call {
    let mut plain = Call { reason: None, unfinished: false, ..call.clone() };
    let outputs = call.info().params.iter().zip(&mut plain.args).filter(|(param, _)| param.is_output());
    for (param, value) in outputs.chain([(&call.info().result, &mut plain.result)]) {
        let is_name = param.life == Life::Creates || param.meaning == cgltrace_api::Meaning::UniformLocation;
        let is_kept = matches!(value, Value::Handle(_) | Value::Offset(_))
            || (is_name && matches!(value, Value::Int(_) | Value::Bytes(_)));
        if !(is_kept || (param.is_output() && *value == Value::Null)) {
            *value = Value::Unknown;
        }
    }
    plain
}

impl Reduced {
    fn summary(&self) -> String {
        let name = self.failure.function.name();
        match &self.failure.cause {
            Cause::Rule(finding) => format!("{name} breaks {}", finding.rule.id),
            Cause::RecordedRule(finding) => format!("The recorded answer of {name} breaks {}", finding.rule.id),
            Cause::Breakdown(outcome, _) => format!("{name} ends in a {outcome}"),
            Cause::Differs(_) => format!("{name} gives another answer than expected"),
        }
    }

    /// The call, both values, and the rule.
    pub fn account(&self, header: &Header) -> String {
        let (printer, at) = (Printer::new(header), self.failure.at);
        let (call, detail) = match &self.failure.cause {
            Cause::Rule(finding) | Cause::RecordedRule(finding) => (&finding.call, finding.to_string()),
            Cause::Breakdown(_, how) => (&self.calls[at], format!("  {}", printable(how))),
            Cause::Differs(Mismatch { param, recorded, actual }) => {
                let [expected, actual] = [recorded, actual].map(|it| printer.value(param, it));
                (&self.calls[at], format!("  expected: {0} = {expected}\n  actual:   {0} = {actual}", param.name))
            }
        };
        format!("{}\ncall {at}: {}\n{detail}", self.summary(), printer.call(call))
    }

    /// `header` is that of the trace that the calls came from.
    pub fn into_scenario(self, header: &Header, machine: &Machine) -> Trace {
        let about = self.summary() + ".";
        let is_recorded = matches!(self.failure.cause, Cause::RecordedRule(_));
        let mut calls = if is_recorded { self.calls } else { self.calls.iter().map(unanswered).collect() };
        if let (Cause::Differs(Mismatch { param, recorded, .. }), Some(last)) = (self.failure.cause, calls.last_mut()) {
            *last.info().position(param.name).map_or(&mut last.result, |at| &mut last.args[at]) = recorded;
        }
        let text = machine.to_text();
        let is_built_in = Machine::BUILT_IN.contains(&&*machine.name)
            && Machine::resolve(&machine.name).is_ok_and(|it| it.to_text() == text);
        // A scenario that names a machine is skipped on a backend that has only its own.
        let machine = match &*machine.name {
            "default" if is_built_in => String::new(),
            name if is_built_in => name.to_owned(),
            _ => text,
        };
        let is_recording = header.properties.keys().any(|key| key != "rule" && key != "basis");
        let dialect = if is_recorded || !is_recording { header.dialect.clone() } else { String::new() };
        let properties = if is_recording { Default::default() } else { header.properties.clone() };
        Trace { header: Header { about, machine, dialect, properties, ..header.clone() }, calls }
    }
}
