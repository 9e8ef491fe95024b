//! Names that were deleted, or that another context has to itself.

use std::collections::VecDeque;

use cgltrace_api::{FunctionId, Life, Meaning, NameKind, Role, id};
use cgltrace_engine::is_unshared;
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::FxHashMap;

use crate::ask::noun;
use crate::findings::{Draft, Id};
use crate::rules;
use crate::visit::{Object, Visit};

/// How many names are remembered after their end.
const MOST_DELETED: usize = 1 << 16;
/// A range of display lists is followed this far.
const MOST_LISTS: i64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Made {
        by: (u64, FunctionId),
        context: Option<Handle>,
    },
    Deleted {
        by: (u64, FunctionId),
    },
    /// A legacy context made a new, empty object of a name that it did not know. To fill that is sound.
    Conjured(Id),
    /// The program chose the name itself.
    Picked,
}

/// Who has the name: a share group, or one context for the kinds that are not shared.
type Owner = Option<Handle>;

#[derive(Default)]
pub struct Names {
    all: FxHashMap<(NameKind, u32), Vec<(Owner, State)>>,
    deleted: VecDeque<(Owner, NameKind, u32, u64)>,
    /// What the call at hand would be found guilty of, once it is known how GL took it.
    suspicions: Vec<(Object, Draft)>,
}

/// The names other than 0 that a call uses, creates or releases.
pub fn named(call: &Call, life: Life) -> impl Iterator<Item = (NameKind, u32)> {
    let range = if matches!(call.function, id::glGenLists | id::glDeleteLists) { call.int("range") } else { None };
    call.values().filter(move |(param, _)| param.life == life).flat_map(move |(param, value)| {
        let kind = if let Meaning::Name(kind) = param.meaning { Some(kind) } else { None };
        let (first, count, many) = match value {
            Value::Int(name @ 1..) if kind.is_some() => (*name, range.unwrap_or(1).min(MOST_LISTS), &[][..]),
            Value::Bytes(bytes) if kind.is_some() && (life == Life::Creates || !param.is_output()) => {
                (0, 0, bytes.as_chunks::<4>().0)
            }
            _ => (0, 0, &[][..]),
        };
        let names = (0..count).map(move |at| first.wrapping_add(at) as u32);
        let names = names.chain(many.iter().map(|name| u32::from_le_bytes(*name)));
        names.filter(|name| *name != 0).filter_map(move |name| Some((kind?, name)))
    })
}

fn owner(visit: &mut Visit<'_, '_, '_>, kind: NameKind) -> Owner {
    if is_unshared(kind) { visit.scene.context() } else { visit.scene.share_group() }
}

impl Names {
    fn state(&self, owner: Owner, kind: NameKind, name: u32) -> Option<State> {
        self.all.get(&(kind, name))?.iter().find(|(known, _)| *known == owner).map(|(_, state)| *state)
    }

    fn set(&mut self, owner: Owner, kind: NameKind, name: u32, state: State) {
        /// A program that makes contexts without end counts from 1 in each.
        const MOST_OWNERS: usize = 64;
        let owners = self.all.entry((kind, name)).or_default();
        owners.retain(|(known, _)| *known != owner);
        owners.drain(..owners.len().saturating_sub(MOST_OWNERS));
        owners.push((owner, state));
    }

    /// Looks at the names that the call is about to use.
    pub fn before(&mut self, visit: &mut Visit<'_, '_, '_>) {
        let call = visit.call();
        let is_question = call.info().role == Role::Query && !call.function.name().starts_with("glGet");
        if is_question || matches!(call.function, id::glListBase | id::glNewList) {
            return;
        }
        if let Some((kind, at)) = visit.traits.only_name {
            return self.look_at(visit, kind, call.args[at].as_int().unwrap_or(0) as u32);
        }
        // To delete any other kind of object twice is allowed.
        let released = named(call, Life::Releases).filter(|(kind, _)| *kind == NameKind::Program);
        named(call, Life::Uses).chain(released).for_each(|(kind, name)| self.look_at(visit, kind, name));
    }

    fn look_at(&mut self, visit: &mut Visit<'_, '_, '_>, kind: NameKind, name: u32) {
        let owner = owner(visit, kind);
        let state = self.state(owner, kind, name);
        if name != 0 && matches!(state, None | Some(State::Deleted { .. })) {
            self.suspect(visit, (owner, kind, name), state);
        }
    }

    #[cold]
    fn suspect(&mut self, visit: &mut Visit<'_, '_, '_>, (owner, kind, name): Object, state: Option<State>) {
        let live = visit.scene.live_name(kind, name);
        let is_there = visit.scene.is_in_primitive() || visit.ask().exists(kind, live);
        let makers = self.all.get(&(kind, name)).into_iter().flatten().rev();
        let maker =
            makers.filter_map(|(_, it)| if let State::Made { by, context } = *it { Some((by, context)) } else { None });
        let what = format!("{} {name}", noun(kind));
        let draft = match (state, maker.into_iter().next()) {
            // A shader lives on while it is attached, and a program while it is in use.
            (Some(_), _) if is_there => return,
            (Some(State::Deleted { by: (number, function) }), _) => Draft::error(
                &rules::DELETED,
                format!("{what} was deleted by call {number} ({})", function.name()),
                "Delete it after its last use, or make it anew. In C++, look for a copy whose destructor ran.",
            ),
            (_, Some(((number, function), context))) if !is_there => {
                let (maker, user) = (visit.context_name(context), visit.context_name(visit.scene.context()));
                let made = format!("{what} was made in {maker} by call {number} ({})", function.name());
                let (message, cure) = if is_unshared(kind) {
                    (format!("{made}, and {user} does not share objects of that kind"), "Make one in each context.")
                } else {
                    (
                        format!("{made}, and {user} does not share with it"),
                        "Create one context with the other as its `share`.",
                    )
                };
                Draft::error(&rules::UNSHARED, message, cure)
            }
            _ => return self.set(owner, kind, name, State::Picked),
        };
        let draft = Draft { key: noun(kind).to_owned(), subject: name, is_of_call: true, ..draft };
        self.suspicions.push(((owner, kind, name), draft));
    }

    pub fn is_suspicious(&self) -> bool {
        !self.suspicions.is_empty()
    }

    /// Reports the call's bad names, now that GL has refused it or not.
    pub fn judge(&mut self, visit: &mut Visit<'_, '_, '_>, is_refused: bool) {
        use NameKind::*;
        for ((owner, kind, name), draft) in std::mem::take(&mut self.suspicions) {
            if is_refused || kind == List {
                visit.causes.of_call = Some(visit.report(draft));
            } else if matches!(kind, Texture | Buffer | Renderbuffer | Framebuffer | AssemblyProgram) {
                let message = format!("{}, so GL takes the name for a new and empty one", draft.message);
                let (id, object) = (visit.report(Draft { message, ..draft }), visit.object(kind, name));
                visit.causes.set_object(object, Some(id));
                self.set(owner, kind, name, State::Conjured(id));
            } else {
                self.set(owner, kind, name, State::Picked);
            }
        }
    }

    /// The call that GL has just taken gave `object` its contents.
    pub fn filled(&mut self, visit: &mut Visit<'_, '_, '_>, object @ (_, kind, name): Object) {
        let owner = owner(visit, kind);
        if let Some(State::Conjured(id)) = self.state(owner, kind, name) {
            visit.findings.retract(id, 1);
            visit.causes.set_object(object, None);
            self.set(owner, kind, name, State::Picked);
        }
    }

    /// Notes what the call that GL has just taken made or deleted.
    pub fn after(&mut self, visit: &mut Visit<'_, '_, '_>) {
        let (call, by) = (visit.call(), (visit.at.number, visit.call().function));
        let defined = (call.function == id::glNewList).then(|| (NameKind::List, visit.uint("list")));
        for (kind, name) in named(call, Life::Creates).chain(defined) {
            let object = visit.object(kind, name);
            visit.causes.set_object(object, None);
            self.set(owner(visit, kind), kind, name, State::Made { by, context: visit.scene.context() });
        }
        for (kind, name) in named(call, Life::Releases) {
            let owner = owner(visit, kind);
            if !matches!(self.state(owner, kind, name), None | Some(State::Deleted { .. })) {
                self.set(owner, kind, name, State::Deleted { by });
                self.deleted.push_back((owner, kind, name, by.0));
                self.forget_the_oldest();
            }
        }
    }

    fn forget_the_oldest(&mut self) {
        if self.deleted.len() > MOST_DELETED
            && let Some((owner, kind, name, number)) = self.deleted.pop_front()
            && let Some(owners) = self.all.get_mut(&(kind, name))
        {
            owners
                .retain(|(known, state)| *known != owner || !matches!(state, State::Deleted { by } if by.0 == number));
            if owners.is_empty() {
                self.all.remove(&(kind, name));
            }
        }
    }

    /// The call that deleted an object of the current context, if it is gone.
    pub fn deletion(&self, visit: &mut Visit<'_, '_, '_>, kind: NameKind, name: u32) -> Option<(u64, FunctionId)> {
        if let State::Deleted { by } = self.state(owner(visit, kind), kind, name)? { Some(by) } else { None }
    }
}
