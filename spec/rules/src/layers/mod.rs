//! The model of AGL and the NSOpenGL classes. Both keep the same kinds of object, so they share one store.

mod agl;
mod nsopengl;
mod objects;

use cgltrace_api::cgl::kCGLGOResetLibrary;
use cgltrace_api::{Family, HandleKind, Life, Role, id};
use cgltrace_format::{Call, Handle, Value};

use crate::judge::{Judge, Tally};
use crate::rule::{self, RuleId};
use objects::Objects;

#[derive(Default)]
pub(crate) struct Model {
    objects: Objects,
    flag: agl::Flag,
    /// The library has been reset, and no document says what is left of the objects.
    blind: bool,
}

impl Model {
    /// With `ample`, memory, a driver and a window server are known to be there.
    pub(crate) fn observe(&mut self, judge: &mut Judge, ample: bool) {
        let call = judge.call;
        match call.info().family {
            _ if self.blind => {}
            Family::Agl => {
                self.objects.vet(judge);
                agl::observe(&mut self.objects, &mut self.flag, judge, ample);
                self.blind = call.function == id::aglResetLibrary;
            }
            Family::NsOpenGl => {
                self.objects.vet(judge);
                nsopengl::observe(&mut self.objects, judge, ample);
            }
            Family::Cgl => self.observe_cgl(call),
            Family::System => self.observe_system(call),
            Family::Gl | Family::Record => {}
        }
    }

    /// A program may reach beneath a layer, and change there what the layer reports.
    fn observe_cgl(&mut self, call: &Call) {
        match call.function {
            id::CGLSetCurrentContext => _ = self.objects.current.insert(call.thread, None),
            id::CGLSetOption | id::CGLSetGlobalOption => self.blind |= int(call, "pname") == Some(kCGLGOResetLibrary),
            _ if call.info().role == Role::State && call.handle("ctx").is_some() => {
                let creates = call.values().any(|(param, _)| matches!(param.life, Life::Creates | Life::Retains));
                self.objects.contexts.values_mut().filter(|_| !creates).for_each(|context| context.forget());
            }
            _ => {}
        }
    }

    fn observe_system(&mut self, call: &Call) {
        for (param, value) in call.values() {
            let handle = value.as_handle().filter(|it| matches!(it.kind, HandleKind::Window | HandleKind::View));
            match (param.life, handle) {
                (Life::Creates, Some(handle)) => self.objects.add_place(handle, call.handle("window")),
                (Life::Releases, Some(handle)) => self.objects.remove_place(handle),
                _ => {}
            }
        }
    }

    pub(crate) fn finish(&self, tally: &mut Tally) {
        let mut origins: Vec<_> = self.objects.origins.values().filter(|_| !self.blind).collect();
        origins.sort_by_key(|(number, _)| *number);
        for (number, call) in origins {
            tally.at(*number, call).check(rule::APPLICATION_LEAK, false, || {
                ("the object is destroyed".to_owned(), "leak: it is alive when the trace ends".to_owned())
            });
        }
    }
}

fn int(call: &Call, name: &str) -> Option<i32> {
    call.int(name).map(|value| value as i32)
}

/// Holds a handle, which is an output or the result, against those that it may be. `None` is NULL.
fn handle_among(judge: &mut Judge, rule: RuleId, value: &Value, allowed: &[Option<Handle>]) {
    if matches!(value, Value::Handle(_) | Value::Null | Value::NoHandle) && !allowed.is_empty() {
        judge.check(rule, allowed.contains(&value.as_handle()), || {
            let expected = if allowed[0].is_some() { "the object that the program gave or was given" } else { "NULL" };
            (expected.to_owned(), if value.as_handle().is_some() { "another object" } else { "NULL" }.to_owned())
        });
    }
}

/// The CGL object beneath a layer's is there, and is the one that was `known`, if any was.
fn same_cgl_object(judge: &mut Judge, rule: RuleId, value: &Value, known: &mut Option<Handle>) {
    if matches!(value, Value::Handle(_) | Value::Null | Value::NoHandle) {
        let holds = value.as_handle().is_some_and(|handle| *known.get_or_insert(handle) == handle);
        judge.check(rule, holds, || ("its one CGL object".to_owned(), "NULL, or another".to_owned()));
    }
}
