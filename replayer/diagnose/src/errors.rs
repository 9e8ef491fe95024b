//! GL errors, whether or not the program asks for them.

use cgltrace_api::gl::*;
use cgltrace_api::{Life, Meaning, NameKind, Role, constant_name, id};

use crate::ask::constant;
use crate::findings::{Draft, Id, without_numbers};
use crate::names::named;
use crate::reasons::Reason;
use crate::traits::Paints;
use crate::visit::Visit;
use crate::{rules, shaders};

const MACHINE_CURE: &str = "Do without it, or ask the context first for its version, extensions and limits.";

fn meaning_and_cure(code: u32) -> (&'static str, &'static str) {
    match code {
        GL_INVALID_ENUM => (
            "a constant is not one that it takes",
            "Pass a constant that this function takes, in this profile and with these extensions.",
        ),
        GL_INVALID_VALUE => (
            "a number is out of range, or names no object",
            "Hold its sizes, counts, indices and names against the limits that glGet gives.",
        ),
        GL_INVALID_OPERATION => (
            "it is not allowed in the present state",
            "See that the objects which it works on are bound and of the right kind, and that the profile has it.",
        ),
        GL_STACK_OVERFLOW => ("the stack is full", "Give each push its pop."),
        GL_STACK_UNDERFLOW => ("the stack is empty", "Pop only what was pushed, with the same matrix mode."),
        GL_OUT_OF_MEMORY => ("there is no memory for it", "Ask for less, or delete what is no longer used."),
        GL_INVALID_FRAMEBUFFER_OPERATION => {
            ("the framebuffer cannot be used for it", "Ask glCheckFramebufferStatus after attaching.")
        }
        _ => ("GL refuses it", "Look the call up in the specification."),
    }
}

/// The finding that left broken what the call needs.
fn cause(visit: &mut Visit<'_, '_, '_>, code: u32) -> Option<Id> {
    if visit.causes.of_call.is_some() || code == GL_INVALID_ENUM {
        return visit.causes.of_call;
    }
    let (context, traits) = (visit.scene.context(), visit.traits);
    let own = named(visit.call(), Life::Uses).find_map(|(kind, name)| {
        let object = visit.object(kind, name);
        visit.causes.object(object)
    });
    let needed: &[NameKind] = match traits.works_on {
        Some(NameKind::VertexArray) => &[NameKind::VertexArray, NameKind::Buffer],
        Some(ref kind) => std::slice::from_ref(kind),
        None if traits.paints == Paints::Primitives => &[NameKind::VertexArray, NameKind::Program, NameKind::Buffer],
        None => &[],
    };
    let bound = needed.iter().find_map(|kind| visit.causes.binding(context, *kind));
    own.or(bound).or_else(|| {
        let subject = if visit.scene.is_in_primitive() { None } else { visit.subject() };
        visit.causes.object(subject?)
    })
}

/// Notes what the failed call has left broken.
fn spread(visit: &mut Visit<'_, '_, '_>, id: Id) {
    let (call, context) = (visit.call(), visit.scene.context());
    visit.traits.binds.inspect(|kind| visit.causes.set_binding(context, *kind, Some(id)));
    let builds = matches!(call.info().canonical, id::glShaderSource | id::glAttachShader);
    let built = named(call, Life::Uses).take(builds.into());
    let is_object_changed = call.info().role != Role::Query
        && !matches!(visit.traits.works_on, Some(NameKind::Program | NameKind::VertexArray))
        && !visit.scene.is_in_primitive();
    let subject = if is_object_changed { visit.subject() } else { None };
    let group = visit.scene.share_group();
    for object in named(call, Life::Creates).chain(built).map(|(kind, name)| (group, kind, name)).chain(subject) {
        visit.causes.set_object(object, Some(id));
    }
}

/// The argument that GL does not know at all, or that is no primitive where one belongs.
fn bad_constant(visit: &Visit<'_, '_, '_>) -> Option<String> {
    visit.call().values().find_map(|(param, value)| {
        let Meaning::Enum(group) = param.meaning else { return None };
        let (number, text) = (value.as_int()?, visit.findings.printer().value(param, value));
        match constant_name(group, number) {
            _ if group == "PrimitiveType" && number > GL_PATCHES.into() => {
                Some(format!("{text} is no kind of primitive"))
            }
            None if number > 0xFF => Some(format!("`{}` is {number:#x}, which no GL of a Mac knows", param.name)),
            _ => None,
        }
    })
}

/// Reports that the call raised `code`.
pub fn report(visit: &mut Visit<'_, '_, '_>, code: u32, reasons: &[Reason]) -> Id {
    let (name, error) = (visit.call().function.name(), constant_name("ErrorCode", code.into()).unwrap_or("an error"));
    // A refusal of the machine's reaches the driver as an argument that it cannot take, which is not the program's.
    let reason = reasons.iter().find(|it| it.rule.is_some()).or_else(|| reasons.iter().find(|it| it.code == code));
    let (meaning, cure) = meaning_and_cure(code);
    let own = (code == GL_INVALID_ENUM).then(|| bad_constant(visit)).flatten();
    let own = own.as_deref().unwrap_or(meaning);
    let mut draft = match reason {
        Some(Reason { rule: Some(rule), text, .. }) => {
            Draft::error(rule, format!("{name} raises {error} on this machine: {text}"), MACHINE_CURE)
        }
        Some(Reason { text, .. }) if !text.is_empty() => {
            Draft::error(&rules::GL_ERROR, format!("{name} raises {error}: {own}. Reason given: {text}"), cure)
        }
        _ => Draft::error(&rules::GL_ERROR, format!("{name} raises {error}: {own}"), cure),
    };
    draft.key = if code == GL_INVALID_ENUM { draft.message.clone() } else { without_numbers(&draft.message) };
    if visit.call().function == id::glProgramStringARB {
        draft.excerpt = shaders::assembly_excerpt(visit);
    }
    let cause = cause(visit, code).filter(|_| reason.is_none_or(|reason| reason.rule.is_none()));
    let id = visit.report(Draft { cause, is_of_call: true, ..draft });
    spread(visit, id);
    id
}

/// Reports what the machine does otherwise than the call asks, with no error to show for it.
pub fn report_silent(visit: &mut Visit<'_, '_, '_>, reasons: &[Reason]) {
    let mut silent = reasons.iter().filter(|reason| reason.code == GL_NO_ERROR);
    let Some((rule, text)) = silent.find_map(|reason| Some((reason.rule?, &reason.text))) else { return };
    // A proxy is how a program asks for a limit.
    if !constant(visit.uint("target")).contains("PROXY") {
        let message = format!("{} does not do as asked on this machine: {text}", visit.call().function.name());
        let draft = Draft::warning(rule, message, MACHINE_CURE);
        visit.report(Draft { key: without_numbers(&draft.message), is_of_call: true, ..draft });
    }
}
