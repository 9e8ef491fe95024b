//! `aglUseFont`. Every font id gives the same monospaced face, scaled and styled as QuickDraw would.

use cgltrace_api::agl::{self, AGL_BAD_STATE, AGL_BAD_VALUE};
use cgltrace_layer::gl::Bitmap;
use cgltrace_layer::{Result, cgl, ensure};
use font8x8::legacy::{BASIC_LEGACY, LATIN_LEGACY, NOTHING_TO_DISPLAY};

const DEFAULT_SIZE: i32 = 12;
const MAX_SIZE: i32 = 256;

/// The characters 128 to 255 of the Mac Roman encoding. A space stands for those outside Latin-1.
const MAC_ROMAN: &str = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü °¢£§ ¶ß®© ´¨ ÆØ ±  ¥µ     ªº æø\
                         ¿¡¬    «»  ÀÃÕ        ÷ ÿ        ·   ÂÊÁËÈÍÎÏÌÓÔ ÒÚÛÙ   ¯   ¸   ";

pub struct Font {
    pub face: i32,
    pub size: i32,
}

/// Makes display lists from `base` on for the characters from `first` on.
pub fn use_font(context: &cgl::Context, font: Font, first: i32, count: i32, base: i32) -> Result<()> {
    let in_range = (0..=255).contains(&first) && (0..=256 - first).contains(&count) && base >= 0;
    ensure(in_range && (0..=MAX_SIZE).contains(&font.size), AGL_BAD_VALUE)?;
    let gl = context.gl()?;
    ensure(!gl.is_compiling_list(), AGL_BAD_STATE)?;
    let lists = (base as u32..).zip(first..first + count).filter(|&(list, _)| list != 0);
    gl.compile_bitmaps(lists.map(|(list, code)| (list, font.bitmap(code as usize))));
    Ok(())
}

/// Eight rows from the top, each with its leftmost pixel in the lowest bit.
fn pattern(code: usize) -> [u8; 8] {
    let unicode = code.checked_sub(128).map_or(Some(code), |at| MAC_ROMAN.chars().nth(at).map(|it| it as usize));
    let glyph = unicode.and_then(|unicode| BASIC_LEGACY.get(unicode).or_else(|| LATIN_LEGACY.get(unicode - 0xA0)));
    *glyph.unwrap_or(&NOTHING_TO_DISPLAY)
}

impl Font {
    fn has(&self, style: i32) -> bool {
        self.face & style != 0
    }

    fn bitmap(&self, code: usize) -> Bitmap {
        let size = if self.size == 0 { DEFAULT_SIZE } else { self.size };
        let (pattern, descent) = (pattern(code), (size + 4) / 8);
        let slant = |y: i32| if self.has(agl::italic) { y / 4 } else { 0 };
        let plain = |x: i32, y: i32| {
            let x = x - slant(y);
            let cell = |at: i32| (0..size).contains(&at).then(|| (2 * at + 1) * 4 / size);
            cell(x).zip(cell(y)).is_some_and(|(column, row)| pattern[7 - row as usize] >> column & 1 != 0)
        };
        let body = |x: i32, y: i32| plain(x, y) || (self.has(agl::bold) && plain(x - 1, y));
        // An outline is the rim of the letter, and a shadow thickens that to the right and below.
        let rim = i32::from(self.has(agl::outline | agl::shadow)) + i32::from(self.has(agl::shadow));
        let near = |x: i32, y: i32| (-rim..=1).any(|dx| (-1..=rim).any(|dy| body(x + dx, y + dy)));
        let letter = |x: i32, y: i32| if rim == 0 { body(x, y) } else { !body(x - 1, y) && near(x - 1, y) };

        let spacing = i32::from(self.has(agl::extend)) - i32::from(self.has(agl::condense));
        let cell = size + i32::from(self.has(agl::bold)) + rim;
        let advance = cell + spacing;
        let ink = |x: i32, y: i32| letter(x, y) || (self.has(agl::underline) && y == 0 && x < advance);
        let width = cell.max(advance) + slant(size) + rim;
        let rows = (-rim..size + rim).map(|y| (0..width).map(|x| ink(x, y)).collect()).collect();
        Bitmap { rows, descent: (descent + rim) as f32, advance: advance as f32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mac_roman_reaches_the_accented_letters() {
        assert_eq!(MAC_ROMAN.chars().count(), 128);
        for (code, unicode) in [(0x80, 'Ä'), (0xA9, '©'), (0xBF, 'ø'), (0xD6, '÷'), (0xE5, 'Â'), (0xFC, '¸')] {
            assert_eq!(pattern(code), LATIN_LEGACY[unicode as usize - 0xA0], "{unicode}");
        }
    }

    #[test]
    fn every_style_changes_the_glyph() {
        let look = |face| {
            let bitmap = Font { face, size: 16 }.bitmap(b'A'.into());
            (bitmap.rows, bitmap.advance as i32)
        };
        let looks: std::collections::BTreeSet<_> = [0, 1, 2, 4, 8, 16, 32, 64].map(look).into();
        assert_eq!(looks.len(), 8);
    }
}
