//! What keeps a scenario from running on a backend: a skip is no fault of the backend's, and a block is.

use std::collections::BTreeSet;

use anyhow::Result;
use cgltrace_api::{Family, Function, FunctionId, Life, Role, id};
use cgltrace_engine::BackendChoice;
use cgltrace_format::Call;
use cgltrace_machine::Machine;

use crate::survey::{self, Survey};
use crate::{Runner, Scenario, Session};

pub(crate) enum Obstacle {
    Skip(String),
    /// With `can_run`, the scenario only asks these functions, so the rest of it can still be judged.
    Missing {
        functions: Vec<String>,
        can_run: bool,
    },
}

impl Runner<'_> {
    pub(crate) fn obstacle(&mut self, scenario: &Scenario, machine: &Machine) -> Result<Option<Obstacle>> {
        let (session, skip) = (self.session, |reason: String| Ok(Some(Obstacle::Skip(reason))));
        // A rule of a dialect binds every backend in that dialect. Its machine only shows it in ours.
        let is_of_dialect =
            scenario.rule.is_some_and(|rule| rule.dialect.is_some() && rule.dialect == scenario.dialect);
        if scenario.machine.is_some() && !scenario.is_recording() && !is_of_dialect && !survey::takes_machines(self)? {
            return skip("it needs a simulated machine, and the backend has only its own".to_owned());
        }
        let survey = self.survey(machine)?;
        if let Some(dialect) = scenario.dialect.filter(|it| *it != survey.dialect && !scenario.is_recording()) {
            return skip(format!("it holds only in the {dialect} dialect"));
        }
        let calls = essential_calls(scenario);
        let has_views = session.has_views && calls.iter().any(|call| call.info().family == Family::NsOpenGl);
        if let Some(need) = scenario.needs.iter().find(|need| !survey.meets(need, has_views)) {
            return skip(format!("it needs `{}`, which the backend lacks on this machine", need.name));
        }
        let functions: BTreeSet<FunctionId> = calls.iter().map(|call| call.function).collect();
        let functions = || functions.iter().map(|function| function.info());
        let is_foreign = session.settings.backend != BackendChoice::Builtin;
        if let Some(function) = functions().find(|it| is_foreign && is_unlisted(it, scenario, &survey)) {
            return skip(format!("it needs `{}`, which the backend does not list", function.origins.join("` or `")));
        }
        let is_lent = |function: &Function| has_views && is_about_windows(function);
        let missing: Vec<&Function> =
            functions().filter(|it| !session.has(it.id) && !can_do_without(it) && !is_lent(it)).collect();
        // Only a foreign backend may lack an optional function.
        let optional = missing.iter().find(|function| is_foreign && !is_required(function, session));
        if let Some(function) = optional.or(missing.first().filter(|_| !scenario.binds(session.settings.strict).0)) {
            return skip(match function.family {
                Family::Agl if !session.has_any(Family::Agl) => "the backend has no AGL".to_owned(),
                Family::NsOpenGl if !session.has_any(Family::NsOpenGl) => "the backend has no NSOpenGL".to_owned(),
                _ => format!("missing symbol: the backend does not export {}", function.name),
            });
        }
        let only_asks = |call: &&Call| {
            let gives_object = call.values().any(|(it, value)| is_answer(it) && value.as_handle().is_some());
            call.info().role == Role::Query && !gives_object
        };
        let can_run = calls.iter().filter(|call| missing.iter().any(|it| it.id == call.function)).all(only_asks);
        let functions: Vec<String> = missing.iter().map(|function| function.name.to_owned()).collect();
        Ok((!functions.is_empty()).then_some(Obstacle::Missing { functions, can_run }))
    }
}

fn is_answer(param: &cgltrace_api::Param) -> bool {
    param.is_output() || param.name == "return"
}

/// The calls without those at the end that only tidy up, and of which nothing is expected.
fn essential_calls(scenario: &Scenario) -> Vec<&Call> {
    let mut calls: Vec<&Call> = scenario.trace.calls.iter().filter(|call| call.depth == 0).collect();
    let tidies = |call: &Call| {
        let releases = call.values().any(|(param, value)| param.life == Life::Releases && value.as_handle().is_some());
        releases && call.result == cgltrace_format::Value::Unknown
    };
    while calls.pop_if(|call| tidies(call)).is_some() {}
    calls
}

/// The tool's own records need no symbol, and CoreGraphics only tells the rules more about the display.
fn can_do_without(function: &Function) -> bool {
    function.family == Family::Record || (function.family == Family::System && function.name.starts_with("CG"))
}

pub(crate) fn is_about_windows(function: &Function) -> bool {
    function.name.starts_with("cgltraceView")
        || matches!(function.id, id::cgltraceWindowCreate | id::cgltraceWindowSetBounds | id::cgltraceWindowDestroy)
}

fn is_old_gl(function: &Function) -> bool {
    function.origins.iter().any(|origin| origin.starts_with("GL_VERSION_1_") || origin.starts_with("GL_VERSION_2_"))
}

/// Every CGL has its own functions and OpenGL up to 2.1. One with a layer has all that the layer's reference lists.
fn is_required(function: &Function, session: &Session) -> bool {
    match function.family {
        // No header declares that one, and no program needs it.
        Family::Cgl => function.id != id::CGLAreContextsShared,
        Family::Agl | Family::NsOpenGl => {
            session.has_any(function.family) && function.origins.iter().any(|origin| origin.ends_with("Reference"))
        }
        _ => is_old_gl(function),
    }
}

/// Whether it belongs only to extensions that the backend does not claim. To export it is no claim, unless
/// no extension has it.
fn is_unlisted(function: &Function, scenario: &Scenario, survey: &Survey) -> bool {
    let is_core = function.core && scenario.needs.iter().any(|need| matches!(&*need.name, "core" | "gl4"));
    let is_given = function.family != Family::Gl || is_old_gl(function) || is_core || scenario.is_recording();
    !is_given && !function.origins.iter().any(|origin| !origin.starts_with("GL_") || survey.lists(origin))
}
