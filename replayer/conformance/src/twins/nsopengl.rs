//! The NSOpenGL classes' counterpart of each CGL call.

use cgltrace_api::cgl::*;
use cgltrace_api::{constant_name, id};
use cgltrace_format::{Call, Value};

use super::{attributes, call, made, number, passing};

pub(super) fn has_attribute(attribute: i32) -> bool {
    constant_name("NSOpenGLPixelFormatAttribute", attribute.into()).is_some()
}

/// The seven parameters of the class reference have the numbers of CGL's options and parameters.
fn parameter(from: &Call) -> Option<Value> {
    let (name, is_option) =
        (from.int("pname")? as i32, !matches!(from.function, id::CGLSetParameter | id::CGLGetParameter));
    let is_there = match is_option {
        true => matches!(name, kCGLCESwapRectangle | kCGLCERasterization | kCGLCEStateValidation),
        false => matches!(name, kCGLCPSwapRectangle | kCGLCPSwapInterval | kCGLCPSurfaceOrder | kCGLCPSurfaceOpacity),
    };
    is_there.then(|| number(name))
}

pub(super) fn calls(from: &Call) -> Option<Vec<Call>> {
    let (same, ctx) = (|function, names| passing(function, from, names), || from.arg("ctx").clone());
    let set = |values| Some(call(id::NSOpenGLContext_setValues, [ctx(), values, parameter(from)?]));
    let only = match from.function {
        id::CGLChoosePixelFormat => {
            let pairs = attributes(from)?.into_iter().filter(|(attribute, _)| has_attribute(*attribute));
            let list: Vec<i32> =
                pairs.flat_map(|(attribute, value)| [attribute].into_iter().chain(value)).chain([0]).collect();
            let init = call(id::NSOpenGLPixelFormat_initWithAttributes, [Value::ints(&list)]).returning(made(from));
            let count =
                made(from).as_handle().map(|_| call(id::NSOpenGLPixelFormat_numberOfVirtualScreens, [made(from)]));
            return Some([init].into_iter().chain(count).collect());
        }
        id::CGLDescribePixelFormat if has_attribute(from.int("attrib")? as i32) => {
            let args = [from.arg("pix"), &Value::Unknown, from.arg("attrib"), from.arg("pix_num")];
            call(id::NSOpenGLPixelFormat_getValues, args.map(Value::clone))
        }
        id::CGLDestroyPixelFormat => same(id::NSOpenGLPixelFormat_dealloc, "pix"),
        id::CGLCreateContext => same(id::NSOpenGLContext_initWithFormat, "pix share").returning(made(from)),
        id::CGLDestroyContext | id::CGLReleaseContext => same(id::NSOpenGLContext_dealloc, "ctx"),
        id::CGLCopyContext => same(id::NSOpenGLContext_copyAttributesFromContext, "dst src mask"),
        id::CGLSetCurrentContext if ctx() == Value::Null => same(id::NSOpenGLContext_clearCurrentContext, ""),
        id::CGLSetCurrentContext => same(id::NSOpenGLContext_makeCurrentContext, "ctx"),
        id::CGLGetCurrentContext => same(id::NSOpenGLContext_currentContext, ""),
        id::CGLEnable => set(Value::ints(&[1]))?,
        id::CGLDisable => set(Value::ints(&[0]))?,
        id::CGLSetParameter => set(from.arg("params").clone())?,
        id::CGLIsEnabled | id::CGLGetParameter => {
            call(id::NSOpenGLContext_getValues, [ctx(), Value::Unknown, parameter(from)?])
        }
        id::CGLSetOffScreen => same(id::NSOpenGLContext_setOffScreen, "ctx baseaddr width height rowbytes"),
        id::CGLGetOffScreen => same(id::NSOpenGLContext_view, "ctx"),
        id::CGLSetFullScreen | id::CGLSetFullScreenOnDisplay => same(id::NSOpenGLContext_setFullScreen, "ctx"),
        id::CGLClearDrawable => same(id::NSOpenGLContext_clearDrawable, "ctx"),
        id::CGLFlushDrawable => same(id::NSOpenGLContext_flushBuffer, "ctx"),
        id::CGLUpdateContext => same(id::NSOpenGLContext_update, "ctx"),
        id::CGLCreatePBuffer => {
            same(id::NSOpenGLPixelBuffer_initWithTextureTarget, "target internalFormat max_level width height")
                .returning(made(from))
        }
        id::CGLDestroyPBuffer => same(id::NSOpenGLPixelBuffer_dealloc, "pbuffer"),
        id::CGLDescribePBuffer => {
            let getters = [
                id::NSOpenGLPixelBuffer_pixelsWide,
                id::NSOpenGLPixelBuffer_pixelsHigh,
                id::NSOpenGLPixelBuffer_textureTarget,
                id::NSOpenGLPixelBuffer_textureInternalFormat,
                id::NSOpenGLPixelBuffer_textureMaxMipMapLevel,
            ];
            return Some(getters.map(|getter| same(getter, "obj")).into());
        }
        id::CGLSetPBuffer => same(id::NSOpenGLContext_setPixelBuffer, "ctx pbuffer face level screen"),
        id::CGLGetPBuffer => {
            let getters = [
                id::NSOpenGLContext_pixelBuffer,
                id::NSOpenGLContext_pixelBufferCubeMapFace,
                id::NSOpenGLContext_pixelBufferMipMapLevel,
            ];
            return Some(getters.map(|getter| same(getter, "ctx")).into());
        }
        id::CGLTexImagePBuffer => same(id::NSOpenGLContext_setTextureImageToPixelBuffer, "ctx pbuffer source"),
        id::CGLSetVirtualScreen => same(id::NSOpenGLContext_setCurrentVirtualScreen, "ctx screen"),
        id::CGLGetVirtualScreen => same(id::NSOpenGLContext_currentVirtualScreen, "ctx"),
        _ => return None,
    };
    Some(vec![only])
}
