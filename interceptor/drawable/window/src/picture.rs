//! Pixels on their way to the screen.

use crate::{Rect, Size};

/// Blue, green, red and alpha bytes, with the bottom row first as GL reads them.
pub struct Picture {
    pub size: Size,
    pub pixels: Vec<u8>,
}

impl Picture {
    /// The part `visible` of this picture when it is stretched over `area`, with the top row first.
    pub(crate) fn stretched(&self, area: Rect, visible: Rect) -> Vec<u8> {
        let nearest = |at: i32, start: i32, span: i32, source: i32| {
            ((i64::from(at) - i64::from(start)) * i64::from(source) / i64::from(span)) as usize
        };
        let (pixels, _) = self.pixels.as_chunks::<4>();
        let column = |x| nearest(x, area.x, area.width, self.size.width);
        let mut out: Vec<[u8; 4]> = Vec::with_capacity(visible.size().area());
        for y in (visible.y..visible.y + visible.height).rev() {
            let row = &pixels[nearest(y, area.y, area.height, self.size.height) * self.size.width as usize..];
            if area.width == self.size.width {
                out.extend_from_slice(&row[column(visible.x)..][..visible.width as usize]);
            } else {
                out.extend((visible.x..visible.x + visible.width).map(|x| row[column(x)]));
            }
        }
        out.into_flattened()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_stretched_cropped_and_turned_over() {
        let pixels = [1, 2, 3, 4].iter().flat_map(|&value| [value; 4]).collect();
        let picture = Picture { size: Size { width: 2, height: 2 }, pixels };
        let firsts = |area: [i32; 4], visible: [i32; 4]| {
            picture.stretched(area.into(), visible.into()).into_iter().step_by(4).collect::<Vec<u8>>()
        };
        assert_eq!(firsts([-1, 0, 4, 2], [0, 0, 3, 2]), [3, 4, 4, 1, 2, 2]);
        assert_eq!(firsts([5, 7, 2, 2], [6, 7, 1, 2]), [4, 2]);
    }
}
