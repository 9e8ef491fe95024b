//! Builds libcgl-appkit, the Objective-C classes, where GNUstep and an Objective-C compiler are installed.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::cargo::{Built, VERSION, output, root};
use crate::install::Tree;

const SOURCES: [&str; 2] = ["interceptor/layers/appkit/NSOpenGL.m", "interceptor/layers/appkit/NSWindow.m"];

/// What a program needs to compile and link against Foundation.
struct Toolchain {
    compiler: String,
    cflags: Vec<String>,
    libs: Vec<String>,
}

/// The words that `gnustep-config` prints, less those that are a matter of taste or name a folder that is not there.
fn gnustep(question: &str) -> Option<Vec<String>> {
    let is_needed = |flag: &&str| match flag.split_at_checked(2) {
        Some(("-I" | "-L", folder)) => folder.starts_with('/') && fs::exists(folder).unwrap_or(false),
        Some(("-M" | "-W" | "-g" | "-O", _)) => false,
        _ => true,
    };
    let answer = output(Command::new("gnustep-config").arg(question)).ok()?;
    Some(answer.split_whitespace().filter(is_needed).map(str::to_owned).collect())
}

impl Toolchain {
    fn find() -> Option<Self> {
        let compiler = std::env::var("OBJC").unwrap_or_else(|_| "gcc".to_owned());
        let toolchain = Self { compiler, cflags: gnustep("--objc-flags")?, libs: gnustep("--base-libs")? };
        let mut probe = Command::new(&toolchain.compiler);
        probe.args(&toolchain.cflags).args([
            "-E",
            "-x",
            "objective-c",
            "-include",
            "Foundation/NSObject.h",
            "/dev/null",
        ]);
        probe.stdout(Stdio::null()).stderr(Stdio::null()).status().ok()?.success().then_some(toolchain)
    }

    /// Compiles against the headers and the libcgl in `tree`.
    fn compile(&self, tree: &Tree, library: &Path) -> Result<()> {
        let mut command = Command::new(&self.compiler);
        command.args(&self.cflags).args(["-O2", "-Wall", "-shared", "-fPIC", "-I"]).arg(tree.0.join("include"));
        command
            .args(SOURCES.map(|source| root().join(source)))
            .arg("-o")
            .arg(library)
            .arg("-L")
            .arg(tree.0.join("lib"));
        output(command.args(["-Wl,-soname,libcgl-appkit.so", "-Wl,-rpath,$ORIGIN", "-lcgl"]).args(&self.libs)).map(drop)
    }
}

pub fn install(built: &Built, tree: &Tree) -> Result<()> {
    let Some(toolchain) = Toolchain::find() else {
        eprintln!("xtask: libcgl-appkit is left out: it needs Debian's gobjc and libgnustep-base-dev, or the like");
        return Ok(());
    };
    let scratch = built.folder().join(format!("appkit-{}", std::process::id()));
    let library = scratch.join("libcgl-appkit.so");
    fs::create_dir_all(&scratch).with_context(|| format!("cannot create {}", scratch.display()))?;
    let installed = toolchain.compile(tree, &library).and_then(|()| tree.copy(&library, "lib"));
    _ = fs::remove_dir_all(&scratch);
    installed.context("cannot build libcgl-appkit")?;

    let package = include_str!("../package/cgl-appkit.pc")
        .replace("@VERSION@", VERSION)
        .replace("@CFLAGS@", &toolchain.cflags.join(" "))
        .replace("@LIBS@", &toolchain.libs.join(" "));
    tree.write("lib/pkgconfig/cgl-appkit.pc", &package)
}
