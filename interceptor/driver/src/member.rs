//! A native context as a member of its share group, and the owner that threads bind it for.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use crate::threads::deferred::Deferred;
use crate::threads::seat::Seat;
use crate::{Driver, Native, Result, ShareGroup, unique_id};

pub struct Member {
    pub id: u64,
    // Declared, and so destroyed, before its group: Mesa's shared renderbuffers point into the group's hidden context.
    pub native: Native,
    pub group: Arc<ShareGroup>,
    pub seat: Seat,
    /// What Mesa's dispatcher had when the context was first bound.
    pub(crate) first_functions: OnceLock<usize>,
}

impl Member {
    pub fn new(driver: &'static Driver, core: bool, share: Option<&Self>) -> Result<Self> {
        Ok(Self {
            id: unique_id(),
            native: driver.create_context(core, share.map(|other| &other.native))?,
            group: share.map_or_else(|| ShareGroup::new(driver), |other| other.group.clone()),
            seat: Seat::default(),
            first_functions: OnceLock::new(),
        })
    }

    pub fn driver(&self) -> &'static Driver {
        self.group.driver
    }
}

/// What owns a [`Member`], and keeps state of its own beside the driver's.
pub trait Tenant: Any + Send + Sync {
    fn member(&self) -> &Member;

    /// It has just been bound to this thread, and these calls have waited for that.
    fn arrive(&self, deferred: &Deferred);

    /// Whether a thread is inside one of the calls that do not go straight to the driver.
    fn is_busy(&self) -> bool;

    /// Other contexts are about to learn how far it has drawn.
    fn note_progress(&self);

    /// By function id, where calls may go while it stays bound; null if each has to take the slow way.
    fn fast_table(&self) -> *const usize;
}
