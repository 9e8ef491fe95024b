//! Questions to the current context. One that it refuses is answered with zero.

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, Table, constant_name};
use cgltrace_measure::Gl;

/// No log or shader is shown beyond this.
const MOST_TEXT_BYTES: i32 = 16 << 20;

#[derive(Clone, Copy)]
pub struct Ask<'a> {
    pub gl: Gl<'a>,
    pub table: &'a Table,
}

/// A constant by its name, or else as a number.
pub fn constant(value: u32) -> String {
    constant_name("GLenum", value.into()).map_or_else(|| format!("{value:#x}"), str::to_owned)
}

/// What a kind of object is called.
pub fn noun(kind: NameKind) -> &'static str {
    match kind {
        NameKind::Texture => "texture",
        NameKind::Buffer => "buffer",
        NameKind::Framebuffer => "framebuffer",
        NameKind::Renderbuffer => "renderbuffer",
        NameKind::Program => "program or shader",
        NameKind::AssemblyProgram => "assembly program",
        NameKind::Pipeline => "pipeline",
        NameKind::Query => "query",
        NameKind::Sampler => "sampler",
        NameKind::VertexArray => "vertex array",
        NameKind::TransformFeedback => "transform feedback object",
        NameKind::Fence => "fence",
        NameKind::List => "display list",
    }
}

/// The query for what is bound to a target.
pub fn binding(target: u32) -> Option<u32> {
    Some(match target {
        GL_TEXTURE_1D => GL_TEXTURE_BINDING_1D,
        GL_TEXTURE_2D => GL_TEXTURE_BINDING_2D,
        GL_TEXTURE_3D => GL_TEXTURE_BINDING_3D,
        GL_TEXTURE_RECTANGLE => GL_TEXTURE_BINDING_RECTANGLE,
        GL_TEXTURE_CUBE_MAP | GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            GL_TEXTURE_BINDING_CUBE_MAP
        }
        GL_TEXTURE_1D_ARRAY => GL_TEXTURE_BINDING_1D_ARRAY,
        GL_TEXTURE_2D_ARRAY => GL_TEXTURE_BINDING_2D_ARRAY,
        GL_TEXTURE_CUBE_MAP_ARRAY => GL_TEXTURE_BINDING_CUBE_MAP_ARRAY,
        GL_TEXTURE_2D_MULTISAMPLE => GL_TEXTURE_BINDING_2D_MULTISAMPLE,
        GL_TEXTURE_2D_MULTISAMPLE_ARRAY => GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY,
        GL_ARRAY_BUFFER => GL_ARRAY_BUFFER_BINDING,
        GL_ELEMENT_ARRAY_BUFFER => GL_ELEMENT_ARRAY_BUFFER_BINDING,
        GL_PIXEL_PACK_BUFFER => GL_PIXEL_PACK_BUFFER_BINDING,
        GL_PIXEL_UNPACK_BUFFER => GL_PIXEL_UNPACK_BUFFER_BINDING,
        GL_UNIFORM_BUFFER => GL_UNIFORM_BUFFER_BINDING,
        GL_TRANSFORM_FEEDBACK_BUFFER => GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
        GL_DRAW_INDIRECT_BUFFER => GL_DRAW_INDIRECT_BUFFER_BINDING,
        GL_COPY_READ_BUFFER | GL_COPY_WRITE_BUFFER => target,
        GL_RENDERBUFFER => GL_RENDERBUFFER_BINDING,
        GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => GL_DRAW_FRAMEBUFFER_BINDING,
        GL_READ_FRAMEBUFFER => GL_READ_FRAMEBUFFER_BINDING,
        _ => return None,
    })
}

/// The first value of a query that writes no more than sixteen.
fn first(query: impl FnOnce(*mut i32)) -> i32 {
    let mut values = [0; 16];
    query(values.as_mut_ptr());
    values[0]
}

/// A string of which the backend says that it has `len` bytes.
fn text(len: i32, query: impl FnOnce(i32, *mut std::ffi::c_char)) -> String {
    let mut bytes = vec![0_u8; len.clamp(0, MOST_TEXT_BYTES) as usize + 1];
    query(bytes.len() as i32, bytes.as_mut_ptr().cast());
    String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next().unwrap_or_default()).into_owned()
}

impl Ask<'_> {
    pub fn uint(self, name: u32) -> u32 {
        self.gl.integer(name) as u32
    }

    pub fn rectangle(self, name: u32) -> [i32; 4] {
        let [x, y, width, height, ..] = self.gl.integers(name);
        [x, y, width, height]
    }

    pub fn is_on(self, capability: u32) -> bool {
        // SAFETY: it takes no pointer.
        unsafe { self.table.glIsEnabled(capability) != 0 }
    }

    pub fn set_on(self, capability: u32, is_on: bool) {
        // SAFETY: neither takes a pointer.
        unsafe { if is_on { self.table.glEnable(capability) } else { self.table.glDisable(capability) } }
    }

    /// Takes GL's error.
    pub fn has_failed(self) -> bool {
        // SAFETY: it takes no pointer.
        unsafe { self.table.glGetError() != GL_NO_ERROR }
    }

    /// The live name of the object that is bound to `target`.
    pub fn bound(self, kind: NameKind, target: u32) -> Option<u32> {
        match kind {
            NameKind::Program => Some(self.uint(GL_CURRENT_PROGRAM)),
            NameKind::VertexArray => Some(self.uint(GL_VERTEX_ARRAY_BINDING)),
            NameKind::AssemblyProgram => {
                // SAFETY: it writes one value.
                Some(first(|out| unsafe { self.table.glGetProgramivARB(target, GL_PROGRAM_BINDING_ARB, out) }) as u32)
            }
            _ => binding(target).map(|name| self.uint(name)),
        }
    }

    pub fn exists(self, kind: NameKind, name: u32) -> bool {
        let table = self.table;
        // SAFETY: none takes a pointer.
        0 != unsafe {
            match kind {
                NameKind::Texture => table.glIsTexture(name),
                NameKind::Buffer => table.glIsBuffer(name),
                NameKind::Framebuffer => table.glIsFramebuffer(name),
                NameKind::Renderbuffer => table.glIsRenderbuffer(name),
                NameKind::Program => table.glIsProgram(name) | table.glIsShader(name),
                NameKind::AssemblyProgram => table.glIsProgramARB(name),
                NameKind::Pipeline => table.glIsProgramPipeline(name),
                NameKind::Query => table.glIsQuery(name),
                NameKind::Sampler => table.glIsSampler(name),
                NameKind::VertexArray => table.glIsVertexArray(name) | table.glIsVertexArrayAPPLE(name),
                NameKind::TransformFeedback => table.glIsTransformFeedback(name),
                NameKind::Fence => table.glIsFenceAPPLE(name),
                NameKind::List => table.glIsList(name),
            }
        }
    }

    /// Asks with another texture unit active.
    pub fn on_unit<T>(self, unit: u32, ask: impl FnOnce() -> T) -> T {
        let (active, wanted) = (self.uint(GL_ACTIVE_TEXTURE), GL_TEXTURE0.saturating_add(unit));
        // SAFETY: it takes no pointer.
        let select = |unit: u32| (active != wanted).then(|| unsafe { self.table.glActiveTexture(unit) });
        select(wanted);
        let answer = ask();
        select(active);
        answer
    }

    pub fn texture(self, target: u32, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetTexParameteriv(target, name, out) })
    }

    pub fn level(self, target: u32, level: i32, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetTexLevelParameteriv(target, level, name, out) })
    }

    pub fn sampler(self, sampler: u32, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetSamplerParameteriv(sampler, name, out) })
    }

    pub fn attachment(self, target: u32, attachment: u32, name: u32) -> u32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetFramebufferAttachmentParameteriv(target, attachment, name, out) }) as u32
    }

    pub fn renderbuffer(self, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetRenderbufferParameteriv(GL_RENDERBUFFER, name, out) })
    }

    pub fn attribute(self, index: u32, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetVertexAttribiv(index, name, out) })
    }

    /// The first integer of a uniform.
    pub fn uniform(self, program: u32, location: i32) -> i32 {
        // SAFETY: no uniform has more than sixteen values.
        first(|out| unsafe { self.table.glGetUniformiv(program, location, out) })
    }

    pub fn shader(self, shader: u32, name: u32) -> i32 {
        // SAFETY: there is room for any parameter.
        first(|out| unsafe { self.table.glGetShaderiv(shader, name, out) })
    }

    pub fn shader_source(self, shader: u32) -> String {
        // SAFETY: the memory has the size that is passed.
        let get = |size, out| unsafe { self.table.glGetShaderSource(shader, size, std::ptr::null_mut(), out) };
        text(self.shader(shader, GL_SHADER_SOURCE_LENGTH), get)
    }

    pub fn shader_log(self, shader: u32) -> String {
        // SAFETY: the memory has the size that is passed.
        let get = |size, out| unsafe { self.table.glGetShaderInfoLog(shader, size, std::ptr::null_mut(), out) };
        text(self.shader(shader, GL_INFO_LOG_LENGTH), get)
    }

    pub fn program_log(self, program: u32) -> String {
        // SAFETY: the memory has the size that is passed.
        let get = |size, out| unsafe { self.table.glGetProgramInfoLog(program, size, std::ptr::null_mut(), out) };
        text(self.gl.program_integer(program, GL_INFO_LOG_LENGTH), get)
    }

    pub fn attached_shaders(self, program: u32) -> Vec<u32> {
        let mut shaders = vec![0; self.gl.program_integer(program, GL_ATTACHED_SHADERS).max(0) as usize];
        let (room, out) = (shaders.len() as i32, shaders.as_mut_ptr());
        // SAFETY: the memory has room for that many names.
        unsafe { self.table.glGetAttachedShaders(program, room, std::ptr::null_mut(), out) };
        shaders
    }
}
