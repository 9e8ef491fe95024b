//! GL state by attribute group. The model knows no setter: it remembers what queries answered, forgets that at any
//! command, and so can tell exactly what a CGL call in between did.

use std::sync::LazyLock;

use cgltrace_api::{FunctionId, constant, gl::*, id};
use cgltrace_format::{Call, Value};
use rustc_hash::FxHashMap;

use super::state::first;
use crate::judge::Judge;
use crate::rule::{self, RuleId};

/// A getter and the constants before its output.
type Query = (FunctionId, Vec<i64>);

/// The queries of `attribute-groups.txt`, in its order, each with the groups that hold its state.
static QUERIES: LazyLock<Vec<(Query, u32)>> = LazyLock::new(|| {
    let value =
        |name: &str| constant(&format!("GL_{name}")).unwrap_or_else(|| panic!("attribute-groups.txt: GL_{name}?"));
    let mut queries = Vec::new();
    for line in include_str!("../../../attribute-groups.txt").lines().filter(|line| !line.starts_with('#')) {
        let [groups, getter, names] = line.split(':').map(str::trim).collect::<Vec<_>>()[..] else { continue };
        let groups = groups.split_whitespace().fold(0, |all, group| all | value(&format!("{group}_BIT")) as u32);
        let mut getter = getter.split_whitespace();
        let function = getter.next().and_then(FunctionId::from_name).expect("attribute-groups.txt names a getter");
        let leading: Vec<i64> = getter.map(value).collect();
        let arguments = |name| leading.iter().copied().chain([value(name)]).collect();
        queries.extend(names.is_empty().then(|| ((function, leading.clone()), groups)));
        queries.extend(names.split_whitespace().map(|name| ((function, arguments(name)), groups)));
    }
    queries
});

static GROUPS: LazyLock<FxHashMap<Query, u32>> = LazyLock::new(|| QUERIES.iter().cloned().collect());

/// A call for each piece of state that the rules of `CGLCopyContext` can see, with the groups that hold it.
pub fn state_queries() -> impl Iterator<Item = (Call, u32)> {
    QUERIES.iter().map(|((function, constants), groups)| {
        let mut args: Vec<Value> = constants.iter().map(|&constant| Value::Int(constant)).collect();
        args.resize(function.info().params.len(), Value::Unknown);
        (Call::new(*function, args), *groups)
    })
}

fn is_about(query: &Query, names: &[u32]) -> bool {
    query.1.last().is_some_and(|&name| names.contains(&(name as u32)))
}

/// Whether each texture unit has its own.
fn is_per_unit(query: &Query, groups: u32) -> bool {
    (groups & GL_TEXTURE_BIT != 0 && !is_about(query, &[GL_ACTIVE_TEXTURE]))
        || is_about(query, &[GL_CURRENT_TEXTURE_COORDS, GL_TEXTURE_MATRIX])
}

#[derive(Clone)]
struct Answer {
    value: Value,
    groups: u32,
    /// The rule that a different answer would break, if a CGL call with a say in this state has come between.
    why: Option<RuleId>,
}

/// What the queries of one context have answered, by texture unit.
pub(super) struct Answers {
    known: FxHashMap<(Query, u32), Answer>,
    /// The active texture unit. `None`: nothing is recorded any more.
    unit: Option<u32>,
}

impl Default for Answers {
    fn default() -> Self {
        Self { known: FxHashMap::default(), unit: Some(GL_TEXTURE0) }
    }
}

impl Answers {
    pub(super) fn stop(&mut self) {
        *self = Self { known: FxHashMap::default(), unit: None };
    }

    pub(super) fn command(&mut self, call: &Call) {
        match call.info().canonical {
            id::glFlush | id::glFinish => {}
            id::glActiveTexture => {
                self.unit = self.unit.and(first(call)).filter(|unit| (GL_TEXTURE0..=GL_TEXTURE1).contains(unit));
                self.known.retain(|(query, _), _| !is_about(query, &[GL_ACTIVE_TEXTURE]));
            }
            // These can change the active unit unseen.
            id::glPopAttrib | id::glCallList | id::glCallLists | id::glNewList => self.stop(),
            _ if self.known.is_empty() => {}
            _ => self.known.clear(),
        }
    }

    pub(super) fn observe(&mut self, judge: &mut Judge) -> Option<()> {
        let (call, unit) = (judge.call, self.unit?);
        let (value, constants) =
            if call.info().returns() { (&call.result, &call.args[..]) } else { call.args.split_last()? };
        let query = (call.function, constants.iter().map(Value::as_int).collect::<Option<_>>()?);
        let groups = *GROUPS.get(&query).filter(|_| *value != Value::Unknown)?;
        let unit = if is_per_unit(&query, groups) { unit } else { 0 };
        let earlier = self.known.insert((query, unit), Answer { value: value.clone(), groups, why: None })?;
        judge.check(earlier.why.unwrap_or(rule::GL_STATE_LEFT_ALONE), earlier.value == *value, || {
            (show(call, &earlier.value), show(call, value))
        });
        Some(())
    }

    pub(super) fn must_survive(&mut self, why: RuleId) {
        self.known.values_mut().for_each(|answer| answer.why = Some(why));
    }

    pub(super) fn forget_drawable(&mut self) {
        self.known
            .retain(|(query, _), _| !is_about(query, &[GL_VIEWPORT, GL_SCISSOR_BOX, GL_DRAW_BUFFER, GL_READ_BUFFER]));
        self.must_survive(rule::DRAWABLE_KEEPS_STATE);
    }

    /// `shares` and `is_alike` say whether object names and buffer names mean the same in both contexts.
    pub(super) fn copy_from(&mut self, source: &mut Self, mask: u32, shares: bool, is_alike: bool) {
        source.must_survive(rule::COPY_SOURCE_UNCHANGED);
        self.known.retain(|_, answer| answer.groups & mask == 0);
        for answer in self.known.values_mut() {
            answer.why = Some(if answer.groups == 0 { rule::COPY_NEVER_COPIED } else { rule::COPY_ONLY_MASKED });
        }
        let travels = |query: &Query| {
            let is_object = is_about(query, &[GL_TEXTURE_BINDING_2D, GL_TEXTURE_BINDING_RECTANGLE]);
            (shares || !is_object) && (is_alike || !is_about(query, &[GL_DRAW_BUFFER, GL_READ_BUFFER]))
        };
        for (key, answer) in
            source.known.iter().filter(|((query, _), answer)| answer.groups & mask != 0 && travels(query))
        {
            self.known.insert(key.clone(), Answer { why: Some(rule::COPY_MASKED_GROUPS), ..answer.clone() });
        }
        if mask & GL_TEXTURE_BIT != 0 {
            self.unit = self.unit.and(source.unit);
        }
    }
}

fn show(call: &Call, value: &Value) -> String {
    let scalar = call.info().params.last().map(|param| param.scalar);
    match (value.as_bytes(), scalar) {
        (Some(bytes), Some(scalar)) => {
            let numbers: Vec<f64> = cgltrace_format::elements(scalar, bytes).filter_map(|it| it.as_f64()).collect();
            format!("{numbers:?}")
        }
        _ => value.as_int().map_or_else(|| "nothing written".to_owned(), |number| number.to_string()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_query_is_a_valid_call() {
        let queries: Vec<_> = super::state_queries().collect();
        assert!(queries.len() > 100);
        queries.iter().for_each(|(call, _)| call.validate().unwrap());
    }
}
