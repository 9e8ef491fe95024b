//! What AGL has of its own: options, channels, lists of renderers and the error flag. Twins cover what it shares with CGL.

use super::timing::swaps;
use super::{Draft, members, strangers};

const SWITCHES: [&str; 9] = [
    "AGL_SWAP_RECT",
    "AGL_BUFFER_RECT",
    "AGL_SWAP_LIMIT",
    "AGL_COLORMAP_TRACKING",
    "AGL_RASTERIZATION",
    "AGL_STATE_VALIDATION",
    "AGL_CLIP_REGION",
    "AGL_FS_CAPTURE_SINGLE",
    "AGL_ENABLE_SURFACE_BACKING_SIZE",
];

const PARAMETERS: [(&str, &[&str]); 9] = [
    ("AGL_SWAP_RECT", &["1, 2, 30, 40", "400, 300, 20, 10"]),
    ("AGL_BUFFER_RECT", &["5, 6, 70, 80", "300, 400, 10, 20"]),
    ("AGL_COLORMAP_ENTRY", &["3, 10, 20, 30"]),
    ("AGL_SWAP_INTERVAL", &["1", "0", "2"]),
    ("AGL_BUFFER_NAME", &["7", "70000", "0"]),
    ("AGL_SURFACE_ORDER", &["-1", "1", "-1"]),
    ("AGL_SURFACE_OPACITY", &["0", "1", "0"]),
    ("AGL_SURFACE_BACKING_SIZE", &["48, 32", "300, 500"]),
    ("AGL_SURFACE_VOLATILE", &["1", "0", "1"]),
];

/// What CGL says of the settings that it has too.
const IN_CGL: &str = "CGLIsEnabled(cgl_ctx, kCGLCERasterization, _), CGLIsEnabled(cgl_ctx, kCGLCEStateValidation, _), \
    CGLGetParameter(cgl_ctx, kCGLCPSurfaceOrder, _), CGLGetParameter(cgl_ctx, kCGLCPSurfaceOpacity, _)";

/// Each of these calls, and a look at the error flag after it.
fn checked(draft: &mut Draft, calls: impl IntoIterator<Item = impl AsRef<str>>) {
    calls.into_iter().for_each(|call| draft.add(format!("{}, aglGetError()", call.as_ref())));
}

/// `other` is current and shares with `ctx`, so a setting that lands in the wrong place shows.
fn two_contexts(name: String, about: String) -> Draft {
    Draft::new(name, about).with(
        "aglChoosePixelFormat(NULL, 0, [AGL_RGBA, AGL_DOUBLEBUFFER, 0], pix), aglCreateContext(pix, NULL, ctx), \
         aglCreateContext(pix, ctx, other), aglSetCurrentContext(other)",
    )
}

/// Reads every option and parameter of a context.
fn read_all(draft: &mut Draft, context: &str) {
    checked(draft, SWITCHES.map(|name| format!("aglIsEnabled({context}, {name})")));
    checked(draft, PARAMETERS.map(|(name, _)| format!("aglGetInteger({context}, {name}, _)")));
}

/// Gives each setting of both contexts a value, since the reference gives few of them a first one.
fn set_all(draft: &mut Draft) {
    for context in ["ctx", "other"] {
        checked(draft, SWITCHES.map(|name| format!("aglDisable({context}, {name})")));
        checked(
            draft,
            PARAMETERS
                .map(|(name, values)| format!("aglSetInteger({context}, {name}, [{}])", values[values.len() / 2])),
        );
    }
}

fn setting(name: String, changes: Vec<String>) -> Draft {
    let about = "The setting belongs to one context, reads back on any thread, and moves no other.".to_owned();
    let mut draft = two_contexts(name, about);
    set_all(&mut draft);
    for (at, change) in changes.iter().enumerate() {
        checked(&mut draft, [format!("Thread({}), {change}, Thread(0), aglGetCurrentContext()", at % 2)]);
        read_all(&mut draft, "ctx");
        read_all(&mut draft, "other");
    }
    draft.add("aglCreateContext(pix, ctx, new)");
    read_all(&mut draft, "new");
    draft
}

fn settings() -> Vec<Draft> {
    // Twice in a row, since an option is no counter.
    let verbs = ["Enable", "Enable", "Disable", "Disable", "Enable"];
    let option =
        |name| setting(format!("agl/option/{name}"), verbs.map(|verb| format!("agl{verb}(ctx, {name})")).into());
    let parameter = |(name, values): (&str, &[&str])| {
        setting(
            format!("agl/parameter/{name}"),
            values.iter().map(|it| format!("aglSetInteger(ctx, {name}, [{it}])")).collect(),
        )
    };
    let mut beneath = two_contexts("agl/option/in-cgl".into(), "The CGL context beneath has the same settings.".into());
    beneath.add("aglGetCGLContext(other, cgl_other), aglGetCGLContext(ctx, cgl_ctx), CGLGetCurrentContext()");
    for (verb, order, flag) in [("Enable", -1, 1), ("Disable", 1, 0)] {
        beneath.add(format!(
            "agl{verb}(ctx, AGL_RASTERIZATION), {IN_CGL}, agl{verb}(ctx, AGL_STATE_VALIDATION), {IN_CGL}"
        ));
        beneath.add(format!(
            "aglSetInteger(ctx, AGL_SURFACE_ORDER, [{order}]), aglSetInteger(ctx, AGL_SURFACE_OPACITY, [{flag}])"
        ));
        beneath.add(format!(
            "aglSetInteger(ctx, AGL_SWAP_INTERVAL, [{flag}]), CGLGetParameter(cgl_ctx, kCGLCPSwapInterval, _), {IN_CGL}"
        ));
    }
    beneath
        .add("aglSetCurrentContext(ctx), CGLGetCurrentContext(), aglSetCurrentContext(NULL), CGLGetCurrentContext()");
    SWITCHES.map(option).into_iter().chain(PARAMETERS.map(parameter)).chain([beneath]).collect()
}

fn globals() -> Draft {
    let mut draft = Draft::new("agl/option/global", "Each global option reaches CGL, and moves no other.");
    let changes = [
        "FORMAT_CACHE_SIZE, 9",
        "RETAIN_RENDERERS, 1",
        "CLEAR_FORMAT_CACHE, 1",
        "FORMAT_CACHE_SIZE, 1",
        "RETAIN_RENDERERS, 0",
    ];
    for change in ["CLEAR_FORMAT_CACHE, 0"].iter().chain(&changes) {
        checked(&mut draft, [format!("aglConfigure(AGL_{change})")]);
        draft.add(
            "Thread(1), CGLGetOption(kCGLGOFormatCacheSize, _), CGLGetOption(kCGLGORetainRenderers, _), Thread(0)",
        );
    }
    draft
}

/// Chooses a format by each function in turn, and describes its first two entries. There need be none.
fn choose(draft: &mut Draft, at: usize, list: &str, described: &str) {
    let function = if at.is_multiple_of(2) { "aglChoosePixelFormat(NULL, 0, " } else { "aglCreatePixelFormat(" };
    checked(
        draft,
        [format!("{function}[{list}, 0], maybe_{at})"), format!("aglNextPixelFormat(maybe_{at}, maybe_next_{at})")],
    );
    for entry in [format!("maybe_{at}"), format!("maybe_next_{at}")] {
        let attributes = ["RENDERER_ID", "PIXEL_SIZE"].into_iter().chain(described.split(' '));
        attributes.for_each(|name| draft.add(format!("aglDescribePixelFormat({entry}, AGL_{name}, _)")));
        draft.add("aglGetError()");
    }
}

fn channels() -> Vec<Draft> {
    let policies = [
        ("nearest", ""),
        ("minimum", ", AGL_MINIMUM_POLICY"),
        ("maximum", ", AGL_MAXIMUM_POLICY"),
        ("float", ", AGL_COLOR_FLOAT"),
    ];
    let kinds: [(&str, &str, &[i32]); 2] = [
        ("color", "RED_SIZE GREEN_SIZE BLUE_SIZE ALPHA_SIZE BUFFER_SIZE", &[1, 5, 6, 7, 8, 9, 16, 32]),
        ("accum", "ACCUM_RED_SIZE ACCUM_GREEN_SIZE ACCUM_BLUE_SIZE ACCUM_ALPHA_SIZE", &[1, 8, 16, 17, 25, 32, 33]),
    ];
    let mut drafts = Vec::new();
    for ((policy, words), (kind, described, sizes)) in policies.into_iter().flat_map(|it| kinds.map(|kind| (it, kind)))
    {
        let about =
            format!("Each {kind} channel alone and all together, on both sides of each size, for the {policy} choice.");
        let mut draft = Draft::new(format!("agl/channels/{policy}-{kind}"), about);
        let channels: Vec<&str> = described.split(' ').take(if kind == "color" { 3 } else { 4 }).collect();
        let alone = channels.iter().flat_map(|channel| sizes.iter().map(move |size| format!("AGL_{channel}, {size}")));
        let together = sizes
            .iter()
            .map(|size| channels.iter().map(|it| format!("AGL_{it}, {size}")).collect::<Vec<_>>().join(", "));
        for (at, list) in alone.chain(together).enumerate() {
            choose(&mut draft, at, &format!("AGL_RGBA, {list}{words}"), described);
        }
        drafts.extend((policy != "float" || kind == "color").then_some(draft));
    }
    drafts
}

fn own_attributes() -> Draft {
    let mut draft =
        Draft::new("agl/attribute/own", "Colour indices, levels and the buffer size, which CGL does not have.");
    let lists = [
        "AGL_RGBA",
        "AGL_RGBA, AGL_BUFFER_SIZE, 16",
        "AGL_BUFFER_SIZE, 8, AGL_RGBA",
        "AGL_RGBA, AGL_BUFFER_SIZE, 200, AGL_MINIMUM_POLICY",
        "AGL_BUFFER_SIZE, 8",
        "AGL_DOUBLEBUFFER",
        "AGL_RGBA, AGL_LEVEL, 0, AGL_DOUBLEBUFFER",
        "AGL_RGBA, AGL_LEVEL, 1",
        "AGL_RGBA, AGL_LEVEL, -1",
        "AGL_RGBA, AGL_PIXEL_SIZE, 16, AGL_ALPHA_SIZE, 1",
        "AGL_RGBA, AGL_PIXEL_SIZE, 32, AGL_ALPHA_SIZE, 8, AGL_STEREO",
    ];
    let described =
        "RGBA LEVEL DOUBLEBUFFER STEREO VIRTUAL_SCREEN RED_SIZE GREEN_SIZE BLUE_SIZE ALPHA_SIZE BUFFER_SIZE";
    // Twice, so that each list goes to both functions.
    lists.iter().chain(&lists).enumerate().for_each(|(at, list)| choose(&mut draft, at, list, described));
    draft
}

/// Describes every renderer of the list that `query` gives.
fn renderers(draft: &mut Draft, at: usize, query: &str) {
    checked(draft, [format!("{query}, maybe_{at}_0)")]);
    for index in 0..5 {
        let entry = format!("maybe_{at}_{index}");
        let properties = ["AGL_RENDERER_ID"].into_iter().chain(members("AGLRendererProperty").map(|it| it.name));
        properties.for_each(|name| draft.add(format!("aglDescribeRenderer({entry}, {name}, _)")));
        checked(draft, [format!("aglNextRendererInfo({entry}, maybe_{at}_{})", index + 1)]);
    }
}

fn devices() -> Vec<Draft> {
    let mut all = Draft::new("agl/property/all", "Every property of every renderer, against what CGL says of it.");
    choose(&mut all, 9, "AGL_RGBA, AGL_PBUFFER", "PBUFFER");
    renderers(&mut all, 0, "aglQueryRendererInfoForCGDirectDisplayIDs(NULL, 0");
    let mut old = Draft::new("agl/property/by-graphics-device", "The same, by the function that came before.");
    renderers(&mut old, 0, "aglQueryRendererInfo(NULL, 0");

    // CoreGraphics says which of these are displays.
    let mut some = Draft::new("agl/property/by-display", "The renderers and the formats of one display, or of none.");
    some.add("CGMainDisplayID(), CGDisplayIDToOpenGLDisplayMask(1), CGDisplayIDToOpenGLDisplayMask(2), CGDisplayIDToOpenGLDisplayMask(77)");
    for (at, ids) in ["[1], 1", "[2], 1"].into_iter().enumerate() {
        renderers(&mut some, at, &format!("aglQueryRendererInfoForCGDirectDisplayIDs({ids}"));
    }
    checked(
        &mut some,
        ["[77], 1", "[1, 77], 2", "NULL, 1"].map(|ids| format!("aglQueryRendererInfoForCGDirectDisplayIDs({ids})")),
    );
    choose(&mut some, 2, "AGL_RGBA", "VIRTUAL_SCREEN");
    checked(&mut some, ["aglDisplaysOfPixelFormat(maybe_2)", "aglDisplaysOfPixelFormat(maybe_next_2)"]);
    vec![all, old, some]
}

fn unknown() -> Draft {
    let about = "Numbers beside the attributes, the properties and the options.".to_owned();
    let mut draft = two_contexts("agl/unknown".to_owned(), about).in_dialect("reference");
    draft.add("aglQueryRendererInfoForCGDirectDisplayIDs(NULL, 0, rend)");
    let kinds: [(&str, &[&str]); 4] = [
        (
            "AGLAttribute",
            &[
                "aglChoosePixelFormat(NULL, 0, [AGL_RGBA, @, 0])",
                "aglCreatePixelFormat([@, AGL_RGBA, 0])",
                "aglDescribePixelFormat(pix, @, _)",
            ],
        ),
        ("AGLRendererProperty", &["aglDescribeRenderer(rend, @, _)"]),
        (
            "AGLContextOption",
            &[
                "aglEnable(ctx, @)",
                "aglDisable(ctx, @)",
                "aglIsEnabled(ctx, @)",
                "aglSetInteger(ctx, @, [1])",
                "aglGetInteger(ctx, @, _)",
            ],
        ),
        ("AGLGlobalOption", &["aglConfigure(@, 1)"]),
    ];
    for (group, calls) in kinds {
        for number in strangers(group).into_iter().filter(|number| *number >= 0) {
            checked(&mut draft, calls.iter().map(|call| call.replace('@', &number.to_string())));
        }
    }
    checked(&mut draft, ["SURFACE", "DISPLAY"].map(|it| format!("aglSetInteger(ctx, AGL_CONTEXT_{it}_ID, [1])")));
    let codes = || members("AGLError").map(|code| code.value);
    let codes = codes().chain(strangers("AGLError")).chain(codes()).filter(|code| *code >= 0);
    checked(&mut draft, codes.map(|code| format!("aglErrorString({code})")));
    draft
}

/// A failure for each code that the reference names for a cause, and a success of each kind of function.
const FAILURES: [&str; 7] = [
    "aglSwapBuffers(NULL)",
    "aglDestroyPixelFormat(NULL)",
    "aglDestroyRendererInfo(NULL)",
    "aglDescribePixelFormat(pix, 9999, _)",
    "aglDescribeRenderer(rend, 9999, _)",
    "aglEnable(ctx, 9999)",
    "aglQueryRendererInfoForCGDirectDisplayIDs(NULL, 1)",
];
const SUCCESSES: &str = "aglChoosePixelFormat(NULL, 0, [AGL_RGBA, 0], brief); aglDescribePixelFormat(brief, AGL_RGBA, _); \
    aglCreateContext(brief, NULL, new); aglDestroyPixelFormat(brief); aglSetCurrentContext(new); aglGetCurrentContext(); \
    aglCreatePBuffer(32, 32, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer); aglSetPBuffer(new, pbuffer, 0, 0, 0); aglGetPBuffer(new); \
    aglDescribePBuffer(pbuffer); aglSwapBuffers(new); aglUpdateContext(new); aglCopyContext(ctx, other, GL_FOG_BIT); \
    aglEnable(new, AGL_SWAP_RECT); aglIsEnabled(new, AGL_SWAP_RECT); aglDisable(new, AGL_SWAP_RECT); \
    aglSetInteger(new, AGL_SWAP_INTERVAL, [0]); aglGetInteger(new, AGL_SWAP_INTERVAL, _); aglSetVirtualScreen(new, 0); \
    aglGetVirtualScreen(new); aglDestroyContext(new); aglDestroyPBuffer(pbuffer); aglDescribeRenderer(rend, AGL_WINDOW, _); \
    aglErrorString(AGL_BAD_VALUE); aglGetVersion(_, _); aglGetVersion(_, _); aglSetCurrentContext(NULL)";

fn flag() -> [Draft; 2] {
    let stage = |name: &str, about: &str| {
        two_contexts(format!("agl/flag/{name}"), about.to_owned())
            .with("aglQueryRendererInfoForCGDirectDisplayIDs(NULL, 0, rend)")
    };
    let mut pairs = stage("first-of-two", "Of any two errors the first is kept, and reading it clears the flag.");
    for (first, second) in FAILURES.into_iter().flat_map(|first| FAILURES.map(|second| (first, second))) {
        pairs.add(format!("{first}, {second}, aglGetError(), aglGetError()"));
    }
    pairs.add("Thread(1), aglSwapBuffers(NULL), Thread(0), aglGetError(), Thread(1), aglGetError()");
    let mut kept = stage("through-success", "No call that succeeds clears the flag.").needing(&["pbuffer"]);
    for (success, failure) in SUCCESSES.split(';').zip(FAILURES.iter().cycle()) {
        kept.add(format!("{failure}, {success}, aglGetError()"));
    }
    [pairs, kept]
}

fn intervals() -> Draft {
    let about = "Any swap interval but 0 waits for the retrace.";
    let mut draft = Draft::new("agl/swap-interval", about).needing(&["fullscreen"]).in_dialect("reference");
    draft.add("aglChoosePixelFormat(NULL, 0, [AGL_RGBA, AGL_FULLSCREEN, AGL_DOUBLEBUFFER, 0], pix)");
    draft.add("aglCreateContext(pix, NULL, ctx), aglSetFullScreen(ctx, 0, 0, 0, 0), aglSwapBuffers(ctx)");
    for interval in [2, -1] {
        draft.add(format!(
            "aglSetInteger(ctx, AGL_SWAP_INTERVAL, [{interval}]), Clock(), {}",
            swaps("aglSwapBuffers", 8)
        ));
    }
    draft
}

pub(super) fn all() -> Vec<Draft> {
    let single = [globals(), own_attributes(), unknown(), intervals()];
    settings().into_iter().chain(channels()).chain(devices()).chain(flag()).chain(single).collect()
}
