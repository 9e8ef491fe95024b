//! Which GL objects a context can see.

use cgltrace_api::{NameKind, gl::*, id};
use cgltrace_format::{Call, Handle};

use super::state::{TEXTURE_TARGETS, first, ints};
use super::textures::Texture;
use crate::cgl::Model;
use crate::judge::Judge;
use crate::rule;

/// For each kind: the legacy command that makes an object of a name that the program picked, its targets, and the query.
const KINDS: [(NameKind, &str, &[u32], &str); 7] = [
    (NameKind::Texture, "glBindTexture", &TEXTURE_TARGETS, "glIsTexture"),
    (NameKind::Buffer, "glBindBuffer", &[GL_ARRAY_BUFFER, GL_PIXEL_UNPACK_BUFFER], "glIsBuffer"),
    (NameKind::Framebuffer, "glBindFramebufferEXT", &[GL_FRAMEBUFFER], "glIsFramebufferEXT"),
    (NameKind::Renderbuffer, "glBindRenderbufferEXT", &[GL_RENDERBUFFER], "glIsRenderbufferEXT"),
    (NameKind::AssemblyProgram, "glBindProgramARB", &[GL_VERTEX_PROGRAM_ARB], "glIsProgramARB"),
    (NameKind::VertexArray, "glBindVertexArrayAPPLE", &[], "glIsVertexArrayAPPLE"),
    (NameKind::List, "glEndList", &[], "glIsList"),
];

pub(super) fn is_about_names(call: &Call) -> bool {
    matches!(call.function, id::glNewList | id::glDeleteTextures)
        || KINDS.iter().any(|kind| kind.1 == call.function.name())
}

impl Model {
    pub(super) fn name_command(&mut self, handle: Handle, call: &Call) -> Option<()> {
        let is_alone = self
            .contexts
            .values()
            .filter(|other| Some(other.group) == self.contexts.get(&handle).map(|it| it.group))
            .count()
            == 1;
        let context = self.contexts.get_mut(&handle)?;
        let (state, group) = (context.gl.state.as_mut()?, self.gl.group(context.group)?);
        if call.function == id::glNewList {
            state.open_list = Some(ints(call).filter(|&[name, mode]| name > 0 && mode as u32 == GL_COMPILE)?[0] as u32);
            return Some(());
        }
        if call.function == id::glDeleteTextures {
            // A texture lives on in another context that has it bound.
            for name in call.arg("textures").as_ints().filter(|_| is_alone)?.into_iter().map(|name| name as u32) {
                group.names.remove(&(NameKind::Texture, name));
                group.textures.remove(&name);
                state.now.textures.iter_mut().filter(|bound| **bound == name).for_each(|bound| *bound = 0);
            }
            return Some(());
        }
        let &(kind, _, targets, _) = KINDS.iter().find(|kind| kind.1 == call.function.name())?;
        let (target, name) = match kind {
            NameKind::List => (0, state.open_list.take()?),
            NameKind::VertexArray => (0, first(call)?),
            _ => ints(call).map(|[target, name]| (target as u32, name as u32)).filter(|it| targets.contains(&it.0))?,
        };
        if name != 0 {
            group.names.insert((kind, name));
        }
        if kind == NameKind::Framebuffer {
            state.framebuffer = name;
        }
        if kind == NameKind::Texture {
            if name != 0 && group.textures.entry(name).or_insert(Texture::new(target)).target != target {
                return None;
            }
            state.now.textures[TEXTURE_TARGETS.iter().position(|&it| it == target)?] = name;
            self.rebind_texture(handle, target);
        }
        Some(())
    }

    pub(super) fn is_name(&mut self, judge: &mut Judge, handle: Handle) -> Option<()> {
        let call = judge.call;
        let &(kind, ..) = KINDS.iter().find(|kind| kind.3 == call.function.name())?;
        let (name, answer) = ((kind, first(call)?), call.result.as_int()? != 0);
        let context = self.contexts.get(&handle).filter(|context| context.gl.is_followed())?;
        let exists = self.gl.group(context.group)?.names.contains(&name);
        let why = match kind {
            NameKind::Framebuffer | NameKind::VertexArray if exists => rule::SHARE_CONTAINERS,
            _ if exists => rule::SHARE_OBJECTS,
            _ if self.gl.groups.values().any(|other| other.names.contains(&name)) => rule::SHARE_ONLY_IF_ASKED,
            _ => rule::GL_NO_HIDDEN_OBJECTS,
        };
        judge.equal(why, "the object exists", exists, answer);
        Some(())
    }
}
