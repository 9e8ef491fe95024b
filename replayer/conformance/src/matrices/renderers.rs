//! Every renderer property, display mask and error string.

use super::{Draft, members, strangers};

const GROUP: &str = "CGLRendererProperty";
/// One more than any built-in machine has.
const RENDERERS: i32 = 5;

fn properties() -> impl Iterator<Item = Draft> {
    members(GROUP).map(|property| {
        let name = property.name;
        let mut draft =
            Draft::new(format!("property/{name}"), format!("{name} of each renderer, and beyond both ends."));
        draft.add("CGLQueryRendererInfo(0xFFFFFFFF, rend, _)");
        (-1..RENDERERS).for_each(|index| draft.add(format!("CGLDescribeRenderer(rend, {index}, {name}, _)")));
        draft.with("CGLDestroyRendererInfo(rend)")
    })
}

fn masks() -> impl Iterator<Item = Draft> {
    [0, 1, 2, 3, 0x4000_0000, u32::MAX].into_iter().map(|mask| {
        let about = format!("The renderers for the display mask {mask:#x}, whose properties have to agree with each other.");
        let mut draft = Draft::new(format!("property/of-mask-{mask:x}"), about);
        draft.add(format!("CGLQueryRendererInfo({mask}, maybe, _)"));
        for index in 0..if matches!(mask, 1 | u32::MAX) { 2 } else { 0 } {
            draft.add(format!("CGLDescribeRenderer(maybe, {index}, kCGLRPRendererID, _)"));
            members(GROUP).for_each(|it| draft.add(format!("CGLDescribeRenderer(maybe, {index}, {}, _)", it.name)));
        }
        draft.with("CGLDescribeRenderer(maybe, 0, kCGLRPDisplayMask, _), CGLDescribeRenderer(maybe, 0, kCGLRPRendererCount, _)")
    })
}

/// The built-in machines have renderers of kinds that the default one lacks.
fn machines() -> impl Iterator<Item = Draft> {
    [("dual-gpu", 4), ("apple-silicon", 2), ("headless-vm", 1), ("low-memory", 2)].into_iter().map(
        |(machine, count)| {
            let about = format!("The properties of each renderer of {machine} agree with each other.");
            let mut draft = Draft::new(format!("property/on-{machine}"), about).on_machine(machine);
            draft.add("CGLQueryRendererInfo(0xFFFFFFFF, rend, _)");
            for index in 0..count {
                members(GROUP).for_each(|it| draft.add(format!("CGLDescribeRenderer(rend, {index}, {}, _)", it.name)));
            }
            draft
        },
    )
}

fn unknown_properties() -> Draft {
    let mut draft = Draft::new("property/unknown", "Numbers beside the renderer properties.").in_dialect("reference");
    draft.add("CGLQueryRendererInfo(0xFFFFFFFF, rend, _)");
    strangers(GROUP).iter().for_each(|number| draft.add(format!("CGLDescribeRenderer(rend, 0, {number}, _)")));
    draft
}

fn devices() -> Draft {
    let mut draft = Draft::new("renderer/devices", "The OpenCL device of each renderer that the headers name.");
    members("CGLRendererIDs").for_each(|id| draft.add(format!("CGLGetDeviceFromGLRenderer({})", id.name)));
    draft
}

fn error_strings() -> Draft {
    let mut draft =
        Draft::new("library/error-strings", "The string of each result code, and of the numbers beside them.");
    let codes = || members("CGLError").map(|code| code.value);
    codes().chain(strangers("CGLError")).chain(codes()).for_each(|code| draft.add(format!("CGLErrorString({code})")));
    draft
}

pub(super) fn all() -> Vec<Draft> {
    properties().chain(masks()).chain(machines()).chain([unknown_properties(), devices(), error_strings()]).collect()
}
