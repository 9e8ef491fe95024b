//! Undoes what a list of calls left behind, so that the next one finds the backend as good as new.

use std::collections::BTreeSet;

use cgltrace_api::{FUNCTIONS, Family, HandleKind, Life, Role, id};
use cgltrace_format::{Call, Handle, Value};

#[derive(Default)]
pub(super) struct Leftovers {
    /// One for each reference that is held, the oldest first.
    references: Vec<Handle>,
    /// One for each time that a thread holds the lock of a context.
    locks: Vec<(u32, Handle)>,
    threads: BTreeSet<u32>,
    has_used_agl: bool,
    has_used_classes: bool,
    has_used_displays: bool,
}

fn remove_last<T: PartialEq>(items: &mut Vec<T>, item: &T) {
    if let Some(at) = items.iter().rposition(|it| it == item) {
        items.remove(at);
    }
}

impl Leftovers {
    pub(super) fn note(&mut self, call: &Call) {
        let function = call.info();
        self.threads.insert(call.thread);
        self.has_used_agl |= function.family == Family::Agl;
        self.has_used_classes |= function.family == Family::NsOpenGl;
        self.has_used_displays |= matches!(call.function, id::CGCaptureAllDisplays | id::CGDisplayCapture);
        if function.result.c_type == "CGLError" && call.result != Value::Int(0) {
            return;
        }
        for (param, value) in call.values() {
            let Some(handle) = value.as_handle().filter(|it| Some(it.kind) == param.handle_kind()) else { continue };
            match (param.life, function.role) {
                (Life::Creates, _) => self.references.push(handle),
                (Life::Retains, _) if self.references.contains(&handle) => self.references.push(handle),
                (Life::Releases, _) => remove_last(&mut self.references, &handle),
                (_, Role::Lock) => self.locks.push((call.thread, handle)),
                (_, Role::Unlock) => remove_last(&mut self.locks, &(call.thread, handle)),
                _ => {}
            }
        }
    }

    pub(super) fn into_calls(mut self) -> Vec<Call> {
        let mut calls = Vec::new();
        for (thread, context) in self.locks.into_iter().filter(|(_, context)| self.references.contains(context)) {
            calls.push(Call::new(id::CGLUnlockContext, vec![Value::Handle(context)]).on_thread(thread));
        }
        for &thread in &self.threads {
            let clear = |function, args| Call::new(function, args).on_thread(thread);
            calls.extend(self.has_used_agl.then(|| clear(id::aglSetCurrentContext, vec![Value::Null])));
            calls.extend(self.has_used_classes.then(|| clear(id::NSOpenGLContext_clearCurrentContext, Vec::new())));
            calls.push(Call::new(id::CGLSetCurrentContext, vec![Value::Null]).on_thread(thread));
        }
        // Contexts go first, since they may be attached to the others.
        self.references.retain(|handle| handle.kind != HandleKind::Sync);
        self.references
            .sort_by_key(|it| matches!(it.kind, HandleKind::Context | HandleKind::AglContext | HandleKind::NsContext));
        calls.extend(self.references.into_iter().rev().filter_map(release));
        calls.extend(self.has_used_displays.then(|| Call::new(id::CGReleaseAllDisplays, Vec::new())));
        calls.extend(self.has_used_agl.then(|| Call::new(id::aglGetError, Vec::new())));
        calls
    }
}

fn release(handle: Handle) -> Option<Call> {
    let function = FUNCTIONS.iter().find(|function| {
        matches!(function.params, [only] if only.life == Life::Releases && only.handle_kind() == Some(handle.kind))
    })?;
    Some(Call::new(function.id, vec![Value::Handle(handle)]))
}
