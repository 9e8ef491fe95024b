//! What each function means for leaving drawing out, and for drawing twice.

use std::sync::LazyLock;

use cgltrace_api::{FUNCTIONS, Family, Function, Role, id};
use cgltrace_format::{Call, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Emits a vertex of a primitive.
    Vertex,
    /// Sets a value that holds until the same function sets another.
    Value,
    Matrix,
    /// Changes pixels, and nothing else.
    Draws,
    /// Draws, or is part of a draw, and also changes state.
    DrawsAndSets,
    CallsLists,
    /// Copies pixels from the read framebuffer or a texture to somewhere that is no framebuffer.
    CopiesOut,
    /// Gives a texture or renderbuffer its size.
    Allocates,
    /// Decides where drawing goes, what it reads, or what a clear covers.
    Steers,
    /// Any other call of GL.
    Sets,
    /// Has no effect that a display list would keep.
    Passes,
    /// A call of CGL or a layer on it.
    Outside,
}

const VALUES: &str = "glColor3 glColor4 glSecondaryColor3 glNormal3 glTexCoord1 glTexCoord2 glTexCoord3 glTexCoord4 \
    glMultiTexCoord glFogCoordf glFogCoordd glMaterial glShadeModel";
const MATRICES: &str = "glRotate glTranslate glScale glMultMatrix glMultTranspose glLoadMatrix glLoadTranspose \
    glLoadIdentity glFrustum glOrtho glPushMatrix glPopMatrix glMatrixMode";
const STEERS: &str = "glEnable glDisable glColorMask glDepthMask glStencilMask glPushAttrib glPopAttrib glDrawBuffer \
    glReadBuffer glActiveTexture glBindTexture glBindFramebuffer glBindRenderbuffer glBindBuffer glFramebuffer \
    glDeleteTextures glDeleteFramebuffers glDeleteRenderbuffers glDeleteQueries glBeginQuery glEndQuery \
    glBeginConditional glBeginTransformFeedback glRenderMode glNewList glEndList glDeleteLists";
const PASSES: &str = "glEnableClientState glDisableClientState glEnableVertexAttribArray glDisableVertexAttribArray \
    glClientActiveTexture glPixelStore glPushGroupMarker glPopGroupMarker glInsertEventMarker";

pub fn starts_with_any(name: &str, starts: &str) -> bool {
    starts.split_whitespace().any(|start| name.starts_with(start))
}

fn classify(function: &Function) -> Class {
    let name = function.canonical.name();
    let is = |starts| starts_with_any(name, starts);
    match (function.family, function.role) {
        (Family::Record, _) if function.id != id::MemoryWrite => Class::Passes,
        (family, _) if family != Family::Gl => Class::Outside,
        (_, Role::Swap) => Class::Outside,
        _ if is("glCallList") => Class::CallsLists,
        _ if is("glBitmap glAccum glEvalCoord glEvalPoint") => Class::DrawsAndSets,
        (_, Role::Begin | Role::End | Role::Element) => Class::DrawsAndSets,
        (_, Role::Draw | Role::Render) => Class::Draws,
        _ if is("glReadPixels glCopyTex glCopyColor glCopyConvolution glGetTexImage glGenerateMipmap") => {
            Class::CopiesOut
        }
        (_, Role::Query | Role::Flush) => Class::Passes,
        _ if is(PASSES) || name.ends_with("Pointer") => Class::Passes,
        _ if is("glVertex2 glVertex3 glVertex4 glVertexP") => Class::Vertex,
        _ if is(VALUES) => Class::Value,
        _ if is(MATRICES) => Class::Matrix,
        _ if is("glTexImage glTexStorage glRenderbufferStorage") => Class::Allocates,
        _ if is(STEERS) => Class::Steers,
        _ => Class::Sets,
    }
}

/// The class of each function, by its index.
#[derive(Clone, Copy)]
pub struct Classes(&'static [Class]);

impl Default for Classes {
    fn default() -> Self {
        static ALL: LazyLock<Vec<Class>> = LazyLock::new(|| FUNCTIONS.iter().map(classify).collect());
        Self(&ALL)
    }
}

impl Classes {
    #[inline]
    pub fn of(self, call: &Call) -> Class {
        self.0[call.function.index()]
    }
}

/// The argument at this position as a constant or a name, or zero.
pub fn word(call: &Call, at: usize) -> u32 {
    call.args.get(at).and_then(Value::as_int).unwrap_or(0) as u32
}
