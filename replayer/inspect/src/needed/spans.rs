//! Sets of call numbers that take little memory however long the trace is.

use std::ops::Range;

/// With more ranges than this the closest two are joined, so a set may hold more than was put into it.
const MOST_RANGES: usize = 64;

/// Ranges in order, with gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spans(Vec<Range<u64>>);

impl Spans {
    #[inline]
    pub fn contains(&self, number: u64) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= number)).is_some_and(|range| range.start <= number)
    }

    pub fn insert(&mut self, new: Range<u64>) {
        let first = self.0.partition_point(|range| range.end < new.start);
        let last = self.0.partition_point(|range| range.start <= new.end);
        let joined = self.0[first..last].iter().fold(new, |all, it| all.start.min(it.start)..all.end.max(it.end));
        self.0.splice(first..last, [joined]);
        if self.0.len() > MOST_RANGES
            && let Some(at) = (1..self.0.len()).min_by_key(|&at| self.0[at].start - self.0[at - 1].end)
        {
            self.0[at - 1].end = self.0.remove(at).end;
        }
    }

    pub fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|range| self.insert(range.clone()));
    }
}

impl From<Range<u64>> for Spans {
    fn from(range: Range<u64>) -> Self {
        Self(vec![range])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_meet_are_joined() {
        let mut spans = Spans::from(10..12);
        [20..21, 3..4, 12..15, 19..20].into_iter().for_each(|range| spans.insert(range));
        assert_eq!(spans.0, [3..4, 10..15, 19..21]);
        assert_eq!((0..22).filter(|it| spans.contains(*it)).collect::<Vec<_>>(), [3, 10, 11, 12, 13, 14, 19, 20]);
    }

    #[test]
    fn a_full_set_loses_nothing() {
        let mut spans = Spans::default();
        (0..1000).for_each(|at| spans.insert(at * at..at * at + 1));
        assert!(spans.0.len() <= MOST_RANGES && (0..1000).all(|at| spans.contains(at * at)));
        assert!(!spans.contains(999 * 999 - 1));
    }
}
