//! Shared objects that one context uses before another has flushed its change to them.

use cgltrace_api::{FunctionId, NameKind};
use cgltrace_format::Handle;
use rustc_hash::FxHashMap;

use crate::ask::noun;
use crate::findings::Draft;
use crate::rules;
use crate::visit::{Object, Visit};

/// A context that never flushes is followed this far.
const MOST_CHANGES: usize = 1 << 16;

/// For each context, the objects that it has changed since its last flush, and the last call that did.
#[derive(Default)]
pub struct Sharing(FxHashMap<Option<Handle>, FxHashMap<Object, (u64, FunctionId)>>);

impl Sharing {
    pub fn changed(&mut self, visit: &Visit<'_, '_, '_>, object @ (_, kind, name): Object) {
        if name != 0 && matches!(kind, NameKind::Texture | NameKind::Buffer | NameKind::Renderbuffer) {
            let changes = self.0.entry(visit.scene.context()).or_default();
            if changes.len() < MOST_CHANGES {
                changes.insert(object, (visit.at.number, visit.call().function));
            }
        }
    }

    pub fn flushed(&mut self, context: Option<Handle>) {
        self.0.remove(&context);
    }

    pub fn deleted(&mut self, object: Object) {
        self.0.values_mut().for_each(|changes| _ = changes.remove(&object));
    }

    /// Whether a context other than this one has changes that wait.
    #[inline]
    pub fn concerns(&self, context: Option<Handle>) -> bool {
        self.0.len() > usize::from(self.0.contains_key(&context))
    }

    pub fn used(&self, visit: &mut Visit<'_, '_, '_>, object @ (_, kind, name): Object) {
        let mut others = self.0.iter().filter(|(context, _)| **context != visit.scene.context());
        let Some((writer, (number, function))) = others.find_map(|(it, changes)| Some((*it, *changes.get(&object)?)))
        else {
            return;
        };
        let (writer, user) = (visit.context_name(writer), visit.context_name(visit.scene.context()));
        let message = format!(
            "{user} uses {} {name}, which {writer} changed in call {number} ({}) and has not flushed since, so it may \
             see the old contents",
            noun(kind),
            function.name(),
        );
        let cure = format!("Call glFlush in {writer} after the change, and then bind the object again in {user}.");
        let key = noun(kind).to_owned();
        visit.report(Draft { key, subject: name, ..Draft::warning(&rules::UNFLUSHED, message, cure) });
    }
}
