//! A share group: the contexts that have their objects in common, and the hidden one that serves them.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::egl::{Fence, Native};
use crate::{Driver, Result, unique_id};

pub struct ShareGroup {
    pub id: u64,
    pub driver: &'static Driver,
    /// By context: work that it has flushed and the driver may not have done. On a Mac a flush is enough to hand an
    /// object to another context; here the other context waits for these.
    unfinished: Mutex<Vec<(u64, Arc<Fence>)>>,
    /// Made with the group's first drawable.
    pub(crate) hidden: Mutex<Option<Hidden>>,
}

pub(crate) struct Hidden {
    pub native: Native,
    pub is_new: bool,
}

impl ShareGroup {
    pub fn new(driver: &'static Driver) -> Arc<Self> {
        let (unfinished, hidden) = Default::default();
        Arc::new(Self { id: unique_id(), driver, unfinished, hidden })
    }

    /// Notes how far the member that is bound to this thread has got.
    pub(crate) fn publish(&self, member: u64) {
        let Some(fence) = self.driver.egl.fence() else { return self.driver.gl().glFinish() };
        let mut unfinished = self.unfinished.lock();
        unfinished.retain(|(other, _)| *other != member);
        unfinished.push((member, Arc::new(fence)));
    }

    /// Waits for what the other members have published.
    pub(crate) fn catch_up(&self, member: u64) {
        let next = || self.unfinished.lock().iter().find(|(other, _)| *other != member).map(|(_, fence)| fence.clone());
        // Bounded, so that a busy member cannot hold this one here.
        let count = self.unfinished.lock().len();
        for fence in std::iter::from_fn(next).take(count) {
            fence.wait();
            self.unfinished.lock().retain(|(_, other)| !Arc::ptr_eq(other, &fence));
        }
    }

    /// Makes the hidden context, if it is not there yet.
    pub fn open_hidden(&self, member: &Native) -> Result<()> {
        self.driver.check_usable()?;
        let mut hidden = self.hidden.lock();
        if hidden.is_none() {
            *hidden = Some(Hidden { native: self.driver.create_context(false, Some(member))?, is_new: true });
        }
        Ok(())
    }
}
