//! Reading and comparing frames.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Image;

/// A PPM file whose header is three lines.
fn from_ppm(bytes: &[u8]) -> Option<Image> {
    let [_, size, _, pixels] = bytes.splitn(4, |byte| *byte == b'\n').collect::<Vec<_>>()[..] else { return None };
    let (width, height) = str::from_utf8(size).ok()?.split_once(' ')?;
    let rgba = pixels.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect();
    Some(Image { width: width.parse().ok()?, height: height.parse().ok()?, rgba })
}

/// A PNG or PPM file.
#[track_caller]
pub fn read_image(path: &Path) -> Image {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let image = if bytes.starts_with(b"P6") { from_ppm(&bytes) } else { Image::from_png(&bytes).ok() };
    image.unwrap_or_else(|| panic!("{} is no image", path.display()))
}

/// The images of a folder, in the order of their names.
#[track_caller]
pub fn read_frames(folder: &Path) -> Vec<Image> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "png" || it == "ppm"));
    paths.sort();
    paths.iter().map(|path| read_image(path)).collect()
}

/// The RGB of a pixel, counted from the top left.
pub fn pixel(image: &Image, x: u32, y: u32) -> [u8; 3] {
    let [red, green, blue, _] = image.rgba.as_chunks().0[(y * image.width + x) as usize];
    [red, green, blue]
}

/// There have to be frames, and each has to be the same to the last bit.
#[track_caller]
pub fn assert_same_frames(what: &str, actual: &[Image], expected: &[Image]) {
    assert!(
        !expected.is_empty() && actual.len() == expected.len(),
        "{what}: {} frames of {}",
        actual.len(),
        expected.len()
    );
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        let difference = actual.difference(expected, 0).map(|it| (it.pixels, it.largest));
        let sizes = [actual, expected].map(|it| (it.width, it.height));
        assert!(
            difference.is_none(),
            "{what}: frame {index} of the sizes {sizes:?}: (pixels, largest) = {difference:?}"
        );
    }
}
