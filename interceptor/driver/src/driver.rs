//! The EGL driver, started once a process.

use std::ffi::{CStr, CString, c_void};

use cgltrace_api::{Family, Table};
use parking_lot::Mutex;

use crate::egl::{self, Native};
use crate::generation::{generation, retire_parents_threads};
use crate::{Error, Gl, Result};

pub struct Driver {
    pub(crate) egl: egl::Display,
    device: Option<usize>,
    generation: u32,
    /// The driver's own functions, as the driver gives them: a symbol lookup could find our exports instead.
    functions: Table,
}

impl Driver {
    /// Drivers are never unloaded: starting one takes as long as fifty contexts.
    pub fn get(device: Option<usize>) -> Result<&'static Self> {
        static STARTED: Mutex<Vec<&'static Driver>> = Mutex::new(Vec::new());
        let mut started = STARTED.lock();
        let display = match started.iter().rfind(|driver| driver.device == device) {
            Some(driver) if !driver.is_inherited() => return Ok(driver),
            Some(driver) => {
                retire_parents_threads();
                driver.egl.reopen_in_child()
            }
            None => egl::Display::open(device),
        };
        let egl = display.map_err(Error::Load)?;
        let address = egl.nearest_addresses();
        let functions = Table::load(move |function| match function.family {
            Family::Gl => CString::new(function.canonical.name()).map_or(0, |name| address(&name) as usize),
            _ => 0,
        });
        let driver = Box::leak(Box::new(Self { egl, device, generation: generation(), functions }));
        started.push(driver);
        Ok(driver)
    }

    pub fn gl(&'static self) -> Gl {
        Gl::new(&self.functions)
    }

    /// Finds the driver's functions by name, those that a Mac lacks included.
    pub fn lookup(&self) -> impl Fn(&CStr) -> *const c_void {
        self.egl.nearest_addresses()
    }

    /// Whether it was started before a fork. Its threads stayed in the parent, so any work would wait for ever.
    pub fn is_inherited(&self) -> bool {
        self.generation != generation()
    }

    pub fn check_usable(&self) -> Result<()> {
        if self.is_inherited() { Err(Error::Forked) } else { Ok(()) }
    }

    pub fn create_context(&self, core: bool, share: Option<&Native>) -> Result<Native> {
        let profile = if core { "core" } else { "legacy" };
        let native = self.egl.create_context(core, share);
        native.map_err(|cause| Error::Context { profile, cause })
    }

    /// Mesa rasterises a window upside down from a framebuffer object, which changes how edges and derivatives round.
    /// After this, the framebuffer bound to `target` gets a window's pixels exactly. It clears the GL error.
    pub fn orient_like_a_window(&'static self, target: u32) {
        const GL_FRAMEBUFFER_FLIP_Y_MESA: u32 = 0x8BBB;
        let address = self.egl.address(c"glFramebufferParameteri");
        // SAFETY: that is the function's signature, and a null address is `None`.
        let set = unsafe { std::mem::transmute::<*const c_void, Option<extern "C" fn(u32, u32, i32)>>(address) };
        if let Some(set) = set {
            set(target, GL_FRAMEBUFFER_FLIP_Y_MESA, 1);
        }
        // A driver without the parameter loses only that equality.
        self.gl().glGetError();
    }

    pub(crate) fn bind(&self, native: &Native) -> Result<()> {
        self.egl.bind(Some(native)).then_some(()).ok_or(Error::Bind)
    }
}
