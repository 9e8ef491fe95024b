//! A display as GLX sees it: versions, extensions and errors.

use std::ffi::CStr;
use std::sync::Arc;

use cgltrace_layer::edge::Out;
use cgltrace_window_system::entry::{Answer, Argument};
use cgltrace_window_system::{Failure, Server, refuse, xlib};

use crate::constants::{EXTENSIONS, VENDOR, VERSION};

const EXTENSION_NAMES: &CStr = c"GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_framebuffer_sRGB \
    GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_framebuffer_sRGB GLX_EXT_swap_control GLX_EXT_visual_info \
    GLX_EXT_visual_rating GLX_MESA_swap_control GLX_SGI_swap_control ";
/// For a server without GLX, which we do not need: an opcode, a first event and a first error that it does not use.
const SPARE_CODES: [u8; 3] = [255, 110, 240];

/// The address of an Xlib display, or zero.
#[derive(Clone, Copy)]
pub struct Display(pub usize);

impl Argument for Display {
    unsafe fn from_word(word: usize) -> Self {
        Self(word)
    }
}

impl Display {
    pub fn server(self) -> Option<Arc<Server>> {
        // SAFETY: a program passes an open display.
        unsafe { Server::of_display(self.0) }
    }

    pub fn visual_info(self, visual: u32) -> Option<usize> {
        // SAFETY: as above; it is not null, if it has a server.
        self.server().and_then(|_| unsafe { xlib::visual_info(self.0, visual) })
    }

    fn codes(self) -> Option<[u8; 3]> {
        Some(self.server()?.extension("GLX").unwrap_or(SPARE_CODES))
    }
}

/// The errors of the core protocol, and those of GLX by their distance from its first.
#[derive(Clone, Copy)]
pub enum Code {
    Core(u8),
    Glx(u8),
}

pub const BAD_VALUE: Code = Code::Core(2);
pub const BAD_WINDOW: Code = Code::Core(3);
pub const BAD_PIXMAP: Code = Code::Core(4);
pub const BAD_MATCH: Code = Code::Core(8);
pub const BAD_ALLOC: Code = Code::Core(11);
pub const BAD_CONTEXT: Code = Code::Glx(0);
pub const BAD_DRAWABLE: Code = Code::Glx(2);
pub const BAD_GLX_PIXMAP: Code = Code::Glx(3);
pub const BAD_FB_CONFIG: Code = Code::Glx(9);
pub const BAD_PBUFFER: Code = Code::Glx(10);
pub const BAD_GLX_WINDOW: Code = Code::Glx(12);
pub const BAD_PROFILE: Code = Code::Glx(13);

pub struct Error {
    pub code: Code,
    /// Given where a Linux driver might have met the request.
    pub reason: Option<String>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<Code> for Error {
    fn from(code: Code) -> Self {
        Self { code, reason: None }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let code = match failure {
            Failure::Undefined | Failure::Sharing(_) => BAD_MATCH,
            Failure::Version(_) => BAD_FB_CONFIG,
            Failure::Profile(_) => BAD_PROFILE,
            Failure::Memory => BAD_ALLOC,
        };
        Self { code, reason: failure.reason().map(str::to_owned) }
    }
}

impl From<cgltrace_layer::Error> for Error {
    fn from(cgltrace_layer::Error(code): cgltrace_layer::Error) -> Self {
        if code == cgltrace_api::cgl::kCGLBadAlloc { BAD_ALLOC } else { BAD_MATCH }.into()
    }
}

/// Ends a function whose first argument is a display. A failure goes to the program's error handler, and answers zero.
pub fn answer(function: &str, display: usize, result: Result<impl Answer>) -> usize {
    let Error { code, reason } = match result {
        Ok(value) => return value.into_word(),
        Err(error) => error,
    };
    reason.inspect(|reason| refuse(function, reason));
    if let Some([opcode, _, first_error]) = Display(display).codes() {
        let code = match code {
            Code::Core(code) => code,
            Code::Glx(distance) => first_error.wrapping_add(distance),
        };
        // SAFETY: it has a server, and so is open.
        unsafe { xlib::raise(display, [code, opcode, minor_opcode(function)]) };
    }
    0
}

/// Ends a function that raises no error.
pub fn plain(_function: &str, _first: usize, value: impl Answer) -> usize {
    value.into_word()
}

fn minor_opcode(function: &str) -> u8 {
    #[rustfmt::skip]
    const REQUESTS: [(&str, u8); 16] = [
        ("CreateContext", 3), ("DestroyContext", 4), ("MakeCurrent", 5), ("IsDirect", 6), ("CopyContext", 10),
        ("SwapBuffers", 11), ("CreateGLXPixmap", 13), ("CreatePixmap", 22), ("CreateNewContext", 24),
        ("QueryContext", 25), ("MakeContextCurrent", 26), ("CreatePbuffer", 27), ("QueryDrawable", 29),
        ("CreateWindow", 31), ("DestroyWindow", 32), ("CreateContextAttribsARB", 34),
    ];
    REQUESTS.iter().find(|(name, _)| function.strip_prefix("glX") == Some(name)).map_or(0, |(_, opcode)| *opcode)
}

pub fn query_extension(display: Display, first_error: Out<i32>, first_event: Out<i32>) -> Option<bool> {
    let [_, event, error] = display.codes()?;
    _ = (first_error.set(error.into()), first_event.set(event.into()));
    Some(true)
}

pub fn query_version(_: Display, major: Out<i32>, minor: Out<i32>) -> bool {
    _ = (major.set(1), minor.set(4));
    true
}

pub fn extensions() -> &'static CStr {
    EXTENSION_NAMES
}

pub fn client_string(_: Display, name: i32) -> Option<&'static CStr> {
    match name {
        VENDOR => Some(c"cgltrace"),
        VERSION => Some(c"1.4"),
        EXTENSIONS => Some(EXTENSION_NAMES),
        _ => None,
    }
}

pub fn server_string(display: Display, _screen: i32, name: i32) -> Option<&'static CStr> {
    client_string(display, name)
}
