//! The attribute groups, from the state tables of OpenGL 2.1.

use cgltrace_api::gl::*;
use cgltrace_api::id::*;
use cgltrace_driver::Gl;

use super::commands::{Reader, STIPPLE_BYTES, Script};

/// A group's bit, its capabilities, which `GL_ENABLE_BIT` covers too, and what reads the rest of it.
type Group = (u32, &'static [u32], fn(&mut Reader));

const LIGHTS: [u32; 8] = [GL_LIGHT0, GL_LIGHT1, GL_LIGHT2, GL_LIGHT3, GL_LIGHT4, GL_LIGHT5, GL_LIGHT6, GL_LIGHT7];
const CLIP_PLANES: [u32; 6] =
    [GL_CLIP_PLANE0, GL_CLIP_PLANE1, GL_CLIP_PLANE2, GL_CLIP_PLANE3, GL_CLIP_PLANE4, GL_CLIP_PLANE5];
const TEXTURE_TARGETS: [(u32, u32); 5] = [
    (GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D),
    (GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D),
    (GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D),
    (GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP),
    (GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE),
];

// The current colour comes before the materials, which it may drive.
#[rustfmt::skip]
const GROUPS: [Group; 18] = [
    (GL_CURRENT_BIT, &[], current),
    (GL_ACCUM_BUFFER_BIT, &[], |it| it.set(glClearAccum, &[], &[GL_ACCUM_CLEAR_VALUE])),
    (GL_COLOR_BUFFER_BIT, &[GL_ALPHA_TEST, GL_BLEND, GL_DITHER, GL_COLOR_LOGIC_OP, GL_INDEX_LOGIC_OP,
        GL_FRAMEBUFFER_SRGB], color_buffer),
    (GL_DEPTH_BUFFER_BIT, &[GL_DEPTH_TEST], depth_buffer),
    (GL_EVAL_BIT, &[GL_AUTO_NORMAL], evaluators),
    (GL_FOG_BIT, &[GL_FOG, GL_COLOR_SUM], fog),
    (GL_HINT_BIT, &[], hints),
    (GL_LIGHTING_BIT, &[GL_LIGHTING, GL_COLOR_MATERIAL], lighting),
    (GL_LINE_BIT, &[GL_LINE_SMOOTH, GL_LINE_STIPPLE], lines),
    (GL_LIST_BIT, &[], |it| it.set(glListBase, &[], &[GL_LIST_BASE])),
    (GL_MULTISAMPLE_BIT, &[GL_MULTISAMPLE, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_ALPHA_TO_ONE, GL_SAMPLE_COVERAGE],
        |it| it.set(glSampleCoverage, &[], &[GL_SAMPLE_COVERAGE_VALUE, GL_SAMPLE_COVERAGE_INVERT])),
    (GL_PIXEL_MODE_BIT, &[], pixel_mode),
    (GL_POINT_BIT, &[GL_POINT_SMOOTH, GL_POINT_SPRITE], points),
    (GL_POLYGON_BIT, &[GL_CULL_FACE, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE, GL_POLYGON_OFFSET_FILL,
        GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_POINT], polygons),
    (GL_POLYGON_STIPPLE_BIT, &[], |it| it.push(glPolygonStipple, &[], it.ask(glGetPolygonStipple, &[], STIPPLE_BYTES))),
    (GL_SCISSOR_BIT, &[GL_SCISSOR_TEST], |it| it.set(glScissor, &[], &[GL_SCISSOR_BOX])),
    (GL_STENCIL_BUFFER_BIT, &[GL_STENCIL_TEST, GL_STENCIL_TEST_TWO_SIDE_EXT], stencil_buffer),
    (GL_TRANSFORM_BIT, &[GL_NORMALIZE, GL_RESCALE_NORMAL, GL_DEPTH_CLAMP], clip_planes),
];

/// The state that neutral surroundings replace, so it is read before them.
pub(super) fn read_outer(gl: Gl, mask: u32) -> Script {
    let mut reader = Reader::new(gl, false);
    let outer = [
        (GL_VIEWPORT_BIT, glViewport, GL_VIEWPORT),
        (GL_VIEWPORT_BIT, glDepthRange, GL_DEPTH_RANGE),
        (GL_TEXTURE_BIT, glActiveTexture, GL_ACTIVE_TEXTURE),
        (GL_TRANSFORM_BIT, glMatrixMode, GL_MATRIX_MODE),
    ];
    for (_, function, query) in outer.into_iter().filter(|(bit, ..)| mask & bit != 0) {
        reader.set(function, &[], &[query]);
    }
    reader.script
}

pub(super) fn read(mut reader: Reader, mask: u32) -> Script {
    let enables = |bit: u32| mask & (bit | GL_ENABLE_BIT) != 0;
    for (bit, capabilities, rest) in GROUPS {
        if mask & bit != 0 {
            rest(&mut reader);
        }
        reader.switches(capabilities.iter().copied().filter(|_| enables(bit)));
    }
    let maps = (GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4).chain(GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4);
    reader.switches(maps.filter(|_| enables(GL_EVAL_BIT)));
    reader.switches(LIGHTS.into_iter().filter(|_| enables(GL_LIGHTING_BIT)));
    reader.switches(CLIP_PLANES.into_iter().filter(|_| enables(GL_TRANSFORM_BIT)));
    let programs =
        [GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB, GL_VERTEX_PROGRAM_POINT_SIZE, GL_VERTEX_PROGRAM_TWO_SIDE];
    reader.switches(programs.into_iter().filter(|_| enables(0)));
    if enables(GL_TEXTURE_BIT) {
        let capabilities =
            || TEXTURE_TARGETS.map(|(target, _)| target).into_iter().chain(GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q);
        reader.each_unit(GL_MAX_TEXTURE_COORDS, |it, _| it.switches(capabilities()));
    }
    if mask & GL_TEXTURE_BIT != 0 {
        reader.each_unit(GL_MAX_TEXTURE_COORDS, |it, _| texture_environment(it));
        reader.each_unit(GL_MAX_TEXTURE_IMAGE_UNITS, |it, _| texture_objects(it));
    }
    reader.script
}

fn current(it: &mut Reader) {
    // Setting the raster position takes its colours and coordinates from the current ones.
    it.set(glColor4dv, &[], &[GL_CURRENT_RASTER_COLOR]);
    it.set(glSecondaryColor3dv, &[], &[GL_CURRENT_RASTER_SECONDARY_COLOR]);
    it.each_unit(GL_MAX_TEXTURE_COORDS, |it, unit| {
        it.set(glMultiTexCoord4dv, &[unit], &[GL_CURRENT_RASTER_TEXTURE_COORDS])
    });
    it.set(glWindowPos3dv, &[], &[GL_CURRENT_RASTER_POSITION]);
    if it.values(&[GL_CURRENT_RASTER_POSITION_VALID]) == Some(vec![0.0]) {
        // Far outside any view volume.
        it.push(glRasterPos4d, &[], Some(vec![1e30, 1e30, 1e30, 0.0]));
    }
    it.set(glColor4dv, &[], &[GL_CURRENT_COLOR]);
    it.set(glSecondaryColor3dv, &[], &[GL_CURRENT_SECONDARY_COLOR]);
    it.each_unit(GL_MAX_TEXTURE_COORDS, |it, unit| it.set(glMultiTexCoord4dv, &[unit], &[GL_CURRENT_TEXTURE_COORDS]));
    it.set(glNormal3dv, &[], &[GL_CURRENT_NORMAL]);
    it.set(glIndexd, &[], &[GL_CURRENT_INDEX]);
    it.set(glFogCoordd, &[], &[GL_CURRENT_FOG_COORD]);
    it.set(glEdgeFlag, &[], &[GL_EDGE_FLAG]);
    for index in 1..it.gl.uint(GL_MAX_VERTEX_ATTRIBS) {
        it.push(glVertexAttrib4dv, &[index], it.ask(glGetVertexAttribdv, &[index, GL_CURRENT_VERTEX_ATTRIB], 4));
    }
}

fn color_buffer(it: &mut Reader) {
    it.set(glAlphaFunc, &[], &[GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF]);
    it.set(glBlendFuncSeparate, &[], &[GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA]);
    it.set(glBlendEquationSeparate, &[], &[GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA]);
    it.set(glBlendColor, &[], &[GL_BLEND_COLOR]);
    it.set(glLogicOp, &[], &[GL_LOGIC_OP_MODE]);
    it.set(glColorMask, &[], &[GL_COLOR_WRITEMASK]);
    it.set(glIndexMask, &[], &[GL_INDEX_WRITEMASK]);
    it.set(glClearColor, &[], &[GL_COLOR_CLEAR_VALUE]);
    it.set(glClearIndex, &[], &[GL_INDEX_CLEAR_VALUE]);
    it.named(glClampColor, &[GL_CLAMP_FRAGMENT_COLOR, GL_CLAMP_READ_COLOR]);
}

fn depth_buffer(it: &mut Reader) {
    it.set(glDepthFunc, &[], &[GL_DEPTH_FUNC]);
    it.set(glDepthMask, &[], &[GL_DEPTH_WRITEMASK]);
    it.set(glClearDepth, &[], &[GL_DEPTH_CLEAR_VALUE]);
}

fn evaluators(it: &mut Reader) {
    it.set(glMapGrid1d, &[], &[GL_MAP1_GRID_SEGMENTS, GL_MAP1_GRID_DOMAIN]);
    let grid = it.values(&[GL_MAP2_GRID_SEGMENTS, GL_MAP2_GRID_DOMAIN]);
    it.push(glMapGrid2d, &[], grid.map(|values| [0, 2, 3, 1, 4, 5].map(|at| values[at]).to_vec()));
}

fn fog(it: &mut Reader) {
    it.named(
        glFogfv,
        &[GL_FOG_COLOR, GL_FOG_DENSITY, GL_FOG_START, GL_FOG_END, GL_FOG_INDEX, GL_FOG_MODE, GL_FOG_COORD_SRC],
    );
}

fn hints(it: &mut Reader) {
    it.named(
        glHint,
        &[GL_PERSPECTIVE_CORRECTION_HINT, GL_POINT_SMOOTH_HINT, GL_LINE_SMOOTH_HINT, GL_POLYGON_SMOOTH_HINT],
    );
    it.named(
        glHint,
        &[GL_FOG_HINT, GL_GENERATE_MIPMAP_HINT, GL_TEXTURE_COMPRESSION_HINT, GL_FRAGMENT_SHADER_DERIVATIVE_HINT],
    );
}

fn lighting(it: &mut Reader) {
    let colors = [GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR];
    // While it is on, the materials that it drives cannot be set.
    it.command(glDisable, &[GL_COLOR_MATERIAL]);
    it.set(glColorMaterial, &[], &[GL_COLOR_MATERIAL_FACE, GL_COLOR_MATERIAL_PARAMETER]);
    for face in [GL_FRONT, GL_BACK] {
        it.keyed(
            (glGetMaterialfv, glMaterialfv),
            face,
            &[colors, [GL_EMISSION, GL_SHININESS, GL_COLOR_INDEXES]].concat(),
        );
    }
    for light in LIGHTS {
        let names: Vec<u32> = colors.into_iter().chain(GL_POSITION..=GL_QUADRATIC_ATTENUATION).collect();
        it.keyed((glGetLightfv, glLightfv), light, &names);
    }
    it.named(
        glLightModelfv,
        &[GL_LIGHT_MODEL_AMBIENT, GL_LIGHT_MODEL_LOCAL_VIEWER, GL_LIGHT_MODEL_TWO_SIDE, GL_LIGHT_MODEL_COLOR_CONTROL],
    );
    it.set(glShadeModel, &[], &[GL_SHADE_MODEL]);
    it.set(glProvokingVertex, &[], &[GL_PROVOKING_VERTEX]);
    it.named(glClampColor, &[GL_CLAMP_VERTEX_COLOR]);
}

fn lines(it: &mut Reader) {
    it.set(glLineWidth, &[], &[GL_LINE_WIDTH]);
    it.set(glLineStipple, &[], &[GL_LINE_STIPPLE_REPEAT, GL_LINE_STIPPLE_PATTERN]);
}

fn pixel_mode(it: &mut Reader) {
    it.named(
        glPixelTransferf,
        &(GL_MAP_COLOR..=GL_RED_BIAS).chain(GL_GREEN_SCALE..=GL_DEPTH_BIAS).collect::<Vec<u32>>(),
    );
    it.set(glPixelZoom, &[], &[GL_ZOOM_X, GL_ZOOM_Y]);
}

fn points(it: &mut Reader) {
    it.set(glPointSize, &[], &[GL_POINT_SIZE]);
    it.named(glPointParameterfv, &[GL_POINT_SIZE_MIN, GL_POINT_SIZE_MAX, GL_POINT_FADE_THRESHOLD_SIZE]);
    it.named(glPointParameterfv, &[GL_POINT_DISTANCE_ATTENUATION, GL_POINT_SPRITE_COORD_ORIGIN]);
    it.each_unit(GL_MAX_TEXTURE_COORDS, |it, _| {
        it.keyed((glGetTexEnvfv, glTexEnvfv), GL_POINT_SPRITE, &[GL_COORD_REPLACE])
    });
}

fn polygons(it: &mut Reader) {
    it.set(glCullFace, &[], &[GL_CULL_FACE_MODE]);
    it.set(glFrontFace, &[], &[GL_FRONT_FACE]);
    it.set(glPolygonOffset, &[], &[GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS]);
    // A core context takes only both faces at once.
    let modes = it.values(&[GL_POLYGON_MODE]);
    it.push(glPolygonMode, &[GL_FRONT_AND_BACK], modes.as_ref().map(|modes| vec![modes[0]]));
    it.push(glPolygonMode, &[GL_BACK], modes.map(|modes| vec![modes[1]]));
}

fn stencil_buffer(it: &mut Reader) {
    it.set(glStencilFuncSeparate, &[GL_FRONT], &[GL_STENCIL_FUNC, GL_STENCIL_REF, GL_STENCIL_VALUE_MASK]);
    it.set(glStencilFuncSeparate, &[GL_BACK], &[GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_REF, GL_STENCIL_BACK_VALUE_MASK]);
    it.set(
        glStencilOpSeparate,
        &[GL_FRONT],
        &[GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS],
    );
    it.set(
        glStencilOpSeparate,
        &[GL_BACK],
        &[GL_STENCIL_BACK_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS],
    );
    it.set(glStencilMaskSeparate, &[GL_FRONT], &[GL_STENCIL_WRITEMASK]);
    it.set(glStencilMaskSeparate, &[GL_BACK], &[GL_STENCIL_BACK_WRITEMASK]);
    it.set(glClearStencil, &[], &[GL_STENCIL_CLEAR_VALUE]);
}

fn clip_planes(it: &mut Reader) {
    for plane in CLIP_PLANES {
        it.push(glClipPlane, &[plane], it.ask(glGetClipPlane, &[plane], 4));
    }
}

fn texture_environment(it: &mut Reader) {
    let basics =
        [GL_TEXTURE_ENV_MODE, GL_TEXTURE_ENV_COLOR, GL_COMBINE_RGB, GL_COMBINE_ALPHA, GL_RGB_SCALE, GL_ALPHA_SCALE];
    let operands =
        [GL_SRC0_RGB, GL_SRC0_ALPHA, GL_OPERAND0_RGB, GL_OPERAND0_ALPHA].into_iter().flat_map(|first| first..first + 3);
    it.keyed((glGetTexEnvfv, glTexEnvfv), GL_TEXTURE_ENV, &basics.into_iter().chain(operands).collect::<Vec<u32>>());
    it.keyed((glGetTexEnvfv, glTexEnvfv), GL_TEXTURE_FILTER_CONTROL, &[GL_TEXTURE_LOD_BIAS]);
    for coordinate in GL_S..=GL_Q {
        it.keyed((glGetTexGendv, glTexGendv), coordinate, &[GL_TEXTURE_GEN_MODE, GL_OBJECT_PLANE, GL_EYE_PLANE]);
    }
}

/// Where names are shared, a binding brings its parameters along. Elsewhere a name would mean another texture or
/// none, so the parameters go to the texture that is bound there.
fn texture_objects(it: &mut Reader) {
    #[rustfmt::skip]
    const PARAMETERS: [u32; 16] = [
        GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER, GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R,
        GL_TEXTURE_BORDER_COLOR, GL_TEXTURE_PRIORITY, GL_TEXTURE_MIN_LOD, GL_TEXTURE_MAX_LOD, GL_TEXTURE_BASE_LEVEL,
        GL_TEXTURE_MAX_LEVEL, GL_TEXTURE_LOD_BIAS, GL_DEPTH_TEXTURE_MODE, GL_TEXTURE_COMPARE_MODE,
        GL_TEXTURE_COMPARE_FUNC, GL_GENERATE_MIPMAP,
    ];
    // Texture 0 is one object for all units, so the first unit speaks for it.
    let first_unit = it.gl.uint(GL_ACTIVE_TEXTURE) == GL_TEXTURE0;
    for (target, binding) in TEXTURE_TARGETS {
        if it.shared {
            it.set(glBindTexture, &[target], &[binding]);
        }
        let named = it.gl.uint(binding) != 0;
        if (named && !it.shared) || (!named && first_unit) {
            it.keyed((glGetTexParameterfv, glTexParameterfv), target, &PARAMETERS);
        }
    }
}
