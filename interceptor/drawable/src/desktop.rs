//! The window server: displays, windows, and the surfaces in them.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use cgltrace_machine::Machine;
use cgltrace_window::{Retrace, Style, Window};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::{Rect, Result, Size, Target, check_size, ensure, error};

/// Lower ids belong to other programs' windows, such as those in a trace from a Mac.
const FIRST_WINDOW: i32 = 0x4000_0000;
/// How many surfaces keep their contents with no context attached. One with bounds of its own is more likely in use.
const KEPT_SURFACES: usize = 8;
const KEPT_WITH_BOUNDS: usize = 256;

/// Which drawables appear on an X server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Windows {
    /// None, and no swap waits for a retrace.
    None,
    /// None, but swaps wait as if they did.
    Hidden,
    /// Windows and full-screen drawables.
    #[default]
    Own,
    /// Pbuffers, off-screen memory and other programs' surfaces too.
    All,
}

pub fn require_window_server(machine: &Machine) -> Result<()> {
    ensure!(machine.window_server, kCGLBadConnection, "machine `{}` has no window server", machine.name);
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Window { window: i32, surface: i32 },
    Display(usize),
}

/// Buffers that the window server shows.
pub struct Surface {
    pub place: Place,
    pub window: Option<Arc<Window>>,
    pub target: Arc<Target>,
}

/// Where a surface is at one moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Geometry {
    /// In its window, from the bottom left corner.
    pub area: Rect,
    pub display: usize,
}

pub struct Desktop {
    machine: Arc<Machine>,
    pub(crate) shown: Windows,
    retraces: Vec<Retrace>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    windows: FxHashMap<i32, Arc<Window>>,
    issued: i32,
    bounds: FxHashMap<(i32, i32), Rect>,
    /// The one that was attached last comes last.
    surfaces: Vec<Weak<Surface>>,
    kept: VecDeque<Arc<Surface>>,
    captured: u32,
    /// The bits a pixel of the displays that have been switched.
    depths: FxHashMap<usize, i32>,
}

impl State {
    /// `None` for another program's window.
    fn window(&self, id: i32) -> Result<Option<&Arc<Window>>> {
        ensure!(id > 0, kCGLBadWindow, "{id} is not a window id");
        let window = self.windows.get(&id);
        let ours = (FIRST_WINDOW..FIRST_WINDOW + self.issued).contains(&id);
        ensure!(window.is_some() || !ours, kCGLBadWindow, "window {id:#x} has been destroyed");
        Ok(window)
    }

    fn trim_kept(&mut self) {
        let mut at = 0;
        self.kept.retain(|kept| {
            let has_bounds =
                matches!(kept.place, Place::Window { window, surface } if self.bounds.contains_key(&(window, surface)));
            at += 1;
            at <= if has_bounds { KEPT_WITH_BOUNDS } else { KEPT_SURFACES }
        });
    }

    fn find(&self, test: impl Fn(Place) -> bool) -> Option<Arc<Surface>> {
        self.surfaces.iter().rev().filter_map(Weak::upgrade).find(|surface| test(surface.place))
    }
}

impl Desktop {
    pub fn new(machine: Arc<Machine>, shown: Windows) -> Self {
        let retraces = machine.displays.iter().map(|display| Retrace::new(display.refresh_hz as u32)).collect();
        Self { machine, shown, retraces, state: Mutex::default() }
    }

    fn open(&self, bounds: Rect, style: Style) -> Arc<Window> {
        let is_unseen = matches!(self.shown, Windows::None | Windows::Hidden);
        Arc::new(Window::open(bounds, if is_unseen { Style::Headless } else { style }))
    }

    /// Answers the window's id.
    pub fn create_window(&self, bounds: Rect) -> Result<i32> {
        require_window_server(&self.machine)?;
        check_size(bounds.size())?;
        let window = self.open(bounds, Style::Framed);
        let mut state = self.state.lock();
        let id = FIRST_WINDOW + state.issued;
        state.issued += 1;
        state.windows.insert(id, window);
        Ok(id)
    }

    pub fn destroy_window(&self, id: i32) {
        let mut state = self.state.lock();
        state.bounds.retain(|&(window, _), _| window != id);
        state.kept.retain(|surface| !matches!(surface.place, Place::Window { window, .. } if window == id));
        if let Some(window) = state.windows.remove(&id) {
            window.close();
        }
    }

    fn own_window(&self, id: i32) -> Result<Arc<Window>> {
        self.state.lock().window(id)?.cloned().ok_or_else(|| error!(kCGLBadWindow, "window {id} is another program's"))
    }

    pub fn window_bounds(&self, id: i32) -> Result<Rect> {
        Ok(self.own_window(id)?.bounds())
    }

    pub fn set_window_bounds(&self, id: i32, bounds: Rect) -> Result<()> {
        let window = self.own_window(id)?;
        check_size(bounds.size())?;
        window.set_bounds(bounds);
        Ok(())
    }

    /// Gives a surface a part of its window, or with a width of 0 the whole again. Contexts follow at their update.
    pub fn set_surface_bounds(&self, window: i32, surface: i32, bounds: Rect) -> Result<()> {
        let mut state = self.state.lock();
        state.window(window)?;
        if bounds.width == 0 {
            state.bounds.remove(&(window, surface));
        } else {
            check_size(bounds.size())?;
            state.bounds.insert((window, surface), bounds);
        }
        Ok(())
    }

    /// The displays that the program has captured, as a mask.
    pub fn captured(&self) -> u32 {
        self.state.lock().captured
    }

    pub fn set_captured(&self, displays: u32, captured: bool) {
        let mut state = self.state.lock();
        state.captured = if captured { state.captured | displays } else { state.captured & !displays };
    }

    /// The bits a pixel that a display has now.
    pub fn depth(&self, display: usize) -> i32 {
        self.state.lock().depths.get(&display).copied().unwrap_or(self.machine.displays[display].bits_per_pixel)
    }

    /// 0 is the depth that the machine gives it.
    pub fn set_depth(&self, display: usize, bits: i32) -> Result<()> {
        ensure!(matches!(bits, 0 | 16 | 32), kCGLBadValue, "a display has 16 or 32 bits a pixel, and not {bits}");
        let bits = if bits == 0 { self.machine.displays[display].bits_per_pixel } else { bits };
        self.state.lock().depths.insert(display, bits);
        Ok(())
    }

    /// The one surface at this place, which all contexts that attach there share.
    pub fn surface(&self, place: Place) -> Result<Arc<Surface>> {
        require_window_server(&self.machine)?;
        let mut state = self.state.lock();
        let existing = state.find(|other| other == place);
        let window = match place {
            Place::Window { window, .. } => state.window(window)?.cloned(),
            Place::Display(_) if existing.is_some() => None,
            Place::Display(display) => Some(self.open(self.display_size(display).into(), Style::FullScreen)),
        };
        let surface = existing.unwrap_or_else(|| Arc::new(Surface { place, window, target: Arc::default() }));
        state.surfaces.retain(|other| other.strong_count() > 0 && other.as_ptr() != Arc::as_ptr(&surface));
        state.surfaces.push(Arc::downgrade(&surface));
        if matches!(place, Place::Window { .. }) {
            state.kept.retain(|other| other.place != place);
            state.kept.push_front(surface.clone());
            state.trim_kept();
        }
        Ok(surface)
    }

    /// The surface with this id, in whichever window had one attached last.
    pub fn find_surface(&self, id: i32) -> Option<Arc<Surface>> {
        self.state.lock().find(|place| matches!(place, Place::Window { surface, .. } if surface == id))
    }

    /// Frees the surfaces that no context is attached to.
    pub fn reclaim(&self) {
        self.state.lock().kept.retain(|surface| Arc::strong_count(surface) > 1);
    }

    pub fn geometry(&self, place: Place) -> Result<Geometry> {
        let (window, surface) = match place {
            Place::Display(display) => return Ok(Geometry { area: self.display_size(display).into(), display }),
            Place::Window { window, surface } => (window, surface),
        };
        let state = self.state.lock();
        let frame = state.window(window)?.map_or(self.display_size(0).into(), |window| window.bounds());
        let area = state.bounds.get(&(window, surface)).copied().unwrap_or(frame.size().into());
        Ok(Geometry { area, display: self.machine.display_at(frame.x.saturating_add(frame.width / 2)) })
    }

    fn display_size(&self, display: usize) -> Size {
        let display = self.machine.displays[display];
        Size { width: display.width, height: display.height }
    }

    /// As [`Retrace::wait`].
    pub fn await_retrace(&self, display: usize, last: u64, interval: u32) -> u64 {
        if self.shown == Windows::None || interval == 0 { last } else { self.retraces[display].wait(last, interval) }
    }
}
