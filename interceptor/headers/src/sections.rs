//! What each `@generate` line stands for.

use cgltrace_api::{FUNCTIONS, Family, Function, Group};

use crate::declare::{constants_of, enumeration, prototypes};
use crate::gl;

/// The CGL functions that Apple declares outside `OpenGL.h`.
const ELSEWHERE: [(&str, &[&str]); 3] = [
    ("CGLCurrent.h", &["CGLSetCurrentContext", "CGLGetCurrentContext"]),
    ("CGLDevice.h", &["CGLGetShareGroup", "CGLGetDeviceFromGLRenderer"]),
    ("CGLIOSurface.h", &["CGLTexImageIOSurface2D"]),
];

/// The header that declares a function other than a GL command.
fn home(function: &Function) -> &'static str {
    match (function.family, function.origins[0]) {
        // Programs declare these for themselves, with types of their own, so no header of Apple's may.
        (Family::Cgl, "no header") => "cgltrace.h",
        (Family::Cgl, _) => {
            ELSEWHERE.iter().find(|(_, names)| names.contains(&function.name)).map_or("OpenGL.h", |(header, _)| header)
        }
        (Family::Agl, _) => "agl.h",
        (Family::NsOpenGl, _) => "nsopengl.h",
        (_, origin) => origin,
    }
}

pub fn generate(section: &str) -> Option<String> {
    Some(match section.split_once(' ')? {
        ("functions", header) => {
            FUNCTIONS.iter().find(|function| home(function) == header)?;
            prototypes(FUNCTIONS.iter().filter(|function| home(function) == header))
        }
        ("constants", header) => Some(constants_of(header)).filter(|text| !text.is_empty())?,
        ("enumeration", group) => enumeration(Group::named(group)?),
        ("gl", "legacy") => gl::legacy(),
        ("gl", "legacy-features") => gl::legacy_features(),
        ("gl", "legacy-extension-features") => gl::legacy_extension_features(),
        ("gl", "legacy-extensions") => gl::legacy_extensions(),
        ("gl", "core") => gl::core(),
        ("gl", "core-extensions") => gl::core_extensions(),
        ("gl", "macros") => gl::macros(),
        _ => return None,
    })
}
