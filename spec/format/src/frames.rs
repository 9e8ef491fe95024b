//! Where the frames of a trace end.

use cgltrace_api::{Role, id};

use crate::{Call, Error, Source};

/// A frame ends at each swap. In a trace with no swap at all, it ends at a flush, finish or read-back after drawing.
#[derive(Clone, Debug)]
pub struct Frames {
    has_swaps: bool,
    has_drawn: bool,
}

impl Frames {
    pub fn new(has_swaps: bool) -> Self {
        Self { has_swaps, has_drawn: false }
    }

    /// The frames of a trace. This may read `source` to its end, so open the trace again afterwards.
    pub fn of(source: &mut dyn Source) -> Self {
        let known = source.has_swaps();
        let mut search = || -> Result<bool, Error> {
            let mut call = Call::default();
            while source.read(&mut call)? {
                if call.info().role == Role::Swap {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        // Whoever reads the trace next meets the same damage, after the calls that are sound.
        Self::new(known.unwrap_or_else(|| search().unwrap_or(false)))
    }

    /// Give it every call in order.
    #[inline]
    pub fn ends_frame(&mut self, call: &Call) -> bool {
        let role = call.info().role;
        self.has_drawn |= matches!(role, Role::Render | Role::Draw | Role::End);
        let ends = match role {
            Role::Swap => true,
            _ => !self.has_swaps && self.has_drawn && (role == Role::Flush || call.function == id::glReadPixels),
        };
        let ends = ends && call.depth == 0;
        self.has_drawn &= !ends;
        ends
    }
}
