//! The dispatch table of a context on a described machine, with what its guards look at.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use cgltrace_api::gl::*;
use cgltrace_api::{FUNCTION_COUNT, FUNCTIONS, Family, functions};
use cgltrace_driver::threads::fast_path;
use cgltrace_machine::{Gl, Offer};

use super::arguments::{ANYWHERE, AS_CAPABILITY, AS_QUERY, BOUNDS, Test};
use super::limits::Limits;
use super::{commands, guards, logs, programs, shaders};
use crate::dispatch;
use crate::session::Session;

/// All but a few of GL's enums lie below this.
const ENUMS: usize = 1 << 16;
/// Smaller values are counts, truth values and primitives, which many names share.
const FIRST_NAME: usize = 0x100;
/// Beside the uses: the answer to this query may be the description's.
pub(super) const ANSWERED: u8 = 8;
const EVERY_USE: u8 = ANYWHERE | AS_QUERY | AS_CAPABILITY;
/// Enums that count up from a first one, and the limit on how far.
const SERIES: [(u32, u32, u32); 3] = [
    (GL_LIGHT0, 8, GL_MAX_LIGHTS),
    (GL_CLIP_PLANE0, 8, GL_MAX_CLIP_PLANES),
    (GL_COLOR_ATTACHMENT0, 32, GL_MAX_COLOR_ATTACHMENTS),
];

type Addresses = [usize; FUNCTION_COUNT];

/// The table comes first, so that the fast path's pointer to it is one to the whole.
#[repr(C)]
pub(crate) struct Gate {
    pub(crate) dispatch: Addresses,
    /// Where a call goes once its guard has let it pass.
    pub(super) next: &'static Addresses,
    /// By enum: the flags of its uses.
    uses: Box<[u8; ENUMS]>,
    /// By bound: the largest argument that passes, or the bits that it must not have.
    pub(super) thresholds: [u64; BOUNDS.len()],
    pub(super) quick: commands::Quick,
    /// Whether the matrix stack in use may be shallower than the driver's.
    pub(super) doubts_stack: AtomicBool,
    /// Whether a vertex array object is needed, and may not be bound.
    pub(super) doubts_vertex_array: AtomicBool,
    pub(crate) offer: Arc<Offer>,
    pub(super) limits: Limits,
}

/// A context's gates, by virtual screen. There are none unless one of its renderers is described.
#[derive(Default)]
pub(crate) struct Gates {
    all: OnceLock<Vec<Gate>>,
    screen: AtomicUsize,
}

impl Gates {
    pub(crate) fn current(&self) -> Option<&Gate> {
        self.all.get()?.get(self.screen.load(Ordering::Relaxed))
    }
}

impl<'a> Session<'a> {
    pub(crate) fn gate(&self) -> Option<&'a Gate> {
        self.context.gates.current()
    }

    /// The first call finds the context new, so that the driver answers queries.
    pub(crate) fn follow_renderer(&mut self) {
        let (gates, screen) = (&self.context.gates, self.context.screen());
        let is_new = gates.all.get().is_none();
        gates.all.get_or_init(|| self.new_gates());
        if (gates.screen.swap(screen, Ordering::Relaxed) != screen || is_new)
            && let Some(gate) = self.gate()
        {
            gate.doubts_stack.store(true, Ordering::Relaxed);
            gate.doubts_vertex_array.store(gate.needs_vertex_array(), Ordering::Relaxed);
            if is_new
                && !self.is_core()
                && let Some(most) = gate.limits.most(GL_ALIASED_POINT_SIZE_RANGE)
            {
                self.quietly(|gl| gl.glPointParameterf(GL_POINT_SIZE_MAX, most as f32));
            }
        }
    }

    fn new_gates(&mut self) -> Vec<Gate> {
        let (context, undescribed) = (self.context, Gl::default());
        let descriptions = || context.renderers().map(|renderer| renderer.gl.as_ref());
        if descriptions().all(|gl| gl.is_none()) {
            return Vec::new();
        }
        let offers = descriptions().map(|gl| gl.unwrap_or(&undescribed).offer(context.is_core).clone());
        offers.map(|offer| Gate::new(self.limits_of(&offer), offer)).collect()
    }
}

impl Gate {
    /// The gate of this thread's context, unless its calls take the slow way.
    #[inline(always)]
    pub(super) fn at_hand<'a>() -> Option<&'a Self> {
        // SAFETY: only a gate leads to the code that asks, and a context with gates puts nothing else on the fast path.
        // The thread holds that context, which keeps it alive.
        unsafe { fast_path::table().cast::<Self>().as_ref() }
    }

    #[inline(always)]
    pub(super) fn takes(&self, value: u32, flag: u8) -> bool {
        self.uses.get(value as usize).is_some_and(|uses| uses & flag != 0)
    }

    #[inline]
    pub(super) fn needs_vertex_array(&self) -> bool {
        self.offer.profile.needs_vertex_array == Some(true)
    }

    fn new(limits: Limits, offer: Arc<Offer>) -> Self {
        let thresholds =
            BOUNDS.map(|bound| match (bound.test, limits.tighter(bound.limit).map(|it| it.max(1.0) as u64)) {
                (Test::MultipleOf, Some(step)) if step.is_power_of_two() => step - 1,
                (Test::MultipleOf, None) => 0,
                (Test::MultipleOf, _) | (_, None) => u64::MAX,
                (Test::Below, Some(limit)) => limit - 1,
                (Test::AtMost, Some(limit)) => limit,
                (Test::Unit, Some(limit)) => u64::from(GL_TEXTURE0) + limit - 1,
            });
        let is_bounded =
            |mask: u32| (0..BOUNDS.len()).any(|at| mask >> at & 1 != 0 && limits.tighter(BOUNDS[at].limit).is_some());
        let mut dispatch = *next();
        for (function, guard, has_enums, bounds) in guards::all() {
            if has_enums || is_bounded(bounds) {
                dispatch[function.index()] = guard;
            }
        }
        for function in functions(Family::Gl).filter(|function| offer.refuses(function.id)) {
            dispatch[function.id.index()] = guards::refused as *const () as usize;
        }
        let (uses, quick) = (uses(&offer, &limits), commands::Quick::new(&limits));
        let (doubts_stack, doubts_vertex_array) = Default::default();
        Self { dispatch, next: next(), uses, thresholds, quick, doubts_stack, doubts_vertex_array, offer, limits }
    }
}

fn uses(offer: &Offer, limits: &Limits) -> Box<[u8; ENUMS]> {
    let open =
        if offer.state.is_some() { 0 } else { AS_QUERY } | if offer.capabilities.is_some() { 0 } else { AS_CAPABILITY };
    let mut uses = vec![if offer.enums.is_some() { 0 } else { ANYWHERE | open }; ENUMS];
    uses[..FIRST_NAME].fill(EVERY_USE);
    let mut change = |names: &mut dyn Iterator<Item = u32>, kept: u8, added: u8| {
        names.for_each(|name| uses.get_mut(name as usize).into_iter().for_each(|uses| *uses = *uses & kept | added));
    };
    change(&mut offer.enums.iter().flatten().copied(), EVERY_USE, ANYWHERE | open);
    let queries = offer.state.iter().flat_map(|state| state.keys()).chain(offer.limits.keys());
    change(&mut queries.copied(), EVERY_USE, AS_QUERY);
    change(&mut offer.capabilities.iter().flatten().copied(), EVERY_USE, AS_CAPABILITY);
    // The slow way knows what to do with a switch that the driver lacks.
    change(&mut limits.inert.iter().copied(), AS_QUERY, 0);
    for (first, count, limit) in SERIES {
        change(&mut (offer.limit(limit).map_or(count, |it| it as u32)..count).map(|at| first + at), 0, 0);
    }
    change(&mut offer.refused_enums.iter().copied(), 0, 0);
    change(&mut limits.answered(), EVERY_USE, ANSWERED);
    uses.into_boxed_slice().try_into().expect("that is its length")
}

/// The functions of any machine, with the hooks of a described one in front.
fn next() -> &'static Addresses {
    static NEXT: OnceLock<Addresses> = OnceLock::new();
    NEXT.get_or_init(|| {
        let (plain, mut table) = (dispatch::plain(), dispatch::plain().clone());
        [commands::install, logs::install, programs::install, shaders::install]
            .iter()
            .for_each(|install| install(&mut table));
        std::array::from_fn(|at| {
            let (own, canonical) = (FUNCTIONS[at].id, FUNCTIONS[at].canonical);
            table.address(if plain.address(own) == plain.address(canonical) { canonical } else { own })
        })
    })
}
