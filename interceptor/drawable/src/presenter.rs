//! Getting pixels to where they are seen: the front buffer, the caller's memory, a window.

use std::sync::Arc;

use cgltrace_window::{Picture, Style, Window};
use parking_lot::Mutex;

use crate::painters::painter;
use crate::{Desktop, Drawable, FRONT_LEFT, Kind, Packing, Place, Rect, Result, Windows};

/// How a context swaps.
#[derive(Clone, Copy, Default)]
pub struct Swap {
    pub interval: u32,
    pub rectangle: Option<Rect>,
    /// Whether the back buffer keeps its contents.
    pub copies: bool,
}

/// Shows the drawables of one context.
pub struct Presenter {
    pub desktop: Arc<Desktop>,
    swap: Mutex<Swap>,
    last_retrace: Mutex<u64>,
    /// Shows a drawable that has no window of its own, under [`Windows::All`].
    viewer: Mutex<Option<Arc<Window>>>,
}

impl Presenter {
    pub fn new(desktop: Arc<Desktop>) -> Self {
        Self { desktop, swap: Mutex::default(), last_retrace: Mutex::default(), viewer: Mutex::default() }
    }

    pub fn set_swap(&self, swap: Swap) {
        *self.swap.lock() = swap;
    }

    /// Brings the back buffer to the front. Answers whether there was one.
    pub fn swap_buffers(&self, drawable: &Drawable) -> Result<bool> {
        let shape = drawable.store.shape();
        if !shape.layout.double {
            return Ok(false);
        }
        let Swap { interval, rectangle, copies } = *self.swap.lock();
        if let Kind::Surface { geometry, .. } = &drawable.kind {
            let last = &mut *self.last_retrace.lock();
            *last = self.desktop.await_retrace(geometry.display, *last, interval);
        }
        // Another context that is attached would not learn of an exchange in time.
        if rectangle.is_some() || copies || drawable.is_shared() {
            drawable.store.copy_to_front(rectangle.unwrap_or(shape.size.into()))?;
        } else {
            drawable.store.exchange();
        }
        Ok(true)
    }

    /// Shows the front buffer. Memory is always written: the program may have changed it since the last time.
    pub fn present(&self, drawable: &Drawable, front_changed: bool) -> Result<()> {
        if let Kind::OffScreen(memory) = &drawable.kind {
            memory.save(&drawable.store)?;
        }
        if let Kind::Surface { surface, .. } = &drawable.kind
            && let Place::Window { window, .. } = surface.place
            && let Some(paint) = painter(window)
        {
            let (size, mut read) = (drawable.store.shape().size, Ok(()));
            if front_changed && !matches!(self.desktop.shown, Windows::None | Windows::Hidden) {
                paint([size.width, size.height], &mut |pixels| read = drawable.store.read_front(size, pixels));
            }
            return read;
        }
        if front_changed && let Some((window, area)) = self.window_for(drawable).filter(|(window, _)| window.is_shown())
        {
            let (size, pixels) = drawable.store.read(FRONT_LEFT, Packing::BGRA)?;
            window.present(&Picture { size, pixels }, area);
        }
        Ok(())
    }

    fn window_for(&self, drawable: &Drawable) -> Option<(Arc<Window>, Option<Rect>)> {
        if let Kind::Surface { surface, geometry, .. } = &drawable.kind
            && let Some(window) = &surface.window
        {
            return Some((window.clone(), matches!(surface.place, Place::Window { .. }).then_some(geometry.area)));
        }
        if self.desktop.shown != Windows::All {
            return None;
        }
        let bounds = Rect::from(drawable.store.shape().size);
        let mut viewer = self.viewer.lock();
        let viewer = viewer.get_or_insert_with(|| Arc::new(Window::open(bounds, Style::Framed)));
        let now = viewer.bounds();
        if now.size() != bounds.size() {
            viewer.set_bounds(Rect { x: now.x, y: now.y, ..bounds });
        }
        Some((viewer.clone(), None))
    }

    pub fn close_viewer(&self) {
        *self.viewer.lock() = None;
    }
}
