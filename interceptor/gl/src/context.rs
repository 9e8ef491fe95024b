//! A GL context: the driver's, with our state beside it and the drawable that it is attached to.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use cgltrace_drawable::{Desktop, Drawable, Layout, Presenter, Result, Screen, Size};
use cgltrace_driver::threads::{self, Deferred};
use cgltrace_driver::{Driver, Member, Tenant};
use cgltrace_machine::{Machine, Renderer};
use parking_lot::Mutex;

use crate::described::Gates;
use crate::session::{GlState, Session, SharedState};
use crate::{calls, dispatch};

/// What a context is made from.
pub struct Setup {
    pub machine: Arc<Machine>,
    pub desktop: Arc<Desktop>,
    pub screens: Vec<Screen>,
    pub is_core: bool,
}

pub struct Context {
    pub member: Member,
    pub presenter: Presenter,
    pub(crate) machine: Arc<Machine>,
    pub(crate) is_core: bool,
    pub(crate) objects: Arc<SharedState>,
    /// By function id: what a program's call jumps to, be it the driver's function or a hook.
    dispatch: &'static [usize],
    /// On a described machine, these take the place of `dispatch`.
    pub(crate) gates: Gates,
    pub(crate) gl: Mutex<GlState>,
    screens: Vec<Screen>,
    rasterization: AtomicBool,
    attachment: Mutex<Attachment>,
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

impl Context {
    pub fn new(Setup { machine, desktop, screens, is_core }: Setup, share: Option<&Self>) -> Result<Arc<Self>> {
        // A process has one machine, and so one device.
        static DISPATCH: OnceLock<Vec<usize>> = OnceLock::new();
        let driver = Driver::get(machine.device)?;
        let context = Arc::new(Self {
            member: Member::new(driver, is_core, share.map(|other| &other.member))?,
            presenter: Presenter::new(desktop),
            machine,
            is_core,
            objects: share.map_or_else(Arc::default, |other| other.objects.clone()),
            dispatch: DISPATCH.get_or_init(|| dispatch::dispatch(driver.gl().raw())),
            gates: Gates::default(),
            gl: Mutex::new(GlState::new(screens[0].layout)),
            screens,
            rasterization: AtomicBool::new(true),
            attachment: Mutex::default(),
        });
        threads::register(&context.tenant());
        Ok(context)
    }

    /// This thread's current context.
    pub fn current() -> Option<Arc<Self>> {
        threads::current().and_then(Self::of)
    }

    pub fn set_current(context: Option<&Arc<Self>>) {
        threads::set_current(context.map(Self::tenant).as_ref());
    }

    /// The contexts that have not been destroyed.
    pub fn all() -> Vec<Arc<Self>> {
        threads::live_contexts().into_iter().filter_map(Self::of).collect()
    }

    fn of(tenant: Arc<dyn Tenant>) -> Option<Arc<Self>> {
        (tenant as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    pub(crate) fn tenant(self: &Arc<Self>) -> Arc<dyn Tenant> {
        self.clone()
    }

    pub fn driver(&self) -> &'static Driver {
        self.member.driver()
    }

    /// The virtual screen.
    pub fn screen(&self) -> usize {
        self.attachment.lock().screen
    }

    pub fn set_screen(&self, screen: usize) {
        self.attachment.lock().screen = screen;
        self.member.seat.interrupt();
    }

    pub(crate) fn renderer(&self, screen: usize) -> &Renderer {
        &self.machine.renderers[self.screens[screen].renderer]
    }

    /// By virtual screen.
    pub(crate) fn renderers(&self) -> impl Iterator<Item = &Renderer> {
        (0..self.screens.len()).map(|screen| self.renderer(screen))
    }

    pub(crate) fn table(&self) -> &[usize] {
        self.gates.current().map_or(self.dispatch, |gate| &gate.dispatch)
    }

    pub(crate) fn layout(&self, screen: usize) -> Layout {
        self.screens[screen].layout
    }

    pub fn drawable(&self) -> Option<Arc<Drawable>> {
        self.attachment.lock().drawable.clone()
    }

    /// The first drawable sets the viewport and the scissor box.
    pub fn set_drawable(&self, drawable: Option<Drawable>, screen: usize) {
        let size = drawable.as_ref().map(|drawable| drawable.store.shape().size);
        let old = {
            let Attachment { drawable: slot, screen: current, ever_attached, pending } = &mut *self.attachment.lock();
            if size.is_some() && !std::mem::replace(ever_attached, true) {
                (pending.viewport, pending.scissor) = (size, size);
            }
            *current = screen;
            std::mem::replace(slot, drawable.map(Arc::new))
        };
        self.member.seat.interrupt();
        // Freeing buffers binds the hidden context, which looks at the attachment of the one that is bound.
        drop(old);
    }

    /// Gives the viewport the size of the drawable.
    pub fn fit_viewport(&self) {
        let size = self.drawable().map(|drawable| drawable.store.shape().size);
        self.attachment.lock().pending.viewport = size;
    }

    pub(crate) fn take_pending(&self) -> Pending {
        std::mem::take(&mut self.attachment.lock().pending)
    }

    pub(crate) fn rasterizes(&self) -> bool {
        self.rasterization.load(Ordering::Relaxed)
    }

    pub fn set_rasterization(self: &Arc<Self>, on: bool) {
        self.pause();
        self.rasterization.store(on, Ordering::Relaxed);
        self.member.seat.interrupt();
    }

    /// Runs `work` with this context bound, on whichever thread asks.
    pub fn with_gl<R>(self: &Arc<Self>, work: impl FnOnce(&mut Session) -> Result<R>) -> Result<R> {
        threads::enter(&self.tenant(), false, || work(&mut Session::new(self)))?
    }

    /// Gives the driver the calls made so far, and lets go if this thread holds the context.
    pub fn pause(self: &Arc<Self>) {
        threads::pause(&self.tenant());
    }

    pub fn swap(self: &Arc<Self>) -> Result<()> {
        self.with_gl(|session| session.swap())
    }
}

impl Tenant for Context {
    fn member(&self) -> &Member {
        &self.member
    }

    fn arrive(&self, deferred: &Deferred) {
        calls::catch_up(self, deferred);
    }

    fn is_busy(&self) -> bool {
        self.gl.is_locked()
    }

    fn note_progress(&self) {
        if let Some(drawable) = &self.attachment.lock().drawable {
            drawable.store.touch();
        }
    }

    fn fast_table(&self) -> *const usize {
        if self.rasterizes() { self.table().as_ptr() } else { std::ptr::null() }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        threads::unregister(self);
        let driver = self.driver();
        // Framebuffer objects would stay for as long as the share group does.
        if Arc::strong_count(&self.member.group) > 1 && self.gl.get_mut().was_bound() && !driver.is_inherited() {
            let _ = threads::aside(driver, &self.member.native, || self.gl.lock().release(driver.gl()));
        }
    }
}
