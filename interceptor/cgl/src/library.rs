//! The library on one machine: what makes pixel formats, contexts and pbuffers.

use std::sync::Arc;

use cgltrace_drawable::{Desktop, Error, PBuffer, PBufferSpec, Result, ensure};
use cgltrace_machine::{Feature, Machine};
use parking_lot::{Mutex, MutexGuard};

use crate::context::Context;
use crate::format::{Choice, PixelFormat, has_id};
use crate::options::Options;
use crate::renderer_info::RendererInfo;
use crate::system::{Config, System};

/// What `CGLGetVersion` answers.
pub const VERSION: (i32, i32) = (1, 2);

pub struct Cgl {
    system: Arc<System>,
    options: Mutex<Options>,
}

impl Cgl {
    pub fn new(machine: Machine, config: Config) -> Result<Self> {
        Ok(Self { system: Arc::new(System::new(machine, config)?), options: Mutex::default() })
    }

    pub fn machine(&self) -> &Machine {
        &self.system.machine
    }

    pub fn desktop(&self) -> &Desktop {
        &self.system.desktop
    }

    pub fn options(&self) -> MutexGuard<'_, Options> {
        self.options.lock()
    }

    /// `attributes` is the C list without its terminator. Where nothing matches, the dialect decides between `None`
    /// and an error.
    pub fn choose_pixel_format(&self, attributes: &[i32]) -> Result<Option<Arc<PixelFormat>>> {
        let machine = &self.system.machine;
        let choice = self.options().choice(attributes, || Choice::new(machine, attributes))?;
        let format = PixelFormat::new(machine.clone(), choice);
        let is_answer = format.is_some() || !self.system.is_macos();
        ensure!(is_answer, kCGLBadPixelFormat, "no renderer of `{}` has these attributes", machine.name);
        Ok(format.map(Arc::new))
    }

    pub fn query_renderers(&self, display_mask: u32) -> Result<Option<RendererInfo>> {
        RendererInfo::query(&self.system.machine, display_mask)
    }

    pub fn create_context(&self, format: &Arc<PixelFormat>, share: Option<&Context>) -> Result<Arc<Context>> {
        Context::new(&self.system, format, share).map(Arc::new)
    }

    pub fn create_pbuffer(&self, spec: PBufferSpec) -> Result<Arc<PBuffer>> {
        let machine = self.machine();
        let possible = machine.renderers.iter().any(|renderer| renderer.has(Feature::PBuffer));
        ensure!(possible, kCGLBadDrawable, "no renderer of machine `{}` has pbuffers", machine.name);
        PBuffer::new(spec)
    }

    /// The position of the renderer with this id, if it can also compute.
    pub fn compute_device(&self, renderer_id: i32) -> Option<usize> {
        self.machine().renderers.iter().position(|it| has_id(it, renderer_id) && it.has(Feature::Compute))
    }

    /// With `kCGLGOUseErrorHandler`, logs an error to standard error, where Core Graphics logs its own.
    pub fn report(&self, error: &Error) {
        if self.options().use_error_handler {
            eprintln!("CGL error {}: {error}", error.code);
        }
    }
}
