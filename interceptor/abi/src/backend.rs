//! Finds the CGL that is to get the program's calls.

use std::ffi::{CStr, CString, OsStr, c_void};
use std::os::unix::ffi::OsStrExt;

use cgltrace_api::{Table, id};
#[cfg(not(target_os = "macos"))]
use cgltrace_frameworks::loader::system_dlopen;
use cgltrace_record::destination::BACKEND_VARIABLE;
use cgltrace_record::tell;
#[cfg(target_os = "macos")]
use libc::dlopen as system_dlopen;

pub enum Backend {
    Builtin,
    /// Apple's framework.
    Native(Table),
    /// The library that `--backend` names. It may wrap this one.
    Library(Table),
    /// This is a second copy of libcgl, within the backend of the first. The first records and counts frames.
    Behind,
}

fn named() -> Option<CString> {
    CString::new(std::env::var_os(BACKEND_VARIABLE).filter(|path| !path.is_empty())?.as_bytes()).ok()
}

/// Has a program that opens the backend for itself find libcgl's functions in place of the backend's.
/// On a Mac, dyld's interposing applies to `dlsym` too.
pub fn stand_in_front() {
    #[cfg(not(target_os = "macos"))]
    if let Some(path) = named().filter(|_| !is_behind()) {
        cgltrace_frameworks::loader::stand_in_for(path);
    }
}

impl Backend {
    pub fn find() -> Self {
        match named() {
            None if cfg!(target_os = "macos") => Self::Native(native()),
            None => Self::Builtin,
            Some(_) if is_behind() => Self::Behind,
            Some(path) => match load(&path) {
                table if table.has(id::CGLGetVersion) && !has_foreign_function(&table) => Self::Builtin,
                table => Self::Library(table),
            },
        }
    }
}

/// The implementation, whose layers reach CGL through `below`.
pub fn builtin(below: &Table) -> Table {
    let mut table = cgltrace_cgl::table();
    cgltrace_agl::install(&mut table, below);
    cgltrace_nsopengl::install(&mut table, below);
    table
}

/// `table`, with the functions of `others` in place of those at the addresses that `is_replaced` picks.
pub fn completed(table: &Table, others: &Table, is_replaced: fn(usize) -> bool) -> Table {
    Table::load(|it| if is_replaced(table.address(it.id)) { others } else { table }.address(it.id))
}

/// The framework, and the functions by which the recorder reads an IOSurface.
fn native() -> Table {
    Table::load(|function| match crate::exports::native(function.id) {
        0 if function.name.starts_with("IOSurface") => symbol(libc::RTLD_DEFAULT, function.name),
        address => address,
    })
}

/// A library that does not load has no function. One that does is global, so that the recorder can ask it more.
fn load(path: &CStr) -> Table {
    // SAFETY: the user named this library as a CGL implementation, and it is never unloaded.
    let library = unsafe { system_dlopen(path.as_ptr(), libc::RTLD_LAZY | libc::RTLD_GLOBAL) };
    if library.is_null() {
        // SAFETY: after a failure, `dlerror` gives a C string.
        let cause = unsafe { CStr::from_ptr(libc::dlerror()) }.to_string_lossy();
        tell(&format!("cannot load the backend {}: {cause}", OsStr::from_bytes(path.to_bytes()).display()));
        return Table::default();
    }
    Table::load(|function| symbol(library, function.name))
}

fn symbol(library: *mut c_void, name: &str) -> usize {
    // SAFETY: the library is open, and the name is a C string.
    CString::new(name).map_or(0, |name| unsafe { libc::dlsym(library, name.as_ptr()) as usize })
}

fn has_foreign_function(table: &Table) -> bool {
    cgltrace_api::FUNCTIONS.iter().any(|it| table.has(it.id) && !is_ours(table.address(it.id)))
}

/// Whether the program's own calls reach another copy of libcgl.
fn is_behind() -> bool {
    // SAFETY: null stands for the program. `RTLD_DEFAULT` would find our own first, as this library binds symbolically.
    let program = unsafe { system_dlopen(std::ptr::null(), libc::RTLD_LAZY) };
    // On a Mac no copy exports the name.
    let first = symbol(program, id::cgltraceLastReason.name());
    first != 0 && !is_ours(first)
}

pub fn is_ours(address: usize) -> bool {
    let library_at = |address: usize| {
        // SAFETY: `Dl_info` is plain data, and `dladdr` only looks the address up.
        unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            libc::dladdr(address as *const c_void, &mut info);
            info.dli_fbase
        }
    };
    library_at(address) == library_at(is_ours as *const () as usize)
}
