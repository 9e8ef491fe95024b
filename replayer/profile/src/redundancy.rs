//! The calls that set a piece of state to what an earlier call had set it to. In doubt, a call is not one of them.

use std::hash::{Hash, Hasher};

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTIONS, Family, Function, Role, id};
use cgltrace_format::{Call, Handle, Value};
use rustc_hash::{FxHashMap, FxHasher};

/// Beyond this many pieces of state, all are forgotten.
const MOST_PIECES: usize = 1 << 18;

/// What a piece of state belongs to besides its context.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Context,
    Unit,
    ClientUnit,
    Texture,
    Program,
}

/// The starts of the names of functions that set the same state, how many of their first arguments choose the piece,
/// and its owner. Where pieces overlap, as front and back do, they count as one and the choice as part of its value.
#[rustfmt::skip]
const SETTERS: [(&str, usize, Owner); 36] = [
    ("glEnableClientState glDisableClientState", 1, Owner::ClientUnit),
    ("glEnableVertexAttribArray glDisableVertexAttribArray", 1, Owner::Context),
    ("glEnable glDisable", 1, Owner::Unit),
    ("glActiveTexture", 0, Owner::Context), ("glClientActiveTexture", 0, Owner::Context),
    ("glBindTexture", 1, Owner::Unit), ("glBindBuffer", 1, Owner::Context), ("glBindSampler", 1, Owner::Context),
    ("glBindFramebuffer", 0, Owner::Context), ("glBindRenderbuffer", 0, Owner::Context),
    ("glBindVertexArray", 0, Owner::Context), ("glUseProgram", 0, Owner::Context),
    ("glBlendFunc", 0, Owner::Context), ("glBlendEquation", 0, Owner::Context), ("glBlendColor", 0, Owner::Context),
    ("glDepthFunc", 0, Owner::Context), ("glDepthMask", 0, Owner::Context), ("glColorMask", 0, Owner::Context),
    ("glStencilFunc", 0, Owner::Context), ("glStencilOp", 0, Owner::Context), ("glStencilMask", 0, Owner::Context),
    ("glAlphaFunc", 0, Owner::Context), ("glCullFace", 0, Owner::Context), ("glFrontFace", 0, Owner::Context),
    ("glViewport", 0, Owner::Context), ("glScissor", 0, Owner::Context), ("glClearColor", 0, Owner::Context),
    ("glClearDepth", 0, Owner::Context), ("glShadeModel", 0, Owner::Context), ("glMatrixMode", 0, Owner::Context),
    ("glLineWidth", 0, Owner::Context), ("glPolygonMode", 0, Owner::Context), ("glPixelStore", 1, Owner::Context),
    ("glTexEnv", 2, Owner::Unit), ("glTexParameter", 2, Owner::Texture),
    ("glUniform1 glUniform2 glUniform3 glUniform4 glUniformMatrix", 1, Owner::Program),
];

/// After these, nothing is known.
const UNSETTLING: &str = "glPopAttrib glPopClientAttrib glCallList glDelete glLinkProgram glProgramUniform \
    glInterleavedArrays glActiveStencilFace glActiveShaderProgram glBindProgramPipeline glUseProgramStages";

#[derive(Clone, Copy)]
enum Effect {
    None,
    Sets(usize),
    Unsettles,
}

fn effect(function: &Function) -> Effect {
    let is_any = |starts: &str| starts.split_whitespace().any(|start| function.canonical.name().starts_with(start));
    match (function.family, function.role) {
        (_, Role::Query | Role::Swap | Role::Lock | Role::Unlock) => Effect::None,
        (Family::Gl, _) if is_any(UNSETTLING) => Effect::Unsettles,
        (Family::Gl, _) => SETTERS.iter().position(|(starts, ..)| is_any(starts)).map_or(Effect::None, Effect::Sets),
        _ if function.name.ends_with("CurrentContext") => Effect::None,
        _ => Effect::Unsettles,
    }
}

/// What chooses the owners. `None` is not known.
#[derive(Default)]
struct Selectors {
    unit: i64,
    client_unit: i64,
    vertex_array: i64,
    program: Option<i64>,
    /// By unit and target.
    textures: FxHashMap<(i64, i64), i64>,
}

pub struct Redundancy {
    effects: Vec<Effect>,
    selectors: FxHashMap<Option<Handle>, Selectors>,
    /// By setter, owner and piece: the hash of the call that set it last, with its context.
    values: FxHashMap<(usize, u64), u64>,
}

impl Default for Redundancy {
    fn default() -> Self {
        Self {
            effects: FUNCTIONS.iter().map(effect).collect(),
            selectors: FxHashMap::default(),
            values: FxHashMap::default(),
        }
    }
}

fn hash(first: impl Hash, values: &[Value]) -> u64 {
    let mut hasher = FxHasher::default();
    first.hash(&mut hasher);
    values.iter().for_each(|value| (value.to_word(), value.as_bytes()).hash(&mut hasher));
    hasher.finish()
}

fn is_of_unit(capability: u32) -> bool {
    matches!(
        capability,
        GL_TEXTURE_1D | GL_TEXTURE_2D | GL_TEXTURE_3D | GL_TEXTURE_CUBE_MAP | GL_TEXTURE_RECTANGLE | GL_TEXTURE_GEN_S
            ..=GL_TEXTURE_GEN_Q | GL_TEXTURE_COORD_ARRAY
    )
}

impl Redundancy {
    /// Give it every call in order.
    #[inline]
    pub fn observe(&mut self, call: &Call, context: Option<Handle>, is_in_list: bool) -> bool {
        match self.effects[call.function.index()] {
            Effect::None => false,
            Effect::Sets(setter) if !is_in_list && self.values.len() < MOST_PIECES => self.set(setter, call, context),
            _ => {
                self.values.clear();
                self.selectors.get_mut(&context).into_iter().for_each(|selectors| selectors.textures.clear());
                false
            }
        }
    }

    fn set(&mut self, setter: usize, call: &Call, context: Option<Handle>) -> bool {
        let ((_, chosen_by, owner), selectors) = (SETTERS[setter], self.selectors.entry(context).or_default());
        let (function, argument) =
            (call.info().canonical, |at: usize| call.args.get(at).and_then(Value::as_int).unwrap_or(0));
        let (first, name) = (argument(0), function.name());
        match function {
            id::glActiveTexture => selectors.unit = first - i64::from(GL_TEXTURE0),
            id::glClientActiveTexture => selectors.client_unit = first - i64::from(GL_TEXTURE0),
            id::glUseProgram => selectors.program = Some(first),
            id::glBindTexture => _ = selectors.textures.insert((selectors.unit, first), argument(1)),
            _ if name.starts_with("glBindVertexArray") => selectors.vertex_array = first,
            _ => {}
        }
        let is_of_arrays =
            name.ends_with("ClientState") || name.ends_with("AttribArray") || first as u32 == GL_ELEMENT_ARRAY_BUFFER;
        let is_switch = name.starts_with("glEnable") || name.starts_with("glDisable");
        // Textures and programs are shared, so there the context is no part of the key.
        let owner = match owner {
            Owner::Texture => selectors.textures.get(&(selectors.unit, first)).map(|texture| (None, *texture)),
            Owner::Program => selectors.program.map(|program| (None, program)),
            _ if is_switch && !is_of_unit(first as u32) => Some((context, 0)),
            Owner::Unit => Some((context, selectors.unit)),
            Owner::ClientUnit => Some((context, selectors.client_unit)),
            Owner::Context => Some((context, 0)),
        };
        let Some(owner) = owner else {
            self.values.retain(|(known, _), _| *known != setter);
            return false;
        };
        let piece = hash((owner, is_of_arrays.then_some(selectors.vertex_array)), &call.args[..chosen_by]);
        let value = hash((context, function), &call.args);
        self.values.insert((setter, piece), value) == Some(value)
    }
}
