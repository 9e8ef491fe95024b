//! Holds back the calls that set a current value or a matrix, and drops those that a later one undoes.

use cgltrace_api::{Family, id};
use cgltrace_format::Call;

/// Beyond this many, calls are written and no longer searched.
const MOST_HELD: usize = 256;

const CURRENT_VALUES: [&str; 8] = [
    "glColor",
    "glSecondaryColor",
    "glNormal",
    "glTexCoord",
    "glMultiTexCoord",
    "glFogCoord",
    "glEdgeFlag",
    "glVertexAttrib",
];
const MATRIX_CHANGES: [&str; 7] =
    ["glRotate", "glTranslate", "glScale", "glMultMatrix", "glMultTransposeMatrix", "glFrustum", "glOrtho"];

fn starts_with(call: &Call, starts: &[&str]) -> bool {
    starts.iter().any(|start| call.function.name().starts_with(start))
}

/// Whether the call's last argument is a value that holds until the same call sets another.
pub(super) fn sets_a_value(call: &Call) -> bool {
    let name = call.function.name();
    let is_other = ["Pointer", "Mask", "Material", "Table", "Divisor"].iter().any(|word| name.contains(word));
    let is_material = matches!(call.function, id::glMaterialf | id::glMaterialfv | id::glShadeModel);
    call.info().family == Family::Gl && (is_material || (starts_with(call, &CURRENT_VALUES) && !is_other))
}

/// Whether the later call sets all that the earlier one did.
fn replaces(later: &Call, earlier: &Call) -> bool {
    let is_selector = |name: &str| matches!(name, "face" | "pname" | "target" | "index" | "list");
    let mut args = later.info().params.iter().zip(later.args.iter().zip(&earlier.args));
    later.function == earlier.function && args.all(|(param, (one, other))| one == other || !is_selector(param.name))
}

fn loads_matrix(call: &Call) -> bool {
    starts_with(call, &["glLoadIdentity", "glLoadMatrix", "glLoadTransposeMatrix"])
}

fn changes_matrix(call: &Call) -> bool {
    loads_matrix(call) || starts_with(call, &MATRIX_CHANGES)
}

#[derive(Default)]
pub(super) struct Settings {
    held: Vec<Call>,
}

impl Settings {
    /// Takes a call whose drawing, if any, nobody sees. False if it is not one to hold back.
    pub(super) fn hold(&mut self, call: &Call) -> bool {
        if self.held.len() >= MOST_HELD || self.held.last().is_some_and(|last| last.thread != call.thread) {
            return false;
        }
        let level = self.held.iter().rposition(|held| matches!(held.function, id::glPushMatrix));
        if sets_a_value(call) || call.function == id::glCallList {
            self.held.retain(|held| !replaces(call, held));
        } else if call.function == id::glPopMatrix {
            return level.inspect(|&push| self.forget_matrix_from(push)).is_some();
        } else if loads_matrix(call) {
            self.forget_matrix_from(level.map_or(0, |push| push + 1));
        } else if !changes_matrix(call) && call.function != id::glPushMatrix {
            return false;
        }
        self.held.push(call.clone());
        true
    }

    fn forget_matrix_from(&mut self, start: usize) {
        let later = self.held.split_off(start);
        self.held.extend(later.into_iter().filter(|held| !changes_matrix(held) && held.function != id::glPushMatrix));
    }

    pub(super) fn release(&mut self) -> impl Iterator<Item = Call> {
        self.held.drain(..)
    }
}
