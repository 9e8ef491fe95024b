//! Pixel formats: a list of virtual screens, each a renderer with the buffers that it will provide.

mod buffers;
mod renderers;
mod request;

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_drawable::{Layout, Result, Screen, error, index, require_window_server};
use cgltrace_driver::unique_id;
use cgltrace_machine::{ColorMode, Feature, Machine, Renderer};

pub(crate) use renderers::has_id;
use request::Request;

/// The outcome of an attribute list. It has no screens if nothing matched.
pub(crate) struct Choice {
    request: Request,
    screens: Vec<Screen>,
}

pub struct PixelFormat {
    id: u64,
    machine: Arc<Machine>,
    choice: Arc<Choice>,
}

impl Choice {
    pub(crate) fn new(machine: &Machine, attributes: &[i32]) -> Result<Self> {
        let request = Request::parse(attributes, machine.dialect)?;
        let screens = renderers::screens(machine, &request);
        let in_software = |screen: &Screen| !machine.renderers[screen.renderer].has(Feature::Accelerated);
        if !(request.size(cgl::kCGLPFARendererID) != 0 && screens.iter().all(in_software)) {
            require_window_server(machine)?;
        }
        Ok(Self { request, screens })
    }
}

impl PixelFormat {
    /// `None` if nothing matched.
    pub(crate) fn new(machine: Arc<Machine>, choice: Arc<Choice>) -> Option<Self> {
        (!choice.screens.is_empty()).then(|| Self { id: unique_id(), machine, choice })
    }

    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn screen_count(&self) -> i32 {
        self.screens().len() as i32
    }

    pub fn describe(&self, screen: i32, attribute: i32) -> Result<i32> {
        let screen = self.screen_index(screen)?;
        let value = self.flag(screen, attribute).map(i32::from).or_else(|| self.number(screen, attribute));
        value.ok_or_else(|| error!(kCGLBadAttribute, "{attribute} is not a pixel format attribute"))
    }

    fn flag(&self, screen: usize, attribute: i32) -> Option<bool> {
        let (renderer, layout) = (self.renderer(screen), self.layout(screen));
        let supersample = renderer.has(Feature::Supersample)
            && (self.has(cgl::kCGLPFASupersample) || !renderer.has(Feature::Multisample));
        Some(match attribute {
            cgl::kCGLPFAColorFloat => layout.color.is_float(),
            cgl::kCGLPFAAuxDepthStencil => layout.aux_depth_stencil,
            cgl::kCGLPFAMultisample => layout.samples > 0 && !supersample,
            cgl::kCGLPFASupersample => layout.samples > 0 && supersample,
            cgl::kCGLPFASampleAlpha => self.has(attribute) && renderer.has(Feature::SampleAlpha),
            cgl::kCGLPFATripleBuffer => self.has(attribute) && renderer.has(Feature::TripleBuffer),
            cgl::kCGLPFAAccelerated => renderer.has(Feature::Accelerated),
            cgl::kCGLPFAAcceleratedCompute => renderer.has(Feature::Compute),
            cgl::kCGLPFAMultiScreen => renderer.has(Feature::MultiScreen),
            cgl::kCGLPFAPBuffer => renderer.has(Feature::PBuffer),
            cgl::kCGLPFACompliant => !renderer.has(Feature::NonCompliant),
            cgl::kCGLPFARobust => renderer.is_robust(),
            cgl::kCGLPFAMPSafe => true,
            _ if request::is_flag(attribute, self.machine.dialect) => self.has(attribute),
            _ => return None,
        })
    }

    fn number(&self, screen: usize, attribute: i32) -> Option<i32> {
        let (renderer, layout) = (self.renderer(screen), self.layout(screen));
        Some(match attribute {
            cgl::kCGLPFAColorSize => layout.color.pixel_bits(),
            cgl::kCGLPFAAlphaSize => layout.color.alpha_bits(),
            cgl::kCGLPFADepthSize => layout.depth,
            cgl::kCGLPFAStencilSize => layout.stencil,
            cgl::kCGLPFAAccumSize => layout.accum.map_or(0, ColorMode::pixel_bits),
            cgl::kCGLPFAAuxBuffers => layout.aux,
            cgl::kCGLPFASampleBuffers => i32::from(layout.samples > 0),
            cgl::kCGLPFASamples => layout.samples,
            cgl::kCGLPFARendererID => renderer.id,
            cgl::kCGLPFADisplayMask => renderer.display_mask as i32,
            cgl::kCGLPFAOpenGLProfile => self.choice.request.profile(),
            cgl::kCGLPFAVirtualScreenCount => self.screen_count(),
            _ => return None,
        })
    }

    /// Whether a Boolean attribute was asked for or implied.
    pub(crate) fn has(&self, attribute: i32) -> bool {
        self.choice.request.has(attribute)
    }

    pub(crate) fn is_core(&self) -> bool {
        self.choice.request.is_core()
    }

    pub(crate) fn screens(&self) -> &[Screen] {
        &self.choice.screens
    }

    pub(crate) fn screen_index(&self, screen: i32) -> Result<usize> {
        index("virtual screen", screen, self.screens().len())
    }

    pub(crate) fn renderer(&self, screen: usize) -> &Renderer {
        &self.machine.renderers[self.screens()[screen].renderer]
    }

    pub(crate) fn layout(&self, screen: usize) -> Layout {
        self.screens()[screen].layout
    }

    /// The first virtual screen whose renderer passes `test`.
    pub(crate) fn find_screen(&self, test: impl Fn(&Renderer) -> bool) -> Option<usize> {
        (0..self.screens().len()).find(|&screen| test(self.renderer(screen)))
    }

    pub(crate) fn has_renderers_of(&self, other: &Self) -> bool {
        self.screens().iter().map(|screen| screen.renderer).eq(other.screens().iter().map(|screen| screen.renderer))
    }
}
