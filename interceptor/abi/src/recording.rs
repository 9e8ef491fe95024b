//! Puts the recorder in front of a backend.

use std::env;
use std::path::Path;
use std::sync::OnceLock;

use cgltrace_api::Table;
use cgltrace_format::Header;
use cgltrace_record::Destination;
use cgltrace_record::destination::{FILE_VARIABLE, RUN_VARIABLE};

pub fn destination() -> Option<Destination> {
    static DESTINATION: OnceLock<Destination> = OnceLock::new();
    let file = env::var_os(FILE_VARIABLE).filter(|file| !file.is_empty());
    let new = |file: std::ffi::OsString| {
        DESTINATION.get_or_init(|| Destination::new(Path::new(&file), env::var_os(RUN_VARIABLE)))
    };
    DESTINATION.get().or_else(|| file.map(new)).cloned()
}

/// Children have to learn of the run before the program starts any, and before it changes its directory.
pub fn tell_children() {
    for (name, value) in destination().iter().flat_map(Destination::environment) {
        if env::var_os(name).as_ref() != Some(&value) {
            // SAFETY: libraries are loaded before a program starts its threads, as a rule; `capture` has set both.
            unsafe { env::set_var(name, value) };
        }
    }
}

pub fn install_before_builtin(builtin: Table, destination: Destination) {
    // SAFETY: the table holds functions of this library.
    unsafe { cgltrace_record::install(builtin, None, Some(destination), own_header) };
}

/// Even with no destination the recorder is of use here: it knows the calls that come back from a backend which wraps
/// this library, and passes them to `builtin`.
pub fn install_before_foreign(foreign: Table, builtin: Table, destination: Option<Destination>) {
    // SAFETY: the tables hold functions of this library, or of one that is never unloaded.
    unsafe { cgltrace_record::install(foreign, Some(builtin), destination, foreign_header) };
}

fn foreign_header() -> Header {
    let program = env::current_exe().ok().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    let properties = [("program", program), ("frame-limit", crate::frames::limit().map(|limit| limit.to_string()))];
    Header {
        dialect: if cfg!(target_os = "macos") { "macos" } else { "" }.to_owned(),
        properties: properties.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect(),
        ..Header::default()
    }
}

fn own_header() -> Header {
    Header { machine: cgltrace_cgl::machine_text().trim().to_owned(), ..foreign_header() }
}
