//! The rules that findings are of. They bind programs, so the conformance suite has no part in them. Ids only ever grow.

use cgltrace_rules::{Basis, Party, Rule};

macro_rules! rules {
    ($($name:ident = $id:literal, $basis:ident, $source:literal, $says:literal;)+) => {
        $(pub static $name: Rule = Rule {
            id: $id,
            says: $says,
            source: $source,
            basis: Basis::$basis,
            party: Party::Application,
            dialect: None,
        };)+
        pub static RULES: &[&Rule] = &[$(&$name),+];
    };
}

rules! {
    GL_ERROR = "diagnose.gl-error", Documented, "OpenGL specification, GL Errors",
        "No call raises a GL error. GL ignores one that does, whether or not the program asks.";
    COMPILE = "diagnose.shader-compile", Documented, "OpenGL specification, Shader Objects",
        "Each shader compiles. A failure raises no GL error, and shows only in its status and its log.";
    LINK = "diagnose.program-link", Documented, "OpenGL specification, Program Objects",
        "Each program links. A failure raises no GL error, and shows only in its status and its log.";
    TEXTURE = "diagnose.incomplete-texture", Documented, "OpenGL specification, Texture Completeness",
        "A draw samples only complete textures. An incomplete one reads as black in a shader, and turns fixed-function \
         texturing off.";
    FRAMEBUFFER = "diagnose.incomplete-framebuffer", Documented, "OpenGL specification, Framebuffer Completeness",
        "A program draws to and reads from complete framebuffers only.";
    NO_CONTEXT = "diagnose.no-context", Documented, "CGL Reference, CGLSetCurrentContext",
        "A thread calls GL only while it has a current context.";
    NO_DRAWABLE = "diagnose.no-drawable", Observed, "libsdl-org/SDL#4021",
        "A context uses framebuffer 0 only while it has a drawable.";
    NO_PROGRAM = "diagnose.no-program", Documented, "OpenGL specification, core profile, Program Objects",
        "A core context draws with a program or a pipeline in use.";
    NO_VERTEX_ARRAY = "diagnose.no-vertex-array", Documented, "OpenGL specification, Vertex Arrays",
        "A core context draws with a vertex array object bound, and a legacy one with an array of positions enabled.";
    DELETED = "diagnose.deleted-name", Documented, "OpenGL specification, Shared Objects and Multiple Contexts",
        "A program does not use the name of an object that it has deleted.";
    UNSHARED = "diagnose.unshared-name", Documented, "CGL Reference, CGLCreateContext",
        "A program uses a name only in a context that made the object or shares it.";
    UNFLUSHED = "diagnose.unflushed-object", Documented, "OpenGL specification, Propagating Changes to Objects",
        "A context flushes its change to a shared object before another context uses the object.";
    EMPTY_VIEWPORT = "diagnose.empty-viewport", Inferred, "OpenGL specification, Controlling the Viewport",
        "A draw has a viewport with some pixel in it.";
    EMPTY_SCISSOR = "diagnose.empty-scissor", Inferred, "OpenGL specification, Scissor Test",
        "A draw has a scissor box that leaves some pixel of the viewport.";
    MASKED = "diagnose.all-masked", Inferred, "OpenGL specification, Fine Control of Buffer Updates",
        "A draw may write colour, depth or stencil, unless a query or transform feedback is watching it.";
    CULLED = "diagnose.all-culled", Inferred, "OpenGL specification, Basic Polygon Rasterization",
        "Of the draws with one program, framebuffer and culling state, some polygon is not culled.";
    DEPTH = "diagnose.all-fail-depth", Inferred, "OpenGL specification, Depth Buffer Test",
        "Of the draws with one program, framebuffer and depth state, some fragment passes the depth test. That holds for \
         each frame that does not clear depth.";
    MEMORY = "diagnose.missing-memory", Documented, "OpenGL specification, Vertex Arrays and Buffer Objects",
        "A pointer that GL follows is to the program's memory, or is an offset into a buffer object that is bound.";
    REQUEST = "diagnose.machine-request", Observed,
        "The machine's description; for apple-silicon, a log of an Apple M5 Pro in Yash-Singh1/lego-mac-compat",
        "A program needs only pixel formats, contexts and drawables that the machine has.";
    MISSING = "diagnose.missing-function", Observed, "The list of functions that Apple's OpenGL framework exports",
        "A program calls only GL functions that a Mac has.";
}
