//! The Debian package.
//!
//! The tree goes whole into /usr/lib/cgltrace, since headers named Carbon/ and mach/ in /usr/include would lead other
//! builds to think that they are on a Mac. Links bring the rest to where it is looked for.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::cargo::{VERSION, output};
use crate::install::Tree;
use crate::packages;

const HOME: &str = "usr/lib/cgltrace";
/// What is opened or started only when it is needed, so that no binary names it.
const OPENED: &[&str] = &["libglu1-mesa", "libx11-6", "xvfb"];

/// Moves `tree`, which lies in `stage`, into a package in `out`.
pub fn pack(tree: &Path, stage: &Path, out: &Path) -> Result<()> {
    let Ok(architecture) = output(Command::new("dpkg").arg("--print-architecture")) else {
        eprintln!("xtask: the Debian package is left out: this system has no dpkg");
        return Ok(());
    };
    packages::ensure(&[&["dpkg-dev"]])?;
    let (top, architecture) = (stage.join("debian/cgltrace"), architecture.trim());
    let (package, home) = (Tree(&top), top.join(HOME));
    fs::create_dir_all(top.join("usr/lib"))
        .and_then(|()| fs::rename(tree, &home))
        .and_then(|()| fs::rename(home.join("share"), top.join("usr/share")))
        .with_context(|| format!("cannot fill {}", top.display()))?;
    package.link("usr/bin/cgltrace", "../lib/cgltrace/bin/cgltrace")?;
    for entry in fs::read_dir(home.join("lib/pkgconfig"))? {
        // pkg-config would count from the link's folder.
        let (path, prefix) = (entry?.path(), format!("prefix=/{HOME}"));
        let text = fs::read_to_string(&path)?.replace("prefix=${pcfiledir}/../..", &prefix);
        package.write(&format!("usr/lib/pkgconfig/{}", path.file_name().unwrap_or_default().display()), &text)?;
    }
    for name in ["cgl-config.cmake", "cgl-config-version.cmake"] {
        let text = format!("include(\"${{CMAKE_CURRENT_LIST_DIR}}/../../cgltrace/lib/cmake/cgl/{name}\")\n");
        package.write(&format!("usr/lib/cmake/cgl/{name}"), &text)?;
    }
    package.write(
        "usr/share/doc/cgltrace/copyright",
        "Under the terms of LICENSE-MIT or LICENSE-APACHE, at your choice.\n",
    )?;

    let size = output(Command::new("du").arg("-sk").arg(&top))?;
    let control = include_str!("../../package/control")
        .replace("@VERSION@", VERSION)
        .replace("@ARCHITECTURE@", architecture)
        .replace("@SIZE@", size.split_whitespace().next().unwrap_or("0"))
        .replace("@DEPENDS@", &[&[linked(&home, stage)?.as_str()], packages::DRIVER, OPENED].concat().join(", "));
    package.write("DEBIAN/control", &control)?;
    output(Command::new("chmod").args(["-R", "a+rX,go-w"]).arg(&top))?;
    let file = out.join(format!("cgltrace_{VERSION}_{architecture}.deb"));
    output(Command::new("dpkg-deb").args(["--root-owner-group", "-Zgzip", "--build"]).arg(&top).arg(&file))?;
    eprintln!("xtask: wrote {}", file.display());
    Ok(())
}

/// The packages of the libraries that the binaries are linked to, with their least versions. The Objective-C classes
/// are left out: whoever builds against them has GNUstep.
fn linked(home: &Path, stage: &Path) -> Result<String> {
    // It will not run outside a source package.
    Tree(stage).write("debian/control", "Source: cgltrace\n")?;
    let binaries = ["bin/cgltrace", "lib/libcgl.so", "lib/libcgltrace_clock.so"].map(|name| home.join(name));
    let answer = output(Command::new("dpkg-shlibdeps").current_dir(stage).args(["-O", "--warnings=0"]).args(binaries))?;
    Ok(answer.trim().trim_start_matches("shlibs:Depends=").to_owned())
}
