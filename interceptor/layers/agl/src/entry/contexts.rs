//! Contexts and their options.

use cgltrace_api::{Table, fill};
use cgltrace_layer::edge::{In, Out};
use cgltrace_layer::{Handle, cgl};

use super::{Pointer, attempt, context, object, succeeds};
use crate::context::Context;
use crate::font::{self, Font};

extern "C" fn create(pix: Pointer, share: Pointer) -> Pointer {
    object(|| Context::create(Handle::of(pix), Handle::of(share)))
}

extern "C" fn destroy(ctx: Pointer) -> u8 {
    succeeds(|| Context::destroy(Handle::of(ctx)))
}

extern "C" fn copy(src: Pointer, dst: Pointer, mask: u32) -> u8 {
    succeeds(|| context(dst)?.cgl.copy_from(&context(src)?.cgl, mask))
}

extern "C" fn set_current(ctx: Pointer) -> u8 {
    succeeds(|| cgl::set_current(if ctx.is_null() { Handle::NULL } else { context(ctx)?.cgl.handle() }))
}

extern "C" fn get_current() -> Pointer {
    object(|| Ok(Context::current()))
}

unsafe extern "C" fn get_cgl_context(ctx: Pointer, cgl_ctx: *mut Pointer) -> u8 {
    // SAFETY: the caller has room for one pointer.
    let cgl_ctx = unsafe { Out::new(cgl_ctx) };
    succeeds(|| cgl_ctx.set(context(ctx)?.cgl.handle().pointer()))
}

extern "C" fn set_enabled<const ON: bool>(ctx: Pointer, pname: u32) -> u8 {
    succeeds(|| context(ctx)?.set_enabled(pname as i32, ON))
}

extern "C" fn is_enabled(ctx: Pointer, pname: u32) -> u8 {
    attempt(|| context(ctx)?.is_enabled(pname as i32)).unwrap_or(false).into()
}

unsafe extern "C" fn set_integer(ctx: Pointer, pname: u32, params: *const i32) -> u8 {
    // SAFETY: the caller passes as many values as the parameter has.
    let params = unsafe { In::new(params) };
    succeeds(|| context(ctx)?.set_integers(pname as i32, params))
}

unsafe extern "C" fn get_integer(ctx: Pointer, pname: u32, params: *mut i32) -> u8 {
    // SAFETY: the caller has room for as many values as the parameter has.
    let params = unsafe { Out::new(params) };
    succeeds(|| params.set_all(&context(ctx)?.integers(pname as i32)?))
}

extern "C" fn set_virtual_screen(ctx: Pointer, screen: i32) -> u8 {
    succeeds(|| context(ctx)?.cgl.set_screen(screen))
}

extern "C" fn get_virtual_screen(ctx: Pointer) -> i32 {
    attempt(|| context(ctx)?.cgl.screen()).unwrap_or(-1)
}

extern "C" fn use_font(ctx: Pointer, _font_id: i32, face: u8, size: i32, first: i32, count: i32, base: i32) -> u8 {
    succeeds(|| font::use_font(&context(ctx)?.cgl, Font { face: face.into(), size }, first, count, base))
}

pub fn install(table: &mut Table) {
    fill!(table,
        aglCreateContext => create,
        aglDestroyContext => destroy,
        aglCopyContext => copy,
        aglSetCurrentContext => set_current,
        aglGetCurrentContext => get_current,
        aglGetCGLContext => get_cgl_context,
        aglEnable => set_enabled::<true>,
        aglDisable => set_enabled::<false>,
        aglIsEnabled => is_enabled,
        aglSetInteger => set_integer,
        aglGetInteger => get_integer,
        aglSetVirtualScreen => set_virtual_screen,
        aglGetVirtualScreen => get_virtual_screen,
        aglUseFont => use_font,
    );
}
