//! Objects by the addresses that programs hold.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

/// What a program holds. Nothing lies at the address and it is never issued twice, so a stale handle finds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle(usize);

impl Handle {
    pub const NULL: Self = Self(0);

    pub fn fresh() -> Self {
        // The lower half is not zero either: Python's ctypes takes a result for an `int` unless it is told otherwise.
        static NEXT: AtomicUsize = AtomicUsize::new(0x4147_0000_1000);
        Self(NEXT.fetch_add(16, Ordering::Relaxed))
    }

    pub fn of(pointer: *mut c_void) -> Self {
        Self(pointer as usize)
    }

    pub fn pointer(self) -> *mut c_void {
        self.0 as *mut c_void
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }
}

/// The live objects of one kind. Its lock is never held while an object is used or dropped.
pub struct Registry<T>(Mutex<BTreeMap<Handle, Arc<T>>>);

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Registry<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    pub fn add(&self, object: T) -> Handle {
        let handle = Handle::fresh();
        self.0.lock().insert(handle, Arc::new(object));
        handle
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().get(&handle).cloned()
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().remove(&handle)
    }

    /// In the order in which they were added.
    pub fn all(&self) -> Vec<(Handle, Arc<T>)> {
        self.0.lock().iter().map(|(handle, object)| (*handle, Arc::clone(object))).collect()
    }

    /// The oldest object that is `wanted`, or the null handle.
    pub fn find(&self, wanted: impl Fn(&T) -> bool) -> Handle {
        self.all().into_iter().find(|(_, object)| wanted(object)).map_or(Handle::NULL, |(handle, _)| handle)
    }
}
