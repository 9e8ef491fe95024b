//! The separate buffers that make up a drawable.

use cgltrace_api::gl::*;
use cgltrace_machine::ColorMode;

use crate::{Layout, Packing, Size};

// Colour buffers by slot, which is also their attachment number in the stand-in framebuffer.
pub const FRONT_LEFT: u32 = 0;
pub const BACK_LEFT: u32 = 1;
pub const FRONT_RIGHT: u32 = 2;
pub const BACK_RIGHT: u32 = 3;
pub const AUX_0: u32 = 4;

/// The one colour buffer that a name stands for when pixels are read.
pub fn slot_named(name: u32) -> Option<u32> {
    match name {
        GL_FRONT | GL_LEFT | GL_FRONT_LEFT | GL_FRONT_AND_BACK => Some(FRONT_LEFT),
        GL_BACK | GL_BACK_LEFT => Some(BACK_LEFT),
        GL_RIGHT | GL_FRONT_RIGHT => Some(FRONT_RIGHT),
        GL_BACK_RIGHT => Some(BACK_RIGHT),
        GL_AUX0..=GL_AUX3 => Some(AUX_0 + name - GL_AUX0),
        _ => None,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    Color(u32),
    /// That of the aux buffer in this slot, or with slot 0 the main one.
    DepthStencil(u32),
    /// Single-sampled copies: GL reads from a multisampled window, but not from a multisampled framebuffer object.
    ResolvedColor,
    ResolvedDepthStencil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub size: Size,
    pub layout: Layout,
}

impl Layout {
    pub fn has_slot(&self, slot: u32) -> bool {
        match slot {
            FRONT_LEFT => true,
            BACK_LEFT => self.double,
            FRONT_RIGHT => self.stereo,
            BACK_RIGHT => self.double && self.stereo,
            aux => aux - AUX_0 < self.aux as u32,
        }
    }

    /// The depth and stencil plane that goes with a colour buffer.
    pub fn depth_plane(&self, slot: u32) -> Plane {
        Plane::DepthStencil(if self.aux_depth_stencil && slot >= AUX_0 { slot } else { 0 })
    }

    pub(crate) fn planes(&self) -> Vec<Plane> {
        let slots = || (0..AUX_0 + 4).filter(|&slot| self.has_slot(slot));
        let mut planes: Vec<Plane> = slots().map(Plane::Color).collect();
        let (deep, sampled) = (self.depth + self.stencil > 0, self.samples > 0);
        planes.extend(slots().filter(|_| deep).map(|slot| self.depth_plane(slot)));
        planes.dedup();
        planes.extend(sampled.then_some(Plane::ResolvedColor));
        planes.extend((sampled && deep).then_some(Plane::ResolvedDepthStencil));
        planes
    }

    /// A plane's internal format and samples. GL packs a stencil buffer only with 24 or 32 bits of depth.
    pub(crate) fn storage(&self, plane: Plane) -> (u32, i32) {
        let depth_format = match (self.depth, self.stencil) {
            (0, _) => GL_STENCIL_INDEX8,
            (16, 0) => GL_DEPTH_COMPONENT16,
            (24, 0) => GL_DEPTH_COMPONENT24,
            (_, 0) => GL_DEPTH_COMPONENT32,
            (32, _) => GL_DEPTH32F_STENCIL8,
            _ => GL_DEPTH24_STENCIL8,
        };
        match plane {
            Plane::Color(_) => (color_format(self.color), self.samples),
            Plane::DepthStencil(_) => (depth_format, self.samples),
            Plane::ResolvedColor => (color_format(self.color), 0),
            Plane::ResolvedDepthStencil => (depth_format, 0),
        }
    }

    /// The transfers that together carry a plane's contents without loss.
    pub(crate) fn contents(&self, plane: Plane) -> Vec<Packing> {
        let depth_and_stencil = [(self.depth, Packing::DEPTH), (self.stencil, Packing::STENCIL)];
        match plane {
            Plane::Color(_) => vec![self.color_packing()],
            Plane::DepthStencil(_) => depth_and_stencil.iter().filter(|(bits, _)| *bits > 0).map(|it| it.1).collect(),
            Plane::ResolvedColor | Plane::ResolvedDepthStencil => Vec::new(),
        }
    }

    pub fn color_packing(&self) -> Packing {
        if self.color.channel_bits()[0] > 8 { Packing::FLOAT } else { Packing::BGRA }
    }
}

impl Shape {
    /// What it costs of a renderer's memory.
    pub(crate) fn bytes(&self) -> u64 {
        let layout = &self.layout;
        let bits = |plane: Plane| {
            let colored = matches!(plane, Plane::Color(_) | Plane::ResolvedColor);
            let sample = if colored { layout.color.pixel_bits() } else { layout.depth + layout.stencil };
            sample * layout.storage(plane).1.max(1)
        };
        let pixel: i32 = layout.planes().into_iter().map(bits).chain(layout.accum.map(ColorMode::pixel_bits)).sum();
        self.size.area() as u64 * pixel as u64 / 8
    }
}

/// A window encodes sRGB while `GL_FRAMEBUFFER_SRGB` is on, and so do these 8-bit formats. At other times they are plain.
pub fn color_format(mode: ColorMode) -> u32 {
    match mode {
        ColorMode::RGB444 => GL_RGB4,
        ColorMode::ARGB4444 => GL_RGBA4,
        ColorMode::RGB555 => GL_RGB5,
        ColorMode::ARGB1555 => GL_RGB5_A1,
        ColorMode::RGB565 => GL_RGB565,
        ColorMode::RGB888 => GL_SRGB8,
        ColorMode::ARGB8888 => GL_SRGB8_ALPHA8,
        ColorMode::RGB101010 => GL_RGB10,
        ColorMode::ARGB2101010 => GL_RGB10_A2,
        ColorMode::RGB161616 => GL_RGB16,
        ColorMode::RGBA16161616 => GL_RGBA16,
        ColorMode::RGBFloat64 => GL_RGB16F,
        ColorMode::RGBAFloat64 => GL_RGBA16F,
        ColorMode::RGBFloat128 => GL_RGB32F,
        ColorMode::RGBAFloat128 => GL_RGBA32F,
    }
}
