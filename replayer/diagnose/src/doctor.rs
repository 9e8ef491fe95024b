//! Follows a replay, and hands each call to the checks that have a use for it.

use std::collections::BTreeSet;
use std::sync::Arc;

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Life, NameKind, Role, id};
use cgltrace_engine::{Flow, Observer, Scene, Skip};
use cgltrace_format::{Call, Handle, Header, Printer, Value};
use rustc_hash::FxHashMap;

use crate::causes::Causes;
use crate::draws::{self, Context, Draws, Others};
use crate::findings::{At, Draft, Findings, Id, without_numbers};
use crate::names::{Names, named};
use crate::requests::Requests;
use crate::sharing::Sharing;
use crate::traits::{self, ALL, GL_DEBUG_OUTPUT, Traits};
use crate::visit::Visit;
use crate::{Options, Report, errors, reasons, rules, shaders};

const MOST_SKIPPED: usize = 256;

/// The checks, and what they keep.
#[derive(Default)]
struct Checks {
    names: Names,
    sharing: Sharing,
    draws: Draws,
    requests: Requests,
    /// What is kept for the current context, whose handle is `handle`, and for the others.
    context: Context,
    handle: Option<Handle>,
    resting: FxHashMap<Option<Handle>, Context>,
    /// Why the `glBegin` of the open primitive failed, which fails its `glEnd` too.
    failed_begin: Option<Id>,
    /// Whether an error of the open primitive has been reported.
    is_primitive_reported: bool,
    /// GLX and EGL flush a context when another is made current, and CGL does not.
    switches_flush: bool,
}

pub struct Doctor {
    traits: Vec<Traits>,
    findings: Findings,
    causes: Causes,
    checks: Checks,
    /// By thread.
    sites: FxHashMap<u32, Arc<str>>,
    /// Of the call at hand: whether it has been looked at, whether its outcome is wanted even if GL takes it, and
    /// whether it has been made here already.
    is_looked_at: bool,
    is_followed: bool,
    is_made: bool,
    calls: u64,
    skipped: BTreeSet<String>,
}

fn text(call: &Call, name: &str) -> String {
    String::from_utf8_lossy(call.arg(name).as_bytes().unwrap_or_default()).into_owned()
}

impl Doctor {
    pub fn new(header: &Header, options: &Options) -> Self {
        let switches_flush = header.properties.contains_key("imported-from") && header.dialect != "macos";
        Self {
            traits: traits::of_every_function(),
            findings: Findings::new(Printer::new(header)),
            causes: Causes::default(),
            checks: Checks { requests: Requests::new(options), switches_flush, ..Checks::default() },
            sites: FxHashMap::default(),
            is_looked_at: false,
            is_followed: false,
            is_made: false,
            calls: 0,
            skipped: BTreeSet::new(),
        }
    }

    pub fn finish(self) -> Report {
        let ((findings, unlisted), has_sites) = (self.findings.finish(), !self.sites.is_empty());
        Report { findings, unlisted, calls: self.calls, skipped: self.skipped, has_sites, damage: None }
    }

    /// Runs checks, and leaves none of their own errors behind.
    fn visit<T>(
        &mut self,
        (number, call): (u64, &Call),
        scene: &mut Scene<'_, '_>,
        check: impl FnOnce(&mut Checks, &mut Visit<'_, '_, '_>) -> T,
    ) -> T {
        let (at, traits) =
            (At { number, call, site: self.sites.get(&call.thread) }, self.traits[call.function.index()]);
        let mut visit = Visit { at, traits, scene, findings: &mut self.findings, causes: &mut self.causes };
        let outcome = check(&mut self.checks, &mut visit);
        if reasons::any() || !reasons::are_given() {
            scene.take_error();
            reasons::take();
        }
        outcome
    }

    #[inline(never)]
    fn look_closely(&mut self, number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        self.causes.of_call = None;
        match call.info().family {
            Family::Gl => self.visit((number, call), scene, Checks::before),
            Family::Record if call.function == id::CallSite => {
                _ = self.sites.insert(call.thread, text(call, "places").into())
            }
            Family::Record => self.visit((number, call), scene, Checks::record),
            _ => {
                self.is_made = true;
                let made = self.visit((number, call), scene, Checks::request);
                made.unwrap_or_else(|skip| self.skipped(number, call, &skip));
            }
        }
    }
}

impl Checks {
    #[inline(never)]
    fn switch_to(&mut self, handle: Option<Handle>) {
        let next = self.resting.remove(&handle).unwrap_or_default();
        self.resting.insert(std::mem::replace(&mut self.handle, handle), std::mem::replace(&mut self.context, next));
        self.context.changed = ALL;
    }

    fn request(&mut self, visit: &mut Visit<'_, '_, '_>) -> Result<(), Skip> {
        let (call, before) = (visit.call(), visit.scene.context());
        let subject = call.args.first().and_then(Value::as_handle);
        let was_alive = subject.is_some_and(|context| visit.scene.context_address(context).is_some());
        self.requests.make(visit)?;
        self.context.changed |= visit.traits.changes;
        if visit.traits.reshapes_textures {
            self.draws.textures.reshaped();
        }
        if call.info().role == Role::Swap {
            self.sharing.flushed(if was_alive { subject } else { before });
            self.draws.swapped(visit, &mut self.context);
        }
        if self.switches_flush && visit.scene.context() != before {
            self.sharing.flushed(before);
        }
        if was_alive && subject.is_some_and(|context| visit.scene.context_address(context).is_none()) {
            self.sharing.flushed(subject);
            self.switch_to(None);
            self.resting.remove(&subject);
        }
        Ok(())
    }

    fn record(&mut self, visit: &mut Visit<'_, '_, '_>) {
        let call = visit.call();
        match call.function {
            id::RefusedRequest => self.requests.refused_by_layer(visit, text(call, "function"), &text(call, "cause")),
            id::MissingFunction => {
                let name = text(call, "name");
                let cure = "Call it only where the context's version or extensions have it. A Mac stops at GL 4.1.";
                let draft = Draft::error(&rules::MISSING, format!("a Mac has no {name}"), cure);
                visit.report(Draft { key: name.clone(), name: Some(name), ..draft });
            }
            id::ClientArray => self.context.keep_for_repeating(call),
            _ => {}
        }
    }

    fn before(&mut self, visit: &mut Visit<'_, '_, '_>) {
        if !visit.scene.has_context() {
            return self.requests.without_context(visit);
        }
        let context = visit.scene.context();
        if visit.traits.has_names && !self.context.is_compiling() {
            self.names.before(visit);
            if self.sharing.concerns(context) && visit.call().info().role != Role::Query {
                for (kind, name) in named(visit.call(), Life::Uses) {
                    let object = visit.object(kind, name);
                    self.sharing.used(visit, object);
                }
            }
        }
        let others =
            Others { names: &self.names, sharing: &mut self.sharing, failure: self.requests.failure_of(context) };
        self.draws.before(visit, &mut self.context, others);
    }

    /// The error that the call raised and that has not been reported.
    fn error(&mut self, visit: &mut Visit<'_, '_, '_>, reasons: &[reasons::Reason]) -> u32 {
        let told = reasons.iter().map(|reason| reason.code).find(|code| *code != GL_NO_ERROR).unwrap_or(GL_NO_ERROR);
        if visit.scene.is_in_primitive() {
            self.is_primitive_reported |= told != GL_NO_ERROR;
            return told;
        }
        // The replay hides the error of listing an extension that only the recorded machine had.
        if visit.call().function == id::glGetStringi && visit.call().result.as_bytes().is_some() {
            return reasons.iter().find(|reason| reason.rule.is_some()).map_or(GL_NO_ERROR, |reason| reason.code);
        }
        if told == GL_NO_ERROR && reasons::are_given() && !self.is_primitive_reported {
            return GL_NO_ERROR;
        }
        // The implementation has errors of its own, which it tells of and the program never gets.
        let error = visit.scene.take_error();
        if std::mem::take(&mut self.is_primitive_reported) { told } else { error }
    }

    fn after(&mut self, visit: &mut Visit<'_, '_, '_>) {
        let (function, context, reasons) = (visit.call().info(), visit.scene.context(), reasons::take());
        let error = self.error(visit, &reasons);
        if self.names.is_suspicious() {
            self.names.judge(visit, error != GL_NO_ERROR);
        }
        let failed_begin = if function.role == Role::End { self.failed_begin.take() } else { None };
        if error != GL_NO_ERROR {
            visit.causes.of_call = visit.causes.of_call.or(failed_begin);
            if error == GL_INVALID_FRAMEBUFFER_OPERATION
                && visit.causes.of_call.is_none()
                && !visit.scene.is_in_primitive()
            {
                visit.causes.of_call = draws::check_read(visit, self.requests.failure_of(context));
            }
            let id = errors::report(visit, error, &reasons);
            self.failed_begin = if function.role == Role::Begin { Some(id) } else { self.failed_begin };
        } else {
            self.follow(visit, &reasons);
        }
        let others = Others { names: &self.names, sharing: &mut self.sharing, failure: None };
        self.draws.after(visit, &mut self.context, others, error != GL_NO_ERROR);
    }

    /// Notes what a call that GL took has done.
    fn follow(&mut self, visit: &mut Visit<'_, '_, '_>, reasons: &[reasons::Reason]) {
        let (call, traits, context) = (visit.call(), visit.traits, visit.scene.context());
        traits.binds.inspect(|kind| visit.causes.set_binding(context, *kind, None));
        if traits.has_names {
            self.names.after(visit);
            named(call, Life::Releases).for_each(|(kind, name)| self.sharing.deleted(visit.object(kind, name)));
        }
        if traits.fills
            && !self.context.is_compiling()
            && let Some(object) = visit.subject()
        {
            self.names.filled(visit, object);
            self.sharing.changed(visit, object);
        }
        if traits.flushes {
            self.sharing.flushed(context);
        }
        match call.info().canonical {
            id::glSwapAPPLE => self.draws.swapped(visit, &mut self.context),
            id::glCompileShader => shaders::compiled(visit, reasons),
            id::glLinkProgram | id::glCreateShaderProgramv => {
                let program = shaders::linked(visit, reasons);
                self.draws.textures.linked(visit, program);
            }
            // A driver may refuse a binary of another, and the program then has to compile its source.
            id::glProgramBinary => {
                let program = visit.scene.live_name(NameKind::Program, visit.uint("program"));
                self.draws.textures.linked(visit, program);
            }
            id::glDisable if visit.uint("cap") == GL_DEBUG_OUTPUT => visit.ask().set_on(GL_DEBUG_OUTPUT, true),
            _ => errors::report_silent(visit, reasons),
        }
    }
}

impl Observer for Doctor {
    #[inline]
    fn look_before(&mut self, number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        (self.calls, self.is_made) = (number + 1, false);
        if scene.context() != self.checks.handle {
            self.checks.switch_to(scene.context());
        }
        let (traits, context) = (&self.traits[call.function.index()], &mut self.checks.context);
        self.is_looked_at = !traits.is_plain || !scene.has_context() || context.wants_every_call();
        self.is_followed = traits.is_followed
            || (traits.binds.is_some() && self.causes.has_bindings())
            || (call.function == id::glDisable && call.args[0] == Value::Int(GL_DEBUG_OUTPUT.into()));
        if self.is_looked_at {
            self.look_closely(number, call, scene);
            self.is_followed |= self.checks.names.is_suspicious() || self.checks.context.wants_every_call();
        } else {
            context.changed |= traits::changed_by(call, traits);
        }
    }

    fn makes(&mut self, _number: u64, _call: &Call) -> bool {
        !self.is_made
    }

    #[inline]
    fn look_after(&mut self, number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        if !self.is_followed && !reasons::any() && reasons::are_given() {
            return;
        }
        if !self.is_looked_at {
            self.causes.of_call = None;
        }
        if call.info().family == Family::Gl && scene.has_context() {
            self.visit((number, call), scene, Checks::after);
        } else {
            self.visit((number, call), scene, |_, _| ());
        }
    }

    fn after(&mut self, _number: u64, _recorded: &Call, _actual: &Call) -> Flow {
        Flow::Continue
    }

    fn skipped(&mut self, number: u64, call: &Call, skip: &Skip) {
        let name = if *skip == Skip::Foreign { text(call, "name") } else { call.function.name().to_owned() };
        let why = match skip {
            Skip::Unsafe(cause) if call.info().family == Family::Gl => cause.clone(),
            Skip::Uncaptured(param) if call.unfinished => format!("there is no memory behind `{param}`"),
            _ => return self.skipped.extend((self.skipped.len() < MOST_SKIPPED).then_some(name)),
        };
        let end = if call.unfinished { "the program ended inside" } else { "there is not the memory for" };
        let cure =
            "Bind the buffer object that the offset is into, or pass a pointer to as much memory as the call reads.";
        let draft = Draft::error(&rules::MEMORY, format!("{end} {name}: {why}"), cure);
        let cause = [NameKind::VertexArray, NameKind::Buffer]
            .iter()
            .find_map(|it| self.causes.binding(self.checks.handle, *it));
        let draft = Draft {
            key: without_numbers(&draft.message),
            is_of_call: true,
            cause: self.causes.of_call.or(cause),
            ..draft
        };
        self.findings.add(At { number, call, site: self.sites.get(&call.thread) }, draft);
    }
}
