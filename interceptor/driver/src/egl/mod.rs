//! EGL, without a window system: contexts on a device that draw only into framebuffer objects.

mod exit;
mod library;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use glutin_egl_sys::egl::{self, Egl};

use crate::generation::generation;

const PLATFORM_SURFACELESS_MESA: u32 = 0x31DD;
const MOST_DEVICES: usize = 64;
const ADVICE: &str = "on Debian, install libegl1, libegl-mesa0 and libgl1-mesa-dri";

/// An EGL object. EGL is thread-safe, and checks its handles.
#[derive(Clone, Copy)]
struct Handle(*const c_void);

// SAFETY: see above.
unsafe impl Send for Handle {}
// SAFETY: see above.
unsafe impl Sync for Handle {}

#[derive(Clone, Copy)]
pub struct Display {
    library: &'static library::Library,
    raw: Handle,
    /// Null in a forked child, whose contexts have none.
    config: Handle,
    /// Mesa's dispatcher, if the driver is Mesa and has one of its own; else null.
    glapi: Handle,
}

/// An EGL context. Which thread may bind it is for its owner to settle.
pub struct Native {
    display: Display,
    raw: Handle,
    generation: u32,
}

/// The end of the commands that a context had been given at some moment.
pub struct Fence {
    display: Display,
    raw: Handle,
}

impl Display {
    pub fn open(wanted: Option<usize>) -> Result<Self, String> {
        exit::without_exit_handlers(|| Self::find(wanted))
    }

    fn find(wanted: Option<usize>) -> Result<Self, String> {
        let library = library::load().map_err(|cause| format!("{cause}; {ADVICE}"))?;
        let (mut devices, mut count) = ([null(); MOST_DEVICES], 0);
        if library.egl.QueryDevicesEXT.is_loaded() && library.egl.GetPlatformDisplayEXT.is_loaded() {
            // SAFETY: there is room for as many devices as it is told.
            unsafe { library.egl.QueryDevicesEXT(MOST_DEVICES as i32, devices.as_mut_ptr(), &mut count) };
        }
        let devices = &devices[..count as usize];
        if let Some(at) = wanted {
            let missing = || format!("there is no EGL device {at}: there are {count}, counted from 0");
            let device = *devices.get(at).ok_or_else(missing)?;
            return Self::on(library, device).map_err(|cause| format!("EGL device {at}: {cause}"));
        }
        let mut cause = "there is no EGL device".to_owned();
        for &device in devices {
            match Self::on(library, device) {
                Ok(display) => return Ok(display),
                Err(error) => cause = error,
            }
        }
        Err(format!("{cause}; {ADVICE}"))
    }

    fn on(library: &'static library::Library, device: *const c_void) -> Result<Self, String> {
        let wanted = [egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::SURFACE_TYPE, 0, egl::NONE].map(|it| it as i32);
        let (egl, mut config, mut count) = (&library.egl, null(), 0);
        // SAFETY: the device is EGL's own, the list ends in NONE, and there is room for one configuration. Mesa's
        // dispatcher is only looked for, not loaded.
        unsafe {
            let raw = egl.GetPlatformDisplayEXT(egl::PLATFORM_DEVICE_EXT, device.cast_mut(), null());
            if egl.Initialize(raw, null_mut(), null_mut()) == 0 {
                return Err(format!("EGL error {:#x}", egl.GetError()));
            }
            if egl.ChooseConfig(raw, wanted.as_ptr(), &mut config, 1, &mut count) == 0 || count == 0 {
                return Err("it has no desktop OpenGL".to_owned());
            }
            let vendor = egl.QueryString(raw, egl::VENDOR as i32);
            let is_mesa = !vendor.is_null() && CStr::from_ptr(vendor).to_bytes().starts_with(b"Mesa");
            let find = || libc::dlopen(c"libglapi.so.0".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD).cast_const();
            let glapi = Handle(if is_mesa { find() } else { null() });
            Ok(Self { library, raw: Handle(raw), config: Handle(config), glapi })
        }
    }

    fn egl(&self) -> &'static Egl {
        &self.library.egl
    }

    /// EGL would hand a child its parent's display again, but another platform has a display, and threads, of its own.
    pub fn reopen_in_child(&self) -> Result<Self, String> {
        // SAFETY: this platform takes no native display; a null display makes the second call fail.
        let raw = unsafe {
            let raw = self.egl().GetPlatformDisplayEXT(PLATFORM_SURFACELESS_MESA, null_mut(), null());
            (!self.config.0.is_null() && self.egl().Initialize(raw, null_mut(), null_mut()) != 0).then_some(Handle(raw))
        };
        let raw = raw.ok_or("it was in use before a fork and cannot start again; call exec first")?;
        Ok(Self { raw, config: Handle(null()), ..*self })
    }

    pub fn address(&self, name: &CStr) -> *const c_void {
        // SAFETY: the name is a C string.
        unsafe { self.egl().GetProcAddress(name.as_ptr()) as *const c_void }
    }

    /// A symbol of Mesa's dispatcher, or null. A thread-local one is this thread's.
    pub fn glapi_symbol(&self, name: &CStr) -> *mut c_void {
        // SAFETY: the library is open, and the name is a C string.
        if self.glapi.0.is_null() { null_mut() } else { unsafe { libc::dlsym(self.glapi.0.cast_mut(), name.as_ptr()) } }
    }

    /// As [`Self::address`], but past libglvnd where Mesa has a dispatcher of its own. That saves each call the jump
    /// which our export adds.
    pub fn nearest_addresses(&self) -> impl Fn(&CStr) -> *const c_void {
        type Lookup = unsafe extern "C" fn(*const c_char) -> *const c_void;
        let found = self.glapi_symbol(c"_glapi_get_proc_address");
        // SAFETY: that is the function's signature, and a null address is `None`.
        let lookup = unsafe { std::mem::transmute::<*mut c_void, Option<Lookup>>(found) };
        // SAFETY: the name is a C string.
        move |name| lookup.map_or_else(|| self.address(name), |lookup| unsafe { lookup(name.as_ptr()) })
    }

    /// Drivers answer with the highest version that they have of the profile. From 3.2 on, EGL's default is core.
    pub fn create_context(&self, core: bool, share: Option<&Native>) -> Result<Native, String> {
        let (major, minor) = if core { (3, 2) } else { (2, 1) };
        let attributes =
            [egl::CONTEXT_MAJOR_VERSION, major, egl::CONTEXT_MINOR_VERSION, minor, egl::NONE].map(|it| it as i32);
        // SAFETY: the list ends in NONE.
        let (raw, code) = unsafe {
            self.egl().BindAPI(egl::OPENGL_API);
            let share = share.map_or(null(), |share| share.raw.0);
            (self.egl().CreateContext(self.raw.0, self.config.0, share, attributes.as_ptr()), self.egl().GetError())
        };
        let native = || Native { display: *self, raw: Handle(raw), generation: generation() };
        (!raw.is_null()).then(native).ok_or_else(|| format!("EGL error {code:#x}"))
    }

    /// Makes a context current on this thread, or none. It fails if another thread holds the context.
    pub fn bind(&self, context: Option<&Native>) -> bool {
        // SAFETY: EGL checks its handles.
        unsafe { self.egl().MakeCurrent(self.raw.0, null(), null(), context.map_or(null(), |it| it.raw.0)) != 0 }
    }

    /// A fence behind the commands of the context that is bound, if the driver has fences. Unlike GL's own, it
    /// raises no error between `glBegin` and `glEnd`.
    pub fn fence(&self) -> Option<Fence> {
        // SAFETY: a fence takes no attributes.
        let create = || unsafe { self.egl().CreateSyncKHR(self.raw.0, egl::SYNC_FENCE, null()) };
        let raw = self.egl().CreateSyncKHR.is_loaded().then(create).filter(|raw| !raw.is_null())?;
        Some(Fence { display: *self, raw: Handle(raw) })
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // Destroying a parent's context would wait for driver threads that stayed in that process.
        if self.generation == generation() {
            // SAFETY: nothing else owns this context.
            unsafe { self.display.egl().DestroyContext(self.display.raw.0, self.raw.0) };
        }
    }
}

impl Fence {
    pub fn wait(&self) {
        // SAFETY: the fence lives until `drop`.
        unsafe { self.display.egl().ClientWaitSyncKHR(self.display.raw.0, self.raw.0, 0, u64::MAX) };
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: nothing else owns this fence.
        unsafe { self.display.egl().DestroySyncKHR(self.display.raw.0, self.raw.0) };
    }
}
