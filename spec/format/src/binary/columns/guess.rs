//! Foreseeing one word of each row of a column.

use super::table::Column;

/// How many rows are tried to choose a guess.
const SAMPLES: usize = 48;

/// Its position here is its number in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guess {
    RowBefore,
    /// The row that had the same place in the frame before.
    FrameBefore,
    /// That row, moved on as far as it had moved since the frame before it.
    Motion,
    Zero,
}

const ALL: [Guess; 4] = [Guess::RowBefore, Guess::FrameBefore, Guess::Motion, Guess::Zero];

/// Small distances in either direction become small numbers.
#[inline]
fn fold(distance: u32) -> u32 {
    distance << 1 ^ (distance as i32 >> 31) as u32
}

#[inline]
fn unfold(folded: u32) -> u32 {
    folded >> 1 ^ (folded & 1).wrapping_neg()
}

/// Runs the body with the guess as a constant, so that each gets a loop of its own.
macro_rules! specialised {
    ($guess:expr, |$name:ident| $body:expr) => {
        specialised!($guess, $name, $body, RowBefore FrameBefore Motion Zero)
    };
    ($guess:expr, $name:ident, $body:expr, $($variant:ident)+) => {
        match $guess {
            $(Guess::$variant => {
                let $name = Guess::$variant;
                $body
            })+
        }
    };
}

impl Guess {
    pub fn numbered(number: u8) -> Self {
        ALL[usize::from(number) % ALL.len()]
    }

    /// `words` starts at the word in question of row 0.
    #[inline(always)]
    fn of(self, words: &[u32], width: usize, row: usize, lag: usize) -> u32 {
        let back = |rows: usize| words[row.saturating_sub(rows) * width];
        match self {
            Self::RowBefore => back(1),
            Self::FrameBefore => back(lag),
            Self::Motion if row > 2 * lag => back(lag).wrapping_mul(2).wrapping_sub(back(2 * lag)),
            Self::Motion => back(lag),
            Self::Zero => 0,
        }
    }

    /// Rows spread over the block, with their lags. Their steps vary, so that no period of the program's hides from them.
    pub fn samples(column: &Column) -> Vec<(usize, usize)> {
        let (count, mut runs) = (column.rows.len().min(SAMPLES), column.runs().peekable());
        let step = column.rows.len() / count.max(1);
        let sample = |at: usize| {
            let row = column.rows.start + at * column.rows.len() / count + at * at * 7 % step;
            while runs.next_if(|(rows, _)| rows.end <= row).is_some() {}
            Some((row, runs.peek()?.1))
        };
        (0..count).map(sample).map_while(|sample| sample).collect()
    }

    /// The one that leaves the fewest bits. A word that is foreseen exactly costs next to nothing, and any other a byte.
    pub fn best(column: &Column, field: usize, samples: &[(usize, usize)]) -> Self {
        let (words, width) = (&column.words[field..], column.width);
        let cost = |guess: &Self| -> u32 {
            let left =
                |&(row, lag): &(usize, usize)| fold(words[row * width].wrapping_sub(guess.of(words, width, row, lag)));
            samples.iter().map(left).map(|left| left.checked_ilog2().map_or(0, |bits| bits + 5)).sum()
        };
        if cost(&Self::RowBefore) == 0 {
            Self::RowBefore
        } else {
            ALL.into_iter().min_by_key(cost).unwrap_or(Self::RowBefore)
        }
    }

    /// Fills `left` with what the guess leaves of one word of each row of the block.
    pub fn take_out(self, column: &Column, field: usize, left: &mut Vec<u32>) {
        let (words, width) = (&column.words[field..], column.width);
        left.clear();
        specialised!(self, |guess| for (rows, lag) in column.runs() {
            left.extend(rows.map(|row| fold(words[row * width].wrapping_sub(guess.of(words, width, row, lag)))));
        });
    }

    /// The reverse. The column has room for the rows.
    pub fn put_back(self, column: &mut Column, field: usize, left: &[u32]) {
        let mut all = std::mem::take(&mut column.words);
        let (words, width, start) = (&mut all[field..], column.width, column.rows.start);
        specialised!(self, |guess| for (rows, lag) in column.runs() {
            for (row, left) in rows.clone().zip(&left[rows.start - start..]) {
                words[row * width] = unfold(*left).wrapping_add(guess.of(words, width, row, lag));
            }
        });
        column.words = all;
    }
}
