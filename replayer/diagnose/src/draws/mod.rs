//! The checks of a call that draws. What one of them finds stands until the state that it looked at may have changed.

mod completeness;
mod framebuffer;
mod inputs;
mod raster;
mod textures;
mod visibility;

use cgltrace_api::gl::*;
use cgltrace_api::{NameKind, Role, id};
use cgltrace_format::Call;
use rustc_hash::FxHashMap;

use self::textures::{Textures, Units};
use self::visibility::{Measurement, State, Visibility};
use crate::findings::Id;
use crate::names::Names;
use crate::sharing::Sharing;
use crate::traits::{ALL, INPUTS, Paints, Parts, RASTER, TARGET, TEXTURES, Traits, changed_by};
use crate::visit::{Object, Visit};

/// What the calls of a display list do, taken together.
#[derive(Clone, Copy, Default)]
struct List {
    changes: Parts,
    /// Those of the changes that come after its last primitive.
    late_changes: Parts,
    has_primitives: bool,
    has_pixels: bool,
    moves_matrices: bool,
    reshapes_textures: bool,
}

/// What the checks keep for each context.
pub struct Context {
    /// The parts of the state that have to be looked at again.
    pub changed: Parts,
    is_legacy: Option<bool>,
    units: Units,
    last_array: u32,
    /// How many queries, transform feedbacks and conditions are open.
    watchers: u32,
    is_depth_stale: bool,
    /// The display list that is being compiled.
    list: Option<(u32, List)>,
    target: Option<Id>,
    inputs: Option<Id>,
    textures: Vec<Id>,
    raster: Option<Id>,
    /// The state, while it is not known that any of its draws show.
    unproven: Option<State>,
    measurement: Option<Measurement>,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            changed: ALL,
            is_legacy: None,
            units: Units::default(),
            last_array: 0,
            watchers: 0,
            is_depth_stale: false,
            list: None,
            target: None,
            inputs: None,
            textures: Vec::new(),
            raster: None,
            unproven: None,
            measurement: None,
        }
    }
}

impl Context {
    /// Whether even a call that no check has a use for has to be seen.
    #[inline]
    pub fn wants_every_call(&self) -> bool {
        self.list.is_some() || self.measurement.is_some()
    }

    /// Takes a record that a draw which is being measured depends on.
    pub fn keep_for_repeating(&mut self, record: &Call) {
        if let Some(measurement) = &mut self.measurement {
            measurement.add(record);
        }
    }

    pub fn is_compiling(&self) -> bool {
        self.list.is_some()
    }

    fn take_change(&mut self, part: Parts) -> bool {
        let has_changed = self.changed & part != 0;
        self.changed &= !part;
        has_changed
    }
}

/// What else the checks of a draw consult.
pub struct Others<'o> {
    pub names: &'o Names,
    pub sharing: &'o mut Sharing,
    /// The last failure of a call on the context.
    pub failure: Option<&'o str>,
}

#[derive(Default)]
pub struct Draws {
    pub textures: Textures,
    visibility: Visibility,
    lists: FxHashMap<Object, List>,
}

impl Draws {
    /// What the call does, with what the list does that it calls.
    fn effect(&self, visit: &mut Visit<'_, '_, '_>) -> List {
        let Traits { paints, moves_matrices, reshapes_textures, .. } = visit.traits;
        let changes = changed_by(visit.call(), &visit.traits);
        let (has_primitives, has_pixels) = (paints == Paints::Primitives, paints == Paints::Pixels);
        let own =
            List { changes, late_changes: changes, has_primitives, has_pixels, moves_matrices, reshapes_textures };
        match visit.call().function {
            id::glCallLists => List { moves_matrices: true, ..own },
            id::glCallList => {
                self.lists.get(&visit.object(NameKind::List, visit.uint("list"))).copied().unwrap_or_default()
            }
            _ => own,
        }
    }

    /// Follows a GL call that is about to be made, and checks it if it draws.
    pub fn before(&mut self, visit: &mut Visit<'_, '_, '_>, context: &mut Context, others: Others<'_>) {
        let effect = self.effect(visit);
        if let Some(measurement) = &mut context.measurement {
            measurement.add(visit.call());
        } else if let Some((_, list)) = &mut context.list {
            list.changes |= effect.changes;
            list.late_changes = effect.late_changes | if effect.has_primitives { 0 } else { list.late_changes };
            list.has_primitives |= effect.has_primitives;
            list.has_pixels |= effect.has_pixels;
            list.moves_matrices |= effect.moves_matrices;
            list.reshapes_textures |= effect.reshapes_textures;
        } else if (effect.has_primitives || effect.has_pixels)
            && visit.call().int("count") != Some(0)
            && !visit.scene.is_in_primitive()
        {
            self.check(visit, context, effect, others);
        }
        if context.list.is_none() {
            context.units.follow(visit.call(), effect.changes);
        }
        context.changed |= effect.changes;
        if effect.reshapes_textures {
            self.textures.reshaped();
        }
        let clears_depth = match visit.call().function {
            id::glClear | id::glBlitFramebuffer => visit.uint("mask") & GL_DEPTH_BUFFER_BIT != 0,
            _ => effect.has_pixels,
        };
        if clears_depth && context.is_depth_stale && visit.ask().uint(GL_DEPTH_WRITEMASK) != 0 {
            (context.is_depth_stale, context.changed) = (false, context.changed | RASTER);
        }
    }

    fn check(&mut self, visit: &mut Visit<'_, '_, '_>, context: &mut Context, effect: List, others: Others<'_>) {
        let (ask, is_array_draw) = (visit.ask(), visit.call().info().role == Role::Draw);
        let is_legacy = *context.is_legacy.get_or_insert_with(|| ask.gl.is_legacy());
        // A list that sets some state itself draws with state that cannot be seen from outside it.
        let is_open_to = |part: Parts| effect.changes & part == 0;
        let standing = |visit: &mut Visit<'_, '_, '_>, id: &Id| visit.findings.again(*id);
        if !is_open_to(TARGET) {
            return;
        }
        if context.take_change(TARGET) {
            context.target = framebuffer::check(visit, GL_DRAW_FRAMEBUFFER, others.failure);
            note_drawn(visit, others.sharing);
        } else {
            context.target.inspect(|id| standing(visit, id));
        }
        visit.causes.of_call = context.target;
        if context.target.is_some() || !effect.has_primitives {
            return;
        }
        if is_array_draw {
            if context.take_change(INPUTS) {
                context.inputs = inputs::check(visit, others.names, is_legacy, context.last_array);
            } else {
                context.inputs.inspect(|id| standing(visit, id));
            }
            if context.inputs.is_some() {
                return visit.causes.of_call = context.inputs.filter(|_| !is_legacy);
            }
        }
        if is_open_to(TEXTURES) && context.take_change(TEXTURES) {
            context.textures = self.textures.check(visit, &others, is_legacy, &context.units);
        } else if is_open_to(TEXTURES) {
            context.textures.iter().for_each(|id| standing(visit, id));
        }
        if !is_open_to(RASTER) {
            return;
        }
        if context.take_change(RASTER) {
            let is_for_pixels = context.watchers == 0
                && !ask.is_on(GL_RASTERIZER_DISCARD)
                && (!is_legacy || ask.uint(GL_RENDER_MODE) == GL_RENDER);
            context.raster = is_for_pixels.then(|| raster::check(visit)).flatten();
            let is_measured = is_for_pixels && context.raster.is_none();
            context.unproven =
                is_measured.then(|| State::of(ask, visit.scene.context(), context.is_depth_stale)).flatten();
        } else {
            context.raster.inspect(|id| standing(visit, id));
        }
        context.unproven.take_if(|state| self.visibility.is_settled(state));
        let start = |state| self.visibility.start(visit, state, is_legacy, !effect.moves_matrices);
        context.measurement = context.unproven.and_then(start);
    }

    /// Follows a GL call that has been made.
    pub fn after(
        &mut self,
        visit: &mut Visit<'_, '_, '_>,
        context: &mut Context,
        others: Others<'_>,
        is_refused: bool,
    ) {
        if context.measurement.is_some() && !visit.scene.is_in_primitive() {
            let finish = |measurement| self.visibility.finish(visit, measurement, is_refused);
            context.measurement.take().map(finish);
        }
        let function = visit.call().info();
        match function.canonical {
            _ if is_refused => {}
            id::glActiveTexture => {
                context.units.last = context.units.last.max(visit.uint("texture").wrapping_sub(GL_TEXTURE0))
            }
            id::glBindSampler => context.units.have_samplers = true,
            id::glBindVertexArray => context.last_array = visit.uint("array"),
            id::glCallList if context.list.is_none() && context.target.is_none() && !visit.scene.is_in_primitive() => {
                // A list that binds its own textures leaves them as it drew with them, unless it goes on to change them.
                let list = self.effect(visit);
                if list.has_primitives && list.changes & !list.late_changes & TEXTURES != 0 {
                    self.textures.check(visit, &others, true, &context.units);
                }
            }
            id::glNewList => context.list = Some((visit.uint("list"), List::default())),
            id::glEndList => {
                self.lists.extend(context.list.take().map(|(name, list)| (visit.object(NameKind::List, name), list)))
            }
            id::glDeleteLists => {
                for (kind, name) in crate::names::named(visit.call(), cgltrace_api::Life::Releases) {
                    self.lists.remove(&visit.object(kind, name));
                }
            }
            // A timer takes no interest in what a draw yields.
            id::glBeginQuery | id::glEndQuery if visit.uint("target") == GL_TIME_ELAPSED => {}
            id::glBeginQuery
            | id::glBeginQueryIndexed
            | id::glBeginTransformFeedback
            | id::glBeginConditionalRender => {
                context.watchers += 1;
            }
            id::glEndQuery | id::glEndQueryIndexed | id::glEndTransformFeedback | id::glEndConditionalRender => {
                context.watchers = context.watchers.saturating_sub(1);
            }
            _ => {}
        }
    }

    pub fn swapped(&mut self, visit: &Visit<'_, '_, '_>, context: &mut Context) {
        context.is_depth_stale = true;
        self.visibility.swapped(visit.scene.context());
    }
}

/// Explains a `GL_INVALID_FRAMEBUFFER_OPERATION` of a call that reads.
pub fn check_read(visit: &mut Visit<'_, '_, '_>, failure: Option<&str>) -> Option<Id> {
    framebuffer::check(visit, GL_READ_FRAMEBUFFER, failure)
}

/// To draw into a shared image is to change it.
fn note_drawn(visit: &mut Visit<'_, '_, '_>, sharing: &mut Sharing) {
    let ask = visit.ask();
    if ask.uint(GL_DRAW_FRAMEBUFFER_BINDING) != 0
        && let Some((kind, live)) = framebuffer::attachment(ask, GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0)
    {
        let object = visit.live_object(kind, live);
        sharing.changed(visit, object);
    }
}
