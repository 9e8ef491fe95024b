//! The methods as C functions. Each takes its caller's word for the memory behind a pointer.

use std::ffi::c_void;
use std::sync::Arc;

use cgltrace_api::cgl::{kCGLBadContext, kCGLBadDrawable, kCGLBadPixelFormat};
use cgltrace_api::{Table, fill};
use cgltrace_layer::cgl::{self, Attachment, Format, Texture};
use cgltrace_layer::edge::{In, Memory, Out, guarded};
use cgltrace_layer::{Error, Handle, Registry, Result};

use crate::context::{CONTEXTS, Context, Drawable};
use crate::pixel_buffer::PixelBuffer;

type Pointer = *mut c_void;

static FORMATS: Registry<Format> = Registry::new();
static PIXEL_BUFFERS: Registry<PixelBuffer> = Registry::new();

/// The answer of `body`, or zero.
fn answer<T: Default>(body: impl FnOnce() -> Result<T>) -> T {
    guarded(body).unwrap_or_default()
}

fn object(body: impl FnOnce() -> Result<Handle>) -> Pointer {
    answer(body).pointer()
}

fn format(handle: Pointer) -> Result<Arc<Format>> {
    FORMATS.get(Handle::of(handle)).ok_or(Error(kCGLBadPixelFormat))
}

fn pixel_buffer(handle: Pointer) -> Result<Arc<PixelBuffer>> {
    PIXEL_BUFFERS.get(Handle::of(handle)).ok_or(Error(kCGLBadDrawable))
}

fn context(handle: Pointer) -> Result<Arc<Context>> {
    CONTEXTS.get(Handle::of(handle)).ok_or(Error(kCGLBadContext))
}

fn dealloc<T>(registry: &Registry<T>, handle: Pointer) {
    answer(|| Ok(registry.remove(Handle::of(handle)).map(drop)));
}

/// NSOpenGLPixelFormat. Its attributes have CGL's numbers.
mod pixel_format_class {
    use super::*;

    unsafe extern "C" fn init_with_attributes(attribs: *const i32) -> Pointer {
        // SAFETY: the caller passes a terminated list.
        let attribs = unsafe { In::new(attribs) };
        object(|| {
            let chosen = Format::choose(&attribs.attributes("NSOpenGLPixelFormatAttribute")?)?;
            Ok(chosen.map_or(Handle::NULL, |chosen| FORMATS.add(chosen)))
        })
    }

    extern "C" fn init_with_cgl(cgl_pix: Pointer) -> Pointer {
        object(|| Ok(FORMATS.add(Format::retain(Handle::of(cgl_pix))?)))
    }

    extern "C" fn cgl_object(this: Pointer) -> Pointer {
        object(|| Ok(format(this)?.handle()))
    }

    unsafe extern "C" fn get_values(this: Pointer, vals: *mut i32, attrib: i32, screen: i32) {
        // SAFETY: the caller has room for one value.
        let vals = unsafe { Out::new(vals) };
        answer(|| vals.set(format(this)?.describe(screen, attrib)?));
    }

    extern "C" fn screens(this: Pointer) -> i32 {
        answer(|| format(this)?.screens())
    }

    extern "C" fn free(this: Pointer) {
        dealloc(&FORMATS, this);
    }

    pub fn install(table: &mut Table) {
        fill!(table,
            NSOpenGLPixelFormat_initWithAttributes => init_with_attributes,
            NSOpenGLPixelFormat_initWithCGLPixelFormatObj => init_with_cgl,
            NSOpenGLPixelFormat_CGLPixelFormatObj => cgl_object,
            NSOpenGLPixelFormat_getValues => get_values,
            NSOpenGLPixelFormat_numberOfVirtualScreens => screens,
            NSOpenGLPixelFormat_dealloc => free,
        );
    }
}

mod pixel_buffer_class {
    use super::*;

    extern "C" fn init_with_target(target: u32, format: u32, max_level: i32, width: i32, height: i32) -> Pointer {
        object(|| Ok(PIXEL_BUFFERS.add(PixelBuffer::create(Texture { width, height, target, format, max_level })?)))
    }

    extern "C" fn init_with_cgl(cgl_pbuffer: Pointer) -> Pointer {
        object(|| Ok(PIXEL_BUFFERS.add(PixelBuffer::wrap(Handle::of(cgl_pbuffer))?)))
    }

    extern "C" fn cgl_object(this: Pointer) -> Pointer {
        object(|| Ok(pixel_buffer(this)?.cgl.handle()))
    }

    macro_rules! getters {
        ($($field:ident: $type:ty),+) => {$(
            extern "C" fn $field(this: Pointer) -> $type {
                answer(|| Ok(pixel_buffer(this)?.texture.$field))
            }
        )+};
    }

    getters!(width: i32, height: i32, target: u32, format: u32, max_level: i32);

    extern "C" fn free(this: Pointer) {
        dealloc(&PIXEL_BUFFERS, this);
    }

    pub fn install(table: &mut Table) {
        fill!(table,
            NSOpenGLPixelBuffer_initWithTextureTarget => init_with_target,
            NSOpenGLPixelBuffer_initWithCGLPBufferObj => init_with_cgl,
            NSOpenGLPixelBuffer_CGLPBufferObj => cgl_object,
            NSOpenGLPixelBuffer_pixelsWide => width,
            NSOpenGLPixelBuffer_pixelsHigh => height,
            NSOpenGLPixelBuffer_textureTarget => target,
            NSOpenGLPixelBuffer_textureInternalFormat => format,
            NSOpenGLPixelBuffer_textureMaxMipMapLevel => max_level,
            NSOpenGLPixelBuffer_dealloc => free,
        );
    }
}

mod context_class {
    use super::*;

    extern "C" fn init_with_format(pixel_format: Pointer, share: Pointer) -> Pointer {
        object(|| {
            let share = (!share.is_null()).then(|| context(share)).transpose()?;
            Ok(Context::add(cgl::Context::create(&*format(pixel_format)?, share.as_ref().map(|share| &share.cgl))?))
        })
    }

    extern "C" fn init_with_cgl(cgl_ctx: Pointer) -> Pointer {
        object(|| Ok(Context::add(cgl::Context::retain(Handle::of(cgl_ctx))?)))
    }

    extern "C" fn cgl_object(this: Pointer) -> Pointer {
        object(|| Ok(context(this)?.cgl.handle()))
    }

    extern "C" fn free(this: Pointer) {
        dealloc(&CONTEXTS, this);
    }

    extern "C" fn clear_current() {
        answer(|| cgl::set_current(Handle::NULL));
    }

    extern "C" fn current() -> Pointer {
        object(|| Ok(Context::current()))
    }

    extern "C" fn make_current(this: Pointer) {
        answer(|| cgl::set_current(context(this)?.cgl.handle()));
    }

    extern "C" fn set_view(this: Pointer, view: Pointer) {
        answer(|| context(this)?.set_view(Handle::of(view)));
    }

    extern "C" fn view(this: Pointer) -> Pointer {
        object(|| Ok(context(this)?.view()))
    }

    extern "C" fn set_full_screen(this: Pointer) {
        answer(|| context(this)?.attach(Drawable::Other, cgl::Context::set_full_screen));
    }

    unsafe extern "C" fn set_off_screen(this: Pointer, base: Pointer, width: i32, height: i32, rowbytes: i32) {
        // SAFETY: the caller keeps memory of this size while the context draws there.
        let memory = unsafe { Memory::new(base, width, height, rowbytes) };
        answer(|| context(this)?.attach(Drawable::Other, |cgl| cgl.set_off_screen(memory)));
    }

    extern "C" fn clear_drawable(this: Pointer) {
        answer(|| context(this)?.set_view(Handle::NULL));
    }

    extern "C" fn update(this: Pointer) {
        answer(|| context(this)?.update());
    }

    extern "C" fn flush_buffer(this: Pointer) {
        answer(|| context(this)?.cgl.flush_drawable());
    }

    extern "C" fn copy_attributes(this: Pointer, source: Pointer, mask: u32) {
        answer(|| context(this)?.cgl.copy_from(&context(source)?.cgl, mask));
    }

    unsafe extern "C" fn set_values(this: Pointer, vals: *const i32, parameter: i32) {
        // SAFETY: the caller passes as many values as the parameter has.
        let vals = unsafe { In::new(vals) };
        answer(|| context(this)?.set_values(parameter, vals));
    }

    unsafe extern "C" fn get_values(this: Pointer, vals: *mut i32, parameter: i32) {
        // SAFETY: the caller has room for as many values as the parameter has.
        let vals = unsafe { Out::new(vals) };
        answer(|| vals.set_all(&context(this)?.values(parameter)?));
    }

    extern "C" fn set_screen(this: Pointer, screen: i32) {
        answer(|| context(this)?.cgl.set_screen(screen));
    }

    extern "C" fn screen(this: Pointer) -> i32 {
        answer(|| context(this)?.cgl.screen())
    }

    extern "C" fn create_texture(this: Pointer, target: u32, view: Pointer, format: u32) {
        answer(|| context(this)?.create_texture(target, Handle::of(view), format));
    }

    extern "C" fn set_pixel_buffer(this: Pointer, pbuffer: Pointer, face: u32, level: i32, screen: i32) {
        answer(|| {
            let (buffer, attachment) = (pixel_buffer(pbuffer)?, Attachment { face, level, screen });
            let drawable =
                Drawable::PixelBuffer { handle: Handle::of(pbuffer), attachment, _kept: Arc::clone(&buffer) };
            context(this)?.attach(drawable, |cgl| buffer.attach(cgl, attachment))
        });
    }

    fn attached(this: Pointer) -> (Handle, Attachment) {
        answer(|| match context(this)?.drawable() {
            Drawable::PixelBuffer { handle, attachment, .. } => Ok((handle, attachment)),
            _ => Err(Error(kCGLBadDrawable)),
        })
    }

    extern "C" fn attached_buffer(this: Pointer) -> Pointer {
        attached(this).0.pointer()
    }

    extern "C" fn attached_face(this: Pointer) -> u32 {
        attached(this).1.face
    }

    extern "C" fn attached_level(this: Pointer) -> i32 {
        attached(this).1.level
    }

    extern "C" fn set_texture_image(this: Pointer, pbuffer: Pointer, source: u32) {
        answer(|| pixel_buffer(pbuffer)?.give_image(&context(this)?.cgl, source));
    }

    pub fn install(table: &mut Table) {
        fill!(table,
            NSOpenGLContext_initWithFormat => init_with_format,
            NSOpenGLContext_initWithCGLContextObj => init_with_cgl,
            NSOpenGLContext_CGLContextObj => cgl_object,
            NSOpenGLContext_dealloc => free,
            NSOpenGLContext_clearCurrentContext => clear_current,
            NSOpenGLContext_currentContext => current,
            NSOpenGLContext_makeCurrentContext => make_current,
            NSOpenGLContext_setView => set_view,
            NSOpenGLContext_view => view,
            NSOpenGLContext_setFullScreen => set_full_screen,
            NSOpenGLContext_setOffScreen => set_off_screen,
            NSOpenGLContext_clearDrawable => clear_drawable,
            NSOpenGLContext_update => update,
            NSOpenGLContext_flushBuffer => flush_buffer,
            NSOpenGLContext_copyAttributesFromContext => copy_attributes,
            NSOpenGLContext_setValues => set_values,
            NSOpenGLContext_getValues => get_values,
            NSOpenGLContext_setCurrentVirtualScreen => set_screen,
            NSOpenGLContext_currentVirtualScreen => screen,
            NSOpenGLContext_createTexture => create_texture,
            NSOpenGLContext_setPixelBuffer => set_pixel_buffer,
            NSOpenGLContext_pixelBuffer => attached_buffer,
            NSOpenGLContext_pixelBufferCubeMapFace => attached_face,
            NSOpenGLContext_pixelBufferMipMapLevel => attached_level,
            NSOpenGLContext_setTextureImageToPixelBuffer => set_texture_image,
        );
    }
}

pub fn install(table: &mut Table) {
    pixel_format_class::install(table);
    pixel_buffer_class::install(table);
    context_class::install(table);
}
