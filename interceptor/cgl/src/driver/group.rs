//! A share group: the contexts that have their objects in common, and the hidden one that serves them.

use std::sync::Arc;

use parking_lot::Mutex;

use super::egl::Fence;
use super::service::Workplace;
use super::{Driver, Native, Service};
use crate::gl::SharedState;
use crate::{Result, error, threads, unique_id};

pub(crate) struct ShareGroup {
    pub id: u64,
    pub driver: &'static Driver,
    pub objects: SharedState,
    /// By context: work that it has flushed and the driver may not have done. On a Mac a flush is enough to hand an
    /// object to another context; here the other context waits for these.
    unfinished: Mutex<Vec<(u64, Arc<Fence>)>>,
    /// Made with the group's first drawable.
    service: Mutex<Option<(Native, Option<Workplace>)>>,
}

impl ShareGroup {
    pub(crate) fn new(driver: &'static Driver) -> Arc<Self> {
        let (objects, unfinished, service) = Default::default();
        Arc::new(Self { id: unique_id(), driver, objects, unfinished, service })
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
    pub(crate) fn open_service(&self, member: &Native) -> Result<()> {
        self.driver.check_usable()?;
        let mut service = self.service.lock();
        if service.is_none() {
            *service = Some((self.driver.create_context(false, Some(member))?, None));
        }
        Ok(())
    }

    /// Runs `work` in the hidden context, after all published work and before any that follows.
    pub(crate) fn serve<R>(&self, work: impl FnOnce(&Service) -> R) -> Result<R> {
        self.driver.check_usable()?;
        let mut service = self.service.lock();
        let (native, workplace) =
            service.as_mut().ok_or_else(|| error!(kCGLBadState, "the share group has no drawable"))?;
        threads::aside(self.driver, native, || {
            self.catch_up(self.id);
            // SAFETY: `aside` has bound the hidden context, and nothing unbinds it before the service is dropped.
            let service = unsafe { Service::new(self.driver, workplace) }?;
            Ok(work(&service))
        })?
    }
}
