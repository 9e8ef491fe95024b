//! Making contexts, sharing between them, and which one is current.

use cgltrace_api::{HandleKind, cgl::*};
use cgltrace_format::{Handle, Value};
use rustc_hash::FxHashMap;

use super::drawables::Drawable;
use super::formats::Format;
use super::locks::Lock;
use super::options::Settings;
use super::registry::Status;
use super::step::{Step, int};
use super::{Fact, Model, gl};
use crate::rule::{self, RuleId};

pub(super) struct Context {
    pub(super) format: Handle,
    /// The first context of its share group.
    pub(super) group: Handle,
    /// What `CGLGetShareGroup` has called that group.
    group_name: Option<Handle>,
    pub(super) screen: Option<Fact<i32>>,
    pub(super) drawable: Drawable,
    pub(super) settings: Settings,
    pub(super) lock: Option<Lock>,
    pub(super) gl: gl::Context,
}

/// The current context of each thread. `None` inside: not known.
#[derive(Default)]
pub(super) struct Threads(FxHashMap<u32, Option<Fact<Option<Handle>>>>);

impl Threads {
    fn fact(&self, thread: u32) -> Option<Fact<Option<Handle>>> {
        let why = if self.0.is_empty() { rule::CURRENT_INITIALLY_NONE } else { rule::CURRENT_PER_THREAD };
        self.0.get(&thread).copied().unwrap_or(Some(Fact { value: None, why }))
    }

    pub(super) fn current(&self, thread: u32) -> Option<Handle> {
        self.fact(thread)?.value
    }

    pub(super) fn is_known(&self, thread: u32) -> bool {
        self.fact(thread).is_some()
    }

    fn set(&mut self, thread: u32, value: Option<Handle>, why: RuleId) {
        self.0.values_mut().flatten().for_each(|other| other.why = rule::CURRENT_PER_THREAD);
        self.0.insert(thread, Some(Fact { value, why }));
    }

    pub(super) fn forget(&mut self, thread: u32) {
        self.0.insert(thread, None);
    }

    /// `thread` frees `context`. What other threads then see is not documented.
    pub(super) fn free(&mut self, thread: u32, context: Handle, why: RuleId) {
        for (&other, fact) in self.0.iter_mut().filter(|(_, fact)| fact.is_some_and(|it| it.value == Some(context))) {
            *fact = (other == thread).then_some(Fact { value: None, why });
        }
    }
}

impl Model {
    pub(super) fn format_of(&self, context: Handle) -> Option<&Format> {
        self.formats.live.get(&self.contexts.get(&context)?.format)
    }

    pub(super) fn create_context(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        self.may_run_short(step);
        if step.code().is_some_and(|code| code != kCGLNoError) && *call.arg("ctx") != Value::Null {
            step.handle_is(rule::CONTEXT_FAILURE_NULL, call.arg("ctx"), None);
        }
        let format = self.registry.live(call, "pix")?;
        let share = self.registry.live(call, "share");
        if let Some((new, old)) = self.formats.live.get(&format).zip(share.and_then(|share| self.format_of(share))) {
            vet_sharing(step, new, old);
        }
        step.settle()?;
        if *call.arg("ctx") != Value::Unknown {
            step.equal(rule::CONTEXT_CREATED, "a context is made", true, call.handle("ctx").is_some());
        }
        let handle = call.handle("ctx")?;
        let group = share.and_then(|share| self.contexts.get(&share)).map_or(handle, |share| share.group);
        let context = Context {
            format,
            group,
            group_name: None,
            screen: Some(Fact { value: 0, why: rule::SCREEN_INITIAL }),
            drawable: Drawable::None,
            settings: Settings::default(),
            lock: None,
            gl: gl::Context::new(&self.formats.live.get(&format)?.request),
        };
        self.registry.create(handle, step.number, call);
        self.registry.lives.get_mut(&format)?.holders += 1;
        self.gl.join(group);
        let is_followed = context.gl.is_followed();
        self.contexts.insert(handle, context);
        if !is_followed {
            self.lose(handle);
        }
        Some(())
    }

    pub(super) fn copy_context(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (source, target) = (self.registry.live(call, "src")?, self.registry.live(call, "dst")?);
        let (from, to) = (self.format_of(source)?, self.format_of(target)?);
        // The core profile has no attribute groups.
        let has_core = from.request.is_core() || to.request.is_core();
        step.leave_open(source == target || has_core);
        step.excuse(from.same_renderers(to) != Some(true), &[kCGLBadMatch]);
        step.settle()?;
        self.copy_gl_state(source, target, int(call, "mask")? as u32, has_core)
    }

    pub(super) fn set_current(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        step.settle();
        if step.failed() {
            let kept = self.threads.fact(call.thread)?.value;
            self.threads.set(call.thread, kept, rule::CURRENT_KEPT_ON_FAILURE);
        } else if step.must_fail() {
            self.lose_current(call.thread);
            self.threads.forget(call.thread);
        } else {
            let context = call.handle("ctx");
            self.threads.set(
                call.thread,
                context,
                if context.is_some() { rule::CURRENT_SET } else { rule::CURRENT_RELEASED },
            );
        }
        Some(())
    }

    pub(super) fn get_current(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        self.adopt(call);
        let fact = self.threads.fact(call.thread)?;
        let is_unfollowed =
            |handle: Option<Handle>| handle.is_some_and(|it| self.registry.status(it) == Status::Unfollowed);
        // Whoever else has the context may have freed it; and a Mac's frameworks set contexts that no trace shows.
        if !(is_unfollowed(fact.value) || (step.is_macos() && is_unfollowed(call.result.as_handle()))) {
            step.handle_is(fact.why, &call.result, fact.value);
        }
        Some(())
    }

    pub(super) fn get_format(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let format = self.context(call)?.1.format;
        step.handle_is(rule::CONTEXT_FORMAT, &call.result, Some(format));
        self.adopt(call);
        self.registry.lives.get_mut(&format)?.borrowed = true;
        Some(())
    }

    pub(super) fn get_share_group(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (handle, group) = self.context(call).map(|(handle, context)| (handle, context.group))?;
        if call.result == Value::Unknown {
            return None;
        }
        let name = call.result.as_handle().filter(|name| name.kind == HandleKind::ShareGroup);
        let agrees =
            |other: &Context| other.group_name.is_none() || (other.group == group) == (other.group_name == name);
        step.check(rule::SHARE_GROUP, name.is_some() && self.contexts.values().all(agrees), || {
            ("one group for the contexts that share, and for no others".to_owned(), "another answer".to_owned())
        });
        self.contexts.get_mut(&handle)?.group_name = name;
        Some(())
    }
}

fn vet_sharing(step: &mut Step, new: &Format, old: &Format) {
    let is_clear = !new.request.is_unclear && !old.request.is_unclear;
    step.refuse(is_clear && new.request.is_core() != old.request.is_core(), rule::SHARE_PROFILES, &[kCGLBadMatch]);
    let same = new.same_renderers(old);
    step.refuse(same == Some(false), rule::SHARE_RENDERERS, &[kCGLBadMatch]);
    let may_differ = step.is_macos() && new.request.list != old.request.list;
    step.excuse(
        same.is_none() || may_differ || !is_clear || new.request.profile() != old.request.profile(),
        &[kCGLBadMatch],
    );
}
