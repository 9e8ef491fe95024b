//! macOS has no EGL, so there no driver loads and none of these types has a value.

use std::ffi::{CStr, c_void};

pub(crate) enum Display {}
pub(crate) enum Native {}
pub(crate) enum Fence {}

impl Display {
    pub(crate) fn open(_device: Option<usize>) -> Result<Self, String> {
        Err("macOS has no EGL; use the `native` backend".to_owned())
    }

    pub(crate) fn reopen_in_child(&self) -> Result<Self, String> {
        match *self {}
    }

    pub(crate) fn address(&self, _name: &CStr) -> *const c_void {
        match *self {}
    }

    pub(crate) fn create_context(&self, _core: bool, _share: Option<&Native>) -> Result<Native, String> {
        match *self {}
    }

    pub(crate) fn bind(&self, _context: Option<&Native>) -> bool {
        match *self {}
    }

    pub(crate) fn fence(&self) -> Option<Fence> {
        match *self {}
    }
}

impl Fence {
    pub(crate) fn wait(&self) {
        match *self {}
    }
}
