//! What several contexts can attach to at once: a pbuffer or a surface.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use crate::{Budget, Result, Screen, Shape, Store, ensure};

/// The renderers and buffers of the contexts that are attached. Each of them holds it.
pub struct Claim(Vec<Screen>);

/// A cube map face and a mipmap level; zero where there are none.
pub type Image = (u32, i32);

#[derive(Default)]
pub struct Target {
    claim: Mutex<Weak<Claim>>,
    stores: Mutex<Vec<(Image, Arc<Store>)>>,
}

impl Target {
    pub fn claim(&self, screens: &[Screen]) -> Result<Arc<Claim>> {
        let mut known = self.claim.lock();
        let claim = known.upgrade().unwrap_or_else(|| Arc::new(Claim(screens.to_vec())));
        ensure!(claim.0 == screens, kCGLBadDrawable, "a context with other renderers or buffers is attached to it");
        *known = Arc::downgrade(&claim);
        Ok(claim)
    }

    /// The store of an image, made or changed to have this shape.
    pub fn prepare(&self, image: Image, shape: Shape, budget: &Arc<Budget>) -> Result<Arc<Store>> {
        let mut stores = self.stores.lock();
        if let Some((_, store)) = stores.iter().find(|(other, _)| *other == image) {
            return store.reshape(shape, budget).map(|()| store.clone());
        }
        let store = Store::new(shape, budget)?;
        stores.push((image, store.clone()));
        Ok(store)
    }

    pub fn stores(&self) -> Vec<(Image, Arc<Store>)> {
        self.stores.lock().clone()
    }
}
