//! The images that can be drawn into or sampled, and how to read each.

use cgltrace_api::gl::*;
use cgltrace_api::{FunctionId, id};

use crate::gl::{Answer, Changes, Gl, ask, run};
use crate::picture::{Picture, Pixels};

/// An image of more bytes than this is not read.
const MOST_BYTES: usize = 1 << 28;

/// Each target of textures, with the state that says what is bound to it.
pub const TEXTURE_TARGETS: [(u32, u32); 11] = [
    (GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D),
    (GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE),
    (GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP),
    (GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D),
    (GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D),
    (GL_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY),
    (GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY),
    (GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY),
    (GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE),
    (GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY),
    (GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER),
];

#[rustfmt::skip]
const PLAIN_PACKING: [(u32, f64); 8] = [
    (GL_PACK_ALIGNMENT, 1.0), (GL_PACK_ROW_LENGTH, 0.0), (GL_PACK_SKIP_ROWS, 0.0), (GL_PACK_SKIP_PIXELS, 0.0),
    (GL_PACK_SWAP_BYTES, 0.0), (GL_PACK_IMAGE_HEIGHT, 0.0), (GL_PACK_SKIP_IMAGES, 0.0), (GL_PACK_ROW_BYTES_APPLE, 0.0),
];

#[rustfmt::skip]
const PLAIN_TRANSFER: [(u32, f64); 14] = [
    (GL_RED_SCALE, 1.0), (GL_GREEN_SCALE, 1.0), (GL_BLUE_SCALE, 1.0), (GL_ALPHA_SCALE, 1.0), (GL_DEPTH_SCALE, 1.0),
    (GL_RED_BIAS, 0.0), (GL_GREEN_BIAS, 0.0), (GL_BLUE_BIAS, 0.0), (GL_ALPHA_BIAS, 0.0), (GL_DEPTH_BIAS, 0.0),
    (GL_MAP_COLOR, 0.0), (GL_MAP_STENCIL, 0.0), (GL_INDEX_SHIFT, 0.0), (GL_INDEX_OFFSET, 0.0),
];

/// What the pixels of an image are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Bytes,
    Floats,
    Integers { are_signed: bool },
    Depths,
    Stencils,
}

impl Content {
    /// Of colours whose components have this type.
    pub fn of_type(component_type: u32) -> Self {
        match component_type {
            GL_FLOAT | GL_SIGNED_NORMALIZED => Self::Floats,
            GL_INT | GL_UNSIGNED_INT => Self::Integers { are_signed: component_type == GL_INT },
            _ => Self::Bytes,
        }
    }

    /// Reads `count` pixels with a function that takes these numbers, a format, a type and room.
    fn read(self, gl: Gl<'_>, function: FunctionId, numbers: &[f64], count: usize) -> Option<Pixels> {
        let _plain = plain_reading(gl);
        let reader = Reader { gl, function, numbers, count };
        Some(match self {
            Self::Bytes => Pixels::Bytes(reader.read(GL_RGBA, GL_UNSIGNED_BYTE)?),
            Self::Floats => Pixels::Wide(reader.read(GL_RGBA, GL_FLOAT)?),
            Self::Integers { are_signed } => {
                let words: Vec<[u32; 4]> =
                    reader.read(GL_RGBA_INTEGER, if are_signed { GL_INT } else { GL_UNSIGNED_INT })?;
                let widen = |word: u32| if are_signed { word as i32 as f32 } else { word as f32 };
                Pixels::Wide(words.into_iter().map(|pixel| pixel.map(widen)).collect())
            }
            Self::Depths => Pixels::Depths(reader.read(GL_DEPTH_COMPONENT, GL_FLOAT)?),
            Self::Stencils => Pixels::Stencils(reader.read(GL_STENCIL_INDEX, GL_UNSIGNED_BYTE)?),
        })
    }

    /// A level of the texture that is bound.
    pub fn read_texture(self, gl: Gl<'_>, face: u32, level: i32, size: [i32; 3]) -> Option<Pixels> {
        let count = size.iter().try_fold(1_usize, |count, side| count.checked_mul(usize::try_from(*side).ok()?))?;
        self.read(gl, id::glGetTexImage, &[face.into(), level.into()], count)
    }
}

struct Reader<'a> {
    gl: Gl<'a>,
    function: FunctionId,
    numbers: &'a [f64],
    count: usize,
}

impl Reader<'_> {
    /// `T` is one pixel of that format and type.
    fn read<T: Default + Clone>(&self, format: u32, data_type: u32) -> Option<Vec<T>> {
        (1..=MOST_BYTES / size_of::<T>()).contains(&self.count).then_some(())?;
        let mut pixels = vec![T::default(); self.count];
        let numbers = [self.numbers, &[format.into(), data_type.into()]].concat();
        // SAFETY: there is room for the image, its packing is tight, and no pixel buffer is bound.
        unsafe { self.gl.call(self.function, &numbers, &[pixels.as_mut_ptr() as usize]) }.map(|_| pixels)
    }
}

fn plain_reading(gl: Gl<'_>) -> Changes<'_> {
    let mut changes = Changes::new(gl);
    changes.bind(id::glBindBuffer, GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING, 0);
    changes.bind(id::glClampColor, GL_CLAMP_READ_COLOR, GL_CLAMP_READ_COLOR, GL_FIXED_ONLY);
    let mut set = |function, (name, value): (u32, f64)| _ = changes.set(function, &[name.into()], &[name], &[value]);
    PLAIN_PACKING.into_iter().for_each(|setting| set(id::glPixelStorei, setting));
    if gl.is_legacy {
        PLAIN_TRANSFER.into_iter().for_each(|setting| set(id::glPixelTransferf, setting));
    }
    changes
}

/// What an attachment point of a framebuffer object holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Attached {
    /// `GL_TEXTURE` or `GL_RENDERBUFFER`.
    pub kind: u32,
    pub name: u32,
    pub level: i32,
    pub face: u32,
    pub layer: i32,
}

/// One image of a framebuffer.
#[derive(Clone, Copy)]
pub struct Surface {
    /// An attachment point, a buffer such as `GL_BACK`, or `GL_DEPTH` or `GL_STENCIL`.
    pub point: u32,
    pub size: [i32; 2],
    pub content: Content,
    /// `None` for a buffer of the drawable.
    pub attached: Option<Attached>,
    /// The internal format and the samples of what is attached.
    pub format: u32,
    pub samples: i32,
}

/// The images of the framebuffer that is bound for drawing.
#[derive(Clone, Copy)]
pub struct Framebuffer<'a> {
    gl: Gl<'a>,
    pub name: u32,
    drawable_size: Option<[i32; 2]>,
}

impl<'a> Framebuffer<'a> {
    pub fn drawn(gl: Gl<'a>, drawable_size: Option<[i32; 2]>) -> Self {
        Self { gl, name: gl.uint(GL_DRAW_FRAMEBUFFER_BINDING), drawable_size }
    }

    /// Those of the draw buffers.
    pub fn colors(self) -> Vec<Surface> {
        let count = if self.name == 0 { 1 } else { self.gl.uint(GL_MAX_DRAW_BUFFERS) };
        let points = (0..count).map(|index| self.gl.uint(GL_DRAW_BUFFER0 + index));
        let readable = |point| match point {
            GL_FRONT_AND_BACK | GL_LEFT | GL_NONE if self.name == 0 => self.shown_buffer(),
            point => point,
        };
        points.map(readable).filter(|point| *point != GL_NONE).filter_map(|point| self.surface(point)).collect()
    }

    pub fn depth(self) -> Option<Surface> {
        self.surface(if self.name == 0 { GL_DEPTH } else { GL_DEPTH_ATTACHMENT })
    }

    pub fn stencil(self) -> Option<Surface> {
        self.surface(if self.name == 0 { GL_STENCIL } else { GL_STENCIL_ATTACHMENT })
    }

    /// The one that stands for the framebuffer: its first draw buffer, or else its depths.
    pub fn main(self) -> Option<Surface> {
        self.colors().first().copied().or_else(|| self.depth())
    }

    /// Every attachment of a framebuffer object. Of the drawable, the buffer that is drawn into, depth and stencil.
    pub fn all(self) -> Vec<Surface> {
        let points = (0..self.gl.uint(GL_MAX_COLOR_ATTACHMENTS)).map(|index| GL_COLOR_ATTACHMENT0 + index);
        let colors = if self.name == 0 { self.colors() } else { points.filter_map(|it| self.surface(it)).collect() };
        colors.into_iter().chain(self.depth()).chain(self.stencil()).collect()
    }

    fn shown_buffer(self) -> u32 {
        if self.gl.int(GL_DOUBLEBUFFER) == 0 { GL_FRONT } else { GL_BACK }
    }

    fn parameter(self, point: u32, name: u32) -> u32 {
        ask!(self.gl, glGetFramebufferAttachmentParameteriv(GL_DRAW_FRAMEBUFFER, point, name)).map_or(0, Answer::uint)
    }

    fn surface(self, point: u32) -> Option<Surface> {
        let content = match point {
            GL_DEPTH | GL_DEPTH_ATTACHMENT => Content::Depths,
            GL_STENCIL | GL_STENCIL_ATTACHMENT => Content::Stencils,
            _ if self.name == 0 => {
                let buffer = if self.shown_buffer() == GL_BACK { GL_BACK_LEFT } else { GL_FRONT_LEFT };
                Content::of_type(self.parameter(buffer, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE))
            }
            _ => Content::of_type(self.parameter(point, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)),
        };
        let surface = Surface { point, size: [0; 2], content, attached: None, format: 0, samples: 0 };
        if self.name != 0 {
            return self.measured(surface).filter(|surface| surface.size.iter().all(|side| *side > 0));
        }
        let has = |bits, size| (self.gl.is_legacy && self.gl.int(bits) > 0) || self.parameter(point, size) > 0;
        let is_there = match content {
            Content::Depths => has(GL_DEPTH_BITS, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE),
            Content::Stencils => has(GL_STENCIL_BITS, GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE),
            _ => true,
        };
        self.drawable_size.filter(|_| is_there).map(|size| Surface { size, ..surface })
    }

    fn measured(self, surface: Surface) -> Option<Surface> {
        let (gl, get, mut changes) = (self.gl, |name| self.parameter(surface.point, name), Changes::new(self.gl));
        let attached = Attached {
            kind: Some(get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)).filter(|kind| *kind != GL_NONE)?,
            name: get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME),
            level: get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) as i32,
            face: get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE),
            layer: get(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER) as i32,
        };
        let is_renderbuffer = attached.kind == GL_RENDERBUFFER;
        gl.holds(if is_renderbuffer { id::glIsRenderbuffer } else { id::glIsTexture }, attached.name).then_some(())?;
        let [width, height, format, samples] = if is_renderbuffer {
            changes.bind(id::glBindRenderbuffer, GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, attached.name);
            [GL_RENDERBUFFER_WIDTH, GL_RENDERBUFFER_HEIGHT, GL_RENDERBUFFER_INTERNAL_FORMAT, GL_RENDERBUFFER_SAMPLES]
                .map(|name| ask!(gl, glGetRenderbufferParameteriv(GL_RENDERBUFFER, name)).map_or(0, Answer::int))
        } else {
            // Binding a texture again can refresh it from its drawable, so the program's own units are left alone.
            let spare = GL_TEXTURE0 + gl.uint(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS).max(1) - 1;
            changes.set(id::glActiveTexture, &[], &[GL_ACTIVE_TEXTURE], &[spare.into()]);
            // GL does not tell the target of a texture, but refuses every other.
            let mut binds =
                |&(target, binding): &(u32, u32)| changes.bind(id::glBindTexture, target, binding, attached.name);
            let face = match TEXTURE_TARGETS.iter().find(|it| binds(it))?.0 {
                GL_TEXTURE_CUBE_MAP => attached.face.max(GL_TEXTURE_CUBE_MAP_POSITIVE_X),
                target => target,
            };
            [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_INTERNAL_FORMAT, GL_TEXTURE_SAMPLES]
                .map(|name| ask!(gl, glGetTexLevelParameteriv(face, attached.level, name)).map_or(0, Answer::int))
        };
        Some(Surface { size: [width, height], attached: Some(attached), format: format as u32, samples, ..surface })
    }
}

impl Surface {
    pub fn read_all(&self, gl: Gl<'_>) -> Option<Pixels> {
        self.read(gl, [0, 0], self.size)
    }

    /// Opaque, as on a screen.
    pub fn picture(&self, gl: Gl<'_>) -> Option<Picture> {
        Some(self.read_all(gl)?.into_picture(self.size[0] as usize).opaque())
    }

    /// A rectangle, from its lower left corner.
    pub fn read(&self, gl: Gl<'_>, [x, y]: [i32; 2], [width, height]: [i32; 2]) -> Option<Pixels> {
        let (mut changes, is_color) = (Changes::new(gl), !matches!(self.content, Content::Depths | Content::Stencils));
        match self.attached {
            // On its own, so that neither an incomplete framebuffer nor a smaller attachment beside it gets in the way.
            Some(attached) => {
                let point = if is_color { GL_COLOR_ATTACHMENT0 } else { self.point };
                changes.new_framebuffer(GL_READ_FRAMEBUFFER)?;
                attached.attach(gl, point).then_some(())?;
                run!(gl, glReadBuffer(if is_color { point } else { GL_NONE }));
                if self.samples > 0 {
                    self.resolve(&mut changes, point, [x, y, x + width, y + height])?;
                }
            }
            None => {
                changes.bind_framebuffer(GL_READ_FRAMEBUFFER, 0);
                (!is_color || changes.set(id::glReadBuffer, &[], &[GL_READ_BUFFER], &[self.point.into()]))
                    .then_some(())?;
            }
        }
        let count = usize::try_from(width).ok()? * usize::try_from(height).ok()?;
        self.content.read(gl, id::glReadPixels, &[x, y, width, height].map(f64::from), count)
    }

    /// Makes the read framebuffer a copy of this one that has one sample a pixel.
    fn resolve(&self, changes: &mut Changes<'_>, point: u32, [left, bottom, right, top]: [i32; 4]) -> Option<()> {
        let (gl, resolved) = (changes.gl, changes.draw_aside(point, self.format, self.size)?);
        let plane = match self.content {
            Content::Depths => GL_DEPTH_BUFFER_BIT,
            Content::Stencils => GL_STENCIL_BUFFER_BIT,
            _ => GL_COLOR_BUFFER_BIT,
        };
        [GL_SCISSOR_TEST, GL_RASTERIZER_DISCARD].into_iter().for_each(|test| changes.switch(test, false));
        run!(gl, glBlitFramebuffer(left, bottom, right, top, left, bottom, right, top, plane, GL_NEAREST))
            .then_some(())?;
        changes.bind_framebuffer(GL_READ_FRAMEBUFFER, resolved);
        run!(gl, glReadBuffer(if plane == GL_COLOR_BUFFER_BIT { point } else { GL_NONE })).then_some(())
    }
}

impl Attached {
    /// Attaches it to the read framebuffer. Only the call for the texture's own target is taken.
    fn attach(self, gl: Gl<'_>, point: u32) -> bool {
        let (Self { kind, name, level, face, layer }, read) = (self, GL_READ_FRAMEBUFFER);
        if kind == GL_RENDERBUFFER {
            return run!(gl, glFramebufferRenderbuffer(read, point, kind, name));
        }
        let flat = [GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_2D_MULTISAMPLE];
        let mut targets = flat.into_iter().chain([face.max(GL_TEXTURE_CUBE_MAP_POSITIVE_X)]);
        targets.any(|target| run!(gl, glFramebufferTexture2D(read, point, target, name, level)))
            || run!(gl, glFramebufferTextureLayer(read, point, name, level, layer))
            || run!(gl, glFramebufferTexture1D(read, point, GL_TEXTURE_1D, name, level))
    }
}
