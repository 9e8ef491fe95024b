//! How long swaps take. Load can only make them slower, so one rule is a lower bound, and the other takes the best of
//! several tries.

use cgltrace_api::{cgl::kCGLCPSwapInterval, id};
use cgltrace_format::{Call, Handle};

use super::Model;
use super::drawables::Drawable;
use crate::judge::Judge;
use crate::rule;

/// No display refreshes more often than once in so many milliseconds.
const SHORTEST_REFRESH: i64 = 2;
/// A driver may take this many swaps before the first is shown.
const QUEUED: i64 = 4;
/// A swap that waits for a display of 60 Hz takes 16 ms. One of the tries has to stay below this.
const UNHURRIED: i64 = 12;
const TRIES: usize = 6;

#[derive(Default)]
pub(super) struct Pace {
    /// The last reading of the clock, unless a call other than a swap has come since.
    since: Option<i64>,
    /// The context that has swapped since then, and how often.
    swaps: Option<(Handle, i64)>,
    /// The milliseconds that a swap took in each try with no swap interval.
    tries: Vec<i64>,
}

impl Model {
    pub(super) fn time_call(&mut self, call: &Call) {
        let pace = &mut self.pace;
        match call.handle("ctx").filter(|_| pace.since.is_some() && call.function == id::CGLFlushDrawable) {
            Some(context) if pace.swaps.is_none_or(|(first, _)| first == context) => {
                pace.swaps.get_or_insert((context, 0)).1 += 1;
            }
            _ => *pace = Pace::default(),
        }
    }

    pub(super) fn read_clock(&mut self, judge: &mut Judge) -> Option<()> {
        let now = judge.call.result.as_int();
        let (since, swaps) = (std::mem::replace(&mut self.pace.since, now), self.pace.swaps.take());
        let (took, (handle, swaps)) = (now? - since?, swaps.filter(|(_, swaps)| *swaps > QUEUED)?);
        let context = self.contexts.get(&handle).filter(|_| self.registry.lives.contains_key(&handle))?;
        let is_shown = matches!(context.drawable, Drawable::FullScreen | Drawable::Surface { .. });
        self.format_of(handle)?.request.double_buffered().filter(|is_double| *is_double && is_shown)?;
        if context.settings.parameter(kCGLCPSwapInterval, judge.is_macos())?.value[0]? != 0 {
            let least = (swaps - QUEUED) * SHORTEST_REFRESH;
            judge.check(rule::FLUSH_WAITS_FOR_RETRACE, took >= least, || {
                (format!("{swaps} swaps take {least} ms or more"), format!("{took} ms"))
            });
            return Some(());
        }
        self.pace.tries.push(took / swaps);
        let best = self.pace.tries.iter().copied().min().filter(|_| self.pace.tries.len() == TRIES)?;
        judge.check(rule::FLUSH_DOES_NOT_WAIT, best < UNHURRIED, || {
            (format!("under {UNHURRIED} ms a swap, in one of {TRIES} tries"), format!("{best} ms in the best"))
        });
        Some(())
    }
}
