//! A frame as pixels, and as a PNG file.

use std::io;

/// Eight-bit RGBA, top row first. A frame is opaque, as it is on a screen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub rgba: Vec<u8>,
}

impl Image {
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
