//! A frame as pixels, and as a PNG file.

use std::io;

/// Eight-bit RGBA, top row first. A frame is opaque, as it is on a screen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub rgba: Vec<u8>,
}

/// Where two images differ.
pub struct Difference {
    pub pixels: usize,
    /// The most by which any channel differs.
    pub largest: u8,
    /// As large as both. Pixels that differ are red, the brighter the more; the others are a faint grey copy.
    pub image: Image,
}

impl Image {
    fn at(&self, x: u32, y: u32) -> Option<&[u8; 4]> {
        self.rgba.as_chunks().0.get(y as usize * self.width as usize + x as usize).filter(|_| x < self.width)
    }

    /// `None` if no channel differs by more than `tolerance`. A pixel that only one image has differs wholly.
    pub fn difference(&self, other: &Self, tolerance: u8) -> Option<Difference> {
        if self == other {
            return None;
        }
        let (width, height) = (self.width.max(other.width), self.height.max(other.height));
        let (mut pixels, mut largest, mut rgba) = (0, 0, Vec::new());
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let pair = self.at(x, y).zip(other.at(x, y));
            let distance = pair.and_then(|(a, b)| a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max());
            match pair.zip(distance.filter(|distance| *distance <= tolerance)) {
                Some(((&[red, green, blue, _], _), _)) => {
                    let grey = red / 16 + green / 8 + blue / 16;
                    rgba.extend([grey, grey, grey, 255]);
                }
                None => {
                    (pixels, largest) = (pixels + 1, largest.max(distance.unwrap_or(255)));
                    rgba.extend([160_u8.saturating_add(distance.unwrap_or(255)), 0, 0, 255]);
                }
            }
        }
        (pixels > 0).then_some(Difference { pixels, largest, image: Self { width, height, rgba } })
    }

    /// An RGB PNG.
    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let rgb: Vec<[u8; 3]> =
            self.rgba.as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(rgb.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    /// Reads a PNG of any colour type.
    pub fn from_png(bytes: &[u8]) -> io::Result<Self> {
        let mut decoder = png::Decoder::new(io::Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let is_within = |side: u32| i64::from(side) <= cgltrace_format::limits::DRAWABLE_SIDE;
        let size =
            reader.output_buffer_size().filter(|_| is_within(reader.info().width) && is_within(reader.info().height));
        let mut pixels = vec![0; size.ok_or_else(|| io::Error::other("the image is larger than any drawable"))?];
        let info = reader.next_frame(&mut pixels)?;
        let opaque = |pixel: &[u8]| match *pixel {
            [red, green, blue, ..] => [red, green, blue, 255],
            _ => [pixel[0], pixel[0], pixel[0], 255],
        };
        let rgba = pixels[..info.buffer_size()].chunks_exact(info.color_type.samples()).flat_map(opaque).collect();
        Ok(Self { width: info.width, height: info.height, rgba })
    }
}
