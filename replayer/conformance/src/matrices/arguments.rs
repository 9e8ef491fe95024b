//! Every function against every kind of bad handle, and with NULL for each of its pointers.

use cgltrace_api::{Family, Function, HandleKind, Param, Shape, functions, id};

use super::Draft;

/// Each kind of object with its name in the scenarios, the call that makes one, and the function that ends it.
const KINDS: [(HandleKind, &str, &str, &str); 4] = [
    (HandleKind::PixelFormat, "pix", "CGLChoosePixelFormat([0], @, _)", "CGLDestroyPixelFormat"),
    (HandleKind::Context, "ctx", "CGLCreateContext(pix, NULL, @)", "CGLDestroyContext"),
    (HandleKind::RendererInfo, "rend", "CGLQueryRendererInfo(0xFFFFFFFF, @, _)", "CGLDestroyRendererInfo"),
    (HandleKind::PBuffer, "pbuffer", "CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, @)", "CGLDestroyPBuffer"),
];

fn kind_of(param: &Param) -> Option<usize> {
    KINDS.iter().position(|kind| Some(kind.0) == param.handle_kind() && param.shape == Shape::Value)
}

/// A value with which only another argument can be at fault.
fn sound(param: &Param) -> &'static str {
    match (kind_of(param), param.c_type, param.name) {
        (_, _, "share") => "NULL",
        (Some(kind), ..) => KINDS[kind].1,
        _ if param.is_output() => "_",
        (_, "CGLPixelFormatAttribute", _) => "kCGLPFAColorSize",
        (_, "CGLRendererProperty", _) => "kCGLRPAccelerated",
        (_, "CGLContextEnable", _) => "kCGLCESwapRectangle",
        (_, "CGLContextParameter", _) => "kCGLCPSwapInterval",
        (_, "CGLGlobalOption", _) => "kCGLGORetainRenderers",
        (.., "attribs") => "[0]",
        (.., "params") => "[1]",
        (.., "baseaddr") => "memory",
        (.., "ioSurface") => "surface",
        (.., "width" | "height") => "16",
        (.., "rowbytes") => "64",
        (.., "target") => "GL_TEXTURE_RECTANGLE",
        (.., "internalFormat" | "internal_format") => "GL_RGBA",
        (.., "format") => "GL_BGRA",
        (.., "type") => "GL_UNSIGNED_INT_8_8_8_8_REV",
        (.., "source") => "GL_FRONT",
        (.., "mask") => "GL_CURRENT_BIT",
        (.., "display_mask" | "cid" | "wid" | "sid") => "1",
        _ => "0",
    }
}

/// The call with `bad` in one place.
fn call(function: &Function, place: &Param, bad: &str) -> String {
    let values: Vec<&str> =
        function.params.iter().map(|it| if it.name == place.name { bad } else { sound(it) }).collect();
    format!("{}({})", function.name, values.join(", "))
}

/// A scenario in which the objects that `function` takes exist, and the context is current.
fn stage(function: &Function, name: String, about: String) -> Draft {
    let has_pbuffer = function.name.contains("PBuffer");
    let mut draft = Draft::new(name, about).needing(if has_pbuffer { &["pbuffer"] } else { &[] });
    for (_, name, make, _) in KINDS.iter().filter(|kind| has_pbuffer || kind.0 != HandleKind::PBuffer) {
        draft.add(make.replace('@', name));
    }
    if function.id == id::CGLTexImageIOSurface2D {
        draft.add("cgltraceIOSurfaceCreate(16, 16, 4, 0x42475241, surface)");
    }
    draft.with("CGLSetCurrentContext(ctx)")
}

/// A refused call must have harmed nothing.
const AFTERWARDS: &str = "CGLGetCurrentContext(), CGLGetVirtualScreen(ctx, _), \
    CGLDescribePixelFormat(pix, 0, kCGLPFAVirtualScreenCount, _), CGLDescribeRenderer(rend, 0, kCGLRPRendererCount, _)";

fn handles(function: &Function) -> impl Iterator<Item = (&'static Param, usize)> + use<> {
    function.params.iter().filter_map(|param| Some((param, kind_of(param)?)))
}

/// Only a function that has an error code is bound to survive NULL.
fn has_code(function: &Function) -> bool {
    function.result.c_type == "CGLError"
}

fn null_handles(function: &Function) -> Option<Draft> {
    handles(function).next().filter(|_| has_code(function))?;
    let about = format!("{} with NULL for each object.", function.name);
    let mut draft = stage(function, format!("null-handle/{}", function.name), about);
    handles(function).for_each(|(param, _)| draft.add(call(function, param, "NULL")));
    Some(draft.with(AFTERWARDS))
}

fn null_pointers(function: &Function) -> Option<Draft> {
    let pointers = || function.params.iter().filter(|param| param.shape != Shape::Value);
    pointers().next()?;
    let (name, about) = (function.name, format!("{} with NULL for each pointer.", function.name));
    let name =
        if has_code(function) { format!("null-pointer/{name}") } else { format!("undefined/null-pointer-{name}") };
    let mut draft = stage(function, name, about).in_dialect("reference");
    pointers().for_each(|param| draft.add(call(function, param, "NULL")));
    Some(draft.with(AFTERWARDS))
}

fn bad_handles(function: &Function) -> Option<Draft> {
    handles(function).next()?;
    let about = format!("{} with an object that is destroyed, was never made, or is of another kind.", function.name);
    let mut draft = stage(function, format!("undefined/bad-handle-{}", function.name), about);
    for (param, kind) in handles(function) {
        let (_, name, make, end) = KINDS[kind];
        draft.add(format!("{}, {end}(stale)", make.replace('@', "stale")));
        let others = KINDS[..3].iter().map(|other| other.1).filter(|other| *other != name);
        for bad in ["stale", &format!("unissued_{name}")].into_iter().chain(others) {
            draft.add(call(function, param, bad));
        }
        if !has_code(function) {
            draft.add(call(function, param, "NULL"));
        }
    }
    Some(draft.with(AFTERWARDS))
}

pub(super) fn all() -> Vec<Draft> {
    functions(Family::Cgl).flat_map(|it| [null_handles(it), null_pointers(it), bad_handles(it)]).flatten().collect()
}
