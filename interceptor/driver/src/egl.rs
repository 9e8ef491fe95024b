//! EGL, without a window system: contexts on a device that draw only into framebuffer objects.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

use glutin::api::egl::{Egl, config::Config, context::NotCurrentContext, device::Device, display};
use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{AsRawContext, ContextApi, ContextAttributesBuilder, GlProfile, RawContext, Version};
use glutin::display::{AsRawDisplay, GlDisplay, RawDisplay};

use crate::generation::generation;

const NONE: i32 = 0x3038;
const VENDOR: i32 = 0x3053;
const OPENGL_API: u32 = 0x30A2;
const CONTEXT_MAJOR_VERSION: i32 = 0x3098;
const CONTEXT_MINOR_VERSION: i32 = 0x30FB;
const SYNC_FENCE: u32 = 0x30F9;
const PLATFORM_SURFACELESS_MESA: u32 = 0x31DD;

/// An EGL object. EGL is thread-safe, and checks its handles.
#[derive(Clone, Copy)]
struct Handle(*const c_void);

// SAFETY: see above.
unsafe impl Send for Handle {}
// SAFETY: see above.
unsafe impl Sync for Handle {}

pub struct Display {
    egl: &'static Egl,
    raw: Handle,
    glutin: display::Display,
    /// Absent in a forked child, whose display glutin does not know.
    config: Option<Config>,
}

/// An EGL context. Which thread may bind it is for its owner to settle.
pub struct Native {
    egl: &'static Egl,
    display: Handle,
    raw: Handle,
    owner: Option<NotCurrentContext>,
    generation: u32,
}

// SAFETY: only the raw handle is used through a shared reference.
unsafe impl Sync for Native {}

/// The end of the commands that a context had been given at some moment.
pub struct Fence {
    egl: &'static Egl,
    display: Handle,
    raw: Handle,
}

impl Display {
    pub fn open(wanted: Option<usize>) -> Result<Self, String> {
        let advice = "on Debian, install libegl1, libegl-mesa0 and libgl1-mesa-dri";
        let devices: Vec<Device> = Device::query_devices().map_err(|error| format!("{error}; {advice}"))?.collect();
        if let Some(at) = wanted {
            let missing = || format!("there is no EGL device {at}: there are {}, counted from 0", devices.len());
            return Self::on(devices.get(at).ok_or_else(missing)?).map_err(|cause| format!("EGL device {at}: {cause}"));
        }
        let mut cause = "there is no EGL device".to_owned();
        for device in &devices {
            match Self::on(device) {
                Ok(display) => return Ok(display),
                Err(error) => cause = error,
            }
        }
        Err(format!("{cause}; {advice}"))
    }

    fn on(device: &Device) -> Result<Self, String> {
        // SAFETY: no native display is involved.
        let glutin = unsafe { display::Display::with_device(device, None) }.map_err(|error| error.to_string())?;
        let template =
            ConfigTemplateBuilder::new().with_api(Api::OPENGL).with_surface_type(ConfigSurfaceTypes::empty());
        // SAFETY: the template names no native window.
        let config = unsafe { glutin.find_configs(template.build()) }.ok().and_then(|mut configs| configs.next());
        let config = Some(config.ok_or("it has no desktop OpenGL")?);
        let RawDisplay::Egl(raw) = glutin.raw_display();
        Ok(Self { egl: glutin.egl(), raw: Handle(raw), glutin, config })
    }

    /// EGL would hand a child its parent's display again, but another platform has a display, and threads, of its own.
    pub fn reopen_in_child(&self) -> Result<Self, String> {
        let (mut major, mut minor) = (0, 0);
        // SAFETY: this platform takes no native display; a null display makes the second call fail.
        let raw = unsafe {
            let raw = self.egl.GetPlatformDisplayEXT(PLATFORM_SURFACELESS_MESA, std::ptr::null_mut(), null());
            (self.config.is_some() && self.egl.Initialize(raw, &mut major, &mut minor) != 0).then_some(Handle(raw))
        };
        let raw = raw.ok_or("it was in use before a fork and cannot start again; call exec first")?;
        Ok(Self { egl: self.egl, raw, glutin: self.glutin.clone(), config: None })
    }

    pub fn address(&self, name: &CStr) -> *const c_void {
        self.glutin.get_proc_address(name)
    }

    /// As [`Self::address`], but past libglvnd where the driver is Mesa and has a dispatcher of its own. That saves each
    /// call the jump which our export adds.
    pub fn nearest_addresses(&self) -> impl Fn(&CStr) -> *const c_void {
        type Lookup = unsafe extern "C" fn(*const c_char) -> *const c_void;
        // SAFETY: the display is initialised, and the names are C strings. The library is only looked for, not loaded;
        // its function has this signature, and a null address is `None`.
        let lookup = unsafe {
            let vendor = self.egl.QueryString(self.raw.0, VENDOR);
            let is_mesa = !vendor.is_null() && CStr::from_ptr(vendor).to_bytes().starts_with(b"Mesa");
            let library = libc::dlopen(c"libglapi.so.0".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
            let find = || libc::dlsym(library, c"_glapi_get_proc_address".as_ptr());
            (is_mesa && !library.is_null())
                .then(|| std::mem::transmute::<*mut c_void, Option<Lookup>>(find()))
                .flatten()
        };
        // SAFETY: the name is a C string.
        move |name| lookup.map_or_else(|| self.address(name), |lookup| unsafe { lookup(name.as_ptr()) })
    }

    /// Drivers answer with the highest version that they have of the profile.
    pub fn create_context(&self, core: bool, share: Option<&Native>) -> Result<Native, String> {
        let (profile, major, minor) = if core { (GlProfile::Core, 3, 2) } else { (GlProfile::Compatibility, 2, 1) };
        let Some(config) = &self.config else { return self.create_without_config(major, minor, share) };
        let api = ContextApi::OpenGl(Some(Version::new(major, minor)));
        let mut attributes = ContextAttributesBuilder::new().with_profile(profile).with_context_api(api);
        if let Some(share) = share.and_then(|share| share.owner.as_ref()) {
            attributes = attributes.with_sharing(share);
        }
        // SAFETY: the configuration is this display's, and no native window is involved.
        let owner = unsafe { self.glutin.create_context(config, &attributes.build(None)) };
        let owner = owner.map_err(|error| error.to_string())?;
        let RawContext::Egl(raw) = owner.raw_context();
        Ok(Native { egl: self.egl, display: self.raw, raw: Handle(raw), owner: Some(owner), generation: generation() })
    }

    /// From version 3.2 on, EGL's default profile is core.
    fn create_without_config(&self, major: u8, minor: u8, share: Option<&Native>) -> Result<Native, String> {
        let attributes = [CONTEXT_MAJOR_VERSION, major.into(), CONTEXT_MINOR_VERSION, minor.into(), NONE];
        // SAFETY: the list ends in NONE.
        let (raw, code) = unsafe {
            self.egl.BindAPI(OPENGL_API);
            let share = share.map_or(null(), |share| share.raw.0);
            (self.egl.CreateContext(self.raw.0, null(), share, attributes.as_ptr()), self.egl.GetError())
        };
        let native =
            || Native { egl: self.egl, display: self.raw, raw: Handle(raw), owner: None, generation: generation() };
        (!raw.is_null()).then(native).ok_or_else(|| format!("EGL error {code:#x}"))
    }

    /// Makes a context current on this thread, or none. It fails if another thread holds the context.
    pub fn bind(&self, context: Option<&Native>) -> bool {
        // SAFETY: EGL checks its handles.
        unsafe { self.egl.MakeCurrent(self.raw.0, null(), null(), context.map_or(null(), |it| it.raw.0)) != 0 }
    }

    /// A fence behind the commands of the context that is bound, if the driver has fences. Unlike GL's own, it
    /// raises no error between `glBegin` and `glEnd`.
    pub fn fence(&self) -> Option<Fence> {
        // SAFETY: a fence takes no attributes.
        let raw = self
            .egl
            .CreateSyncKHR
            .is_loaded()
            .then(|| unsafe { self.egl.CreateSyncKHR(self.raw.0, SYNC_FENCE, null()) });
        raw.filter(|raw| !raw.is_null()).map(|raw| Fence { egl: self.egl, display: self.raw, raw: Handle(raw) })
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        if self.generation != generation() {
            // Destroying it would wait for driver threads that stayed in the parent process.
            std::mem::forget(self.owner.take());
        } else if self.owner.is_none() {
            // SAFETY: nothing else owns this context.
            unsafe { self.egl.DestroyContext(self.display.0, self.raw.0) };
        }
    }
}

impl Fence {
    pub fn wait(&self) {
        // SAFETY: the fence lives until `drop`.
        unsafe { self.egl.ClientWaitSyncKHR(self.display.0, self.raw.0, 0, u64::MAX) };
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: nothing else owns this fence.
        unsafe { self.egl.DestroySyncKHR(self.display.0, self.raw.0) };
    }
}
