//! Machines as data: the displays, renderers, memory and dialect that CGL's answers depend on.

mod color;
mod gl;
mod offer;
mod renderer;
mod validate;

use std::path::Path;

use cgltrace_api::{Family, FunctionId};
use cgltrace_format::{Problem, text};
use serde::{Deserialize, Serialize};

pub use color::ColorMode;
pub use gl::{Gl, Profile, Values};
pub use offer::{FILED_ELSEWHERE, Offer};
pub use renderer::{Feature, Renderer};

/// The variable that names the machine of a process.
pub const VARIABLE: &str = "CGLTRACE_MACHINE";

macro_rules! built_in {
    ($($name:literal),+) => {
        impl Machine {
            /// The names of the machines that need no file.
            pub const BUILT_IN: &[&str] = &[$($name),+];
        }
        const BUILT_IN_TEXTS: &[&str] = &[$(include_str!(concat!("../machines/", $name, ".ron"))),+];
    };
}

built_in!("default", "dual-gpu", "apple-silicon", "headless-vm", "host", "low-memory", "no-driver", "no-window-server");

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Unknown(String),
    #[error("machine {0}")]
    Invalid(cgltrace_format::Error),
}

/// Whose word counts where Apple's documents and real Macs disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    #[default]
    Reference,
    Macos,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Macos => "macos",
        }
    }
}

impl std::fmt::Display for Dialect {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}

/// A display. The first is the main one; the others stand to its right, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Display {
    pub width: i32,
    pub height: i32,
    pub bits_per_pixel: i32,
    pub refresh_hz: i32,
}

impl Default for Display {
    fn default() -> Self {
        Self { width: 1920, height: 1080, bits_per_pixel: 32, refresh_hz: 60 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Machine {
    pub name: String,
    pub about: String,
    pub dialect: Dialect,
    /// Whether a process can reach the window server.
    pub window_server: bool,
    /// The EGL device that draws, by position. Without one, the first that starts.
    pub device: Option<usize>,
    /// What the drawables of renderers without video memory may take together.
    pub system_memory_mb: u32,
    pub displays: Vec<Display>,
    /// Best first. An empty list stands for the one renderer that the local driver turns out to be.
    pub renderers: Vec<Renderer>,
}

impl Default for Machine {
    fn default() -> Self {
        Self {
            name: "custom".to_owned(),
            about: String::new(),
            dialect: Dialect::Reference,
            window_server: true,
            device: None,
            system_memory_mb: 1024,
            displays: vec![Display::default()],
            renderers: Vec::new(),
        }
    }
}

impl Machine {
    /// The machine that `spec` stands for: a built-in name, a path or RON text. Empty means `default`.
    pub fn resolve(spec: &str) -> Result<Self, Error> {
        let name = if spec.is_empty() { "default" } else { spec };
        if let Some(at) = Self::BUILT_IN.iter().position(|known| *known == name) {
            return Self::parse(BUILT_IN_TEXTS[at], name);
        }
        let path = Path::new(spec);
        if !path.exists() && spec.contains('(') && spec.contains(')') && !spec.ends_with(".ron") {
            return Self::parse(spec, "text");
        }
        if !path.exists() && !spec.contains(['/', '.']) {
            return Err(Error::Unknown(text::unknown("machine", spec, Self::BUILT_IN.iter().copied())));
        }
        Self::parse(&text::read(path).map_err(Error::Invalid)?, spec)
    }

    fn parse(source: &str, origin: &str) -> Result<Self, Error> {
        let invalid = |problem: Problem| Error::Invalid(problem.at(Path::new(origin)));
        let machine: Self = text::parse_ron(source).map_err(invalid)?;
        validate::check(&machine).map_err(Problem::Invalid).map_err(invalid)?;
        Ok(machine)
    }

    /// RON that [`Machine::resolve`] reads back.
    pub fn to_text(&self) -> String {
        let style = ron::ser::PrettyConfig::new().depth_limit(0).struct_names(true);
        ron::ser::to_string_pretty(self, style).expect("a machine holds only plain data")
    }

    /// The bits of a pixel of the main display, unless they are the usual 32.
    pub fn unusual_display_bits(&self) -> Option<i32> {
        self.displays.first().map(|main| main.bits_per_pixel).filter(|bits| *bits != 32)
    }

    /// Whether its GL library exports a function of this name. The profile may still refuse a call of it.
    pub fn has_gl_function(&self, name: &str) -> bool {
        let is_absent = |renderer: &Renderer| renderer.gl.as_ref().is_some_and(|gl| gl.lacks_export(name));
        FunctionId::from_name(name).is_some_and(|id| id.info().family == Family::Gl)
            && !self.renderers.first().is_some_and(is_absent)
    }

    /// Whether it says what GL each of its renderers has.
    pub fn describes_gl(&self) -> bool {
        !self.renderers.is_empty() && self.renderers.iter().all(|renderer| renderer.gl.is_some())
    }

    /// One bit for each display, the main one lowest.
    pub fn display_mask(&self) -> u32 {
        (0..self.displays.len()).fold(0, |mask, at| mask | 1 << at)
    }

    /// Where the left edge of a display lies on the desktop.
    pub fn display_origin(&self, display: usize) -> i32 {
        self.displays.iter().take(display).map(|display| display.width).sum()
    }

    /// The display that holds desktop column `x`, or the nearest one.
    pub fn display_at(&self, x: i32) -> usize {
        (0..self.displays.len()).rfind(|&display| self.display_origin(display) <= x).unwrap_or(0)
    }
}
