//! Which textures a draw samples, and whether they are complete.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, id};
use cgltrace_format::{Call, Handle};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Others, completeness};
use crate::ask::{Ask, constant};
use crate::findings::{Draft, Id, Severity, without_numbers};
use crate::rules;
use crate::traits::{Parts, TEXTURES};
use crate::visit::Visit;

/// Beyond this many programs or textures, what is known of them is worked out again.
const MOST_KNOWN: usize = 1 << 14;
/// Of the targets that a unit has enabled, the first of these counts.
const FIXED_TARGETS: [u32; 5] =
    [GL_TEXTURE_CUBE_MAP, GL_TEXTURE_3D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_2D, GL_TEXTURE_1D];

#[derive(Default)]
struct Program {
    /// The name, location and target of each.
    samplers: Vec<(String, i32, u32)>,
    has_fragment_shader: bool,
    /// With no branch, it samples whatever it declares.
    may_branch: bool,
}

#[derive(Default)]
pub struct Textures {
    /// By share group and live name.
    programs: FxHashMap<(Option<Handle>, u32), Program>,
    /// The share group, target, texture and sampler of those found complete since any texture changed.
    complete: FxHashSet<(Option<Handle>, u32, u32, u32)>,
}

fn sampled_target(data_type: u32) -> Option<u32> {
    let name = constant(data_type);
    let shape = name.trim_end_matches("_ARB").trim_end_matches("_EXT").trim_end_matches("_SHADOW");
    Some(match shape.split_once("SAMPLER_")?.1 {
        "1D" => GL_TEXTURE_1D,
        "2D" => GL_TEXTURE_2D,
        "3D" => GL_TEXTURE_3D,
        "CUBE" => GL_TEXTURE_CUBE_MAP,
        "2D_RECT" => GL_TEXTURE_RECTANGLE,
        "1D_ARRAY" => GL_TEXTURE_1D_ARRAY,
        "2D_ARRAY" => GL_TEXTURE_2D_ARRAY,
        "CUBE_MAP_ARRAY" => GL_TEXTURE_CUBE_MAP_ARRAY,
        "2D_MULTISAMPLE" => GL_TEXTURE_2D_MULTISAMPLE,
        "2D_MULTISAMPLE_ARRAY" => GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
        _ => return None,
    })
}

fn may_branch(source: &str) -> bool {
    let mut words = source.split(|it: char| !it.is_alphanumeric() && !matches!(it, '_' | '#'));
    source.contains('?') || words.any(|word| matches!(word, "if" | "for" | "while" | "switch" | "subroutine" | "mix"))
}

impl Program {
    fn of(ask: Ask<'_>, program: u32) -> Self {
        let mut samplers = Vec::new();
        for uniform in ask.gl.uniforms(program).into_iter().filter(|uniform| uniform.location >= 0) {
            let Some(target) = sampled_target(uniform.data_type) else { continue };
            let name = uniform.name.trim_end_matches("[0]");
            samplers.extend((0..uniform.size).map(|at| {
                (
                    if uniform.size == 1 { name.to_owned() } else { format!("{name}[{at}]") },
                    uniform.location + at,
                    target,
                )
            }));
        }
        let shaders = ask.attached_shaders(program);
        let is_fragment = |shader: &u32| ask.shader(*shader, GL_SHADER_TYPE) as u32 == GL_FRAGMENT_SHADER;
        let branches = |shader: &u32| may_branch(&ask.shader_source(*shader));
        Self {
            has_fragment_shader: shaders.is_empty() || shaders.iter().any(is_fragment),
            may_branch: !samplers.is_empty() && (shaders.is_empty() || shaders.iter().any(branches)),
            samplers,
        }
    }
}

/// How much of its texture units a context has used, so that the rest need not be asked about.
#[derive(Default)]
pub struct Units {
    /// The highest that it has made active.
    pub last: u32,
    pub have_samplers: bool,
    active: u32,
    /// By unit and target, the name in the trace of the texture that was bound last. To delete it unbinds it.
    bound: FxHashMap<(u32, u32), u32>,
}

impl Units {
    /// Takes a call that is about to be made, and the parts of the state that it may change.
    pub fn follow(&mut self, call: &Call, changes: Parts) {
        let number = |at: usize| call.args[at].as_int().unwrap_or(0) as u32;
        match call.info().canonical {
            id::glActiveTexture => self.active = number(0).wrapping_sub(GL_TEXTURE0),
            id::glBindTexture if self.bound.len() < MOST_KNOWN => {
                _ = self.bound.insert((self.active, number(0)), number(1))
            }
            id::glCallList if changes & TEXTURES != 0 => self.bound.clear(),
            _ => {}
        }
    }
}

/// One texture unit as a draw uses it.
struct Use {
    unit: u32,
    target: u32,
    /// The uniform, and whether the shader may leave it unread. `None` for the fixed function.
    sampler: Option<(String, bool)>,
}

impl Textures {
    /// Notes a program while its shaders are still attached.
    pub fn linked(&mut self, visit: &mut Visit<'_, '_, '_>, program: u32) {
        if self.programs.len() >= MOST_KNOWN {
            self.programs.clear();
        }
        self.programs.insert((visit.scene.share_group(), program), Program::of(visit.ask(), program));
    }

    #[inline]
    pub fn reshaped(&mut self) {
        if !self.complete.is_empty() {
            self.complete = FxHashSet::default();
        }
    }

    fn uses(&mut self, visit: &mut Visit<'_, '_, '_>, is_legacy: bool, last_unit: u32) -> Vec<Use> {
        let (ask, group) = (visit.ask(), visit.scene.share_group());
        let mut programs = match ask.uint(GL_CURRENT_PROGRAM) {
            0 if !is_legacy => [GL_VERTEX_SHADER, GL_FRAGMENT_SHADER].map(|stage| ask.gl.program_for(stage)).into(),
            program => vec![program],
        };
        programs.dedup();
        let (mut uses, mut is_fixed) = (Vec::new(), is_legacy);
        for live in programs.into_iter().filter(|program| *program != 0) {
            let program = self.programs.entry((group, live)).or_insert_with(|| Program::of(ask, live));
            is_fixed &= !program.has_fragment_shader;
            uses.extend(program.samplers.iter().map(|(name, location, target)| Use {
                unit: ask.uniform(live, *location) as u32,
                target: *target,
                sampler: Some((name.clone(), program.may_branch)),
            }));
        }
        if is_fixed && !ask.is_on(GL_FRAGMENT_PROGRAM_ARB) {
            for unit in 0..ask.uint(GL_MAX_TEXTURE_UNITS).min(last_unit.saturating_add(1)) {
                let target = ask.on_unit(unit, || FIXED_TARGETS.into_iter().find(|target| ask.is_on(*target)));
                uses.extend(target.map(|target| Use { unit, target, sampler: None }));
            }
        }
        uses
    }

    pub fn check(
        &mut self,
        visit: &mut Visit<'_, '_, '_>,
        others: &Others<'_>,
        is_legacy: bool,
        units: &Units,
    ) -> Vec<Id> {
        let uses = self.uses(visit, is_legacy, units.last);
        let (ask, mut found) = (visit.ask(), Vec::new());
        for used in uses {
            found.extend(
                ask.on_unit(used.unit, || self.check_one(visit, others, &used, units)).filter(|id| !found.contains(id)),
            );
        }
        found
    }

    fn check_one(
        &mut self,
        visit: &mut Visit<'_, '_, '_>,
        others: &Others<'_>,
        used: &Use,
        units: &Units,
    ) -> Option<Id> {
        let (ask, &Use { unit, target, .. }) = (visit.ask(), used);
        let live = ask.bound(NameKind::Texture, target)?;
        let object @ (group, _, name) = visit.live_object(NameKind::Texture, live);
        if others.sharing.concerns(visit.scene.context()) {
            others.sharing.used(visit, object);
        }
        if let Some(&gone) = units.bound.get(&(unit, target)).filter(|_| live == 0)
            && let Some((number, function)) = others.names.deletion(visit, NameKind::Texture, gone)
        {
            let message = format!(
                "{} of unit {unit} is sampled, and its texture {gone} was deleted by call {number} ({})",
                constant(target),
                function.name()
            );
            let draft = Draft::error(&rules::DELETED, message, "Delete it after its last draw, or bind another, or 0.");
            let severity = if matches!(used.sampler, Some((_, false))) { Severity::Error } else { Severity::Warning };
            return Some(visit.report(Draft { severity, subject: gone, key: "sampled".to_owned(), ..draft }));
        }
        // To bind texture 0 is an old way of turning fixed-function texturing off.
        let key = (group, target, live, if units.have_samplers { ask.uint(GL_SAMPLER_BINDING) } else { 0 });
        if (live == 0 && used.sampler.is_none()) || self.complete.contains(&key) {
            return None;
        }
        let Some((why, cure)) = completeness::flaw(ask, target, key.3) else {
            self.complete.extend((live != 0 && self.complete.len() < MOST_KNOWN).then_some(key));
            return None;
        };
        let place = format!("{} of unit {unit}", constant(target));
        let mut draft = match &used.sampler {
            Some((sampler, may_branch)) if live == 0 => {
                let message = format!(
                    "the sampler `{sampler}` reads black: no texture is bound to {place}, and texture 0 is incomplete"
                );
                let cure = "Bind a texture there, or set the uniform to the number of the unit that has it.";
                let severity = if *may_branch { Severity::Warning } else { Severity::Error };
                Draft { severity, ..Draft::error(&rules::TEXTURE, message, cure) }
            }
            Some((sampler, _)) => {
                let message =
                    format!("texture {name} at {place} is incomplete, so the sampler `{sampler}` reads black: {why}");
                Draft::error(&rules::TEXTURE, message, cure)
            }
            None => {
                let message = format!("texture {name} at {place} is incomplete, so the unit does no texturing: {why}");
                Draft::error(&rules::TEXTURE, message, cure)
            }
        };
        draft.key = without_numbers(if live == 0 { &draft.message } else { &why });
        let cause = visit.causes.object(object).or(visit.causes.binding(visit.scene.context(), NameKind::Texture));
        Some(visit.report(Draft { subject: name, cause, ..draft }))
    }
}
