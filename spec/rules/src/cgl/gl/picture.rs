//! What a colour buffer holds, as a pile of flat rectangles, and its comparison with real pixels.

use cgltrace_api::cgl::*;

use crate::Pictures;
use crate::cgl::formats::Format;
use crate::judge::Judge;
use crate::rule::RuleId;

pub(in crate::cgl) type Color = [u8; 4];

/// A pile that grows beyond this loses its bottom.
const MOST_LAYERS: usize = 64;

/// Only this much of a larger read is compared.
const MOST_COMPARED: i32 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cgl) struct Rect {
    pub(super) left: i32,
    pub(super) bottom: i32,
    pub(super) right: i32,
    pub(super) top: i32,
}

impl Rect {
    pub(super) const ALL: Self = Self { left: 0, bottom: 0, right: i32::MAX, top: i32::MAX };

    pub(super) fn new([x, y, width, height]: [i32; 4]) -> Self {
        Self { left: x, bottom: y, right: x.saturating_add(width), top: y.saturating_add(height) }
    }

    pub(super) fn clip(self, to: Self) -> Self {
        Self {
            left: self.left.max(to.left),
            bottom: self.bottom.max(to.bottom),
            right: self.right.min(to.right),
            top: self.top.min(to.top),
        }
    }

    pub(super) fn contains(self, x: i32, y: i32) -> bool {
        (self.left..self.right).contains(&x) && (self.bottom..self.top).contains(&y)
    }
}

/// Later layers cover earlier ones. A layer with no colour, like the bare ground, is not known.
#[derive(Clone)]
pub(in crate::cgl) struct Picture {
    layers: Vec<(Rect, Option<Color>)>,
    /// The rule that last had a say in it.
    pub(super) why: RuleId,
}

impl Picture {
    pub(super) fn unknown(why: RuleId) -> Self {
        Self { layers: Vec::new(), why }
    }

    pub(super) fn paint(&mut self, rect: Rect, color: Option<Color>) {
        if rect == Rect::ALL || self.layers.len() >= MOST_LAYERS {
            self.layers.clear();
        }
        self.layers.push((rect, color));
    }

    pub(super) fn copy_from(&mut self, other: &Self, within: Rect) {
        self.paint(within, None);
        other.layers.iter().for_each(|&(rect, color)| self.paint(rect.clip(within), color));
    }

    pub(in crate::cgl) fn at(&self, x: i32, y: i32) -> Option<Color> {
        self.layers.iter().rev().find(|(rect, _)| rect.contains(x, y))?.1
    }
}

/// How well a buffer keeps a colour.
#[derive(Clone, Copy)]
pub(in crate::cgl) struct Precision {
    pub(super) tolerance: u8,
    pub(super) has_alpha: bool,
}

impl Precision {
    pub(in crate::cgl) fn of(format: &Format) -> Self {
        let size = |attribute| format.described(0, attribute).unwrap_or(format.request.value(attribute));
        // One step of a four-bit channel, or two of an eight-bit one.
        let is_shallow = (1..24).contains(&size(kCGLPFAColorSize));
        Self { tolerance: if is_shallow { 17 } else { 2 }, has_alpha: !is_shallow && size(kCGLPFAAlphaSize) >= 8 }
    }

    /// Whether two pictures are alike wherever both are known.
    pub(in crate::cgl) fn agrees(
        self,
        (width, height): (i32, i32),
        expected: impl Fn(i32, i32) -> Option<Color>,
        actual: impl Fn(i32, i32) -> Option<Color>,
    ) -> bool {
        let mut places =
            (0..height.min(MOST_COMPARED)).flat_map(|y| (0..width.min(MOST_COMPARED)).map(move |x| (x, y)));
        places.all(|(x, y)| expected(x, y).zip(actual(x, y)).is_none_or(|(wanted, came)| self.accepts(wanted, came)))
    }

    fn accepts(self, expected: Color, actual: Color) -> bool {
        let channels = if self.has_alpha { 4 } else { 3 };
        expected.iter().zip(actual).take(channels).all(|(expected, actual)| expected.abs_diff(actual) <= self.tolerance)
    }
}

/// Fires `rule` if both sides know some pixel. Rows count from the bottom, as in GL.
pub(in crate::cgl) fn compare_pixels(
    judge: &mut Judge,
    rule: RuleId,
    size: (i32, i32),
    precision: Precision,
    expected: impl Fn(i32, i32) -> Option<Color>,
    actual: impl Fn(i32, i32) -> Option<Color>,
) {
    let (width, height) = (size.0.clamp(0, MOST_COMPARED), size.1.clamp(0, MOST_COMPARED));
    let places = || (0..height).rev().flat_map(|y| (0..width).map(move |x| (x, y)));
    let mut known = places().filter_map(|(x, y)| Some((x, y, expected(x, y)?, actual(x, y)?))).peekable();
    if known.peek().is_none() {
        return;
    }
    let wrong: Vec<_> = known.filter(|&(_, _, expected, actual)| !precision.accepts(expected, actual)).collect();
    judge.check_pixels(rule, wrong.is_empty(), || {
        let (x, y, wanted, came) = wrong[0];
        let opaque =
            |[red, green, blue, alpha]: Color| [red, green, blue, if precision.has_alpha { alpha } else { 255 }];
        let image = |side: &dyn Fn(i32, i32) -> Option<Color>| {
            places().flat_map(|(x, y)| side(x, y).or(actual(x, y)).map_or([0; 4], opaque)).collect()
        };
        let pictures =
            Pictures { width: width as u32, height: height as u32, expected: image(&expected), actual: image(&actual) };
        (
            format!("RGBA {wanted:?} at ({x}, {y})"),
            format!("RGBA {came:?}; {} pixels differ", wrong.len()),
            Some(pictures),
        )
    });
}
