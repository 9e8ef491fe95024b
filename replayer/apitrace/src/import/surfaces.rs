//! Window surfaces. No call that apitrace records says how large one is, so its size is that of what is drawn into it.
//!
//! As in glretrace, a surface only grows: a viewport may well be a part of its window.

use cgltrace_api::cgl::kCGLCPSurfaceBackingSize;
use cgltrace_api::id;
use cgltrace_format::{Handle, Value, limits};

use super::{Importer, int};

/// For a surface of which the whole trace tells nothing.
const UNKNOWN_SIZE: [i32; 2] = [640, 480];
/// The window that holds the surfaces which no call attached. A Mac's own ids are far lower.
const HIDDEN_WINDOW: i32 = 0x3FFF_FFFF;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub window: i32,
    pub surface: i32,
}

#[derive(Default)]
pub struct Surface {
    size: Option<[i32; 2]>,
    /// It is a pbuffer of GLX or EGL, whose size was given.
    is_fixed: bool,
    /// The size that the imported calls have given it so far.
    announced: Option<[i32; 2]>,
}

fn is_possible(size: &[i32; 2]) -> bool {
    size.iter().all(|side| (1..=limits::DRAWABLE_SIDE).contains(&(*side).into()))
}

impl Surface {
    pub fn fixed(size: [i32; 2]) -> Self {
        Self { size: Some(size).filter(is_possible), is_fixed: is_possible(&size), announced: None }
    }
}

impl Importer {
    pub(super) fn size_of(&self, name: Name) -> [i32; 2] {
        let so_far = self.surfaces.get(&name).and_then(|surface| surface.size);
        so_far.or(self.survey.first_sizes.get(&name).copied()).unwrap_or(UNKNOWN_SIZE)
    }

    fn announce(&mut self, name: Name) -> [i32; 2] {
        let size = self.size_of(name);
        if self.surfaces.entry(name).or_default().announced.replace(size) != Some(size) {
            self.add(id::cgltraceSetSurfaceBounds, [name.window, name.surface, 0, 0, size[0], size[1]].map(int));
        }
        size
    }

    /// Adds what has to come before the `CGLSetSurface` that attaches `context`.
    pub(super) fn prepare_surface(&mut self, context: Handle, name: Name) {
        let size = self.announce(name);
        self.resize_backing(context, size);
        let context = self.context(context);
        (context.surface, context.has_other_drawable) = (Some(name), false);
    }

    pub(super) fn attach(&mut self, context: Handle, name: Name) {
        self.prepare_surface(context, name);
        self.add(id::CGLSetSurface, [Value::Handle(context), int(1), int(name.window), int(name.surface)]);
    }

    /// Says whether the context had another size.
    fn resize_backing(&mut self, handle: Handle, size: [i32; 2]) -> bool {
        let context = self.context(handle);
        let has_changed = context.fitted.replace(size) != Some(size);
        if let Some(width) = context.backing_width.filter(|_| has_changed) {
            let args = [Value::Handle(handle), int(kCGLCPSurfaceBackingSize), Value::ints(&[width, size[1]])];
            self.add(id::CGLSetParameter, args);
        }
        has_changed
    }

    /// Has `context` follow its surface, which it or another context may have made larger.
    pub(super) fn follow_surface(&mut self, context: Handle) {
        let Some(name) = self.context(context).surface else { return };
        let size = self.announce(name);
        if self.resize_backing(context, size) {
            self.add(id::CGLUpdateContext, [Value::Handle(context)]);
        }
    }

    pub(super) fn viewport(&mut self, context: Handle, rectangle: Vec<f64>) {
        let [x, y, width, height, ..] = rectangle[..] else { return };
        let extent = [(x + width) as i32, (y + height) as i32];
        self.context(context).viewport = Some(extent).filter(is_possible);
        self.reaches(context, extent);
    }

    /// The context is set to draw as far as `extent`.
    fn reaches(&mut self, handle: Handle, extent: [i32; 2]) {
        let context = self.context(handle);
        let Some(name) = context.surface.filter(|_| context.draw_framebuffer == 0 && is_possible(&extent)) else {
            return;
        };
        let surface = self.surfaces.entry(name).or_default();
        if !surface.is_fixed {
            let [width, height] = surface.size.unwrap_or(extent);
            surface.size = Some([width.max(extent[0]), height.max(extent[1])]);
            self.survey.first_sizes.entry(name).or_insert(extent);
        }
        self.follow_surface(handle);
    }

    /// `extent` is that of a blit, which the viewport has no say in.
    pub(super) fn about_to_draw(&mut self, handle: Handle, extent: Option<[i32; 2]>) {
        let context = self.context(handle);
        if context.draw_framebuffer != 0 || context.has_other_drawable {
            return;
        }
        let (surface, viewport) = (context.surface, context.viewport);
        if surface.is_none() && !std::mem::replace(&mut context.has_drawn_into_nothing, true) {
            self.attach_hidden_drawable(handle);
        }
        // The viewport may have been set before the surface was attached, or with a framebuffer object bound.
        let is_sized = surface.and_then(|name| self.surfaces.get(&name)?.size).is_some();
        if let Some(extent) = extent.or(viewport.filter(|_| !is_sized)) {
            self.reaches(handle, extent);
        }
    }

    /// AppKit can give a context a drawable by calls that apitrace does not see, or sees only nested.
    fn attach_hidden_drawable(&mut self, handle: Handle) {
        let name = Name { window: HIDDEN_WINDOW, surface: handle.id as i32 };
        if self.survey.with_hidden_drawable.contains(&handle) {
            self.attach(handle, name);
        }
    }

    /// Notes a swap of a Mac's context.
    pub(super) fn swapped(&mut self, handle: Handle) {
        let context = self.context(handle);
        if context.surface.is_none() && !context.has_other_drawable && context.has_drawn_into_nothing {
            let (name, viewport) = (Name { window: HIDDEN_WINDOW, surface: handle.id as i32 }, context.viewport);
            self.survey.with_hidden_drawable.insert(handle);
            viewport.inspect(|size| _ = self.survey.first_sizes.entry(name).or_insert(*size));
        }
    }
}
