//! Drawables: pbuffers, off-screen memory and the window server's surfaces. Each keeps its pixels in a [`Store`].

mod accum;
mod budget;
mod off_screen;
mod pbuffer;
mod planes;
mod store;
mod target;

use std::sync::Arc;

use crate::desktop::{Geometry, Surface};
use crate::{PBufferBinding, Result, Size, ensure};
pub(crate) use accum::{AccumOp, Region};
pub(crate) use budget::Budget;
pub use off_screen::OffScreen;
pub use pbuffer::{PBuffer, PBufferSpec};
pub(crate) use planes::{
    AUX_0, BACK_LEFT, BACK_RIGHT, FRONT_LEFT, FRONT_RIGHT, Plane, Shape, color_format, slot_named,
};
pub(crate) use store::{Store, View};
pub(crate) use target::{Claim, Image, Target};

/// The longest side that any drawable may have.
const MAX_SIDE: i32 = 16_384;

/// What a context is attached to.
pub(crate) struct Drawable {
    pub kind: Kind,
    pub store: Arc<Store>,
    pub claim: Arc<Claim>,
}

#[derive(Clone)]
pub(crate) enum Kind {
    OffScreen(OffScreen),
    PBuffer(PBufferBinding),
    Surface { surface: Arc<Surface>, connection: i32, geometry: Geometry },
}

impl Drawable {
    /// Whether another context is attached to the same pbuffer or surface.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.claim) > 1
    }
}

pub(crate) fn check_size(Size { width, height }: Size) -> Result<()> {
    let allowed = 1..=MAX_SIDE;
    ensure!(
        allowed.contains(&width) && allowed.contains(&height),
        kCGLBadValue,
        "the size is {width} by {height}, and each side must be from 1 to {MAX_SIDE}"
    );
    Ok(())
}
