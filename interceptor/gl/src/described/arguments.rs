//! The arguments that a description can refuse. The build script reads this too, and writes a guard for each function.

use cgltrace_api::gl::*;
use cgltrace_api::{Function, Meaning, Param, Role, Shape};

/// Flags: where an enum may be used.
pub const ANYWHERE: u8 = 1;
pub const AS_QUERY: u8 = 2;
pub const AS_CAPABILITY: u8 = 4;

/// Functions whose enums are the same in every GL, or are no names. Programs call them often, so they get no guard.
const UNIFORM_EVERYWHERE: &str = "glActiveTexture glAlphaFunc glCallLists glColorMaterial glCullFace glDepthFunc \
    glFrontFace glLogicOp glMaterial glMatrixMode glMultiTexCoord glPolygonMode glShadeModel glStencil";

/// The flag that an enum needs to be this argument.
pub fn enum_use(function: &Function, param: &Param) -> Option<u8> {
    let name = function.canonical.name();
    let is_enum = param.shape == Shape::Value && matches!(param.meaning, Meaning::Enum(group) if group != "Boolean");
    let is_spared = matches!(function.role, Role::Begin | Role::Draw)
        || UNIFORM_EVERYWHERE.split(' ').any(|start| name.starts_with(start));
    (is_enum && !is_spared).then_some(match name {
        "glGetBooleanv" | "glGetIntegerv" | "glGetInteger64v" | "glGetFloatv" | "glGetDoublev" => AS_QUERY,
        "glEnable" | "glDisable" => AS_CAPABILITY,
        _ => ANYWHERE,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Below,
    AtMost,
    /// `GL_TEXTURE0` and a number below the limit.
    Unit,
    MultipleOf,
}

pub struct Bound {
    /// `function.parameter`, apart by spaces.
    on: &'static str,
    pub test: Test,
    pub limit: u32,
    /// The first arguments for which it holds; none stands for all.
    pub targets: &'static [u32],
}

const FLAT: &str = "glTexImage1D.width glTexImage2D.width glTexImage2D.height glCopyTexImage1D.width \
    glCopyTexImage2D.width glCopyTexImage2D.height glCompressedTexImage2D.width glCompressedTexImage2D.height \
    glTexStorage1D.width glTexStorage2D.width glTexStorage2D.height glTexImage2DMultisample.width \
    glTexImage2DMultisample.height";
const SLICES: &str = "glTexImage3D.width glTexImage3D.height glCompressedTexImage3D.width \
    glCompressedTexImage3D.height glTexStorage3D.width glTexStorage3D.height";
const DEPTHS: &str = "glTexImage3D.depth glCompressedTexImage3D.depth glTexStorage3D.depth";
const RENDERBUFFERS: &str = "glRenderbufferStorage.width glRenderbufferStorage.height \
    glRenderbufferStorageMultisample.width glRenderbufferStorageMultisample.height";
const ATTRIBUTES: &str = "glEnableVertexAttribArray.index glDisableVertexAttribArray.index glVertexAttribPointer.index \
    glVertexAttribIPointer.index glVertexAttribLPointer.index glVertexAttribDivisor.index glBindAttribLocation.index";
const MAPS: &str = "glMap1f.order glMap1d.order glMap2f.uorder glMap2d.uorder glMap2f.vorder glMap2d.vorder";

#[rustfmt::skip]
const PLAIN: &[u32] = &[GL_TEXTURE_1D, GL_PROXY_TEXTURE_1D, GL_TEXTURE_2D, GL_PROXY_TEXTURE_2D, GL_TEXTURE_2D_MULTISAMPLE];
#[rustfmt::skip]
const CUBE: &[u32] = &[
    GL_TEXTURE_CUBE_MAP, GL_PROXY_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_CUBE_MAP_NEGATIVE_X,
    GL_TEXTURE_CUBE_MAP_POSITIVE_Y, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, GL_TEXTURE_CUBE_MAP_POSITIVE_Z,
    GL_TEXTURE_CUBE_MAP_NEGATIVE_Z,
];
const RECTANGLE: &[u32] = &[GL_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_RECTANGLE];
const VOLUME: &[u32] = &[GL_TEXTURE_3D, GL_PROXY_TEXTURE_3D];
const LAYERED: &[u32] = &[GL_TEXTURE_2D_ARRAY, GL_PROXY_TEXTURE_2D_ARRAY];
const UNIFORMS: &[u32] = &[GL_UNIFORM_BUFFER];

const fn bound(on: &'static str, test: Test, limit: u32, targets: &'static [u32]) -> Bound {
    Bound { on, test, limit, targets }
}

#[rustfmt::skip]
pub const BOUNDS: [Bound; 20] = [
    bound("glActiveTexture.texture", Test::Unit, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, &[]),
    bound("glClientActiveTexture.texture", Test::Unit, GL_MAX_TEXTURE_COORDS, &[]),
    bound("glBindSampler.unit", Test::Below, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, &[]),
    bound("glBindBufferBase.index glBindBufferRange.index", Test::Below, GL_MAX_UNIFORM_BUFFER_BINDINGS, UNIFORMS),
    bound("glUniformBlockBinding.uniformBlockBinding", Test::Below, GL_MAX_UNIFORM_BUFFER_BINDINGS, &[]),
    bound("glBindBufferRange.offset", Test::MultipleOf, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, UNIFORMS),
    bound(ATTRIBUTES, Test::Below, GL_MAX_VERTEX_ATTRIBS, &[]),
    bound(FLAT, Test::AtMost, GL_MAX_TEXTURE_SIZE, PLAIN),
    bound(FLAT, Test::AtMost, GL_MAX_CUBE_MAP_TEXTURE_SIZE, CUBE),
    bound(FLAT, Test::AtMost, GL_MAX_RECTANGLE_TEXTURE_SIZE, RECTANGLE),
    bound(SLICES, Test::AtMost, GL_MAX_TEXTURE_SIZE, LAYERED),
    bound(SLICES, Test::AtMost, GL_MAX_3D_TEXTURE_SIZE, VOLUME),
    bound(DEPTHS, Test::AtMost, GL_MAX_3D_TEXTURE_SIZE, VOLUME),
    bound(DEPTHS, Test::AtMost, GL_MAX_ARRAY_TEXTURE_LAYERS, LAYERED),
    bound(RENDERBUFFERS, Test::AtMost, GL_MAX_RENDERBUFFER_SIZE, &[]),
    bound("glRenderbufferStorageMultisample.samples", Test::AtMost, GL_MAX_SAMPLES, &[]),
    bound("glTexImage2DMultisample.samples glTexImage3DMultisample.samples", Test::AtMost, GL_MAX_COLOR_TEXTURE_SAMPLES, &[]),
    bound("glDrawBuffers.n", Test::AtMost, GL_MAX_DRAW_BUFFERS, &[]),
    bound("glViewportIndexedf.index glViewportIndexedfv.index glScissorIndexed.index", Test::Below, GL_MAX_VIEWPORTS, &[]),
    bound(MAPS, Test::AtMost, GL_MAX_EVAL_ORDER, &[]),
];

/// The bounds on a function's arguments: each by its position in [`BOUNDS`], and the position of the argument.
pub fn bounds_of(function: &Function) -> impl Iterator<Item = (usize, usize)> {
    let all = BOUNDS.iter().enumerate().flat_map(|(at, bound)| bound.on.split(' ').map(move |place| (at, place)));
    all.filter_map(|(at, place)| {
        let param = place.strip_prefix(function.canonical.name())?.strip_prefix('.')?;
        Some((at, function.position(param).expect("a bound names a parameter")))
    })
}
