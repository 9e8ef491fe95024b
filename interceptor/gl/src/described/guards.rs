//! Refused functions, enums and numbers.
//!
//! A refused argument is exchanged for one that no GL takes. The driver then raises the error that the function calls
//! for, and at the right time: in a display list that is when the list runs.

use std::collections::BTreeSet;

use cgltrace_api::gl::*;
use cgltrace_api::{Function, FunctionId, id};
use parking_lot::Mutex;

use super::arguments::{BOUNDS, Test, bounds_of, enum_use};
use super::{Gate, name_of, rule};
use crate::errors::report;
use crate::session::{Session, hook};

/// As an enum or an index it is beyond all others, and as a size it is negative.
const INVALID: u64 = u64::MAX;
/// The parameters whose integer is an enum that extensions add values to.
const TAKE_NAMES: [u32; 6] =
    [GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R, GL_TEXTURE_ENV_MODE, GL_COMBINE_RGB, GL_COMBINE_ALPHA];

#[allow(non_snake_case, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use std::mem::transmute;

    use cgltrace_api::{FunctionId, Word, id, signature};

    use super::{Gate, vet};

    include!(concat!(env!("OUT_DIR"), "/guards.rs"));
}

/// Each guard: its function, its address, whether it looks at enums, and one bit for each bound that it looks at.
pub(super) fn all() -> Vec<(FunctionId, usize, bool, u32)> {
    generated::all()
}

/// Stands for any function that the profile lacks. In the C convention the caller clears its own arguments away.
pub(super) extern "C" fn refused() -> u64 {
    hook(|session| {
        let reason = format!("the machine's {} profile does not have this function", session.profile_name());
        session.refuse(GL_INVALID_OPERATION, rule::FUNCTIONS, &reason);
    });
    0
}

/// # Safety
/// `words` must be valid arguments of the function.
#[cold]
unsafe fn vet(function: FunctionId, words: &mut [u64]) -> u64 {
    let outcome = hook(|session| {
        let gate = session.gate()?;
        let answer = session.switch_inert(gate, function.info().canonical, words[0] as u32);
        if answer.is_none() {
            session.vet_enums(gate, function.info(), words);
            vet_bounds(gate, function.info(), words);
        }
        Some((answer, gate.next[function.index()]))
    });
    // SAFETY: the caller vouches for the arguments, and with an invalid one GL touches no memory.
    outcome.map_or(0, |(answer, next)| answer.unwrap_or_else(|| unsafe { function.info().invoke(next, words) }))
}

impl Session<'_> {
    /// A switch that the machine has and the driver lacks is remembered, and does nothing else.
    fn switch_inert(&mut self, gate: &Gate, function: FunctionId, name: u32) -> Option<u64> {
        static MENTIONED: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());
        match Some(function).filter(|_| gate.limits.inert.contains(&name))? {
            id::glIsEnabled => return Some(self.state.inert.contains(&name).into()),
            id::glDisable | id::glDisableClientState => self.state.inert.remove(&name),
            id::glEnable | id::glEnableClientState => self.state.inert.insert(name),
            _ => return None,
        };
        if self.state.inert.contains(&name) && MENTIONED.lock().insert(name) {
            eprintln!("cgltrace: the machine has {} and the driver does not, so it has no effect", name_of(name));
        }
        Some(0)
    }

    fn vet_enums(&self, gate: &Gate, function: &Function, words: &mut [u64]) {
        let names_value = function.position("pname").is_some_and(|at| TAKE_NAMES.contains(&(words[at] as u32)));
        for (param, word) in function.params.iter().zip(words) {
            let (value, Some(flag)) = (*word as u32, enum_use(function, param)) else { continue };
            let is_number = param.name == "param" && !names_value;
            let is_known = || gate.offer.enums.as_ref().is_none_or(|all| all.contains(&value));
            let is_large = value > u16::MAX.into() && is_known() && !gate.offer.refused_enums.contains(&value);
            if !(gate.takes(value, flag) || is_number || is_large) {
                let code =
                    if param.c_type == "GLint" && param.name != "param" { GL_INVALID_VALUE } else { GL_INVALID_ENUM };
                let (profile, name) = (self.profile_name(), name_of(value));
                report(code, Some(rule::ENUMS), &format!("the machine's {profile} profile does not take {name} here"));
                *word = INVALID;
            }
        }
    }
}

fn vet_bounds(gate: &Gate, function: &Function, words: &mut [u64]) {
    let target = words[0] as u32;
    for (bound, at) in bounds_of(function).map(|(bound, at)| (&BOUNDS[bound], at)) {
        let applies = bound.targets.is_empty() || bound.targets.contains(&target);
        let Some(limit) = gate.limits.tighter(bound.limit).filter(|_| applies).map(|it| it as i64) else { continue };
        let (param, limit_name) = (&function.params[at], name_of(bound.limit));
        let (name, value) = (param.name, param.scalar.narrow(words[at]));
        let unit = value - i64::from(GL_TEXTURE0);
        let (code, reason) = match bound.test {
            Test::Below if value >= limit => (GL_INVALID_VALUE, format!("{name} is {value}, and must be below")),
            Test::AtMost if value > limit => (GL_INVALID_VALUE, format!("{name} is {value}, and must be at most")),
            Test::Unit if unit >= limit => (GL_INVALID_ENUM, format!("the texture unit is {unit}, and must be below")),
            Test::MultipleOf if value % limit.max(1) != 0 => {
                (GL_INVALID_VALUE, format!("{name} is {value}, and must be a multiple of"))
            }
            _ => continue,
        };
        let is_proxy = !bound.targets.is_empty() && crate::textures::is_proxy(target);
        let code = if is_proxy { GL_NO_ERROR } else { code };
        report(code, Some(rule::BEYOND_LIMIT), &format!("{reason} the machine's {limit_name} of {limit}"));
        // A proxy texture that is too large is no error: it is left empty.
        words[at] = gate.limits.drivers(bound.limit).filter(|_| is_proxy).map_or(INVALID, |most| most as u64 + 1);
    }
}
