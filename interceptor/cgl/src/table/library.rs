//! The one library of this process, and its machine.

use std::sync::OnceLock;

use cgltrace_drawable::{Result, error};
use cgltrace_machine::{Machine, VARIABLE};

use crate::library::Cgl;
use crate::system::Config;

static MACHINE: OnceLock<Result<Machine>> = OnceLock::new();
static LIBRARY: OnceLock<Result<Cgl>> = OnceLock::new();

/// Chooses the machine in place of `CGLTRACE_MACHINE`: a built-in name, a path or RON text. A process has one machine,
/// so this fails if another is in use already.
pub fn use_machine(spec: &str) -> std::result::Result<(), String> {
    let wanted = Machine::resolve(spec).map_err(|error| error.to_string())?;
    match MACHINE.get_or_init(|| Ok(wanted.clone())) {
        Ok(machine) if *machine == wanted => Ok(()),
        _ => Err(format!("this process already runs on another machine than `{}`", wanted.name)),
    }
}

/// The machine in use as RON, with `host` filled in from the driver. Empty if the machine cannot be read.
pub fn machine_text() -> String {
    let machine = library().map(|library| library.machine()).or(machine());
    machine.map(Machine::to_text).unwrap_or_default()
}

fn machine() -> Result<&'static Machine> {
    let from_environment = || {
        let spec = std::env::var_os(VARIABLE).unwrap_or_default();
        // A program that ignores result codes would otherwise fail with no hint of the cause.
        let machine =
            Machine::resolve(&spec.to_string_lossy()).inspect_err(|error| eprintln!("cgltrace: {VARIABLE}: {error}"));
        machine.map_err(|error| error!(kCGLBadCodeModule, "{VARIABLE}: {error}"))
    };
    MACHINE.get_or_init(from_environment).as_ref().map_err(Clone::clone)
}

pub(crate) fn library() -> Result<&'static Cgl> {
    LIBRARY.get_or_init(|| Cgl::new(machine()?.clone(), Config::from_environment())).as_ref().map_err(Clone::clone)
}

/// The library, if anything has needed it yet.
pub(crate) fn started() -> Option<&'static Cgl> {
    LIBRARY.get()?.as_ref().ok()
}
