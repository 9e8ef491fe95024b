//! Every context option, context parameter and global option: set in one place, and read in all.

use super::{Draft, members, strangers};

const OPTIONS: &str = "CGLContextEnable";
const PARAMETERS: &str = "CGLContextParameter";
const GLOBALS: &str = "CGLGlobalOption";

/// `other` is current and shares with `ctx`, so a setting that lands in the wrong place shows.
fn two_contexts(name: String, about: String) -> Draft {
    Draft::new(name, about).with(
        "CGLChoosePixelFormat([kCGLPFADoubleBuffer, 0], pix, _), CGLCreateContext(pix, NULL, ctx), \
         CGLCreateContext(pix, ctx, other), CGLSetCurrentContext(other)",
    )
}

/// The options and parameters of the reference. Which later ones a Mac has depends on its version.
fn of_reference(group: &str) -> impl Iterator<Item = &'static str> {
    members(group).filter(|member| member.value <= 311).map(|member| member.name)
}

fn option(name: &str) -> Draft {
    let mut draft =
        two_contexts(format!("option/{name}"), format!("{name} belongs to one context, and moves no other option."));
    draft.add(format!("CGLIsEnabled(ctx, {name}, _)"));
    // Twice in a row, since an option is no counter.
    for verb in ["Enable", "Enable", "Disable", "Disable", "Enable"] {
        draft.add(format!("CGL{verb}(ctx, {name}), CGLIsEnabled(ctx, {name}, _), CGLIsEnabled(other, {name}, _)"));
        of_reference(OPTIONS).filter(|it| *it != name).for_each(|it| draft.add(format!("CGLIsEnabled(ctx, {it}, _)")));
    }
    for verb in ["Disable", "Enable"] {
        draft.add(format!("Thread(1), CGL{verb}(ctx, {name}), Thread(0), CGLSetCurrentContext(ctx)"));
        draft.add(format!(
            "CGLIsEnabled(ctx, {name}, _), CGLCreateContext(pix, ctx, new), CGLIsEnabled(new, {name}, _)"
        ));
    }
    draft
}

fn values(parameter: &str) -> &'static [&'static str] {
    match parameter {
        "kCGLCPSwapRectangle" => &["1, 2, 30, 40", "400, 300, 20, 10"],
        "kCGLCPSurfaceBackingSize" => &["48, 32", "300, 500"],
        "kCGLCPClientStorage" => &["0x12345678, 0", "-2, 0x7F12", "0, 0"],
        "kCGLCPSurfaceOrder" => &["-1", "1", "-1"],
        "kCGLCPDispatchTableSize" => &["1000", "2000"],
        "kCGLCPMPSwapsInFlight" | "kCGLCPContextPriorityRequest" => &["2", "1"],
        "kCGLCPSurfaceTexture" => &["0, GL_TEXTURE_2D, GL_RGBA"],
        _ => &["1", "0", "1"],
    }
}

fn parameter(name: &str) -> Draft {
    let about = format!("{name} belongs to one context, and moves no other parameter.");
    let mut draft = two_contexts(format!("parameter/{name}"), about);
    let neighbours = ["kCGLCPSwapInterval", "kCGLCPSurfaceOpacity", "kCGLCPSurfaceOrder", "kCGLCPClientStorage"];
    let (get, set) =
        (|it: &str| format!("CGLGetParameter({it}, {name}, _)"), |it: &str| format!("CGLSetParameter({it}, {name}"));
    if name == "kCGLCPCurrentRendererID" || name.contains("Processing") {
        draft.add("CGLDescribePixelFormat(pix, 0, kCGLPFARendererID, _)");
    }
    draft.add(get("ctx"));
    for value in values(name) {
        draft.add(format!("{}, [{value}]), {}, {}", set("ctx"), get("ctx"), get("other")));
        neighbours.iter().filter(|it| **it != name).for_each(|it| draft.add(format!("CGLGetParameter(ctx, {it}, _)")));
    }
    // A parameter does not switch its option on, nor does the option clear it.
    for option in ["kCGLCESwapRectangle", "kCGLCESurfaceBackingSize"].into_iter().filter(|it| it[6..] == name[6..]) {
        draft.add(format!("CGLIsEnabled(ctx, {option}, _), CGLEnable(ctx, {option}), CGLDisable(ctx, {option})"));
    }
    draft.add(format!("Thread(1), {}, [{}]), {}, Thread(0)", set("other"), values(name)[0], get("ctx")));
    draft.with(format!("{}, {}, CGLCreateContext(pix, ctx, new), {}", get("other"), get("ctx"), get("new")))
}

/// Settings outlast whatever happens to the drawable and the virtual screen.
fn lasting() -> Draft {
    let about = "Options and parameters stay through attaching, flushing, a change of renderer and detaching.";
    let mut draft = two_contexts("parameter/lasting".to_owned(), about.to_owned()).needing(&["pbuffer"]);
    let options = ["SwapRectangle", "StateValidation", "Rasterization"];
    let parameters =
        [("SwapRectangle", "1, 2, 3, 4"), ("SwapInterval", "1"), ("SurfaceOpacity", "0"), ("SurfaceOrder", "-1")];
    draft.add("CGLEnable(ctx, kCGLCESwapRectangle), CGLEnable(ctx, kCGLCEStateValidation)");
    draft.add("CGLDisable(ctx, kCGLCERasterization), CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer)");
    parameters.iter().for_each(|(name, values)| draft.add(format!("CGLSetParameter(ctx, kCGLCP{name}, [{values}])")));
    let steps = [
        "CGLSetPBuffer(ctx, pbuffer, 0, 0, 0)",
        "CGLFlushDrawable(ctx)",
        "CGLSetVirtualScreen(ctx, 1)",
        "CGLCopyContext(other, ctx, GL_ALL_ATTRIB_BITS)",
        "CGLClearDrawable(ctx)",
    ];
    for step in steps {
        draft.add(format!("{step}, CGLGetCurrentContext()"));
        options.iter().for_each(|name| draft.add(format!("CGLIsEnabled(ctx, kCGLCE{name}, _)")));
        parameters.iter().for_each(|(name, _)| draft.add(format!("CGLGetParameter(ctx, kCGLCP{name}, _)")));
    }
    draft
}

fn global(name: &str) -> Draft {
    let mut draft =
        Draft::new(format!("global/{name}"), format!("{name} through both pairs of functions, and two threads."));
    let read_all =
        |draft: &mut Draft| members(GLOBALS).for_each(|it| draft.add(format!("CGLGetOption({}, _)", it.name)));
    read_all(&mut draft);
    for value in if name == "kCGLGOFormatCacheSize" { &[1, 9, 0, -1, 300][..] } else { &[1, 0] } {
        draft.add(format!("CGLSetOption({name}, {value}), Thread(1), CGLGetGlobalOption({name}, _), Thread(0)"));
        read_all(&mut draft);
    }
    for value in [1, 0] {
        draft.add(format!("CGLSetGlobalOption({name}, [{value}]), CGLGetOption({name}, _)"));
    }
    draft
}

fn unknown(folder: &str, group: &str, calls: &str) -> Draft {
    let about = format!("Numbers beside the constants of {group}, and those of the other kinds.");
    let mut draft = two_contexts(format!("{folder}/unknown"), about).in_dialect("reference");
    let others = [OPTIONS, PARAMETERS, GLOBALS].into_iter().filter(|other| *other != group);
    for number in strangers(group).into_iter().chain(others.filter_map(|it| Some(members(it).next()?.value))).chain([0])
    {
        draft.add(calls.replace('@', &number.to_string()));
    }
    draft
}

pub(super) fn all() -> Vec<Draft> {
    let names = |group| members(group).map(|member| member.name);
    let unknown = [
        unknown("option", OPTIONS, "CGLEnable(ctx, @), CGLDisable(ctx, @), CGLIsEnabled(ctx, @, _)"),
        unknown("parameter", PARAMETERS, "CGLSetParameter(ctx, @, [1]), CGLGetParameter(ctx, @, _)"),
        unknown(
            "global",
            GLOBALS,
            "CGLSetOption(@, 1), CGLGetOption(@, _), CGLSetGlobalOption(@, [1]), CGLGetGlobalOption(@, _)",
        ),
    ];
    names(OPTIONS)
        .map(option)
        .chain(names(PARAMETERS).map(parameter))
        .chain(names(GLOBALS).map(global))
        .chain(unknown)
        .chain([lasting()])
        .collect()
}
