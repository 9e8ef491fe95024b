//! The lists of pixel formats and of renderers.

use cgltrace_api::agl::*;
use cgltrace_api::cgl::kCGLRPDisplayMask;
use cgltrace_api::{Scalar, constant_name};

use cgltrace_format::{Call, Handle, Value, elements};

use super::library::{Known, judge_property};
use super::step::Step;
use crate::cgl::Model;
use crate::layers::objects::{Entry, Objects, Request};
use crate::layers::{int, same_cgl_object};
use crate::rule;

/// The capabilities that a format has if its list asks for them.
const REQUIRED: [i32; 8] = [
    AGL_ACCELERATED,
    AGL_OFFSCREEN,
    AGL_FULLSCREEN,
    AGL_COLOR_FLOAT,
    AGL_BACKING_STORE,
    AGL_ROBUST,
    AGL_WINDOW,
    AGL_PBUFFER,
];

/// Apple added attributes to CGL after the reference, and AGL may pass them on, as it may the private ones.
fn is_left_open(name: i32) -> bool {
    matches!(name, 77 | 84 | 96..=101 | 108..=111 | 122..=142 | 1200..=1300)
}

fn vet_attribute(step: &mut Step, attribute: i32) {
    let is_known = constant_name("AGLAttribute", attribute.into()).is_some();
    step.refuse(!is_known && !is_left_open(attribute), rule::AGL_UNKNOWN_ATTRIBUTE, &[AGL_BAD_ATTRIBUTE]);
    step.may_fail(attribute == AGL_NONE || (!is_known && is_left_open(attribute)));
}

/// The ids of the displays that a call names.
pub(super) fn devices(call: &Call) -> Vec<i64> {
    let (list, scalar) = match call.arg("dspIDs") {
        Value::Unknown => (call.arg("gdevs"), Scalar::U64),
        ids => (ids, Scalar::U32),
    };
    let mut ids: Vec<i64> =
        elements(scalar, list.as_bytes().unwrap_or_default()).filter_map(|id| id.as_int()).collect();
    ids.truncate(int(call, "ndev").unwrap_or(0).max(0) as usize);
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// Gives how many different devices the call names.
fn vet_devices(known: &Known, step: &mut Step) -> i32 {
    let (call, ids) = (step.call, devices(step.call));
    let (count, is_null) =
        (int(call, "ndev").unwrap_or(0), [call.arg("dspIDs"), call.arg("gdevs")].contains(&&Value::Null));
    let is_invalid = count > 0 && (is_null || ids.iter().any(|id| *id == 0 || known.mask_of(*id) == Some(0)));
    step.refuse(is_invalid, rule::AGL_INVALID_DEVICE, &[AGL_BAD_GDEV]);
    // A graphics device is a display's id only here, and not on a Mac.
    let are_displays = *call.arg("dspIDs") != Value::Unknown && ids.iter().all(|id| known.mask_of(*id).is_some());
    step.may_fail(count != 0 && !is_invalid && !(are_displays && count > 0));
    ids.len() as i32
}

pub(super) fn choose(objects: &mut Objects, known: &Known, step: &mut Step) -> Option<()> {
    let devices = vet_devices(known, step);
    let request = Request::parse(step.call, "AGLAttribute");
    for &(attribute, value) in request.iter().flat_map(Request::pairs) {
        vet_attribute(step, attribute);
        step.may_fail(value < 0);
    }
    // Real Macs differ on whether finding nothing is an error.
    step.may_fail(!step.is_refused());
    step.settle()?;
    let handle = objects.born(step)?;
    objects.entries.insert(handle, Entry { request, devices, ..Entry::default() });
    Some(())
}

pub(super) fn query(objects: &mut Objects, known: &Known, model: &Model, step: &mut Step) -> Option<()> {
    let devices = vet_devices(known, step);
    step.may_fail(!step.ample && !step.is_refused());
    if step.must_succeed() && step.call.result != Value::Unknown {
        let is_given = step.call.result != Value::Null;
        step.equal(rule::AGL_RENDERER_LIST, "a list is given", true, is_given);
    }
    step.settle()?;
    let (handle, all) = (objects.born(step)?, &model.renderers.all);
    let mask = self::devices(step.call).iter().try_fold(0, |all, id| Some(all | known.mask_of(*id)?));
    let drives = |it: &&crate::Renderer| it.get(kCGLRPDisplayMask).zip(mask).is_some_and(|(own, mask)| own & mask != 0);
    // Whether a renderer with no display is listed for some display is the backend's choice.
    let is_known = !all.is_empty()
        && (devices == 0 || (mask.is_some() && all.iter().all(|it| it.get(kCGLRPDisplayMask) > Some(0))));
    let expected = is_known.then(|| if devices == 0 { all.len() } else { all.iter().filter(drives).count() } as i32);
    objects.entries.insert(handle, Entry { expected, ..Entry::default() });
    Some(())
}

/// The entry in the first argument.
fn entry(objects: &Objects, step: &Step) -> Option<Handle> {
    objects.live(step.call, step.call.info().params.first()?.name)
}

pub(super) fn next(objects: &mut Objects, step: &mut Step) -> Option<()> {
    let (handle, result) = (entry(objects, step)?, &step.call.result);
    step.settle().filter(|()| *result != Value::Unknown)?;
    let (next, this) = (result.as_handle(), objects.entries.get(&handle)?.clone());
    let holds = this.next.map_or_else(|| next.is_none_or(|next| !objects.is_alive(next)), |known| known == next);
    step.check(rule::AGL_LIST_FIXED, holds, || ("the entry's one successor".to_owned(), "another".to_owned()));
    holds.then_some(())?;
    objects.entries.get_mut(&handle)?.next = Some(next);

    let (head, index) = (this.head.unwrap_or(handle), this.index + 1);
    let first = objects.entries.get_mut(&head)?;
    if let Some(&count) = first.described.get(&AGL_RENDERER_COUNT).filter(|_| this.request.is_none()) {
        step.equal(rule::AGL_RENDERER_COUNT, &format!("there is an entry {index}"), index < count, next.is_some());
    }
    if let Some(count) = first.expected {
        step.equal(rule::AGL_RENDERER_LIST, &format!("there is an entry {index}"), index < count, next.is_some());
    }
    match next {
        None => first.length = Some(index),
        Some(next) => {
            objects.issue(next);
            let fresh = Entry { request: this.request, index, head: Some(head), ..Entry::default() };
            objects.entries.entry(next).or_insert(fresh);
        }
    }
    Some(())
}

pub(super) fn describe(objects: &mut Objects, known: &mut Known, step: &mut Step) -> Option<()> {
    let attribute = int(step.call, "attrib")?;
    vet_attribute(step, attribute);
    step.settle()?;
    let (entry, value) = (objects.entries.get_mut(&entry(objects, step)?)?, int(step.call, "value")?);
    entry.described.insert(attribute, value);
    let (request, what) = (entry.request.as_ref()?, constant_name("AGLAttribute", attribute.into())?);
    let asked = request.get(attribute);
    if attribute == AGL_RENDERER_ID && request.has(AGL_PBUFFER) && !step.is_macos() {
        known.judge_pbuffers(step, entry, true);
    }
    match attribute {
        AGL_RGBA | AGL_DOUBLEBUFFER | AGL_STEREO => {
            step.equal(rule::AGL_EXACT_ATTRIBUTES, what, asked.is_some(), value != 0)
        }
        AGL_LEVEL => step.equal(rule::AGL_EXACT_ATTRIBUTES, what, asked.unwrap_or(0), value),
        AGL_VIRTUAL_SCREEN => step.equal(rule::AGL_ENTRY_SCREEN, what, entry.index, value),
        AGL_RED_SIZE..=AGL_DEPTH_SIZE | AGL_ACCUM_RED_SIZE..=AGL_ACCUM_ALPHA_SIZE
            if request.has(AGL_MINIMUM_POLICY) =>
        {
            let least = asked?;
            step.check(rule::AGL_MINIMUM_POLICY, value >= least, || (format!("{what} >= {least}"), value.to_string()));
        }
        AGL_BUFFER_SIZE if request.has(AGL_RGBA) => {
            let size = |channel| entry.described.get(&channel).map(|&bits| i64::from(bits));
            let sum: Option<i64> = (AGL_RED_SIZE..=AGL_ALPHA_SIZE).map(size).sum();
            step.equal(rule::AGL_BUFFER_SIZE, what, sum?, value.into());
        }
        // A Mac keeps its software renderer behind the accelerated ones, to recover with.
        _ if asked.is_some() && REQUIRED.contains(&attribute) && entry.index == 0 => {
            step.equal(rule::AGL_REQUIRED_ATTRIBUTES, what, true, value != 0);
        }
        _ => {}
    }
    Some(())
}

pub(super) fn describe_renderer(
    objects: &mut Objects,
    known: &mut Known,
    model: &Model,
    step: &mut Step,
) -> Option<()> {
    let property = int(step.call, "prop")?;
    let is_known = constant_name("AGLRendererProperty", property.into()).is_some();
    let is_open = !is_known && (is_left_open(property) || constant_name("AGLAttribute", property.into()).is_some());
    step.refuse(!is_known && !is_open, rule::AGL_UNKNOWN_PROPERTY, &[AGL_BAD_PROPERTY]);
    step.may_fail(is_open);
    step.settle()?;
    let (handle, value) = (entry(objects, step)?, int(step.call, "value")?);
    objects.entries.get_mut(&handle)?.described.insert(property, value);
    let entry = objects.entries.get(&handle)?;
    let first = entry.head.map_or(Some(entry), |head| objects.entries.get(&head))?;
    match property {
        AGL_RENDERER_COUNT => step.equal(rule::AGL_RENDERER_COUNT, "count", entry.length.or(entry.expected)?, value),
        AGL_PBUFFER => known.judge_pbuffers(step, entry, value != 0)?,
        // Two cards of one kind have one id, so only an id that the machine has once tells entries apart.
        AGL_RENDERER_ID if entry.index > 0 && model.renderer_with_id(value).is_some() => {
            let is_repeated = first.described.get(&property) == Some(&value);
            step.equal(rule::AGL_RENDERER_LIST, "the first renderer comes again", false, is_repeated);
        }
        _ => judge_property(step, model, entry, property, value)?,
    }
    Some(())
}

pub(super) fn displays(objects: &mut Objects, model: &Model, step: &mut Step) -> Option<()> {
    step.settle()?;
    let (entry, count) = (objects.entries.get(&entry(objects, step)?)?, int(step.call, "ndevs")?);
    let renderer = entry.described.get(&AGL_RENDERER_ID).and_then(|id| model.renderer_with_id(*id));
    let driven = renderer.and_then(|it| it.get(kCGLRPDisplayMask)).filter(|_| !step.is_macos());
    if let Some(driven) = driven.map(i32::count_ones).filter(|_| entry.index > 0 || model.sole_display().is_some()) {
        step.equal(rule::AGL_ENTRY_DISPLAYS, "ndevs", driven as i32, count);
    }
    let asked = Some(entry.devices.max(1)).filter(|_| entry.index == 0 && (entry.devices > 0 || step.ample))?;
    let holds = count >= asked && step.call.result != Value::Null;
    step.check(rule::AGL_FIRST_ENTRY_DISPLAYS, holds, || (format!("a list of {asked} or more"), count.to_string()));
    Some(())
}

pub(super) fn cgl_object(objects: &mut Objects, step: &mut Step) -> Option<()> {
    step.settle()?;
    let (entry, value) = (objects.entries.get_mut(&entry(objects, step)?)?, step.call.arg("cgl_pix"));
    same_cgl_object(step, rule::AGL_CGL_OBJECT, value, &mut entry.cgl);
    Some(())
}
