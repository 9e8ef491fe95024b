//! Keeps the driver alive for as long as the process is.
//!
//! A Mac's GL works in every exit handler and destructor. Mesa and LLVM tear themselves down in exit handlers of their
//! own, which run before any that the program registered earlier. They only free memory and stop threads, as the end
//! of the process does anyway, so we keep them from being registered.
//!
//! Exporting `__cxa_atexit` would do that only where libcgl comes before the C library in the order of lookup. So while
//! the driver loads, the C library's own entry in its symbol table leads here instead.

use std::ffi::{CStr, c_int, c_void};
use std::fs::OpenOptions;
use std::mem::MaybeUninit;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;

use parking_lot::Mutex;

type Register = unsafe extern "C" fn(handler: usize, argument: usize, library: usize) -> c_int;

const FUNCTION: &CStr = c"__cxa_atexit";
/// `RTLD_DL_SYMENT`
const SYMBOL_ENTRY: c_int = 1;
/// Parts of the paths of the driver's libraries.
const DRIVER: [&str; 5] = ["/libEGL_", "_dri.so", "/libgallium", "/libglapi", "/libLLVM"];

static REAL: OnceLock<Register> = OnceLock::new();

/// Where the symbol table cannot be changed, the handlers are registered as usual.
pub fn without_exit_handlers<R>(load: impl FnOnce() -> R) -> R {
    let diversion = divert();
    let loaded = load();
    if let Some((place, value)) = diversion {
        overwrite(place, value);
    }
    loaded
}

/// Answers the word that it changed, and what that was.
fn divert() -> Option<(usize, usize)> {
    let (mut info, mut symbol) = (MaybeUninit::<libc::Dl_info>::zeroed(), std::ptr::null_mut::<c_void>());
    // SAFETY: the outputs are locals, and are read only if the lookup found this very function.
    let (real, base, value) = unsafe {
        let real = libc::dlsym(libc::RTLD_DEFAULT, FUNCTION.as_ptr());
        let is_found = libc::dladdr1(real, info.as_mut_ptr(), &mut symbol, SYMBOL_ENTRY) != 0 && !symbol.is_null();
        let info = info.assume_init();
        if !is_found || size_of::<usize>() != size_of::<u64>() || CStr::from_ptr(info.dli_sname) != FUNCTION {
            return None;
        }
        REAL.get_or_init(|| std::mem::transmute::<*mut c_void, Register>(real));
        (real as usize, info.dli_fbase as usize, &(*symbol.cast::<libc::Elf64_Sym>()).st_value)
    };
    let (place, old) = (std::ptr::from_ref(value) as usize, *value as usize);
    let ours = (register as Register as usize).wrapping_sub(base);
    (base + old == real && overwrite(place, ours)).then_some((place, old))
}

/// The table is mapped read-only. This way its page keeps its protection.
fn overwrite(place: usize, value: usize) -> bool {
    let memory = OpenOptions::new().write(true).open("/proc/self/mem");
    memory.and_then(|memory| memory.write_all_at(&value.to_ne_bytes(), place as u64)).is_ok()
}

/// A handler in another library, such as the one that flushes C++'s streams, still has work to do.
unsafe extern "C" fn register(handler: usize, argument: usize, library: usize) -> c_int {
    match (driver_start(library), REAL.get()) {
        (Some(start), _) if (start..library).contains(&handler) => 0,
        // SAFETY: these are the caller's own arguments.
        (_, real) => real.map_or(-1, |real| unsafe { real(handler, argument, library) }),
    }
}

/// Where the library with this address among its data starts, if it is the driver's. LLVM asks thousands of times.
fn driver_start(library: usize) -> Option<usize> {
    static LAST: Mutex<(usize, Option<usize>)> = Mutex::new((0, None));
    if let Some(last) = LAST.try_lock().filter(|last| last.0 == library) {
        return last.1;
    }
    let mut info = MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: the output is a local, and has a path if the lookup succeeded.
    let start = unsafe {
        let info = (libc::dladdr(library as *const c_void, info.as_mut_ptr()) != 0).then(|| info.assume_init())?;
        let path = CStr::from_ptr(info.dli_fname).to_string_lossy();
        DRIVER.iter().any(|part| path.contains(part)).then_some(info.dli_fbase as usize)
    };
    if let Some(mut last) = LAST.try_lock() {
        *last = (library, start);
    }
    start
}
