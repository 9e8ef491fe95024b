//! Maps the calls of GLX and EGL to CGL. Every drawable becomes a surface.

use cgltrace_api::cgl::*;
use cgltrace_api::{HandleKind, id};
use cgltrace_format::{Handle, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::configs::Configs;
use super::surfaces::{Name, Surface};
use super::{Importer, foreign};
use crate::read::{Raw, RawCall};
use crate::wire::glx::{self, CORE_PROFILE_BIT};

/// How the names start of functions that change neither pixels nor objects. apitrace follows `glXUseXFont` with the
/// GL calls that it stands for, and a window needs no more than its first use.
const WITHOUT_EFFECT: [&str; 11] = [
    "Get",
    "Query",
    "Choose",
    "IsDirect",
    "Wait",
    "SwapInterval",
    "SelectEvent",
    "Initialize",
    "UseXFont",
    "CreateWindow",
    "CreatePlatformWindow",
];

/// The attributes that matter here, by their numbers in GLX and in EGL.
const MAJOR_VERSION: [u64; 2] = [glx::MAJOR_VERSION, 0x3098];
const MINOR_VERSION: [u64; 2] = [glx::MINOR_VERSION, 0x30FB];
const PROFILE_MASK: [u64; 2] = [glx::PROFILE_MASK, 0x30FD];
const WIDTH: [u64; 2] = [glx::PBUFFER_WIDTH, 0x3057];
const HEIGHT: [u64; 2] = [glx::PBUFFER_HEIGHT, 0x3056];
const FLAGS: [u64; 2] = [0x2094, 0x30FC];
const FORWARD_COMPATIBLE_BIT: u64 = 2;
const EGL_FORWARD_COMPATIBLE: u64 = 0x31B1;
const GLX_ES_PROFILE_BIT: u64 = 4;
const EGL_OPENGL_API: u64 = 0x30A2;

#[derive(Default)]
pub struct WindowSystem {
    drawables: FxHashMap<u64, Name>,
    windows: i32,
    /// The threads on which EGL makes desktop contexts.
    desktop_threads: FxHashSet<u32>,
    /// The context that was last made current, on any thread.
    last_context: Option<Handle>,
    /// Each context of EGL's, with its address.
    egl_contexts: FxHashMap<u64, Handle>,
    configs: Configs,
}

impl WindowSystem {
    pub fn len(&self) -> usize {
        self.drawables.len() + self.egl_contexts.len() + self.configs.len()
    }

    fn surface(&mut self, drawable: u64) -> Name {
        *self.drawables.entry(drawable).or_insert_with(|| {
            self.windows = self.windows % 0x3000_0000 + 1;
            Name { window: self.windows, surface: 1 }
        })
    }
}

fn attribute(list: &Raw, names: [u64; 2]) -> Option<u64> {
    let is_named = |pair: &&[Raw]| pair[0].word().is_some_and(|name| names.contains(&name));
    list.items().chunks_exact(2).find(is_named)?[1].word()
}

/// A legacy context lies on the driver's compatibility profile, so it serves for whatever is not core.
fn profile(attributes: &Raw) -> i32 {
    let version =
        (attribute(attributes, MAJOR_VERSION).unwrap_or(1), attribute(attributes, MINOR_VERSION).unwrap_or(0));
    let is_core = attribute(attributes, PROFILE_MASK).unwrap_or(CORE_PROFILE_BIT) & CORE_PROFILE_BIT != 0;
    let is_forward_compatible = attribute(attributes, FLAGS).is_some_and(|flags| flags & FORWARD_COMPATIBLE_BIT != 0)
        || attribute(attributes, [EGL_FORWARD_COMPATIBLE; 2]).is_some_and(|is_set| is_set != 0);
    match version {
        (4.., _) if is_core || is_forward_compatible => kCGLOGLPVersion_GL4_Core,
        (3, minor) if is_core && minor >= 2 || is_forward_compatible => kCGLOGLPVersion_GL3_Core,
        _ => kCGLOGLPVersion_Legacy,
    }
}

impl Importer {
    pub(super) fn window_system_call(&mut self, raw: &RawCall) {
        let Some(name) = raw.name().strip_prefix("glX").or(raw.name().strip_prefix("egl")) else {
            return self.push(foreign::call(raw));
        };
        self.window_system.configs.note(raw);
        // A call that failed changed nothing, and CGL has no reason to fail alike.
        let result = raw.result.word();
        if result == Some(0) || !raw.has_returned || WITHOUT_EFFECT.iter().any(|start| name.starts_with(start)) {
            return;
        }
        let (word, result) = (|at: usize| raw.word(at), result.unwrap_or(0));
        // Each way to make a context takes its visual or config second.
        let samples = self.window_system.configs.samples(raw.arg(1));
        match raw.name() {
            "glXCreateContext" => _ = self.create_shared(result, word(2), &Raw::Null, samples),
            "glXCreateNewContext" | "glXCreateContextWithConfigSGIX" => {
                _ = self.create_shared(result, word(3), &Raw::Null, samples)
            }
            "glXCreateContextAttribsARB" => {
                self.survey.has_es |= attribute(raw.arg(4), PROFILE_MASK) == Some(GLX_ES_PROFILE_BIT);
                self.create_shared(result, word(2), raw.arg(4), samples);
            }
            "eglBindAPI" if word(0) == EGL_OPENGL_API => _ = self.window_system.desktop_threads.insert(self.thread),
            "eglBindAPI" => _ = self.window_system.desktop_threads.remove(&self.thread),
            "eglCreateContext" => {
                let is_desktop = self.window_system.desktop_threads.contains(&self.thread);
                self.survey.has_es |= !is_desktop;
                let context =
                    self.create_shared(result, word(2), if is_desktop { raw.arg(3) } else { &Raw::Null }, samples);
                self.window_system.egl_contexts.insert(result, context);
            }
            "glXDestroyContext" | "eglDestroyContext" => self.destroy_context(word(1)),
            "eglTerminate" => {
                let mut contexts: Vec<(u64, Handle)> =
                    std::mem::take(&mut self.window_system.egl_contexts).into_iter().collect();
                contexts.sort_by_key(|(_, context)| *context);
                contexts.into_iter().for_each(|(address, _)| self.destroy_context(address));
            }
            "glXMakeCurrent" => self.make_current(word(2), word(1)),
            "glXMakeContextCurrent" | "glXMakeCurrentReadSGI" | "eglMakeCurrent" => {
                // CGL reads from the drawable that it draws into.
                if word(1) != word(2) {
                    self.push(foreign::call(raw));
                }
                self.make_current(word(3), word(1));
            }
            "eglReleaseThread" => self.make_current(0, 0),
            "glXCreatePbuffer" | "eglCreatePbufferSurface" => {
                self.create_pbuffer(result, [WIDTH, HEIGHT].map(|side| attribute(raw.arg(2), side).unwrap_or(0)));
            }
            "glXCreateGLXPbufferSGIX" => self.create_pbuffer(result, [word(2), word(3)]),
            "glXDestroyPbuffer" | "glXDestroyGLXPbufferSGIX" | "glXDestroyWindow" | "eglDestroySurface" => {
                self.window_system.drawables.remove(&word(1));
            }
            "glXCopyContext" => {
                let [from, to] = [1, 2].map(|at| Value::Handle(self.context_at(word(at))));
                self.add(id::CGLCopyContext, [from, to, Value::Int((word(3) as u32).into())]);
            }
            _ if name.starts_with("SwapBuffers") && self.swap(word(1)) => {}
            _ => self.push(foreign::call(raw)),
        }
    }

    /// The format that glretrace gives every context, so that the two draw the same pixels, but with the program's
    /// samples. What GL itself tells the program later outweighs `samples`.
    pub(super) fn choose_format(&mut self, format: Handle, profile: i32, samples: i32) {
        let mut list = vec![kCGLPFADoubleBuffer, kCGLPFAColorSize, 24, kCGLPFAAlphaSize, 8];
        list.extend([kCGLPFADepthSize, 24, kCGLPFAStencilSize, 8]);
        if profile != kCGLOGLPVersion_Legacy {
            list.extend([kCGLPFAOpenGLProfile, profile]);
        } else if self.survey.accumulates {
            list.extend([kCGLPFAAccumSize, 64]);
        }
        if let samples @ 1.. = self.survey.described.get(&(format, kCGLPFASamples)).copied().unwrap_or(samples) {
            list.extend([kCGLPFAMultisample, kCGLPFASampleBuffers, 1, kCGLPFASamples, samples]);
        }
        list.push(0);
        self.add(id::CGLChoosePixelFormat, [Value::ints(&list), Value::Handle(format), Value::Unknown]);
    }

    pub(super) fn create_context(&mut self, address: u64, share: Option<Handle>, profile: i32, samples: i32) -> Handle {
        let format = self.handles.fresh(HandleKind::PixelFormat);
        let context = self.handles.create(HandleKind::Context, address, false);
        self.choose_format(format, profile, samples);
        let share = share.map_or(Value::Null, Value::Handle);
        self.add(id::CGLCreateContext, [Value::Handle(format), share, Value::Handle(context)]);
        self.add(id::CGLDestroyPixelFormat, [Value::Handle(format)]);
        let made = self.context(context);
        (made.format, made.profile) = (Some(format), profile);
        context
    }

    fn create_shared(&mut self, address: u64, share: u64, attributes: &Raw, samples: i32) -> Handle {
        let share = (share != 0).then(|| self.context_at(share));
        // CGL shares only within a profile.
        let profile = share.map_or_else(|| profile(attributes), |share| self.context(share).profile);
        self.create_context(address, share, profile, samples)
    }

    /// A trace that was trimmed may lack the call that made a context.
    fn context_at(&mut self, address: u64) -> Handle {
        let known = self.handles.known(HandleKind::Context, address);
        known.unwrap_or_else(|| self.create_context(address, None, kCGLOGLPVersion_Legacy, 0))
    }

    fn destroy_context(&mut self, address: u64) {
        let Some(context) = self.handles.known(HandleKind::Context, address) else { return };
        self.handles.forget(HandleKind::Context, address);
        self.window_system.egl_contexts.remove(&address);
        self.context(context).is_doomed = true;
        self.collect(context);
    }

    fn collect(&mut self, handle: Handle) {
        let context = self.context(handle);
        if context.is_doomed && context.users == 0 {
            self.add(id::CGLDestroyContext, [Value::Handle(handle)]);
            self.contexts.remove(&handle);
            self.window_system.last_context.take_if(|last| *last == handle);
        }
    }

    fn make_current(&mut self, address: u64, drawable: u64) {
        let context = (address != 0).then(|| self.context_at(address));
        if let Some(context) = context {
            let surface = (drawable != 0).then(|| self.window_system.surface(drawable));
            self.move_to(context, surface);
            self.context(context).users += 1;
            self.window_system.last_context = Some(context);
        }
        self.add(id::CGLSetCurrentContext, [context.map_or(Value::Null, Value::Handle)]);
        let released = self.current.remove(&self.thread);
        self.current.extend(context.map(|context| (self.thread, context)));
        if let Some(released) = released {
            let users = &mut self.context(released).users;
            *users = users.saturating_sub(1);
            self.collect(released);
        }
    }

    fn move_to(&mut self, context: Handle, surface: Option<Name>) {
        match surface {
            _ if self.context(context).surface == surface => self.follow_surface(context),
            Some(surface) => self.attach(context, surface),
            None => {
                self.context(context).surface = None;
                self.add(id::CGLClearDrawable, [Value::Handle(context)]);
            }
        }
    }

    fn create_pbuffer(&mut self, drawable: u64, size: [u64; 2]) {
        self.window_system.drawables.remove(&drawable);
        self.surfaces.insert(self.window_system.surface(drawable), Surface::fixed(size.map(|side| side as i32)));
    }

    /// CGL swaps by context, so some context has to be at the drawable for that long. False if there is none.
    fn swap(&mut self, drawable: u64) -> bool {
        let Some(context) = self.current().or(self.window_system.last_context) else { return false };
        let (surface, before) = (self.window_system.surface(drawable), self.context(context).surface);
        self.move_to(context, Some(surface));
        self.add(id::CGLFlushDrawable, [Value::Handle(context)]);
        self.move_to(context, before);
        self.survey.has_swaps = true;
        true
    }
}
