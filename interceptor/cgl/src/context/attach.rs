//! Attaching a context to a drawable. No step needs the context bound, so any thread can do it.

use std::sync::Arc;

use cgltrace_api::cgl;
use cgltrace_drawable::{
    Drawable, Image, Kind, OffScreen, PBufferBinding, Place, Result, Shape, Size, Store, Surface, Target, ensure, error,
};
use cgltrace_gl::Context as GlContext;
use cgltrace_machine::Feature;

use super::Context;

/// A surface as the window server's clients name it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SurfaceName {
    pub connection: i32,
    pub window: i32,
    pub surface: i32,
}

impl Context {
    pub fn set_off_screen(&self, memory: OffScreen) -> Result<()> {
        ensure!(self.has_attribute(cgl::kCGLPFAOffScreen), kCGLBadOffScreen, "the pixel format lacks kCGLPFAOffScreen");
        let screen = self.gl.screen();
        memory.check(self.format.layout(screen).color)?;
        let store = self.attach(Kind::OffScreen(memory), &Target::default(), (0, 0), memory.size, screen)?;
        self.gl.fit_viewport();
        memory.load(&store)
    }

    pub fn set_pbuffer(&self, binding: PBufferBinding) -> Result<()> {
        let (pbuffer, image) = (binding.pbuffer.clone(), (binding.face, binding.level));
        pbuffer.spec().check_image(image)?;
        let screen = self.format.screen_index(binding.screen)?;
        let renderer = self.format.renderer(screen);
        ensure!(renderer.has(Feature::PBuffer), kCGLBadDrawable, "renderer `{}` has no pbuffers", renderer.name);
        self.attach(Kind::PBuffer(binding), &pbuffer.target, image, pbuffer.spec().size_at(image.1), screen)?;
        pbuffer.note_level(image.1);
        Ok(())
    }

    pub fn set_surface(&self, SurfaceName { connection, window, surface }: SurfaceName) -> Result<()> {
        let renderer = self.format.renderer(self.gl.screen());
        ensure!(renderer.has(Feature::Window), kCGLBadDrawable, "renderer `{}` cannot draw to windows", renderer.name);
        self.attach_surface(self.system.desktop.surface(Place::Window { window, surface })?, connection)
    }

    /// Takes the first display of the current renderer.
    pub fn set_full_screen(&self) -> Result<()> {
        ensure!(
            !self.system.is_macos(),
            kCGLBadFullScreen,
            "since 10.7 only CGLSetFullScreenOnDisplay enters full screen"
        );
        let displays = self.format.renderer(self.gl.screen()).display_mask;
        self.set_full_screen_on(displays & displays.wrapping_neg())
    }

    pub fn set_full_screen_on(&self, display_mask: u32) -> Result<()> {
        let asked = self.has_attribute(cgl::kCGLPFAFullScreen) || self.system.is_macos();
        ensure!(asked, kCGLBadFullScreen, "the pixel format lacks kCGLPFAFullScreen");
        let number = display_mask.trailing_zeros() as usize;
        let display = self.system.machine.displays.get(number).filter(|_| display_mask.is_power_of_two());
        ensure!(display.is_some(), kCGLBadDisplay, "mask {display_mask:#x} does not name one display");
        let screen = self.screen_for(number);
        let screen =
            screen.ok_or_else(|| error!(kCGLBadDisplay, "no renderer of the pixel format drives display {number}"))?;
        let renderer = self.format.renderer(screen);
        ensure!(
            renderer.has(Feature::FullScreen),
            kCGLBadFullScreen,
            "renderer `{}` has no full-screen mode",
            renderer.name
        );
        let (bits, depth) = (self.format.layout(screen).color.pixel_bits(), self.system.desktop.depth(number));
        ensure!(bits == depth, kCGLBadDrawable, "the pixel format has {bits} bits a pixel, and the display {depth}");
        self.attach_surface(self.system.desktop.surface(Place::Display(number))?, 0)?;
        self.gl.fit_viewport();
        Ok(())
    }

    /// Follows a surface that has been moved or resized.
    pub fn update(&self) -> Result<()> {
        match self.kind() {
            Some(Kind::Surface { surface, connection, .. }) => self.attach_surface(surface, connection),
            _ => Ok(()),
        }
    }

    pub fn clear_drawable(&self) {
        self.gl.pause();
        self.gl.set_drawable(None, self.gl.screen());
        self.gl.presenter.close_viewer();
    }

    pub fn off_screen(&self) -> Option<OffScreen> {
        if let Kind::OffScreen(memory) = self.kind()? { Some(memory) } else { None }
    }

    pub fn pbuffer(&self) -> Option<PBufferBinding> {
        if let Kind::PBuffer(binding) = self.kind()? { Some(binding) } else { None }
    }

    pub fn surface(&self) -> Option<SurfaceName> {
        let Kind::Surface { surface, connection, .. } = self.kind()? else { return None };
        let Place::Window { window, surface } = surface.place else { return None };
        Some(SurfaceName { connection, window, surface })
    }

    pub fn drawable_size(&self) -> Option<Size> {
        Some(self.gl.drawable()?.store.shape().size)
    }

    fn kind(&self) -> Option<Kind> {
        Some(self.gl.drawable()?.kind.clone())
    }

    fn screen_for(&self, display: usize) -> Option<usize> {
        self.format.find_screen(|renderer| renderer.display_mask >> display & 1 != 0)
    }

    /// The virtual screen follows a surface to another display, but stays where the program put it until then.
    fn attach_surface(&self, surface: Arc<Surface>, connection: i32) -> Result<()> {
        let geometry = self.system.desktop.geometry(surface.place)?;
        let stays = match self.kind() {
            Some(Kind::Surface { geometry: old, .. }) => old.display == geometry.display,
            _ => self.format.renderer(self.gl.screen()).display_mask >> geometry.display & 1 != 0,
        };
        let screen = self.screen_for(geometry.display).filter(|_| !stays).unwrap_or(self.gl.screen());
        let size = self.settings.lock().backing_size().unwrap_or(geometry.area.size());
        let kind = Kind::Surface { surface: surface.clone(), connection, geometry };
        self.attach(kind, &surface.target, (0, 0), size, screen).map(drop)
    }

    /// On failure the context keeps the drawable that it had.
    fn attach(&self, kind: Kind, target: &Target, image: Image, size: Size, screen: usize) -> Result<Arc<Store>> {
        self.check_usable()?;
        let claim = target.claim(self.format.screens())?;
        self.gl.pause();
        // The buffers may be about to move to this share group. The others that draw into them have to follow.
        let is_neighbour = |other: &Arc<GlContext>| other.drawable().is_some_and(|it| Arc::ptr_eq(&it.claim, &claim));
        let neighbours = if Arc::strong_count(&claim) > 1 { GlContext::all() } else { Vec::new() };
        let neighbours: Vec<Arc<GlContext>> = neighbours.into_iter().filter(is_neighbour).collect();
        neighbours.iter().for_each(GlContext::pause);
        let prepare = |screen: usize| {
            let shape = Shape { size, layout: self.format.layout(screen) };
            target.prepare(image, shape, self.budget(screen)).map(|store| (store, screen))
        };
        let reclaim = |_| {
            self.system.desktop.reclaim();
            prepare(screen)
        };
        let recover = |error| match self.format.find_screen(|renderer| renderer.is_robust()) {
            Some(fallback) if self.recovers() => prepare(fallback),
            _ => Err(error),
        };
        let (store, screen) = prepare(screen).or_else(reclaim).or_else(recover)?;
        store.view(&self.gl.member, 0)?;
        neighbours.iter().for_each(|other| other.member.seat.interrupt());
        self.gl.set_drawable(Some(Drawable { kind, store: store.clone(), claim }), screen);
        Ok(store)
    }
}
