//! The methods as the CGL calls that they mean. See [`crate::layers::beneath`].

use cgltrace_api::cgl::*;
use cgltrace_api::gl::{GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_POSITIVE_X};
use cgltrace_api::nsopengl::*;
use cgltrace_api::{FunctionId, HandleKind, Life, id};
use cgltrace_format::Value;

use crate::cgl::{Expectation, Place, Viewport};
use crate::judge::Judge;
use crate::layers::beneath::{Beneath, argument, cgl, lower, made, number, passing};
use crate::layers::int;
use crate::layers::objects::Objects;
use crate::rule;

/// `None` where the layer's own model has to say how the call ends.
pub(super) fn follow(objects: &Objects, beneath: &mut Beneath, judge: &mut Judge) -> Option<Expectation> {
    let call = judge.call;
    let is_own = |kind| matches!(kind, HandleKind::NsContext | HandleKind::NsPixelFormat | HandleKind::NsPixelBuffer);
    let mut objects_taken = call.info().params.iter().filter(|param| param.handle_kind().is_some_and(is_own));
    let is_sound = |name| objects.live(call, name).is_some() || (name == "share" && *call.arg(name) == Value::Null);
    if !objects_taken.all(|param| is_sound(param.name)) {
        if call.function == id::NSOpenGLContext_makeCurrentContext {
            beneath.model.forget_current(call.thread);
        }
        objects.live(call, "ctx").inspect(|context| beneath.model.forget_object(lower(*context)));
        return None;
    }
    let this = call.args.first().and_then(Value::as_handle);
    if call.info().params.first().is_some_and(|param| param.life == Life::Releases) {
        beneath.drop_aliases(this?);
    }
    let is_made = (call.result != Value::Unknown).then(|| call.result.as_handle().is_some());
    let is_written = Some(call.arg("vals").as_ints().is_some());
    let answer = || call.result.as_int().map(|answer| Value::ints(&[answer as i32]));
    let same = |function: FunctionId, names: &[&str]| passing(function, call, names, None);
    let lowered = match call.function {
        id::NSOpenGLPixelFormat_initWithAttributes => return beneath.choose(judge, &call.arg("attribs").as_ints()?),
        id::NSOpenGLPixelFormat_getValues => {
            passing(id::CGLDescribePixelFormat, call, &["format", "screen", "attrib", "vals"], is_written)
        }
        id::NSOpenGLPixelFormat_numberOfVirtualScreens => {
            let args = [argument(call, "format"), number(0), number(kCGLPFAVirtualScreenCount), answer()?];
            cgl(id::CGLDescribePixelFormat, args, Some(true))
        }
        id::NSOpenGLPixelFormat_dealloc => same(id::CGLDestroyPixelFormat, &["format"]),
        id::NSOpenGLPixelBuffer_initWithTextureTarget => {
            let mut create =
                passing(id::CGLCreatePBuffer, call, &["width", "height", "target", "format", "max_level"], is_made);
            create.args[5] = made(call);
            create
        }
        id::NSOpenGLPixelBuffer_dealloc => same(id::CGLDestroyPBuffer, &["pbuffer"]),
        id::NSOpenGLContext_initWithFormat => {
            cgl(id::CGLCreateContext, [argument(call, "format"), argument(call, "share"), made(call)], is_made)
        }
        id::NSOpenGLContext_dealloc => {
            if objects.current.get(&call.thread) == Some(&Some(this)) {
                beneath.model.forget_current(call.thread);
            }
            same(id::CGLDestroyContext, &["ctx"])
        }
        id::NSOpenGLContext_CGLContextObj
        | id::NSOpenGLPixelFormat_CGLPixelFormatObj
        | id::NSOpenGLPixelBuffer_CGLPBufferObj => {
            beneath.alias(&call.result, this);
            return None;
        }
        id::NSOpenGLContext_initWithCGLContextObj => {
            // Through the new object, a context that is followed may be changed unseen.
            beneath.lose_alias(call.handle("cgl_ctx")?);
            return None;
        }
        id::NSOpenGLContext_clearCurrentContext => cgl(id::CGLSetCurrentContext, [Value::Null], None),
        id::NSOpenGLContext_makeCurrentContext => same(id::CGLSetCurrentContext, &["ctx"]),
        id::NSOpenGLContext_setOffScreen => {
            same(id::CGLSetOffScreen, &["ctx", "width", "height", "rowbytes", "baseaddr"])
        }
        id::NSOpenGLContext_clearDrawable => same(id::CGLClearDrawable, &["ctx"]),
        id::NSOpenGLContext_flushBuffer => same(id::CGLFlushDrawable, &["ctx"]),
        id::NSOpenGLContext_copyAttributesFromContext => same(id::CGLCopyContext, &["src", "ctx", "mask"]),
        id::NSOpenGLContext_setCurrentVirtualScreen => same(id::CGLSetVirtualScreen, &["ctx", "screen"]),
        id::NSOpenGLContext_currentVirtualScreen => {
            cgl(id::CGLGetVirtualScreen, [argument(call, "ctx"), answer()?], Some(true))
        }
        id::NSOpenGLContext_setTextureImageToPixelBuffer => same(id::CGLTexImagePBuffer, &["ctx", "pbuffer", "source"]),
        id::NSOpenGLContext_setValues if is_switch(int(call, "param")?) => {
            same(if int(call, "vals")? != 0 { id::CGLEnable } else { id::CGLDisable }, &["ctx", "param"])
        }
        id::NSOpenGLContext_setValues => same(id::CGLSetParameter, &["ctx", "param", "vals"]),
        id::NSOpenGLContext_getValues => {
            let function = if is_switch(int(call, "param")?) { id::CGLIsEnabled } else { id::CGLGetParameter };
            let mut get = passing(function, call, &["ctx", "param", "vals"], is_written);
            // The class's own model judges the parameters of its reference.
            if int(call, "param")? <= NSOpenGLCPStateValidation {
                get.args[2] = Value::Unknown;
            }
            get
        }
        id::NSOpenGLContext_setPixelBuffer => {
            let mut attach = same(id::CGLSetPBuffer, &["ctx", "pbuffer", "face", "level", "screen"]);
            let texture = objects.targets.get(&call.handle("pbuffer")?)?.texture;
            if texture.is_some_and(|it| it.target == GL_TEXTURE_CUBE_MAP) && int(call, "face")? == 0 {
                // The reference allows it, and does not say which face is then drawn.
                attach.args[2] = Value::Int(GL_TEXTURE_CUBE_MAP_POSITIVE_X.into());
                beneath.model.forget_drawing(lower(this?));
            }
            attach
        }
        _ => return about_screen(objects, beneath, judge),
    };
    beneath.follow(judge, lowered)
}

/// These have the numbers of CGL's options.
fn is_switch(parameter: i32) -> bool {
    matches!(parameter, NSOpenGLCPSwapRectangleEnable | NSOpenGLCPRasterizationEnable | NSOpenGLCPStateValidation)
}

fn about_screen(objects: &Objects, beneath: &mut Beneath, judge: &Judge) -> Option<Expectation> {
    let (call, own, model) = (judge.call, judge.call.handle("ctx")?, &mut beneath.model);
    let (handle, format) = (lower(own), &objects.contexts.get(&own)?.format);
    match call.function {
        id::NSOpenGLContext_setFullScreen if model.full_screen_depth(handle) == Some(0) && !judge.is_macos() => {
            model.show(handle, Place::FullScreen, model.display_size(), Viewport::Fitted(rule::NSOPENGL_FULL_SCREEN));
            return Some(Expectation::default());
        }
        id::NSOpenGLContext_setView if let Some(view) = objects.live(call, "view") => {
            let is_for_windows = format
                .request
                .as_ref()
                .is_some_and(|it| !it.has(NSOpenGLPFAOffScreen) && !it.has(NSOpenGLPFAFullScreen));
            if model.ample && is_for_windows && objects.targets.get(&view)?.would_welcome(format) {
                let viewport = Viewport::Fitted(rule::NSOPENGL_VIEW_VIEWPORT);
                model.show(handle, Place::Window(view.id as i32, 0), objects.size_of(view), viewport);
            } else {
                model.forget_object(handle);
            }
        }
        id::NSOpenGLContext_setFullScreen | id::NSOpenGLContext_setView => model.forget_object(handle),
        id::NSOpenGLContext_update => {
            let is_sure = model.expect_of_update(handle, rule::NSOPENGL_UPDATE).is_some_and(|it| it.must_succeed());
            model.take_up(handle, objects.place_size(own).filter(|_| is_sure));
        }
        id::NSOpenGLContext_createTexture => model.forget_drawing(handle),
        _ => {}
    }
    None
}
