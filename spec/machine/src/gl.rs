//! A renderer's GL as a machine file describes it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use cgltrace_api::{CONSTANTS, Family, FunctionId, constant, count_for, functions};
use cgltrace_format::text;
use serde::{Deserialize, Serialize};

use crate::Offer;

/// The descriptions that `like` can name.
const BUILT_IN: [(&str, &str); 2] =
    [("any-mac", include_str!("../gl/any-mac.ron")), ("apple-silicon", include_str!("../gl/apple-silicon.ron"))];
const GLSL_VERSIONS: [u32; 9] = [100, 110, 120, 130, 140, 150, 330, 400, 410];

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Gl {
    /// A built-in description that gives whatever this one leaves out.
    #[serde(skip_serializing_if = "is_unset")]
    pub like: String,
    /// Functions that the library does not even export.
    #[serde(skip_serializing_if = "is_unset")]
    pub absent_functions: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub legacy: Profile,
    #[serde(skip_serializing_if = "is_unset")]
    pub core: Profile,
    #[serde(skip)]
    offers: Offers,
}

/// What is left out is as the driver has it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    /// With these, a function or enum that comes neither with one of them nor with the version is refused.
    #[serde(skip_serializing_if = "is_unset")]
    pub extensions: Option<Vec<String>>,
    #[serde(skip_serializing_if = "is_unset")]
    pub limits: BTreeMap<String, Values>,
    /// Every other name that `glGet` takes, with the integers that a new context answers.
    #[serde(skip_serializing_if = "is_unset")]
    pub state: Option<BTreeMap<String, Values>>,
    /// Every name that `glEnable` takes.
    #[serde(skip_serializing_if = "is_unset")]
    pub capabilities: Option<Vec<String>>,
    #[serde(skip_serializing_if = "is_unset")]
    pub refused_functions: Vec<String>,
    /// Taken although their extension is not listed; likewise for enums.
    #[serde(skip_serializing_if = "is_unset")]
    pub kept_functions: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub refused_enums: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub kept_enums: Vec<String>,
    /// A shader without a `#version` line is of version 110.
    #[serde(skip_serializing_if = "is_unset")]
    pub glsl_versions: Option<Vec<u32>>,
    /// Keywords and built-ins that shaders of version 140 and later cannot use.
    #[serde(skip_serializing_if = "is_unset")]
    pub removed_words: Vec<String>,
    /// Whether attribute calls and validation fail while no vertex array object is bound.
    #[serde(skip_serializing_if = "is_unset")]
    pub needs_vertex_array: Option<bool>,
}

/// The answer to a query.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, or a list of numbers")]
pub enum Values {
    One(f64),
    Several(Vec<f64>),
}

// A machine is checked to hold finite numbers only.
impl Eq for Values {}

impl Values {
    pub fn as_slice(&self) -> &[f64] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Several(values) => values,
        }
    }
}

/// Of the legacy and the core profile, each worked out at its first use.
#[derive(Debug, Default)]
struct Offers([OnceLock<Arc<Offer>>; 2]);

/// A copy may be edited, so it starts afresh.
impl Clone for Offers {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Offers {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Offers {}

fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The value of a GL constant.
pub(crate) fn enum_value(name: &str) -> Option<u32> {
    constant(name).filter(|_| name.starts_with("GL_")).map(|value| value as u32)
}

impl Gl {
    /// A description that [`Gl::like`] can name.
    pub fn built_in(name: &str) -> Option<&'static Self> {
        static PARSED: [OnceLock<Gl>; BUILT_IN.len()] = [const { OnceLock::new() }; _];
        let at = BUILT_IN.iter().position(|(known, _)| *known == name)?;
        Some(PARSED[at].get_or_init(|| text::parse_ron(BUILT_IN[at].1).expect("a test reads each of them")))
    }

    /// What a context of the profile has.
    pub fn offer(&self, is_core: bool) -> &Arc<Offer> {
        self.offers.0[usize::from(is_core)].get_or_init(|| Arc::new(Offer::new(self.profile(is_core), is_core)))
    }

    /// The profile, with all that it takes over.
    pub fn profile(&self, is_core: bool) -> Profile {
        let mut own = if is_core { &self.core } else { &self.legacy }.clone();
        own.refused_functions.extend(self.absent_functions.iter().cloned());
        match Self::built_in(&self.like) {
            Some(base) => own.over(base.profile(is_core)),
            None => own,
        }
    }

    pub(crate) fn lacks_export(&self, name: &str) -> bool {
        self.absent_functions.iter().any(|absent| absent == name)
            || Self::built_in(&self.like).is_some_and(|base| base.lacks_export(name))
    }

    /// Names the first mistake.
    pub fn check(&self) -> Result<(), String> {
        let known = BUILT_IN.map(|(name, _)| name);
        if !self.like.is_empty() && !known.contains(&self.like.as_str()) {
            return Err(format!("like: {}", text::unknown("description", &self.like, known)));
        }
        self.absent_functions.iter().try_for_each(|name| check_function("absent_functions", name))?;
        self.legacy.check().map_err(|cause| format!("legacy: {cause}"))?;
        self.core.check().map_err(|cause| format!("core: {cause}"))
    }
}

impl Profile {
    fn over(self, mut base: Self) -> Self {
        // The names that `glGet` and `glEnable` take follow from the extensions.
        if self.extensions.is_some() {
            (base.state, base.capabilities) = (None, None);
        }
        base.refused_functions.retain(|name| !self.kept_functions.contains(name));
        base.refused_enums.retain(|name| !self.kept_enums.contains(name));
        Self {
            extensions: self.extensions.or(base.extensions),
            limits: base.limits.into_iter().chain(self.limits).collect(),
            state: self.state.or(base.state),
            capabilities: self.capabilities.or(base.capabilities),
            refused_functions: [base.refused_functions, self.refused_functions].concat(),
            kept_functions: [base.kept_functions, self.kept_functions].concat(),
            refused_enums: [base.refused_enums, self.refused_enums].concat(),
            kept_enums: [base.kept_enums, self.kept_enums].concat(),
            glsl_versions: self.glsl_versions.or(base.glsl_versions),
            removed_words: [base.removed_words, self.removed_words].concat(),
            needs_vertex_array: self.needs_vertex_array.or(base.needs_vertex_array),
        }
    }

    fn check(&self) -> Result<(), String> {
        let is_name =
            |name: &str| name.starts_with("GL_") && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        if let Some(name) = self.extensions.iter().flatten().find(|name| !is_name(name)) {
            return Err(format!("extensions: `{}` is not a name like `GL_ARB_sync`", text::printable(name)));
        }
        self.limits.iter().try_for_each(|(name, values)| check_answer("limits", name, values))?;
        self.state.iter().flatten().try_for_each(|(name, values)| check_answer("state", name, values))?;
        self.capabilities.iter().flatten().try_for_each(|name| check_enum("capabilities", name).map(drop))?;
        self.refused_enums.iter().try_for_each(|name| check_enum("refused_enums", name).map(drop))?;
        self.kept_enums.iter().try_for_each(|name| check_enum("kept_enums", name).map(drop))?;
        self.refused_functions.iter().try_for_each(|name| check_function("refused_functions", name))?;
        self.kept_functions.iter().try_for_each(|name| check_function("kept_functions", name))?;
        match self.glsl_versions.iter().flatten().find(|version| !GLSL_VERSIONS.contains(version)) {
            Some(version) => Err(format!("glsl_versions has {version}, which is not one of {GLSL_VERSIONS:?}")),
            None => Ok(()),
        }
    }
}

fn check_function(field: &str, name: &str) -> Result<(), String> {
    match FunctionId::from_name(name) {
        Some(id) if id.info().family == Family::Gl => Ok(()),
        _ => Err(format!("{field}: {}", text::unknown("function", name, functions(Family::Gl).map(|it| it.name)))),
    }
}

fn check_enum(field: &str, name: &str) -> Result<u32, String> {
    let known = CONSTANTS.iter().map(|constant| constant.name).filter(|name| name.starts_with("GL_"));
    enum_value(name).ok_or_else(|| format!("{field}: {}", text::unknown("constant", name, known)))
}

/// A program has room for just so many values.
fn check_answer(field: &str, name: &str, values: &Values) -> Result<(), String> {
    let (values, wanted) = (values.as_slice(), count_for(Family::Gl, check_enum(field, name)?.into()));
    if wanted > 0 && values.len() != wanted {
        return Err(format!("{field}: {name} takes {wanted} values, not {}", values.len()));
    }
    if wanted == 0 && field == "limits" {
        return Err(format!("limits: {name} is a list, and no limit"));
    }
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(format!("{field}: {name} cannot be {value}")),
        None => Ok(()),
    }
}
