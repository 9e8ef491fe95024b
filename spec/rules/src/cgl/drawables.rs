//! What a context draws into: attaching and detaching, the full screen, and window surfaces.

use cgltrace_api::{cgl::*, gl::GL_TEXTURE_RECTANGLE, id};
use cgltrace_format::{Call, Handle, Value};

use super::Model;
use super::gl::CanvasId;
use super::offscreen::Layout;
use super::step::{Step, int};
use crate::rule;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Drawable {
    None,
    Unknown,
    OffScreen(Layout),
    PBuffer { handle: Handle, face: u32, level: i32, screen: i32 },
    FullScreen,
    Surface { connection: i32, window: i32, surface: i32 },
}

impl Drawable {
    pub(super) fn pbuffer(self) -> Option<Handle> {
        match self {
            Self::PBuffer { handle, .. } => Some(handle),
            _ => None,
        }
    }

    pub(super) fn canvas(self, context: Handle) -> Option<CanvasId> {
        match self {
            Self::None | Self::Unknown => None,
            Self::OffScreen(_) => Some(CanvasId::OffScreen(context)),
            Self::PBuffer { handle, .. } => Some(CanvasId::PBuffer(handle)),
            Self::FullScreen => Some(CanvasId::FullScreen),
            Self::Surface { window, surface, .. } => Some(CanvasId::Surface(window, surface)),
        }
    }
}

/// What CoreGraphics has said about the main display.
#[derive(Clone, Default)]
pub(super) struct Displays {
    pub(super) main: Option<i32>,
    pub(super) bits: Option<i32>,
    pub(super) width: Option<i32>,
    pub(super) height: Option<i32>,
    captured: bool,
}

impl Displays {
    pub(super) fn observe(&mut self, call: &Call) {
        let answer = call.result.as_int().map(|answer| answer as i32);
        let is_main = self.main.is_some() && int(call, "display") == self.main;
        match call.function {
            id::CGMainDisplayID => self.main = answer,
            id::CGDisplayBitsPerPixel if is_main => self.bits = answer.filter(|&bits| bits > 0),
            id::CGDisplayPixelsWide if is_main => self.width = answer,
            id::CGDisplayPixelsHigh if is_main => self.height = answer,
            id::CGCaptureAllDisplays => self.captured = answer == Some(0),
            id::CGReleaseAllDisplays | id::CGDisplayRelease => self.captured = false,
            _ => {}
        }
    }
}

impl Model {
    pub(super) fn attach(&mut self, handle: Handle, drawable: Drawable, size: Option<(i32, i32)>) -> Option<()> {
        self.detach(handle);
        let canvas = drawable.canvas(handle)?;
        let is_taken = self.contexts.iter().any(|(&other, context)| context.drawable.canvas(other) == Some(canvas));
        let context = self.contexts.get_mut(&handle)?;
        context.drawable = drawable;
        context.gl.attach(size, matches!(drawable, Drawable::OffScreen(_)));
        // Only a pixel buffer is documented to show two contexts the same pixels.
        if !context.gl.is_followed() || (is_taken && drawable.pbuffer().is_none()) {
            self.gl.spoil(canvas);
        }
        self.registry.lives.get_mut(&drawable.pbuffer()?)?.holders += 1;
        Some(())
    }

    pub(super) fn detach(&mut self, handle: Handle) -> Option<()> {
        self.leave_memory(handle);
        let drawable = std::mem::replace(&mut self.contexts.get_mut(&handle)?.drawable, Drawable::None);
        let canvas = drawable.canvas(handle)?;
        self.contexts.get_mut(&handle)?.gl.leave_drawable();
        if let Some(pbuffer) = drawable.pbuffer() {
            self.gl.abandon(canvas, handle);
            self.registry.lives.get_mut(&pbuffer)?.holders -= 1;
        } else if self.contexts.iter().all(|(&other, context)| context.drawable.canvas(other) != Some(canvas)) {
            self.gl.discard(canvas);
        }
        Some(())
    }

    pub(super) fn clear_drawable(&mut self, step: &mut Step) -> Option<()> {
        let (handle, _) = self.context(step.call)?;
        step.settle()?;
        self.detach(handle)
    }

    pub(super) fn flush_drawable(&mut self, step: &mut Step) -> Option<()> {
        let (handle, context) = self.context(step.call)?;
        let has_nothing_to_show = matches!(context.drawable, Drawable::None | Drawable::Unknown);
        let is_single = self.format_of(handle)?.request.double_buffered() == Some(false);
        step.excuse(has_nothing_to_show && !is_single, &[kCGLBadDrawable]);
        step.settle()?;
        self.swap(handle)
    }

    pub(super) fn set_fullscreen(&mut self, step: &mut Step) -> Option<()> {
        let (call, displays) = (step.call, self.renderers.displays());
        let mask = int(call, "display_mask");
        let names_none = mask.is_some_and(|mask| mask & displays.unwrap_or(-1) == 0);
        step.refuse_somehow(names_none, rule::FULLSCREEN_DISPLAY, &[kCGLBadDisplay, kCGLBadValue]);
        step.refuse(mask.is_none() && step.is_macos(), rule::FULLSCREEN_GONE_FROM_MACS, &[kCGLBadFullScreen]);
        self.may_run_short(step);
        let (handle, _) = self.context(call)?;
        let format = self.format_of(handle)?;
        let has_attribute = format.request.has(kCGLPFAFullScreen);
        // The later function was made for formats without the attribute.
        let fitting = &[kCGLBadFullScreen, kCGLBadDrawable, kCGLBadPixelFormat];
        step.refuse_somehow(!has_attribute && mask.is_none() && !step.is_macos(), rule::FULLSCREEN_ATTRIBUTE, fitting);
        step.excuse(!has_attribute || !self.displays.captured, fitting);
        step.excuse(!self.displays.captured, &[kCGLBadDisplay]);
        let is_sole_display = displays.is_some_and(|all| all.count_ones() == 1 && mask.is_none_or(|mask| mask == all));
        step.excuse(!is_sole_display, &[kCGLBadDisplay, kCGLBadValue, kCGLBadDrawable, kCGLBadState]);
        let (color, bits) = (format.described(0, kCGLPFAColorSize), self.displays.bits.or(self.formats.screen_bits));
        let differs = color.zip(bits).map(|(color, bits)| color != bits).filter(|_| is_sole_display);
        step.refuse(differs == Some(true) && has_attribute, rule::FULLSCREEN_COLOR_DEPTH, &[kCGLBadDrawable]);
        let asks_for_depth =
            !matches!(format.request.value(kCGLPFAColorSize), 0) || format.request.has(kCGLPFAColorFloat);
        step.excuse(differs.is_none() && asks_for_depth, &[kCGLBadDrawable]);
        step.leave_open(
            self.contexts.iter().any(|(&other, it)| other != handle && it.drawable == Drawable::FullScreen),
        );
        let has_choice = format.screens != Some(1);
        step.settle()?;
        let size = self.displays.width.zip(self.displays.height).filter(|_| is_sole_display);
        self.attach_to_screen(handle, Drawable::FullScreen, size, has_choice)
    }

    /// The system picks the virtual screen of a drawable that is on a display, and may scale a smaller back buffer.
    pub(super) fn attach_to_screen(
        &mut self,
        handle: Handle,
        drawable: Drawable,
        size: Option<(i32, i32)>,
        has_choice: bool,
    ) -> Option<()> {
        let context = self.contexts.get_mut(&handle)?;
        context.screen.take_if(|_| has_choice);
        let is_scaled = context.settings.is_enabled(kCGLCESurfaceBackingSize);
        self.attach(handle, drawable, size.filter(|_| !is_scaled));
        Some(())
    }

    pub(super) fn set_surface(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let (connection, window, surface) = (int(call, "cid")?, int(call, "wid")?, int(call, "sid")?);
        step.refuse(window <= 0, rule::SURFACE_WINDOW, &[kCGLBadWindow]);
        // The model does not follow the window system's own objects.
        step.excuse(true, &[kCGLBadWindow, kCGLBadConnection, kCGLBadDrawable, kCGLBadState]);
        self.may_run_short(step);
        let (handle, _) = self.context(call)?;
        step.settle()?;
        let drawable = if window > 0 { Drawable::Surface { connection, window, surface } } else { Drawable::Unknown };
        let has_choice = self.format_of(handle)?.screens != Some(1);
        self.attach_to_screen(handle, drawable, None, has_choice);
        self.contexts.get_mut(&handle)?.drawable = drawable;
        Some(())
    }

    pub(super) fn get_surface(&mut self, step: &mut Step) -> Option<()> {
        let drawable = self.context(step.call)?.1.drawable;
        step.leave_open(!matches!(drawable, Drawable::Surface { .. }));
        step.settle()?;
        match drawable {
            Drawable::Surface { connection, window, surface } => {
                step.output(rule::SURFACE_REPORTED, "cid", connection);
                step.output(rule::SURFACE_REPORTED, "wid", window);
                step.output(rule::SURFACE_REPORTED, "sid", surface);
            }
            Drawable::Unknown => {}
            _ => step.output(rule::SURFACE_NONE_ATTACHED, "sid", 0),
        }
        Some(())
    }

    pub(super) fn update(&mut self, step: &mut Step) -> Option<()> {
        self.may_run_short(step);
        let (handle, context) = self.context(step.call)?;
        let is_shown = matches!(context.drawable, Drawable::Surface { .. } | Drawable::FullScreen | Drawable::Unknown);
        step.excuse(is_shown, &[kCGLBadWindow, kCGLBadDrawable, kCGLBadState]);
        step.settle().filter(|()| is_shown)?;
        context.screen = None;
        context.gl.leave_drawable();
        let canvas = context.drawable.canvas(handle)?;
        self.gl.blur(canvas);
        Some(())
    }

    pub(super) fn tex_image_iosurface(&mut self, step: &mut Step) -> Option<()> {
        let call = step.call;
        let fitting = &[kCGLBadValue, kCGLBadEnumeration, kCGLBadAddress];
        let is_empty = int(call, "width")? <= 0 || int(call, "height")? <= 0 || *call.arg("ioSurface") == Value::Null;
        step.refuse_somehow(is_empty, rule::IOSURFACE_ARGUMENTS, fitting);
        step.refuse_somehow(int(call, "target")? as u32 != GL_TEXTURE_RECTANGLE, rule::IOSURFACE_TARGET, fitting);
        // The model follows neither the surface's size and layout nor the bound texture.
        step.excuse(true, &[kCGLBadValue, kCGLBadEnumeration, kCGLBadAddress, kCGLBadState]);
        self.may_run_short(step);
        let (handle, _) = self.context(call)?;
        step.settle()?;
        self.lose(handle)
    }
}
