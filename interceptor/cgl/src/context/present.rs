//! Getting pixels to where they are seen: the front buffer, the caller's memory, a window.

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_window::{Picture, Style, Window};

use crate::desktop::Place;
use crate::drawable::{Drawable, FRONT_LEFT, Kind};
use crate::driver::Packing;
use crate::{Context, Rect, Result, Windows};

#[derive(Default)]
pub(super) struct Presentation {
    last_retrace: u64,
    /// Shows a drawable that has no window of its own, under [`Windows::All`].
    viewer: Option<Arc<Window>>,
}

impl Context {
    pub fn flush_drawable(self: &Arc<Self>) -> Result<()> {
        self.with_gl(|session| session.swap())
    }

    /// Brings the back buffer to the front. Answers whether there was one.
    pub(crate) fn swap_buffers(&self, drawable: &Drawable) -> Result<bool> {
        let shape = drawable.store.shape();
        if !shape.layout.double {
            return Ok(false);
        }
        let (interval, rectangle) = {
            let settings = self.settings.lock();
            (settings.swap_interval(), settings.swap_rectangle())
        };
        if let Kind::Surface { geometry, .. } = &drawable.kind {
            let last = &mut self.presentation.lock().last_retrace;
            *last = self.cgl.desktop().await_retrace(geometry.display, *last, interval);
        }
        // Another context that is attached would not learn of an exchange in time.
        if rectangle.is_some() || self.has_attribute(cgl::kCGLPFABackingStore) || drawable.is_shared() {
            drawable.store.copy_to_front(rectangle.unwrap_or(shape.size.into()))?;
        } else {
            drawable.store.exchange();
        }
        Ok(true)
    }

    /// Shows the front buffer. Memory is always written: the program may have changed it since the last time.
    pub(crate) fn present(&self, drawable: &Drawable, front_changed: bool) -> Result<()> {
        if let Kind::OffScreen(memory) = &drawable.kind {
            memory.save(&drawable.store)?;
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
        if self.cgl.config.windows != Windows::All {
            return None;
        }
        let bounds = Rect::from(drawable.store.shape().size);
        let mut presentation = self.presentation.lock();
        let viewer = presentation.viewer.get_or_insert_with(|| Arc::new(Window::open(bounds, Style::Framed)));
        let now = viewer.bounds();
        if now.size() != bounds.size() {
            viewer.set_bounds(Rect { x: now.x, y: now.y, ..bounds });
        }
        Some((viewer.clone(), None))
    }

    pub(super) fn close_viewer(&self) {
        self.presentation.lock().viewer = None;
    }
}
