//! Retaining, releasing and destroying, and what is left at the end.

use cgltrace_api::{HandleKind, id};
use cgltrace_format::{Call, Handle};

use super::Model;
use super::registry::Status;
use super::step::Step;
use crate::judge::Tally;
use crate::rule::{self, RuleId};

impl Model {
    /// The object of a function that takes nothing else.
    fn sole_object(&self, call: &Call) -> Option<Handle> {
        self.registry.live(call, call.info().params.first()?.name)
    }

    pub(super) fn retain(&mut self, step: &mut Step) -> Option<()> {
        let (call, handle) = (step.call, self.sole_object(step.call)?);
        step.handle_is(rule::RETAIN_RETURNS_OBJECT, &call.result, Some(handle));
        self.registry.lives.get_mut(&handle)?.owned += 1;
        Some(())
    }

    pub(super) fn retain_count(&mut self, step: &mut Step) -> Option<()> {
        let handle = self.sole_object(step.call)?;
        let (life, count) = (self.registry.lives.get(&handle)?, step.call.result.as_int()?);
        let (owned, held) = (i64::from(life.owned), i64::from(life.owned + life.holders));
        match self.pbuffers.get(&handle) {
            // No header says whether a context or a texture retains a pixel buffer.
            Some(pbuffer) if pbuffer.textured || held > owned => {
                let holds = count >= owned && (pbuffer.textured || count <= held);
                step.check(rule::RETAIN_COUNT, holds, || (format!("{owned} to {held}"), count.to_string()));
            }
            _ if held > owned => step.equal(rule::RETAIN_FORMAT_BY_CONTEXT, "count", held, count),
            _ => step.equal(rule::RETAIN_COUNT, "count", owned, count),
        }
        Some(())
    }

    pub(super) fn release(&mut self, step: &mut Step) -> Option<()> {
        let (call, handle) = (step.call, self.sole_object(step.call)?);
        step.settle()?;
        let life = self.registry.lives.get_mut(&handle)?;
        life.owned -= 1;
        let is_last = life.owned == 0;
        match handle.kind {
            HandleKind::Context if is_last => self.free_context(step, handle, rule::CURRENT_CLEARED_BY_DESTROY),
            HandleKind::Context if call.function == id::CGLDestroyContext => {
                self.detach(handle);
                // The reference clears the current context here, and the later headers only when it is freed.
                if self.threads.current(call.thread) == Some(handle) {
                    self.lose(handle);
                    self.threads.forget(call.thread);
                }
            }
            HandleKind::PixelFormat => self.collect_format(handle),
            HandleKind::PBuffer if is_last => self.free_pbuffer(handle),
            HandleKind::RendererInfo => {
                self.renderers.infos.remove(&handle);
                self.registry.set(handle, Status::Destroyed);
            }
            _ => {}
        }
        Some(())
    }

    pub(super) fn free_context(&mut self, step: &mut Step, handle: Handle, why: RuleId) {
        self.detach(handle);
        self.threads.free(step.call.thread, handle, why);
        self.registry.set(handle, Status::Destroyed);
        let Some(context) = self.contexts.remove(&handle) else { return };
        step.check(rule::APPLICATION_LOCK_LEFT_HELD, context.lock.is_none(), || {
            ("an unlock for every lock".to_owned(), "unbalanced lock: the context is destroyed while locked".to_owned())
        });
        self.gl.leave(context.group);
        if let Some(format) = self.registry.lives.get_mut(&context.format) {
            format.holders -= 1;
            self.collect_format(context.format);
        }
    }

    fn collect_format(&mut self, handle: Handle) {
        if self.registry.lives.get(&handle).is_some_and(|life| life.owned + life.holders == 0) {
            self.formats.live.remove(&handle);
            self.registry.set(handle, Status::Destroyed);
        }
    }

    pub(crate) fn finish(&self, tally: &mut Tally) {
        let mut lives: Vec<_> = self.registry.lives.iter().collect();
        lives.sort_by_key(|(_, life)| life.origin.0);
        for (handle, life) in lives {
            tally.at(life.origin.0, &life.origin.1).check(rule::APPLICATION_LEAK, life.owned == 0, || {
                let owned = life.owned;
                ("a release for every reference".to_owned(), format!("leak: {owned} still held when the trace ends"))
            });
            if let Some(lock) = self.contexts.get(handle).and_then(|context| context.lock.as_ref()) {
                tally.at(lock.first.0, &lock.first.1).check(rule::APPLICATION_LOCK_LEFT_HELD, false, || {
                    (
                        "an unlock for every lock".to_owned(),
                        "unbalanced lock: still held when the trace ends".to_owned(),
                    )
                });
            }
        }
    }
}
