//! What the end-to-end tests share: an install of this build, C programs compiled against it, and an X server.

mod images;
mod run;
mod xvfb;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub use cgltrace_engine::Image;
pub use images::{assert_same_frames, pixel, read_frames, read_image};
pub use run::{Ran, Run};
pub use xvfb::Xvfb;

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie inside the workspace")
}

/// A folder in cargo's target folder that outlasts the run.
fn workshop() -> PathBuf {
    let test = std::env::current_exe().expect("a test knows its path");
    let folder = test.ancestors().nth(2).expect("a test lies in target/PROFILE/deps").join("e2e");
    fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

/// This build, as `cargo xtask install` installs it.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        // Under cargo-nextest each test is a process of its own, and the first of a run installs for all.
        let (prefix, stamp) = (workshop().join("prefix"), workshop().join("run"));
        let lock = File::create(workshop().join("lock")).expect("the target folder is writable");
        lock.lock().expect("the target folder has locks");
        let run = std::env::var("NEXTEST_RUN_ID").ok();
        if run.is_none() || fs::read_to_string(&stamp).ok() != run {
            // `cargo xtask` would compile its dependencies again, with other features than the workspace's.
            Command::new(env!("CARGO")).current_dir(root()).args(["build", "--workspace"]).run_within(1800).success();
            let mut install =
                Command::new(workshop().parent().expect("it lies in target/PROFILE").with_file_name("debug/xtask"));
            install.args(["install", "--profile", "dev", "--prefix"]).arg(&prefix).run_within(1800).success();
            fs::write(stamp, run.unwrap_or_default()).expect("the target folder is writable");
        }
        prefix
    })
}

/// A command with no display, and with none of the settings of whoever runs the tests.
pub fn clean(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    let own = std::env::vars_os().map(|(name, _)| name).filter(|name| name.to_string_lossy().starts_with("CGLTRACE_"));
    // Cargo points LD_LIBRARY_PATH at the build, which has a libcgl too.
    for name in own.chain(["DISPLAY", "WAYLAND_DISPLAY", "LD_LIBRARY_PATH"].map(Into::into)) {
        command.env_remove(name);
    }
    command
}

/// The installed command.
pub fn cgltrace() -> Command {
    clean(prefix().join("bin/cgltrace"))
}

pub fn libcgl() -> PathBuf {
    prefix().join("lib/libcgl.so")
}

/// What `pkg-config --cflags --libs` gives for a package of the install.
pub fn pkg_config(package: &str) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    let flags =
        command.env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig")).args(["--cflags", "--libs", package]).run();
    // pkg-config escapes the spaces in a path.
    flags.success().stdout.replace("\\ ", "\0").split_whitespace().map(|flag| flag.replace('\0', " ")).collect()
}

/// Compiles a C, C++ or Objective-C file against the install, and gives the program. A relative path counts from `tests/`.
pub fn compile(source: impl AsRef<Path>) -> PathBuf {
    compile_with(source, &[])
}

/// As [`compile`], with more flags.
pub fn compile_with(source: impl AsRef<Path>, flags: &[&str]) -> PathBuf {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    let source = root().join("tests").join(source);
    let key = BuildHasherDefault::<DefaultHasher>::default().hash_one((&source, flags));
    let folder = workshop().join(format!("programs/{key:016x}"));
    fs::create_dir_all(&folder).expect("the target folder is writable");
    // Another test may be running the same program, so the new one takes its place in one step.
    let draft = tempfile::tempdir_in(&folder).expect("the target folder is writable");
    let name = source.file_stem().expect("a source file has a name");
    let (compiler, package) = match source.extension().and_then(|it| it.to_str()) {
        Some("c") => ("cc", "cgl"),
        Some("m") => ("gcc", "cgl-appkit"),
        _ => ("c++", "cgl"),
    };
    let mut compiler = Command::new(compiler);
    compiler.args(["-Wall", "-Werror", "-o"]).arg(draft.path().join(name)).arg(&source).args(flags);
    compiler.args(pkg_config(package)).args(["-pthread", "-lm"]).run().success();
    fs::rename(draft.path().join(name), folder.join(name)).expect("the target folder is writable");
    folder.join(name)
}

/// libcgl with the one fault that the variable `FAULT` names.
pub fn faulty_backend() -> PathBuf {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    let flags = ["-shared", "-fPIC", "-Wl,--no-as-needed"];
    LIBRARY.get_or_init(|| compile_with("clients/backends/faults.c", &flags)).clone()
}

/// A temporary folder outside the checkout. Its name has a space, as users' folders do.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    #[allow(clippy::new_without_default, reason = "making a folder is no default")]
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("cgltrace test ").tempdir().expect("there is a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.join(name), contents).expect("the temporary folder is writable");
        self.join(name)
    }

    /// Runs the installed command in this folder.
    #[track_caller]
    pub fn cgltrace(&self, args: &[&str]) -> Ran {
        cgltrace().current_dir(self.path()).args(args).run()
    }

    /// As [`Self::cgltrace`], with one more variable.
    #[track_caller]
    pub fn cgltrace_with(&self, (name, value): (&str, &str), args: &[&str]) -> Ran {
        cgltrace().current_dir(self.path()).env(name, value).args(args).run()
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Captures `program` into the file `trace` of this folder.
    #[track_caller]
    pub fn capture(&self, trace: &str, program: &Path, args: &[&str]) -> Ran {
        cgltrace().current_dir(self.path()).args(["capture", "-o", trace, "--"]).arg(program).args(args).run()
    }

    /// Replays the file `trace` of this folder, which has to verify, and gives its frames.
    #[track_caller]
    pub fn replay_frames(&self, trace: &str) -> Vec<Image> {
        let folder = format!("{trace} frames");
        self.cgltrace(&["replay", trace, "--snapshots", &folder]).success();
        read_frames(&self.join(&folder))
    }
}
