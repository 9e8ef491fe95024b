//! Windows, views, displays, memory and pixel buffers.

use cgltrace_api::HandleKind;
use cgltrace_api::agl::*;
use cgltrace_api::gl::{GL_RGB, GL_RGBA};

use super::step::Step;
use crate::layers::objects::{Drawable, Objects, Target, Texture};
use crate::layers::{handle_among, int};
use crate::rule;

/// Settles a call that attaches `drawable`. It may fail unless it is `sure` to work where resources are ample.
fn attach(objects: &mut Objects, step: &mut Step, drawable: Drawable, sure: bool) -> Option<()> {
    step.may_fail(!(step.is_refused() || (sure && step.ample)));
    let context = objects.context(step.call)?;
    match step.settle() {
        Some(()) => context.attach(drawable, true),
        // The reference does not say whether the old drawable stays after a failure.
        None => context.attach(Drawable::None, false),
    }
    Some(())
}

pub(super) fn set_place(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (call, name) = (step.call, step.call.info().params.last()?.name);
    let context = objects.context(call)?;
    let (format, is_for_windows) =
        (context.format.clone(), [AGL_OFFSCREEN, AGL_FULLSCREEN].map(|it| context.asked_for(it)));
    let Some(place) = objects.live(call, name) else { return attach(objects, step, Drawable::None, true) };
    let sure = objects.targets.get_mut(&place)?.welcomes(&format) && is_for_windows == [Some(false); 2];
    attach(objects, step, Drawable::Place(place), sure)
}

pub(super) fn get_place(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (call, kind) = (step.call, step.call.info().result.handle_kind()?);
    let context = objects.contexts.get(&objects.live(call, "ctx")?)?;
    let mut allowed = context.candidates(|drawable| match drawable {
        Drawable::Place(place) if place.kind == kind => Some(place),
        _ => None,
    });
    // A context in a view may report the view's window, or none.
    for drawable in context.drawables.iter().filter(|_| kind == HandleKind::Window) {
        if let Drawable::Place(view) = drawable {
            allowed.extend(objects.targets.get(view).and_then(|view| view.window).map(Some));
        }
    }
    handle_among(step, rule::AGL_DRAWABLE_KEPT, &call.result, &allowed);
    Some(())
}

pub(super) fn set_off_screen(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let call = step.call;
    let [width, height, rowbytes] = [int(call, "width")?, int(call, "height")?, int(call, "rowbytes")?];
    let is_for_it = objects.context(call)?.asked_for(AGL_OFFSCREEN)?;
    step.refuse_somehow(!is_for_it, rule::AGL_DRAWABLE_ATTRIBUTE, &[AGL_BAD_OFFSCREEN, AGL_BAD_DRAWABLE]);
    let is_misshapen = width <= 0 || height <= 0 || rowbytes / 2 < width;
    step.refuse(is_misshapen, rule::AGL_DRAWABLE_SIZE, &[AGL_BAD_VALUE, AGL_BAD_OFFSCREEN]);
    let is_plain = objects.context(call)?.asked_for(AGL_COLOR_FLOAT) == Some(false);
    let sure = is_plain && rowbytes / 4 >= width && width.max(height) <= 1024;
    attach(objects, step, Drawable::OffScreen([width, height, rowbytes]), sure)
}

pub(super) fn set_full_screen(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let size = [int(step.call, "width")?, int(step.call, "height")?];
    let is_for_it = objects.context(step.call)?.asked_for(AGL_FULLSCREEN)?;
    step.refuse_somehow(!is_for_it, rule::AGL_DRAWABLE_ATTRIBUTE, &[AGL_BAD_FULLSCREEN, AGL_BAD_DRAWABLE]);
    attach(objects, step, Drawable::FullScreen(size), false);
    step.settle()?;
    objects.context(step.call)?.filled = Some(size);
    Some(())
}

pub(super) fn update_or_swap(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let context = objects.context(step.call)?;
    let is_update = step.call.info().returns();
    let has_drawable = !context.drawables.is_empty() && !context.drawables.contains(&Drawable::None);
    if is_update && context.drawables.iter().all(|it| !matches!(it, Drawable::PBuffer { .. })) {
        context.screen = None;
    }
    // An update may change the renderer or the size, and may inspect the GL state.
    step.may_fail(is_update || !has_drawable)
}

pub(super) fn create_pbuffer(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let texture = Texture::of(step.call, "internalFormat")?;
    let is_named = texture.has_target() && matches!(texture.format, GL_RGB | GL_RGBA);
    step.refuse_somehow(!is_named, rule::AGL_PBUFFER_ARGUMENTS, &[AGL_BAD_ENUM, AGL_BAD_VALUE]);
    step.refuse_somehow(!texture.has_shape(), rule::AGL_PBUFFER_ARGUMENTS, &[AGL_BAD_VALUE]);
    step.may_fail(step.is_macos() || !(step.is_refused() || (step.ample && texture.is_modest())));
    step.settle()?;
    let handle = objects.born(step)?;
    objects.targets.insert(handle, Target::pbuffer(Some(texture), None));
    Some(())
}

pub(super) fn describe_pbuffer(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let Texture { width, height, target, format, max_level } =
        objects.targets.get(&objects.live(step.call, "pbuffer")?)?.texture?;
    step.settle()?;
    let expected = [width, height, target as i32, format as i32, max_level];
    for (param, value) in step.call.info().params[1..].iter().zip(expected) {
        step.output(rule::AGL_PBUFFER_DESCRIBED, param.name, value);
    }
    Some(())
}

pub(super) fn set_pbuffer(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let call = step.call;
    let (face, level, screen) = (int(call, "face")?, int(call, "level")?, int(call, "screen")?);
    let context = objects.context(call)?;
    let (format, is_for_it) = (context.format.clone(), context.asked_for(AGL_PBUFFER)?);
    let Some(pbuffer) = objects.live(call, "pbuffer") else { return attach(objects, step, Drawable::None, false) };
    let target = objects.targets.get_mut(&pbuffer)?;
    let texture = target.texture?;
    step.refuse_somehow(level > texture.max_level, rule::AGL_PBUFFER_LEVEL, &[AGL_BAD_VALUE]);
    let sure = is_for_it && texture.is_modest() && texture.has_image(face, level) && screen == 0;
    let sure = target.welcomes(&format) && sure;
    let before = objects.context(call)?.drawables.clone();
    attach(objects, step, Drawable::PBuffer { pbuffer, face, level, screen }, sure);
    // The getter answers for the last call that was valid.
    if step.is_refused() && step.has_succeeded() == Some(false) && matches!(before[..], [Drawable::PBuffer { .. }]) {
        objects.context(call)?.drawables = before;
    }
    Some(())
}

pub(super) fn get_pbuffer(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (call, context) = (step.call, objects.context(step.call)?);
    let attached =
        context.candidates(|it| if let Drawable::PBuffer { pbuffer, .. } = it { Some(pbuffer) } else { None });
    step.may_fail(attached.is_empty() || attached.contains(&None));
    step.settle()?;
    handle_among(step, rule::AGL_DRAWABLE_KEPT, call.arg("pbuffer"), &attached);
    if let [Drawable::PBuffer { face, level, screen, .. }] = context.drawables[..] {
        step.output(rule::AGL_DRAWABLE_KEPT, "face", face);
        step.output(rule::AGL_DRAWABLE_KEPT, "level", level);
        // The sentence names both the present screen and the one that was attached with. Recovery moves either.
        let allowed = [screen, context.screen.unwrap_or(screen)];
        let actual = int(call, "screen").filter(|_| step.ample)?;
        step.one_of(rule::AGL_DRAWABLE_KEPT, "screen", &allowed, actual);
    }
    Some(())
}
