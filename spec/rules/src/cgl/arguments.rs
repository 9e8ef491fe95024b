//! What holds for every function: handles must be alive and of the right kind, and pointers must not be null.

use cgltrace_api::{HandleKind, Life, Param, Role, Shape, cgl::*, id};
use cgltrace_format::{Call, Handle, Value};

use super::Model;
use super::registry::Status;
use super::step::Step;
use crate::rule::{self, RuleId};

/// The kinds that the model follows, with the rule for NULL and the codes for a bad one.
fn refusal(kind: HandleKind) -> Option<(RuleId, &'static [i32])> {
    match kind {
        HandleKind::Context => Some((rule::HANDLE_NULL_CONTEXT, &[kCGLBadContext])),
        HandleKind::PixelFormat => Some((rule::HANDLE_NULL_FORMAT, &[kCGLBadPixelFormat])),
        HandleKind::RendererInfo => Some((rule::HANDLE_NULL_RENDERER_INFO, &[kCGLBadRendererInfo])),
        HandleKind::PBuffer => Some((rule::HANDLE_NULL_PBUFFER, &[kCGLBadAddress, kCGLBadDrawable, kCGLBadValue])),
        _ => None,
    }
}

fn followed(call: &Call) -> impl Iterator<Item = (&'static Param, Handle)> {
    call.values().filter_map(|(param, value)| Some((param, value.as_handle().filter(|it| refusal(it.kind).is_some())?)))
}

impl Model {
    pub(super) fn vet_arguments(&mut self, step: &mut Step) {
        let call = step.call;
        for (param, value) in call.info().params.iter().zip(&call.args) {
            if param.shape != Shape::Value {
                vet_pointer(step, value);
            } else if let Some((null_rule, codes)) = param.handle_kind().and_then(refusal) {
                let codes = if param.name == "share" { &[kCGLBadContext, kCGLBadMatch] } else { codes };
                match value {
                    Value::Handle(handle) => self.vet_handle(step, param, *handle, codes),
                    _ if param.name == "share" || call.function == id::CGLSetCurrentContext => {}
                    _ if null_rule == rule::HANDLE_NULL_PBUFFER => step.refuse_somehow(true, null_rule, codes),
                    _ => step.refuse(true, null_rule, codes),
                }
            }
        }
        if step.must_fail() && step.code().is_none() && call.info().returns() && call.result != Value::Unknown {
            let is_nothing = matches!(call.result, Value::Null | Value::Int(0));
            step.check(rule::HANDLE_BAD_GIVES_NOTHING, is_nothing, || ("NULL or 0".into(), "something else".into()));
        }
    }

    fn vet_handle(&mut self, step: &mut Step, param: &Param, handle: Handle, codes: &'static [i32]) {
        let status = self.registry.status(handle);
        let right_kind = Some(handle.kind) == param.handle_kind();
        // A Mac's trace lacks what its frameworks made before the tracer was in place.
        let unseen = status == Status::Unissued && step.is_macos() && !step.failed();
        if right_kind && (unseen || status == Status::Unfollowed) {
            self.registry.set(handle, Status::Unfollowed);
            step.blind = true;
            return;
        }
        let life = self.registry.lives.get(&handle);
        let given_up = life.is_some_and(|life| life.owned == 0 && (!life.borrowed || param.life == Life::Releases));
        let gone = matches!(status, Status::Destroyed | Status::Lingering);
        let name = param.name;
        step.check(rule::APPLICATION_USE_AFTER_DESTROY, !gone && !given_up, || {
            (format!("a live object in `{name}`"), "use after destroy".to_owned())
        });
        step.check(rule::APPLICATION_UNKNOWN_HANDLE, right_kind && status != Status::Unissued, || {
            let came = if right_kind { "a pointer that no call gave out" } else { "an object of another kind" };
            (format!("a {} in `{name}`", param.c_type), came.to_owned())
        });
        step.blind |= right_kind && (status == Status::Lingering || (given_up && param.life == Life::Releases));
        step.refuse(!right_kind, rule::HANDLE_WRONG_KIND, codes);
        step.refuse(right_kind && status == Status::Destroyed, rule::HANDLE_STALE, codes);
        step.refuse(right_kind && status == Status::Unissued, rule::HANDLE_UNISSUED, codes);
    }

    /// After a call that did something of which the model cannot say what, its objects are no longer judged.
    pub(super) fn give_up_on(&mut self, call: &Call) {
        let changes = call.info().role != Role::Query;
        for (param, handle) in followed(call) {
            let status = self.registry.status(handle);
            let is_output = param.is_output() || param.name == "return";
            if (changes && status == Status::Live) || (is_output && status == Status::Unissued) {
                self.unfollow(handle);
            }
        }
    }

    /// Objects that a library made or gave out inside one of its own calls may reach the program later.
    pub(crate) fn adopt(&mut self, call: &Call) {
        for (_, handle) in followed(call) {
            if self.registry.status(handle) == Status::Unissued {
                self.registry.set(handle, Status::Unfollowed);
            }
        }
    }

    pub(super) fn unfollow(&mut self, handle: Handle) {
        if handle.kind == HandleKind::Context {
            self.lose(handle);
            self.detach(handle);
        }
        self.spoil_pbuffer(handle);
        self.registry.set(handle, Status::Unfollowed);
    }
}

fn vet_pointer(step: &mut Step, value: &Value) {
    // Apple's later headers let the version's pointers be null, and CGLGetSurface has no header.
    if matches!(step.call.function, id::CGLGetVersion | id::CGLGetSurface) {
        return step.leave_open(*value == Value::Null);
    }
    step.refuse(*value == Value::Null, rule::CALL_NULL_POINTER, &[kCGLBadAddress]);
    step.blind |= *value == Value::Uncaptured;
}
