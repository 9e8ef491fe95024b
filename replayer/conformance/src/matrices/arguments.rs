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

/// Which of [`KINDS`] a function takes. A context needs a pixel format.
fn kinds_of(function: &Function) -> Vec<usize> {
    let mut kinds: Vec<usize> = handles(function).map(|(_, kind)| kind).collect();
    kinds.extend(kinds.contains(&1).then_some(0));
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

/// A scenario in which objects of these kinds exist, and no others, so that little can keep it from starting.
fn stage(function: &Function, kinds: &[usize], name: String, about: String) -> Draft {
    let mut draft = Draft::new(name, about).needing(if function.name.contains("PBuffer") { &["pbuffer"] } else { &[] });
    kinds.iter().map(|kind| KINDS[*kind]).for_each(|(_, name, make, _)| draft.add(make.replace('@', name)));
    if function.id == id::CGLTexImageIOSurface2D {
        draft.add("cgltraceIOSurfaceCreate(16, 16, 4, 0x42475241, surface)");
    }
    if kinds.contains(&1) { draft.with("CGLSetCurrentContext(ctx)") } else { draft }
}

/// A refused call must have harmed nothing.
fn afterwards(draft: Draft, kinds: &[usize]) -> Draft {
    match kinds {
        [0] => draft.with("CGLDescribePixelFormat(pix, 0, kCGLPFAVirtualScreenCount, _)"),
        [2] => draft.with("CGLDescribeRenderer(rend, 0, kCGLRPRendererCount, _)"),
        [3] => draft.with("CGLDescribePBuffer(pbuffer)"),
        [] => draft,
        _ => draft.with("CGLGetCurrentContext(), CGLSetCurrentContext(NULL), CGLSetCurrentContext(ctx)"),
    }
}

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
    let mut draft = stage(function, &kinds_of(function), format!("null-handle/{}", function.name), about);
    handles(function).for_each(|(param, _)| draft.add(call(function, param, "NULL")));
    Some(afterwards(draft, &kinds_of(function)))
}

fn null_pointers(function: &Function) -> Option<Draft> {
    let pointers = || function.params.iter().filter(|param| param.shape != Shape::Value);
    pointers().next()?;
    let (name, about) = (function.name, format!("{} with NULL for each pointer.", function.name));
    let name =
        if has_code(function) { format!("null-pointer/{name}") } else { format!("undefined/null-pointer-{name}") };
    let mut draft = stage(function, &kinds_of(function), name, about).in_dialect("reference");
    pointers().for_each(|param| draft.add(call(function, param, "NULL")));
    Some(afterwards(draft, &kinds_of(function)))
}

fn bad_handles(function: &Function) -> Option<Draft> {
    handles(function).next()?;
    let about = format!("{} with an object that is destroyed, was never made, or is of another kind.", function.name);
    let kinds: Vec<usize> = (0..if function.name.contains("PBuffer") { 4 } else { 3 }).collect();
    let mut draft = stage(function, &kinds, format!("undefined/bad-handle-{}", function.name), about);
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
    Some(afterwards(draft, &kinds))
}

pub(super) fn all() -> Vec<Draft> {
    functions(Family::Cgl).flat_map(|it| [null_handles(it), null_pointers(it), bad_handles(it)]).flatten().collect()
}
