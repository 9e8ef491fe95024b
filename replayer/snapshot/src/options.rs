//! What a snapshot overlooks.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use cgltrace_engine::{CHANNEL_TOLERANCE, Difference, Image};
use cgltrace_format::text;
use serde::{Deserialize, Serialize};

use crate::Masks;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// `FUNCTION` or `FUNCTION.ARGUMENT`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mask: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub frames_only: bool,
    /// How far a colour channel may be off, of 255.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<u8>,
    /// The percentage of a frame's pixels that may be further off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allow_differing: Option<f64>,
}

const PERCENT: &str = "it has to be a percentage from 0 to below 100, such as 0.5%";

fn check_percent(percent: f64) -> Result<f64, &'static str> {
    Some(percent).filter(|percent| (0.0..100.0).contains(percent)).ok_or(PERCENT)
}

/// `0.5%`, or `0.5` for the same.
pub fn parse_percent(text: &str) -> Result<f64, &'static str> {
    check_percent(text.trim_end_matches('%').trim().parse().map_err(|_| PERCENT)?)
}

impl Options {
    pub fn read(path: &Path) -> Result<Self> {
        let options: Self = text::parse_ron(&text::read(path)?).map_err(|problem| problem.at(path))?;
        options.check().with_context(|| path.display().to_string())?;
        Ok(options)
    }

    pub fn check(&self) -> Result<()> {
        self.allow_differing.map(check_percent).transpose().map_err(|cause| anyhow!("allow_differing: {cause}"))?;
        Masks::new(&self.mask).map(drop)
    }

    pub fn to_text(&self) -> String {
        let style = ron::ser::PrettyConfig::new().struct_names(true);
        let plain = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        plain.to_string_pretty(self, style).expect("options hold only plain data") + "\n"
    }

    /// These, with the masks of `more` too, and its settings where it has any.
    #[must_use]
    pub fn and(mut self, more: &Self) -> Self {
        self.mask.extend(more.mask.iter().cloned());
        self.mask.sort();
        self.mask.dedup();
        Self {
            mask: self.mask,
            frames_only: self.frames_only || more.frames_only,
            tolerance: more.tolerance.or(self.tolerance),
            allow_differing: more.allow_differing.or(self.allow_differing),
        }
    }

    /// As flags of `cgltrace snapshot`.
    pub fn flags(&self) -> Vec<String> {
        let mut flags: Vec<String> = self.mask.iter().map(|mask| format!("--mask={mask}")).collect();
        flags.extend(self.frames_only.then(|| "--frames-only".to_owned()));
        flags.extend(self.tolerance.map(|tolerance| format!("--tolerance={tolerance}")));
        flags.extend(self.allow_differing.map(|percent| format!("--allow-differing={percent}%")));
        flags
    }

    /// `None` if the images are as alike as they have to be.
    pub fn difference(&self, one: &Image, other: &Image) -> Option<Difference> {
        let difference = one.difference(other, self.tolerance.unwrap_or(CHANNEL_TOLERANCE))?;
        let allowed = f64::from(one.width) * f64::from(one.height) * self.allow_differing.unwrap_or(0.0);
        let is_allowed =
            (one.width, one.height) == (other.width, other.height) && difference.pixels as f64 * 100.0 <= allowed;
        (!is_allowed).then_some(difference)
    }
}
