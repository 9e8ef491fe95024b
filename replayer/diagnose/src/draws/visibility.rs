//! Draws of which nothing survives culling or the depth test.
//!
//! Sound programs have hidden draws all the time: the far side of a cube is one. So draws are judged together with all
//! others of the same state, and one visible sample clears them for good. That is also what makes it cheap, since
//! counting samples waits for the driver.

use cgltrace_api::gl::*;
use cgltrace_format::{Call, Handle};
use rustc_hash::FxHashMap;

use crate::ask::{Ask, constant};
use crate::findings::{At, Draft, Id};
use crate::rules;
use crate::visit::Visit;

/// Beyond this many draws of a state, only one in [`STRIDE`] is measured.
const MEASURED_DRAWS: u64 = 256;
const STRIDE: u64 = 61;
const MOST_STATES: usize = 1 << 12;
/// A primitive of more calls is not kept to be drawn again.
const MOST_CALLS: usize = 1 << 16;
/// A legacy context takes any name for a query, and a program that picks its own does not reach this.
const LEGACY_QUERY: u32 = 0x7F00_0000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State {
    context: Option<Handle>,
    program: u32,
    framebuffer: u32,
    /// The culled face and the front one.
    culling: Option<(u32, u32)>,
    depth_function: Option<u32>,
    /// Depth has not been cleared since the last swap, so each frame is judged on its own.
    is_stale: bool,
}

impl State {
    /// `None` where nothing is culled or tested for depth, or where failing the test is how a stencil is marked.
    pub fn of(ask: Ask<'_>, context: Option<Handle>, is_stale: bool) -> Option<Self> {
        let culling = ask.is_on(GL_CULL_FACE).then(|| (ask.uint(GL_CULL_FACE_MODE), ask.uint(GL_FRONT_FACE)));
        let depth_function = ask.is_on(GL_DEPTH_TEST).then(|| ask.uint(GL_DEPTH_FUNC)).filter(|it| *it != GL_ALWAYS);
        ((culling.is_some() || depth_function.is_some()) && !ask.is_on(GL_STENCIL_TEST)).then(|| Self {
            context,
            program: ask.uint(GL_CURRENT_PROGRAM),
            framebuffer: ask.uint(GL_DRAW_FRAMEBUFFER_BINDING),
            culling,
            depth_function,
            is_stale: is_stale && depth_function.is_some(),
        })
    }
}

#[derive(Default)]
struct Record {
    is_visible: bool,
    draws: u64,
    /// The finding, and how many times these draws count in it.
    finding: Option<(Id, u64)>,
}

/// A draw whose samples are being counted.
pub struct Measurement {
    state: State,
    query: u32,
    number: u64,
    site: Option<std::sync::Arc<str>>,
    /// The calls that make the draw again, unless they cannot.
    calls: Option<Vec<Call>>,
}

impl Measurement {
    /// Takes a call between `glBegin` and `glEnd`, or the latter.
    pub fn add(&mut self, call: &Call) {
        self.calls.take_if(|calls| calls.len() >= MOST_CALLS);
        if let Some(calls) = &mut self.calls {
            calls.push(call.clone());
        }
    }
}

#[derive(Default)]
pub struct Visibility(FxHashMap<State, Record>);

fn begin(ask: Ask<'_>, query: u32) {
    // SAFETY: it takes no pointer.
    unsafe { ask.table.glBeginQuery(GL_SAMPLES_PASSED, query) };
}

/// Whether any sample passed. Where the context cannot tell, it is taken that one did.
fn end(ask: Ask<'_>, query: u32) -> bool {
    let mut samples = 1;
    // SAFETY: it writes one value.
    unsafe {
        ask.table.glEndQuery(GL_SAMPLES_PASSED);
        ask.table.glGetQueryObjectuiv(query, GL_QUERY_RESULT, &mut samples);
    }
    samples > 0
}

impl Visibility {
    pub fn swapped(&mut self, context: Option<Handle>) {
        self.0.retain(|state, _| !state.is_stale || state.context != context);
    }

    /// Whether nothing more is to be learnt of a state in this frame.
    pub fn is_settled(&self, state: &State) -> bool {
        self.0.get(state).map_or(self.0.len() >= MOST_STATES, |record| record.is_visible)
    }

    /// Starts to count the samples of the call at hand, if its turn has come.
    pub fn start(
        &mut self,
        visit: &mut Visit<'_, '_, '_>,
        state: State,
        is_legacy: bool,
        may_repeat: bool,
    ) -> Option<Measurement> {
        let (ask, record) = (visit.ask(), self.0.entry(state).or_default());
        record.draws += 1;
        if let Some((id, times)) = &mut record.finding {
            visit.findings.again(*id);
            *times += 1;
        }
        if record.draws > MEASURED_DRAWS && !record.draws.is_multiple_of(STRIDE) {
            return None;
        }
        let mut query = LEGACY_QUERY;
        if !is_legacy {
            // SAFETY: there is room for one name.
            unsafe { ask.table.glGenQueries(1, &mut query) };
        }
        begin(ask, query);
        let calls = (may_repeat && record.finding.is_none()).then(|| vec![visit.call().clone()]);
        Some(Measurement { state, query, number: visit.at.number, site: visit.at.site.cloned(), calls })
    }

    /// Ends the count. A draw that GL refused tells nothing.
    pub fn finish(&mut self, visit: &mut Visit<'_, '_, '_>, measurement: Measurement, is_refused: bool) {
        let (ask, record) = (visit.ask(), self.0.entry(measurement.state).or_default());
        if end(ask, measurement.query) {
            record.is_visible = true;
            record.finding.take().inspect(|(id, times)| visit.findings.retract(*id, *times));
        } else if let Some(calls) = measurement.calls.as_ref().filter(|_| !is_refused) {
            let at = At { number: measurement.number, call: &calls[0], site: measurement.site.as_ref() };
            record.finding = blame(visit, &measurement, calls).map(|draft| (visit.findings.add(at, draft), 1));
        }
        // SAFETY: there is one name.
        unsafe { ask.table.glDeleteQueries(1, &measurement.query) };
    }
}

/// Draws again without the depth test, and then without culling, to see which of them lets nothing through.
fn blame(visit: &mut Visit<'_, '_, '_>, measurement: &Measurement, calls: &[Call]) -> Option<Draft> {
    let (ask, State { culling, depth_function, is_stale, .. }) = (visit.ask(), measurement.state);
    let tested = ask.is_on(GL_DEPTH_TEST);
    let mut shows_without = |capability: u32| {
        ask.set_on(capability, false);
        begin(ask, measurement.query);
        calls.iter().for_each(|call| _ = visit.scene.play(call));
        end(ask, measurement.query)
    };
    let hidden = (depth_function.is_some() && shows_without(GL_DEPTH_TEST)).then_some(depth_function).flatten();
    ask.set_on(GL_DEPTH_TEST, false);
    let culled = culling.filter(|_| hidden.is_none() && shows_without(GL_CULL_FACE));
    ask.set_on(GL_DEPTH_TEST, tested);
    ask.set_on(GL_CULL_FACE, culling.is_some());
    let draft = match (hidden.map(constant), culled) {
        (Some(function), _) if is_stale => Draft::warning(
            &rules::DEPTH,
            format!("every fragment fails the depth test ({function}), and depth was not cleared for this frame"),
            "Add GL_DEPTH_BUFFER_BIT to the frame's glClear, with glDepthMask on.",
        ),
        (Some(function), _) => Draft::warning(
            &rules::DEPTH,
            format!("every fragment fails the depth test ({function}), as in every other draw with this state"),
            "Clear depth before drawing, and see that glClearDepth, glDepthFunc and the projection agree on what is near.",
        ),
        // A frame that did not clear depth is judged on that alone.
        (_, Some(_)) if is_stale => return None,
        (_, Some((face, front))) => Draft::warning(
            &rules::CULLED,
            format!(
                "every polygon is culled ({}, with {} as the front), as in every other draw with this state",
                constant(face),
                constant(front)
            ),
            "Reverse the order of the vertices, change glFrontFace or glCullFace, or disable GL_CULL_FACE.",
        ),
        (None, None) => return None,
    };
    Some(Draft { key: draft.message.clone(), ..draft })
}
