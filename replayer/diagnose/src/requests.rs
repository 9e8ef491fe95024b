//! The calls outside GL: requests that the machine refuses, and threads that are left with no context.

use cgltrace_api::cgl::*;
use cgltrace_api::{Family, FunctionId, Group, HandleKind, Life, Role, id};
use cgltrace_engine::Skip;
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;

use crate::findings::{Draft, Id};
use crate::traits::Paints;
use crate::visit::Visit;
use crate::{Options, rules};

/// The ids of the windows that stand in for refused drawables. No trace has so many of its own.
const WINDOWS_FROM: u32 = 2_000_000;
const MOST_REMEMBERED: usize = 4096;

/// What a thread did last about its context.
#[derive(Default)]
struct Thread {
    /// How it came to have none.
    loss: Option<String>,
    cause: Option<Id>,
    /// The finding for its calls since, the first of them, and whether a draw was among them.
    stretch: Option<(Id, String, bool)>,
}

#[derive(Default)]
pub struct Requests {
    options: Options,
    threads: FxHashMap<u32, Thread>,
    pbuffer_sizes: FxHashMap<Handle, [i64; 2]>,
    windows: u32,
    /// Requests that failed in the trace too. A program may be probing, and then a later one succeeds.
    unmet: FxHashMap<FunctionId, Vec<Id>>,
    /// The last failure of a call on each context.
    failures: FxHashMap<Handle, String>,
}

fn made(call: &Call) -> impl Iterator<Item = &Value> {
    call.values().filter(|(param, _)| param.life == Life::Creates).map(|(_, value)| value)
}

fn has_failed(call: &Call) -> bool {
    let (function, result) = (call.info(), call.result.as_int());
    (function.result.c_type == "CGLError" && result.is_some_and(|code| code != 0))
        || (function.family == Family::Agl && function.result.c_type == "GLboolean" && result == Some(0))
        || made(call).any(|value| matches!(value, Value::Null | Value::NoHandle))
}

/// Whether a program cannot do without what the function asks for.
fn is_need(function: FunctionId) -> bool {
    ["ChoosePixelFormat", "Create", "_init", "SetOffScreen", "FullScreen"].iter().any(|it| function.name().contains(it))
}

impl Requests {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), ..Self::default() }
    }

    /// Makes a call of CGL or a layer on it, and looks at how it went.
    pub fn make(&mut self, visit: &mut Visit<'_, '_, '_>) -> Result<(), Skip> {
        let (call, had_context) = (visit.call(), visit.scene.has_context());
        let actual = visit.scene.play(call)?;
        let actual = actual.as_ref().unwrap_or(call);
        if let (Some(pbuffer), Some(width), Some(height)) =
            (call.handle("pbuffer"), call.int("width"), call.int("height"))
        {
            remember(&mut self.pbuffer_sizes, pbuffer, [width, height]);
        }
        let is_failure = call.info().role != Role::Query && has_failed(actual);
        let failure = is_failure.then(|| describe(visit, actual));
        let cause = match &failure {
            Some(failure) => self.failed(visit, failure),
            None => {
                self.met(visit, call.function);
                None
            }
        };
        let (number, name) = (visit.at.number, call.function.name());
        if visit.scene.has_context() {
            self.threads.remove(&call.thread);
        } else if had_context
            || failure.is_some()
            || cause.is_some()
            || name.contains("Current") && call.info().role != Role::Query
        {
            let thread = self.threads.entry(call.thread).or_default();
            let handles = call.args.iter().filter_map(Value::as_handle);
            thread.cause = cause.or_else(|| handles.filter_map(|it| visit.causes.handle(it)).next());
            match failure {
                Some(failure) => thread.loss = Some(format!("call {number} failed: {name} gave {failure}")),
                None if had_context => thread.loss = Some(format!("call {number} ({name}) left it with none")),
                None => {}
            }
        }
        Ok(())
    }

    fn met(&mut self, visit: &mut Visit<'_, '_, '_>, function: FunctionId) {
        self.unmet.remove(&function).into_iter().flatten().for_each(|id| visit.findings.retract(id, 1));
    }

    fn note_unmet(&mut self, function: FunctionId, id: Id) {
        let unmet = self.unmet.entry(function).or_default();
        unmet.extend((unmet.len() < MOST_REMEMBERED).then_some(id));
    }

    fn failed(&mut self, visit: &mut Visit<'_, '_, '_>, failure: &str) -> Option<Id> {
        let (call, name) = (visit.call(), visit.call().function.name());
        if let Some(context) = call.handle("ctx") {
            remember(&mut self.failures, context, format!("call {} failed: {name} gave {failure}", visit.at.number));
        }
        let (machine, was_refused) = (self.options.machine.as_ref()?, has_failed(call));
        let inputs = call.values().filter(|(param, _)| param.life != Life::Creates);
        let cause = inputs.filter_map(|(_, value)| visit.causes.handle(value.as_handle()?)).next();
        let is_adapted_to = name.contains("VirtualScreen") || call.info().family == Family::System;
        if is_adapted_to || (was_refused && !(self.options.ran_on_machine && is_need(call.function))) {
            return None;
        }
        let cure = match name {
            _ if name.contains("PixelFormat") => "Ask for less, and fall back to another format when none is found.",
            _ if name.contains("Buffer") || name.contains("OffScreen") => "Draw into a framebuffer object instead.",
            _ if name.contains("FullScreen") => "Draw into a window that covers the screen instead.",
            _ => "Test the result, and do without it.",
        };
        let draft = Draft::error(&rules::REQUEST, format!("{machine} refuses {name}: {failure}"), cure);
        let id = visit.report(Draft { key: draft.message.clone(), is_of_call: true, cause, ..draft });
        if was_refused {
            self.note_unmet(call.function, id);
        } else if !self.stand_in(visit) {
            let made = made(call).filter_map(Value::as_handle);
            made.chain(call.handle("ctx").filter(|_| name.contains("Set")))
                .for_each(|it| visit.causes.set_handle(it, Some(id)));
        }
        Some(id)
    }

    /// Gets the machine's nearest to what was refused, so that the rest of the trace can be held against it too.
    fn stand_in(&mut self, visit: &mut Visit<'_, '_, '_>) -> bool {
        let call = visit.call();
        let mut play = |call: Call| visit.scene.play(&call).ok().flatten().filter(|actual| !has_failed(actual));
        if call.function == id::CGLChoosePixelFormat {
            let mut plain = call.clone();
            plain.args[0] = Value::ints(&plain_attributes(&call.args[0].as_ints().unwrap_or_default()));
            return play(plain).is_some();
        }
        let size = match call.function {
            id::CGLSetPBuffer => call.handle("pbuffer").and_then(|pbuffer| self.pbuffer_sizes.get(&pbuffer).copied()),
            id::CGLSetOffScreen => call.int("width").zip(call.int("height")).map(<[i64; 2]>::from),
            id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay => Some([1920, 1080]),
            _ => None,
        };
        let Some([width, height]) = size else { return false };
        self.windows += 1;
        let window = Value::handle(HandleKind::Window, WINDOWS_FROM + self.windows);
        play(
            Call::new(id::cgltraceWindowCreate, [0, 0, width, height].map(Value::Int).into()).returning(window.clone()),
        );
        let Some(Call { result: window_id, .. }) = play(Call::new(id::cgltraceWindowGetID, vec![window])) else {
            return false;
        };
        play(Call::new(id::CGLSetSurface, vec![call.args[0].clone(), Value::Int(1), window_id, Value::Int(1)]))
            .is_some()
    }

    /// A layer has refused a request of GLX or EGL as a Mac would. Toolkits go on to ask for less.
    pub fn refused_by_layer(&mut self, visit: &mut Visit<'_, '_, '_>, function: String, reason: &str) {
        let message = format!("a Mac refuses {function}: {reason}");
        let cure = "Ask for a legacy context of 2.1, or a forward-compatible core one of 3.2 to 4.1.";
        let draft =
            Draft { key: message.clone(), name: Some(function), ..Draft::error(&rules::REQUEST, message, cure) };
        let id = visit.report(draft);
        self.note_unmet(id::CGLCreateContext, id);
        self.threads.entry(visit.call().thread).or_default().cause = Some(id);
    }

    /// The last failure of a call on `context`.
    pub fn failure_of(&self, context: Option<Handle>) -> Option<&str> {
        self.failures.get(&context?).map(String::as_str)
    }

    /// For a GL call on a thread with no context. One finding stands for all until the thread has one, at the first
    /// draw if there is any.
    pub fn without_context(&mut self, visit: &mut Visit<'_, '_, '_>) {
        let (number, call) = (visit.at.number, visit.call());
        let (thread, is_draw) = (self.threads.entry(call.thread).or_default(), visit.traits.paints != Paints::Nothing);
        let draft = |first: &str| {
            let loss = thread.loss.as_deref().unwrap_or("it has never made one current");
            let message = format!(
                "thread {} has no current context, so its GL calls from {first} on do nothing: {loss}",
                call.thread
            );
            let cure = "Make a context current on this thread first. On a Mac, a GL call without one may crash.";
            let key = crate::findings::without_numbers(loss);
            Draft { key, cause: thread.cause, is_of_call: true, ..Draft::error(&rules::NO_CONTEXT, message, cure) }
        };
        match &thread.stretch {
            Some((id, first, false)) if is_draw => {
                visit.findings.again(*id);
                visit.findings.move_to(*id, visit.at, draft(first));
                thread.stretch = Some((*id, String::new(), true));
            }
            Some((id, ..)) => visit.findings.again(*id),
            None => {
                let first = format!("call {number} ({})", call.function.name());
                let id = visit.report(draft(&first));
                // A repeat leaves the finding where it is.
                thread.stretch = Some((id, first, is_draw || visit.findings.count(id) > 1));
            }
        }
    }
}

fn remember<T>(map: &mut FxHashMap<Handle, T>, handle: Handle, value: T) {
    if map.len() >= MOST_REMEMBERED {
        map.clear();
    }
    map.insert(handle, value);
}

/// The result of a failed call, with the backend's reason.
fn describe(visit: &Visit<'_, '_, '_>, actual: &Call) -> String {
    // SAFETY: it gives null, as where the backend lacks it, or a string that lasts until the next call.
    let reason = unsafe { visit.scene.table().cgltraceLastReason().as_ref().map(|it| std::ffi::CStr::from_ptr(it)) };
    let reason = reason.map(|reason| reason.to_string_lossy()).filter(|reason| !reason.is_empty());
    let result = match actual.result.as_int() {
        Some(0) if actual.info().result.c_type == "CGLError" => "no match".to_owned(),
        _ => visit.findings.printer().value(&actual.info().result, &actual.result),
    };
    reason.map_or_else(|| result.clone(), |reason| format!("{result} ({reason})"))
}

/// The attributes that change what GL does, as any machine has them.
#[allow(non_upper_case_globals, reason = "patterns name constants as C does")]
fn plain_attributes(list: &[i32]) -> Vec<i32> {
    let take_value = Group::named("CGLPixelFormatAttribute").map_or(&[][..], |group| group.take_value);
    let (mut items, mut plain) = (list.iter().copied(), Vec::new());
    while let Some(attribute @ 1..) = items.next() {
        let value = if take_value.contains(&attribute.into()) { items.next().unwrap_or(0) } else { 0 };
        match attribute {
            kCGLPFADoubleBuffer => plain.push(attribute),
            kCGLPFAOpenGLProfile => plain.extend([attribute, value.min(kCGLOGLPVersion_GL3_Core)]),
            kCGLPFADepthSize | kCGLPFAStencilSize | kCGLPFAAlphaSize => plain.extend([attribute, value.min(8)]),
            _ => {}
        }
    }
    plain.push(0);
    plain
}
