//! Aligns two streams of hashes while holding only a window of each.

use std::collections::VecDeque;
use std::ops::Range;

use cgltrace_format::Error;
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// So many equal calls in a row show that the traces have met again.
const ANCHOR: usize = 8;
/// The longest insertion or deletion that is seen as one.
const WINDOW: usize = 1 << 20;
/// The time for an exact alignment grows with the square of this.
const EXACT: usize = 1024;

/// Calls of the first trace that stand where these of the second do. One range may be empty.
pub type Change = [Range<u64>; 2];

/// The number of a call, and its hash. Numbers rise, and may leave some out.
pub type Item = (u64, u64);

pub struct Side<'a> {
    next: Box<dyn FnMut() -> Result<Option<Item>, Error> + 'a>,
    has_ended: bool,
    window: VecDeque<u64>,
    numbers: VecDeque<u64>,
    /// The number after that of the last call before the window.
    pub position: u64,
}

impl<'a> Side<'a> {
    pub fn new(position: u64, next: impl FnMut() -> Result<Option<Item>, Error> + 'a) -> Self {
        Self { next: Box::new(next), has_ended: false, window: VecDeque::new(), numbers: VecDeque::new(), position }
    }

    fn pull(&mut self) -> Result<Option<Item>, Error> {
        let item = if self.has_ended { None } else { (self.next)()? };
        self.has_ended = item.is_none();
        Ok(item)
    }

    /// Takes the next call, past the window if that is empty.
    fn take(&mut self) -> Result<Option<Item>, Error> {
        self.numbers.pop_front().zip(self.window.pop_front()).map_or_else(|| self.pull(), |item| Ok(Some(item)))
    }

    fn put_back(&mut self, (number, hash): Item) {
        self.numbers.push_front(number);
        self.window.push_front(hash);
    }

    /// The next `count` hashes, or those up to the end.
    fn ahead(&mut self, count: usize) -> Result<&[u64], Error> {
        while self.window.len() < count
            && let Some((number, hash)) = self.pull()?
        {
            self.numbers.push_back(number);
            self.window.push_back(hash);
        }
        let window = self.window.make_contiguous();
        Ok(&window[..count.min(window.len())])
    }

    /// The numbers of a part of the window.
    fn numbers(&self, part: Range<usize>) -> Range<u64> {
        let end = part.end.checked_sub(1).map_or(self.position, |last| self.numbers[last] + 1);
        if part.is_empty() { end..end } else { self.numbers[part.start]..end }
    }

    fn advance(&mut self, count: usize) {
        self.position = self.numbers(0..count).end;
        self.window.drain(..count);
        self.numbers.drain(..count);
    }
}

/// Stands for a run of hashes.
fn key(run: &[u64]) -> u64 {
    run.iter().fold(0, |key, hash| (key.rotate_left(23) ^ hash).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

pub struct Aligner<'a> {
    pub sides: [Side<'a>; 2],
    /// How many calls of each side lie before the point where they meet again.
    gap: [usize; 2],
    ready: VecDeque<Change>,
}

impl<'a> Aligner<'a> {
    pub fn new(sides: [Side<'a>; 2]) -> Self {
        Self { sides, gap: [0; 2], ready: VecDeque::new() }
    }

    pub fn next_change(&mut self) -> Result<Option<Change>, Error> {
        while self.ready.is_empty() {
            if self.gap == [0; 2] {
                if !self.skip_equal()? {
                    return Ok(None);
                }
                self.gap = self.find_gap()?;
            }
            self.align_piece()?;
        }
        Ok(self.ready.pop_front())
    }

    /// False if both sides end.
    fn skip_equal(&mut self) -> Result<bool, Error> {
        let [one, other] = &mut self.sides;
        loop {
            match (one.take()?, other.take()?) {
                (None, None) => return Ok(false),
                (Some(first), Some(second)) if first.1 == second.1 => {
                    (one.position, other.position) = (first.0 + 1, second.0 + 1)
                }
                (first, second) => {
                    first.into_iter().for_each(|item| one.put_back(item));
                    second.into_iter().for_each(|item| other.put_back(item));
                    return Ok(true);
                }
            }
        }
    }

    /// The nearest anchor, or else as much as was searched.
    fn find_gap(&mut self) -> Result<[usize; 2], Error> {
        let [one, other] = &mut self.sides;
        let mut size = 64;
        loop {
            let (ones, others) = (one.ahead(size)?, other.ahead(size)?);
            let mut places: FxHashMap<u64, usize> = FxHashMap::default();
            places.extend(others.windows(ANCHOR).enumerate().rev().map(|(at, run)| (key(run), at)));
            let anchors = ones.windows(ANCHOR).enumerate().filter_map(|(at, run)| Some([at, *places.get(&key(run))?]));
            let anchors = anchors.filter(|&[at, other_at]| ones[at] == others[other_at]);
            if let Some(nearest) = anchors.min_by_key(|[at, other_at]| at + other_at) {
                return Ok(nearest);
            }
            if size >= WINDOW || ones.len().max(others.len()) < size {
                return Ok([ones.len(), others.len()]);
            }
            size *= 4;
        }
    }

    fn align_piece(&mut self) -> Result<(), Error> {
        let lengths = if self.gap.contains(&0) { self.gap } else { self.gap.map(|len| len.min(EXACT)) };
        let [one, other] = &mut self.sides;
        let operations = capture_diff_slices(Algorithm::Myers, one.ahead(lengths[0])?, other.ahead(lengths[1])?);
        let mut ends = [0; 2];
        let last_equal = operations.iter().rposition(|it| it.tag() == DiffTag::Equal);
        // What follows the last match of a piece may match in the next.
        let sure = last_equal.filter(|_| lengths != self.gap).map_or(operations.len(), |last| last + 1);
        for operation in &operations[..sure] {
            let lengths = [operation.old_range().len(), operation.new_range().len()];
            if operation.tag() != DiffTag::Equal {
                let range = |side: usize| self.sides[side].numbers(ends[side]..ends[side] + lengths[side]);
                let change = [range(0), range(1)];
                self.ready.push_back(change);
            }
            ends = [ends[0] + lengths[0], ends[1] + lengths[1]];
        }
        for ((side, gap), end) in self.sides.iter_mut().zip(&mut self.gap).zip(ends) {
            side.advance(end);
            *gap -= end;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changes(one: Vec<u64>, other: Vec<u64>) -> Vec<Change> {
        let mut aligner = Aligner::new(
            [one, other].map(|hashes| (0..).zip(hashes)).map(|mut it| Side::new(0, move || Ok(it.next()))),
        );
        std::iter::from_fn(|| aligner.next_change().unwrap()).collect()
    }

    #[test]
    fn a_long_insertion_is_one_change() {
        let longer = (0..100).chain(500_000..560_000).chain(100..9000).collect();
        assert_eq!(changes((0..9000).collect(), longer), [[100..100, 100..60_100]]);
    }

    #[test]
    fn changes_with_no_anchor_between_them_are_each_found() {
        let altered = (0..6000).map(|it| if it % 3 == 1 { it + 10_000 } else { it }).collect();
        let expected: Vec<Change> = (1..6000).step_by(3).map(|at| [at..at + 1, at..at + 1]).collect();
        assert_eq!(changes((0..6000).collect(), altered), expected);
    }

    #[test]
    fn either_trace_may_end_first() {
        assert_eq!(changes(vec![1, 2], vec![1, 2, 3]), [[2..2, 2..3]]);
        assert_eq!(changes(vec![1, 2], vec![]), [[0..2, 0..0]]);
        assert!(changes(vec![], vec![]).is_empty());
    }
}
