//! Functions and their parameters.

use std::fmt;

use crate::generated::{BY_NAME, BY_WIRE, FUNCTIONS};
use crate::{ArrayKind, Family, HandleKind, Life, Meaning, NameKind, Portable, Role, Scalar, Shape, gl, id};

/// A position in [`FUNCTIONS`]. It is not stable between builds; traces store [`Function::wire`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub(crate) u16);

impl FunctionId {
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn info(self) -> &'static Function {
        &FUNCTIONS[self.index()]
    }

    pub fn name(self) -> &'static str {
        self.info().name
    }

    pub fn from_name(name: &str) -> Option<Self> {
        BY_NAME.binary_search_by(|id| id.name().cmp(name)).ok().map(|at| BY_NAME[at])
    }

    #[inline]
    pub fn from_wire(wire: u16) -> Option<Self> {
        BY_WIRE.get(usize::from(wire)).filter(|&&index| index != u16::MAX).map(|&index| Self(index))
    }
}

impl fmt::Debug for FunctionId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

#[derive(Debug)]
pub struct Function {
    pub id: FunctionId,
    /// The number that traces store. It never changes.
    pub wire: u16,
    pub name: &'static str,
    pub family: Family,
    /// The function of which this is an alias, or itself. An alias has the same parameter names and rules.
    pub canonical: FunctionId,
    /// The document or header that declares it; for GL, the versions and extensions that bring it.
    pub origins: &'static [&'static str],
    /// Whether it is a GL command of the core profile.
    pub core: bool,
    pub role: Role,
    pub params: &'static [Param],
    pub result: Param,
    /// For a GL command that takes only numbers and returns nothing: the 32-bit words of its arguments.
    pub plain_words: Option<u8>,
    pub(crate) invoke: unsafe fn(usize, &[u64]) -> u64,
}

impl Function {
    pub fn position(&self, param: &str) -> Option<usize> {
        self.params.iter().position(|candidate| candidate.name == param)
    }

    /// For a function that takes a type of object and then a name of that type, as its first two arguments: the
    /// namespace of the name, given the type.
    pub fn namespace_by_type(&self, object_type: u32) -> Option<NameKind> {
        let is_typed = matches!(
            self.canonical,
            id::glLabelObjectEXT
                | id::glGetObjectLabelEXT
                | id::glLabelObjectWithResponsibleProcessAPPLE
                | id::glTestObjectAPPLE
                | id::glFinishObjectAPPLE
                | id::glObjectPurgeableAPPLE
                | id::glObjectUnpurgeableAPPLE
                | id::glGetObjectParameterivAPPLE
        );
        Some(match Some(object_type).filter(|_| is_typed)? {
            gl::GL_TEXTURE => NameKind::Texture,
            gl::GL_BUFFER_OBJECT_EXT | gl::GL_BUFFER_OBJECT_APPLE => NameKind::Buffer,
            gl::GL_FRAMEBUFFER => NameKind::Framebuffer,
            gl::GL_RENDERBUFFER => NameKind::Renderbuffer,
            gl::GL_PROGRAM_OBJECT_EXT | gl::GL_SHADER_OBJECT_EXT => NameKind::Program,
            gl::GL_PROGRAM_PIPELINE_OBJECT_EXT => NameKind::Pipeline,
            gl::GL_QUERY_OBJECT_EXT => NameKind::Query,
            gl::GL_SAMPLER => NameKind::Sampler,
            gl::GL_VERTEX_ARRAY_OBJECT_EXT | gl::GL_VERTEX_ARRAY => NameKind::VertexArray,
            gl::GL_TRANSFORM_FEEDBACK => NameKind::TransformFeedback,
            gl::GL_FENCE_APPLE => NameKind::Fence,
            _ => return None,
        })
    }

    pub fn returns(&self) -> bool {
        self.result.c_type != "void"
    }

    /// Calls the C function at `address`. Integers and pointers travel as words, floats as their bits.
    ///
    /// # Safety
    /// `address` must be a function of this signature, and `words` arguments that are valid for it.
    #[inline]
    pub unsafe fn invoke(&self, address: usize, words: &[u64]) -> u64 {
        // SAFETY: the caller vouches for the address and the arguments.
        unsafe { (self.invoke)(address, words) }
    }

    /// The C declaration, without a semicolon.
    pub fn c_declaration(&self) -> String {
        let params: Vec<String> = self.params.iter().map(|param| param.c_declaration(param.name)).collect();
        let params = if params.is_empty() { "void".to_owned() } else { params.join(", ") };
        format!("{}({params})", self.result.c_declaration(self.name))
    }

    /// For build scripts: `(a0: u32, a1: f32) -> u8`.
    pub fn rust_signature(&self) -> String {
        let params: Vec<String> =
            self.params.iter().enumerate().map(|(at, param)| format!("a{at}: {}", param.rust_type)).collect();
        let result = if self.returns() { format!(" -> {}", self.result.rust_type) } else { String::new() };
        format!("({}){result}", params.join(", "))
    }

    /// For build scripts: `a0, a1`.
    pub fn rust_arguments(&self) -> String {
        (0..self.params.len()).map(|at| format!("a{at}")).collect::<Vec<String>>().join(", ")
    }
}

/// A parameter or a result.
#[derive(Debug)]
pub struct Param {
    pub name: &'static str,
    pub c_type: &'static str,
    pub rust_type: &'static str,
    /// The type of the value, or of the elements behind the pointer.
    pub scalar: Scalar,
    pub shape: Shape,
    pub meaning: Meaning,
    pub life: Life,
    pub portable: Portable,
}

impl Param {
    pub fn is_output(&self) -> bool {
        matches!(self.shape, Shape::Out(_))
    }

    pub fn handle_kind(&self) -> Option<HandleKind> {
        match self.meaning {
            Meaning::Handle(kind) => Some(kind),
            _ => None,
        }
    }

    fn c_declaration(&self, name: &str) -> String {
        format!("{}{}{name}", self.c_type, if self.c_type.ends_with('*') { "" } else { " " })
    }
}

impl ArrayKind {
    /// Whether its pointer is an offset while a buffer is bound to `GL_ARRAY_BUFFER`.
    pub const fn follows_array_buffer(self) -> bool {
        !matches!(self, Self::Element)
    }

    /// The name by which a `ClientArray` record knows it.
    pub const fn name(self) -> Option<u32> {
        Some(match self {
            Self::Vertex => gl::GL_VERTEX_ARRAY,
            Self::Normal => gl::GL_NORMAL_ARRAY,
            Self::Color => gl::GL_COLOR_ARRAY,
            Self::SecondaryColor => gl::GL_SECONDARY_COLOR_ARRAY,
            Self::FogCoord => gl::GL_FOG_COORD_ARRAY,
            Self::Index => gl::GL_INDEX_ARRAY,
            Self::EdgeFlag => gl::GL_EDGE_FLAG_ARRAY,
            Self::TexCoord => gl::GL_TEXTURE_COORD_ARRAY,
            Self::Attribute => gl::GL_VERTEX_ATTRIB_ARRAY_POINTER,
            Self::Weight => gl::GL_WEIGHT_ARRAY_ARB,
            Self::PointSize => gl::GL_POINT_SIZE_ARRAY_APPLE,
            Self::Element => gl::GL_ELEMENT_ARRAY_APPLE,
            Self::Interleaved => return None,
        })
    }
}

impl Scalar {
    /// Bytes in memory. Untyped memory counts in bytes.
    #[inline]
    pub const fn size(self) -> usize {
        match self {
            Self::Void | Self::Char | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 | Self::Pointer => 8,
        }
    }

    /// The integer that the low bits of `word` hold in this type.
    #[inline]
    pub const fn narrow(self, word: u64) -> i64 {
        match self {
            Self::I8 => word as i8 as i64,
            Self::Void | Self::Char | Self::U8 => word as u8 as i64,
            Self::I16 => word as i16 as i64,
            Self::U16 => word as u16 as i64,
            Self::I32 => word as i32 as i64,
            Self::U32 | Self::F32 => word as u32 as i64,
            Self::I64 | Self::U64 | Self::F64 | Self::Pointer => word as i64,
        }
    }
}

impl HandleKind {
    /// Every kind, with the word that its handles are named by: `ctx1`, `pix2`.
    pub const ALL: &[(Self, &str)] = &[
        (Self::PixelFormat, "pix"),
        (Self::RendererInfo, "rend"),
        (Self::Context, "ctx"),
        (Self::PBuffer, "pbuffer"),
        (Self::ShareGroup, "group"),
        (Self::Device, "device"),
        (Self::IoSurface, "iosurface"),
        (Self::Memory, "memory"),
        (Self::Sync, "sync"),
        (Self::AglPixelFormat, "agl_pix"),
        (Self::AglRendererInfo, "agl_rend"),
        (Self::AglContext, "agl_ctx"),
        (Self::AglPBuffer, "agl_pbuffer"),
        (Self::Window, "window"),
        (Self::View, "view"),
        (Self::NsPixelFormat, "ns_pix"),
        (Self::NsContext, "ns_ctx"),
        (Self::NsPixelBuffer, "ns_pbuffer"),
    ];

    pub fn prefix(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
