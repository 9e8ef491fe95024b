//! The GLX calls that stand in for CGL's contexts and drawables.
//!
//! Under CGL, glretrace has only windows. It guesses their size from viewports, and its first frame after a guess can
//! be garbage. Under GLX it has pixel buffers of an exact size, so a twin of each context draws into those.

use cgltrace_api::cgl::{kCGLOGLPVersion_GL3_Core, kCGLOGLPVersion_GL4_Core};
use cgltrace_format::Handle;

use super::values::address;
use crate::wire::glx;
use crate::write::{Out, OutCall};

fn call(
    thread: u32,
    name: &'static str,
    args: Vec<(&'static str, Out<'static>)>,
    result: Option<Out<'static>>,
) -> OutCall<'static> {
    let args = [("dpy", Out::Pointer(16))].into_iter().chain(args).map(|(name, value)| (name, value, false)).collect();
    OutCall { name, args, result, thread, is_fake: true, has_returned: true }
}

fn list(items: &[u64]) -> Out<'static> {
    Out::Array(items.iter().chain([&0]).map(|item| Out::Int(*item as i64)).collect())
}

fn context(handle: Option<Handle>) -> Out<'static> {
    Out::Pointer(handle.map_or(0, address))
}

pub fn create_context(thread: u32, handle: Handle, share: Option<Handle>, profile: i32) -> OutCall<'static> {
    let core = |major, minor| {
        list(&[glx::MAJOR_VERSION, major, glx::MINOR_VERSION, minor, glx::PROFILE_MASK, glx::CORE_PROFILE_BIT])
    };
    let attributes = match profile {
        _ if profile == kCGLOGLPVersion_GL3_Core => core(3, 2),
        _ if profile == kCGLOGLPVersion_GL4_Core => core(4, 1),
        _ => list(&[]),
    };
    let args = vec![
        ("config", Out::Pointer(16)),
        ("share_context", context(share)),
        ("direct", Out::Int(1)),
        ("attrib_list", attributes),
    ];
    call(thread, "glXCreateContextAttribsARB", args, Some(context(Some(handle))))
}

pub fn destroy_context(thread: u32, handle: Handle) -> OutCall<'static> {
    call(thread, "glXDestroyContext", vec![("ctx", context(Some(handle)))], None)
}

pub fn create_pbuffer(thread: u32, id: i64, [width, height]: [i64; 2]) -> OutCall<'static> {
    let size = list(&[glx::PBUFFER_WIDTH, width as u64, glx::PBUFFER_HEIGHT, height as u64]);
    call(thread, "glXCreatePbuffer", vec![("config", Out::Pointer(16)), ("attrib_list", size)], Some(Out::Int(id)))
}

/// An id that is no pixel buffer's is a window's.
pub fn make_current(thread: u32, handle: Handle, drawable: i64) -> OutCall<'static> {
    call(
        thread,
        "glXMakeCurrent",
        vec![("drawable", Out::Int(drawable)), ("ctx", context(Some(handle)))],
        Some(Out::Int(1)),
    )
}
