//! What a layer's calls mean in terms of CGL. The references describe one system three times, so a model of CGL follows
//! each layer, and its rules fire under the names that `restates` gives them there.

use cgltrace_api::cgl::kCGLBadValue;
use cgltrace_api::{FunctionId, HandleKind, Role, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;

use crate::Layer;
use crate::cgl::{Expectation, Model};
use crate::judge::{Judge, Voice};

pub(super) struct Beneath {
    voice: Voice,
    pub(super) model: Model,
    /// The backend's own CGL objects, by which the program may ask about the layer's.
    aliases: FxHashMap<Handle, Handle>,
}

/// The object of the model that stands for one of the layer's.
pub(super) fn lower(handle: Handle) -> Handle {
    let kind = match handle.kind {
        HandleKind::AglContext | HandleKind::NsContext => HandleKind::Context,
        HandleKind::AglPixelFormat | HandleKind::NsPixelFormat => HandleKind::PixelFormat,
        HandleKind::AglPBuffer | HandleKind::NsPixelBuffer => HandleKind::PBuffer,
        kind => kind,
    };
    Handle { kind, ..handle }
}

/// The argument of this name, as the model takes it.
pub(super) fn argument(call: &Call, name: &str) -> Value {
    call.handle(name).map_or_else(|| call.arg(name).clone(), |handle| Value::Handle(lower(handle)))
}

/// The object that a call returns, as an output of CGL's.
pub(super) fn made(call: &Call) -> Value {
    call.result.as_handle().map_or(Value::NoHandle, |handle| Value::Handle(lower(handle)))
}

pub(super) fn number(value: i32) -> Value {
    Value::Int(value.into())
}

/// A call of CGL that has `succeeded`, if that is known. Its outputs at the end may be left out.
pub(super) fn cgl(function: FunctionId, args: impl Into<Vec<Value>>, succeeded: Option<bool>) -> Call {
    let mut args = args.into();
    args.resize(function.info().params.len(), Value::Unknown);
    // The code of a failure is for the layer to judge.
    Call::new(function, args)
        .returning(succeeded.map_or(Value::Unknown, |it| number(if it { 0 } else { kCGLBadValue })))
}

/// The same with arguments of the layer's call.
pub(super) fn passing(function: FunctionId, call: &Call, names: &[&str], succeeded: Option<bool>) -> Call {
    cgl(function, names.iter().map(|name| argument(call, name)).collect::<Vec<_>>(), succeeded)
}

impl Beneath {
    pub(super) fn new(layer: Layer, machine: &Model) -> Self {
        Self { voice: Voice::Of(layer), model: machine.for_layer(), aliases: FxHashMap::default() }
    }

    /// See [`Model::follow`].
    pub(super) fn follow(&mut self, judge: &mut Judge, call: Call) -> Option<Expectation> {
        let call = call.on_thread(judge.call.thread);
        self.model.follow(&mut judge.beneath(&call, self.voice))
    }

    /// Tells the model something that none of its rules may judge.
    pub(super) fn tell(&mut self, judge: &mut Judge, call: Call) {
        let call = call.on_thread(judge.call.thread);
        self.model.follow(&mut judge.beneath(&call, Voice::Silent));
    }

    /// Follows the call that chooses a format. To find none proves nothing where there may be no window server.
    pub(super) fn choose(&mut self, judge: &mut Judge, list: &[i32]) -> Option<Expectation> {
        let call = judge.call;
        if call.result.as_handle().is_none() && (call.result == Value::Unknown || !self.model.ample) {
            return None;
        }
        self.follow(judge, cgl(id::CGLChoosePixelFormat, [Value::ints(list), made(call)], Some(true)))
    }

    pub(super) fn alias(&mut self, cgl: &Value, own: Option<Handle>) {
        self.aliases.extend(cgl.as_handle().zip(own.map(lower)));
    }

    pub(super) fn lose_alias(&mut self, cgl: Handle) {
        self.aliases.get(&cgl).inspect(|own| self.model.forget_object(**own));
    }

    pub(super) fn drop_aliases(&mut self, own: Handle) {
        self.aliases.retain(|_, it| *it != lower(own));
    }

    /// Follows a call of GL, of the system or of the tool.
    pub(super) fn overhear(&mut self, judge: &mut Judge) {
        self.model.overhear(judge, self.voice);
    }

    /// The program calls CGL itself. What it asks about the layer's objects is judged, and what it changes is forgotten.
    pub(super) fn observe_cgl(&mut self, judge: &mut Judge) {
        let mut call = judge.call.clone();
        let (mut own, mut is_foreign) = (Vec::new(), false);
        for value in call.args.iter_mut().chain([&mut call.result]) {
            match value.as_handle().filter(|it| it.kind != HandleKind::Memory).map(|it| self.aliases.get(&it)) {
                Some(Some(&handle)) => {
                    *value = Value::Handle(handle);
                    own.push(handle);
                }
                Some(None) => is_foreign = true,
                None => {}
            }
        }
        let is_global = matches!(call.function, id::CGLGetCurrentContext | id::CGLGetOption);
        match (call.function, call.info().role) {
            (id::CGLSetCurrentContext, _) => self.model.forget_current(call.thread),
            (id::CGLSetOption | id::CGLSetGlobalOption, _) => self.model.forget_globals(),
            (_, Role::Query) if !is_foreign && (is_global || !own.is_empty()) => _ = self.follow(judge, call),
            (_, Role::Query | Role::Lock | Role::Unlock) => {}
            _ => own.into_iter().for_each(|handle| self.model.forget_object(handle)),
        }
    }
}
