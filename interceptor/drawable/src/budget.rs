//! The memory that a renderer has for drawables.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Result, error};

pub struct Budget {
    name: &'static str,
    limit: u64,
    used: AtomicU64,
}

/// Bytes of a budget that are taken until this is dropped.
#[derive(Default)]
pub(crate) struct Charge {
    budget: Option<Arc<Budget>>,
    bytes: u64,
}

impl Budget {
    pub fn new(name: &'static str, megabytes: u32) -> Arc<Self> {
        Arc::new(Self { name, limit: u64::from(megabytes) << 20, used: AtomicU64::new(0) })
    }
}

impl Charge {
    /// Takes `bytes` of `budget` in place of what was taken before. On failure nothing changes.
    pub(crate) fn change(&mut self, budget: &Arc<Budget>, bytes: u64) -> Result<()> {
        let credit = if self.budget.as_ref().is_some_and(|old| Arc::ptr_eq(old, budget)) { self.bytes } else { 0 };
        let after = |used: u64| Some(used - credit + bytes).filter(|&used| used <= budget.limit);
        budget.used.fetch_update(Ordering::AcqRel, Ordering::Acquire, after).map_err(|used| {
            let (free, name) = (budget.limit - (used - credit), budget.name);
            error!(
                kCGLBadAlloc,
                "the drawable needs {bytes} bytes, and {free} of {} bytes of {name} are free", budget.limit
            )
        })?;
        self.bytes -= credit;
        *self = Self { budget: Some(budget.clone()), bytes };
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        if let Some(budget) = &self.budget {
            budget.used.fetch_sub(self.bytes, Ordering::AcqRel);
        }
    }
}
