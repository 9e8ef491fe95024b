//! A machine that describes its GL: what it refuses is refused here, before the driver sees it.
//!
//! A context of such a machine has a dispatch table of its own, its [`Gate`]. A function that nothing limits leads
//! straight on, so it costs what it costs on any machine.

mod arguments;
mod commands;
mod gate;
mod guards;
mod limits;
mod logs;
mod programs;
mod resources;
mod shaders;

pub(crate) use commands::Clamped;
use gate::Gate;
pub(crate) use gate::Gates;
pub(crate) use logs::Verdicts;

/// The ids of the rules that libcgl obeys here.
mod rule {
    pub const FUNCTIONS: &str = "mac-gl.functions";
    pub const ENUMS: &str = "mac-gl.enums";
    pub const BEYOND_LIMIT: &str = "mac-gl.beyond-limit";
    pub const LINK_LIMITS: &str = "mac-gl.link-limits";
    pub const LINE_WIDTH: &str = "mac-gl.line-width";
    pub const VERTEX_ARRAY: &str = "mac-gl.vertex-array";
    pub const GLSL_VERSION: &str = "mac-gl.glsl-version";
    pub const GLSL_WORDS: &str = "mac-gl.glsl-words";
    pub const GLSL_EXTENSIONS: &str = "mac-gl.glsl-extensions";
}

fn name_of(value: u32) -> String {
    cgltrace_api::constant_name("GLenum", value.into()).map_or_else(|| format!("{value:#06X}"), str::to_owned)
}

impl crate::Session<'_> {
    fn profile_name(&self) -> &'static str {
        if self.is_core() { "core" } else { "legacy" }
    }
}
