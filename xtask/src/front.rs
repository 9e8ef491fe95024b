//! Builds the library that takes the names of libGL, libGLX, libOpenGL and libEGL in front of a Linux program.
//!
//! It holds no behaviour. GL is libcgl's, which it depends on; GLX and EGL jump to libcgl's layers; and every other
//! function in Khronos's registries is there only so that a program which names it still loads.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use cgltrace_api::FunctionId;

use crate::cargo::{Built, output};
use crate::install::Tree;

const FOLDER: &str = "lib/cgltrace";
const NAME: &str = "libGL.so.1";
const OTHER_NAMES: [&str; 7] =
    ["libGL.so", "libGLX.so.0", "libGLX.so", "libOpenGL.so.0", "libOpenGL.so", "libEGL.so.1", "libEGL.so"];

fn functions(registry: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(registry);
    let name = |prototype: &str| Some(prototype.split_once("<name>")?.1.split_once('<')?.0.to_owned());
    text.split("<proto").skip(1).filter_map(name).collect()
}

fn source() -> String {
    let layers = [khronos_api::GLX_XML, khronos_api::EGL_XML].into_iter().flat_map(functions);
    let missing = functions(khronos_api::GL_XML).into_iter().filter(|name| FunctionId::from_name(name).is_none());
    let lines = layers.map(|name| format!("LAYER({name})\n")).chain(missing.map(|name| format!("MISSING({name})\n")));
    include_str!("../package/front.c").to_owned() + &lines.collect::<String>()
}

pub fn install(built: &Built, tree: &Tree) -> Result<()> {
    let scratch = built.folder().join(format!("front-{}", std::process::id()));
    let (code, versions, library) = (scratch.join("front.c"), scratch.join("versions"), scratch.join(NAME));
    fs::create_dir_all(&scratch)
        .and_then(|()| fs::write(&code, source()))
        .and_then(|()| fs::write(&versions, "CGLTRACE { global: gl*; egl*; local: *; };"))
        .with_context(|| format!("cannot write in {}", scratch.display()))?;
    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or_else(|| "cc".into()));
    compiler.args(["-shared", "-fPIC", "-s", "-o"]).arg(&library).arg(&code).arg("-L").arg(tree.0.join("lib"));
    compiler.args(["-Xlinker", "--version-script", "-Xlinker"]).arg(&versions);
    compiler.args([&format!("-Wl,-soname,{NAME}"), "-Wl,-rpath,$ORIGIN/..", "-Wl,-z,nodelete", "-lcgl"]);
    let installed = output(&mut compiler).and_then(|_| tree.copy(&library, FOLDER));
    _ = fs::remove_dir_all(&scratch);
    installed.with_context(|| format!("cannot build {NAME}"))?;
    OTHER_NAMES.iter().try_for_each(|other| tree.link(&format!("{FOLDER}/{other}"), NAME))
}
