//! Textures that show a pixel buffer.

use cgltrace_api::gl::*;
use cgltrace_format::{Call, Handle};

use super::canvas::{Buffer, CanvasId};
use super::drawing::{bytes, packed};
use super::picture::{Color, Picture, Precision, compare_pixels};
use super::state::{TEXTURE_TARGETS, ints};
use crate::cgl::Model;
use crate::cgl::pbuffers::{PBuffer, is_cube_face};
use crate::judge::Judge;
use crate::rule::{self, RuleId};

pub(super) struct Texture {
    pub(super) target: u32,
    /// Whether its filter needs no mipmaps.
    is_complete: bool,
    source: Option<Source>,
}

#[derive(Clone, Copy)]
struct Source {
    pbuffer: Handle,
    buffer: Buffer,
    /// The version of the pixel buffer's canvas that the texture must show.
    in_step_with: Option<u64>,
    why: RuleId,
}

impl Texture {
    pub(super) fn new(target: u32) -> Self {
        Self { target, is_complete: target == GL_TEXTURE_RECTANGLE, source: None }
    }
}

/// The texels of one image of a texture.
struct Texels<'a> {
    picture: &'a Picture,
    pbuffer: &'a PBuffer,
    precision: Precision,
    why: RuleId,
}

impl Texels<'_> {
    fn at(&self, x: i32, y: i32) -> Option<Color> {
        let [red, green, blue, alpha] = self.picture.at(x, y)?;
        Some([red, green, blue, if self.pbuffer.internal_format == GL_RGB { 255 } else { alpha }])
    }
}

impl Model {
    fn texture(&mut self, handle: Handle, target: u32) -> Option<&mut Texture> {
        let context = self.contexts.get(&handle)?;
        self.gl.group(context.group)?.textures.get_mut(&context.gl.bound_texture(target)?)
    }

    fn version_for(&self, pbuffer: Handle) -> Option<u64> {
        self.gl
            .canvas(CanvasId::PBuffer(pbuffer))
            .filter(|canvas| canvas.pending.is_none())
            .map(|canvas| canvas.version)
    }

    pub(in crate::cgl) fn bind_pbuffer_texture(
        &mut self,
        context: Handle,
        pbuffer: Handle,
        buffer: Option<Buffer>,
    ) -> Option<()> {
        let (in_step_with, target) = (self.version_for(pbuffer), self.pbuffers.get(&pbuffer)?.target);
        let why = rule::TEXTURE_SHOWS_PBUFFER;
        match self.texture(context, target) {
            Some(texture) => texture.source = buffer.map(|buffer| Source { pbuffer, buffer, in_step_with, why }),
            None => return self.lose(context),
        }
        Some(())
    }

    /// Binding a texture again brings it into step with a pixel buffer that has no mipmaps.
    pub(super) fn rebind_texture(&mut self, handle: Handle, target: u32) -> Option<()> {
        let source = self.texture(handle, target)?.source?;
        let in_step_with = self.version_for(source.pbuffer);
        if self.pbuffers.get(&source.pbuffer)?.max_level == 0 && in_step_with != source.in_step_with {
            self.texture(handle, target)?.source = Some(Source { in_step_with, why: rule::TEXTURE_REBIND, ..source });
        }
        Some(())
    }

    pub(super) fn texture_parameter(&mut self, handle: Handle, call: &Call) -> Option<()> {
        let [target, name, value] = ints(call)?.map(|value| value as u32);
        let is_filter =
            matches!(name, GL_TEXTURE_MIN_FILTER | GL_TEXTURE_MAG_FILTER) && matches!(value, GL_NEAREST | GL_LINEAR);
        self.texture(handle, target).filter(|_| is_filter)?.is_complete |= name == GL_TEXTURE_MIN_FILTER;
        Some(())
    }

    fn texels(&self, handle: Handle, target: u32, face: u32, level: i32) -> Option<(&Texture, Texels<'_>)> {
        let context = self.contexts.get(&handle)?;
        let group = self.gl.groups.get(&context.group).filter(|group| !group.spoiled)?;
        let texture = group.textures.get(&context.gl.bound_texture(target)?)?;
        let source =
            texture.source.filter(|it| it.in_step_with.is_some() && it.in_step_with == self.version_for(it.pbuffer))?;
        let picture = self.gl.picture(CanvasId::PBuffer(source.pbuffer), (face, level, source.buffer), handle)?;
        let pbuffer = self.pbuffers.get(&source.pbuffer)?;
        let mut precision = Precision::of(pbuffer.format.as_ref()?);
        precision.has_alpha |= pbuffer.internal_format == GL_RGB;
        let why = match source.why {
            _ if face != 0 || level != 0 => rule::TEXTURE_FACES_AND_LEVELS,
            _ if pbuffer.internal_format == GL_RGB => rule::TEXTURE_RGB_OPAQUE,
            why => why,
        };
        Some((texture, Texels { picture, pbuffer, precision, why }))
    }

    /// The one colour of a rectangle, all of whose corners have the current texture coordinate.
    pub(super) fn fragment_color(&self, handle: Handle) -> Option<(Color, Option<RuleId>)> {
        let now = &self.contexts.get(&handle)?.gl.state.as_ref()?.now;
        let Some(unit) = now.texturing.iter().rposition(|&enabled| enabled) else {
            return Some((bytes(now.color), None));
        };
        let (texture, texels) = self.texels(handle, TEXTURE_TARGETS[unit], 0, 0)?;
        let (width, height) = texels.pbuffer.size;
        let [s, t] = now.texture_coordinate;
        let (x, y) = if texture.target == GL_TEXTURE_2D { (s * width as f32, t * height as f32) } else { (s, t) };
        let is_inside = (1.0..=width as f32 - 1.0).contains(&x) && (1.0..=height as f32 - 1.0).contains(&y);
        let is_exact = texels.precision.has_alpha && texels.precision.tolerance <= 2 && now.color == [1.0; 4];
        // Whatever the filter, it sees one colour if the texels around the place agree.
        let around = [(-0.6, -0.6), (0.6, -0.6), (-0.6, 0.6), (0.6, 0.6)]
            .map(|(dx, dy)| texels.at((x + dx) as i32, (y + dy) as i32));
        let is_sure = texture.is_complete && is_inside && is_exact && around.iter().all(|texel| *texel == around[0]);
        around[0].filter(|_| is_sure).map(|color| (color, Some(texels.why)))
    }

    pub(super) fn get_texture_image(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let call = judge.call;
        let [target, level, format, kind] = ints(call)?;
        let data =
            call.arg("pixels").as_bytes().filter(|_| (format as u32, kind as u32) == (GL_RGBA, GL_UNSIGNED_BYTE))?;
        let (target, face) =
            if is_cube_face(target as u32) { (GL_TEXTURE_CUBE_MAP, target as u32) } else { (target as u32, 0) };
        let (_, texels) = self.texels(handle, target, face, level)?;
        let (width, height) = texels.pbuffer.size_at(level);
        let size = width as usize * height as usize * 4;
        judge.equal(rule::TEXTURE_SIZE, "bytes in the texture image", size, data.len());
        compare_pixels(
            judge,
            texels.why,
            (width, height),
            texels.precision,
            |x, y| texels.at(x, y),
            |x, y| packed(data, width, x, y),
        );
        Some(())
    }
}
