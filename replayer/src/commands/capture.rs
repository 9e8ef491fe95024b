//! `cgltrace capture`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};

use anyhow::Result;
use cgltrace_engine::{Backend, BackendChoice};
use cgltrace_record::destination::BACKEND_VARIABLE;
use cgltrace_record::{Destination, tell};

use crate::launch;

#[derive(clap::Args)]
pub struct Args {
    /// The trace to write. Other processes of the program get FILE with their process id before the extension
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The CGL to record in front of: `builtin`, `native` or the path of a library
    #[arg(long, value_name = "B", default_value = "builtin")]
    backend: BackendChoice,
    /// The name or file of a machine
    #[arg(long, value_name = "M", env = "CGLTRACE_MACHINE", hide_env_values = true)]
    machine: Option<String>,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    program: Vec<OsString>,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut command = launch::command(&args.program, args.machine.as_deref())?;
    command.env_remove(BACKEND_VARIABLE);
    if let Some(library) = args.backend.library()? {
        // Whether it loads is better found out now. Opening a backend would hide the program's windows.
        command.env("CGLTRACE_WINDOW", std::env::var_os("CGLTRACE_WINDOW").unwrap_or_default());
        Backend::open(&args.backend, "")?;
        command.env(BACKEND_VARIABLE, library);
    }
    record(command, &args.output).map(launch::exit_code)
}

/// Runs a command from [`launch::command`] with recording on, and leaves whole files however it ends.
pub fn record(mut command: Command, output: &Path) -> Result<ExitStatus> {
    let destination = Destination::new(output, None);
    let earlier = destination.siblings();
    let status = launch::wait_for(command.envs(destination.environment()))?;
    let others: Vec<PathBuf> = destination.siblings().into_iter().filter(|path| !earlier.contains(path)).collect();
    let named = (!destination.is_untouched()).then_some(&destination.path);
    for path in named.into_iter().chain(&others) {
        // A file that cannot be sealed still reads, and the recorder has told of the disk.
        _ = cgltrace_format::live::seal(path);
    }
    others.iter().for_each(|path| tell(&format!("another process of the program was recorded in {}", path.display())));
    if named.is_none() && others.is_empty() && is_writable(&destination.path) {
        tell(&nothing_recorded(output));
    }
    Ok(status)
}

/// Where it is not, the recorder has said so itself.
fn is_writable(path: &Path) -> bool {
    let folder = path.parent().unwrap_or(Path::new("."));
    (path.is_file() || !path.exists()) && tempfile::tempfile_in(folder).is_ok()
}

fn nothing_recorded(output: &Path) -> String {
    let causes = if cfg!(target_os = "macos") {
        "is protected by the system or has a hardened runtime, so that dyld ignored DYLD_INSERT_LIBRARIES"
    } else {
        "is linked statically or is set-user-ID, so that the loader ignored LD_PRELOAD; or takes its CGL from another \
         library with dlopen and dlsym"
    };
    format!(
        "nothing was recorded, and {} was not written. It may be that the program made no CGL, AGL or GL call; \
         cleared its environment before starting the process that does; {causes}",
        output.display()
    )
}
