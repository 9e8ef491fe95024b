//! All the GL state that the rules know: under `CGLCopyContext` with each attribute group, and under the calls that
//! have to keep it.

use std::collections::BTreeSet;

use cgltrace_api::constant_name;
use cgltrace_api::gl::GL_ALL_ATTRIB_BITS;
use cgltrace_rules::state_queries;

use super::Draft;

/// Commands that move every piece of that state off its initial value.
const CHANGES: &str = include_str!("changes.txt");

/// The rest of it, which would forbid a change of renderer.
const BUSY: &str = "glMatrixMode(GL_MODELVIEW), glPushMatrix(), glMatrixMode(GL_PROJECTION), glPushAttrib(GL_LIST_BIT), \
    glRenderMode(GL_SELECT),";

fn queries() -> String {
    let query = |(call, _): (cgltrace_format::Call, u32)| {
        let values: Vec<String> =
            call.args.iter().map(|it| it.as_int().map_or("_".into(), |it| it.to_string())).collect();
        format!("{}({}),", call.function.name(), values.join(", "))
    };
    state_queries().map(query).collect()
}

fn scenario(name: &str, mask: u32, queries: &str) -> Draft {
    let about = format!("Copying with {name} changes that state of the target, and no other, in both directions.");
    let mut draft = Draft::new(format!("copy/{name}"), about).needing(&["pbuffer"]);
    draft.add("CGLChoosePixelFormat([kCGLPFAPBuffer, kCGLPFADoubleBuffer, kCGLPFAStencilSize, 8, 0], pix, _)");
    for (context, share) in [("changed", "NULL"), ("target", "changed"), ("untouched", "changed")] {
        draft.add(format!("CGLCreateContext(pix, {share}, {context})"));
        draft.add(format!("CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, of_{context})"));
        draft.add(format!("CGLSetPBuffer({context}, of_{context}, 0, 0, 0), CGLSetCurrentContext({context})"));
        draft.add(if context == "changed" { format!("{CHANGES}{BUSY}{queries}") } else { queries.to_owned() });
    }
    for (source, target) in [("changed", "target"), ("untouched", "changed")] {
        draft.add(format!("CGLCopyContext({source}, {target}, {mask})"));
        [target, source].iter().for_each(|context| draft.add(format!("CGLSetCurrentContext({context}), {queries}")));
    }
    draft
}

fn survives(name: &str, needs: &[&str], steps: &[&str], queries: &str) -> Draft {
    let mut draft = Draft::new(name, format!("GL state survives {}.", steps.join(", then "))).needing(needs);
    draft.add("CGLChoosePixelFormat([kCGLPFAPBuffer, kCGLPFADoubleBuffer, kCGLPFAStencilSize, 8, 0], pix, _)");
    draft.add("CGLCreateContext(pix, NULL, ctx), CGLCreatePBuffer(32, 16, GL_TEXTURE_2D, GL_RGBA, 0, first)");
    draft.add("CGLCreatePBuffer(64, 32, GL_TEXTURE_2D, GL_RGBA, 0, second), CGLSetPBuffer(ctx, first, 0, 0, 0)");
    draft.add(format!("CGLSetCurrentContext(ctx), {CHANGES}{queries}"));
    steps.iter().for_each(|step| draft.add(format!("{step}, {queries}")));
    draft
}

pub(super) fn all() -> Vec<Draft> {
    let bits = state_queries().flat_map(|(_, groups)| (0..32).map(move |at| groups & 1 << at));
    let masks: BTreeSet<u32> = bits.chain([GL_ALL_ATTRIB_BITS]).collect();
    let name = |mask: u32| constant_name("AttribMask", mask.into()).filter(|_| mask != 0).unwrap_or("nothing");
    let queries = queries();
    let switches = ["CGLSetVirtualScreen(ctx, 1)", "CGLSetVirtualScreen(ctx, 0)"];
    let moves = ["CGLSetPBuffer(ctx, second, 0, 0, 0)", "CGLFlushDrawable(ctx), CGLSetPBuffer(ctx, first, 0, 0, 0)"];
    let kept = [
        survives("screen/keeps-all-state", &["pbuffer", "two-screens"], &switches, &queries),
        survives("pbuffer/keeps-all-state", &["pbuffer"], &moves, &queries),
    ];
    masks.into_iter().map(|mask| scenario(name(mask), mask, &queries)).chain(kept).collect()
}
