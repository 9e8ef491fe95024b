//! Whether a draw has a program and vertices.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, Role};

use crate::findings::{Draft, Id};
use crate::names::Names;
use crate::rules;
use crate::visit::Visit;

/// `last_array` is the recorded name of the vertex array that the context bound last.
pub fn check(visit: &mut Visit<'_, '_, '_>, names: &Names, is_legacy: bool, last_array: u32) -> Option<Id> {
    let (ask, context) = (visit.ask(), visit.scene.context());
    let (program, cause) = (ask.uint(GL_CURRENT_PROGRAM), visit.causes.binding(context, NameKind::VertexArray));
    if is_legacy {
        // A shader may take its positions from any attribute, or from none.
        let attributes = if program == 0 { 1 } else { ask.uint(GL_MAX_VERTEX_ATTRIBS) };
        let has_positions = ask.is_on(GL_VERTEX_ARRAY)
            || (0..attributes).any(|index| ask.attribute(index, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0)
            || (program != 0 && ask.gl.program_integer(program, GL_ACTIVE_ATTRIBUTES) == 0);
        let message = "no vertex array is enabled for the positions, so there are no vertices to draw";
        let cure = "Call glEnableClientState(GL_VERTEX_ARRAY), or glEnableVertexAttribArray for attribute 0.";
        let is_lacking = !has_positions && visit.call().info().role == Role::Draw;
        return is_lacking
            .then(|| visit.report(Draft { cause, ..Draft::error(&rules::NO_VERTEX_ARRAY, message, cure) }));
    }
    if ask.uint(GL_VERTEX_ARRAY_BINDING) == 0 {
        let draft = match names.deletion(visit, NameKind::VertexArray, last_array).filter(|_| cause.is_none()) {
            Some((number, function)) => Draft::error(
                &rules::DELETED,
                format!(
                    "no vertex array is bound: vertex array {last_array} was deleted by call {number} ({})",
                    function.name()
                ),
                "Delete it after its last draw, or bind another.",
            ),
            None => Draft::error(
                &rules::NO_VERTEX_ARRAY,
                "no vertex array object is bound, and a core context draws nothing without one",
                "Make one with glGenVertexArrays, and bind it before the attributes are set up and for each draw.",
            ),
        };
        return Some(visit.report(Draft { cause, ..draft }));
    }
    (program == 0 && ask.gl.program_for(GL_VERTEX_SHADER) == 0).then(|| {
        let message = "no program is in use, and a core context has no fixed function to draw with";
        let draft =
            Draft::error(&rules::NO_PROGRAM, message, "Call glUseProgram with a linked program before the draw.");
        visit.report(Draft { cause: visit.causes.binding(context, NameKind::Program), ..draft })
    })
}
