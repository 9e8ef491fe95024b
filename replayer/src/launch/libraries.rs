//! Finds the libraries that belong to this command, and has the loader put them into a program.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

/// Names libcgl where it is not installed beside the command.
const LIBRARY_VARIABLE: &str = "CGLTRACE_LIBCGL";
/// The folder beside libcgl whose libraries have the names of the system's GL, GLX and EGL.
const LAYERS: &str = "cgltrace";
/// The first of those. Preloaded, it also comes before one that a program finds through `DT_RPATH`, or through a
/// library path that its start-up script has replaced.
const LAYERS_LIBRARY: &str = "libGL.so.1";
/// The library beside libcgl that stands in front of the C library's clocks.
const CLOCK: &str = "libcgltrace_clock.so";

/// In `../lib` of an install, or beside the command in a build.
fn find_libcgl() -> Result<PathBuf> {
    if let Some(named) = env::var_os(LIBRARY_VARIABLE).filter(|named| !named.is_empty()).map(PathBuf::from) {
        return named.canonicalize().with_context(|| format!("{LIBRARY_VARIABLE} names {}", named.display()));
    }
    let name = format!("libcgl{}", env::consts::DLL_SUFFIX);
    let command = env::current_exe().and_then(|it| it.canonicalize()).context("cannot tell where cgltrace is")?;
    let beside = ["../lib", "."].map(|folder| command.with_file_name(folder));
    let searched = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let mut folders = beside.into_iter().chain(env::split_paths(&searched).filter(|folder| folder.is_absolute()));
    match folders.find_map(|folder| folder.join(&name).canonicalize().ok()) {
        Some(library) => Ok(library),
        None => bail!(
            "cannot find {name} beside {}. `cargo install` does not install libraries: run `cargo xtask install \
             --prefix P` in a checkout or unpack a release tarball, then use P/bin/cgltrace or set \
             {LIBRARY_VARIABLE}=P/lib/{name}",
            command.display()
        ),
    }
}

fn prepend(command: &mut Command, variable: &str, first: &[&OsStr]) {
    if !first.is_empty() {
        let rest = env::var_os(variable).filter(|rest| !rest.is_empty());
        let all: Vec<OsString> = first.iter().map(Into::into).chain(rest).collect();
        command.env(variable, all.join(OsStr::new(":")));
    }
}

/// Whether a backend draws through the system's GL, and would find itself beneath the layers. It may open that only at
/// its first context, so the names in its file have to tell. A copy of libcgl finds its own way past them.
fn needs_system_gl(backend: &Path) -> bool {
    const NAMES: [&str; 8] =
        ["libEGL.", "libGL.", "libGLX.", "libOpenGL.", "libepoxy.", "libglfw.", "libSDL", "libwaffle"];
    let file = std::fs::read(backend).unwrap_or_default();
    // SAFETY: each pointer comes with its length.
    let names = |name: &str| unsafe {
        !libc::memmem(file.as_ptr().cast(), file.len(), name.as_ptr().cast(), name.len()).is_null()
    };
    NAMES.into_iter().any(names) && !names("cgltraceLayerFunction")
}

pub fn preload(command: &mut Command, has_clock: bool, backend: Option<&Path>) -> Result<()> {
    let libcgl = find_libcgl()?;
    let has = |character: char| libcgl.to_string_lossy().contains(character);
    ensure!(!has(':'), "the loader cannot preload {}: it has a colon", libcgl.display());
    if cfg!(target_os = "macos") {
        prepend(command, "DYLD_INSERT_LIBRARIES", &[libcgl.as_os_str()]);
        return Ok(());
    }
    let (layers, clock) = (libcgl.with_file_name(LAYERS), libcgl.with_file_name(CLOCK));
    ensure!(!has_clock || clock.is_file(), "--clock needs {}, which is missing", clock.display());
    let mut preloaded: Vec<&Path> = [libcgl.as_path()].into_iter().chain(has_clock.then_some(&*clock)).collect();
    let (mut folders, layers_library) = (Vec::<&Path>::new(), layers.join(LAYERS_LIBRARY));
    if layers_library.is_file() && !backend.is_some_and(needs_system_gl) {
        folders.push(&layers);
        preloaded.push(&layers_library);
    }
    // LD_PRELOAD splits at spaces, and LD_LIBRARY_PATH does not.
    if has(' ') {
        folders.extend(libcgl.parent());
        preloaded = preloaded.into_iter().filter_map(Path::file_name).map(Path::new).collect();
    }
    for (variable, paths) in [("LD_PRELOAD", preloaded), ("LD_LIBRARY_PATH", folders)] {
        prepend(command, variable, &paths.into_iter().map(Path::as_os_str).collect::<Vec<_>>());
    }
    Ok(())
}
