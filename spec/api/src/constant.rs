//! Named constants, their groups, and the tables that are keyed by them.

use crate::Family;
use crate::generated::{CONSTANTS, COUNTS, GL_NAMES, GROUPS, PORTABLE};

#[derive(Clone, Copy, Debug)]
pub struct Constant {
    pub name: &'static str,
    pub value: i64,
}

/// Constants that belong together: one C enumeration, one set of flags, or one GL version or extension.
#[derive(Debug)]
pub struct Group {
    pub name: &'static str,
    pub family: Family,
    /// The C header that declares them; empty for GL.
    pub header: &'static str,
    /// Whether C has an enumeration type of this name, and not only macros.
    pub is_type: bool,
    pub members: &'static [Constant],
    /// In an attribute list, the members that a value follows.
    pub take_value: &'static [i64],
}

impl Group {
    pub fn named(name: &str) -> Option<&'static Self> {
        GROUPS.binary_search_by(|group| group.name.cmp(name)).ok().map(|at| &GROUPS[at])
    }

    pub fn name_of(&self, value: i64) -> Option<&'static str> {
        self.members.iter().find(|member| member.value == value).map(|member| member.name)
    }

    /// The length of an attribute list with its terminator, or `None` if `item` runs out first.
    pub fn list_len(&self, item: impl Fn(usize) -> Option<i32>) -> Option<usize> {
        let mut at = 0;
        loop {
            match item(at)? {
                0 => return Some(at + 1),
                attribute if self.take_value.contains(&i64::from(attribute)) => at += 2,
                _ => at += 1,
            }
        }
    }
}

/// The value of any constant of any API.
pub fn constant(name: &str) -> Option<i64> {
    CONSTANTS.binary_search_by(|constant| constant.name.cmp(name)).ok().map(|at| CONSTANTS[at].value)
}

/// The name of `value` in a group. GL's groups are incomplete, so there any GL name of an unambiguous value serves.
pub fn constant_name(group: &str, value: i64) -> Option<&'static str> {
    let group = Group::named(group)?;
    group.name_of(value).or_else(|| {
        let at = GL_NAMES.binary_search_by_key(&value, |constant| constant.value).ok()?;
        (group.family == Family::Gl).then_some(GL_NAMES[at].name)
    })
}

/// How many elements go with the constant `name`: four for a rectangle, sixteen for a matrix.
pub fn count_for(family: Family, name: i64) -> usize {
    let counts = COUNTS[family as usize];
    counts.binary_search_by_key(&name, |&(key, _)| key).map_or(1, |at| counts[at].1)
}

/// Whether every sound backend gives the same answer to a query of `name`.
pub fn is_portable_query(family: Family, name: i64) -> bool {
    PORTABLE[family as usize].contains(&name)
}
