//! Random sequences of calls, most of them valid and the others nearly so.
//!
//! A step is a template. `{name}` in it stands for an object or a value, which is the same throughout the step.

use std::collections::BTreeMap;

use anyhow::Result;
use cgltrace_api::Group;
use cgltrace_format::{Call, ron};
use cgltrace_rules::Layer;
use fastrand::Rng;

/// The kinds of object, by the prefix of their handles.
const KINDS: [&str; 4] = ["pix", "ctx", "pbuffer", "rend"];
/// One value in so many is a wrong one.
const MISTAKES: u8 = 12;

/// Steps with their weights. `{+kind}` makes an object, and `{-kind}` gives up a reference to one.
#[rustfmt::skip]
const STEPS: &[(u32, &str)] = &[
    (5, "CGLChoosePixelFormat([{attributes} 0], {+pix}, _), CGLDescribePixelFormat({+pix}, 0, kCGLPFARendererID, _),
        CGLDescribePixelFormat({+pix}, 0, kCGLPFAColorSize, _), CGLDescribePixelFormat({+pix}, 1, kCGLPFARendererID, _)"),
    (6, "CGLDescribePixelFormat({pix}, {screen}, {CGLPixelFormatAttribute}, _)"),
    (2, "CGLDescribePixelFormat({pix}, 0, kCGLPFADepthSize, _), CGLDescribePixelFormat({pix}, 0, kCGLPFAAlphaSize, _),
        CGLDescribePixelFormat({pix}, 0, kCGLPFAStencilSize, _), CGLDescribePixelFormat({pix}, 0, kCGLPFAAccumSize, _)"),
    (4, "CGLCreateContext({pix}, NULL, {+ctx})"),
    (2, "CGLCreateContext({pix}, {ctx}, {+ctx})"),
    (4, "CGLCreatePBuffer({side}, {side2}, {target}, {internal}, {level}, {+pbuffer})"),
    (1, "CGLCreatePBuffer({side}, {side}, GL_TEXTURE_CUBE_MAP, {internal}, {level}, {+pbuffer})"),
    (1, "CGLQueryRendererInfo({displays}, {+rend}, _)"),
    (3, "CGLDescribeRenderer({rend}, {screen}, {CGLRendererProperty}, _)"),
    (1, "CGLDestroyPixelFormat({-pix})"), (1, "CGLDestroyContext({-ctx})"), (1, "CGLReleaseContext({-ctx})"),
    (1, "CGLDestroyPBuffer({-pbuffer})"), (1, "CGLDestroyRendererInfo({-rend})"),
    (1, "CGLRetainPixelFormat({pix}), CGLGetPixelFormatRetainCount({pix}), CGLReleasePixelFormat({pix})"),
    (1, "CGLRetainContext({ctx}), CGLGetContextRetainCount({ctx}), CGLReleaseContext({ctx})"),
    (1, "CGLRetainPBuffer({pbuffer}), CGLGetPBufferRetainCount({pbuffer}), CGLReleasePBuffer({pbuffer})"),
    (6, "CGLSetCurrentContext({ctx})"), (3, "CGLGetCurrentContext()"),
    (1, "CGLGetPixelFormat({ctx}), CGLGetShareGroup({ctx}), CGLGetShareGroup({ctx2})"),
    (2, "CGLEnable({ctx}, {CGLContextEnable}), CGLIsEnabled({ctx2}, {CGLContextEnable}, _)"),
    (2, "CGLDisable({ctx}, {CGLContextEnable})"), (3, "CGLIsEnabled({ctx}, {CGLContextEnable}, _)"),
    (3, "CGLSetParameter({ctx}, {parameter})"), (4, "CGLGetParameter({ctx}, {CGLContextParameter}, _)"),
    (1, "CGLLockContext({ctx}), CGLLockContext({ctx}), CGLUnlockContext({ctx}), CGLUnlockContext({ctx})"),
    (7, "CGLSetPBuffer({ctx}, {pbuffer}, {face}, {level}, {screen})"),
    (2, "CGLGetPBuffer({ctx})"), (2, "CGLDescribePBuffer({pbuffer})"),
    (2, "CGLSetOffScreen({ctx}, {small}, {small2}, {row}, {memory})"), (2, "CGLGetOffScreen({ctx})"),
    (1, "CGLClearDrawable({ctx})"), (3, "CGLFlushDrawable({ctx})"), (1, "CGLUpdateContext({ctx})"),
    (2, "CGLSetVirtualScreen({ctx}, {screen})"), (2, "CGLGetVirtualScreen({ctx}, _)"),
    (2, "CGLCopyContext({ctx}, {ctx2}, {groups})"),
    (1, "CGLGetOption({CGLGlobalOption}, _), CGLErrorString({CGLError})"),
    (6, "CGLSetCurrentContext({ctx}), glClearColor({color}), glClear(GL_COLOR_BUFFER_BIT), glFlush()"),
    (2, "CGLSetCurrentContext({ctx}), glColor4f({color}), glRectf(-1.0, -1.0, 1.0, 1.0), glFlush()"),
    (2, "CGLSetCurrentContext({ctx}), glScissor({small}, 1, 5, {small2}), glEnable(GL_SCISSOR_TEST)"),
    (1, "CGLSetCurrentContext({ctx}), glDisable(GL_SCISSOR_TEST), glViewport(0, 0, {side}, {side2})"),
    (1, "CGLSetCurrentContext({ctx}), glDrawBuffer({buffer})"), (2, "CGLSetCurrentContext({ctx}), glReadBuffer({buffer})"),
    (1, "CGLSetCurrentContext({ctx}), glPushAttrib({groups})"), (1, "CGLSetCurrentContext({ctx}), glPopAttrib()"),
    (7, "CGLSetCurrentContext({ctx}), glReadPixels(0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, _)"),
    (4, "CGLSetCurrentContext({ctx}), glGetIntegerv({state}, _), glGetFloatv(GL_COLOR_CLEAR_VALUE, _)"),
    (2, "CGLSetCurrentContext({ctx}), glIsTexture({texture}), glBindTexture(GL_TEXTURE_2D, {texture2})"),
    (3, "CGLSetCurrentContext({ctx}), glBindTexture(GL_TEXTURE_2D, {texture}), CGLTexImagePBuffer({ctx}, {pbuffer}, {buffer}),
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, _)"),
    (1, "CGLSetCurrentContext({ctx}), glFinish(), MemoryRead({memory}, 0, 512, _)"),
    (2, "Thread({thread})"),
];

/// Steps that change the whole library, after which a worker serves no more. One sequence in eight has them.
const RARE_STEPS: [&str; 4] = [
    "CGLSetOption(kCGLGOFormatCacheSize, {screen})",
    "CGLSetOption(kCGLGOClearFormatCache, 1)",
    "CGLSetGlobalOption(kCGLGORetainRenderers, [{thread}])",
    "CGLSetFullScreenOnDisplay({ctx}, {displays})",
];

/// What AGL has and CGL has not. The other steps reach a layer as their twins.
#[rustfmt::skip]
const AGL_STEPS: &[(u32, &str)] = &[
    (3, "aglEnable({ctx}, {AGLContextOption}), aglIsEnabled({ctx2}, {AGLContextOption}), aglGetError()"),
    (2, "aglDisable({ctx}, {AGLContextOption})"), (3, "aglGetInteger({ctx}, {AGLContextOption}, _)"),
    (3, "aglSetInteger({ctx}, {integer})"), (3, "aglDescribePixelFormat({pix}, {AGLAttribute}, _)"),
    // The numbers keep these objects apart from those of the twins.
    (3, "aglCreatePixelFormat([AGL_RGBA, {channel}, {channel2}, 0], agl_pix9000),
        aglDescribePixelFormat(agl_pix9000, AGL_RENDERER_ID, _), aglDescribePixelFormat(agl_pix9000, AGL_RED_SIZE, _),
        aglDescribePixelFormat(agl_pix9000, AGL_ACCUM_BLUE_SIZE, _), aglDestroyPixelFormat(agl_pix9000)"),
    (2, "aglQueryRendererInfoForCGDirectDisplayIDs(NULL, 0, agl_rend9000), aglDescribeRenderer(agl_rend9000, AGL_RENDERER_ID, _),
        aglDescribeRenderer(agl_rend9000, {AGLRendererProperty}, _), aglDestroyRendererInfo(agl_rend9000)"),
    (3, "aglGetError()"), (1, "aglErrorString({AGLError})"), (1, "aglSwapBuffers(NULL)"),
];

/// Each kind of value: those that are sound, and those that are not quite.
#[rustfmt::skip]
const VALUES: &[(&str, &[&str], &[&str])] = &[
    ("screen", &["0", "0", "0", "1"], &["-1", "2", "7"]),
    ("side", &["16", "32", "64"], &["0", "-4", "1", "24"]),
    ("small", &["4", "5", "8"], &["0", "-1", "1"]),
    ("row", &["32", "40"], &["0", "12", "16"]),
    ("level", &["0", "0", "0", "0", "1", "2"], &["-1", "5", "7"]),
    ("target", &["GL_TEXTURE_2D", "GL_TEXTURE_2D", "GL_TEXTURE_RECTANGLE"], &["GL_TEXTURE_CUBE_MAP", "GL_TEXTURE_3D", "0"]),
    ("internal", &["GL_RGBA", "GL_RGB"], &["GL_RGBA8", "0"]),
    ("face", &["0"], &["GL_TEXTURE_CUBE_MAP_POSITIVE_X", "GL_TEXTURE_CUBE_MAP_NEGATIVE_Z", "GL_TEXTURE_2D"]),
    ("buffer", &["GL_FRONT", "GL_FRONT", "GL_BACK"], &["GL_AUX0", "GL_RIGHT", "GL_RGBA"]),
    ("displays", &["0xFFFFFFFF", "1"], &["0", "2", "0x100"]),
    ("memory", &["memory1", "memory2"], &["memory3"]),
    ("texture", &["1", "2", "3"], &["4"]),
    ("thread", &["0", "0", "1"], &["2"]),
    ("color", &["1.0, 0.6, 0.0, 0.4", "0.0, 0.4, 0.8, 0.8", "0.6, 0.0, 0.4, 0.2", "0.4, 1.0, 0.2, 1.0"], &["0.0, 0.0, 0.0, 0.0"]),
    ("groups", &["GL_COLOR_BUFFER_BIT", "GL_SCISSOR_BIT", "[GL_VIEWPORT_BIT, GL_CURRENT_BIT]", "GL_ALL_ATTRIB_BITS"], &["0"]),
    ("state", &["GL_VIEWPORT", "GL_SCISSOR_BOX", "GL_DRAW_BUFFER", "GL_DOUBLEBUFFER", "GL_DEPTH_BITS", "GL_STENCIL_BITS"],
        &["GL_FRAMEBUFFER_BINDING"]),
    ("parameter", &["kCGLCPSwapInterval, [0]", "kCGLCPSwapRectangle, [1, 2, 2, 1]", "kCGLCPSurfaceOpacity, [0]",
        "kCGLCPSurfaceOrder, [-1]", "kCGLCPClientStorage, [7, 9]", "kCGLCPSurfaceBackingSize, [20, 10]"],
        &["kCGLCPCurrentRendererID, [1]", "kCGLCPSwapRectangle, [0, 0, -1, 0]", "201, [1]"]),
    ("integer", &["AGL_SWAP_INTERVAL, [2]", "AGL_BUFFER_RECT, [1, 2, 8, 8]", "AGL_SURFACE_VOLATILE, [1]", "AGL_BUFFER_NAME, [3]"],
        &["AGL_CONTEXT_SURFACE_ID, [1]", "AGL_RASTERIZATION, [1]"]),
    ("channel", &["AGL_RED_SIZE, 5", "AGL_GREEN_SIZE, 8", "AGL_BLUE_SIZE, 7", "AGL_ACCUM_BLUE_SIZE, 12", "AGL_MINIMUM_POLICY",
        "AGL_MAXIMUM_POLICY", "AGL_BUFFER_SIZE, 16"], &["AGL_LEVEL, 1", "AGL_RED_SIZE, -1"]),
    ("attribute", &["kCGLPFAPBuffer", "kCGLPFADoubleBuffer", "kCGLPFADoubleBuffer", "kCGLPFABackingStore", "kCGLPFAOffScreen",
        "kCGLPFAColorSize, 32", "kCGLPFAColorSize, 16", "kCGLPFAAlphaSize, 8", "kCGLPFADepthSize, 17", "kCGLPFADepthSize, 24",
        "kCGLPFAStencilSize, 1", "kCGLPFAAccumSize, 70", "kCGLPFAAuxBuffers, 1", "kCGLPFAMinimumPolicy",
        "kCGLPFAMaximumPolicy", "kCGLPFAClosestPolicy", "kCGLPFAAccelerated", "kCGLPFANoRecovery", "kCGLPFASingleRenderer",
        "kCGLPFASampleBuffers, 1, kCGLPFASamples, 4", "kCGLPFAAllowOfflineRenderers", "kCGLPFADisplayMask, 1"],
        &["kCGLPFAStereo", "kCGLPFAColorFloat", "kCGLPFAFullScreen", "kCGLPFAOpenGLProfile, 0x3200", "kCGLPFADepthSize, -1",
        "kCGLPFARendererID, 0x20400", "kCGLPFADisplayMask, 2", "9"]),
];

struct Generator {
    random: Rng,
    /// Whether to make the calls that Apple leaves undefined.
    is_wild: bool,
    /// By position in [`KINDS`].
    live: [Vec<String>; 4],
    dead: Vec<String>,
    made: u32,
}

impl Generator {
    fn is_mistaken(&mut self) -> bool {
        self.random.u8(..MISTAKES) == 0
    }

    fn object(&mut self, kind: usize, releases: bool) -> Option<String> {
        if self.is_wild && self.is_mistaken() && self.random.bool() {
            let other = self.random.choice(&self.live[(kind + 1) % KINDS.len()]);
            let bad = [self.random.choice(&self.dead), other].into_iter().flatten().cloned();
            return self
                .random
                .choice(bad.chain(["NULL".to_owned(), format!("{}9999", KINDS[kind])]).collect::<Vec<_>>());
        }
        // A few objects, often used, meet each other more than many do.
        let at = self.live[kind].len().checked_sub(1 + self.random.usize(..3) % self.live[kind].len().max(1))?;
        let object = self.live[kind][at].clone();
        self.dead.extend(releases.then(|| self.live[kind].remove(at)));
        Some(object)
    }

    /// `None` if there is no such object yet.
    fn fill(&mut self, hole: &str) -> Option<String> {
        let name = hole.trim_start_matches(['+', '-']).trim_end_matches('2');
        if let Some(kind) = KINDS.iter().position(|kind| *kind == name) {
            self.made += u32::from(hole.starts_with('+'));
            return if hole.starts_with('+') {
                Some(format!("{name}{}", self.made))
            } else {
                self.object(kind, hole.starts_with('-'))
            };
        }
        if name == "attributes" {
            return (0..self.random.usize(..5)).map(|_| Some(self.fill("attribute")? + ",")).collect();
        }
        let is_mistaken = self.is_mistaken();
        match VALUES.iter().find(|values| values.0 == name) {
            Some(&(_, sound, wrong)) => {
                self.random.choice(if is_mistaken { wrong } else { sound }).map(|it| (*it).to_owned())
            }
            None => self
                .random
                .choice(Group::named(name)?.members)
                .map(|it| (it.value + i64::from(is_mistaken)).to_string()),
        }
    }

    fn step(&mut self, template: &str) -> Option<String> {
        let (mut text, mut filled) = (String::new(), BTreeMap::new());
        for (at, piece) in template.split(['{', '}']).enumerate() {
            if at % 2 == 1 && !filled.contains_key(piece) {
                filled.insert(piece, self.fill(piece)?);
            }
            text += if at % 2 == 1 { &filled[piece] } else { piece };
        }
        for (kind, live) in KINDS.iter().zip(&mut self.live) {
            live.extend(filled.remove(&*format!("+{kind}")));
        }
        Some(text + ",\n")
    }
}

/// The same seed gives the same calls in one release. With `is_wild`, some handles are stale, null or of another kind.
/// They are calls of `layer`, or with none of CGL.
pub fn generate(seed: u64, steps: u32, is_wild: bool, layer: Option<Layer>) -> Result<Vec<Call>> {
    let mut generator =
        Generator { random: Rng::with_seed(seed), is_wild, live: Default::default(), dead: Vec::new(), made: 0 };
    // A layer has no references to count.
    let shared = STEPS.iter().filter(|(_, step)| layer.is_none() || !step.contains("Retain"));
    let own = if layer == Some(Layer::Agl) { AGL_STEPS } else { &[] };
    let mut templates: Vec<&str> =
        shared.chain(own).flat_map(|&(weight, step)| std::iter::repeat_n(step, weight as usize)).collect();
    templates.extend(RARE_STEPS.into_iter().filter(|_| seed.is_multiple_of(8)));
    let opening = [
        "CGLChoosePixelFormat([kCGLPFAColorSize, 32, kCGLPFAAlphaSize, 8, {attributes} 0], {+pix}, _)",
        "CGLCreateContext({pix}, NULL, {+ctx})",
    ];
    let mut text: String = opening.iter().filter_map(|step| generator.step(step)).collect();
    for _ in 0..steps {
        let template = templates[generator.random.usize(..templates.len())];
        text.extend(generator.step(template));
    }
    let trace = ron::parse(&format!("Trace(calls: [\n{text}])"))?;
    Ok(layer.into_iter().fold(trace, |trace, layer| cgltrace_conformance::twin(layer, trace)).calls)
}
