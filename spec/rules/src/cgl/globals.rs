//! The global options.

use std::collections::BTreeMap;

use cgltrace_api::cgl::*;

use super::registry::Status;
use super::step::{Step, int, is_member, name_in};
use super::{Fact, Model};
use crate::rule;

#[derive(Default)]
pub(super) struct Globals {
    set: BTreeMap<i32, Fact<i32>>,
    /// What the backend reported before the program set anything.
    initial: BTreeMap<i32, i32>,
    was_reset: bool,
    /// Another API may have set options.
    unknown: bool,
}

fn vet_name(step: &mut Step) -> Option<i32> {
    let name = int(step.call, "pname")?;
    step.refuse(!is_member("CGLGlobalOption", name), rule::GLOBAL_UNKNOWN, &[kCGLBadEnumeration]);
    Some(name)
}

/// `CGLSetOption` and `CGLSetGlobalOption` name their value differently, as do the two getters.
fn value(step: &Step) -> Option<i32> {
    int(step.call, "param").or(int(step.call, "params"))
}

impl Globals {
    pub(super) fn forget(&mut self) {
        self.set.clear();
        self.unknown = true;
    }

    pub(super) fn get(&mut self, step: &mut Step) -> Option<()> {
        let name = vet_name(step)?;
        step.settle()?;
        let actual = value(step)?;
        let fact = match (self.set.get(&name), name) {
            (_, kCGLGOClearFormatCache | kCGLGOResetLibrary) => {
                Fact { value: 0, why: rule::GLOBAL_TRIGGERS_READ_FALSE }
            }
            (Some(&fact), _) => fact,
            _ if self.unknown => return None,
            (_, kCGLGOFormatCacheSize) => Fact { value: 5, why: rule::GLOBAL_CACHE_SIZE_DEFAULT },
            (_, kCGLGORetainRenderers) => Fact { value: 0, why: rule::GLOBAL_RETAIN_RENDERERS_DEFAULT },
            _ => Fact { value: *self.initial.entry(name).or_insert(actual), why: rule::GLOBAL_KEPT },
        };
        let is_initial = !self.set.contains_key(&name) && fact.why != rule::GLOBAL_TRIGGERS_READ_FALSE;
        let why = if self.was_reset && is_initial { rule::RESET_OPTIONS } else { fact.why };
        let what = name_in("CGLGlobalOption", name);
        if name == kCGLGOFormatCacheSize {
            step.equal(why, &what, fact.value, actual);
        } else {
            step.equal(why, &what, fact.value != 0, actual != 0);
        }
        Some(())
    }
}

impl Model {
    pub(super) fn set_global(&mut self, step: &mut Step) -> Option<()> {
        let (name, value) = (vet_name(step)?, value(step)?);
        step.refuse_somehow(
            name == kCGLGOFormatCacheSize && value <= 0,
            rule::GLOBAL_CACHE_SIZE_POSITIVE,
            &[kCGLBadValue],
        );
        step.settle();
        if step.must_fail() && !step.failed() {
            self.globals.forget();
        }
        step.settle().filter(|()| is_member("CGLGlobalOption", name))?;
        match name {
            kCGLGOResetLibrary if value != 0 => self.reset(step),
            kCGLGOResetLibrary => {}
            kCGLGOClearFormatCache => {
                self.globals.set.get_mut(&kCGLGOFormatCacheSize)?.why = rule::GLOBAL_CLEAR_KEEPS_SIZE
            }
            _ => drop(self.globals.set.insert(name, Fact { value, why: rule::GLOBAL_KEPT })),
        }
        Some(())
    }

    fn reset(&mut self, step: &mut Step) {
        let initial = std::mem::take(&mut self.globals.initial);
        self.globals = Globals { initial, was_reset: true, ..Globals::default() };
        let mut contexts: Vec<_> = self.contexts.keys().copied().collect();
        contexts.sort_unstable();
        for context in contexts {
            let was_followed = self.registry.status(context) == Status::Live;
            self.free_context(step, context, rule::RESET_DESTROYS_CONTEXTS);
            if !was_followed {
                self.registry.set(context, Status::Unfollowed);
            }
        }
    }
}
