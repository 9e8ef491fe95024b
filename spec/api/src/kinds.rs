//! The vocabulary of the description. The build script reads these types from RON and writes them out as Rust.

use serde::{Deserialize, Serialize};

/// The API that a function belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Family {
    Cgl,
    Agl,
    NsOpenGl,
    /// What CGL needs around it: displays, windows and IOSurfaces.
    System,
    /// The tool's own records. The replayer acts on them; no backend exports them.
    Record,
    Gl,
}

/// The type of a value, or of the elements behind a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Scalar {
    /// No value; behind a pointer, untyped bytes.
    Void,
    Char,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    Pointer,
}

/// The kinds of object that a program holds by address. Traces store the position in this list: append only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum HandleKind {
    PixelFormat,
    RendererInfo,
    Context,
    PBuffer,
    ShareGroup,
    Device,
    IoSurface,
    /// The caller's own memory behind an off-screen drawable.
    Memory,
    Sync,
    AglPixelFormat,
    AglRendererInfo,
    AglContext,
    AglPBuffer,
    Window,
    View,
    NsPixelFormat,
    NsContext,
    NsPixelBuffer,
}

/// The namespaces of GL object names, which a replay maps to its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
pub enum NameKind {
    Texture,
    Buffer,
    Framebuffer,
    Renderbuffer,
    /// Programs and shaders share one namespace.
    Program,
    AssemblyProgram,
    Pipeline,
    Query,
    Sampler,
    VertexArray,
    TransformFeedback,
    Fence,
    List,
}

/// What a value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Meaning {
    Number,
    /// A constant of the named group.
    Enum(&'static str),
    /// A union of constants of the named group.
    Bits(&'static str),
    Handle(HandleKind),
    Name(NameKind),
    UniformLocation,
    AttributeLocation,
    UniformBlock,
    /// An address that means nothing outside the recorded process, such as a buffer mapping.
    Address,
    /// The window server's number for a window.
    WindowId,
    SubroutineIndex,
    /// The location of a subroutine uniform.
    SubroutineLocation,
}

/// What a call does to the object that a parameter or result names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Life {
    Uses,
    Creates,
    Retains,
    Releases,
}

/// A vertex array, apart from its texture unit or attribute index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum ArrayKind {
    Vertex,
    Normal,
    Color,
    SecondaryColor,
    FogCoord,
    Index,
    EdgeFlag,
    TexCoord,
    Attribute,
    /// `glInterleavedArrays`, which sets several at once.
    Interleaved,
    Weight,
    PointSize,
    /// The indices of `GL_APPLE_element_array`.
    Element,
}

/// How many elements lie behind a pointer. A string in a rule is the name of another parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Len {
    Fixed(u32),
    /// A parameter times a factor.
    Count(&'static str, u32),
    /// At most this parameter; the callee decides how many it writes, so only text is recorded.
    AtMost(&'static str),
    /// The number that the `counts` table of the API gives for the constant in this parameter, or else 1.
    ByName(&'static str),
    /// Text up to a zero byte.
    Text,
    /// Text of the length in this parameter, or up to a zero byte if that is not positive.
    CountedText(&'static str),
    /// As many strings as the parameter says, with their lengths in `length` where the function has it.
    Texts(&'static str),
    /// The lengths that go with `Texts`. The strings carry them, so a trace holds NULL here.
    TextLengths,
    /// A zero-terminated attribute list. The named group says which attributes take a value.
    Attributes(&'static str),
    /// Pixels of `format` and `type` under the pixel-store state, with the extents in these parameters.
    Image1(&'static str),
    Image2(&'static str, &'static str),
    Image3(&'static str, &'static str, &'static str),
    /// One bit a pixel, `width` by `height`, under the pixel-store state.
    Bitmap,
    /// A 32 by 32 bitmap.
    Stipple,
    /// As `Count`, but an offset where a pixel buffer object is bound.
    Transfer(&'static str),
    /// A whole level of the bound texture.
    TextureImage,
    CompressedTextureImage,
    /// A table or filter whose size only the driver knows; an offset where a pixel buffer object is bound.
    DriverImage,
    /// A short result whose size only the driver knows.
    Driver,
    /// The text of the bound assembly program.
    ProgramText,
    /// `count` indices of `type`, or an offset where an element buffer is bound.
    Indices,
    /// `drawcount` pointers, each as `Indices`.
    IndexLists,
    /// A draw command of this many integers, or an offset where an indirect buffer is bound.
    Indirect(u32),
    /// `n` display lists of `type`.
    Lists,
    /// The control points of an evaluator.
    Map1,
    Map2,
}

/// How an argument or result travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Shape {
    Value,
    /// Memory that the call reads. As a result: memory that the callee owns.
    In(Len),
    /// Memory that the call writes.
    Out(Len),
    /// A vertex array: an offset into a buffer, or memory that later draws read.
    Array(ArrayKind),
    /// Memory of this many elements that later calls write: the selection and feedback buffers.
    Kept(&'static str),
    /// An address given as advice. Nothing depends on the memory behind it.
    Hint,
}

/// Where an output has to be the same again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Portable {
    /// On every sound backend.
    Always,
    /// On a backend that stands for the recorded machine.
    Machine,
    /// It belongs to the driver or the process.
    Never,
    /// `Always` if the constant in this parameter is in the API's `portable` list; else `Machine`, or `Never` in GL.
    ByName(&'static str),
}

/// What tools need to know about the effect of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Role {
    /// Changes state or objects.
    State,
    /// Only answers.
    Query,
    /// Ends a frame.
    Swap,
    Flush,
    /// Changes pixels.
    Render,
    /// Changes pixels and reads vertex arrays.
    Draw,
    Begin,
    End,
    /// Reads one element of the vertex arrays.
    Element,
    Map,
    FlushMapped,
    Unmap,
    Link,
    Lock,
    Unlock,
}
