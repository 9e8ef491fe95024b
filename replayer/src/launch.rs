//! Starts a program with libcgl loaded into it.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};

use anyhow::{Context, Result, bail, ensure};
use cgltrace_machine::Machine;

/// Names libcgl where it is not installed beside the command.
const LIBRARY_VARIABLE: &str = "CGLTRACE_LIBCGL";

/// The libcgl that belongs to this command: in `../lib` of an install, or beside it in a build.
pub fn find_libcgl() -> Result<PathBuf> {
    if let Some(named) = env::var_os(LIBRARY_VARIABLE).filter(|named| !named.is_empty()).map(PathBuf::from) {
        return named.canonicalize().with_context(|| format!("{LIBRARY_VARIABLE} names {}", named.display()));
    }
    let name = format!("libcgl{}", env::consts::DLL_SUFFIX);
    let command = env::current_exe().context("cannot tell where cgltrace is")?;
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

fn prepend(command: &mut Command, variable: &str, first: &OsStr) {
    let mut value = first.to_owned();
    if let Some(rest) = env::var_os(variable).filter(|rest| !rest.is_empty()) {
        value.extend([OsStr::new(":"), &rest]);
    }
    command.env(variable, value);
}

/// The command for `program` and its arguments, with libcgl preloaded and set to `machine`.
pub fn command(program: &[OsString], machine: Option<&str>) -> Result<Command> {
    let (name, arguments) = program.split_first().context("name a program after `--`")?;
    let (mut command, library) = (Command::new(name), find_libcgl()?);
    command.args(arguments);
    ensure!(
        !library.to_string_lossy().contains(':'),
        "the loader cannot preload {}: it has a colon",
        library.display()
    );
    match (library.parent(), library.file_name()) {
        _ if cfg!(target_os = "macos") => prepend(&mut command, "DYLD_INSERT_LIBRARIES", library.as_os_str()),
        // LD_PRELOAD splits at spaces, and LD_LIBRARY_PATH does not.
        (Some(folder), Some(file)) if library.to_string_lossy().contains(' ') => {
            prepend(&mut command, "LD_LIBRARY_PATH", folder.as_os_str());
            prepend(&mut command, "LD_PRELOAD", file);
        }
        _ => prepend(&mut command, "LD_PRELOAD", library.as_os_str()),
    }
    // As text, so that a mistake shows now and the program may change its directory.
    if let Some(machine) = machine {
        command.env(cgltrace_machine::VARIABLE, Machine::resolve(machine)?.to_text());
    }
    Ok(command)
}

static CHILD: AtomicI32 = AtomicI32::new(0);

extern "C" fn pass_on(signal: libc::c_int) {
    if let child @ 1.. = CHILD.load(Ordering::Relaxed) {
        // SAFETY: `kill` may be called in a signal handler.
        unsafe { libc::kill(child, signal) };
    }
}

/// Runs the program to its end. A signal that would end this process goes to the program instead.
pub fn wait_for(command: &mut Command) -> Result<ExitStatus> {
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    CHILD.store(child.id() as i32, Ordering::Relaxed);
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
        // SAFETY: the handler only loads an atomic and calls `kill`.
        unsafe { libc::signal(signal, pass_on as *const () as libc::sighandler_t) };
    }
    let status = child.wait();
    CHILD.store(0, Ordering::Relaxed);
    status.context("cannot wait for the program")
}

/// The program's status as a shell gives it: 128 and the signal for one that was killed.
pub fn exit_code(status: ExitStatus) -> ExitCode {
    ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
