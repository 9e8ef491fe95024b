//! The model of AGL. Each function first names the reasons for which the call must or may fail, then settles the
//! result, and then checks the outputs and applies the effects.

mod channels;
mod contexts;
mod drawables;
mod formats;
mod library;
mod lowering;
mod step;

use cgltrace_api::agl::*;
use cgltrace_api::{HandleKind, Shape, id};
use cgltrace_format::Value;

pub(super) use library::Library;

use super::beneath::Beneath;
use super::int;
use super::objects::Objects;
use crate::cgl::Model;
use crate::judge::Judge;
use crate::rule;
use library::Known;
use step::{Flag, Step};

pub(super) fn observe(objects: &mut Objects, library: &mut Library, beneath: &mut Beneath, judge: &mut Judge) {
    if judge.call.function == id::aglGetError {
        return library.flag.read(judge);
    }
    let step = &mut Step::new(judge, &mut library.flag, beneath.model.ample);
    vet_arguments(objects, step);
    if step.is_refused() {
        lowering::follow_refused(beneath, step);
    } else {
        step.expectation = lowering::follow(objects, &library.known, beneath, step);
    }
    apply(objects, &mut library.known, &beneath.model, step);
    step.settle();
}

fn apply(objects: &mut Objects, known: &mut Known, model: &Model, step: &mut Step) -> Option<()> {
    match step.call.function {
        id::aglChoosePixelFormat | id::aglCreatePixelFormat => formats::choose(objects, known, step),
        id::aglQueryRendererInfo | id::aglQueryRendererInfoForCGDirectDisplayIDs => {
            formats::query(objects, known, model, step)
        }
        id::aglNextPixelFormat | id::aglNextRendererInfo => formats::next(objects, step),
        id::aglDescribePixelFormat => {
            formats::describe(objects, known, step);
            step.settle().and_then(|()| channels::judge(objects, model, step))
        }
        id::aglDescribeRenderer => formats::describe_renderer(objects, known, model, step),
        id::aglDisplaysOfPixelFormat => formats::displays(objects, model, step),
        id::aglGetCGLPixelFormat => formats::cgl_object(objects, step),
        id::aglCreateContext => contexts::create(objects, step),
        id::aglCopyContext => contexts::copy(objects, step),
        id::aglSetCurrentContext => contexts::set_current(objects, step),
        id::aglGetCurrentContext => contexts::get_current(objects, step),
        id::aglGetCGLContext => contexts::cgl_object(objects, step),
        id::aglEnable | id::aglDisable | id::aglIsEnabled => contexts::switch(objects, step),
        id::aglSetInteger => contexts::set_integer(objects, step),
        id::aglGetInteger => contexts::get_integer(objects, model, step),
        id::aglSetVirtualScreen => contexts::set_screen(objects, step),
        id::aglUseFont => contexts::use_font(step),
        id::aglSetWindowRef | id::aglSetDrawable | id::aglSetHIViewRef => drawables::set_place(objects, step),
        id::aglGetWindowRef | id::aglGetDrawable | id::aglGetHIViewRef => drawables::get_place(objects, step),
        id::aglSetOffScreen => drawables::set_off_screen(objects, step),
        id::aglSetFullScreen => drawables::set_full_screen(objects, step),
        id::aglUpdateContext | id::aglSwapBuffers => drawables::update_or_swap(objects, step),
        id::aglCreatePBuffer => drawables::create_pbuffer(objects, step),
        id::aglDescribePBuffer => drawables::describe_pbuffer(objects, step),
        id::aglSetPBuffer => drawables::set_pbuffer(objects, step),
        id::aglGetPBuffer => drawables::get_pbuffer(objects, step),
        id::aglTexImagePBuffer => step.may_fail(true),
        id::aglConfigure => configure(step),
        id::aglErrorString => error_string(step),
        id::aglGetVersion => known.version(step),
        id::aglResetLibrary | id::aglGetVirtualScreen => None,
        _ => destroy(objects, step),
    }
}

/// The reasons to fail that all functions share: handles and pointers.
fn vet_arguments(objects: &Objects, step: &mut Step) {
    let call = step.call;
    for (param, value) in call.info().params.iter().zip(&call.args) {
        let is_null = matches!(value, Value::Null | Value::NoHandle);
        let codes: &[i32] = match param.handle_kind().filter(|_| param.shape == Shape::Value) {
            Some(HandleKind::AglContext) => &[AGL_BAD_CONTEXT],
            Some(HandleKind::AglPixelFormat) => &[AGL_BAD_PIXELFMT],
            Some(HandleKind::AglRendererInfo) => &[AGL_BAD_RENDINFO],
            Some(HandleKind::AglPBuffer) => &[AGL_BAD_DRAWABLE, AGL_BAD_POINTER, AGL_BAD_VALUE],
            Some(HandleKind::Window | HandleKind::View) => &[AGL_BAD_WINDOW, AGL_BAD_DRAWABLE],
            _ => {
                let is_optional = matches!(param.name, "gdevs" | "dspIDs" | "major" | "minor")
                    || int(call, "pname") == Some(AGL_ORDER_CONTEXT_TO_FRONT);
                step.refuse(*value == Value::Null && !is_optional, rule::AGL_NULL_POINTER, &[AGL_BAD_POINTER]);
                continue;
            }
        };
        let takes_null =
            matches!(param.name, "share" | "window" | "draw" | "hiview") || call.function == id::aglSetCurrentContext;
        let is_invalid = value.as_handle().is_some() && objects.live(call, param.name).is_none();
        step.refuse(is_null && !takes_null && codes.len() == 1, rule::AGL_NULL_OBJECT, codes);
        step.refuse(is_invalid || (is_null && !takes_null && codes.len() > 1), rule::AGL_INVALID_OBJECT, codes);
    }
}

fn destroy(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let handle = objects.live(step.call, step.call.info().params.first()?.name)?;
    let is_later_entry = objects.entries.get(&handle).is_some_and(|entry| entry.head.is_some());
    if is_later_entry && handle.kind == HandleKind::AglRendererInfo {
        return step.may_fail(true);
    }
    step.refuse(is_later_entry, rule::AGL_DESTROY_FIRST_ENTRY, &[AGL_BAD_PIXELFMT]);
    step.settle()?;
    objects.destroy(handle, step.call.thread);
    Some(())
}

fn configure(step: &mut Step) -> Option<()> {
    let (name, value) = (int(step.call, "pname")?, int(step.call, "param")?);
    let is_option = (AGL_FORMAT_CACHE_SIZE..=AGL_RETAIN_RENDERERS).contains(&name);
    step.refuse_somehow(!is_option, rule::AGL_GLOBAL_OPTION, &[AGL_BAD_ENUM]);
    step.may_fail(name == AGL_FORMAT_CACHE_SIZE && value <= 0)
}

fn error_string(step: &mut Step) -> Option<()> {
    const UNKNOWN: &str = "No such error code.";
    let (code, result) = (int(step.call, "code")?, &step.call.result);
    let text = String::from_utf8_lossy(if *result == Value::Null { &[] } else { result.as_bytes()? });
    let is_known = code == AGL_NO_ERROR || step::is_error(code);
    step.check(rule::AGL_ERROR_STRING, !text.is_empty() && (text == UNKNOWN) != is_known, || {
        (if is_known { "a description" } else { UNKNOWN }.to_owned(), format!("{text:?}"))
    });
    Some(())
}
