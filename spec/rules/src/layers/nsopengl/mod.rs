//! The model of the NSOpenGL classes. A method that fails says nothing, so the model keeps each outcome that may be.

mod lowering;

use cgltrace_api::gl::*;
use cgltrace_api::nsopengl::*;
use cgltrace_api::{HandleKind, Life, id};
use cgltrace_format::{Handle, Value};

use super::beneath::Beneath;
use super::objects::{Context, Drawable, Entry, Objects, Request, Target, Texture};
use super::{handle_among, int, same_cgl_object};
use crate::judge::Judge;
use crate::rule::{self, RuleId};

pub(super) fn observe(objects: &mut Objects, beneath: &mut Beneath, judge: &mut Judge) -> Option<()> {
    let (call, ample) = (judge.call, beneath.model.ample);
    let must_succeed = lowering::follow(objects, beneath, judge).is_some_and(|it| it.must_succeed());
    if must_succeed && matches!(call.function, id::NSOpenGLPixelFormat_getValues | id::NSOpenGLContext_getValues) {
        judge.equal(rule::NSOPENGL_VALUES_WRITTEN, "*vals is written", true, *call.arg("vals") != Value::Unwritten);
    }
    let this = call.info().params.first().and_then(|param| Some((param.life, objects.live(call, param.name)?)));
    match (call.function, this) {
        (id::NSOpenGLPixelFormat_initWithAttributes | id::NSOpenGLPixelFormat_initWithCGLPixelFormatObj, _) => {
            let (request, cgl) = (Request::parse(call, "NSOpenGLPixelFormatAttribute"), call.handle("cgl_pix"));
            let handle = objects.born(judge)?;
            objects.entries.insert(handle, Entry { request, cgl, ..Entry::default() });
        }
        (id::NSOpenGLPixelBuffer_initWithTextureTarget | id::NSOpenGLPixelBuffer_initWithCGLPBufferObj, _) => {
            init_pixel_buffer(objects, judge, ample, must_succeed)?;
        }
        (id::NSOpenGLContext_initWithFormat, _) => init_context(objects, judge, ample, must_succeed)?,
        (id::NSOpenGLContext_initWithCGLContextObj, _) => {
            let mut context = Context { cgl: call.handle("cgl_ctx"), ..Context::new(Entry::default()) };
            context.forget();
            let handle = objects.born(judge)?;
            objects.contexts.insert(handle, context);
        }
        (id::NSOpenGLContext_clearCurrentContext, _) => _ = objects.current.insert(call.thread, Some(None)),
        (id::NSOpenGLContext_makeCurrentContext, _) => {
            // Another object may wrap the same CGL context.
            let is_own = |handle: &Handle| objects.contexts[handle].format.request.is_some();
            objects.current.insert(call.thread, this.map(|(_, handle)| handle).filter(is_own).map(Some));
        }
        (id::NSOpenGLContext_currentContext, _) => {
            let allowed = objects.current_of(call.thread, HandleKind::NsContext);
            handle_among(judge, rule::NSOPENGL_CURRENT, &call.result, &allowed);
        }
        (_, Some((Life::Releases, handle))) => objects.destroy(handle, call.thread),
        (_, Some((_, handle))) => match handle.kind {
            HandleKind::NsPixelFormat => pixel_format(objects.entries.get_mut(&handle)?, judge)?,
            HandleKind::NsPixelBuffer => pixel_buffer(objects.targets.get_mut(&handle)?, judge)?,
            _ => attach(objects, judge, ample, must_succeed).or_else(|| context(objects, judge))?,
        },
        (_, None) => {}
    }
    Some(())
}

/// Holds an initialiser to giving an object, or nil.
fn gives(judge: &mut Judge, rule: RuleId, an_object: bool) {
    if judge.call.result != Value::Unknown {
        judge.equal(rule, "an object is given", an_object, judge.call.result.as_handle().is_some());
    }
}

fn init_context(objects: &mut Objects, judge: &mut Judge, ample: bool, must_succeed: bool) -> Option<()> {
    let call = judge.call;
    let format = objects.live(call, "format").and_then(|format| objects.entries.get(&format));
    let share = objects.live(call, "share").and_then(|share| objects.contexts.get(&share));
    match (format, share) {
        (None, _) => gives(judge, rule::NSOPENGL_INIT_INVALID, false),
        (_, None) if call.handle("share").is_some() => gives(judge, rule::NSOPENGL_INIT_INVALID, false),
        (Some(format), Some(share)) if format.differs_from(&share.format) => {
            gives(judge, rule::NSOPENGL_INIT_RENDERERS, false);
        }
        (Some(format), _) if must_succeed || (ample && share.is_none_or(|share| format.is_like(&share.format))) => {
            gives(judge, rule::NSOPENGL_INIT_SUCCEEDS, true);
        }
        _ => {}
    }
    let context = Context::new(format.cloned().unwrap_or_default());
    let handle = objects.born(judge)?;
    objects.contexts.insert(handle, context);
    Some(())
}

fn init_pixel_buffer(objects: &mut Objects, judge: &mut Judge, ample: bool, must_succeed: bool) -> Option<()> {
    let texture = Texture::of(judge.call, "format");
    let is_sound =
        |it: Texture| it.has_target() && it.has_shape() && matches!(it.format, GL_RGB | GL_RGBA | GL_DEPTH_COMPONENT);
    if texture.is_some_and(|texture| !is_sound(texture)) {
        gives(judge, rule::NSOPENGL_PIXEL_BUFFER_ARGUMENTS, false);
    } else if must_succeed || (ample && !judge.is_macos() && texture.is_some_and(Texture::is_modest)) {
        gives(judge, rule::NSOPENGL_PIXEL_BUFFER_MADE, true);
    }
    let handle = objects.born(judge)?;
    objects.targets.insert(handle, Target::pbuffer(texture, judge.call.handle("cgl_pbuffer")));
    Some(())
}

fn pixel_format(format: &mut Entry, judge: &mut Judge) -> Option<()> {
    let call = judge.call;
    match call.function {
        id::NSOpenGLPixelFormat_numberOfVirtualScreens => {
            let screens = call.result.as_int()? as i32;
            judge.check(rule::NSOPENGL_FORMAT_DESCRIBED, screens > 0, || ("1 or more".to_owned(), screens.to_string()));
            format.length = Some(screens);
        }
        id::NSOpenGLPixelFormat_getValues if int(call, "screen")? == 0 => {
            let (attribute, value) = (int(call, "attrib")?, int(call, "vals")?);
            format.described.insert(attribute, value);
            let capabilities =
                [NSOpenGLPFADoubleBuffer, NSOpenGLPFAAccelerated, NSOpenGLPFAOffScreen, NSOpenGLPFAFullScreen];
            if capabilities.contains(&attribute) && format.request.as_ref()?.has(attribute) {
                judge.equal(rule::NSOPENGL_FORMAT_DESCRIBED, "vals", true, value != 0);
            }
        }
        id::NSOpenGLPixelFormat_CGLPixelFormatObj => {
            same_cgl_object(judge, rule::NSOPENGL_CGL_OBJECT, &call.result, &mut format.cgl);
        }
        _ => {}
    }
    Some(())
}

fn pixel_buffer(buffer: &mut Target, judge: &mut Judge) -> Option<()> {
    let call = judge.call;
    let expected: i64 = match call.function {
        id::NSOpenGLPixelBuffer_pixelsWide => buffer.texture?.width.into(),
        id::NSOpenGLPixelBuffer_pixelsHigh => buffer.texture?.height.into(),
        id::NSOpenGLPixelBuffer_textureTarget => buffer.texture?.target.into(),
        id::NSOpenGLPixelBuffer_textureInternalFormat => buffer.texture?.format.into(),
        id::NSOpenGLPixelBuffer_textureMaxMipMapLevel => buffer.texture?.max_level.into(),
        _ => {
            same_cgl_object(judge, rule::NSOPENGL_CGL_OBJECT, &call.result, &mut buffer.cgl);
            return Some(());
        }
    };
    judge.equal(rule::NSOPENGL_PIXEL_BUFFER_DESCRIBED, "the answer", expected, call.result.as_int()?);
    Some(())
}

/// Follows a method that changes the drawable. `None` for any other.
fn attach(objects: &mut Objects, judge: &Judge, ample: bool, must_succeed: bool) -> Option<()> {
    let call = judge.call;
    let format = objects.context(call)?.format.clone();
    let asked_for = |attribute| format.request.as_ref().map(|request| request.has(attribute));
    let (drawable, sure) = match call.function {
        id::NSOpenGLContext_clearDrawable => (Drawable::None, true),
        id::NSOpenGLContext_setFullScreen => (Drawable::FullScreen([0; 2]), false),
        id::NSOpenGLContext_setOffScreen => {
            let [width, height, rowbytes] = [int(call, "width")?, int(call, "height")?, int(call, "rowbytes")?];
            let fits = [width, height].iter().all(|side| (1..=1024).contains(side)) && rowbytes / 4 >= width;
            let is_for_it =
                asked_for(NSOpenGLPFAOffScreen) == Some(true) && asked_for(NSOpenGLPFAColorFloat) == Some(false);
            (
                Drawable::OffScreen([width, height, rowbytes]),
                ample && fits && is_for_it && call.handle("baseaddr").is_some(),
            )
        }
        id::NSOpenGLContext_setView => objects.live(call, "view").map_or((Drawable::None, false), |view| {
            let is_for_it = [NSOpenGLPFAOffScreen, NSOpenGLPFAFullScreen].map(asked_for) == [Some(false); 2];
            let is_welcome = objects.targets.get_mut(&view).is_some_and(|view| view.welcomes(&format));
            (Drawable::Place(view), ample && is_for_it && is_welcome)
        }),
        id::NSOpenGLContext_setPixelBuffer => {
            let (face, level, screen) = (int(call, "face")?, int(call, "level")?, int(call, "screen")?);
            objects.live(call, "pbuffer").map_or((Drawable::None, false), |pbuffer| {
                let sure = objects.targets.get_mut(&pbuffer).is_some_and(|target| {
                    target.welcomes(&format)
                        && target.texture.is_some_and(|it| it.is_modest() && it.has_image(face, level))
                });
                let is_for_it = asked_for(NSOpenGLPFAPixelBuffer) == Some(true) && screen == 0;
                (Drawable::PBuffer { pbuffer, face, level, screen }, ample && sure && is_for_it)
            })
        }
        _ => return None,
    };
    // A level that the pixel buffer lacks is never attached.
    let is_beyond = matches!(drawable, Drawable::PBuffer { pbuffer, level, .. }
        if objects.targets.get(&pbuffer).and_then(|it| it.texture).is_some_and(|it| level > it.max_level));
    objects.context(call)?.attach(if is_beyond { Drawable::None } else { drawable }, sure || must_succeed);
    Some(())
}

fn context(objects: &mut Objects, judge: &mut Judge) -> Option<()> {
    let call = judge.call;
    let is_cube = |target: &Target| target.texture.is_some_and(|it| it.target == GL_TEXTURE_CUBE_MAP);
    let cubes: Vec<Handle> = objects.targets.iter().filter(|it| is_cube(it.1)).map(|it| *it.0).collect();
    let context = objects.context(call)?;
    let attached = context.candidates(|drawable| match drawable {
        Drawable::PBuffer { pbuffer, face, level, .. } => Some((pbuffer, i64::from(face), i64::from(level))),
        _ => None,
    });
    let mut attached_part = |part: fn((Handle, i64, i64)) -> i64| {
        let allowed: Vec<i64> = attached.iter().map(|it| it.map(part)).collect::<Option<_>>()?;
        let actual = call.result.as_int().filter(|_| !allowed.is_empty())?;
        judge.one_of(rule::NSOPENGL_ATTACHED_PIXEL_BUFFER, "the answer", &allowed, actual);
        Some(())
    };
    match call.function {
        // A cube map that is attached with 0 may report the face that this stands for.
        id::NSOpenGLContext_pixelBufferCubeMapFace
            if call.result == Value::Int(GL_TEXTURE_CUBE_MAP_POSITIVE_X.into())
                && attached.iter().flatten().any(|it| it.1 == 0 && cubes.contains(&it.0)) => {}
        id::NSOpenGLContext_pixelBufferCubeMapFace => attached_part(|(_, face, _)| face)?,
        id::NSOpenGLContext_pixelBufferMipMapLevel => attached_part(|(.., level)| level)?,
        id::NSOpenGLContext_pixelBuffer => {
            let allowed: Vec<_> = attached.iter().map(|it| it.map(|(pbuffer, ..)| pbuffer)).collect();
            handle_among(judge, rule::NSOPENGL_ATTACHED_PIXEL_BUFFER, &call.result, &allowed);
        }
        id::NSOpenGLContext_view => {
            let allowed = context.candidates(|it| if let Drawable::Place(view) = it { Some(view) } else { None });
            handle_among(judge, rule::NSOPENGL_VIEW, &call.result, &allowed);
        }
        id::NSOpenGLContext_CGLContextObj => {
            same_cgl_object(judge, rule::NSOPENGL_CGL_OBJECT, &call.result, &mut context.cgl)
        }
        id::NSOpenGLContext_setValues => {
            let (name, values) = (int(call, "param")?, call.arg("vals").as_ints());
            context.values.insert(name, values.filter(|values| is_sound(name, values)));
        }
        id::NSOpenGLContext_getValues => get_values(context, judge)?,
        id::NSOpenGLContext_currentVirtualScreen => {
            // A change of screen can fail for the GL state, which the model does not follow.
            let (screen, screens) = (call.result.as_int()?, context.format.length.unwrap_or(i32::MAX));
            let holds = (0..screens.into()).contains(&screen);
            judge.check(rule::NSOPENGL_SCREEN, holds, || ("a screen of the format".to_owned(), screen.to_string()));
        }
        _ => {}
    }
    Some(())
}

/// Whether the class reference gives the parameter these values.
fn is_sound(name: i32, values: &[i32]) -> bool {
    match (name, values) {
        (NSOpenGLCPSwapRectangle, [_, _, width, height]) => *width >= 0 && *height >= 0,
        (NSOpenGLCPSurfaceOrder, [-1 | 1]) | (NSOpenGLCPSwapInterval | NSOpenGLCPSurfaceOpacity, [0 | 1]) => true,
        (NSOpenGLCPSwapRectangleEnable | NSOpenGLCPRasterizationEnable | NSOpenGLCPStateValidation, [0 | 1]) => true,
        _ => false,
    }
}

fn get_values(context: &Context, judge: &mut Judge) -> Option<()> {
    let (name, vals) = (int(judge.call, "param")?, judge.call.arg("vals"));
    let (rule, expected) = match (context.values.get(&name), name) {
        (Some(set), _) => (rule::NSOPENGL_VALUES_KEPT, set.clone()?),
        _ if !context.has_defaults => return None,
        (None, NSOpenGLCPSurfaceOrder | NSOpenGLCPSurfaceOpacity) => (rule::NSOPENGL_SURFACE_DEFAULTS, vec![1]),
        (None, NSOpenGLCPSwapInterval) => (rule::NSOPENGL_SWAP_INTERVAL_DEFAULT, vec![0]),
        (None, NSOpenGLCPRasterizationEnable) => (rule::NSOPENGL_OTHER_DEFAULTS, vec![1]),
        (None, NSOpenGLCPSwapRectangleEnable | NSOpenGLCPStateValidation) => (rule::NSOPENGL_OTHER_DEFAULTS, vec![0]),
        _ => return None,
    };
    judge.equal(rule, "vals", expected, if *vals == Value::Unwritten { Vec::new() } else { vals.as_ints()? });
    Some(())
}
