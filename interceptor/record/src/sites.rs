//! Where in the program's source each call comes from. Lines are looked up as the program runs, so a trace keeps them
//! when the program is gone or built again.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Set to 1, it has call sites recorded.
pub const STACKS_VARIABLE: &str = "CGLTRACE_STACKS";

const MOST_PLACES: usize = 4;
const MOST_FRAMES: usize = 48;

static ARE_WANTED: AtomicBool = AtomicBool::new(false);

pub fn read_variable() {
    ARE_WANTED.store(std::env::var_os(STACKS_VARIABLE).is_some_and(|value| value == "1"), Relaxed);
}

#[inline]
pub fn are_wanted() -> bool {
    ARE_WANTED.load(Relaxed)
}

/// What one thread knows of its call sites.
#[derive(Default)]
pub struct Sites {
    /// By return address. It has several where functions are inlined, and none without debug information.
    places: BTreeMap<usize, Vec<String>>,
    last: Option<String>,
}

impl Sites {
    pub const fn new() -> Self {
        Self { places: BTreeMap::new(), last: None }
    }

    /// The places of the call under way, one a line, unless they are those of the last.
    pub fn changed(&mut self) -> Option<&str> {
        let (mut text, mut places, mut frames) = (String::new(), 0, 0);
        backtrace::trace(|frame| {
            for place in self.places.entry(frame.ip() as usize).or_insert_with(|| look_up(frame.ip())) {
                text.extend([if places == 0 { "" } else { "\n" }, place.as_str()]);
                places += 1;
            }
            frames += 1;
            places < MOST_PLACES && frames < MOST_FRAMES
        });
        if self.last.as_ref() == Some(&text) { None } else { Some(self.last.insert(text)) }
    }
}

fn look_up(address: *mut c_void) -> Vec<String> {
    let mut places = Vec::new();
    if ![library_at(std::ptr::from_ref(&ARE_WANTED).cast()), library_at(libc::exit as *const c_void)]
        .contains(&library_at(address))
    {
        backtrace::resolve(address, |symbol| {
            let place = symbol.filename().zip(symbol.lineno());
            places.extend(place.map(|(file, line)| format!("{}:{line}", file.display())));
        });
    }
    places
}

fn library_at(address: *const c_void) -> *mut c_void {
    // SAFETY: `Dl_info` is plain data, and `dladdr` only looks the address up.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        libc::dladdr(address, &mut info);
        info.dli_fbase
    }
}
