//! CGL's objects. A value here owns one reference, which it gives up when it is dropped.
//!
//! Every `unsafe` block is one call of the table beneath. That checks its handles, so what each has to vouch for is
//! only the memory that it passes.

use std::ptr::null_mut;

use cgltrace_api::cgl::*;
use cgltrace_api::{Family, count_for};

use crate::edge::Memory;
use crate::{Error, Handle, Result, below, check, ensure};

/// The integer that `ask` writes.
fn answer(ask: impl FnOnce(&mut i32) -> i32) -> Result<i32> {
    let mut value = 0;
    check(ask(&mut value)).map(|()| value)
}

macro_rules! counted {
    ($($type:ident: $retain:ident, $release:ident, $error:ident;)+) => {$(
        pub struct $type(Handle);

        impl $type {
            /// Takes a reference of its own to an object of the program's.
            pub fn retain(handle: Handle) -> Result<Self> {
                // SAFETY: only a handle is passed.
                let retained = Handle::of(unsafe { below().$retain(handle.pointer()) });
                ensure(!retained.is_null(), $error).map(|()| Self(retained))
            }

            pub fn handle(&self) -> Handle {
                self.0
            }
        }

        impl Drop for $type {
            fn drop(&mut self) {
                // SAFETY: only a handle is passed.
                unsafe { below().$release(self.0.pointer()) }
            }
        }
    )+};
}

counted! {
    Format: CGLRetainPixelFormat, CGLReleasePixelFormat, kCGLBadPixelFormat;
    Context: CGLRetainContext, CGLReleaseContext, kCGLBadContext;
    PBuffer: CGLRetainPBuffer, CGLReleasePBuffer, kCGLBadDrawable;
}

pub fn set_option(name: i32, value: i32) -> Result<()> {
    // SAFETY: only numbers are passed.
    check(unsafe { below().CGLSetOption(name, value) })
}

impl Format {
    /// `None` if nothing matches.
    pub fn choose(attributes: &[(i32, Option<i32>)]) -> Result<Option<Self>> {
        let list: Vec<i32> = attributes.iter().flat_map(|&(name, value)| [Some(name), value]).flatten().collect();
        // A second zero ends the list even if CGL takes the first for a value.
        let list = [list, vec![0, 0]].concat();
        let (mut format, mut screens) = (null_mut(), 0);
        // SAFETY: the list is terminated, and the outputs are locals.
        check(unsafe { below().CGLChoosePixelFormat(list.as_ptr(), &mut format, &mut screens) })?;
        Ok((!format.is_null()).then(|| Self(Handle::of(format))))
    }

    pub fn describe(&self, screen: i32, attribute: i32) -> Result<i32> {
        // SAFETY: the output is a local.
        answer(|value| unsafe { below().CGLDescribePixelFormat(self.0.pointer(), screen, attribute, value) })
    }

    pub fn screens(&self) -> Result<i32> {
        self.describe(0, kCGLPFAVirtualScreenCount)
    }
}

pub struct RendererInfo {
    handle: Handle,
    pub count: i32,
}

impl RendererInfo {
    /// `None` if no renderer drives these displays.
    pub fn query(mask: u32) -> Result<Option<Self>> {
        let mut info = null_mut();
        // SAFETY: the outputs are locals.
        let count = answer(|count| unsafe { below().CGLQueryRendererInfo(mask, &mut info, count) })?;
        Ok((!info.is_null()).then(|| Self { handle: Handle::of(info), count }))
    }

    pub fn describe(&self, index: i32, property: i32) -> Result<i32> {
        // SAFETY: the output is a local.
        answer(|value| unsafe { below().CGLDescribeRenderer(self.handle.pointer(), index, property, value) })
    }
}

impl Drop for RendererInfo {
    fn drop(&mut self) {
        // SAFETY: only a handle is passed.
        unsafe { below().CGLDestroyRendererInfo(self.handle.pointer()) };
    }
}

/// What a pixel buffer is made with.
#[derive(Clone, Copy)]
pub struct Texture {
    pub width: i32,
    pub height: i32,
    pub target: u32,
    pub format: u32,
    pub max_level: i32,
}

impl PBuffer {
    pub fn create(Texture { width, height, target, format, max_level }: Texture) -> Result<Self> {
        let mut pbuffer = null_mut();
        // SAFETY: the output is a local.
        check(unsafe { below().CGLCreatePBuffer(width, height, target, format, max_level, &mut pbuffer) })?;
        Ok(Self(Handle::of(pbuffer)))
    }

    pub fn describe(&self) -> Result<Texture> {
        let mut it = Texture { width: 0, height: 0, target: 0, format: 0, max_level: 0 };
        let Texture { width, height, target, format, max_level } = &mut it;
        // SAFETY: the outputs are fields of a local.
        check(unsafe { below().CGLDescribePBuffer(self.0.pointer(), width, height, target, format, max_level) })?;
        Ok(it)
    }
}

/// The part of a pixel buffer that a context draws in.
#[derive(Clone, Copy, Default)]
pub struct Attachment {
    pub face: u32,
    pub level: i32,
    pub screen: i32,
}

pub fn current() -> Handle {
    // SAFETY: nothing is passed.
    Handle::of(unsafe { below().CGLGetCurrentContext() })
}

pub fn set_current(context: Handle) -> Result<()> {
    // SAFETY: only a handle is passed.
    check(unsafe { below().CGLSetCurrentContext(context.pointer()) })
}

impl Context {
    pub fn create(format: &Format, share: Option<&Self>) -> Result<Self> {
        let (share, mut context) = (share.map_or(null_mut(), |share| share.0.pointer()), null_mut());
        // SAFETY: the output is a local.
        check(unsafe { below().CGLCreateContext(format.0.pointer(), share, &mut context) })?;
        Ok(Self(Handle::of(context)))
    }

    pub fn format(&self) -> Result<Format> {
        // SAFETY: only a handle is passed.
        let format = unsafe { below().CGLGetPixelFormat(self.0.pointer()) };
        Format::retain(Handle::of(format)).map_err(|_| Error(kCGLBadContext))
    }

    pub fn copy_from(&self, source: &Self, mask: u32) -> Result<()> {
        // SAFETY: only handles and a number are passed.
        check(unsafe { below().CGLCopyContext(source.0.pointer(), self.0.pointer(), mask) })
    }

    pub fn set_enabled(&self, option: i32, on: bool) -> Result<()> {
        let context = self.0.pointer();
        // SAFETY: only a handle and a number are passed.
        check(unsafe { if on { below().CGLEnable(context, option) } else { below().CGLDisable(context, option) } })
    }

    pub fn is_enabled(&self, option: i32) -> Result<bool> {
        // SAFETY: the output is a local.
        answer(|on| unsafe { below().CGLIsEnabled(self.0.pointer(), option, on) }).map(|on| on != 0)
    }

    pub fn set_parameter(&self, name: i32, values: &[i32]) -> Result<()> {
        ensure(values.len() >= count_for(Family::Cgl, name.into()), kCGLBadValue)?;
        // SAFETY: there are as many values as the parameter has.
        check(unsafe { below().CGLSetParameter(self.0.pointer(), name, values.as_ptr()) })
    }

    pub fn parameter(&self, name: i32) -> Result<Vec<i32>> {
        let mut values = vec![0; count_for(Family::Cgl, name.into())];
        // SAFETY: there is room for as many values as the parameter has.
        check(unsafe { below().CGLGetParameter(self.0.pointer(), name, values.as_mut_ptr()) }).map(|()| values)
    }

    pub fn set_screen(&self, screen: i32) -> Result<()> {
        // SAFETY: only a handle and a number are passed.
        check(unsafe { below().CGLSetVirtualScreen(self.0.pointer(), screen) })
    }

    pub fn screen(&self) -> Result<i32> {
        // SAFETY: the output is a local.
        answer(|screen| unsafe { below().CGLGetVirtualScreen(self.0.pointer(), screen) })
    }

    /// Under state validation, fails if the context could not change its renderer. CGL looks only when a screen is set.
    pub fn validate(&self) -> Result<()> {
        if self.is_enabled(kCGLCEStateValidation)? { self.set_screen(self.screen()?) } else { Ok(()) }
    }

    /// Takes up a change of the drawable.
    pub fn update(&self) -> Result<()> {
        self.validate()?;
        // SAFETY: only a handle is passed.
        check(unsafe { below().CGLUpdateContext(self.0.pointer()) })
    }

    pub fn flush_drawable(&self) -> Result<()> {
        // SAFETY: only a handle is passed.
        check(unsafe { below().CGLFlushDrawable(self.0.pointer()) })
    }

    pub fn clear_drawable(&self) -> Result<()> {
        // SAFETY: only a handle is passed.
        check(unsafe { below().CGLClearDrawable(self.0.pointer()) })
    }

    pub fn set_off_screen(&self, memory: Memory) -> Result<()> {
        let [width, height, rowbytes] = memory.layout;
        // SAFETY: `Memory::new` was promised that the memory stays while it is drawn in.
        check(unsafe { below().CGLSetOffScreen(self.0.pointer(), width, height, rowbytes, memory.base) })
    }

    /// Width, height and row bytes; all zero for another kind of drawable.
    pub fn off_screen(&self) -> Result<[i32; 3]> {
        let (mut layout, mut base) = ([0; 3], null_mut());
        let [width, height, rowbytes] = &mut layout;
        // SAFETY: the outputs are locals.
        check(unsafe { below().CGLGetOffScreen(self.0.pointer(), width, height, rowbytes, &mut base) })?;
        Ok(layout)
    }

    pub fn set_full_screen(&self) -> Result<()> {
        // SAFETY: only a handle is passed.
        check(unsafe { below().CGLSetFullScreen(self.0.pointer()) })
    }

    pub fn set_full_screen_on(&self, display_mask: u32) -> Result<()> {
        // SAFETY: only a handle and a number are passed.
        check(unsafe { below().CGLSetFullScreenOnDisplay(self.0.pointer(), display_mask) })
    }

    pub fn set_pbuffer(&self, pbuffer: &PBuffer, Attachment { face, level, screen }: Attachment) -> Result<()> {
        // SAFETY: only handles and numbers are passed.
        check(unsafe { below().CGLSetPBuffer(self.0.pointer(), pbuffer.0.pointer(), face, level, screen) })
    }

    pub fn texture_from(&self, pbuffer: &PBuffer, source: u32) -> Result<()> {
        // SAFETY: only handles and a number are passed.
        check(unsafe { below().CGLTexImagePBuffer(self.0.pointer(), pbuffer.0.pointer(), source) })
    }

    /// The width and height of the drawable.
    pub fn drawable_size(&self) -> Result<[i32; 2]> {
        let [mut width, mut height] = [0; 2];
        // SAFETY: the outputs are locals.
        let attached = unsafe { below().cgltraceGetDrawableSize(self.0.pointer(), &mut width, &mut height) };
        ensure(attached != 0, kCGLBadDrawable).map(|()| [width, height])
    }
}
