//! Handles. One is a number that is never issued twice and never dereferenced, so a stale or made-up one is an error.

use std::any::Any;
use std::ffi::c_void;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use cgltrace_api::cgl;
use cgltrace_drawable::{Error, IoSurface, PBuffer, Result};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::format::PixelFormat;
use crate::renderer_info::RendererInfo;

pub(crate) type Handle = *mut c_void;

/// Handles look like aligned heap addresses, far from the small numbers that a mistake would pass.
const FIRST: usize = 0x0C61_0000_0000;

pub(crate) trait Object: Any + Send + Sync {
    const KIND: &str;
    const ERROR: i32;
}

/// A window, by its id.
pub(crate) struct Window(pub i32);

macro_rules! objects {
    ($($type:ty: $kind:literal, $error:ident;)+) => {$(
        impl Object for $type {
            const KIND: &str = $kind;
            const ERROR: i32 = cgl::$error;
        }
    )+};
}

objects! {
    PixelFormat: "pixel format", kCGLBadPixelFormat;
    RendererInfo: "renderer information object", kCGLBadRendererInfo;
    Context: "context", kCGLBadContext;
    PBuffer: "pbuffer", kCGLBadDrawable;
    IoSurface: "IOSurface", kCGLBadValue;
    Window: "window", kCGLBadWindow;
}

struct Entry {
    object: Arc<dyn Any + Send + Sync>,
    kind: &'static str,
    retains: u32,
}

type Entries = FxHashMap<usize, Entry>;

fn entries() -> MutexGuard<'static, Entries> {
    static ENTRIES: LazyLock<Mutex<Entries>> = LazyLock::new(Mutex::default);
    ENTRIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The handle of the object with this id.
pub(crate) fn of(id: u64) -> Handle {
    (FIRST + id as usize * 16) as Handle
}

pub(crate) fn issue<T: Object>(id: u64, object: Arc<T>) -> Handle {
    entries().insert(of(id) as usize, Entry { object, kind: T::KIND, retains: 1 });
    of(id)
}

fn find<T: Object>(entries: &mut Entries, handle: Handle) -> Result<(Arc<T>, &mut u32)> {
    let bad = |what: String| Error { code: T::ERROR, reason: format!("the {} handle {what}", T::KIND) };
    let missing = if handle.is_null() { "is NULL" } else { "has been destroyed, or was never issued" };
    let Entry { object, kind, retains } = entries.get_mut(&(handle as usize)).ok_or_else(|| bad(missing.to_owned()))?;
    Ok((object.clone().downcast().map_err(|_| bad(format!("is that of a {kind}")))?, retains))
}

pub(crate) fn get<T: Object>(handle: Handle) -> Result<Arc<T>> {
    Ok(find(&mut entries(), handle)?.0)
}

pub(crate) fn retain_count<T: Object>(handle: Handle) -> Result<u32> {
    Ok(*find::<T>(&mut entries(), handle)?.1)
}

pub(crate) fn retain<T: Object>(handle: Handle) -> Result<Handle> {
    find::<T>(&mut entries(), handle).map(|(_, retains)| *retains = retains.saturating_add(1))?;
    Ok(handle)
}

/// Answers the object if that was its last retain, so that it is freed outside the lock.
pub(crate) fn release<T: Object>(handle: Handle) -> Result<Option<Arc<T>>> {
    let mut entries = entries();
    let (object, retains) = find::<T>(&mut entries, handle)?;
    *retains -= 1;
    Ok((*retains == 0).then(|| entries.remove(&(handle as usize))).map(|_| object))
}

/// Ends every handle of one kind, whatever its retain count.
pub(crate) fn withdraw_all<T: Object>() -> Vec<Arc<T>> {
    let mut entries = entries();
    entries
        .extract_if(|_, entry| entry.object.is::<T>())
        .filter_map(|(_, entry)| entry.object.downcast().ok())
        .collect()
}

pub(crate) extern "C" fn retain_in_c<T: Object>(handle: Handle) -> Handle {
    crate::table::call::value(|| retain::<T>(handle))
}

pub(crate) extern "C" fn retain_count_in_c<T: Object>(handle: Handle) -> u32 {
    crate::table::call::value(|| retain_count::<T>(handle))
}

pub(crate) extern "C" fn destroy_in_c<T: Object>(handle: Handle) -> i32 {
    crate::table::call::status(|| release::<T>(handle).map(drop))
}

/// Releasing NULL is no mistake.
pub(crate) extern "C" fn release_in_c<T: Object>(handle: Handle) {
    if !handle.is_null() {
        destroy_in_c::<T>(handle);
    }
}
