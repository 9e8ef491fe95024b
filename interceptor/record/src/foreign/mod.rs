//! What a replay needs, and what no call says in front of a CGL that is not ours: its window server and its IOSurface
//! framework make surfaces by calls that the recorder never sees. So it asks the backend about each one that a call
//! has used, and adds the calls of ours that would have made it.

mod io_surfaces;
mod windows;

use std::ffi::CStr;
use std::sync::LazyLock;

use cgltrace_api::{Family, FunctionId, Table, id};
use cgltrace_format::live::{Record, Stored};
use cgltrace_measure::Arguments;
use parking_lot::Mutex;

use crate::session::Session;

#[derive(Default)]
pub struct Foreign {
    windows: Mutex<windows::Windows>,
    io_surfaces: Mutex<io_surfaces::IoSurfaces>,
}

/// Has `glViewport` go the long way, on which a surface's growth is noticed.
pub fn watch_viewports(wrappers: &mut Table) {
    unsafe extern "C" fn viewport(x: i32, y: i32, width: i32, height: i32) {
        // SAFETY: only numbers are passed.
        unsafe { crate::call::record_call(id::glViewport, &[x, y, width, height].map(|it| it as u64)) };
    }
    cgltrace_api::fill!(wrappers, glViewport => viewport);
}

impl Foreign {
    /// `None` in front of our own implementation.
    pub fn get() -> Option<&'static Self> {
        static FOREIGN: LazyLock<Foreign> = LazyLock::new(Foreign::default);
        crate::SETUP.get()?.beneath.as_ref().map(|_| &*FOREIGN)
    }

    /// The records that go before a call that has just returned. `record` is the call's own, which this may change.
    ///
    /// # Safety
    /// The arguments are those that the program passed.
    pub unsafe fn adopt(
        &self,
        session: &Session,
        args: Arguments<'_>,
        result: u64,
        record: Option<&mut Record>,
    ) -> Vec<Record> {
        let function = args.function;
        let is_idle = function.family == Family::Gl && function.id != id::glViewport;
        if is_idle || function.result.c_type == "CGLError" && result as i32 != 0 {
            return Vec::new();
        }
        // SAFETY: the backend has just taken the call's objects.
        unsafe {
            let mut records = self.windows.lock().follow(session, args, result);
            records.extend(record.into_iter().flat_map(|it| self.io_surfaces.lock().follow(session, args, result, it)));
            records
        }
    }

    /// Whether the call takes an IOSurface that no recorded call made, whose memory is not laid out as ours is.
    pub fn records_memory_of(&self, args: Arguments<'_>) -> bool {
        io_surfaces::position(args).is_some_and(|at| !self.io_surfaces.lock().made.contains(&(args.words[at] as usize)))
    }
}

fn record(function: FunctionId, numbers: impl IntoIterator<Item = i64>) -> Record {
    Record::new(function, numbers.into_iter().map(Stored::Int).collect())
}

/// A function of the backend's system that no description covers.
///
/// # Safety
/// `F` is the type of pointer to that function.
unsafe fn system_function<F>(name: &CStr) -> Option<F> {
    // SAFETY: the name is a C string, and the caller vouches for the type.
    unsafe { std::mem::transmute_copy(&libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr())) }
}
