//! GL's headers. They divide GL as a Mac's do, because programs test the feature macros and reuse undeclared names.

use cgltrace_api::{Family, Function, GROUPS, Group, Role, functions};

use crate::declare::{apple_type, defines, pointer_types, prototypes};

/// Extensions that a Mac offers only to the core profile.
const CORE_ONLY: &str = "ARB_texture_storage ARB_internalformat_query ARB_blend_func_extended ARB_ES2_compatibility \
    ARB_explicit_attrib_location ARB_gpu_shader5 ARB_gpu_shader_fp64 ARB_occlusion_query2 ARB_sampler_objects \
    ARB_separate_shader_objects ARB_shader_bit_encoding ARB_shader_subroutine ARB_tessellation_shader \
    ARB_texture_buffer_object_rgb32 ARB_texture_gather ARB_texture_query_lod ARB_texture_rgb10_a2ui \
    ARB_texture_swizzle ARB_timer_query ARB_transform_feedback2 ARB_transform_feedback3 ARB_vertex_attrib_64bit \
    ARB_vertex_type_2_10_10_10_rev ARB_viewport_array ARB_draw_indirect ARB_texture_cube_map_array \
    ARB_map_buffer_range ARB_vertex_array_object ARB_draw_buffers_blend ARB_sample_shading \
    ARB_shading_language_include";

/// Extensions that it offers to both profiles.
const BOTH: &str = "ARB_instanced_arrays EXT_debug_marker EXT_texture_compression_s3tc EXT_texture_filter_anisotropic \
    EXT_texture_mirror_clamp EXT_texture_sRGB EXT_texture_sRGB_decode APPLE_client_storage APPLE_flush_render \
    APPLE_rgb_422 APPLE_row_bytes APPLE_texture_range APPLE_ycbcr_422 ATI_texture_mirror_once NV_texture_barrier \
    EXT_debug_label EXT_framebuffer_multisample_blit_scaled EXT_depth_bounds_test APPLE_object_purgeable";

fn is_in(list: &str, feature: &str) -> bool {
    list.split_whitespace().any(|name| feature.strip_prefix("GL_") == Some(name))
}

fn is_version(feature: &str) -> bool {
    feature.starts_with("GL_VERSION_")
}

fn is_legacy_version(feature: &str) -> bool {
    (is_version(feature) && feature < "GL_VERSION_3") || feature == "GL_ARB_imaging"
}

fn is_legacy_extension(feature: &str) -> bool {
    !is_version(feature) && !is_in(CORE_ONLY, feature)
}

fn is_core_extension(feature: &str) -> bool {
    is_in(CORE_ONLY, feature) || is_in(BOTH, feature)
}

/// The versions and extensions that `wanted` accepts.
fn features(wanted: fn(&str) -> bool) -> impl Iterator<Item = &'static Group> {
    GROUPS.iter().filter(move |group| group.name.starts_with("GL_") && wanted(group.name))
}

fn feature_macros(wanted: fn(&str) -> bool) -> String {
    features(wanted).map(|feature| format!("#define {} 1\n", feature.name)).collect()
}

fn constants(wanted: fn(&str) -> bool) -> String {
    defines(features(wanted).flat_map(|feature| feature.members))
}

fn comes_with(function: &Function, wanted: fn(&str) -> bool) -> bool {
    function.origins.iter().any(|origin| wanted(origin))
}

fn commands(wanted: impl Fn(&Function) -> bool) -> Vec<&'static Function> {
    functions(Family::Gl).filter(|function| wanted(function)).collect()
}

fn khronos_pointer_name(function: &str) -> String {
    format!("PFN{}PROC", function.to_uppercase())
}

pub fn legacy() -> String {
    let commands = commands(|function| comes_with(function, is_legacy_version));
    constants(is_legacy_version) + &prototypes(commands)
}

pub fn legacy_features() -> String {
    feature_macros(is_legacy_version)
}

pub fn legacy_extension_features() -> String {
    feature_macros(is_legacy_extension)
}

/// Every constant is here, as a constant takes no name away from the program.
pub fn legacy_extensions() -> String {
    let commands = commands(|it| comes_with(it, is_legacy_extension) && !comes_with(it, is_legacy_version));
    format!(
        "{}{}#ifndef GL_GLEXT_FUNCTION_POINTERS\n{}#endif\n",
        constants(|feature| !is_legacy_version(feature)),
        pointer_types(&commands, |function| format!("{function}ProcPtr")),
        prototypes(commands.iter().copied()),
    )
}

pub fn core() -> String {
    let commands = commands(|function| function.core);
    let constants = defines(Group::named("CoreProfile").into_iter().flat_map(|group| group.members));
    feature_macros(is_version) + &constants + &pointer_types(&commands, khronos_pointer_name) + &prototypes(commands)
}

pub fn core_extensions() -> String {
    let commands = commands(|function| comes_with(function, is_core_extension) && !function.core);
    feature_macros(is_core_extension)
        + &constants(is_core_extension)
        + &pointer_types(&commands, khronos_pointer_name)
        + &prototypes(commands)
}

/// For each command, a function that runs it on a given context, and a macro of the command's name that calls that.
pub fn macros() -> String {
    functions(Family::Gl).map(context_macro).collect()
}

fn context_macro(function: &Function) -> String {
    let name = function.name;
    let arguments: Vec<String> = (0..function.params.len()).map(|at| format!("a{at}")).collect();
    let params: String = function
        .params
        .iter()
        .zip(&arguments)
        .map(|(param, argument)| format!(", {} {argument}", apple_type(function, param)))
        .collect();
    let passed: String = arguments.iter().map(|argument| format!(", {argument}")).collect();
    let arguments = arguments.join(", ");
    // The context stays in place from glBegin to glEnd.
    let leave = "cgltraceMacroLeave(); ".repeat(match function.role {
        Role::Begin => 0,
        Role::End => 2,
        _ => 1,
    });
    let result = function.result.c_type;
    let (declare, keep, give) =
        if function.returns() { (format!("{result} r; "), "r = ", "return r; ") } else { (String::new(), "", "") };
    format!(
        "CGLTRACE_INLINE {result} cgltrace_{name}(CGLContextObj c{params}) {{ {declare}cgltraceMacroEnter(c); \
         {keep}{name}({arguments}); {leave}{give}}}\n\
         #define {name}({arguments}) cgltrace_{name}(CGLTRACE_MACRO_TARGET{passed})\n"
    )
}
