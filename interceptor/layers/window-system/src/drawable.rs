//! Windows, pixmaps and pbuffers. To CGL each is the surface of a window: today's Macs have no pbuffers, and their
//! toolkits use a hidden window too.

use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, LazyLock};

use cgltrace_api::cgl::kCGLCPSwapInterval;
use cgltrace_layer::cgl::{self, Format};
use cgltrace_layer::{Handle, below};
use parking_lot::Mutex;

use crate::host::host;
use crate::{Canvas, Config};

pub const LONGEST_SIDE: i32 = 16_384;
/// A second's worth of retraces, which is the most that a swap waits.
pub const LONGEST_INTERVAL: i32 = 60;
const CONNECTION: i32 = 1;
const SURFACE: i32 = 1;

pub struct Drawable {
    canvas: Option<Arc<Canvas>>,
    /// That of a pbuffer.
    fixed_size: [i32; 2],
    /// The window's id and size as CGL has been told them. Ids count up from the first use, so that two runs agree.
    announced: Mutex<Option<(i32, [i32; 2])>>,
    /// `None` leaves it to the machine.
    pub(crate) swap_interval: Mutex<Option<i32>>,
}

impl Drawable {
    pub fn on(canvas: Canvas) -> Arc<Self> {
        Self::new(Some(Arc::new(canvas)), [0; 2])
    }

    pub fn hidden(size: [i32; 2]) -> Arc<Self> {
        Self::new(None, size)
    }

    fn new(canvas: Option<Arc<Canvas>>, fixed_size: [i32; 2]) -> Arc<Self> {
        Arc::new(Self { canvas, fixed_size, announced: Mutex::default(), swap_interval: Mutex::default() })
    }

    pub fn is_hidden(&self) -> bool {
        self.canvas.is_none()
    }

    pub fn is_pixmap(&self) -> bool {
        self.canvas.as_ref().is_some_and(|canvas| canvas.is_pixmap)
    }

    pub fn swap_interval(&self) -> i32 {
        let chosen = *self.swap_interval.lock();
        chosen.unwrap_or_else(initial_swap_interval)
    }

    pub fn set_swap_interval(&self, interval: i32) {
        *self.swap_interval.lock() = Some(interval.clamp(0, LONGEST_INTERVAL));
    }

    /// Learns the size that the window has now. Answers whether it is still there; a pixmap outlives its X name.
    pub fn measure(&self) -> bool {
        self.canvas.as_ref().is_none_or(|canvas| canvas.measure() || canvas.is_pixmap)
    }

    /// As it was last measured or painted.
    pub fn size(&self) -> [i32; 2] {
        self.canvas.as_ref().map_or(self.fixed_size, |canvas| canvas.size())
    }

    /// Tells CGL of that size, and answers the window's id with what it was told.
    pub(crate) fn announce(&self) -> (i32, [i32; 2]) {
        static NEXT: AtomicI32 = AtomicI32::new(1);
        let (mut announced, size) = (self.announced.lock(), self.size().map(|side| side.clamp(1, LONGEST_SIDE)));
        let window = announced.map_or_else(|| NEXT.fetch_add(1, Ordering::Relaxed), |(window, _)| window);
        if let Some(canvas) = self.canvas.clone().filter(|_| announced.is_none()) {
            (host().show_in)(window, Some(Arc::new(move |size, fill| canvas.paint(size, fill))));
        }
        if announced.replace((window, size)) != Some((window, size)) {
            set_size(window, size);
        }
        (window, size)
    }

    /// Answers CGL's result code, and the size.
    pub(crate) fn attach(&self, context: Handle) -> (i32, [i32; 2]) {
        let (window, size) = self.announce();
        // SAFETY: only a handle and numbers are passed.
        (unsafe { below().CGLSetSurface(context.pointer(), CONNECTION, window, SURFACE) }, size)
    }
}

/// Only a new context can tell it, and the program may ask before it has one.
fn initial_swap_interval() -> i32 {
    static INTERVAL: LazyLock<i32> = LazyLock::new(|| {
        let ask = || {
            let format = Format::choose(&Config::all().first()?.attributes()).ok()??;
            cgl::Context::create(&format, None).ok()?.parameter(kCGLCPSwapInterval).ok()?.first().copied()
        };
        let mut interval = None;
        (host().unrecorded)(&mut || interval = ask());
        interval.unwrap_or(0)
    });
    *INTERVAL
}

fn set_size(window: i32, [width, height]: [i32; 2]) {
    // SAFETY: only numbers are passed.
    unsafe { below().cgltraceSetSurfaceBounds(window, SURFACE, 0, 0, width, height) };
}

impl Drop for Drawable {
    fn drop(&mut self) {
        if let Some((window, _)) = *self.announced.get_mut() {
            (host().show_in)(window, None);
            set_size(window, [0; 2]);
        }
    }
}
