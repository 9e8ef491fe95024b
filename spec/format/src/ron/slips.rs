//! Slips of the pen that leave a scenario readable, and would let it pass without testing what it means to.

use std::collections::BTreeSet;

use cgltrace_api::{Family, Group, HandleKind, Len, Param, Shape, count_for};

use super::names::numbered;
use crate::text::Place;
use crate::{Call, Header, Printer, Problem, Trace, Value};

/// Nobody types more names than this, or longer ones.
const MOST_NAMES: usize = 2000;
const LONGEST_NAME: usize = 64;
/// A replay refuses a longer array that is cut.
const MOST_FILLED: usize = 256;

#[derive(Default)]
pub struct Slips {
    made: BTreeSet<String>,
    /// Names that no call had made when they were first used.
    unmade: Vec<(String, Place)>,
    has_many_names: bool,
    short_array: Option<Problem>,
}

impl Slips {
    /// Takes each value of `call` with its text.
    pub fn note(&mut self, call: &Call, param: &Param, value: &Value, text: &str, place: impl FnOnce() -> Place) {
        match value {
            Value::Handle(_) if self.has_many_names || text.len() > LONGEST_NAME || self.made.contains(text) => {}
            Value::Handle(_) => {
                if makes(call, param) {
                    self.made.insert(text.to_owned());
                } else if self.unmade.iter().all(|(name, _)| name != text) {
                    self.unmade.push((text.to_owned(), place()));
                }
                self.has_many_names = self.made.len() + self.unmade.len() > MOST_NAMES;
            }
            Value::Bytes(_) if self.short_array.is_none() => {
                self.short_array = shortfall(call, param, value).map(|[needed, given]| {
                    let (name, function) = (param.name, call.function.name());
                    place().problem(format!("`{name}` of {function} takes {needed} values here, and this has {given}"))
                });
            }
            _ => {}
        }
    }

    /// `is_generated` says that the file has a version, as those that cgltrace writes do.
    pub fn first(self, header: &Header, is_generated: bool) -> Option<Problem> {
        // A program may pass any pointer, and apitrace keeps only the first integer of a parameter.
        if header.is_recording() {
            return None;
        }
        let mut unmade = self.unmade.iter().filter(|(name, _)| !self.has_many_names && !self.made.contains(name));
        let typo = unmade.find_map(|(name, place)| {
            // `ctx9` beside `ctx1` is how a dump spells a pointer that was never issued.
            let is_meant = |made: &str| numbered(name).is_some() && (is_generated || numbered(made).is_some());
            let near =
                self.made.iter().filter(|made| !is_meant(made)).filter_map(|made| Some((distance(name, made)?, made)));
            let advice = "A pointer that was never issued needs a name unlike any other";
            Some(place.problem(format!("no call makes `{name}`; did you mean `{}`? {advice}", near.min()?.1)))
        });
        typo.or(self.short_array)
    }
}

/// Off-screen memory is the program's own, and comes to be where it is attached.
fn makes(call: &Call, param: &Param) -> bool {
    let attaches = param.handle_kind() == Some(HandleKind::Memory) && call.info().family != Family::Record;
    param.is_output() || param.name == "return" || attaches
}

/// How many slips turn one name into the other, if they are few for its length.
fn distance(one: &str, other: &str) -> Option<usize> {
    let [one, other] = [one, other].map(|name| name.replace('_', "").to_ascii_lowercase());
    let most = (one.len().max(other.len()) / 3).min(2);
    let distance = (one.len().abs_diff(other.len()) <= most).then(|| strsim::osa_distance(&one, &other));
    distance.filter(|distance| *distance <= most)
}

/// The number of values that are needed and the number given, if that is less.
///
/// What GL reads depends on its state, so the replayer measures GL's inputs and refuses them itself.
fn shortfall(call: &Call, param: &Param, value: &Value) -> Option<[usize; 2]> {
    let (function, given) = (call.info(), value.as_bytes()?.len() / param.scalar.size());
    let needed = match param.shape {
        Shape::In(_) if function.family == Family::Gl => return None,
        Shape::In(Len::Fixed(count)) | Shape::Out(Len::Fixed(count)) => count as usize,
        Shape::In(Len::ByName(name)) | Shape::Out(Len::ByName(name)) => count_for(function.family, call.int(name)?),
        Shape::In(Len::Count(name, factor)) => usize::try_from(call.int(name)?).ok()?.saturating_mul(factor as usize),
        Shape::In(Len::Attributes(group)) => {
            // To leave out the zero at the end changes no meaning; to leave out a value does.
            let list = value.as_ints()?;
            Group::named(group)?.list_len(|at| Some(list.get(at).copied().unwrap_or(0)))? - 1
        }
        _ => return None,
    };
    (given < needed).then_some([needed, given])
}

/// `trace` with nothing that would read as a slip. Shrinking may take out the call that made a named object, and a
/// recording may have cut arrays, which a replay fills with zeros.
pub fn without_slips(mut trace: Trace) -> Trace {
    let values = trace.calls.iter().flat_map(|call| call.values().filter(|(param, _)| makes(call, param)));
    let made: BTreeSet<_> = values.filter_map(|(_, value)| value.as_handle()).collect();
    let printer = Printer::new(&trace.header);
    trace.header.names.retain(|handle, name| {
        made.contains(handle) || made.iter().all(|other| distance(name, &printer.handle(*other)).is_none())
    });
    for call in &mut trace.calls {
        for (at, param) in call.info().params.iter().enumerate() {
            match (shortfall(call, param, &call.args[at]), &mut call.args[at]) {
                (Some(_), output) if param.is_output() => *output = Value::Unknown,
                (Some([needed @ ..=MOST_FILLED, _]), Value::Bytes(bytes)) => {
                    bytes.resize(needed * param.scalar.size(), 0)
                }
                _ => {}
            }
        }
    }
    trace
}
