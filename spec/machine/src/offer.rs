//! What follows from a profile's description, by number.

use std::collections::{BTreeMap, BTreeSet};

use cgltrace_api::{FUNCTION_COUNT, Family, Function, FunctionId, GROUPS, functions};

use crate::gl::enum_value;
use crate::{Profile, Values};

/// The registry files the integer attributes of the first extension under the second.
pub const FILED_ELSEWHERE: (&str, &str) = ("GL_EXT_gpu_shader4", "GL_NV_vertex_program4");

/// The GL that a context of one profile has.
#[derive(Debug)]
pub struct Offer {
    pub profile: Profile,
    pub limits: BTreeMap<u32, Vec<f64>>,
    /// With the limits, every name that `glGet` takes, if that is known.
    pub state: Option<BTreeMap<u32, Vec<f64>>>,
    /// Every name that `glEnable` takes, if that is known.
    pub capabilities: Option<BTreeSet<u32>>,
    /// Every enum that any function takes, if that is known, and but for the refused ones.
    pub enums: Option<BTreeSet<u32>>,
    pub refused_enums: BTreeSet<u32>,
    /// By function id.
    refused: Vec<bool>,
}

fn by_value(answers: &BTreeMap<String, Values>) -> BTreeMap<u32, Vec<f64>> {
    answers.iter().filter_map(|(name, values)| Some((enum_value(name)?, values.as_slice().to_vec()))).collect()
}

fn values(names: &[String]) -> BTreeSet<u32> {
    names.iter().filter_map(|name| enum_value(name)).collect()
}

/// The groups of the API's description that a profile with these extensions has.
fn features(extensions: &[String], is_core: bool) -> BTreeSet<&str> {
    let versions = GROUPS.iter().map(|group| group.name).filter(|name| match is_core {
        true => *name == "CoreProfile",
        false => name.starts_with("GL_VERSION_") && *name < "GL_VERSION_3",
    });
    let mut features: BTreeSet<&str> = extensions.iter().map(String::as_str).chain(versions).collect();
    if features.contains(FILED_ELSEWHERE.0) {
        features.insert(FILED_ELSEWHERE.1);
    }
    features
}

impl Offer {
    pub(crate) fn new(profile: Profile, is_core: bool) -> Self {
        let (limits, state) = (by_value(&profile.limits), profile.state.as_ref().map(by_value));
        let capabilities = profile.capabilities.as_deref().map(values);
        let features = profile.extensions.as_deref().map(|extensions| features(extensions, is_core));
        let enums = features.as_ref().map(|features| {
            let groups = GROUPS.iter().filter(|group| features.contains(group.name));
            let members = groups.flat_map(|group| group.members).map(|member| member.value as u32);
            let queries = limits.keys().chain(state.iter().flat_map(BTreeMap::keys));
            members
                .chain(queries.chain(capabilities.iter().flatten()).copied())
                .chain(values(&profile.kept_enums))
                .collect()
        });
        let mut refused = vec![false; FUNCTION_COUNT];
        if let Some(features) = &features {
            // All names of a function lead to one implementation, so it is there if any of them is.
            let is_there = |it: &&Function| (is_core && it.core) || it.origins.iter().any(|one| features.contains(one));
            let there: BTreeSet<FunctionId> = functions(Family::Gl).filter(is_there).map(|it| it.canonical).collect();
            functions(Family::Gl).for_each(|it| refused[it.id.index()] = !there.contains(&it.canonical));
        }
        for (names, is_refused) in [(&profile.kept_functions, false), (&profile.refused_functions, true)] {
            names.iter().filter_map(|name| FunctionId::from_name(name)).for_each(|id| refused[id.index()] = is_refused);
        }
        Self { limits, state, capabilities, enums, refused_enums: values(&profile.refused_enums), refused, profile }
    }

    pub fn refuses(&self, function: FunctionId) -> bool {
        self.refused[function.index()]
    }

    /// Whether the extension may be listed: the description has it or names none, and does not refuse all its functions.
    pub fn may_list(&self, extension: &str) -> bool {
        let mut own = functions(Family::Gl).filter(|function| function.origins.contains(&extension)).peekable();
        self.profile.extensions.as_ref().is_none_or(|listed| listed.iter().any(|name| name == extension))
            && (own.peek().is_none() || own.any(|function| !self.refuses(function.id)))
    }

    /// The first value of a limit.
    pub fn limit(&self, name: u32) -> Option<f64> {
        self.limits.get(&name)?.first().copied()
    }
}
