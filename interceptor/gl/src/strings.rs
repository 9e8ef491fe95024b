//! `glGetString`: a Mac's versions, and the extensions that both we and the driver can do.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::sync::{Mutex, PoisonError};

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_machine::Feature;

use crate::session::{Session, hook};

/// What `apple` and `flush` provide, in either profile.
#[rustfmt::skip]
const EMULATED: [&str; 6] = [
    "GL_APPLE_client_storage", "GL_APPLE_flush_render", "GL_APPLE_rgb_422", "GL_APPLE_row_bytes",
    "GL_APPLE_texture_range", "GL_EXT_debug_marker",
];
#[rustfmt::skip]
const EMULATED_IN_LEGACY: [&str; 9] = [
    "GL_APPLE_aux_depth_stencil", "GL_APPLE_element_array", "GL_APPLE_fence", "GL_APPLE_flush_buffer_range",
    "GL_APPLE_transform_hint", "GL_APPLE_vertex_array_object", "GL_APPLE_vertex_array_range", "GL_APPLE_ycbcr_422",
    "GL_EXT_clip_volume_hint",
];
/// A Mac's legacy names for what the driver has under another.
const SYNONYMS: [(&str, &str); 4] = [
    ("GL_EXT_texture_rectangle", "GL_ARB_texture_rectangle"),
    ("GL_APPLE_float_pixels", "GL_ARB_texture_float"),
    ("GL_APPLE_packed_pixels", "GL_EXT_bgra"),
    ("GL_ATI_blend_equation_separate", "GL_EXT_blend_equation_separate"),
];
/// Few drivers have these, and what their arrays and framebuffers need of libcgl is not there.
const NEVER: [&str; 3] = ["GL_ARB_vertex_blend", "GL_APPLE_vertex_program_evaluators", "GL_EXT_geometry_shader4"];
const PIXEL_BUFFER: &str = "GL_APPLE_pixel_buffer";

/// How the context presents itself on one virtual screen.
pub(crate) struct Identity {
    screen: usize,
    pub version: (u32, u32),
    pub extensions: Vec<&'static CStr>,
    /// The answers of `glGetString` so far. The recorder asks with many a draw.
    strings: Vec<(u32, &'static CStr)>,
}

pub(crate) fn install(table: &mut Table) {
    fill!(table, glGetString => get_string, glGetStringi => get_string_at);
}

/// Programs keep these strings beyond the life of the context. There are only so many different ones.
fn for_ever(text: &str) -> &'static CStr {
    static KEPT: Mutex<BTreeSet<&'static CStr>> = Mutex::new(BTreeSet::new());
    let text = CString::new(text.replace('\0', "")).unwrap_or_default();
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text.as_c_str()).copied().unwrap_or_else(|| Box::leak(text.into_boxed_c_str()));
    kept.insert(text);
    text
}

impl Session<'_> {
    pub(crate) fn identity(&mut self) -> &mut Identity {
        let screen = self.context.screen();
        let known = self.state.identity.take().filter(|identity| identity.screen == screen);
        let identity = known.unwrap_or_else(|| Identity {
            screen,
            version: self.version(screen),
            extensions: self.extensions(screen),
            strings: Vec::new(),
        });
        self.state.identity.insert(identity)
    }

    fn version(&self, screen: usize) -> (u32, u32) {
        if !self.is_core() {
            return (2, 1);
        }
        let best = if self.context.renderer(screen).gl_major >= 4 { (4, 1) } else { (3, 3) };
        best.min((self.gl.uint(GL_MAJOR_VERSION), self.gl.uint(GL_MINOR_VERSION)))
    }

    fn extensions(&self, screen: usize) -> Vec<&'static CStr> {
        let driver: BTreeSet<String> =
            (0..self.gl.uint(GL_NUM_EXTENSIONS)).map(|at| self.gl.string_at(GL_EXTENSIONS, at)).collect();
        let mut names: BTreeSet<&str> =
            cgltrace_api::GL_EXTENSIONS.iter().copied().filter(|name| driver.contains(*name)).collect();
        names.extend(EMULATED);
        if !self.is_core() {
            names.extend(EMULATED_IN_LEGACY);
            names.extend(SYNONYMS.iter().filter(|(_, other)| driver.contains(*other)).map(|(name, _)| name));
        }
        let renderer = self.context.renderer(screen);
        let offer = renderer.gl.as_ref().map(|gl| gl.offer(self.is_core()));
        // A Mac of today lists it, and then makes no pixel buffer.
        let is_described = offer.is_some_and(|offer| offer.profile.extensions.is_some());
        names.extend((is_described || renderer.has(Feature::PBuffer)).then_some(PIXEL_BUFFER));
        names.retain(|name| !NEVER.contains(name) && offer.is_none_or(|offer| offer.may_list(name)));
        names.into_iter().map(for_ever).collect()
    }

    fn string(&mut self, name: u32) -> Option<String> {
        let (major, minor) = self.identity().version;
        Some(match name {
            GL_VERSION => format!("{major}.{minor} cgltrace-{}", env!("CARGO_PKG_VERSION")),
            GL_SHADING_LANGUAGE_VERSION => match (major, minor) {
                (2, _) => "1.20".to_owned(),
                (3, 2) => "1.50".to_owned(),
                _ => format!("{major}.{minor}0"),
            },
            GL_RENDERER => {
                let (ours, drivers) = (&self.context.renderer(self.context.screen()).name, self.gl.string(name));
                if *ours == drivers { drivers } else { format!("{ours} on {drivers}") }
            }
            // Old programs search for a name with a space after it.
            GL_EXTENSIONS => self.identity().extensions.iter().map(|name| name.to_string_lossy() + " ").collect(),
            _ => return None,
        })
    }
}

extern "C" fn get_string(name: u32) -> *const u8 {
    hook(|session| {
        let drivers = session.gl.glGetString(name);
        if drivers.is_null() {
            return drivers;
        }
        let known = session.identity().strings.iter().find(|(other, _)| *other == name).map(|(_, text)| *text);
        let ours = known.or_else(|| {
            let text = for_ever(&session.string(name)?);
            session.identity().strings.push((name, text));
            Some(text)
        });
        ours.map_or(drivers, |text| text.as_ptr().cast())
    })
}

extern "C" fn get_string_at(name: u32, index: u32) -> *const u8 {
    hook(|session| {
        let found = session.identity().extensions.get(index as usize).copied().filter(|_| name == GL_EXTENSIONS);
        if found.is_none() {
            session.raise(
                if name == GL_EXTENSIONS { GL_INVALID_VALUE } else { GL_INVALID_ENUM },
                "there is no such string",
            );
        }
        found.map_or(std::ptr::null(), |text| text.as_ptr().cast())
    })
}
