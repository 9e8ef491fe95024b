//! Every attribute, and every buffer size under every policy.

use cgltrace_api::Group;

use super::{Draft, members, strangers};

const GROUP: &str = "CGLPixelFormatAttribute";

/// Each size at, just under and just over those that renderers have, and between them.
const SIZES: [(&str, &[i32]); 8] = [
    ("kCGLPFAColorSize", &[0, 1, 15, 16, 17, 22, 24, 26, 31, 32, 33, 64, 128, 4096]),
    ("kCGLPFAAlphaSize", &[0, 1, 2, 7, 8, 9, 32, 4096]),
    ("kCGLPFADepthSize", &[0, 1, 15, 16, 17, 19, 21, 23, 24, 25, 27, 29, 31, 32, 33, 4096]),
    ("kCGLPFAStencilSize", &[0, 1, 3, 7, 8, 9]),
    ("kCGLPFAAccumSize", &[0, 1, 32, 63, 64, 65, 90, 100, 127, 128, 129]),
    ("kCGLPFAAuxBuffers", &[0, 1, 2, 3, 4, 5]),
    ("kCGLPFASampleBuffers", &[0, 1, 2]),
    ("kCGLPFASamples", &[0, 1, 2, 3, 4, 5, 64]),
];

/// The rules need a screen's renderer and colour size before they can judge its other sizes.
const FIRST: [&str; 2] = ["kCGLPFARendererID", "kCGLPFAColorSize"];

/// Chooses a format, which there need not be, and describes two virtual screens of it.
fn choose(draft: &mut Draft, list: &str, described: &[&str]) {
    draft.add(format!("CGLChoosePixelFormat([{list}, 0], maybe, _)"));
    for screen in 0..2 {
        for attribute in FIRST.iter().chain(described.iter().filter(|it| !FIRST.contains(it))) {
            draft.add(format!("CGLDescribePixelFormat(maybe, {screen}, {attribute}, _)"));
        }
    }
    draft.add("CGLDestroyPixelFormat(maybe)");
}

fn takes_value(attribute: i64) -> bool {
    Group::named(GROUP).is_some_and(|group| group.take_value.contains(&attribute))
}

fn values(attribute: &str) -> &'static [&'static str] {
    match attribute {
        "kCGLPFARendererID" => {
            &["kCGLRendererGenericFloatID", "kCGLRendererATIRadeonX1000ID", "kCGLRendererMesa3DFXID"]
        }
        "kCGLPFADisplayMask" => &["1", "2", "3", "0x40000000"],
        "kCGLPFAOpenGLProfile" => &["0x1000", "0x3200", "0x4100", "0x3300"],
        "kCGLPFASampleBuffers" => &["1, kCGLPFASamples, 4"],
        "kCGLPFASamples" => &["4, kCGLPFASampleBuffers, 1"],
        "kCGLPFAAuxBuffers" | "kCGLPFAVirtualScreenCount" => &["2"],
        "kCGLPFAAlphaSize" | "kCGLPFAStencilSize" => &["8"],
        _ => &["16"],
    }
}

fn attributes() -> impl Iterator<Item = Draft> {
    members(GROUP).map(|attribute| {
        let (name, all) = (attribute.name, members(GROUP).map(|it| it.name).collect::<Vec<_>>());
        let mut draft =
            Draft::new(format!("attribute/{name}"), format!("The whole description of a format with {name}."));
        if takes_value(attribute.value) {
            values(name).iter().for_each(|value| choose(&mut draft, &format!("{name}, {value}"), &all));
        } else {
            choose(&mut draft, name, &all);
            // What follows a Boolean attribute is the next attribute, and not its value.
            let list = format!("{name}, kCGLPFADoubleBuffer, kCGLPFADepthSize, 16");
            choose(&mut draft, &list, &[name, "kCGLPFADoubleBuffer", "kCGLPFADepthSize"]);
        }
        draft
    })
}

fn sizes() -> Vec<Draft> {
    let policies = [
        ("nearest", ""),
        ("closest", "kCGLPFAClosestPolicy,"),
        ("minimum", "kCGLPFAMinimumPolicy,"),
        ("maximum", "kCGLPFAMaximumPolicy,"),
        ("minimum-maximum", "kCGLPFAMinimumPolicy, kCGLPFAMaximumPolicy,"),
        ("off-screen", "kCGLPFAOffScreen,"),
        ("float", "kCGLPFAColorFloat,"),
    ];
    let mut drafts = Vec::new();
    for (policy, words) in policies {
        let is_about_color = matches!(policy, "closest" | "off-screen" | "float");
        for (attribute, sizes) in &SIZES[..if is_about_color { 2 } else { SIZES.len() }] {
            let about = format!("{attribute} on both sides of each size, for the {policy} choice.");
            let mut draft = Draft::new(format!("size/{policy}-{attribute}"), about);
            let beside = if *attribute == "kCGLPFASamples" { "kCGLPFASampleBuffers, 1," } else { "" };
            for size in *sizes {
                // A policy may stand before the sizes or after them.
                let [before, after] = if size % 2 == 0 { [words, ""] } else { ["", words] };
                choose(
                    &mut draft,
                    format!("{before}{beside}{attribute}, {size}, {after}").trim_end_matches([',', ' ']),
                    &[attribute],
                );
            }
            drafts.push(draft);
        }
    }
    let mut together = Draft::new("size/together", "Unequal sizes in one list each go to their own buffer.");
    for (_, words) in &policies[..5] {
        let list = "kCGLPFAAccumSize, 64, kCGLPFAStencilSize, 1, kCGLPFADepthSize, 24, kCGLPFAAlphaSize, 8, \
            kCGLPFAColorSize, 32, kCGLPFAAuxBuffers, 2";
        for list in [list, "kCGLPFAColorSize, 16, kCGLPFADepthSize, 32", "kCGLPFADepthSize, 0, kCGLPFAColorSize, 16"] {
            choose(&mut together, &format!("{words}{list}"), &SIZES.map(|size| size.0));
        }
    }
    drafts.extend([together]);
    drafts
}

/// Two demands that only some renderers meet, which must both hold.
fn pairs() -> Draft {
    let flags = ["Accelerated", "OffScreen", "FullScreen", "Stereo", "Robust", "NoRecovery", "SingleRenderer"];
    let mut draft = Draft::new("attribute/pairs", "Each pair of the attributes that narrow the choice of renderers.");
    for (at, one) in flags.iter().enumerate() {
        for other in &flags[at + 1..] {
            let pair = [one, other].map(|flag| format!("kCGLPFA{flag}"));
            choose(&mut draft, &pair.join(", "), &pair.each_ref().map(String::as_str));
        }
    }
    draft
}

fn mistakes() -> [Draft; 2] {
    let mut unknown = Draft::new("attribute/unknown", "Numbers beside the attributes, in a list and in a description.");
    unknown.add("CGLChoosePixelFormat([0], pix, _), CGLDescribePixelFormat(pix, -1, kCGLPFAColorSize, _)");
    unknown.add(
        "CGLDescribePixelFormat(pix, 2, kCGLPFAColorSize, _), CGLDescribePixelFormat(pix, 64, kCGLPFAColorSize, _)",
    );
    for number in strangers(GROUP) {
        unknown.add(format!("CGLChoosePixelFormat([{number}, 0], _, _)"));
        unknown.add(format!("CGLChoosePixelFormat([kCGLPFADepthSize, 16, {number}, kCGLPFADoubleBuffer, 0], _, _)"));
        unknown.add(format!("CGLDescribePixelFormat(pix, 0, {number}, _)"));
    }
    let mut negative = Draft::new("attribute/negative", "No format has a size or a count below zero.");
    for attribute in SIZES.iter().map(|size| size.0).chain(["kCGLPFARendererID"]) {
        negative.add(format!("CGLChoosePixelFormat([{attribute}, -1, 0], _, _)"));
    }
    [unknown.in_dialect("reference"), negative.in_dialect("reference")]
}

/// What GL reports of a context, against the description of its format.
fn in_gl() -> Draft {
    let about = "GL has the buffers that the description promises, for formats of unlike sizes.";
    let mut draft = Draft::new("size/in-gl", about).needing(&["pbuffer"]);
    let lists = [
        "kCGLPFADepthSize, 16",
        "kCGLPFADepthSize, 24, kCGLPFAStencilSize, 8, kCGLPFADoubleBuffer",
        "kCGLPFADepthSize, 32, kCGLPFAAlphaSize, 8",
        "kCGLPFAStencilSize, 8, kCGLPFAColorSize, 16",
    ];
    let names = "RED_BITS GREEN_BITS BLUE_BITS ALPHA_BITS DEPTH_BITS STENCIL_BITS ACCUM_RED_BITS AUX_BUFFERS \
        DOUBLEBUFFER STEREO SAMPLE_BUFFERS SAMPLES DRAW_BUFFER READ_BUFFER";
    for list in lists {
        draft.add(format!("CGLChoosePixelFormat([kCGLPFAPBuffer, {list}, 0], pix, _)"));
        for attribute in FIRST.into_iter().chain(SIZES[1..].iter().map(|size| size.0)) {
            draft.add(format!("CGLDescribePixelFormat(pix, 0, {attribute}, _)"));
        }
        draft.add("CGLCreateContext(pix, NULL, ctx), CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer)");
        draft.add("CGLSetPBuffer(ctx, pbuffer, 0, 0, 0), CGLSetCurrentContext(ctx)");
        names.split_whitespace().for_each(|name| draft.add(format!("glGetIntegerv(GL_{name}, _)")));
    }
    draft
}

pub(super) fn all() -> Vec<Draft> {
    attributes().chain(sizes()).chain(mistakes()).chain([pairs(), in_gl()]).collect()
}
