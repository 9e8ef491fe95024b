//! A drawable as a context has it attached.

use std::sync::Arc;

use crate::{Claim, Geometry, OffScreen, PBufferBinding, Store, Surface};

/// What a context is attached to.
pub struct Drawable {
    pub kind: Kind,
    pub store: Arc<Store>,
    pub claim: Arc<Claim>,
}

#[derive(Clone)]
pub enum Kind {
    OffScreen(OffScreen),
    PBuffer(PBufferBinding),
    Surface { surface: Arc<Surface>, connection: i32, geometry: Geometry },
}

impl Drawable {
    /// Whether another context is attached to the same pbuffer or surface.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.claim) > 1
    }
}
