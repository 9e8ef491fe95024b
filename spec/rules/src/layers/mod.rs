//! The model of AGL and the NSOpenGL classes. Both keep the same kinds of object, so they share one store.

mod agl;
mod beneath;
mod nsopengl;
mod objects;

use cgltrace_api::cgl::kCGLGOResetLibrary;
use cgltrace_api::{Family, HandleKind, Life, Role, id};
use cgltrace_format::{Call, Handle, Value};

use crate::judge::{Judge, Tally};
use crate::rule::{self, RuleId};
use crate::{Layer, cgl};
use beneath::Beneath;
use objects::Objects;

#[derive(Default)]
pub(crate) struct Model {
    objects: Objects,
    agl: agl::Library,
    /// By [`Layer`], from the first call of that layer on.
    beneath: [Option<Box<Beneath>>; 2],
    /// The library has been reset, and no document says what is left of the objects.
    blind: bool,
}

impl Model {
    /// `machine` is the model of the program's own CGL calls.
    pub(crate) fn observe(&mut self, judge: &mut Judge, machine: &cgl::Model) {
        let (call, family) = (judge.call, judge.call.info().family);
        if self.blind {
            self.beneath = Default::default();
            return;
        }
        for (layer, beneath) in Layer::ALL.into_iter().zip(&mut self.beneath) {
            if family == layer.family() {
                let beneath = beneath.get_or_insert_with(|| Box::new(Beneath::new(layer, machine)));
                self.objects.vet(judge);
                match layer {
                    Layer::Agl => agl::observe(&mut self.objects, &mut self.agl, beneath, judge),
                    Layer::NsOpenGl => _ = nsopengl::observe(&mut self.objects, beneath, judge),
                }
                continue;
            }
            let Some(beneath) = beneath else { continue };
            match (family, call.function) {
                (Family::Cgl, _) => beneath.observe_cgl(judge),
                (
                    _,
                    id::aglSetCurrentContext
                    | id::NSOpenGLContext_makeCurrentContext
                    | id::NSOpenGLContext_clearCurrentContext,
                ) => {
                    beneath.model.forget_current(call.thread);
                }
                (Family::Agl | Family::NsOpenGl, _) => {}
                _ => beneath.overhear(judge),
            }
        }
        match family {
            Family::Cgl => self.observe_cgl(call),
            Family::System => {
                self.observe_system(call, machine.ample);
                self.agl.observe_system(&self.objects, judge);
            }
            _ => self.blind = call.function == id::aglResetLibrary,
        }
    }

    #[inline]
    pub(crate) fn can_ignore(&self, call: &Call) -> bool {
        self.beneath.iter().flatten().all(|beneath| beneath.model.can_ignore(call))
    }

    /// Whether a thread has a current context, if the layers' calls tell.
    pub(crate) fn has_current(&self, thread: u32) -> Option<bool> {
        self.objects.current.get(&thread).map_or(Some(false), |it| it.map(|it| it.is_some())).filter(|_| !self.blind)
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

    /// Only where the machine is `ample`, as in the suite, does nobody else resize a window.
    fn observe_system(&mut self, call: &Call, ample: bool) {
        let size = int(call, "width").zip(int(call, "height")).filter(|_| ample);
        if matches!(call.function, id::cgltraceWindowSetBounds | id::cgltraceViewSetFrame) {
            self.beneath.iter_mut().flatten().for_each(|beneath| beneath.model.forget_window_sizes());
            let place = call.args.first().and_then(Value::as_handle).and_then(|it| self.objects.targets.get_mut(&it));
            place.into_iter().for_each(|place| place.size = size.filter(|_| call.result == Value::Int(0)));
        }
        for (param, value) in call.values() {
            let handle = value.as_handle().filter(|it| matches!(it.kind, HandleKind::Window | HandleKind::View));
            match (param.life, handle) {
                (Life::Creates, Some(handle)) => self.objects.add_place(handle, call.handle("window"), size),
                (Life::Releases, Some(handle)) => {
                    for context in self.objects.remove_place(handle) {
                        let layer = usize::from(context.kind == HandleKind::NsContext);
                        self.beneath[layer]
                            .iter_mut()
                            .for_each(|it| _ = it.model.forget_drawable(beneath::lower(context)));
                    }
                }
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
