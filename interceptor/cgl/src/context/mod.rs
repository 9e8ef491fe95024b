//! Rendering contexts.

mod attach;
mod lock;
mod parameters;
mod screens;

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_drawable::{Result, ensure};
use cgltrace_driver::threads;
use cgltrace_gl::Setup;
use parking_lot::Mutex;

use crate::format::PixelFormat;
use crate::system::System;
pub use attach::SurfaceName;
use lock::Lock;
use parameters::Settings;

pub struct Context {
    pub gl: Arc<cgltrace_gl::Context>,
    pub lock: Lock,
    system: Arc<System>,
    format: Arc<PixelFormat>,
    settings: Mutex<Settings>,
}

impl Context {
    pub fn new(system: &Arc<System>, format: &Arc<PixelFormat>, share: Option<&Self>) -> Result<Self> {
        if let Some(other) = share {
            other.check_usable()?;
            ensure!(
                other.format.is_core() == format.is_core(),
                kCGLBadMatch,
                "a legacy and a core context cannot share"
            );
            ensure!(
                other.format.has_renderers_of(format),
                kCGLBadMatch,
                "the two pixel formats have different renderers"
            );
        }
        let (machine, desktop) = (system.machine.clone(), system.desktop.clone());
        let setup = Setup { machine, desktop, screens: format.screens().to_vec(), is_core: format.is_core() };
        let context = Self {
            gl: cgltrace_gl::Context::new(setup, share.map(|other| &*other.gl))?,
            lock: Lock::default(),
            system: system.clone(),
            format: format.clone(),
            settings: Mutex::new(Settings::new(system.machine.dialect)),
        };
        context.change_settings(|_| ());
        if system.config.threaded {
            context.gl.member.seat.roam();
        }
        Ok(context)
    }

    pub fn id(&self) -> u64 {
        self.gl.member.id
    }

    pub fn format(&self) -> &Arc<PixelFormat> {
        &self.format
    }

    pub fn share_group_id(&self) -> u64 {
        self.gl.member.group.id
    }

    /// Ends its life for every thread. Its resources go when the last reference does.
    pub fn destroy(&self) {
        threads::unregister(&*self.gl);
        if !self.gl.driver().is_inherited() {
            self.clear_drawable();
            self.lock.close();
        }
    }

    pub fn check_usable(&self) -> Result<()> {
        Ok(self.gl.driver().check_usable()?)
    }

    fn has_attribute(&self, attribute: i32) -> bool {
        self.format.has(attribute)
    }

    fn recovers(&self) -> bool {
        !self.has_attribute(cgl::kCGLPFANoRecovery)
    }
}
