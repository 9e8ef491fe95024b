//! The options and parameters of a context. Some are CGL's under other numbers; the rest are AGL's own.

use cgltrace_api::agl::*;
use cgltrace_api::cgl::*;
use cgltrace_api::{Family, count_for};
use cgltrace_layer::edge::In;
use cgltrace_layer::window::{Rect, Surface};
use cgltrace_layer::{Error, Result, cgl, ensure};

use crate::context::{Context, Drawable};

/// A rectangle that counts only while its option is enabled.
#[derive(Clone, Copy, Default)]
pub struct Area {
    enabled: bool,
    rect: Rect,
}

impl Area {
    pub fn active(self) -> Option<Rect> {
        self.enabled.then_some(self.rect)
    }
}

#[derive(Default)]
pub struct Options {
    pub buffer_rect: Area,
    pub buffer_name: i32,
    pub capture_single: bool,
    swap_rect: Area,
    /// Measured down from the top of the window, as Carbon's regions are.
    clip_region: Area,
    /// What was set, if that was below zero. CGL takes no such interval.
    negative_interval: Option<i32>,
    /// These two concern only colour-index formats, of which there are none.
    colormap_tracking: bool,
    colormap_entry: [i32; 4],
}

impl Options {
    fn switch(&mut self, name: i32) -> Result<&mut bool> {
        match name {
            AGL_SWAP_RECT => Ok(&mut self.swap_rect.enabled),
            AGL_BUFFER_RECT => Ok(&mut self.buffer_rect.enabled),
            AGL_CLIP_REGION => Ok(&mut self.clip_region.enabled),
            AGL_COLORMAP_TRACKING => Ok(&mut self.colormap_tracking),
            AGL_FS_CAPTURE_SINGLE => Ok(&mut self.capture_single),
            _ => Err(Error(AGL_BAD_ENUM)),
        }
    }

    /// What a swap may touch: the swap rectangle within the clip region, measured in the surface and not the window.
    fn swap_area(&self, surface: Option<Surface>) -> Result<Option<Rect>> {
        let Some(surface) = surface else { return Ok(self.swap_rect.active()) };
        let upright = |clip: Rect| {
            let y = surface.window.bounds()?.height.saturating_sub(clip.y).saturating_sub(clip.height);
            Ok(Rect { y, ..clip })
        };
        let clip = self.clip_region.active().map(upright).transpose()?;
        let origin = if surface.frame.is_empty() { Rect::default() } else { surface.frame };
        let area = self.swap_rect.active().into_iter().chain(clip).reduce(Rect::intersection);
        Ok(area.map(|area| Rect { x: area.x.saturating_sub(origin.x), y: area.y.saturating_sub(origin.y), ..area }))
    }

    /// After a change of the drawable. A swap rectangle that the program set through CGL stays as it is.
    pub fn refresh_swap_area(&self, cgl: &cgl::Context, surface: Option<Surface>) -> Result<()> {
        if self.swap_rect.enabled || self.clip_region.enabled { self.apply_swap_area(cgl, surface) } else { Ok(()) }
    }

    fn apply_swap_area(&self, cgl: &cgl::Context, surface: Option<Surface>) -> Result<()> {
        let area = self.swap_area(surface)?;
        cgl.set_parameter(kCGLCPSwapRectangle, &area.unwrap_or(self.swap_rect.rect).values())?;
        cgl.set_enabled(kCGLCESwapRectangle, area.is_some())
    }
}

fn cgl_option(name: i32) -> Option<i32> {
    match name {
        AGL_SWAP_LIMIT => Some(kCGLCESwapLimit),
        AGL_RASTERIZATION => Some(kCGLCERasterization),
        AGL_STATE_VALIDATION => Some(kCGLCEStateValidation),
        AGL_ENABLE_SURFACE_BACKING_SIZE => Some(kCGLCESurfaceBackingSize),
        _ => None,
    }
}

fn cgl_parameter(name: i32) -> Result<i32> {
    match name {
        AGL_SWAP_INTERVAL => Ok(kCGLCPSwapInterval),
        AGL_SURFACE_ORDER => Ok(kCGLCPSurfaceOrder),
        AGL_SURFACE_OPACITY => Ok(kCGLCPSurfaceOpacity),
        AGL_SURFACE_BACKING_SIZE => Ok(kCGLCPSurfaceBackingSize),
        AGL_SURFACE_VOLATILE => Ok(kCGLCPSurfaceSurfaceVolatile),
        _ => Err(Error(AGL_BAD_ENUM)),
    }
}

impl Context {
    pub fn set_enabled(&self, name: i32, on: bool) -> Result<()> {
        if let Some(option) = cgl_option(name) {
            return self.cgl.set_enabled(option, on);
        }
        *self.state.lock().options.switch(name)? = on;
        self.apply(name)
    }

    pub fn is_enabled(&self, name: i32) -> Result<bool> {
        match cgl_option(name) {
            Some(option) => self.cgl.is_enabled(option),
            None => self.state.lock().options.switch(name).copied(),
        }
    }

    /// Gives effect to a change of one of AGL's own options.
    fn apply(&self, name: i32) -> Result<()> {
        let state = self.state.lock();
        match name {
            AGL_SWAP_RECT | AGL_CLIP_REGION => state.options.apply_swap_area(&self.cgl, state.surface),
            AGL_BUFFER_RECT if state.surface.is_some() => {
                drop(state);
                self.update()
            }
            _ => Ok(()),
        }
    }

    pub fn set_integers(&self, name: i32, values: In<i32>) -> Result<()> {
        let four = || Ok([values.at(0)?, values.at(1)?, values.at(2)?, values.at(3)?]);
        let mut state = self.state.lock();
        let options = &mut state.options;
        match name {
            AGL_SWAP_RECT => options.swap_rect.rect = Rect::new(four()?)?,
            AGL_BUFFER_RECT => options.buffer_rect.rect = Rect::new(four()?)?,
            AGL_CLIP_REGION => {
                let [left, top, right, bottom] = four()?;
                options.clip_region.rect =
                    Rect::new([left, top, right.saturating_sub(left), bottom.saturating_sub(top)])?;
            }
            AGL_COLORMAP_ENTRY => {
                ensure((0..256).contains(&values.at(0)?), AGL_BAD_VALUE)?;
                options.colormap_entry = four()?;
            }
            AGL_BUFFER_NAME => options.buffer_name = values.at(0)?,
            AGL_SWAP_INTERVAL => {
                let interval = values.at(0)?;
                self.cgl.set_parameter(kCGLCPSwapInterval, &[if interval < 0 { 1 } else { interval }])?;
                options.negative_interval = (interval < 0).then_some(interval);
            }
            // It takes no value. A surface comes to the front when it is ordered above its window.
            AGL_ORDER_CONTEXT_TO_FRONT => self.cgl.set_parameter(kCGLCPSurfaceOrder, &[1])?,
            _ => self.cgl.set_parameter(cgl_parameter(name)?, &values.take(count_for(Family::Agl, name.into()))?)?,
        }
        drop(state);
        self.apply(name)
    }

    pub fn integers(&self, name: i32) -> Result<Vec<i32>> {
        if name == AGL_CONTEXT_DISPLAY_ID {
            let ids: Vec<i32> = self.displays()?.iter().map(|display| display.0 as i32).collect();
            return Ok(if ids.is_empty() { vec![0] } else { ids });
        }
        let state = self.state.lock();
        let options = &state.options;
        Ok(match (name, state.drawable, options.negative_interval) {
            (AGL_SWAP_RECT, ..) => options.swap_rect.rect.values().into(),
            (AGL_BUFFER_RECT, ..) => options.buffer_rect.rect.values().into(),
            (AGL_CLIP_REGION, ..) => {
                let Rect { x, y, width, height } = options.clip_region.rect;
                vec![x, y, x.saturating_add(width), y.saturating_add(height)]
            }
            (AGL_COLORMAP_ENTRY, ..) => options.colormap_entry.into(),
            (AGL_BUFFER_NAME, ..) => vec![options.buffer_name],
            (AGL_CONTEXT_SURFACE_ID, ..) => vec![state.surface.map_or(0, |surface| surface.id)],
            (AGL_SWAP_INTERVAL, _, Some(interval)) => vec![interval],
            (AGL_OFFSCREEN, ..) => self.cgl.off_screen()?.into(),
            (AGL_FULLSCREEN, Drawable::FullScreen(display), _) => {
                display.mode().map(|(mode, refresh)| vec![mode.width, mode.height, refresh])?
            }
            (AGL_FULLSCREEN, ..) => vec![0; 3],
            _ => self.cgl.parameter(cgl_parameter(name)?)?,
        })
    }
}

pub fn configure(name: i32, value: i32) -> Result<()> {
    let option = match name {
        AGL_FORMAT_CACHE_SIZE => kCGLGOFormatCacheSize,
        AGL_CLEAR_FORMAT_CACHE => kCGLGOClearFormatCache,
        AGL_RETAIN_RENDERERS => kCGLGORetainRenderers,
        _ => return Err(Error(AGL_BAD_ENUM)),
    };
    cgl::set_option(option, value)
}

/// Resets what is AGL's, and leaves the contexts that the program made through CGL.
pub fn reset_library() -> Result<()> {
    Context::destroy_all();
    crate::error::take();
    [(AGL_FORMAT_CACHE_SIZE, 5), (AGL_CLEAR_FORMAT_CACHE, 1), (AGL_RETAIN_RENDERERS, 0)]
        .into_iter()
        .try_for_each(|(name, value)| configure(name, value))
}
