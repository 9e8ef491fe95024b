//! Rendering contexts.

mod attach;
mod lock;
mod parameters;
mod present;
mod screens;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cgltrace_api::cgl;
use parking_lot::Mutex;

use crate::drawable::Drawable;
use crate::driver::{Driver, Native, ShareGroup};
use crate::gl::{GlState, Session};
use crate::threads::{self, Seat, binding};
use crate::{Cgl, PixelFormat, Result, Size, ensure, unique_id};
pub use attach::{PBufferBinding, SurfaceName};
use lock::Lock;
use parameters::Settings;
use present::Presentation;

pub struct Context {
    id: u64,
    pub(crate) cgl: Arc<Cgl>,
    format: Arc<PixelFormat>,
    // Declared, and so destroyed, before its group: Mesa's shared renderbuffers point into the group's hidden context.
    pub(crate) native: Native,
    pub(crate) group: Arc<ShareGroup>,
    pub(crate) seat: Seat,
    pub(crate) gl: Mutex<GlState>,
    lock: Lock,
    settings: Mutex<Settings>,
    /// `kCGLCERasterization`, where every call can look at it cheaply.
    rasterization: AtomicBool,
    attachment: Mutex<Attachment>,
    presentation: Mutex<Presentation>,
}

#[derive(Default)]
struct Attachment {
    drawable: Option<Arc<Drawable>>,
    screen: usize,
    ever_attached: bool,
    pending: Pending,
}

/// GL state that attaching sets, when the context is next bound.
#[derive(Default)]
pub(crate) struct Pending {
    pub viewport: Option<Size>,
    pub scissor: Option<Size>,
}

impl Cgl {
    pub fn create_context(
        self: &Arc<Self>,
        format: &Arc<PixelFormat>,
        share: Option<&Context>,
    ) -> Result<Arc<Context>> {
        if let Some(other) = share {
            other.driver().check_usable()?;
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
        let driver = Driver::get(self.machine.device)?;
        let context = Arc::new(Context {
            id: unique_id(),
            cgl: self.clone(),
            format: format.clone(),
            native: driver.create_context(format.is_core(), share.map(|other| &other.native))?,
            group: share.map_or_else(|| ShareGroup::new(driver), |other| other.group.clone()),
            seat: Seat::default(),
            gl: Mutex::new(GlState::new(format.layout(0))),
            lock: Lock::default(),
            settings: Mutex::new(Settings::new(self.machine.dialect)),
            rasterization: AtomicBool::new(true),
            attachment: Mutex::default(),
            presentation: Mutex::default(),
        });
        if self.config.threaded {
            context.seat.roam();
        }
        threads::register(&context);
        Ok(context)
    }
}

impl Context {
    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn format(&self) -> &Arc<PixelFormat> {
        &self.format
    }

    pub fn share_group_id(&self) -> u64 {
        self.group.id
    }

    /// Ends its life for every thread. Its resources go when the last reference does.
    pub fn destroy(self: &Arc<Self>) {
        threads::unregister(self);
        if !self.driver().is_inherited() {
            self.clear_drawable();
            self.lock.close();
        }
    }

    pub(crate) fn driver(&self) -> &'static Driver {
        self.group.driver
    }

    pub(crate) fn drawable(&self) -> Option<Arc<Drawable>> {
        self.attachment.lock().drawable.clone()
    }

    pub(crate) fn take_pending(&self) -> Pending {
        std::mem::take(&mut self.attachment.lock().pending)
    }

    pub(crate) fn rasterizes(&self) -> bool {
        self.rasterization.load(Ordering::Relaxed)
    }

    /// Runs `work` with this context bound, on whichever thread asks.
    pub(crate) fn with_gl<R>(self: &Arc<Self>, work: impl FnOnce(&mut Session) -> Result<R>) -> Result<R> {
        threads::enter(self, false, || work(&mut Session::new(self)))?
    }

    /// Gives the driver the calls made so far, and lets go if this thread holds the context.
    pub(crate) fn pause(self: &Arc<Self>) {
        if !self.driver().is_inherited() && self.seat.has_deferred() {
            // If the context cannot be had now, the calls stay queued.
            let _ = threads::enter(self, false, || ());
        }
        if binding::holds(self) {
            threads::let_go();
        }
    }

    /// Tells other contexts how far this one, which is bound here, has drawn.
    pub(crate) fn publish(&self) {
        self.group.publish(self.id);
        if let Some(drawable) = &self.attachment.lock().drawable {
            drawable.store.touch();
        }
    }

    fn has_attribute(&self, attribute: i32) -> bool {
        self.format.has(attribute)
    }

    fn recovers(&self) -> bool {
        !self.has_attribute(cgl::kCGLPFANoRecovery)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        threads::unregister(self);
        let driver = self.driver();
        // Framebuffer objects would stay for as long as the share group does.
        if Arc::strong_count(&self.group) > 1 && self.gl.get_mut().was_bound() && !driver.is_inherited() {
            let _ = threads::aside(driver, &self.native, || self.gl.lock().release(driver.gl()));
        }
    }
}
