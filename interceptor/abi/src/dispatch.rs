//! Decides where the exports lead: to the implementation or a foreign library, with or without the recorder.

use std::env;
use std::ffi::{OsStr, c_void};
use std::path::Path;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Once, OnceLock};

use cgltrace_api::{FUNCTION_COUNT, FUNCTIONS, FunctionId, Table, id};
use cgltrace_format::Header;
use cgltrace_record::destination::{BACKEND_VARIABLE, FILE_VARIABLE, RUN_VARIABLE};
use cgltrace_record::{Destination, tell};

static TARGETS: [AtomicUsize; FUNCTION_COUNT] = [const { AtomicUsize::new(0) }; _];

#[inline(always)]
pub fn target(function: FunctionId) -> usize {
    match TARGETS[function.index()].load(Acquire) {
        0 => first_target(function),
        address => address,
    }
}

/// Whether the exports lead to the implementation with no recorder between.
static IS_DIRECT: AtomicBool = AtomicBool::new(false);

/// As [`target`], but past the implementation's own entry point where that would only jump on. Zero before the first
/// call.
#[inline(always)]
pub fn gl_target(function: FunctionId) -> usize {
    let bound = cgltrace_cgl::bound_dispatch();
    if IS_DIRECT.load(Relaxed) && !bound.is_null() {
        // SAFETY: a dispatch table has an entry for each function, and is never freed.
        unsafe { *bound.add(function.index()) }
    } else {
        TARGETS[function.index()].load(Acquire)
    }
}

#[cold]
fn first_target(function: FunctionId) -> usize {
    static CHOOSE: Once = Once::new();
    CHOOSE.call_once(|| {
        let table = choose();
        FUNCTIONS.iter().zip(&TARGETS).for_each(|(function, target)| target.store(table.address(function.id), Release));
    });
    TARGETS[function.index()].load(Acquire)
}

fn destination() -> Option<Destination> {
    static DESTINATION: OnceLock<Destination> = OnceLock::new();
    let file = env::var_os(FILE_VARIABLE).filter(|file| !file.is_empty());
    let new = |file: std::ffi::OsString| {
        DESTINATION.get_or_init(|| Destination::new(Path::new(&file), env::var_os(RUN_VARIABLE)))
    };
    DESTINATION.get().or_else(|| file.map(new)).cloned()
}

/// The implementation, whose AGL and NSOpenGL reach CGL through `below`, or directly without one.
fn builtin(below: Option<&Table>) -> Table {
    let base = cgltrace_cgl::table();
    let mut table = base.clone();
    cgltrace_agl::install(&mut table, below.unwrap_or(&base));
    cgltrace_nsopengl::install(&mut table, below.unwrap_or(&base));
    table
}

fn choose() -> Table {
    let foreign = if cfg!(target_os = "macos") {
        Some(Table::load(|function| crate::exports::native(function.id)))
    } else {
        env::var_os(BACKEND_VARIABLE).filter(|path| !path.is_empty()).map(|path| load(&path))
    };
    let is_foreign = |table: &Table| FUNCTIONS.iter().any(|it| table.has(it.id) && !is_ours(table.address(it.id)));
    // A second copy of this library, loaded as the backend of the first, leaves the recording to the first.
    let is_in_front = || foreign.as_ref().is_none_or(is_foreign) || is_ours(global_symbol());
    let Some(destination) = destination().filter(|_| is_in_front()) else {
        IS_DIRECT.store(true, Relaxed);
        return builtin(None);
    };

    let wrappers = cgltrace_record::wrappers();
    let own = builtin(Some(&wrappers));
    // SAFETY: the tables hold functions of this library, or of one that is never unloaded.
    unsafe {
        match foreign.filter(|table| !table.has(id::CGLGetVersion) || is_foreign(table)) {
            Some(foreign) => {
                // What the foreign library only inherits from this one is the implementation's.
                let found =
                    |id: FunctionId| if is_ours(foreign.address(id)) { own.address(id) } else { foreign.address(id) };
                cgltrace_record::install(Table::load(|it| found(it.id)), Some(own), destination, foreign_header);
            }
            None => cgltrace_record::install(own, None, destination, own_header),
        }
    }
    wrappers
}

fn load(path: &OsStr) -> Table {
    // SAFETY: the user named this library as a CGL implementation, and it is never unloaded.
    match unsafe { libloading::Library::new(path) } {
        Ok(library) => {
            let library = Box::leak(Box::new(library));
            // SAFETY: the symbol is only taken as an address.
            Table::load(|function| unsafe { library.get::<*const c_void>(function.name) }.map_or(0, |it| *it as usize))
        }
        Err(error) => {
            let cause = std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
            tell(&format!("cannot load the backend {}: {cause}", path.display()));
            Table::default()
        }
    }
}

/// The CGL that the program's own calls reach.
fn global_symbol() -> usize {
    // SAFETY: the name is a C string. `RTLD_DEFAULT` would find our own first, as this library binds symbolically.
    unsafe { libc::dlsym(libc::dlopen(std::ptr::null(), libc::RTLD_LAZY), c"CGLGetVersion".as_ptr()) as usize }
}

fn is_ours(address: usize) -> bool {
    let library_at = |address: usize| {
        // SAFETY: `Dl_info` is plain data, and `dladdr` only looks the address up.
        unsafe {
            let mut info: libc::Dl_info = std::mem::zeroed();
            libc::dladdr(address as *const c_void, &mut info);
            info.dli_fbase
        }
    };
    library_at(address) == library_at(TARGETS.as_ptr() as usize)
}

fn foreign_header() -> Header {
    let program = env::current_exe().ok().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    Header {
        dialect: if cfg!(target_os = "macos") { "macos" } else { "" }.to_owned(),
        properties: program.map(|program| ("program".to_owned(), program)).into_iter().collect(),
        ..Header::default()
    }
}

fn own_header() -> Header {
    Header { machine: cgltrace_cgl::machine_text().trim().to_owned(), ..foreign_header() }
}

/// Children have to learn of the run before the program starts any, and before it changes its directory.
extern "C" fn on_load() {
    for (name, value) in destination().iter().flat_map(Destination::environment) {
        if env::var_os(name).as_ref() != Some(&value) {
            // SAFETY: libraries are loaded before a program starts its threads, as a rule; `capture` has set both.
            unsafe { env::set_var(name, value) };
        }
    }
}

/// Runs after the program's own exit handlers, so that their calls are recorded.
extern "C" fn on_exit() {
    cgltrace_record::finish();
}

#[used]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_os = "macos"), unsafe(link_section = ".init_array"))]
static ON_LOAD: extern "C" fn() = on_load;

#[used]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_term_func"))]
#[cfg_attr(not(target_os = "macos"), unsafe(link_section = ".fini_array"))]
static ON_EXIT: extern "C" fn() = on_exit;
