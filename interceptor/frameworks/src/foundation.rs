//! Enough of Core Foundation to look up a function in a bundle and to describe an IOSurface.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::null_mut;
use std::sync::LazyLock;

use parking_lot::Mutex;

use crate::exports::cgltraceIOSurfaceRelease;
use crate::loader::{self, c_text};
use crate::their_surfaces;

#[derive(Clone)]
enum Value {
    /// Also a URL, which is only ever a path.
    Text(CString),
    Number(i64),
    Dictionary(Dictionary),
    /// Only ever the descriptions of planes.
    Array(Vec<Dictionary>),
    /// Any framework that libcgl stands in for.
    Bundle,
    /// With its id.
    Surface(u32),
}

/// Only `IOSurfaceCreate` reads a dictionary, so what that needs is copied in.
#[derive(Clone, Default)]
pub struct Dictionary {
    pub numbers: BTreeMap<CString, i64>,
    pub planes: Vec<Dictionary>,
}

struct Object {
    value: Value,
    /// `None` for an object that is never freed.
    references: Option<usize>,
}

struct Heap {
    objects: BTreeMap<usize, Object>,
    constants: BTreeMap<CString, usize>,
    next: usize,
}

static HEAP: Mutex<Heap> =
    Mutex::new(Heap { objects: BTreeMap::new(), constants: BTreeMap::new(), next: 0x4346_0000_0000 });

impl Heap {
    fn add(&mut self, value: Value, references: Option<usize>) -> usize {
        self.next += 16;
        self.objects.insert(self.next, Object { value, references });
        self.next
    }

    fn constant(&mut self, text: &CStr) -> usize {
        self.constants.get(text).copied().unwrap_or_else(|| {
            let object = self.add(Value::Text(text.to_owned()), None);
            *self.constants.entry(text.to_owned()).or_insert(object)
        })
    }
}

fn create(value: Option<Value>) -> usize {
    value.map_or(0, |value| HEAP.lock().add(value, Some(1)))
}

fn value(object: usize) -> Option<Value> {
    HEAP.lock().objects.get(&object).map(|object| object.value.clone())
}

pub fn dictionary(object: usize) -> Option<Dictionary> {
    if let Value::Dictionary(dictionary) = value(object)? { Some(dictionary) } else { None }
}

/// Has `CFRetain` and `CFRelease` count the references to a surface.
pub fn keep_surface(surface: usize, id: u32) -> usize {
    HEAP.lock().objects.insert(surface, Object { value: Value::Surface(id), references: Some(1) });
    surface
}

/// The surface with this id, if the process has it already.
pub fn retain_surface(id: u32) -> Option<usize> {
    let mut heap = HEAP.lock();
    let has_id = |object: &Object| id != 0 && matches!(object.value, Value::Surface(own) if own == id);
    let (surface, object) = heap.objects.iter_mut().find(|(_, object)| has_id(object))?;
    *object.references.as_mut()? += 1;
    Some(*surface)
}

pub fn text(object: usize) -> Option<CString> {
    if let Value::Text(text) = value(object)? { Some(text) } else { None }
}

#[unsafe(no_mangle)]
static kCFTypeDictionaryKeyCallBacks: u8 = 0;

#[unsafe(no_mangle)]
static kCFTypeDictionaryValueCallBacks: u8 = 0;

#[unsafe(no_mangle)]
extern "C" fn CFRetain(object: usize) -> usize {
    their_surfaces::pass_on(c"CFRetain", object);
    if let Some(Object { references: Some(references), .. }) = HEAP.lock().objects.get_mut(&object) {
        *references += 1;
    }
    object
}

#[unsafe(no_mangle)]
extern "C" fn CFRelease(object: usize) {
    their_surfaces::pass_on(c"CFRelease", object);
    let mut heap = HEAP.lock();
    let Some(Object { references: Some(references), .. }) = heap.objects.get_mut(&object) else { return };
    *references -= 1;
    if *references == 0 && matches!(heap.objects.remove(&object), Some(Object { value: Value::Surface(_), .. })) {
        cgltraceIOSurfaceRelease(object);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __CFStringMakeConstantString(text: *const c_char) -> usize {
    // SAFETY: the caller passes a C string.
    unsafe { c_text(text) }.map_or(0, |text| HEAP.lock().constant(text))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn CFStringCreateWithCString(_allocator: usize, text: *const c_char, _encoding: u32) -> usize {
    // SAFETY: the caller passes a C string.
    create(unsafe { c_text(text) }.map(|text| Value::Text(text.to_owned())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn CFNumberCreate(_allocator: usize, kind: i64, number: *const c_void) -> usize {
    if number.is_null() {
        return 0;
    }
    // SAFETY: the caller passes a number of the type that `kind` names. CoreFoundation.h lists the kinds.
    let number = unsafe {
        match kind {
            1 | 7 => number.cast::<i8>().read().into(),
            2 | 8 => number.cast::<i16>().read_unaligned().into(),
            3 | 9 => number.cast::<i32>().read_unaligned().into(),
            4 | 10 | 11 | 14 | 15 => number.cast::<i64>().read_unaligned(),
            5 | 12 => number.cast::<f32>().read_unaligned() as i64,
            6 | 13 | 16 => number.cast::<f64>().read_unaligned() as i64,
            _ => return 0,
        }
    };
    create(Some(Value::Number(number)))
}

#[unsafe(no_mangle)]
extern "C" fn CFDictionaryCreateMutable(_allocator: usize, _capacity: i64, _keys: usize, _values: usize) -> usize {
    create(Some(Value::Dictionary(Dictionary::default())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn CFDictionaryCreate(
    allocator: usize,
    keys: *const usize,
    values: *const usize,
    count: i64,
    key_callbacks: usize,
    value_callbacks: usize,
) -> usize {
    if count > 0 && (keys.is_null() || values.is_null()) {
        return 0;
    }
    let dictionary = CFDictionaryCreateMutable(allocator, count, key_callbacks, value_callbacks);
    for at in 0..count.max(0) as usize {
        // SAFETY: the caller passes `count` keys and values.
        unsafe { CFDictionarySetValue(dictionary, *keys.add(at), *values.add(at)) };
    }
    dictionary
}

fn put(dictionary: usize, key: usize, entry: usize, replace: bool) {
    let (Some(key), Some(entry)) = (text(key), value(entry)) else { return };
    let mut heap = HEAP.lock();
    let Some(Object { value: Value::Dictionary(entries), .. }) = heap.objects.get_mut(&dictionary) else { return };
    match entry {
        Value::Number(number) if replace || !entries.numbers.contains_key(&key) => {
            entries.numbers.insert(key, number);
        }
        Value::Array(planes) if *key == *c"IOSurfacePlaneInfo" && (replace || entries.planes.is_empty()) => {
            entries.planes = planes;
        }
        _ => {}
    }
}

#[unsafe(no_mangle)]
extern "C" fn CFDictionarySetValue(dictionary: usize, key: usize, value: usize) {
    put(dictionary, key, value, true);
}

#[unsafe(no_mangle)]
extern "C" fn CFDictionaryAddValue(dictionary: usize, key: usize, value: usize) {
    put(dictionary, key, value, false);
}

#[unsafe(no_mangle)]
static kCFTypeArrayCallBacks: u8 = 0;

#[unsafe(no_mangle)]
extern "C" fn CFArrayCreateMutable(_allocator: usize, _capacity: i64, _callbacks: usize) -> usize {
    create(Some(Value::Array(Vec::new())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn CFArrayCreate(_allocator: usize, values: *const usize, count: i64, _callbacks: usize) -> usize {
    let count = if values.is_null() { 0 } else { count.max(0) as usize };
    // SAFETY: the caller passes `count` values.
    create(Some(Value::Array((0..count).filter_map(|at| dictionary(unsafe { *values.add(at) })).collect())))
}

#[unsafe(no_mangle)]
extern "C" fn CFArrayAppendValue(array: usize, value: usize) {
    let entry = dictionary(value);
    if let Some(Object { value: Value::Array(entries), .. }) = HEAP.lock().objects.get_mut(&array) {
        entries.extend(entry);
    }
}

#[unsafe(no_mangle)]
extern "C" fn CFURLCreateWithFileSystemPath(_allocator: usize, path: usize, _style: i64, _is_folder: u8) -> usize {
    create(text(path).map(Value::Text))
}

#[unsafe(no_mangle)]
extern "C" fn CFBundleCreate(_allocator: usize, url: usize) -> usize {
    create(text(url).filter(|path| loader::is_framework(path)).map(|_| Value::Bundle))
}

#[unsafe(no_mangle)]
extern "C" fn CFBundleGetBundleWithIdentifier(identifier: usize) -> usize {
    let Some(identifier) = text(identifier) else { return 0 };
    let name = identifier.to_bytes().strip_prefix(b"com.apple.").unwrap_or_default();
    let is_ours = loader::FRAMEWORKS.iter().any(|framework| framework.as_bytes().eq_ignore_ascii_case(name));
    static BUNDLE: LazyLock<usize> = LazyLock::new(|| HEAP.lock().add(Value::Bundle, None));
    if is_ours { *BUNDLE } else { 0 }
}

#[unsafe(no_mangle)]
extern "C" fn CFBundleLoadExecutable(bundle: usize) -> u8 {
    matches!(value(bundle), Some(Value::Bundle)).into()
}

#[unsafe(no_mangle)]
extern "C" fn CFBundleGetFunctionPointerForName(bundle: usize, name: usize) -> *mut c_void {
    match (value(bundle), text(name)) {
        (Some(Value::Bundle), Some(name)) => loader::own_symbol(&name),
        _ => null_mut(),
    }
}
