//! Windows, views, displays, memory and pixel buffers.

use std::ptr::null_mut;

use cgltrace_api::agl::{AGL_BAD_DRAWABLE, AGL_BAD_VALUE, AGL_BAD_WINDOW};
use cgltrace_api::{Table, fill};
use cgltrace_layer::cgl::{Attachment, Texture};
use cgltrace_layer::edge::{Memory, Out};
use cgltrace_layer::window::Window;
use cgltrace_layer::{Error, Handle, Result, ensure};

use super::{Pointer, attempt, context, object, succeeds};
use crate::context::Drawable;
use crate::pbuffer::PBuffer;

/// NULL detaches the context from whatever it draws in.
fn show(ctx: Pointer, place: Pointer, drawable: fn(Handle) -> Drawable) -> Result<()> {
    let context = context(ctx)?;
    if place.is_null() { context.detach() } else { context.show_in(drawable(Handle::of(place))) }
}

fn window(handle: Handle) -> Drawable {
    Drawable::Window(Window(handle))
}

extern "C" fn set_window(ctx: Pointer, handle: Pointer) -> u8 {
    succeeds(|| show(ctx, handle, window))
}

extern "C" fn set_drawable(ctx: Pointer, port: Pointer) -> u8 {
    let as_drawable = |error: Error| if error.0 == AGL_BAD_WINDOW { Error(AGL_BAD_DRAWABLE) } else { error };
    succeeds(|| show(ctx, port, window).map_err(as_drawable))
}

extern "C" fn set_view(ctx: Pointer, view: Pointer) -> u8 {
    succeeds(|| show(ctx, view, Drawable::View))
}

extern "C" fn get_window(ctx: Pointer) -> Pointer {
    object(|| Ok(context(ctx)?.window().map_or(Handle::NULL, |window| window.0)))
}

extern "C" fn get_view(ctx: Pointer) -> Pointer {
    object(|| Ok(if let Drawable::View(view) = context(ctx)?.drawable() { view } else { Handle::NULL }))
}

extern "C" fn update(ctx: Pointer) -> u8 {
    succeeds(|| context(ctx)?.update())
}

extern "C" fn swap_buffers(ctx: Pointer) {
    attempt(|| context(ctx)?.swap());
}

unsafe extern "C" fn set_off_screen(ctx: Pointer, width: i32, height: i32, rowbytes: i32, base: Pointer) -> u8 {
    // SAFETY: the caller keeps memory of this size while the context draws there.
    let memory = unsafe { Memory::new(base, width, height, rowbytes) };
    succeeds(|| context(ctx)?.set_off_screen(memory))
}

/// A display has one refresh rate, which is therefore the closest to any.
extern "C" fn set_full_screen(ctx: Pointer, width: i32, height: i32, freq: i32, _device: i32) -> u8 {
    succeeds(|| {
        let context = context(ctx)?;
        ensure(freq >= 0, AGL_BAD_VALUE)?;
        context.set_full_screen(width, height)
    })
}

unsafe extern "C" fn create_pbuffer(
    width: i32,
    height: i32,
    target: u32,
    format: u32,
    max_level: i32,
    pbuffer: *mut Pointer,
) -> u8 {
    // SAFETY: the caller has room for one pointer.
    let pbuffer = unsafe { Out::new(pbuffer) };
    succeeds(|| {
        pbuffer.set(null_mut())?;
        pbuffer.set(PBuffer::create(Texture { width, height, target, format, max_level })?.pointer())
    })
}

extern "C" fn destroy_pbuffer(pbuffer: Pointer) -> u8 {
    succeeds(|| PBuffer::destroy(Handle::of(pbuffer)))
}

unsafe extern "C" fn describe_pbuffer(
    pbuffer: Pointer,
    width: *mut i32,
    height: *mut i32,
    target: *mut u32,
    format: *mut u32,
    max_level: *mut i32,
) -> u8 {
    // SAFETY: the caller has room for one value behind each.
    let places = [width, height, target.cast(), format.cast(), max_level].map(|place| unsafe { Out::new(place) });
    succeeds(|| {
        let Texture { width, height, target, format, max_level } = PBuffer::get(Handle::of(pbuffer))?.texture;
        let values = [width, height, target as i32, format as i32, max_level];
        places.into_iter().zip(values).try_for_each(|(place, value)| place.set(value))
    })
}

extern "C" fn set_pbuffer(ctx: Pointer, pbuffer: Pointer, face: i32, level: i32, screen: i32) -> u8 {
    succeeds(|| context(ctx)?.set_pbuffer(Handle::of(pbuffer), Attachment { face: face as u32, level, screen }))
}

unsafe extern "C" fn get_pbuffer(
    ctx: Pointer,
    pbuffer: *mut Pointer,
    face: *mut i32,
    level: *mut i32,
    screen: *mut i32,
) -> u8 {
    // SAFETY: the caller has room for one value behind each.
    let (pbuffer, places) = unsafe { (Out::new(pbuffer), [face, level, screen].map(|place| Out::new(place))) };
    succeeds(|| {
        let (handle, Attachment { face, level, screen }) = match context(ctx)?.drawable() {
            Drawable::PBuffer(handle, attachment) => (handle, attachment),
            _ => Default::default(),
        };
        pbuffer.set(handle.pointer())?;
        places.into_iter().zip([face as i32, level, screen]).try_for_each(|(place, value)| place.set(value))
    })
}

extern "C" fn tex_image_pbuffer(ctx: Pointer, pbuffer: Pointer, source: i32) -> u8 {
    succeeds(|| context(ctx)?.cgl.texture_from(&PBuffer::get(Handle::of(pbuffer))?.cgl, source as u32))
}

pub fn install(table: &mut Table) {
    fill!(table,
        aglSetWindowRef => set_window,
        aglGetWindowRef => get_window,
        aglSetDrawable => set_drawable,
        aglGetDrawable => get_window,
        aglSetHIViewRef => set_view,
        aglGetHIViewRef => get_view,
        aglUpdateContext => update,
        aglSwapBuffers => swap_buffers,
        aglSetOffScreen => set_off_screen,
        aglSetFullScreen => set_full_screen,
        aglCreatePBuffer => create_pbuffer,
        aglDestroyPBuffer => destroy_pbuffer,
        aglDescribePBuffer => describe_pbuffer,
        aglSetPBuffer => set_pbuffer,
        aglGetPBuffer => get_pbuffer,
        aglTexImagePBuffer => tex_image_pbuffer,
    );
}
