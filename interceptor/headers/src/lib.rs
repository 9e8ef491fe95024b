//! The C headers, in Apple's layout.
//!
//! Each file under `include/` is installed under its own name. A line `@generate NAME` in it is replaced by
//! declarations from the API description, so no function or constant of a recorded API is written here by hand.

mod declare;
mod gl;
mod sections;

use std::path::Path;
use std::{fs, io};

/// Headers that only bring in others: the umbrellas, and other names of one header.
const FORWARDS: &[(&str, &[&str])] = &[
    ("Availability.h", &["AvailabilityMacros.h"]),
    ("OpenGL/CGLContext.h", &["OpenGL/OpenGL.h"]),
    ("OpenGL/gluMacro.h", &["OpenGL/CGLMacro.h", "OpenGL/glu.h"]),
    ("AGL/aglContext.h", &["AGL/agl.h"]),
    ("AGL/gl.h", &["OpenGL/gl.h"]),
    ("AGL/glext.h", &["OpenGL/gl.h", "OpenGL/glext.h"]),
    ("AGL/glu.h", &["OpenGL/glu.h"]),
    ("CoreServices/CoreServices.h", &["CoreFoundation/CoreFoundation.h"]),
    ("CoreGraphics/CoreGraphics.h", &["CoreGraphics/CGDirectDisplay.h"]),
    ("ApplicationServices/ApplicationServices.h", &["CoreServices/CoreServices.h", "CoreGraphics/CoreGraphics.h"]),
    ("IOSurface/IOSurfaceAPI.h", &["IOSurface/IOSurface.h"]),
    ("IOSurface/IOSurfaceRef.h", &["IOSurface/IOSurface.h"]),
    ("Cocoa/Cocoa.h", &["AppKit/AppKit.h"]),
];

/// A Mac's file system ignores case, so its programs spell this name in several ways.
const SPELLINGS: [&str; 4] = ["OpenGL", "OpenGl", "Opengl", "opengl"];

pub struct Header {
    /// As in an `#include`.
    pub name: String,
    pub text: String,
}

/// Every header, under its proper name.
pub fn all() -> io::Result<Vec<Header>> {
    let mut headers = Vec::new();
    read_templates(&Path::new(env!("CARGO_MANIFEST_DIR")).join("include"), "", &mut headers)?;
    headers.extend(FORWARDS.iter().map(|(name, targets)| forward(name, targets)));
    headers.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(headers)
}

/// The other spellings of the headers of the OpenGL and GLUT frameworks.
pub fn other_spellings(headers: &[Header]) -> Vec<Header> {
    let mut others = ["GLUT/GLUT.h", "Glut/glut.h", "glut/glut.h"]
        .iter()
        .map(|name| forward(name, &["GLUT/glut.h"]))
        .collect::<Vec<_>>();
    for header in headers {
        let Some(file) = header.name.strip_prefix("OpenGL/") else { continue };
        let files =
            if file == "OpenGL.h" { SPELLINGS.map(|stem| format!("{stem}.h")).into() } else { vec![file.into()] };
        let names = SPELLINGS.iter().flat_map(|folder| files.iter().map(move |file| format!("{folder}/{file}")));
        others.extend(names.filter(|name| *name != header.name).map(|name| forward(&name, &[&header.name])));
    }
    others
}

fn forward(name: &str, targets: &[&str]) -> Header {
    Header { name: name.to_owned(), text: targets.iter().map(|target| format!("#include <{target}>\n")).collect() }
}

fn read_templates(folder: &Path, prefix: &str, headers: &mut Vec<Header>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            read_templates(&entry.path(), &format!("{name}/"), headers)?;
        } else {
            let text = expand(&name, &fs::read_to_string(entry.path())?)?;
            headers.push(Header { name, text });
        }
    }
    Ok(())
}

fn expand(name: &str, template: &str) -> io::Result<String> {
    let expand_line = |line: &str| match line.strip_prefix("@generate ") {
        Some(section) => sections::generate(section)
            .ok_or_else(|| io::Error::other(format!("{name}: there is no section `{section}` to generate"))),
        None => Ok(format!("{line}\n")),
    };
    template.lines().map(expand_line).collect()
}
