//! What the checks need to know of each function, worked out once so that most calls cost one look at a table.

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTIONS, Family, Function, Life, Meaning, NameKind, Role, Shape, id};
use cgltrace_format::Call;

/// The parts of the state that the checks of a draw look at. Each is looked at again only after it may have changed.
pub type Parts = u8;
pub const TARGET: Parts = 1;
pub const INPUTS: Parts = 2;
pub const TEXTURES: Parts = 4;
pub const RASTER: Parts = 8;
pub const ALL: Parts = TARGET | INPUTS | TEXTURES | RASTER;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Paints {
    Nothing,
    /// It clears or copies.
    Pixels,
    Primitives,
}

#[derive(Clone, Copy)]
pub struct Traits {
    pub changes: Parts,
    pub paints: Paints,
    /// It may make a texture complete or incomplete.
    pub reshapes_textures: bool,
    /// To make it twice would move what is drawn next.
    pub moves_matrices: bool,
    pub has_names: bool,
    /// The kind and the position of its name, where it only uses one. That is most calls with names.
    pub only_name: Option<(NameKind, usize)>,
    /// The kind of object that it binds.
    pub binds: Option<NameKind>,
    /// The kind of the bound object that it works on.
    pub works_on: Option<NameKind>,
    /// It gives that object its contents, whole or in part.
    pub fills: bool,
    pub flushes: bool,
    /// No check but those of errors has a use for it.
    pub is_plain: bool,
    /// Some check wants to know that GL took it.
    pub is_followed: bool,
}

pub fn of_every_function() -> Vec<Traits> {
    FUNCTIONS.iter().map(Traits::of).collect()
}

fn has(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

const IMAGES: [&str; 4] = ["TexImage", "TexStorage", "GenerateMipmap", "DeleteTextures"];

fn changes(function: &Function, name: &str) -> Parts {
    let part = |part: Parts, names: &[&str]| if has(name, names) { part } else { 0 };
    match (function.family, function.role) {
        (Family::Record, _) | (_, Role::Query | Role::Lock | Role::Unlock) => 0,
        (Family::Gl, Role::Flush) => TARGET,
        (Family::Gl, _) if has(name, &["Program", "DeleteObject"]) && !has(name, &["Uniform", "Parameter"]) => {
            ALL & !TARGET
        }
        (Family::Gl, _) => {
            part(ALL, &["glPopAttrib", "glCallLists", "glSwap"])
                | part(
                    TARGET | RASTER,
                    &["glBindFramebuffer", "glDeleteFramebuffer", "glFramebuffer", "Renderbuffer", "glDrawBuffer"],
                )
                | part(TARGET | TEXTURES, &IMAGES)
                | part(TEXTURES, &["BindTexture", "TexParameter", "Sampler", "Uniform1i"])
                | part(INPUTS, &["ClientState", "ClientAttrib", "VertexAttribArray", "VertexArray", "Interleaved"])
                | part(RASTER, &["Viewport", "Scissor", "Mask", "DepthFunc", "CullFace", "FrontFace", "RenderMode"])
                | part(RASTER, &["Query", "TransformFeedback", "ConditionalRender", "glEnablei", "glDisablei"])
        }
        _ => ALL,
    }
}

fn works_on(name: &str) -> Option<NameKind> {
    Some(match name {
        _ if has(name, &["TexImage", "TexSubImage", "TexStorage", "TexParameter", "GenerateMipmap", "TexBuffer"]) => {
            NameKind::Texture
        }
        _ if has(name, &["BufferData", "BufferSubData", "MapBuffer", "UnmapBuffer", "MappedBuffer"]) => {
            NameKind::Buffer
        }
        _ if name.starts_with("glRenderbufferStorage") => NameKind::Renderbuffer,
        _ if name.starts_with("glFramebuffer") => NameKind::Framebuffer,
        _ if name.starts_with("glUniform") && name != "glUniformBlockBinding" => NameKind::Program,
        _ if has(name, &["Pointer", "VertexAttribArray", "VertexAttribDivisor"]) => NameKind::VertexArray,
        "glProgramStringARB" => NameKind::AssemblyProgram,
        _ => return None,
    })
}

impl Traits {
    fn of(function: &Function) -> Self {
        let (name, is_gl) = (function.canonical.name(), function.family == Family::Gl);
        let kinds = || {
            let params = function.params.iter().chain([&function.result]);
            params.filter_map(
                |param| if let Meaning::Name(kind) = param.meaning { Some((kind, param.life)) } else { None },
            )
        };
        let paints = match function.role {
            Role::Draw | Role::Begin => Paints::Primitives,
            Role::Render if has(name, &["glRect", "glEvalMesh", "TransformFeedback"]) => Paints::Primitives,
            Role::Render if !name.starts_with("glCallList") => Paints::Pixels,
            _ => Paints::Nothing,
        };
        let is_binding = (name.starts_with("glBind") && !name.contains("Location")) || name == "glUseProgram";
        let works_on = works_on(name).filter(|_| is_gl);
        let fills = works_on.is_some()
            && function.role != Role::Query
            && has(
                name,
                &["Image", "Storage", "Data", "Unmap", "Mipmap", "TexBuffer", "glFramebuffer", "ProgramString"],
            );
        let flushes = matches!(function.role, Role::Flush | Role::Swap)
            || has(name, &["glFinish", "glFlushRender", "glClientWaitSync", "glReadPixels", "glTestFence"]);
        let is_watched = has(name, &["Query", "TransformFeedback", "ConditionalRender", "List", "ActiveTexture"])
            || matches!(name, "glEnd" | "glBindVertexArray" | "glBindSampler")
            || matches!(name, "glCompileShader" | "glLinkProgram" | "glProgramBinary");
        let only_name = function.params.iter().enumerate().find_map(|(at, param)| match (param.meaning, param.shape) {
            (Meaning::Name(kind), Shape::Value) if param.life == Life::Uses && kinds().count() == 1 => Some((kind, at)),
            _ => None,
        });
        let (has_names, reshapes_textures) = (
            is_gl && kinds().next().is_some(),
            !is_gl || has(name, &IMAGES) || has(name, &["TexParameter", "SamplerParameter", "glPopAttrib"]),
        );
        let changes = changes(function, name);
        Self {
            changes,
            paints,
            reshapes_textures: reshapes_textures && changes != 0 && function.role != Role::Swap,
            moves_matrices: has(name, &["Matrix", "Translate", "Rotate", "Scale", "Identity", "Ortho", "Frustum"]),
            has_names,
            only_name,
            binds: kinds().find(|(_, life)| is_binding && *life == Life::Uses).map(|(kind, _)| kind),
            works_on,
            fills,
            flushes,
            is_plain: is_gl
                && paints == Paints::Nothing
                && !(has_names || fills || flushes || is_watched || reshapes_textures),
            is_followed: !is_gl || fills || flushes || is_watched || kinds().any(|(_, life)| life != Life::Uses),
        }
    }
}

/// Of KHR_debug. No Mac has it, but an imported program may switch it off, and the driver's reasons with it.
pub const GL_DEBUG_OUTPUT: u32 = 0x92E0;

/// The parts of the state that `call` may change.
#[inline]
pub fn changed_by(call: &Call, traits: &Traits) -> Parts {
    if !matches!(call.function, id::glEnable | id::glDisable) {
        return traits.changes;
    }
    match call.args[0].as_int().unwrap_or(0) as u32 {
        GL_TEXTURE_1D | GL_TEXTURE_2D | GL_TEXTURE_3D | GL_TEXTURE_RECTANGLE | GL_TEXTURE_CUBE_MAP => TEXTURES,
        GL_FRAGMENT_PROGRAM_ARB => TEXTURES,
        GL_DEPTH_TEST | GL_CULL_FACE | GL_SCISSOR_TEST | GL_STENCIL_TEST | GL_RASTERIZER_DISCARD => RASTER,
        GL_VERTEX_ARRAY => INPUTS,
        _ => 0,
    }
}
