//! A foreign backend's own IOSurfaces. libcgl is in front of that library, and so hides its `IOSurfaceCreate`.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{CStr, CString, c_char};

use parking_lot::Mutex;

use crate::loader::backend_symbol;

const UTF_8: u32 = 0x0800_0100;
const SIGNED_64_BITS: i64 = 4;

static MADE: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());

/// # Safety
/// `F` is the type of pointer to the function of this name.
unsafe fn theirs<F>(name: &CStr) -> Option<F> {
    // SAFETY: the caller vouches for the type.
    unsafe { std::mem::transmute_copy(&backend_symbol(name)) }
}

/// A dictionary of the backend's own Core Foundation, if it has one.
fn translate(numbers: &BTreeMap<CString, i64>) -> Option<usize> {
    let [keys, values] = [c"kCFTypeDictionaryKeyCallBacks", c"kCFTypeDictionaryValueCallBacks"].map(backend_symbol);
    // SAFETY: a Mac's functions have these types. Each pointer is to a C string or to a number of the stated kind.
    unsafe {
        let dictionary = theirs::<extern "C" fn(usize, i64, usize, usize) -> usize>(c"CFDictionaryCreateMutable")?;
        let text = theirs::<extern "C" fn(usize, *const c_char, u32) -> usize>(c"CFStringCreateWithCString")?;
        let number = theirs::<extern "C" fn(usize, i64, &i64) -> usize>(c"CFNumberCreate")?;
        let set = theirs::<extern "C" fn(usize, usize, usize)>(c"CFDictionarySetValue")?;
        let dictionary = dictionary(0, 0, keys, values);
        for (key, value) in numbers {
            let entry = [text(0, key.as_ptr(), UTF_8), number(0, SIGNED_64_BITS, value)];
            set(dictionary, entry[0], entry[1]);
            entry.into_iter().for_each(|object| call(c"CFRelease", object));
        }
        Some(dictionary)
    }
}

fn call(name: &CStr, object: usize) {
    // SAFETY: the callers name functions of one object.
    unsafe { theirs::<extern "C" fn(usize)>(name) }.inspect(|function| function(object));
}

fn are_theirs() -> bool {
    backend_symbol(c"cgltraceIOSurfaceCreate") == 0
}

pub fn look_up(id: u32) -> Option<usize> {
    // SAFETY: a Mac's function has this type.
    let surface = unsafe { theirs::<extern "C" fn(u32) -> usize>(c"IOSurfaceLookup") }.filter(|_| are_theirs())?(id);
    MADE.lock().insert(surface);
    Some(surface)
}

/// `numbers` is what `properties` holds, if that is a dictionary of ours. `None` where the surface is ours to make.
pub fn create(properties: usize, numbers: Option<&BTreeMap<CString, i64>>) -> Option<usize> {
    // SAFETY: a Mac's function has this type.
    let create = unsafe { theirs::<extern "C" fn(usize) -> usize>(c"IOSurfaceCreate") }.filter(|_| are_theirs())?;
    let translated = numbers.and_then(translate);
    let surface = create(translated.unwrap_or(properties));
    translated.inspect(|dictionary| call(c"CFRelease", *dictionary));
    MADE.lock().insert(surface);
    Some(surface)
}

/// Passes a `CFRetain` or `CFRelease` on, if the object is such a surface.
pub fn pass_on(name: &CStr, object: usize) {
    if object != 0 && MADE.lock().contains(&object) {
        call(name, object);
    }
}
