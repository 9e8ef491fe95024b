//! Contexts, and each thread's current one.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Weak};

use cgltrace_api::cgl::*;
use cgltrace_layer::cgl::{self, Format};
use cgltrace_layer::{Error, Handle, Result, below, ensure};
use parking_lot::Mutex;

use crate::{Config, Drawable, Failure, Request};

/// How many sizes of viewport are remembered as no sign of a resize.
const MOST_VIEWPORTS: usize = 32;

static ALL: Mutex<Vec<Weak<Context>>> = Mutex::new(Vec::new());

thread_local! {
    // With no destructor it still serves the program's exit handlers.
    static CURRENT: ManuallyDrop<RefCell<Option<Arc<Context>>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

pub struct Context {
    cgl: cgl::Context,
    pub config: &'static Config,
    pub request: Request,
    is_core: bool,
    state: Mutex<State>,
}

/// A context stays attached while it is not current, which spares CGL the work of coming back.
#[derive(Default)]
struct State {
    drawable: Option<Arc<Drawable>>,
    size: [i32; 2],
    swap_interval: Option<i32>,
    viewports: Vec<[i32; 2]>,
}

impl Context {
    /// With `keeps_back_buffer`, a swap copies.
    pub fn new(
        config: &'static Config,
        request: Request,
        share: Option<&Self>,
        keeps_back_buffer: bool,
    ) -> std::result::Result<Arc<Self>, Failure> {
        let profile = request.answer()?;
        let is_core = profile != kCGLOGLPVersion_Legacy;
        if share.is_some_and(|other| other.is_core != is_core) {
            return Err(Failure::Sharing("on a Mac a legacy and a core context cannot share".to_owned()));
        }
        let mut attributes = if is_core { Config { accum: 0, aux: 0, ..*config } } else { *config }.attributes();
        attributes.extend(is_core.then_some((kCGLPFAOpenGLProfile, Some(profile))));
        attributes.extend(keeps_back_buffer.then_some((kCGLPFABackingStore, None)));
        let (major, minor) = request.version;
        let lacking =
            || Failure::Version(format!("no renderer of the machine has GL {major}.{minor} with these buffers"));
        let format = Format::choose(&attributes).ok().flatten().ok_or_else(lacking)?;
        let cgl = cgl::Context::create(&format, share.map(|other| &other.cgl)).map_err(|Error(code)| {
            let apart = || Failure::Sharing("on a Mac, contexts share only if they have the same renderers".to_owned());
            if code == kCGLBadMatch { apart() } else { Failure::Memory }
        })?;
        let context = Arc::new(Self { cgl, config, request, is_core, state: Mutex::default() });
        let mut all = ALL.lock();
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&context));
        Ok(context)
    }

    pub fn current() -> Option<Arc<Self>> {
        CURRENT.with(|current| current.borrow().clone())
    }

    /// The context that stops being current is flushed. On failure nothing changes.
    pub fn make_current(wanted: Option<(&Arc<Self>, Option<&Arc<Drawable>>)>) -> Result<()> {
        let old = Self::current();
        let is_same = old.as_ref().map(Arc::as_ptr) == wanted.map(|(context, _)| Arc::as_ptr(context));
        if old.is_some() && !(is_same && wanted.is_some_and(|(context, drawable)| context.is_on(drawable))) {
            Self::flush();
        }
        if let Some((context, drawable)) = wanted {
            context.attach(drawable)?;
        }
        if !is_same {
            cgl::set_current(wanted.map_or(Handle::NULL, |(context, _)| context.cgl.handle()))?;
            CURRENT.with(|current| current.replace(wanted.map(|(context, _)| context.clone())));
        }
        Ok(())
    }

    pub fn flush() {
        // SAFETY: nothing is passed.
        unsafe { below().glFlush() };
    }

    pub fn finish() {
        // SAFETY: nothing is passed.
        unsafe { below().glFinish() };
    }

    pub fn drawable(&self) -> Option<Arc<Drawable>> {
        self.state.lock().drawable.clone()
    }

    fn is_on(&self, drawable: Option<&Arc<Drawable>>) -> bool {
        self.state.lock().drawable.as_ref().map(Arc::as_ptr) == drawable.map(Arc::as_ptr)
    }

    fn attached_to(drawable: &Arc<Drawable>) -> Vec<Arc<Self>> {
        let all: Vec<Arc<Self>> = ALL.lock().iter().filter_map(Weak::upgrade).collect();
        all.into_iter().filter(|context| context.is_on(Some(drawable))).collect()
    }

    fn attach(&self, drawable: Option<&Arc<Drawable>>) -> Result<()> {
        if self.is_on(drawable) {
            return self.follow_size();
        }
        let size = if let Some(drawable) = drawable {
            let (mut code, mut size) = drawable.attach(self.cgl.handle());
            if code == kCGLBadDrawable {
                // Contexts with other buffers were there before.
                Self::attached_to(drawable).iter().try_for_each(|other| other.attach(None))?;
                (code, size) = drawable.attach(self.cgl.handle());
            }
            ensure(code == kCGLNoError, code).map(|()| size)?
        } else {
            self.cgl.clear_drawable().map(|()| [0; 2])?
        };
        let mut state = self.state.lock();
        (state.drawable, state.size, state.viewports) = (drawable.cloned(), size, Vec::new());
        Ok(())
    }

    /// Takes up the size at which the drawable was last seen.
    fn follow_size(&self) -> Result<()> {
        let mut state = self.state.lock();
        let Some((_, size)) = state.drawable.as_ref().map(|drawable| drawable.announce()) else { return Ok(()) };
        if std::mem::replace(&mut state.size, size) == size {
            return Ok(());
        }
        state.viewports.clear();
        // SAFETY: only a handle is passed.
        let code = unsafe { below().CGLUpdateContext(self.cgl.handle().pointer()) };
        ensure(code == kCGLNoError, code)
    }

    /// A drawable is swapped as such, whichever context is current. CGL swaps through a context that is attached.
    /// A pixmap is never swapped.
    pub fn swap(drawable: &Arc<Drawable>) -> Result<()> {
        let current = Self::current();
        if drawable.is_pixmap() {
            current.inspect(|_| Self::flush());
            return Ok(());
        }
        if let Some(context) = current.as_ref().filter(|context| context.is_on(Some(drawable))) {
            return context.swap_own(drawable);
        }
        if let Some(context) = Self::attached_to(drawable).first() {
            return context.swap_own(drawable);
        }
        let Some(context) = current else { return Ok(()) };
        let own = context.drawable();
        context.attach(Some(drawable))?;
        context.swap_own(drawable).and(context.attach(own.as_ref()))
    }

    fn swap_own(&self, drawable: &Drawable) -> Result<()> {
        // The interval is the drawable's, and CGL keeps it with the context.
        let is_chosen = drawable.swap_interval.lock().is_some() || self.state.lock().swap_interval.is_some();
        let interval = is_chosen.then(|| drawable.swap_interval());
        if let Some(wanted) = interval.filter(|&wanted| self.state.lock().swap_interval.replace(wanted) != Some(wanted))
        {
            self.cgl.set_parameter(kCGLCPSwapInterval, &[wanted])?;
        }
        self.cgl.flush_drawable()?;
        self.follow_size()
    }

    pub fn copy_from(&self, source: &Self, mask: u32) -> Result<()> {
        self.cgl.copy_from(&source.cgl, mask)
    }
}

/// Call before each `glViewport`. A program tells its window system nothing of a resize, and this is the first sign.
/// Asking the server takes a round trip, so only a size that is new does it.
pub fn follow_viewport(size: [i32; 2]) {
    crate::entry::guarded(|| {
        let Some(context) = Context::current() else { return 0 };
        let mut state = context.state.lock();
        if state.drawable.is_none() || state.viewports.contains(&size) {
            return 0;
        }
        state.viewports.truncate(MOST_VIEWPORTS);
        state.viewports.insert(0, size);
        let is_there = state.drawable.as_ref().is_some_and(|drawable| drawable.measure());
        drop(state);
        (is_there && context.follow_size().is_ok()).into()
    });
}
