//! What several contexts can attach to at once: a pbuffer or a surface.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::{Budget, Shape, Store};
use crate::format::Screen;
use crate::{PixelFormat, Result, ensure};

/// The renderers and buffers of the contexts that are attached. Each of them holds it.
pub(crate) struct Claim(Vec<Screen>);

/// A cube map face and a mipmap level; zero where there are none.
pub(crate) type Image = (u32, i32);

#[derive(Default)]
pub(crate) struct Target {
    claim: Mutex<Weak<Claim>>,
    stores: Mutex<Vec<(Image, Arc<Store>)>>,
}

impl Target {
    pub(crate) fn claim(&self, format: &PixelFormat) -> Result<Arc<Claim>> {
        let mut known = self.claim.lock();
        let claim = known.upgrade().unwrap_or_else(|| Arc::new(Claim(format.screens().to_vec())));
        ensure!(
            claim.0 == format.screens(),
            kCGLBadDrawable,
            "a context with other renderers or buffers is attached to it"
        );
        *known = Arc::downgrade(&claim);
        Ok(claim)
    }

    /// The store of an image, made or changed to have this shape.
    pub(crate) fn prepare(&self, image: Image, shape: Shape, budget: &Arc<Budget>) -> Result<Arc<Store>> {
        let mut stores = self.stores.lock();
        if let Some((_, store)) = stores.iter().find(|(other, _)| *other == image) {
            return store.reshape(shape, budget).map(|()| store.clone());
        }
        let store = Store::new(shape, budget)?;
        stores.push((image, store.clone()));
        Ok(store)
    }

    pub(crate) fn stores(&self) -> Vec<(Image, Arc<Store>)> {
        self.stores.lock().clone()
    }
}
