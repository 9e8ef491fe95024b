//! Which renderers a request gets as its virtual screens.

use cgltrace_api::cgl;
use cgltrace_drawable::Screen;
use cgltrace_machine::{Feature, Machine, Renderer};

use super::buffers;
use super::request::Request;

/// Attributes that rule out every renderer without a feature.
const REQUIREMENTS: [(i32, Feature); 10] = [
    (cgl::kCGLPFAAccelerated, Feature::Accelerated),
    (cgl::kCGLPFAAcceleratedCompute, Feature::Compute),
    (cgl::kCGLPFAWindow, Feature::Window),
    (cgl::kCGLPFAFullScreen, Feature::FullScreen),
    (cgl::kCGLPFAOffScreen, Feature::OffScreen),
    (cgl::kCGLPFAPBuffer, Feature::PBuffer),
    (cgl::kCGLPFARemotePBuffer, Feature::PBuffer),
    (cgl::kCGLPFABackingStore, Feature::BackingStore),
    (cgl::kCGLPFAStereo, Feature::Stereo),
    (cgl::kCGLPFAMultiScreen, Feature::MultiScreen),
];

/// Accelerated renderers come first, and among them those that are online.
pub(super) fn screens(machine: &Machine, request: &Request) -> Vec<Screen> {
    let renderer = |screen: &Screen| &machine.renderers[screen.renderer];
    let displays = match request.size(cgl::kCGLPFADisplayMask) as u32 {
        u32::MAX => machine.display_mask(),
        mask => mask,
    };
    let screen = |(at, renderer): (usize, &Renderer)| {
        let display =
            machine.displays.get(renderer.display_mask.trailing_zeros() as usize).unwrap_or(&machine.displays[0]);
        let layout = buffers::choose(request, renderer, display.bits_per_pixel)?;
        qualifies(renderer, request, displays).then_some(Screen { renderer: at, layout })
    };
    let mut screens: Vec<Screen> = machine.renderers.iter().enumerate().filter_map(screen).collect();
    screens.sort_by_key(|screen| (!renderer(screen).has(Feature::Accelerated), !renderer(screen).is_online()));
    if request.has(cgl::kCGLPFASingleRenderer) {
        screens.retain(|screen| renderer(screen).display_mask & displays == displays);
        screens.truncate(1);
    }
    if request.has(cgl::kCGLPFANoRecovery) && screens.iter().any(|screen| renderer(screen).has(Feature::Accelerated)) {
        screens.retain(|screen| renderer(screen).has(Feature::Accelerated));
    }
    let covered = screens.iter().fold(0, |mask, screen| mask | renderer(screen).display_mask);
    if covered & displays != displays {
        screens.clear();
    }
    screens
}

fn qualifies(renderer: &Renderer, request: &Request, displays: u32) -> bool {
    let id = request.size(cgl::kCGLPFARendererID);
    let reachable = if renderer.is_online() {
        displays == 0 || renderer.display_mask & displays != 0
    } else {
        request.has(cgl::kCGLPFAAllowOfflineRenderers)
    };
    reachable
        && REQUIREMENTS.iter().all(|&(attribute, feature)| !request.has(attribute) || renderer.has(feature))
        && (id == 0 || has_id(renderer, id))
        && (renderer.is_robust() || !request.has(cgl::kCGLPFARobust))
        && !(renderer.has(Feature::NonCompliant) && request.has(cgl::kCGLPFACompliant))
        && renderer.gl_major >= request.profile() >> 12
}

/// Ids match under a mask, and all three ids of Apple's software renderers mean the one that a machine has.
pub(crate) fn has_id(renderer: &Renderer, id: i32) -> bool {
    let family = |id: i32| match id & cgl::kCGLRendererIDMatchingMask {
        cgl::kCGLRendererGenericID | cgl::kCGLRendererAppleSWID => cgl::kCGLRendererGenericFloatID,
        other => other,
    };
    family(renderer.id) == family(id)
}
