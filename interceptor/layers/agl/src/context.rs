//! Contexts, and what they draw in.

use std::collections::BTreeMap;
use std::sync::Arc;

use cgltrace_api::agl::*;
use cgltrace_api::cgl::{kCGLPFAColorSize, kCGLPFADisplayMask, kCGLPFADoubleBuffer, kCGLPFAFullScreen};
use cgltrace_layer::cgl::{self, Attachment};
use cgltrace_layer::display::{Capture, Depth, Display};
use cgltrace_layer::edge::Memory;
use cgltrace_layer::window::{self, Rect, Surface, Window, fresh_surface_id};
use cgltrace_layer::{Error, Handle, Registry, Result, ensure};
use parking_lot::Mutex;

use crate::lists::FORMATS;
use crate::options::Options;
use crate::pbuffer::PBuffer;

#[derive(Clone, Copy, Default)]
pub enum Drawable {
    /// None, or off-screen memory, of which CGL knows all.
    #[default]
    Other,
    Window(Window),
    View(Handle),
    FullScreen(Display),
    PBuffer(Handle, Attachment),
}

#[derive(Default)]
pub struct State {
    pub drawable: Drawable,
    /// The surface of a window or view, as it was last placed.
    pub surface: Option<Surface>,
    pub options: Options,
    /// The display that the context filled last.
    filled: Option<Display>,
    captures: Vec<Capture>,
    depth: Option<Depth>,
}

pub struct Context {
    pub cgl: cgl::Context,
    pub state: Mutex<State>,
    /// The displays that its pixel format was chosen for.
    wanted: u32,
    double_buffered: bool,
    own_surface: i32,
}

static CONTEXTS: Registry<Context> = Registry::new();

/// The surface id of each `AGL_BUFFER_NAME`. Equal ids share buffers only within one window.
static NAMED_SURFACES: Mutex<BTreeMap<i32, i32>> = Mutex::new(BTreeMap::new());

impl Context {
    pub fn create(format: Handle, share: Handle) -> Result<Handle> {
        let entry = FORMATS.get(format)?;
        let share = (!share.is_null()).then(|| Self::get(share)).transpose()?;
        let cgl = cgl::Context::create(&entry.list.cgl, share.as_ref().map(|share| &share.cgl))?;
        if entry.index > 0 {
            cgl.set_screen(entry.index)?;
        }
        let double_buffered = entry.list.cgl.describe(entry.index, kCGLPFADoubleBuffer)? != 0;
        let (wanted, own_surface) = (entry.list.wanted, fresh_surface_id());
        Ok(CONTEXTS.add(Self { cgl, state: Mutex::default(), wanted, double_buffered, own_surface }))
    }

    pub fn get(handle: Handle) -> Result<Arc<Self>> {
        CONTEXTS.get(handle).ok_or(Error(AGL_BAD_CONTEXT))
    }

    pub fn destroy(handle: Handle) -> Result<()> {
        let context = CONTEXTS.remove(handle).ok_or(Error(AGL_BAD_CONTEXT))?;
        // The program may hold a reference to the CGL context, which would keep it current and attached.
        if cgl::current() == context.cgl.handle() {
            cgl::set_current(Handle::NULL)?;
        }
        context.cgl.clear_drawable()
    }

    pub fn destroy_all() {
        for (handle, _) in CONTEXTS.all() {
            _ = Self::destroy(handle);
        }
    }

    /// CGL knows which is current, so a change made there shows here.
    pub fn current() -> Handle {
        let current = cgl::current();
        CONTEXTS.find(|context| context.cgl.handle() == current)
    }

    pub fn drawable(&self) -> Drawable {
        self.state.lock().drawable
    }

    pub fn window(&self) -> Option<Window> {
        self.state.lock().surface.map(|surface| surface.window)
    }

    /// Notes a drawable that is no window, if `attach` succeeds.
    fn replace_drawable(&self, drawable: Drawable, attach: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut state = self.state.lock();
        attach()?;
        (state.drawable, state.surface, state.depth) = (drawable, None, None);
        state.captures.clear();
        state.options.refresh_swap_area(&self.cgl, None)
    }

    pub fn detach(&self) -> Result<()> {
        self.replace_drawable(Drawable::Other, || self.cgl.clear_drawable())
    }

    pub fn set_off_screen(&self, memory: Memory) -> Result<()> {
        self.cgl.validate()?;
        self.replace_drawable(Drawable::Other, || self.cgl.set_off_screen(memory))
    }

    pub fn set_pbuffer(&self, handle: Handle, attachment: Attachment) -> Result<()> {
        let pbuffer = PBuffer::get(handle)?;
        self.replace_drawable(Drawable::PBuffer(handle, attachment), || self.cgl.set_pbuffer(&pbuffer.cgl, attachment))
    }

    /// A display has one size, so a size only chooses among the displays. Zero stands for any. The depth follows the format.
    pub fn set_full_screen(&self, width: i32, height: i32) -> Result<()> {
        let format = self.cgl.format()?;
        ensure(format.describe(0, kCGLPFAFullScreen)? != 0, AGL_BAD_FULLSCREEN)?;
        let fits = |display: &Display| {
            display.mode().is_ok_and(|(mode, _)| [0, mode.width].contains(&width) && [0, mode.height].contains(&height))
        };
        let driven = format.describe(0, kCGLPFADisplayMask)? as u32;
        let display = Display::in_mask(driven & self.wanted).into_iter().find(fits).ok_or(Error(AGL_BAD_VALUE))?;

        self.cgl.validate()?;
        drop(self.state.lock().depth.take());
        let depth = display.switch_depth(format.describe(0, kCGLPFAColorSize)?);

        // CGL sets the viewport every time, and AGL only when the display is new to the context.
        let is_return = self.state.lock().filled == Some(display);
        let viewport = is_return.then(|| self.cgl.gl().map(|gl| gl.viewport())).transpose()?;
        self.replace_drawable(Drawable::FullScreen(display), || self.cgl.set_full_screen_on(display.mask()))?;
        if let Some(viewport) = viewport {
            self.cgl.gl()?.set_viewport(viewport);
        }
        let mut state = self.state.lock();
        let captured = if state.options.capture_single { display.mask() } else { u32::MAX };
        state.captures = Display::in_mask(captured).into_iter().filter_map(Display::capture).collect();
        (state.filled, state.depth) = (Some(display), depth);
        Ok(())
    }

    /// The surface that the drawable and the options now call for, if the drawable is a window or a view.
    fn surface_for(&self, drawable: Drawable, options: &Options) -> Result<Option<Surface>> {
        let (window, frame) = match drawable {
            Drawable::Window(window) => (window, Rect::default()),
            Drawable::View(view) => window::view(view).map(|view| (view.window, view.frame))?,
            _ => return Ok(None),
        };
        let id = match options.buffer_name {
            0 => self.own_surface,
            name => *NAMED_SURFACES.lock().entry(name).or_insert_with(fresh_surface_id),
        };
        Ok(Some(Surface { window, id, frame: options.buffer_rect.active().unwrap_or(frame) }))
    }

    /// Attaches to a window or a view.
    pub fn show_in(&self, drawable: Drawable) -> Result<()> {
        let mut state = self.state.lock();
        let Some(surface) = self.surface_for(drawable, &state.options)? else { return Ok(()) };
        surface.attach(&self.cgl)?;
        (state.drawable, state.surface, state.depth) = (drawable, Some(surface), None);
        state.captures.clear();
        state.options.refresh_swap_area(&self.cgl, Some(surface))
    }

    pub fn update(&self) -> Result<()> {
        let mut state = self.state.lock();
        let wanted = self.surface_for(state.drawable, &state.options)?;
        // A new buffer name waits for the next attachment.
        let surface = state.surface.zip(wanted).map(|(old, new)| Surface { id: old.id, ..new });
        surface.map_or(Ok(()), Surface::place)?;
        self.cgl.update()?;
        state.surface = surface;
        state.options.refresh_swap_area(&self.cgl, surface)
    }

    /// CGL does nothing for a single buffer, where AGL still flushes.
    pub fn swap(&self) -> Result<()> {
        if !self.double_buffered {
            self.cgl.gl()?.flush();
        }
        self.cgl.flush_drawable()
    }

    /// The displays that the drawable touches; for one that is on none, those of the virtual screen.
    pub fn displays(&self) -> Result<Vec<Display>> {
        if let Drawable::FullScreen(display) = self.drawable() {
            return Ok(vec![display]);
        }
        let Some(window) = self.window() else {
            return Ok(Display::in_mask(self.cgl.format()?.describe(self.cgl.screen()?, kCGLPFADisplayMask)? as u32));
        };
        let bounds = window.bounds()?;
        let touches = |display: &Display| display.mode().is_ok_and(|(mode, _)| !mode.intersection(bounds).is_empty());
        Ok(Display::in_mask(u32::MAX).into_iter().filter(touches).collect())
    }
}
