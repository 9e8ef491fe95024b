//! The texture units that are in use, and what is bound to them.

use anyhow::Result;
use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, id};
use serde_json::Value as Json;

use super::{CONTEXT, Describer, names};
use crate::gl::{Answer, Changes, Gl, ask};
use crate::json::{Object, gl_name};
use crate::picture::Picture;
use crate::surface::{Attached, Content, Surface, TEXTURE_TARGETS};

/// A texture of 32,768 pixels a side has this many.
const MOST_LEVELS: i32 = 16;
const MOST_LAYERS_SHOWN: usize = 256;

/// A level of a face of a bound texture.
#[derive(Clone, Copy)]
struct Level<'a> {
    gl: Gl<'a>,
    face: u32,
    level: i32,
}

impl Level<'_> {
    fn get(self, name: u32) -> i32 {
        ask!(self.gl, glGetTexLevelParameteriv(self.face, self.level, name)).map_or(0, Answer::int)
    }

    fn size(self) -> [i32; 3] {
        [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH].map(|side| self.get(side))
    }

    fn content(self) -> Content {
        let types = [GL_TEXTURE_RED_TYPE, GL_TEXTURE_ALPHA_TYPE, GL_TEXTURE_LUMINANCE_TYPE, GL_TEXTURE_INTENSITY_TYPE];
        match types.into_iter().map(|name| self.get(name) as u32).find(|found| *found != GL_NONE) {
            _ if self.get(GL_TEXTURE_DEPTH_SIZE) > 0 => Content::Depths,
            found => Content::of_type(found.unwrap_or(GL_NONE)),
        }
    }

    /// All its layers, one above the other.
    fn picture(self, texture: u32) -> Option<Picture> {
        let ([width, height, depth], content, samples) = (self.size(), self.content(), self.get(GL_TEXTURE_SAMPLES));
        let pixels = if samples > 0 {
            let attached = Some(Attached { kind: GL_TEXTURE, name: texture, level: 0, face: 0, layer: 0 });
            let (format, size) = (self.get(GL_TEXTURE_INTERNAL_FORMAT) as u32, [width, height]);
            Surface { point: GL_DEPTH_ATTACHMENT, size, content, attached, format, samples }.read_all(self.gl)
        } else {
            content.read_texture(self.gl, self.face, self.level, [width, height, depth])
        };
        let mut picture = pixels?.into_picture(width as usize);
        let has = |size| self.get(size) > 0;
        // GL gives a luminance as red, and an alpha alone as black.
        let show: fn([u8; 4]) -> [u8; 4] = match has(GL_TEXTURE_RED_SIZE) || content == Content::Depths {
            true => |pixel| pixel,
            false if has(GL_TEXTURE_LUMINANCE_SIZE) || has(GL_TEXTURE_INTENSITY_SIZE) => {
                |[it, .., alpha]| [it, it, it, alpha]
            }
            false => |[.., alpha]| [alpha, alpha, alpha, 255],
        };
        picture.rgba.iter_mut().for_each(|pixel| *pixel = show(*pixel));
        Some(if picture.rgba.iter().all(|pixel| pixel[3] == 0) { picture.opaque() } else { picture })
    }
}

impl Describer<'_, '_, '_> {
    pub(super) fn textures(&mut self) -> Result<Object> {
        let (gl, mut units) = (self.gl, Object::new());
        let targets: Vec<_> = TEXTURE_TARGETS.iter().filter(|it| ask!(gl, glGetIntegerv(it.1)).is_some()).collect();
        let fixed_units = if gl.is_legacy { gl.uint(GL_MAX_TEXTURE_UNITS) } else { 0 };
        for unit in 0..gl.uint(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS).max(fixed_units) {
            let (mut changes, mut described, label) = (Changes::new(gl), Object::new(), format!("GL_TEXTURE{unit}"));
            changes.set(id::glActiveTexture, &[], &[GL_ACTIVE_TEXTURE], &[(GL_TEXTURE0 + unit).into()]);
            for &&(target, binding) in &targets {
                let (texture, is_enabled) = (gl.uint(binding), unit < fixed_units && gl.is_enabled(target));
                // Old programs load the texture 0.
                let is_loaded =
                    || unit == 0 && target != GL_TEXTURE_BUFFER && Level { gl, face: target, level: 0 }.size()[0] > 0;
                if texture != 0 || is_enabled || is_loaded() {
                    let mut texture = self.texture(&label, target, texture)?;
                    texture.extend((unit < fixed_units).then(|| ("enabled".to_owned(), is_enabled.into())));
                    described.insert(gl_name(target), texture.into());
                }
            }
            if !described.is_empty() {
                described.extend(self.sampler().map(|sampler| ("sampler".to_owned(), sampler.into())));
                described.extend(if unit < fixed_units { self.fixed_function() } else { Object::new() });
                units.insert(label, described.into());
            }
        }
        Ok(units)
    }

    fn sampler(&mut self) -> Option<Object> {
        let sampler = Some(self.gl.uint(GL_SAMPLER_BINDING)).filter(|sampler| *sampler != 0)?;
        let getters = [id::glGetSamplerParameteriv, id::glGetSamplerParameterfv];
        let mut described = self.describe(getters, &[sampler.into()], names::TEXTURE);
        described.insert("name".to_owned(), self.name(NameKind::Sampler, sampler).into());
        Some(described)
    }

    fn fixed_function(&mut self) -> Object {
        let (gl, mut described) = (self.gl, self.describe(CONTEXT, &[], names::UNIT));
        let getters = [id::glGetTexEnviv, id::glGetTexEnvfv];
        let environment = self.describe(getters, &[GL_TEXTURE_ENV.into()], names::ENVIRONMENT);
        described.insert("GL_TEXTURE_ENV".to_owned(), environment.into());
        for coordinate in (GL_S..=GL_Q).filter(|it| gl.is_enabled(GL_TEXTURE_GEN_S + it - GL_S)) {
            let getters = [id::glGetTexGeniv, id::glGetTexGenfv];
            described
                .insert(gl_name(coordinate), self.describe(getters, &[coordinate.into()], names::GENERATION).into());
        }
        described
    }

    fn texture(&mut self, unit: &str, target: u32, texture: u32) -> Result<Object> {
        let (gl, name) = (self.gl, self.name(NameKind::Texture, texture));
        if target == GL_TEXTURE_BUFFER {
            let mut described = self.describe(CONTEXT, &[], names::BUFFER_TEXTURE);
            described.insert("name".to_owned(), name.into());
            return Ok(described);
        }
        let getters = [id::glGetTexParameteriv, id::glGetTexParameterfv];
        let mut described = self.describe(getters, &[target.into()], names::TEXTURE);
        let faces = match target {
            GL_TEXTURE_CUBE_MAP => GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z,
            _ => target..=target,
        };
        let first = |level| Level { gl, face: *faces.start(), level };
        let sizes: Vec<(i32, [i32; 3])> =
            (0..MOST_LEVELS).map(|it| (it, first(it).size())).filter(|it| it.1[0] > 0).collect();
        let base = ask!(gl, glGetTexParameteriv(target, GL_TEXTURE_BASE_LEVEL)).map_or(0, Answer::int);
        let level = sizes.iter().find(|(level, _)| *level >= base).or(sizes.first()).map_or(0, |(level, _)| *level);
        let getters = [id::glGetTexLevelParameteriv, id::glGetTexLevelParameterfv];
        described.extend(self.describe(getters, &[(*faces.start()).into(), level.into()], names::LEVEL));
        described.insert("name".to_owned(), name.into());
        let levels = sizes.iter().map(|(level, size)| (level.to_string(), size.as_slice().into()));
        described.insert("levels".to_owned(), levels.collect::<Object>().into());
        if self.gallery.is_some() {
            let mut images = Vec::new();
            for face in faces {
                images.extend(self.layers(unit, Level { gl, face, level }, texture)?);
            }
            described.insert("images".to_owned(), images.into());
        }
        Ok(described)
    }

    fn layers(&mut self, unit: &str, level: Level<'_>, texture: u32) -> Result<Vec<Json>> {
        let Some(picture) = level.picture(texture) else { return Ok(Vec::new()) };
        let (name, height) = (format!("{unit}-{}", gl_name(level.face)), level.size()[1] as usize);
        if picture.height == height {
            return Ok(vec![self.show(&name, &picture)?]);
        }
        let layers = picture.layers(height).take(MOST_LAYERS_SHOWN).enumerate();
        layers.map(|(index, layer)| self.show(&format!("{name}-layer{index}"), &layer)).collect()
    }
}
