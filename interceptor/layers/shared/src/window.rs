//! Windows, the views in them, and the surfaces that contexts draw on.

use std::ffi::c_void;
use std::sync::atomic::{AtomicI32, Ordering};

use cgltrace_api::cgl::{kCGLBadValue, kCGLBadWindow, kCGLNoError};
use cgltrace_api::{Table, fill};
use parking_lot::Mutex;

use crate::cgl::Context;
use crate::edge::guarded;
use crate::{Error, Handle, Registry, Result, below, check, ensure};

/// A process has one connection to the window server.
const CONNECTION: i32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub fn new([x, y, width, height]: [i32; 4]) -> Result<Self> {
        ensure(width >= 0 && height >= 0, kCGLBadValue).map(|()| Self { x, y, width, height })
    }

    pub fn values(self) -> [i32; 4] {
        [self.x, self.y, self.width, self.height]
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        let overlap = |a: i32, a_length: i32, b: i32, b_length: i32| {
            let (start, end) = (a.max(b), a.saturating_add(a_length).min(b.saturating_add(b_length)));
            (start, end.saturating_sub(start).max(0))
        };
        let (x, width) = overlap(self.x, self.width, other.x, other.width);
        let (y, height) = overlap(self.y, self.height, other.y, other.height);
        Self { x, y, width, height }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Window(pub Handle);

impl Window {
    /// Its place among the displays.
    pub fn bounds(self) -> Result<Rect> {
        let mut bounds = Rect::default();
        let Rect { x, y, width, height } = &mut bounds;
        // SAFETY: the outputs are fields of a local.
        check(unsafe { below().cgltraceWindowGetBounds(self.0.pointer(), x, y, width, height) }).map(|()| bounds)
    }

    fn id(self) -> Result<i32> {
        // SAFETY: only a handle is passed.
        let id = unsafe { below().cgltraceWindowGetID(self.0.pointer()) };
        ensure(id > 0, kCGLBadWindow).map(|()| id)
    }
}

/// An id for buffers in a window. Ids count up, so a replay gets the same ones.
pub fn fresh_surface_id() -> i32 {
    static NEXT: AtomicI32 = AtomicI32::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Buffers that cover `frame` of a window, or all of it if that is empty. Contexts that name the same share them.
#[derive(Clone, Copy)]
pub struct Surface {
    pub window: Window,
    pub id: i32,
    pub frame: Rect,
}

impl Surface {
    /// The new frame takes effect when a context is attached or updated.
    pub fn place(self) -> Result<()> {
        let Rect { x, y, width, height } = if self.frame.is_empty() { Rect::default() } else { self.frame };
        // SAFETY: only numbers are passed.
        check(unsafe { below().cgltraceSetSurfaceBounds(self.window.id()?, self.id, x, y, width, height) })
    }

    /// Attaches a context to the buffers as they are.
    pub fn join(self, context: &Context) -> Result<()> {
        // SAFETY: only a handle and numbers are passed.
        check(unsafe { below().CGLSetSurface(context.handle().pointer(), CONNECTION, self.window.id()?, self.id) })
    }

    pub fn attach(self, context: &Context) -> Result<()> {
        self.place()?;
        self.join(context)
    }
}

static VIEWS: Registry<Mutex<Surface>> = Registry::new();

/// The surface of a view, as it is now.
pub fn view(view: Handle) -> Result<Surface> {
    VIEWS.get(view).map(|surface| *surface.lock()).ok_or(Error(kCGLBadWindow))
}

extern "C" fn create_view(window: *mut c_void, x: i32, y: i32, width: i32, height: i32) -> *mut c_void {
    let created = guarded(|| {
        let (window, frame) = (Window(Handle::of(window)), Rect::new([x, y, width, height])?);
        window.id()?;
        Ok(VIEWS.add(Mutex::new(Surface { window, id: fresh_surface_id(), frame })))
    });
    created.unwrap_or_default().pointer()
}

extern "C" fn set_view_frame(view: *mut c_void, x: i32, y: i32, width: i32, height: i32) -> i32 {
    let set = guarded(|| {
        let surface = VIEWS.get(Handle::of(view)).ok_or(Error(kCGLBadWindow))?;
        surface.lock().frame = Rect::new([x, y, width, height])?;
        Ok(())
    });
    set.map_or_else(|error| error.0, |()| kCGLNoError)
}

extern "C" fn destroy_view(view: *mut c_void) {
    VIEWS.remove(Handle::of(view));
}

pub(crate) fn install(table: &mut Table) {
    fill!(table,
        cgltraceViewCreate => create_view,
        cgltraceViewSetFrame => set_view_frame,
        cgltraceViewDestroy => destroy_view,
    );
}
