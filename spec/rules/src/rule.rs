//! The catalogue. The rule `pbuffer.cube-square` is the constant `rule::PBUFFER_CUBE_SQUARE`.

use std::fmt;
use std::str::FromStr;

use cgltrace_api::Family;

include!(concat!(env!("OUT_DIR"), "/rules.rs"));

#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    /// Stable: known-failures files and reports name it.
    pub id: &'static str,
    pub says: &'static str,
    pub source: &'static str,
    pub basis: Basis,
    pub party: Party,
    /// The only dialect in which it holds, if any.
    pub dialect: Option<Dialect>,
}

impl Rule {
    pub fn named(id: &str) -> Option<&'static Self> {
        RULES.iter().find(|rule| rule.id == id)
    }

    /// The rule that says the same of a layer.
    pub fn restated(&self, layer: Layer) -> Option<&'static Self> {
        RuleId(RULES.iter().position(|rule| rule.id == self.id)?).restated(layer).map(RuleId::info)
    }
}

/// An API that lies on top of CGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Agl,
    NsOpenGl,
}

impl Layer {
    pub const ALL: [Self; 2] = [Self::Agl, Self::NsOpenGl];

    pub fn family(self) -> Family {
        if self == Self::Agl { Family::Agl } else { Family::NsOpenGl }
    }
}

/// Why we believe a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Apple's text or headers say so, or the OpenGL specification that they refer to.
    Documented,
    /// A real Mac was seen to.
    Observed,
    /// Our reading, where both are silent.
    Inferred,
}

/// Who is at fault when a rule is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Backend,
    Application,
}

/// Which side wins where the documents and real Macs disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Reference,
    Macos,
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "reference" => Ok(Self::Reference),
            "macos" => Ok(Self::Macos),
            _ => Err(cgltrace_format::text::unknown("dialect", name, ["reference", "macos"])),
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Macos { "macos" } else { "reference" })
    }
}

/// A position in [`RULES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RuleId(pub(crate) usize);

impl RuleId {
    pub(crate) fn info(self) -> &'static Rule {
        &RULES[self.0]
    }

    pub(crate) fn restated(self, layer: Layer) -> Option<Self> {
        RESTATED[self.0][layer as usize].map(Self)
    }
}
