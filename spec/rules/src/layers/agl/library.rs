//! What AGL says of itself and of the machine: its version, the displays and the renderers.

use cgltrace_api::agl::*;
use cgltrace_api::{constant_name, id};
use rustc_hash::FxHashMap;

use super::Flag;
use super::step::Step;
use crate::cgl::Model;
use crate::judge::Judge;
use crate::layers::int;
use crate::layers::objects::{Drawable, Entry, Objects};
use crate::rule;

/// The colour modes that both references have.
const COMMON_MODES: i32 = 0x0FFF_FFC0;

#[derive(Default)]
pub(crate) struct Library {
    pub(super) flag: Flag,
    pub(super) known: Known,
}

#[derive(Default)]
pub(super) struct Known {
    version: Option<(i32, i32)>,
    main_display: Option<i32>,
    /// What CoreGraphics gave for the display of each id. 0: there is no such display.
    masks: FxHashMap<i64, i32>,
    /// By renderer id, whether AGL has said that it draws in pixel buffers.
    pbuffers: FxHashMap<i32, bool>,
}

impl Library {
    pub(crate) fn observe_system(&mut self, objects: &Objects, judge: &mut Judge) -> Option<()> {
        let (call, known) = (judge.call, &mut self.known);
        let answer = call.result.as_int()? as i32;
        match call.function {
            id::CGMainDisplayID => known.main_display = Some(answer),
            id::CGDisplayIDToOpenGLDisplayMask if known.masks.len() < 64 => {
                _ = known.masks.insert(call.int("display")?, answer)
            }
            id::CGDisplayBitsPerPixel if int(call, "display") == known.main_display && !judge.is_macos() => {
                let is_there = |context: &&crate::layers::objects::Context| {
                    context.filled.is_some()
                        && context.format.devices == 0
                        && matches!(context.drawables[..], [Drawable::FullScreen(_)])
                };
                let format = &objects.contexts.values().find(is_there)?.format;
                format.request.as_ref().filter(|request| !request.has(AGL_DISPLAY_MASK))?;
                judge.equal(
                    rule::AGL_FULLSCREEN_DEPTH,
                    "the display's bits a pixel",
                    *format.described.get(&AGL_PIXEL_SIZE)?,
                    answer,
                );
            }
            _ => {}
        }
        Some(())
    }
}

impl Known {
    pub(super) fn mask_of(&self, display: i64) -> Option<i32> {
        self.masks.get(&display).copied()
    }

    pub(super) fn version(&mut self, step: &mut Step) -> Option<()> {
        let version = (int(step.call, "major")?, int(step.call, "minor")?);
        // The functions of this reference came with version 3, so no library that has them is older than 2.
        let holds = *self.version.get_or_insert(version) == version && version.0 >= 2 && (0..100).contains(&version.1);
        step.check(rule::AGL_VERSION, holds, || {
            ("one version, 2.0 or later".to_owned(), format!("{}.{}", version.0, version.1))
        });
        Some(())
    }

    /// `value` is the answer for `AGL_PBUFFER` of a renderer, or true for a format that was chosen with it.
    pub(super) fn judge_pbuffers(&mut self, step: &mut Step, entry: &Entry, value: bool) -> Option<()> {
        let earlier = self.pbuffers.insert(*entry.described.get(&AGL_RENDERER_ID)?, value)?;
        step.equal(rule::AGL_RENDERER_PBUFFER, "the renderer draws in pixel buffers", earlier, value);
        Some(())
    }
}

/// Holds a property of a renderer against what CGL has said of the same renderer.
pub(super) fn judge_property(step: &mut Step, model: &Model, entry: &Entry, property: i32, value: i32) -> Option<()> {
    let what = constant_name("AGLRendererProperty", property.into())?;
    let sides = |expected: &str| (format!("{what}: {expected}"), format!("{value:#x}"));
    let mask = match property {
        AGL_MIN_LEVEL | AGL_MAX_LEVEL => {
            let holds = if property == AGL_MIN_LEVEL { value <= 0 } else { value >= 0 };
            step.check(rule::AGL_RENDERER_LEVELS, holds, || sides("a range of levels with 0 in it"));
            return Some(());
        }
        AGL_RENDERER_ID => {
            step.check(rule::AGL_RENDERER_PROPERTIES, model.knows_renderer(value)?, || {
                sides("a renderer of the machine")
            });
            return Some(());
        }
        AGL_PBUFFER | AGL_RENDERER_COUNT => return None,
        AGL_BUFFER_MODES => 0xF,
        AGL_COLOR_MODES | AGL_ACCUM_MODES => COMMON_MODES,
        _ => -1,
    };
    let expected = model.renderer_with_id(*entry.described.get(&AGL_RENDERER_ID)?)?.get(property)?;
    let holds =
        if property < AGL_BUFFER_MODES { (expected != 0) == (value != 0) } else { (expected ^ value) & mask == 0 };
    step.check(rule::AGL_RENDERER_PROPERTIES, holds, || sides(&format!("{expected:#x}, as CGL says")));
    Some(())
}
