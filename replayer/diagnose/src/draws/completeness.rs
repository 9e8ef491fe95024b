//! Why the texture that is bound to a target of the active unit cannot be sampled.

use cgltrace_api::gl::*;

use crate::ask::{Ask, constant};

/// Why, and the cure.
pub type Flaw = (String, &'static str);

/// The size and format of one level of one face.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Image {
    size: [i32; 3],
    format: i32,
}

impl Image {
    fn of(ask: Ask<'_>, face: u32, level: i32) -> Self {
        let size = [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH].map(|name| ask.level(face, level, name));
        Self { size, format: ask.level(face, level, GL_TEXTURE_INTERNAL_FORMAT) }
    }

    fn is_empty(self) -> bool {
        self.size[0] == 0 || self.size[1] == 0
    }

    fn describe(self) -> String {
        let ([width, height, depth], format) = (self.size, constant(self.format as u32));
        if depth > 1 {
            format!("{width} by {height} by {depth} in {format}")
        } else {
            format!("{width} by {height} in {format}")
        }
    }
}

/// How many of a texture's sides shrink from level to level. The others count layers.
fn shrinking_sides(target: u32) -> usize {
    match target {
        GL_TEXTURE_1D | GL_TEXTURE_1D_ARRAY => 1,
        GL_TEXTURE_3D => 3,
        _ => 2,
    }
}

/// `sampler` is the sampler object of the unit, or 0.
pub fn flaw(ask: Ask<'_>, target: u32, sampler: u32) -> Option<Flaw> {
    let faces = match target {
        GL_TEXTURE_CUBE_MAP => GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z,
        _ => target..=target,
    };
    let (first, is_immutable) = (*faces.start(), ask.texture(target, GL_TEXTURE_IMMUTABLE_FORMAT) != 0);
    // Storage that was made in one go has every level, and GL keeps the base within them.
    let base = if is_immutable { 0 } else { ask.texture(target, GL_TEXTURE_BASE_LEVEL) };
    let image = Image::of(ask, first, base);
    if let Some(face) = faces.clone().find(|face| *face != first && Image::of(ask, *face, base) != image) {
        let (face, other) = (constant(face), Image::of(ask, face, base));
        let why = match (image.is_empty(), other.is_empty()) {
            (true, _) => format!("its face {} has no image", constant(first)),
            (_, true) => format!("its face {face} has no image"),
            _ => format!("its face {face} is {}, and the first is {}", other.describe(), image.describe()),
        };
        return Some((why, "Give all six faces one size and format."));
    }
    if image.is_empty() {
        return Some((
            format!("its base level {base} has no image"),
            "Upload that level with glTexImage before the draw.",
        ));
    }
    if matches!(target, GL_TEXTURE_2D_MULTISAMPLE | GL_TEXTURE_2D_MULTISAMPLE_ARRAY) {
        return None;
    }
    let filter = |name| (if sampler == 0 { ask.texture(target, name) } else { ask.sampler(sampler, name) }) as u32;
    let (min, mag) = (filter(GL_TEXTURE_MIN_FILTER), filter(GL_TEXTURE_MAG_FILTER));
    let format = constant(image.format as u32);
    let is_integer = format.trim_end_matches("_EXT").ends_with('I');
    if is_integer && (mag != GL_NEAREST || !matches!(min, GL_NEAREST | GL_NEAREST_MIPMAP_NEAREST)) {
        let filter = constant(if mag == GL_NEAREST { min } else { mag });
        let why = format!("its format {format} holds integers, which {filter} cannot filter");
        return Some((why, "Set GL_TEXTURE_MIN_FILTER and GL_TEXTURE_MAG_FILTER to GL_NEAREST."));
    }
    if matches!(min, GL_NEAREST | GL_LINEAR) || is_immutable || target == GL_TEXTURE_RECTANGLE {
        return None;
    }
    missing_mipmap(ask, target, faces, (base, image), min)
}

fn missing_mipmap(
    ask: Ask<'_>,
    target: u32,
    faces: std::ops::RangeInclusive<u32>,
    (base, mut wanted): (i32, Image),
    min: u32,
) -> Option<Flaw> {
    let (last, sides) = (ask.texture(target, GL_TEXTURE_MAX_LEVEL), shrinking_sides(target));
    if last < base {
        return Some((format!("its base level {base} is above its last, {last}"), "Raise GL_TEXTURE_MAX_LEVEL."));
    }
    // The sizes that GL reports include the border.
    let border = 2 * ask.level(*faces.start(), base, GL_TEXTURE_BORDER);
    for level in (base..last).map(|level| level + 1) {
        if wanted.size[..sides].iter().all(|side| *side - border <= 1) {
            break;
        }
        wanted.size[..sides].iter_mut().for_each(|side| *side = ((*side - border) / 2).max(1) + border);
        let Some(found) = faces.clone().map(|face| Image::of(ask, face, level)).find(|found| *found != wanted) else {
            continue;
        };
        let needs = format!("its minifying filter {} needs mipmaps, and level {level}", constant(min));
        return Some(if found.is_empty() {
            let cure = "Call glGenerateMipmap, or set GL_TEXTURE_MIN_FILTER to GL_LINEAR or GL_NEAREST, or lower \
                        GL_TEXTURE_MAX_LEVEL.";
            (format!("{needs} has no image"), cure)
        } else {
            let why = format!("{needs} is {} where it has to be {}", found.describe(), wanted.describe());
            (why, "Upload every level again, or call glGenerateMipmap, after a change of size or format.")
        });
    }
    None
}
