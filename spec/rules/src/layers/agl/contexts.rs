//! Contexts, their options and their virtual screens.

use cgltrace_api::agl::*;
use cgltrace_api::{HandleKind, constant_name, id};

use super::step::Step;
use crate::cgl::Model;
use crate::layers::objects::{Context, Drawable, Objects};
use crate::layers::{handle_among, int, same_cgl_object};
use crate::rule;

/// The options that can be enabled on any context.
const SWITCHES: [i32; 8] = [
    AGL_SWAP_RECT,
    AGL_BUFFER_RECT,
    AGL_SWAP_LIMIT,
    AGL_RASTERIZATION,
    AGL_STATE_VALIDATION,
    AGL_CLIP_REGION,
    AGL_FS_CAPTURE_SINGLE,
    AGL_ENABLE_SURFACE_BACKING_SIZE,
];

/// Whether the reference gives the parameter these values.
fn is_sound(name: i32, values: &[i32]) -> bool {
    match (name, values) {
        (AGL_SWAP_RECT | AGL_BUFFER_RECT, [_, _, width, height]) | (AGL_SURFACE_BACKING_SIZE, [width, height]) => {
            [width, height].iter().all(|side| (1..=1024).contains(*side))
        }
        (AGL_SWAP_INTERVAL | AGL_BUFFER_NAME, [_]) | (AGL_SURFACE_ORDER, [-1 | 1]) => true,
        (AGL_SURFACE_OPACITY | AGL_SURFACE_VOLATILE, [0 | 1]) => true,
        _ => false,
    }
}

pub(super) fn create(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let call = step.call;
    let entry = objects.entries.get(&objects.live(call, "pix")?)?;
    let format = entry.head.map_or(Some(entry), |head| objects.entries.get(&head))?.clone();
    if let Some(share) = objects.live(call, "share").and_then(|share| objects.contexts.get(&share)) {
        step.refuse(format.differs_from(&share.format), rule::AGL_SHARE_RENDERERS, &[AGL_BAD_MATCH]);
        step.may_fail(!step.is_refused() && !format.is_like(&share.format));
    }
    step.may_fail(!step.ample && !step.is_refused());
    step.settle()?;
    let handle = objects.born(step)?;
    objects.contexts.insert(handle, Context::new(format));
    Some(())
}

pub(super) fn copy(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (source, target) = (objects.live(step.call, "src")?, objects.live(step.call, "dst")?);
    step.may_fail(source == target || !objects.contexts[&source].format.is_like(&objects.contexts[&target].format))
}

pub(super) fn set_current(objects: &mut Objects, step: &mut Step) -> Option<()> {
    // Unlike CGL's, this reference does not say what is current after a failure.
    objects.current.insert(step.call.thread, step.settle().map(|()| step.call.handle("ctx")));
    Some(())
}

pub(super) fn get_current(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let call = step.call;
    handle_among(step, rule::AGL_CURRENT, &call.result, &objects.current_of(call.thread, HandleKind::AglContext));
    Some(())
}

pub(super) fn cgl_object(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let call = step.call;
    step.settle()?;
    same_cgl_object(step, rule::AGL_CGL_OBJECT, call.arg("cgl_ctx"), &mut objects.context(call)?.cgl);
    Some(())
}

/// The name of the option, of which the call may fail unless it `surely_works`.
fn vet_option(step: &mut Step, surely_works: impl FnOnce(i32) -> bool) -> Option<i32> {
    let name = int(step.call, "pname")?;
    // AGL passes some of CGL's later and private names on.
    let is_known = constant_name("AGLContextOption", name.into()).is_some() || matches!(name, 307..=320 | 600..=2000);
    step.refuse(!is_known, rule::AGL_UNKNOWN_OPTION, &[AGL_BAD_ENUM]);
    step.may_fail(!step.is_refused() && !surely_works(name));
    Some(name)
}

pub(super) fn switch(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (call, name) = (step.call, vet_option(step, |name| SWITCHES.contains(&name))?);
    let context = objects.context(call)?;
    let resizes = name == AGL_BUFFER_RECT && call.function != id::aglIsEnabled;
    step.may_fail(resizes && (!step.ample || context.drawables.is_empty()));
    // A library without colour indices may refuse this one, but what it takes it has to keep.
    step.settle().filter(|()| SWITCHES.contains(&name) || name == AGL_COLORMAP_TRACKING)?;
    if call.function != id::aglIsEnabled {
        context.switches.insert(name, call.function == id::aglEnable);
        return Some(());
    }
    let actual = call.result.as_int()? != 0;
    match context.switches.get(&name) {
        Some(&expected) => step.equal(rule::AGL_OPTION_KEPT, "enabled", expected, actual),
        None if context.has_defaults && name == AGL_FS_CAPTURE_SINGLE => {
            step.equal(rule::AGL_OPTION_DEFAULTS, "enabled", false, actual);
        }
        None if context.has_defaults && !matches!(name, AGL_SWAP_LIMIT | AGL_COLORMAP_TRACKING) => {
            step.equal(rule::AGL_OTHER_DEFAULTS, "enabled", name == AGL_RASTERIZATION, actual);
        }
        None => {}
    }
    Some(())
}

pub(super) fn set_integer(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (call, values) = (step.call, step.call.arg("params").as_ints().unwrap_or_default());
    let is_read_only = matches!(int(call, "pname")?, AGL_CONTEXT_SURFACE_ID | AGL_CONTEXT_DISPLAY_ID);
    step.refuse_somehow(is_read_only, rule::AGL_READ_ONLY, &[AGL_BAD_ENUM, AGL_BAD_VALUE]);
    let name = vet_option(step, |name| is_sound(name, &values))?;
    let context = objects.context(call)?;
    let resizes = matches!(name, AGL_BUFFER_RECT | AGL_SURFACE_BACKING_SIZE);
    step.may_fail(resizes && (!step.ample || context.drawables.is_empty()));
    let is_set = step.settle().is_some() && (is_sound(name, &values) || name == AGL_COLORMAP_ENTRY);
    context.values.insert(name, is_set.then_some(values));
    if name == AGL_ORDER_CONTEXT_TO_FRONT {
        context.values.insert(AGL_SURFACE_ORDER, None);
    }
    Some(())
}

pub(super) fn get_integer(objects: &mut Objects, model: &Model, step: &mut Step) -> Option<()> {
    let drawables = objects.context(step.call).map(|context| context.drawables.clone()).unwrap_or_default();
    let (is_in_window, is_full) =
        (matches!(drawables[..], [Drawable::Place(_)]), matches!(drawables[..], [Drawable::FullScreen(_)]));
    let is_readable = |name| {
        matches!(name, AGL_OFFSCREEN | AGL_FULLSCREEN | AGL_SWAP_RECT | AGL_BUFFER_RECT | AGL_SWAP_INTERVAL)
            || matches!(name, AGL_BUFFER_NAME | AGL_SURFACE_ORDER | AGL_SURFACE_OPACITY | AGL_SURFACE_BACKING_SIZE)
            || name == AGL_SURFACE_VOLATILE
            || (name == AGL_CONTEXT_SURFACE_ID && is_in_window)
            || (name == AGL_CONTEXT_DISPLAY_ID && (is_in_window || is_full))
    };
    let (call, name) = (step.call, vet_option(step, is_readable)?);
    step.settle()?;
    let (context, actual) = (objects.context(call)?, call.arg("params").as_ints()?);
    match (name, context.values.get(&name), context.drawables.as_slice()) {
        (AGL_OFFSCREEN, _, &[drawable]) => {
            let layout = if let Drawable::OffScreen(layout) = drawable { layout } else { [0; 3] };
            step.equal(rule::AGL_DRAWABLE_VALUES, "width, height, row bytes", layout.to_vec(), actual);
        }
        (AGL_FULLSCREEN, _, &[Drawable::FullScreen(asked)]) => {
            let asked = model.display_size().filter(|_| asked == [0; 2]).map_or(asked, Into::into);
            let holds = asked.iter().zip(&actual).all(|(&asked, &side)| side > 0 && (asked == 0 || asked == side));
            let holds = holds && matches!(actual[..], [_, _, 0..=500]);
            step.check(rule::AGL_DRAWABLE_VALUES, holds, || ("the display's size".to_owned(), format!("{actual:?}")));
        }
        (AGL_FULLSCREEN, _, [_]) => step.equal(rule::AGL_DRAWABLE_VALUES, "width, height, rate", vec![0; 3], actual),
        (AGL_CONTEXT_SURFACE_ID, ..) if is_in_window => {
            step.check(rule::AGL_SURFACE_ID, actual != [0], || ("the id of a surface".to_owned(), "0".to_owned()));
        }
        (AGL_CONTEXT_DISPLAY_ID, ..) if is_full => {
            step.equal(rule::AGL_DISPLAY_IDS, "display", model.sole_display()?, *actual.first()?)
        }
        (_, Some(Some(expected)), _) => step.equal(rule::AGL_OPTION_KEPT, "params", expected, &actual),
        (AGL_SURFACE_OPACITY, None, _) if context.has_defaults => {
            step.equal(rule::AGL_OPTION_DEFAULTS, "opacity", vec![1], actual);
        }
        (AGL_SURFACE_ORDER | AGL_SWAP_INTERVAL | AGL_SURFACE_VOLATILE, None, _)
            if context.has_defaults && !step.is_macos() =>
        {
            step.equal(rule::AGL_OTHER_DEFAULTS, "params", vec![i32::from(name == AGL_SURFACE_ORDER)], actual);
        }
        _ => {}
    }
    Some(())
}

pub(super) fn set_screen(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (context, screen) = (objects.context(step.call)?, int(step.call, "screen")?);
    let is_outside = screen < 0 || context.format.length.is_some_and(|length| screen >= length);
    step.refuse_somehow(is_outside, rule::AGL_SCREEN_RANGE, &[AGL_BAD_VALUE]);
    // The model does not follow the GL state that a change of renderer depends on.
    step.may_fail(!is_outside);
    step.settle()?;
    context.screen = Some(screen);
    Some(())
}

pub(super) fn use_font(step: &mut Step) -> Option<()> {
    let is_negative = ["size", "first", "count"].iter().any(|name| int(step.call, name).is_some_and(|value| value < 0));
    step.refuse(is_negative, rule::AGL_FONT_RANGE, &[AGL_BAD_VALUE]);
    step.may_fail(!step.is_refused())
}
