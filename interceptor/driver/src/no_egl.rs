//! macOS has no EGL, so there no driver loads and none of these types has a value.

use std::ffi::{CStr, c_void};

pub enum Display {}
pub enum Native {}
pub enum Fence {}

impl Display {
    pub fn open(_device: Option<usize>) -> Result<Self, String> {
        Err("macOS has no EGL; use the `native` backend".to_owned())
    }

    pub fn reopen_in_child(&self) -> Result<Self, String> {
        match *self {}
    }

    pub fn address(&self, _name: &CStr) -> *const c_void {
        match *self {}
    }

    pub fn glapi_symbol(&self, _name: &CStr) -> *mut c_void {
        match *self {}
    }

    pub fn nearest_addresses(&self) -> impl Fn(&CStr) -> *const c_void {
        |name| self.address(name)
    }

    pub fn create_context(&self, _core: bool, _share: Option<&Native>) -> Result<Native, String> {
        match *self {}
    }

    pub fn bind(&self, _context: Option<&Native>) -> bool {
        match *self {}
    }

    pub fn fence(&self) -> Option<Fence> {
        match *self {}
    }
}

impl Fence {
    pub fn wait(&self) {
        match *self {}
    }
}
