//! Windows, on an X11 server if there is one and headless otherwise. This crate knows nothing of GL or CGL.

mod picture;
mod retrace;
mod x11;

use parking_lot::Mutex;

pub use picture::Picture;
pub use retrace::Retrace;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

impl Size {
    pub fn area(self) -> usize {
        self.width.max(0) as usize * self.height.max(0) as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl From<Size> for Rect {
    fn from(Size { width, height }: Size) -> Self {
        Self { x: 0, y: 0, width, height }
    }
}

impl From<[i32; 4]> for Rect {
    fn from([x, y, width, height]: [i32; 4]) -> Self {
        Self { x, y, width, height }
    }
}

impl Rect {
    pub fn size(self) -> Size {
        Size { width: self.width, height: self.height }
    }

    /// The part that both cover, if there is any.
    pub fn intersect(self, other: Self) -> Option<Self> {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let right = self.x.saturating_add(self.width).min(other.x.saturating_add(other.width));
        let top = self.y.saturating_add(self.height).min(other.y.saturating_add(other.height));
        (x < right && y < top).then(|| Self { x, y, width: right - x, height: top - y })
    }
}

/// How a window appears if an X server can be reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Headless,
    Framed,
    /// It covers the X screen, whatever its bounds.
    FullScreen,
}

/// A window. Its bounds count from the top left corner of the desktop.
pub struct Window(Mutex<State>);

struct State {
    bounds: Rect,
    shown: Option<x11::Shown>,
}

impl Window {
    pub fn open(bounds: Rect, style: Style) -> Self {
        Self(Mutex::new(State { bounds, shown: x11::Shown::open(bounds, style) }))
    }

    /// Where the window is now: a user or a window manager may have moved or resized it.
    pub fn bounds(&self) -> Rect {
        let mut state = self.0.lock();
        if let Some(bounds) = state.on_server(|shown| shown.bounds()) {
            state.bounds = bounds;
        }
        state.bounds
    }

    pub fn set_bounds(&self, bounds: Rect) {
        let mut state = self.0.lock();
        state.bounds = bounds;
        state.on_server(|shown| shown.set_bounds(bounds));
    }

    /// Whether anybody can see it, and so whether pictures are worth making for it.
    pub fn is_shown(&self) -> bool {
        self.0.lock().shown.is_some()
    }

    /// Scales `picture` to `area`, which counts from the bottom left corner, or to the whole window.
    pub fn present(&self, picture: &Picture, area: Option<Rect>) {
        self.0.lock().on_server(|shown| shown.present(picture, area));
    }

    /// Takes it off the screen for good.
    pub fn close(&self) {
        self.0.lock().shown = None;
    }
}

impl State {
    /// A window whose server has gone, or which somebody else destroyed, goes on headless.
    fn on_server<R>(&mut self, request: impl FnOnce(&mut x11::Shown) -> x11::Result<R>) -> Option<R> {
        let result = self.shown.as_mut().filter(|shown| shown.is_ours()).and_then(|shown| request(shown).ok());
        if result.is_none() {
            self.shown = None;
        }
        result
    }
}
