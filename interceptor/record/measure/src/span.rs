//! Evaluates the length rules of the description.

use cgltrace_api::gl::*;
use cgltrace_api::pixels::{Extent, type_bytes};
use cgltrace_api::{Len, Param, Scalar, count_for};

use crate::{Arguments, Gl, Layout};

/// More than any result whose size only the driver knows: a uniform, an evaluator, a pixel map or a colour table.
const DRIVER_BYTES: usize = 1 << 17;

/// What a call touches behind a pointer.
#[derive(Clone, Copy, Debug)]
pub enum Span {
    Bytes(usize),
    Image(Layout),
    /// No more than this, but the program may own less.
    AtMost(usize),
    /// The pointer is an offset into a bound buffer object.
    Buffer,
    /// The memory itself says where it ends: text, attribute lists and lists of pointers.
    Terminated,
}

impl Span {
    /// From the pointer to the end, where the arguments say that.
    pub fn bytes(self) -> usize {
        match self {
            Self::Bytes(len) | Self::AtMost(len) => len,
            Self::Image(layout) => layout.bytes(),
            Self::Buffer | Self::Terminated => 0,
        }
    }
}

/// Where GL gives a null pointer a meaning, or checks for one.
pub fn may_be_null(param: &Param, len: Len) -> bool {
    if param.is_output() {
        return matches!(param.name, "length" | "label");
    }
    let is_pixels = matches!(len, Len::Image1(_) | Len::Image2(..) | Len::Image3(..) | Len::Bitmap | Len::Transfer(_));
    len == Len::TextLengths || (param.scalar == Scalar::Void && (is_pixels || param.name == "data"))
}

fn evaluator_components(target: u32) -> usize {
    // Both dimensions list their targets in one order, from the colour on.
    let first = if target >= GL_MAP2_COLOR_4 { GL_MAP2_COLOR_4 } else { GL_MAP1_COLOR_4 };
    [4, 1, 3, 1, 2, 3, 4, 3, 4].get(target.wrapping_sub(first) as usize).copied().unwrap_or(4)
}

/// The values up to the last control point. Each direction is an order and a stride.
fn control_points(args: Arguments<'_>, directions: &[(usize, usize)]) -> usize {
    let last = |&(order, stride): &(usize, usize)| Some(order.checked_sub(1)? * stride);
    let components =
        if args.get("size").is_some() { args.count("size") } else { evaluator_components(args.constant("target")) };
    directions.iter().map(last).sum::<Option<usize>>().map_or(0, |last| last + components)
}

impl Gl<'_> {
    fn is_offset(&self, param: &Param, len: Len) -> bool {
        let binding = match len {
            Len::Indices | Len::IndexLists => GL_ELEMENT_ARRAY_BUFFER_BINDING,
            Len::Indirect(_) if self.knows_gl_3() => GL_DRAW_INDIRECT_BUFFER_BINDING,
            Len::Image1(..)
            | Len::Image2(..)
            | Len::Image3(..)
            | Len::Bitmap
            | Len::Stipple
            | Len::Transfer(_)
            | Len::TextureImage
            | Len::CompressedTextureImage
            | Len::DriverImage => {
                if param.is_output() {
                    GL_PIXEL_PACK_BUFFER_BINDING
                } else {
                    GL_PIXEL_UNPACK_BUFFER_BINDING
                }
            }
            _ => return false,
        };
        self.integer(binding) != 0
    }

    /// What the call will touch behind `param`, whose rule is `len`.
    pub fn span(&self, args: Arguments<'_>, param: &Param, len: Len) -> Span {
        if self.is_offset(param, len) {
            return Span::Buffer;
        }
        let bytes = |count: usize| count.saturating_mul(param.scalar.size());
        let elements = |count: usize| Span::Bytes(bytes(count));
        let typed = |count: &str| Span::Bytes(args.count(count) * type_bytes(args.constant("type")).unwrap_or(0));
        let image = |extent| self.image(param.is_output(), extent, args.constant("format"), args.constant("type"));
        let bitmap = |width, height| self.image(param.is_output(), Extent { width, height, depth: None }, 0, GL_BITMAP);
        let flat = |width: &str, height| Extent { width: args.count(width), height, depth: None };
        let direction = |order: &str, stride: &str| (args.count(order), args.count(stride));
        let level = || (args.constant("target"), args.int("level") as i32);
        match len {
            Len::Fixed(count) => elements(count as usize),
            Len::Count(count, factor) => elements(args.count(count).saturating_mul(factor as usize)),
            Len::Transfer(count) => elements(args.count(count)),
            Len::ByName(name) => match count_for(args.function.family, args.int(name)) {
                0 if param.is_output() => Span::AtMost(DRIVER_BYTES),
                count => elements(count),
            },
            Len::AtMost(count) => Span::AtMost(bytes(args.count(count))),
            Len::CountedText(count) if args.int(count) > 0 => elements(args.count(count)),
            Len::Text
            | Len::CountedText(_)
            | Len::Texts(_)
            | Len::TextLengths
            | Len::Attributes(_)
            | Len::IndexLists => Span::Terminated,
            Len::Image1(width) => image(flat(width, 1)),
            Len::Image2(width, height) => image(flat(width, args.count(height))),
            Len::Image3(width, height, depth) => {
                image(Extent { depth: Some(args.count(depth)), ..flat(width, args.count(height)) })
            }
            Len::Bitmap => bitmap(args.count("width"), args.count("height")),
            Len::Stipple => bitmap(32, 32),
            Len::TextureImage => image(self.level_extent(level().0, level().1)),
            Len::CompressedTextureImage => {
                elements(self.level_parameter(level().0, level().1, GL_TEXTURE_COMPRESSED_IMAGE_SIZE))
            }
            // glAreTexturesResident writes up to `n`.
            Len::Driver | Len::DriverImage => Span::AtMost(DRIVER_BYTES.max(args.count("n"))),
            Len::ProgramText => Span::AtMost(self.program_length(args.constant("target")) + 1),
            Len::Indices => typed("count"),
            Len::Indirect(count) => Span::Bytes(count as usize * 4),
            Len::Lists => typed("n"),
            Len::Map1 => elements(control_points(args, &[direction("order", "stride")])),
            Len::Map2 => {
                let directions = [direction("uorder", "ustride"), direction("vorder", "vstride")];
                elements(control_points(args, &directions))
            }
        }
    }

    fn program_length(&self, target: u32) -> usize {
        let mut length = 0;
        // SAFETY: the length is one value.
        unsafe { self.table.glGetProgramivARB(target, GL_PROGRAM_LENGTH_ARB, &mut length) };
        length.max(0) as usize
    }
}

impl Arguments<'_> {
    /// The bytes of `count` indices of the call's `type`.
    pub fn index_bytes(&self, count: i32) -> usize {
        count.max(0) as usize * type_bytes(self.constant("type")).unwrap_or(0)
    }
}
