//! Functions and constants as C text.

use std::collections::HashSet;

use cgltrace_api::{Constant, Family, Function, GROUPS, Group, Param};

/// Apple's headers promise to leave these alone, where Khronos's do not.
pub fn apple_type(function: &Function, param: &Param) -> &'static str {
    match (function.name, param.name) {
        ("glShaderSourceARB", "string") => "const GLcharARB *const *",
        ("glVertexArrayRangeAPPLE" | "glFlushVertexArrayRangeAPPLE", "pointer") => "const void *",
        _ => param.c_type,
    }
}

fn declaration(function: &Function) -> String {
    function.params.iter().fold(function.c_declaration(), |text, param| {
        let [described, wanted] = [param.c_type, apple_type(function, param)].map(|it| format!("{it}{}", param.name));
        text.replacen(&described, &wanted, 1)
    })
}

pub fn prototypes<'a>(functions: impl IntoIterator<Item = &'a Function>) -> String {
    let body: String = functions.into_iter().map(|function| format!("extern {};\n", declaration(function))).collect();
    format!("#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{body}#ifdef __cplusplus\n}}\n#endif\n")
}

/// A type of pointer to each function, under the name that `name_of` gives.
pub fn pointer_types(functions: &[&Function], name_of: fn(&str) -> String) -> String {
    let line = |function: &&Function| {
        let pointer = format!("(*{})", name_of(function.name));
        format!("typedef {};\n", declaration(function).replacen(function.name, &pointer, 1))
    };
    functions.iter().map(line).collect()
}

/// GL's values are spelt as in Khronos's headers, so that a program may repeat a definition without a warning.
fn literal(constant: &Constant) -> String {
    match constant.value {
        -1 => "0xFFFFFFFFFFFFFFFF".to_owned(),
        value if constant.name.starts_with("GL_MAP_") || matches!(constant.name, "GL_POINTS" | "GL_LINES") => {
            format!("0x{value:04X}")
        }
        value if constant.name.ends_with("_IBM") => format!("0x{value:X}"),
        value if constant.name.ends_with("_BIT") || value > 0xFFFF => format!("0x{value:08X}"),
        value if value > 1 && (constant.name.starts_with("GL_") || constant.name.contains("Version")) => {
            format!("0x{value:04X}")
        }
        value => value.to_string(),
    }
}

/// Each constant once, though several groups may hold it.
pub fn defines<'a>(constants: impl IntoIterator<Item = &'a Constant>) -> String {
    let mut seen = HashSet::new();
    let fresh = constants.into_iter().filter(|constant| seen.insert(constant.name));
    fresh.map(|constant| format!("#define {} {}\n", constant.name, literal(constant))).collect()
}

/// With Apple's tag, which some programs use, if the group is a type.
pub fn enumeration(group: &Group) -> String {
    let members: Vec<String> =
        group.members.iter().map(|member| format!("    {} = {}", member.name, literal(member))).collect();
    let (name, members) = (group.name, members.join(",\n"));
    if group.is_type {
        format!("typedef enum _{name} {{\n{members}\n}} {name};\n\n")
    } else {
        format!("enum {{\n{members}\n}};\n\n")
    }
}

/// The constants that the description places in `header`.
pub fn constants_of(header: &str) -> String {
    let (enumerations, macros): (Vec<&Group>, Vec<&Group>) = GROUPS
        .iter()
        .filter(|group| group.header == header)
        .partition(|group| group.is_type || group.family == Family::NsOpenGl);
    enumerations.into_iter().map(enumeration).collect::<String>()
        + &defines(macros.iter().flat_map(|group| group.members))
}
