//! AGL's calls as the CGL calls that they mean. See [`crate::layers::beneath`].

use cgltrace_api::agl::*;
use cgltrace_api::cgl::*;
use cgltrace_api::{FunctionId, HandleKind, constant_name, id};
use cgltrace_format::{Call, Handle, Value};

use super::library::Known;
use super::step::Step;
use crate::cgl::{Expectation, Place, Viewport};
use crate::layers::beneath::{Beneath, argument, cgl, lower, made, number, passing};
use crate::layers::int;
use crate::layers::objects::{Drawable, Objects, Request};
use crate::rule;

/// CGL's attribute of the same meaning, if it has one.
fn cgl_attribute(attribute: i32) -> Option<i32> {
    match attribute {
        AGL_PIXEL_SIZE => Some(kCGLPFAColorSize),
        AGL_NONE | AGL_BUFFER_SIZE..=AGL_RGBA | AGL_RED_SIZE..=AGL_BLUE_SIZE | AGL_VIRTUAL_SCREEN => None,
        AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE => None,
        _ => constant_name("AGLAttribute", attribute.into()).map(|_| attribute),
    }
}

/// The most bits that the list asks of any of these channels, if it asks for some.
pub(super) fn widest(request: &Request, channels: std::ops::RangeInclusive<i32>) -> Option<i32> {
    channels.filter_map(|channel| request.get(channel)).max().filter(|bits| *bits > 0)
}

/// The list that admits the same renderers in CGL, if there is such a list.
fn cgl_list(request: &Request) -> Option<Vec<i32>> {
    let is_sound = |&(attribute, value): &(i32, i32)| {
        constant_name("AGLAttribute", attribute.into()).is_some() && value >= 0 && request.get(attribute) == Some(value)
    };
    let is_plain =
        request.has(AGL_RGBA) && request.get(AGL_LEVEL).unwrap_or(0) == 0 && !request.has(AGL_VIRTUAL_SCREEN);
    if !is_plain || !request.pairs().iter().all(is_sound) {
        return None;
    }
    let takes_value = cgltrace_api::Group::named("AGLAttribute")?.take_value;
    let mut list = Vec::new();
    for &(attribute, value) in request.pairs() {
        if let Some(own) = cgl_attribute(attribute) {
            list.extend([own].into_iter().chain(takes_value.contains(&attribute.into()).then_some(value)));
        }
    }
    if let Some(bits) = widest(request, AGL_RED_SIZE..=AGL_BLUE_SIZE) {
        let is_exact = request.has(AGL_OFFSCREEN) || request.has(AGL_MINIMUM_POLICY);
        let pixel = match bits {
            5 => 16,
            8 => 32,
            _ if !is_exact => bits.saturating_mul(4),
            _ => return None,
        };
        // Given twice, so that the list is not taken for one that asks for the pixel, which may be answered otherwise.
        list.extend([kCGLPFAColorSize, pixel, kCGLPFAColorSize, pixel]);
    }
    let accumulation = widest(request, AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE);
    list.extend(accumulation.into_iter().flat_map(|bits| [kCGLPFAAccumSize, bits.saturating_mul(4)]));
    Some([list, vec![0]].concat())
}

/// The first entry of the list that the argument `pix` is in, and its position there.
pub(super) fn entry_of(objects: &Objects, call: &Call) -> Option<(Handle, i32)> {
    let handle = objects.live(call, "pix")?;
    objects.entries.get(&handle).map(|entry| (lower(entry.head.unwrap_or(handle)), entry.index))
}

/// Follows a call whose handles and pointers are sound. `None` where the layer's own model has to say how it ends.
pub(super) fn follow(objects: &Objects, known: &Known, beneath: &mut Beneath, step: &mut Step) -> Option<Expectation> {
    let (call, succeeded) = (step.call, step.has_succeeded());
    let same = |function: FunctionId, names: &[&str]| passing(function, call, names, succeeded);
    let lowered = match call.function {
        id::aglChoosePixelFormat | id::aglCreatePixelFormat => return choose(known, beneath, step),
        id::aglDescribePixelFormat | id::aglNextPixelFormat => return describe(objects, beneath, step),
        id::aglDestroyPixelFormat => {
            entry_of(objects, call).filter(|(_, index)| *index == 0)?;
            beneath.drop_aliases(call.handle("pix")?);
            passing(id::CGLDestroyPixelFormat, call, &["pix"], Some(true))
        }
        id::aglCreateContext => {
            let (format, index) = entry_of(objects, call)?;
            let args = [Value::Handle(format), argument(call, "share"), made(call)];
            let expectation = beneath.follow(step, cgl(id::CGLCreateContext, args, succeeded));
            made(call).as_handle().filter(|_| index > 0).map(|context| beneath.model.forget_screen(context));
            return expectation;
        }
        id::aglDestroyContext => {
            beneath.drop_aliases(call.handle("ctx")?);
            same(id::CGLDestroyContext, &["ctx"])
        }
        id::aglCopyContext => same(id::CGLCopyContext, &["src", "dst", "mask"]),
        id::aglSetCurrentContext => same(id::CGLSetCurrentContext, &["ctx"]),
        id::aglGetCGLContext => {
            beneath.alias(call.arg("cgl_ctx"), call.handle("ctx"));
            return None;
        }
        id::aglGetCGLPixelFormat => {
            beneath.alias(
                call.arg("cgl_pix"),
                call.handle("pix").filter(|it| entry_of(objects, call) == Some((lower(*it), 0))),
            );
            return None;
        }
        id::aglEnable | id::aglDisable | id::aglSetInteger => return set_option(beneath, step),
        id::aglSetVirtualScreen => same(id::CGLSetVirtualScreen, &["ctx", "screen"]),
        id::aglGetVirtualScreen => {
            let screen = Value::ints(&[call.result.as_int()? as i32]);
            cgl(id::CGLGetVirtualScreen, [argument(call, "ctx"), screen], succeeded)
        }
        id::aglCreatePBuffer => {
            same(id::CGLCreatePBuffer, &["width", "height", "target", "internalFormat", "max_level", "pbuffer"])
        }
        id::aglDestroyPBuffer => same(id::CGLDestroyPBuffer, &["pbuffer"]),
        id::aglSetPBuffer => same(id::CGLSetPBuffer, &["ctx", "pbuffer", "face", "level", "screen"]),
        id::aglTexImagePBuffer => same(id::CGLTexImagePBuffer, &["ctx", "pbuffer", "source"]),
        id::aglConfigure if int(call, "pname")? <= AGL_RETAIN_RENDERERS => same(id::CGLSetOption, &["pname", "param"]),
        id::aglErrorString => Call::new(id::CGLErrorString, call.args.clone()).returning(call.result.clone()),
        id::aglUseFont => {
            beneath.model.forget_drawing(lower(call.handle("ctx")?));
            return None;
        }
        _ => return about_drawable(objects, beneath, step),
    };
    beneath.follow(step, lowered)
}

fn choose(known: &Known, beneath: &mut Beneath, step: &mut Step) -> Option<Expectation> {
    let mut list = cgl_list(&Request::parse(step.call, "AGLAttribute")?)?;
    if int(step.call, "ndev").unwrap_or(0) != 0 {
        let masks: Option<Vec<i32>> = super::formats::devices(step.call).iter().map(|it| known.mask_of(*it)).collect();
        let mask = masks?.iter().try_fold(0, |all, mask| (*mask != 0).then_some(all | mask))?;
        list.splice(0..0, [kCGLPFADisplayMask, mask]);
    }
    beneath.choose(step, &list);
    None
}

fn describe(objects: &Objects, beneath: &mut Beneath, step: &mut Step) -> Option<Expectation> {
    let (call, (format, index)) = (step.call, entry_of(objects, step.call)?);
    let request = objects.entries.get(&call.handle("pix")?)?.request.as_ref()?;
    let (screen, attribute, value, is_judged) = match int(call, "attrib") {
        // In CGL alone does the full screen imply a single renderer.
        None if call.result == Value::Null => (0, kCGLPFAVirtualScreenCount, index + 1, !request.has(AGL_FULLSCREEN)),
        None if request.has(AGL_SINGLE_RENDERER) => (0, kCGLPFAVirtualScreenCount, index + 2, true),
        None => return None,
        Some(AGL_ACCUM_RED_SIZE) => (index, kCGLPFAAccumSize, int(call, "value")?.saturating_mul(4), false),
        Some(attribute) => {
            let is_by_channel = attribute == AGL_PIXEL_SIZE && widest(request, AGL_RED_SIZE..=AGL_BLUE_SIZE).is_some();
            (index, cgl_attribute(attribute)?, int(call, "value")?, !is_by_channel)
        }
    };
    let args = [Value::Handle(format), number(screen), number(attribute), Value::ints(&[value])];
    let described = cgl(id::CGLDescribePixelFormat, args, Some(call.result != Value::Int(0)));
    if is_judged {
        _ = beneath.follow(step, described)
    } else {
        beneath.tell(step, described)
    }
    None
}

fn set_option(beneath: &mut Beneath, step: &mut Step) -> Option<Expectation> {
    let (call, context) = (step.call, lower(step.call.handle("ctx")?));
    let (name, values) = (int(call, "pname")?, call.arg("params").as_ints());
    let (function, name, values) = match (name, values) {
        // The model has none of these, so scenarios state their pixels.
        (AGL_BUFFER_RECT | AGL_CLIP_REGION, _) if call.function == id::aglEnable => {
            beneath.model.forget_drawing(context);
            return None;
        }
        (AGL_BUFFER_NAME, _) => {
            beneath.model.forget_drawing(context);
            return None;
        }
        (AGL_SWAP_INTERVAL, Some(values)) => (id::CGLSetParameter, name, vec![i32::from(*values.first()? != 0)]),
        (AGL_SWAP_RECT | AGL_SURFACE_ORDER | AGL_SURFACE_OPACITY | AGL_SURFACE_BACKING_SIZE, Some(values)) => {
            (id::CGLSetParameter, name, values)
        }
        (AGL_ORDER_CONTEXT_TO_FRONT, _) => (id::CGLSetParameter, kCGLCPSurfaceOrder, vec![0]),
        (_, Some(_)) => return None,
        (_, None) => {
            let option = match name {
                AGL_SWAP_RECT => kCGLCESwapRectangle,
                AGL_RASTERIZATION => kCGLCERasterization,
                AGL_STATE_VALIDATION => kCGLCEStateValidation,
                AGL_ENABLE_SURFACE_BACKING_SIZE => kCGLCESurfaceBackingSize,
                _ => return None,
            };
            (if call.function == id::aglEnable { id::CGLEnable } else { id::CGLDisable }, option, Vec::new())
        }
    };
    let lowered = cgl(function, [Value::Handle(context), number(name), Value::ints(&values)], step.has_succeeded());
    beneath.tell(step, lowered);
    None
}

fn about_drawable(objects: &Objects, beneath: &mut Beneath, step: &mut Step) -> Option<Expectation> {
    let (call, succeeded, own) = (step.call, step.has_succeeded(), objects.live(step.call, "ctx")?);
    let (context, handle) = (objects.contexts.get(&own)?, lower(own));
    let update = beneath.model.expect_of_update(handle, rule::AGL_STATE_VALIDATION);
    // Attaching memory or a display includes an update.
    let with_update = |expectation: Option<Expectation>, update: Option<Expectation>| {
        let (mut expectation, update) = expectation.zip(update)?;
        expectation.may_fail |= update.may_fail;
        expectation.causes.extend(update.causes);
        Some(expectation)
    };
    let expectation = match call.function {
        id::aglSwapBuffers => {
            // The swap rectangle is measured in the window, and the model knows no view's place in it.
            let is_in_view =
                context.drawables.iter().any(|it| matches!(it, Drawable::Place(it) if it.kind == HandleKind::View));
            if is_in_view && beneath.model.is_enabled(handle, kCGLCESwapRectangle) {
                beneath.model.forget_drawing(handle);
            }
            beneath.follow(step, passing(id::CGLFlushDrawable, call, &["ctx"], None));
            return None;
        }
        id::aglUpdateContext => {
            beneath.model.take_up(handle, objects.place_size(own).filter(|_| succeeded == Some(true)));
            return update.filter(|_| beneath.model.has_drawable(handle));
        }
        id::aglSetOffScreen => {
            let names = ["ctx", "width", "height", "rowbytes", "baseaddr"];
            with_update(beneath.follow(step, passing(id::CGLSetOffScreen, call, &names, succeeded)), update)
        }
        id::aglSetFullScreen => {
            let (asked, display) = ((int(call, "width")?, int(call, "height")?), beneath.model.display_size());
            let is_sure = beneath.model.full_screen_depth(handle).is_some() && !step.is_macos();
            let is_sure = is_sure && (asked == (0, 0) || Some(asked) == display) && int(call, "freq")? >= 0;
            let size = if asked.0.min(asked.1) > 0 { Some(asked) } else { display };
            let viewport = match context.filled {
                None => Viewport::Fitted(rule::AGL_FULLSCREEN_VIEWPORT),
                Some(_) if is_sure => Viewport::Kept(rule::AGL_FULLSCREEN_VIEWPORT),
                Some(_) => Viewport::Unknown,
            };
            succeeded.filter(|it| *it).map(|_| beneath.model.show(handle, Place::FullScreen, size, viewport));
            with_update(Some(Expectation { may_fail: !is_sure, ..Expectation::default() }), update)
        }
        id::aglSetWindowRef | id::aglSetDrawable | id::aglSetHIViewRef => {
            let Some(place) = call.args.last()?.as_handle() else {
                return beneath.follow(step, passing(id::CGLClearDrawable, call, &["ctx"], succeeded));
            };
            // Without a buffer name, each context has buffers of its own in a window.
            let buffers = Place::Window(place.id as i32, own.id as i32);
            succeeded
                .filter(|it| *it)
                .map(|_| beneath.model.show(handle, buffers, objects.size_of(place), Viewport::Unknown));
            None
        }
        id::aglGetInteger
            if int(call, "pname")? == AGL_FULLSCREEN && context.drawables == [Drawable::FullScreen([0; 2])] =>
        {
            let [width, height, _] = call.arg("params").as_ints()?[..] else { return None };
            beneath.model.learn_display_size(width, height);
            return None;
        }
        _ => return None,
    };
    if succeeded != Some(true) {
        // The reference does not say whether the old drawable stays after a failure.
        beneath.model.forget_drawable(handle);
    }
    expectation
}

/// After a call whose handles or pointers are not sound.
pub(super) fn follow_refused(beneath: &mut Beneath, step: &Step) {
    let call = step.call;
    if call.function == id::aglSetCurrentContext {
        beneath.model.forget_current(call.thread);
    }
    let contexts = call.args.iter().filter_map(Value::as_handle).filter(|it| it.kind == HandleKind::AglContext);
    if step.has_succeeded() != Some(false) && call.info().role != cgltrace_api::Role::Query {
        contexts.for_each(|context| beneath.model.forget_object(lower(context)));
    } else if matches!(
        call.function,
        id::aglSetWindowRef | id::aglSetDrawable | id::aglSetHIViewRef | id::aglSetOffScreen
    ) {
        contexts.for_each(|context| _ = beneath.model.forget_drawable(lower(context)));
    }
}
