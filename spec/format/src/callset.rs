//! The one syntax that selects calls or frames: `7`, `10-20`, `100-`, `-5`, joined by commas.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// A set of numbers. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallSet(Vec<RangeInclusive<u64>>);

impl CallSet {
    pub fn all() -> Self {
        Self(vec![0..=u64::MAX])
    }

    #[inline]
    pub fn contains(&self, number: u64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }

    pub fn first(&self) -> u64 {
        self.0.iter().map(|range| *range.start()).min().unwrap_or(0)
    }

    /// `u64::MAX` where a range is open.
    pub fn last(&self) -> u64 {
        self.0.iter().map(|range| *range.end()).max().unwrap_or(0)
    }
}

impl FromStr for CallSet {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |part: &str| {
            let bad = || format!("`{part}` is not a number or a range such as 10-20, 10- or -20");
            let bound = |text: &str, open: Option<u64>| match text.trim() {
                "" => open.ok_or_else(bad),
                digits => digits.parse().map_err(|_| bad()),
            };
            let (first, last) = match part.split_once('-') {
                Some((first, last)) => (bound(first, Some(0))?, bound(last, Some(u64::MAX))?),
                None => bound(part, None).map(|only| (only, only))?,
            };
            if first <= last { Ok(first..=last) } else { Err(format!("the range `{part}` runs backwards")) }
        };
        text.split(',').map(range).collect::<Result<_, _>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_both_ends() {
        let set: CallSet = "-1, 4,7-8,11-".parse().unwrap();
        assert_eq!((0..13).filter(|&n| set.contains(n)).collect::<Vec<_>>(), [0, 1, 4, 7, 8, 11, 12]);
        assert_eq!((set.first(), set.last()), (0, u64::MAX));
    }

    #[test]
    fn mistakes_are_refused() {
        for text in ["", "a", "5-2", "1,,2", "1-2-3"] {
            assert!(text.parse::<CallSet>().is_err(), "{text}");
        }
    }
}
