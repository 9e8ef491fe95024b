//! Builds for a Mac on Linux, with nothing of Apple's.
//!
//! | Need | From |
//! |---|---|
//! | Rust's standard library | rustup's target if that is installed; or else Debian's Rust, which comes with its source |
//! | A C compiler with a Mac's C headers, and the list of libSystem's names | Zig, from PyPI |
//! | The list of OpenGL.framework's names | Our own description |
//! | The linker | The LLD within this toolchain |

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cgltrace_api::{FUNCTIONS, Family};

use crate::cargo::{self, Built, Profile, output, root};
use crate::install::Tree;
use crate::packages;

pub const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
const ZIG: &str = "0.14.1";
const OLDEST_MACOS: &str = "11.0";
const DEBIAN_RUST: &[&str] = &["cargo-web", "rust-web-src", "rustc-web"];
const OPENGL: &str = "System/Library/Frameworks/OpenGL.framework";

/// The folder of the Zig that is installed in `tools`.
fn zig(tools: &Path) -> Result<PathBuf> {
    let folder = tools.join(format!("zig-{ZIG}"));
    if !folder.exists() {
        packages::ensure(&[&["python3-pip"]])?;
        let draft = folder.with_added_extension(format!("{}.new", std::process::id()));
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "install", "--quiet", "--no-compile", &format!("ziglang=={ZIG}"), "--target"]);
        output(pip.arg(&draft)).context("cannot install Zig with pip")?;
        fs::rename(&draft, &folder).with_context(|| format!("cannot create {}", folder.display()))?;
    }
    Ok(folder.join("ziglang"))
}

/// What a linker needs to know of a library, in Apple's text form.
fn stub(install_name: &str, symbols: &[String]) -> String {
    let targets = "[ arm64-macos, x86_64-macos ]";
    format!(
        "--- !tapi-tbd\ntbd-version: 4\ntargets: {targets}\ninstall-name: '{install_name}'\n\
         exports:\n  - targets: {targets}\n    symbols: [ {} ]\n...\n",
        symbols.join(", ")
    )
}

fn write_sdk(sdk: &Tree, zig: &Path) -> Result<()> {
    let list = zig.join("lib/libc/darwin/libSystem.tbd");
    let system = fs::read_to_string(&list).with_context(|| format!("cannot read {}", list.display()))?;
    // On a Mac these are links to libSystem. Rust's crates name libiconv, and call nothing in it.
    for name in ["System", "c", "m", "iconv"] {
        sdk.write(&format!("usr/lib/lib{name}.tbd"), &system)?;
    }
    let functions = FUNCTIONS.iter().filter(|function| matches!(function.family, Family::Cgl | Family::Gl));
    let symbols: Vec<String> = functions.map(|function| format!("_{}", function.name)).collect();
    sdk.write(&format!("{OPENGL}/OpenGL.tbd"), &stub(&format!("/{OPENGL}/Versions/A/OpenGL"), &symbols))
}

/// `cargo build` with a standard library for `target`.
fn cargo_build(target: &str, sysroot: &Path) -> Result<Command> {
    if sysroot.join("lib/rustlib").join(target).exists() {
        return Ok(cargo::cargo("build"));
    }
    packages::ensure(&[DEBIAN_RUST]).with_context(|| format!("or else run `rustup target add {target}`"))?;
    ensure!(Path::new("/usr/bin/cargo").exists(), "run `rustup target add {target}` first");
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.args(["build", "-Zbuild-std", "--manifest-path"]).arg(root().join("Cargo.toml"));
    cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTC", "/usr/bin/rustc");
    // It strips with this toolchain's rust-objcopy, which does not find its own LLVM.
    cargo.env("LD_LIBRARY_PATH", sysroot.join("lib"));
    Ok(cargo)
}

/// `host` is a build for this machine. Its folder gets the tools, and its command writes the man pages.
pub fn build(target: &str, profile: Profile, host: Built) -> Result<Built> {
    let tools = host.folder().with_file_name("mac");
    fs::create_dir_all(&tools).with_context(|| format!("cannot create {}", tools.display()))?;
    let (zig, sdk) = (zig(&tools)?, tools.join("MacOSX.sdk"));
    write_sdk(&Tree(&sdk), &zig)?;
    let sysroot = PathBuf::from(output(Command::new("rustc").args(["--print", "sysroot"]))?.trim());
    let binaries = sysroot.join("lib/rustlib").join(cargo::host()?).join("bin");
    ensure!(binaries.join("rust-lld").exists(), "{} lacks rust-lld; use a Rust from rustup", binaries.display());

    let mut cargo = cargo_build(target, &sysroot)?;
    cargo.args(["--target", target, "--package=cgltrace", "--package=cgltrace-abi", "--target-dir"]).arg(&tools);
    match profile {
        Profile::Release => cargo.arg("--release"),
        // This build is for seeing that everything links.
        Profile::Dev => cargo.args(["--config", "profile.dev.package.\"*\".opt-level=0"]).env("CARGO_INCREMENTAL", "0"),
    };
    // The names on the path may have no space in them, and the folders may.
    let path = env::var_os("PATH").unwrap_or_default();
    cargo.env("PATH", env::join_paths([zig, binaries].into_iter().chain(env::split_paths(&path)))?);
    let (variable, processor) = (target.replace('-', "_"), target.split('-').next().unwrap_or(target));
    let optimised = if matches!(profile, Profile::Release) { "-O2" } else { "-O0" };
    cargo.envs([
        (format!("CARGO_TARGET_{}_LINKER", variable.to_uppercase()), "rust-lld".to_owned()),
        (format!("CC_{variable}"), format!("zig cc -target {processor}-macos.{OLDEST_MACOS}")),
        (format!("AR_{variable}"), "zig ar".to_owned()),
        // The flags that cc would add are those of Apple's compiler.
        ("CRATE_CC_NO_DEFAULTS".to_owned(), "1".to_owned()),
        (format!("CFLAGS_{variable}"), format!("{optimised} -g0 -fno-sanitize=undefined")),
        ("HOST_CFLAGS".to_owned(), "-fPIC".to_owned()),
        ("MACOSX_DEPLOYMENT_TARGET".to_owned(), OLDEST_MACOS.to_owned()),
    ]);
    cargo.env("SDKROOT", sdk).env("ZIG_GLOBAL_CACHE_DIR", tools.join("zig-cache"));
    Ok(Built { runnable: host.runnable, ..cargo::built(&mut cargo, true)? })
}
