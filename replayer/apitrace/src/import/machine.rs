//! The machine that a Mac's trace replays on.

use cgltrace_api::cgl::{kCGLRendererGenericFloatID, kCGLRendererIDMatchingMask, kCGLRendererIntelHD5000ID};
use cgltrace_machine::{Dialect, Machine, Renderer};

use super::survey::{MOST_RENDERERS, Survey};

const APPLE_GPU: i32 = 0x0002_7F00;
/// A Mac's renderers answer for more displays than it has.
const DISPLAYS: u32 = 0xFF;

/// The name of a built-in machine that the trace fits, or else the text of one made to fit.
pub fn fitting(survey: &Survey) -> String {
    let is = |id: i32, kind: i32| id & kCGLRendererIDMatchingMask == kind;
    let gpus: Vec<i32> =
        survey.renderer_ids.iter().copied().filter(|id| !is(*id, kCGLRendererGenericFloatID)).collect();
    let named = |start: &str| survey.renderer.as_ref().is_some_and(|name| name.starts_with(start));
    let is_software = named("Apple Software") || (survey.renderer.is_none() && !survey.renderer_ids.is_empty());
    match (survey.has_pbuffers, survey.renderers) {
        (false, ..=2) if named("Apple M") || gpus.iter().any(|id| is(*id, APPLE_GPU)) => "apple-silicon".to_owned(),
        (false, ..=1) if is_software && gpus.is_empty() => "headless-vm".to_owned(),
        _ => intel_mac(&gpus, survey.renderers.clamp(2, MOST_RENDERERS as i64) as usize - 1).to_text(),
    }
}

/// The default machine in the `macos` dialect, with the GPUs that the trace names, and `least` of them at least.
fn intel_mac(named: &[i32], least: usize) -> Machine {
    let mut machine = Machine::resolve("default").expect("the default machine is built in");
    let like = |model: &Renderer| Renderer { display_mask: DISPLAYS, samples: vec![2, 4, 8], ..model.clone() };
    let unnamed = (0..).map(|at| 0x0100_0000 | (kCGLRendererIntelHD5000ID + at)).filter(|id| !named.contains(id));
    let ids = named.iter().copied().chain(unnamed).take(least.max(named.len()));
    let gpus = ids.map(|id| Renderer { id, video_memory_mb: 4096, ..like(&machine.renderers[0]) });
    machine.renderers = gpus.chain(machine.renderers.last().map(like)).collect();
    let about = "A Mac with the renderers that an imported trace shows.".to_owned();
    Machine { name: "imported-mac".to_owned(), about, dialect: Dialect::Macos, ..machine }
}
