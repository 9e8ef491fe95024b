//! What the first reading of a file learns for the second. The second notes it all again, which changes nothing.

use std::collections::BTreeSet;

use cgltrace_api::cgl::*;
use cgltrace_api::{Family, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::mac::ESSENTIAL;
use super::{OBJECTS, surfaces};
use crate::read::RawCall;

/// More than any Mac has.
pub const MOST_RENDERERS: usize = 8;

#[derive(Default)]
pub struct Survey {
    pub is_mac: bool,
    has_glx: bool,
    has_egl: bool,
    has_gl: bool,
    /// The first function of WGL, or else of any API that we do not know.
    stranger: Option<String>,
    pub has_es: bool,
    pub has_swaps: bool,
    pub accumulates: bool,
    pub first_sizes: FxHashMap<surfaces::Name, [i32; 2]>,
    /// The contexts that draw and swap though no call gave them a drawable.
    pub with_hidden_drawable: FxHashSet<Handle>,
    /// What attributes of pixel formats turn out to be.
    pub described: FxHashMap<(Handle, i32), i32>,
    /// The first `GL_RENDERER`.
    pub renderer: Option<String>,
    pub renderer_ids: BTreeSet<i32>,
    /// The most renderers or virtual screens that any call reported.
    pub renderers: i64,
    pub has_pbuffers: bool,
}

impl Survey {
    pub fn note_raw(&mut self, raw: &RawCall) {
        match (raw.signature.function.map(|function| function.info().family), raw.name()) {
            (Some(Family::Cgl), _) => self.is_mac = true,
            (Some(_), _) => self.has_gl = true,
            (None, name) if name.starts_with("glX") => self.has_glx = true,
            (None, name) if name.starts_with("egl") => self.has_egl = true,
            (None, name) => {
                if self.stranger.as_ref().is_none_or(|known| name.starts_with("wgl") && !known.starts_with("wgl")) {
                    self.stranger = Some(name.chars().take(80).collect());
                }
            }
        }
    }

    /// A function of the API that the trace is of, if that is none of ours.
    pub fn other_api(&self) -> Option<&str> {
        let is_ours = self.is_mac || self.has_glx || self.has_egl;
        self.stranger.as_deref().filter(|name| !is_ours && (name.starts_with("wgl") || !self.has_gl))
    }

    pub fn api(&self) -> String {
        let apis = [(self.is_mac, "CGL"), (self.has_glx, "GLX"), (self.has_egl, "EGL"), (self.has_es, "OpenGL ES")];
        let used: Vec<&str> = apis.iter().filter(|(is_used, _)| *is_used).map(|(_, name)| *name).collect();
        if used.is_empty() { "GL".to_owned() } else { used.join(" and ") }
    }

    /// Notes what a CGL call that succeeded says of the machine.
    pub fn note_cgl(&mut self, call: &Call) {
        let is = |param: &str, constant: i32| call.int(param) == Some(constant.into());
        let asked_for = |list: Vec<i32>| list.windows(2).find(|it| it[0] == kCGLPFARendererID).map(|it| it[1].into());
        let renderer_id = match call.function {
            id::CGLChoosePixelFormat => call.arg("attribs").as_ints().and_then(asked_for),
            id::CGLDescribePixelFormat if is("attrib", kCGLPFARendererID) => call.int("value"),
            id::CGLDescribeRenderer if is("prop", kCGLRPRendererID) => call.int("value"),
            id::CGLGetParameter if is("pname", kCGLCPCurrentRendererID) => call.int("params"),
            _ => None,
        };
        // Ids start at 0x20000. Anything less is a number that happened to follow the attribute's.
        if let Some(id) = renderer_id.filter(|id| *id >= 0x2_0000 && self.renderer_ids.len() < MOST_RENDERERS) {
            self.renderer_ids.insert(id as i32);
        }
        let counts = [call.int("npix"), call.int("nrend"), call.int("rend_num").map(|last| last + 1)];
        self.renderers = counts.into_iter().flatten().fold(self.renderers, i64::max);
        self.has_pbuffers |= matches!(call.function, id::CGLCreatePBuffer | id::CGLSetOffScreen);
        self.has_swaps |= call.function == id::CGLFlushDrawable;
        if let (id::CGLDescribePixelFormat, [Value::Handle(format), Value::Int(0), Value::Int(attribute), value]) =
            (call.function, &call.args[..])
            && ESSENTIAL.iter().any(|(essential, _)| i64::from(*essential) == *attribute)
            && self.described.len() < OBJECTS
        {
            self.described.extend(value.as_int().map(|value| ((*format, *attribute as i32), value as i32)));
        }
    }

    /// Notes what a context's use suggests of its format, unless the program was told outright.
    pub fn suggest(&mut self, format: Option<Handle>, attribute: i32, value: i32) {
        if let Some(format) = format.filter(|_| self.described.len() < OBJECTS) {
            self.described.entry((format, attribute)).or_insert(value);
        }
    }
}
