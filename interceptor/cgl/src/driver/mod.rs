//! The EGL driver, started once a process.

#[cfg_attr(target_vendor = "apple", path = "no_egl.rs")]
mod egl;
mod group;
mod host;
mod service;

use std::ffi::{CString, c_void};
use std::sync::OnceLock;

use cgltrace_api::{Family, Table};
use parking_lot::Mutex;

use crate::gl::{self, Gl};
use crate::{Result, ensure, error, threads};
pub(crate) use egl::Native;
pub(crate) use group::ShareGroup;
pub(crate) use host::host_renderer;
pub(crate) use service::{Buffer, Packing, Service, Texture};

pub(crate) struct Driver {
    pub egl: egl::Display,
    device: Option<usize>,
    generation: u32,
    /// The driver's own functions, as the driver gives them: a symbol lookup could find our exports instead.
    functions: Table,
    /// By function id: what a program's call jumps to, be it the driver's function or a hook.
    pub dispatch: Vec<usize>,
    glow: OnceLock<glow::Context>,
}

impl Driver {
    /// Drivers are never unloaded: starting one takes as long as fifty contexts.
    pub(crate) fn get(device: Option<usize>) -> Result<&'static Self> {
        static STARTED: Mutex<Vec<&'static Driver>> = Mutex::new(Vec::new());
        let mut started = STARTED.lock();
        let display = match started.iter().rfind(|driver| driver.device == device) {
            Some(driver) if !driver.is_inherited() => return Ok(driver),
            Some(driver) => {
                threads::retire_parents_threads();
                driver.egl.reopen_in_child()
            }
            None => egl::Display::open(device),
        };
        let egl = display.map_err(|cause| error!(kCGLBadCodeModule, "the EGL driver will not load: {cause}"))?;
        let address = egl.nearest_addresses();
        let functions = Table::load(move |function| match function.family {
            Family::Gl => CString::new(function.canonical.name()).map_or(0, |name| address(&name) as usize),
            _ => 0,
        });
        let (dispatch, generation) = (gl::dispatch(&functions), threads::generation());
        let driver = Box::leak(Box::new(Self { egl, device, generation, functions, dispatch, glow: OnceLock::new() }));
        started.push(driver);
        Ok(driver)
    }

    pub(crate) fn gl(&'static self) -> Gl {
        Gl::new(&self.functions)
    }

    /// Whether it was started before a fork. Its threads stayed in the parent, so any work would wait for ever.
    pub(crate) fn is_inherited(&self) -> bool {
        self.generation != threads::generation()
    }

    pub(crate) fn check_usable(&self) -> Result<()> {
        ensure!(!self.is_inherited(), kCGLBadConnection, "this was made before a fork, and works only in the parent");
        Ok(())
    }

    pub(crate) fn create_context(&self, core: bool, share: Option<&Native>) -> Result<Native> {
        let profile = if core { "core" } else { "legacy" };
        let native = self.egl.create_context(core, share);
        native.map_err(|cause| error!(kCGLBadAlloc, "the driver makes no {profile} context: {cause}"))
    }

    /// Mesa rasterises a window upside down from a framebuffer object, which changes how edges and derivatives round.
    /// After this, the framebuffer bound to `target` gets a window's pixels exactly. It clears the GL error.
    pub(crate) fn orient_like_a_window(&'static self, target: u32) {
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
        ensure!(self.egl.bind(Some(native)), kCGLBadState, "the driver will not make the context current");
        Ok(())
    }
}
