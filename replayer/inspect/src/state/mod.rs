//! The state of the current context as JSON, keyed by GL's and CGL's own names.

pub mod arrays;
pub mod cgl;
mod framebuffers;
mod names;
pub mod programs;
mod textures;
pub mod uniforms;

use anyhow::Result;
use cgltrace_api::gl::*;
use cgltrace_api::{CONSTANTS, Family, FunctionId, NameKind, constant, count_for, id};
use cgltrace_engine::Scene;
use cgltrace_format::Printer;
use names::Names;
use serde_json::{Value as Json, json};

use crate::gl::{Answer, Gl, ask};
use crate::json::{Object, gl_name, number, one_or_many};
use crate::picture::Picture;

/// The functions that tell a kind of state as integers and as floats.
type Getters = [FunctionId; 2];

const CONTEXT: Getters = [id::glGetIntegerv, id::glGetFloatv];

/// Takes a PNG file and a name for it, and gives what the state is to call it.
pub type Gallery<'a> = &'a mut dyn FnMut(&str, Vec<u8>) -> Result<String>;

pub struct Describer<'a, 'p, 'b> {
    pub gl: Gl<'a>,
    pub scene: &'a mut Scene<'p, 'b>,
    pub printer: &'a Printer,
    pub sources: &'a programs::Sources,
    /// Without one, no image is read.
    pub gallery: Option<Gallery<'a>>,
}

/// The kind of object that a piece of state names, if any.
fn object_kind(name: &str) -> Option<NameKind> {
    Some(match name {
        "GL_CURRENT_PROGRAM" => NameKind::Program,
        "GL_DRAW_FRAMEBUFFER_BINDING" | "GL_READ_FRAMEBUFFER_BINDING" => NameKind::Framebuffer,
        "GL_PROGRAM_PIPELINE_BINDING" => NameKind::Pipeline,
        "GL_RENDERBUFFER_BINDING" => NameKind::Renderbuffer,
        "GL_SAMPLER_BINDING" => NameKind::Sampler,
        "GL_TRANSFORM_FEEDBACK_BINDING" => NameKind::TransformFeedback,
        "GL_VERTEX_ARRAY_BINDING" => NameKind::VertexArray,
        _ if name.starts_with("GL_TEXTURE_BINDING_") => NameKind::Texture,
        _ if name.ends_with("_BUFFER_BINDING") || name.ends_with("_STORE_BINDING") => NameKind::Buffer,
        _ => return None,
    })
}

/// The value of the state `name` as a constant. The small ones have several names each.
fn constant_of(name: &str, value: u32) -> Json {
    let is_factor = name.starts_with("GL_BLEND_") || name.starts_with("GL_STENCIL_") || name.contains("SWIZZLE");
    match value {
        0 | 1 if name.starts_with("GL_CLAMP_") => (value == 1).into(),
        0 | 1 if is_factor => ["GL_ZERO", "GL_ONE"][value as usize].into(),
        1..=4 => value.into(),
        _ => gl_name(value).into(),
    }
}

impl Describer<'_, '_, '_> {
    pub fn state(&mut self) -> Result<Object> {
        let sections = [
            ("cgl", self.cgl()),
            ("parameters", self.parameters()),
            ("lighting", self.lighting()),
            ("textures", self.textures()?),
            ("framebuffers", self.framebuffers()?),
            ("buffers", self.buffers()),
            ("vertex_arrays", self.vertex_arrays()),
            ("programs", self.programs()),
            ("limits", self.limits()),
        ];
        Ok(sections.into_iter().map(|(name, section)| (name.to_owned(), section.into())).collect())
    }

    /// The name that the trace has for an object.
    fn name(&mut self, kind: NameKind, live: u32) -> u32 {
        self.scene.recorded_name(kind, live)
    }

    /// Asks for each of `names`, with `subject` as the first arguments.
    fn describe(&mut self, [integers, floats]: Getters, subject: &[f64], names: Names) -> Object {
        let (gl, mut object) = (self.gl, Object::new());
        let mut each = |getter, names: &str, show: &mut dyn FnMut(&str, f64) -> Json| {
            for (name, value) in names.split_whitespace().filter_map(|name| Some((name, constant(name)?))) {
                if let Some(Answer(found)) = gl.ask(getter, &[subject, &[value as f64]].concat()) {
                    let values = found[..count_for(Family::Gl, value)].iter().map(|it| show(name, *it));
                    object.insert(name.to_owned(), one_or_many(values));
                }
            }
        };
        each(integers, names.flags, &mut |_, value| (value != 0.0).into());
        each(integers, names.constants, &mut |name, value| constant_of(name, value as u32));
        each(floats, names.floats, &mut |_, value| number(value));
        each(integers, names.integers, &mut |name, value| match object_kind(name) {
            Some(kind) => self.name(kind, value as u32).into(),
            None => number(value),
        });
        object
    }

    /// Puts a picture into the gallery, and says where it is and what its shades stand for.
    fn show(&mut self, name: &str, picture: &Picture) -> Result<Json> {
        let Some(gallery) = &mut self.gallery else { return Ok(Json::Null) };
        let file = gallery(name, picture.to_png()?)?;
        let mut image = json!({ "name": name, "file": file, "width": picture.width, "height": picture.height });
        if let Some(range) = picture.range {
            image["range"] = range.iter().map(|end| number((*end).into())).collect();
        }
        Ok(image)
    }

    fn parameters(&mut self) -> Object {
        let (gl, mut parameters) = (self.gl, self.describe(CONTEXT, &[], names::CONTEXT));
        for name in [GL_VENDOR, GL_RENDERER, GL_VERSION, GL_SHADING_LANGUAGE_VERSION] {
            parameters.extend(gl.string(name).map(|text| (gl_name(name), text.into())));
        }
        for index in (0..6).filter(|index| gl.is_legacy && gl.is_enabled(GL_CLIP_PLANE0 + index)) {
            let plane = ask!(gl, glGetClipPlane(GL_CLIP_PLANE0 + index));
            parameters.extend(
                plane.map(|it| (format!("GL_CLIP_PLANE{index}"), it.0[..4].iter().copied().map(number).collect())),
            );
        }
        parameters
    }

    fn lighting(&mut self) -> Object {
        let (gl, mut lighting) = (self.gl, Object::new());
        if !gl.is_legacy {
            return lighting;
        }
        for light in (GL_LIGHT0..=GL_LIGHT7).filter(|light| gl.is_enabled(*light)) {
            let described = self.describe([id::glGetLightiv, id::glGetLightfv], &[light.into()], names::LIGHT);
            lighting.insert(gl_name(light), described.into());
        }
        for face in [GL_FRONT, GL_BACK] {
            let described = self.describe([id::glGetMaterialiv, id::glGetMaterialfv], &[face.into()], names::MATERIAL);
            lighting.insert(gl_name(face), described.into());
        }
        lighting
    }

    /// Under the first of each limit's names, which is the one without a vendor's ending.
    fn limits(&mut self) -> Object {
        let (gl, mut seen) = (self.gl, rustc_hash::FxHashSet::default());
        let limits = CONSTANTS.iter().filter(|it| it.name.starts_with("GL_MAX_") && seen.insert(it.value));
        let describe = |name: &str, value: i64| {
            let Answer(found) = ask!(gl, glGetDoublev(value as u32))?;
            let values = found[..count_for(Family::Gl, value)].iter().copied().map(number);
            Some((name.to_owned(), one_or_many(values)))
        };
        limits.filter_map(|limit| describe(limit.name, limit.value)).collect()
    }
}
