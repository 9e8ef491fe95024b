//! The names of handles: `ctx3` says its kind and id; any other name gets them where it first appears.

use std::collections::{BTreeMap, HashMap};

use cgltrace_api::{HandleKind, Life};

use super::lexer::is_name_char;
use crate::Handle;

const KEYWORDS: [&str; 12] =
    ["_", "NULL", "None", "Some", "Client", "Uncaptured", "Unwritten", "true", "false", "inf", "NaN", "Offset"];

/// Later objects go by their kind and id, so that a name that is created in every frame costs no memory.
const NAMED_OBJECTS: usize = 1 << 16;

pub fn numbered(name: &str) -> Option<Handle> {
    let prefix = name.trim_end_matches(|character: char| character.is_ascii_digit());
    let digits = Some(&name[prefix.len()..]).filter(|digits| *digits == "0" || !digits.starts_with('0'))?;
    let id = digits.parse().ok()?;
    HandleKind::ALL.iter().find(|(_, known)| *known == prefix).map(|&(kind, _)| Handle { kind, id })
}

fn is_name(text: &str) -> bool {
    text.chars().all(is_name_char)
        && text.starts_with(|first: char| !first.is_ascii_digit())
        && !KEYWORDS.contains(&text)
}

/// Whether a scenario could have given a handle this name.
pub fn is_own_name(text: &str) -> bool {
    is_name(text) && numbered(text).is_none()
}

/// Gives out ids, but none that the file spells out.
#[derive(Clone, Default)]
struct Ids {
    /// One bit an id.
    spelt: HashMap<(HandleKind, u32), u64>,
    last: HashMap<HandleKind, u32>,
}

impl Ids {
    fn reserve(&mut self, Handle { kind, id }: Handle) {
        *self.spelt.entry((kind, id / 64)).or_default() |= 1 << (id % 64);
    }

    fn next(&mut self, kind: HandleKind) -> Handle {
        let id = self.last.entry(kind).or_default();
        loop {
            *id = id.wrapping_add(1);
            if self.spelt.get(&(kind, *id / 64)).is_none_or(|bits| bits >> (*id % 64) & 1 == 0) {
                return Handle { kind, id: *id };
            }
        }
    }
}

#[derive(Default)]
pub struct Names {
    ids: Ids,
    /// What each name stands for now, and whether a call has created that.
    current: HashMap<String, (Handle, bool)>,
    /// In the order of their ids, with whether the name stood for another before.
    objects: Vec<(HandleKind, String, bool)>,
}

impl Names {
    /// The handle that `name` stands for in a parameter of this kind. To create a name again starts a new object.
    pub fn resolve(&mut self, name: &str, kind: HandleKind, life: Life) -> Option<Handle> {
        if !is_name(name) {
            return None;
        }
        if let Some(handle) = numbered(name) {
            self.ids.reserve(handle);
            return Some(handle);
        }
        let creates = life == Life::Creates;
        if let Some((known, is_created)) = self.current.get_mut(name)
            && (!creates || (known.kind == kind && !*is_created))
        {
            *is_created |= creates;
            return Some(*known);
        }
        let handle = self.ids.next(kind);
        let is_repeated = self.current.insert(name.to_owned(), (handle, creates)).is_some();
        if self.objects.len() < NAMED_OBJECTS {
            self.objects.push((kind, name.to_owned(), is_repeated));
        }
        Some(handle)
    }

    /// Only at the end of a file is it known which ids are free. This gives the names for reading it again, and what
    /// each handle will then be called.
    pub fn settle(self) -> (Self, BTreeMap<Handle, String>) {
        let mut ids = Ids { last: HashMap::new(), ..self.ids };
        let again = Self { ids: ids.clone(), ..Self::default() };
        let shown = |(count, (kind, mut name, is_repeated)): (usize, (HandleKind, String, bool))| {
            if is_repeated {
                name = format!("{name}_{}", count + 1);
                while self.current.contains_key(&name) {
                    name.push('_');
                }
            }
            (ids.next(kind), name)
        };
        (again, self.objects.into_iter().enumerate().map(shown).collect())
    }
}
