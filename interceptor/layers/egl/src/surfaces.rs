//! Window, pixmap and pbuffer surfaces.

use std::sync::Arc;

use cgltrace_layer::edge::{In, Out};
use cgltrace_layer::{Handle, Registry};
use cgltrace_window_system::entry::{pairs, value_of};
use cgltrace_window_system::{Canvas, Config, Context, Drawable, LONGEST_SIDE};

use crate::constants::*;
use crate::error::{Error, Result};
use crate::{configs, displays};

static SURFACES: Registry<Surface> = Registry::new();

pub struct Surface {
    display: Handle,
    config: &'static Config,
    /// The X window or pixmap, or zero.
    native: u32,
    pub drawable: Arc<Drawable>,
    /// Only remembered: as on a Mac, every drawable encodes sRGB while `GL_FRAMEBUFFER_SRGB` is on.
    colorspace: i32,
}

pub fn find(display: Handle, surface: Handle) -> Result<Arc<Surface>> {
    displays::find(display)?;
    Ok(SURFACES.get(surface).filter(|surface| surface.display == display).ok_or(BAD_SURFACE)?)
}

fn add(display: Handle, config: usize, native: u32, drawable: Arc<Drawable>, list: &[(i32, i32)]) -> Result<Handle> {
    let colorspace = value_of(list, GL_COLORSPACE).unwrap_or(COLORSPACE_LINEAR);
    Ok(SURFACES.add(Surface { display, config: configs::find(config)?, native, drawable, colorspace }))
}

/// For a window or a pixmap. `MISSING` is the error if there is no such thing.
pub fn create<const MISSING: i32>(display: Handle, config: usize, native: u32, list: In<i32>) -> Result<Handle> {
    let canvas = displays::find(display)?.server().and_then(|server| Canvas::new(&server, native)).ok_or(MISSING)?;
    if !SURFACES.find(|other| (other.display, other.native) == (display, native)).is_null() {
        return Err(BAD_ALLOC.into());
    }
    add(display, config, native, Drawable::on(canvas), &pairs(list, NONE))
}

/// The id is in the lower half of its word on either platform. The list's width differs between EGL 1.5 and the
/// extension, and nothing in it changes the surface.
pub fn create_for_platform<const MISSING: i32>(display: Handle, config: usize, native: In<u32>) -> Result<Handle> {
    // SAFETY: a null list is never read.
    create::<MISSING>(display, config, native.at(0).map_err(|_| MISSING)?, unsafe { In::new(std::ptr::null()) })
}

pub fn create_pbuffer(display: Handle, config: usize, list: In<i32>) -> Result<Handle> {
    displays::find(display)?;
    let list = pairs(list, NONE);
    let [width, height, largest] = [WIDTH, HEIGHT, LARGEST_PBUFFER].map(|name| value_of(&list, name).unwrap_or(0));
    if width.min(height) < 0 {
        return Err(BAD_PARAMETER.into());
    }
    if width.max(height) > LONGEST_SIDE && largest == 0 {
        return Err(BAD_ALLOC.into());
    }
    add(display, config, 0, Drawable::hidden([width, height].map(|side| side.min(LONGEST_SIDE))), &list)
}

pub fn destroy(display: Handle, surface: Handle) -> Result<bool> {
    find(display, surface).map(|_| SURFACES.remove(surface).is_some())
}

pub fn destroy_all(display: Handle) {
    SURFACES
        .all()
        .into_iter()
        .filter(|(_, it)| it.display == display)
        .for_each(|(handle, _)| _ = SURFACES.remove(handle));
}

pub fn query(display: Handle, surface: Handle, attribute: i32, value: Out<i32>) -> Result<bool> {
    let surface = find(display, surface)?;
    let side = |at: usize| surface.drawable.measure().then(|| surface.drawable.size()[at]).ok_or(BAD_NATIVE_WINDOW);
    let found = match attribute {
        WIDTH => side(0)?,
        HEIGHT => side(1)?,
        CONFIG_ID => surface.config.id(),
        GL_COLORSPACE => surface.colorspace,
        RENDER_BUFFER => BACK_BUFFER,
        SWAP_BEHAVIOR => BUFFER_DESTROYED,
        MULTISAMPLE_RESOLVE => MULTISAMPLE_RESOLVE_DEFAULT,
        TEXTURE_FORMAT | TEXTURE_TARGET => NO_TEXTURE,
        LARGEST_PBUFFER | MIPMAP_TEXTURE | MIPMAP_LEVEL => 0,
        HORIZONTAL_RESOLUTION..=PIXEL_ASPECT_RATIO => UNKNOWN,
        _ => return Err(BAD_ATTRIBUTE.into()),
    };
    Ok(value.set(found).map(|()| true).map_err(|_| BAD_PARAMETER)?)
}

pub fn set_attribute(display: Handle, surface: Handle, attribute: i32, value: i32) -> Result<bool> {
    find(display, surface)?;
    match (attribute, value) {
        (SWAP_BEHAVIOR, BUFFER_DESTROYED) | (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_DEFAULT) => Ok(true),
        (SWAP_BEHAVIOR | MULTISAMPLE_RESOLVE, _) => {
            Err(Error::because(BAD_MATCH, "on a Mac a pixel format fixes how it swaps and resolves"))
        }
        (MIPMAP_LEVEL, _) => Err(BAD_PARAMETER.into()),
        _ => Err(BAD_ATTRIBUTE.into()),
    }
}

/// A pbuffer keeps its contents. Where there are no windows its context copies, so that the swap still ends a frame.
pub fn swap(display: Handle, surface: Handle) -> Result<bool> {
    let drawable = &find(display, surface)?.drawable;
    if drawable.is_hidden() && displays::find(display)?.has_windows() {
        Context::flush();
    } else {
        Context::swap(drawable)?;
    }
    Ok(true)
}
