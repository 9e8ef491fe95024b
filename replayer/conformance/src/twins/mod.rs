//! CGL's scenarios, told again in AGL and in the NSOpenGL classes.
//!
//! A twin makes the layer's counterpart of each call, and leaves out those that have none. It states nothing of the
//! layer's answers: the rules judge them.

mod agl;
mod nsopengl;

use cgltrace_api::{Family, FunctionId, HandleKind, Life, constant};
use cgltrace_format::{Call, Handle, Trace, Value};
use cgltrace_rules::{Layer, Rule};

/// The scenarios that have twins, by the start of their names, and those among them that have none.
const TWINNED: &str = "alone/ attribute/ context/commands- context/current context/outlives context/two-threads copy/ \
    flush/ fullscreen/draw fullscreen/size fullscreen/unfit format/cache format/fall-back gl/aux- gl/depth-and-stencil \
    gl/float-color gl/multisample memory/contexts memory/pbuffers offscreen/ option/rasterization parameter/lasting \
    pbuffer/ screen/ share/ size/ texture/";
const SINGLE: &str = "attribute/negative attribute/unknown copy/texture-objects gl/multisample-reads pbuffer/retain";
/// What the class references do not promise, or what the classes can only be seen to pass on to CGL.
const AGL_ONLY: &str = "format/cache fullscreen/unfit memory/ offscreen/bad screen/bad-state screen/recovery \
    screen/state-validation share/containers share/vertex-arrays size/closest size/float size/minimum-maximum size/off-screen";
/// AGL has parameters of its own, and so a matrix of its own.
const NSOPENGL_ONLY: &str = "context/core-profile option/kCGLCERasterization option/kCGLCEStateValidation \
    option/kCGLCESwapRectangle parameter/kCGLCPSurfaceO parameter/kCGLCPSwapInterval parameter/kCGLCPSwapRectangle";

/// The name of a scenario's twin, if it has one.
pub(crate) fn name(layer: Layer, of: &str) -> Option<String> {
    let is_in = |list: &str| list.split_whitespace().any(|start| of.starts_with(start));
    let attribute = of.split_once("kCGLPFA").and_then(|(_, name)| constant(&format!("kCGLPFA{name}")));
    let (folder, has_twin) = match layer {
        Layer::Agl => {
            // AGL's own matrix has the sizes that it counts by channel.
            let is_shared = attribute.is_none_or(|it| agl::attribute(it as i32).is_some());
            ("agl", (is_in(TWINNED) && is_shared) || of == "fullscreen/backing-size")
        }
        Layer::NsOpenGl => {
            let is_shared = attribute.is_none_or(|it| nsopengl::has_attribute(it as i32));
            ("nsopengl", (is_in(TWINNED) && is_shared && !is_in(AGL_ONLY)) || is_in(NSOPENGL_ONLY))
        }
    };
    (has_twin && !is_in(SINGLE)).then(|| format!("{folder}/twin/{of}"))
}

/// The same calls in a layer. Calls of other APIs stay, but take the layer's objects.
pub fn twin(layer: Layer, mut trace: Trace) -> Trace {
    let header = &mut trace.header;
    header.names = std::mem::take(&mut header.names).into_iter().map(|(it, name)| (raise(layer, it), name)).collect();
    let rule = header.properties.remove("rule").and_then(|id| Rule::named(&id)?.restated(layer));
    header.properties.extend(rule.map(|rule| ("rule".to_owned(), rule.id.to_owned())));
    for value in trace.calls.iter_mut().flat_map(|call| call.args.iter_mut().chain([&mut call.result])) {
        if let Value::Handle(handle) = value {
            *handle = raise(layer, *handle);
        }
    }
    let mut lists = agl::Lists::of(&trace.calls);
    let mut calls = Vec::new();
    for call in std::mem::take(&mut trace.calls) {
        let own = match (call.info().family, layer) {
            (Family::Cgl, Layer::Agl) => agl::calls(&call, &mut lists),
            (Family::Cgl, Layer::NsOpenGl) => nsopengl::calls(&call),
            // AGL captures the displays itself.
            (Family::System, Layer::Agl) if call.function.name().ends_with("AllDisplays") => None,
            _ => Some(vec![call.clone()]),
        };
        calls.extend(own.into_iter().flatten().map(|own| own.on_thread(call.thread)));
    }
    lists.name_entries(&mut trace.header);
    Trace { calls, ..trace }
}

fn raise(layer: Layer, handle: Handle) -> Handle {
    let kinds = match handle.kind {
        HandleKind::Context => [HandleKind::AglContext, HandleKind::NsContext],
        HandleKind::PixelFormat => [HandleKind::AglPixelFormat, HandleKind::NsPixelFormat],
        HandleKind::PBuffer => [HandleKind::AglPBuffer, HandleKind::NsPixelBuffer],
        kind => [kind; 2],
    };
    Handle { kind: kinds[layer as usize], ..handle }
}

/// A call whose outputs at the end may be left out.
fn call(function: FunctionId, args: impl Into<Vec<Value>>) -> Call {
    let mut args = args.into();
    args.resize(function.info().params.len(), Value::Unknown);
    Call::new(function, args)
}

/// The same with arguments of another call.
fn passing(function: FunctionId, from: &Call, names: &str) -> Call {
    call(function, names.split_whitespace().map(|name| from.arg(name).clone()).collect::<Vec<_>>())
}

/// The object that a call of CGL is to make, if the scenario names it.
fn made(call: &Call) -> Value {
    let object = call.values().find(|(param, _)| param.life == Life::Creates).and_then(|(_, it)| it.as_handle());
    object.map_or(Value::Unknown, Value::Handle)
}

/// The attributes of a call's list, each with its value if it takes one.
fn attributes(call: &Call) -> Option<Vec<(i32, Option<i32>)>> {
    let take_value = cgltrace_api::Group::named("CGLPixelFormatAttribute")?.take_value;
    let (mut items, mut pairs) = (call.arg("attribs").as_ints()?.into_iter(), Vec::new());
    while let Some(attribute) = items.next().filter(|attribute| *attribute != 0) {
        pairs.push((attribute, take_value.contains(&attribute.into()).then(|| items.next().unwrap_or(0))));
    }
    Some(pairs)
}

fn number(value: i32) -> Value {
    Value::Int(value.into())
}
