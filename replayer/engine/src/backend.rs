//! Fills the table of C functions: from the linked crates, or from a library.

use std::ffi::c_void;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cgltrace_api::{Family, Table, functions, id};

use cgltrace_cocoa::Cocoa;

use crate::Error;

const FRAMEWORK: &str = "/System/Library/Frameworks/OpenGL.framework/OpenGL";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum BackendChoice {
    #[cfg_attr(not(target_os = "macos"), default)]
    Builtin,
    /// Apple's own, on macOS, which has no driver for the builtin one.
    #[cfg_attr(target_os = "macos", default)]
    Native,
    Library(PathBuf),
}

impl FromStr for BackendChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "" => Err("a backend is `builtin`, `native` or the path of a library".to_owned()),
            "builtin" => Ok(Self::Builtin),
            "native" => Ok(Self::Native),
            path => Ok(Self::Library(path.into())),
        }
    }
}

impl fmt::Display for BackendChoice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Builtin => out.write_str("builtin"),
            Self::Native => out.write_str("native"),
            Self::Library(path) => path.display().fmt(out),
        }
    }
}

impl BackendChoice {
    /// What to give `dlopen`; `None` for `builtin`. A bare file name means the file here if there is one.
    pub fn library(&self) -> Result<Option<PathBuf>, Error> {
        match self {
            Self::Builtin => Ok(None),
            Self::Native if cfg!(target_os = "macos") => Ok(Some(FRAMEWORK.into())),
            Self::Native => Err(self.error("it is Apple's OpenGL framework, which only macOS has".to_owned())),
            Self::Library(path) => Ok(Some(path.canonicalize().unwrap_or_else(|_| path.clone()))),
        }
    }

    fn error(&self, cause: String) -> Error {
        Error::Backend { backend: self.to_string(), cause }
    }
}

/// A loaded backend. It stays loaded for the rest of the process.
pub struct Backend {
    table: Table,
    cocoa: Cocoa,
}

impl Backend {
    /// `machine` is a name, a path or RON text; empty leaves it to `CGLTRACE_MACHINE`. A process has one machine.
    ///
    /// This sets environment variables, so call it before starting threads.
    pub fn open(choice: &BackendChoice, machine: &str) -> Result<Self, Error> {
        if !machine.is_empty() {
            set_variable("CGLTRACE_MACHINE", machine)?;
        }
        if std::env::var_os("CGLTRACE_WINDOW").is_none() {
            set_variable("CGLTRACE_WINDOW", "0")?;
        }
        let (table, cocoa) = match choice.library()? {
            None => (builtin()?, Cocoa::default()),
            Some(path) => load(&path).map_err(|cause| choice.error(cause))?,
        };
        Ok(Self { table, cocoa })
    }

    /// Makes the backend of this process show its drawables in X11 windows. Call it before [`Self::open`].
    pub fn show_windows() -> Result<(), Error> {
        set_variable("CGLTRACE_WINDOW", "1")
    }

    /// Whether its windows are Cocoa's, which only its NSOpenGL classes can draw in.
    pub fn has_only_views(&self) -> bool {
        self.cocoa.lends_windows
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Whether this is cgltrace's implementation, linked in or loaded, which stands for the machine that it is given.
    pub fn is_ours(&self) -> bool {
        self.table.has(id::cgltraceLastReason)
    }
}

fn set_variable(name: &str, value: &str) -> Result<(), Error> {
    if value.contains('\0') {
        return Err(Error::Machine("a machine cannot hold a zero byte".to_owned()));
    }
    // SAFETY: a backend is opened before the process starts threads.
    unsafe { std::env::set_var(name, value) };
    Ok(())
}

fn builtin() -> Result<Table, Error> {
    if let Some(machine) = std::env::var("CGLTRACE_MACHINE").ok().filter(|machine| !machine.is_empty()) {
        cgltrace_cgl::use_machine(&machine).map_err(Error::Machine)?;
    }
    let base = cgltrace_cgl::table();
    let mut table = base.clone();
    cgltrace_agl::install(&mut table, &base);
    cgltrace_nsopengl::install(&mut table, &base);
    Ok(table)
}

fn load(path: &Path) -> Result<(Table, Cocoa), String> {
    // SAFETY: the user named this library as a CGL implementation, and it is never unloaded.
    let library = unsafe { libloading::Library::new(path) }
        .map_err(|error| std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string))?;
    let library = Box::leak(Box::new(library));
    // SAFETY: the symbol is only taken as an address.
    let find = |name: &str| unsafe { library.get::<*const c_void>(name) }.map_or(0, |it| *it as usize);
    let mut table = Table::load(|function| find(function.name));
    let cocoa = cgltrace_cocoa::install(&mut table, find);
    if cocoa.has_classes || functions(Family::Cgl).any(|function| table.has(function.id)) {
        Ok((table, cocoa))
    } else {
        Err("it exports no CGL function, and has no class NSOpenGLContext".to_owned())
    }
}
