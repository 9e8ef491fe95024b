//! The names of handles: `ctx3` says its kind and id; any other name gets them where it first appears.

use std::collections::{BTreeMap, HashMap, HashSet};

use cgltrace_api::{HandleKind, Life};

use super::syntax::is_name_char;
use crate::Handle;

const KEYWORDS: [&str; 12] =
    ["_", "NULL", "None", "Some", "Client", "Uncaptured", "Unwritten", "true", "false", "inf", "NaN", "Offset"];

fn numbered(name: &str) -> Option<Handle> {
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

pub struct Names<'a> {
    /// Every word of the file, so that no name or id is given out that stands anywhere in it.
    words: HashSet<&'a str>,
    current: HashMap<&'a str, Handle>,
    created: HashSet<Handle>,
    last_id: HashMap<HandleKind, u32>,
    pub given: BTreeMap<Handle, String>,
}

impl<'a> Names<'a> {
    pub fn new(calls: &[&'a str]) -> Self {
        let words = calls.iter().flat_map(|call| call.split(|character| !is_name_char(character)));
        Self {
            words: words.filter(|word| word.len() < 64 && is_name(word)).collect(),
            current: HashMap::new(),
            created: HashSet::new(),
            last_id: HashMap::new(),
            given: BTreeMap::new(),
        }
    }

    /// The handle that `name` stands for in a parameter of this kind. To create a name again starts a new object.
    pub fn resolve(&mut self, name: &'a str, kind: HandleKind, life: Life) -> Option<Handle> {
        if !is_name(name) {
            return None;
        }
        if let Some(handle) = numbered(name) {
            return Some(handle);
        }
        let handle = match self.current.get(name) {
            Some(&known) if life != Life::Creates || (known.kind == kind && !self.created.contains(&known)) => known,
            _ => self.add(name, kind),
        };
        if life == Life::Creates {
            self.created.insert(handle);
        }
        Some(handle)
    }

    fn add(&mut self, name: &'a str, kind: HandleKind) -> Handle {
        let id = self.last_id.entry(kind).or_default();
        *id += 1;
        while self.words.contains(format!("{}{id}", kind.prefix()).as_str()) {
            *id += 1;
        }
        let handle = Handle { kind, id: *id };
        let mut shown = name.to_owned();
        if self.current.insert(name, handle).is_some() {
            shown = format!("{name}_{}", self.given.len() + 1);
            while self.words.contains(shown.as_str()) {
                shown.push('_');
            }
        }
        self.given.insert(handle, shown);
        handle
    }
}
