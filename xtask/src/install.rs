//! `cargo xtask install`. Nothing in the tree names the prefix, so it can be moved.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::cargo::{self, Built, Profile, VERSION, root};
use crate::{appkit, front};

/// Files of the checkout, and the folders that they go to. `@VERSION@` in them is replaced.
const TEXTS: &[(&str, &str)] = &[
    ("xtask/package/cgl-config-version.cmake", "lib/cmake/cgl"),
    ("LICENSE-APACHE", "share/doc/cgltrace"),
    ("LICENSE-MIT", "share/doc/cgltrace"),
];
const LINUX_TEXTS: &[(&str, &str)] = &[
    ("xtask/package/cgl.pc", "lib/pkgconfig"),
    ("xtask/package/cgl-glut.pc", "lib/pkgconfig"),
    ("xtask/package/cgl-config.cmake", "lib/cmake/cgl"),
];
const MAC_TEXTS: &[(&str, &str)] =
    &[("xtask/package/mac/cgl.pc", "lib/pkgconfig"), ("xtask/package/mac/cgl-config.cmake", "lib/cmake/cgl")];

#[derive(clap::Args)]
pub struct Args {
    /// The folder that gets bin/, include/, lib/ and share/
    #[arg(long)]
    prefix: PathBuf,
    #[arg(long, default_value = "release")]
    profile: Profile,
}

pub fn run(args: Args) -> Result<ExitCode> {
    // A prefix that cannot be written should not cost a build first.
    fs::create_dir_all(&args.prefix).with_context(|| format!("cannot create {}", args.prefix.display()))?;
    install(&cargo::build(args.profile)?, &Tree(&args.prefix))?;
    println!("installed cgltrace {VERSION} in {}", args.prefix.display());
    Ok(ExitCode::SUCCESS)
}

pub fn install(built: &Built, tree: &Tree) -> Result<()> {
    tree.copy(&built.cgltrace, "bin")?;
    tree.copy(&built.libcgl, "lib")?;
    built.clock.iter().try_for_each(|clock| tree.copy(clock, "lib"))?;
    let headers = cgltrace_headers::all().context("cannot generate the headers")?;
    for header in &headers {
        tree.write(&format!("include/{}", header.name), &header.text)?;
    }
    for other in cgltrace_headers::other_spellings(&headers) {
        // Where the file system ignores case, this is the header itself.
        let name = format!("include/{}", other.name);
        if !tree.0.join(&name).exists() {
            tree.write(&name, &other.text)?;
        }
    }
    for (source, folder) in TEXTS.iter().chain(if built.is_for_mac { MAC_TEXTS } else { LINUX_TEXTS }) {
        let text = fs::read_to_string(root().join(source)).with_context(|| format!("cannot read {source}"))?;
        let name = source.rsplit('/').next().unwrap_or(source);
        tree.write(&format!("{folder}/{name}"), &text.replace("@VERSION@", VERSION))?;
    }
    cargo::output(Command::new(&built.runnable).arg("manuals").arg(tree.0.join("share")))?;
    // A Mac has the real classes, and neither GLX nor EGL.
    if built.is_for_mac { Ok(()) } else { front::install(built, tree).and_then(|()| appkit::install(built, tree)) }
}

/// The folder that is being filled.
pub struct Tree<'a>(pub &'a Path);

impl Tree<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        Self::replace(&self.0.join(name), |draft| fs::write(draft, text))
    }

    pub fn copy(&self, source: &Path, folder: &str) -> Result<()> {
        let name = source.file_name().with_context(|| format!("{} is not a file", source.display()))?;
        Self::replace(&self.0.join(folder).join(name), |draft| fs::copy(source, draft).map(drop))
    }

    pub fn link(&self, name: &str, target: &str) -> Result<()> {
        Self::replace(&self.0.join(name), |draft| std::os::unix::fs::symlink(target, draft))
    }

    /// Renames a finished file into place, so that a program which runs from the old one is not disturbed.
    fn replace(path: &Path, fill: impl FnOnce(&Path) -> std::io::Result<()>) -> Result<()> {
        let draft = path.with_added_extension(format!("{}.new", std::process::id()));
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fill(&draft))
            .and_then(|()| fs::rename(&draft, path))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}
