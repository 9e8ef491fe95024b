//! Pixels of any kind, made visible.

use std::io;

use cgltrace_engine::Image;

/// The grey of the farthest depth that is not the far plane itself, which is white.
const FARTHEST_GREY: f32 = 0.85;
/// Stands for a value that is infinite or no number.
const MAGENTA: [u8; 4] = [255, 0, 255, 255];

/// Pixels as GL gave them, bottom row first.
pub enum Pixels {
    Bytes(Vec<[u8; 4]>),
    /// Floats or integers, of any range.
    Wide(Vec<[f32; 4]>),
    Depths(Vec<f32>),
    Stencils(Vec<u8>),
}

/// Eight-bit RGBA, top row first.
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub rgba: Vec<[u8; 4]>,
    /// The values that became black and white, where those are not 0 and 1.
    pub range: Option<[f32; 2]>,
}

fn byte(share: f32) -> u8 {
    (share * 255.0).round() as u8
}

fn grey(level: u8) -> [u8; 4] {
    [level, level, level, 255]
}

fn extremes(values: impl Iterator<Item = f32>, start: [f32; 2]) -> [f32; 2] {
    values.filter(|value| value.is_finite()).fold(start, |[least, most], value| [least.min(value), most.max(value)])
}

impl Pixels {
    /// The values of one pixel: colours of eight bits from 0 to 255, and all others as they are.
    pub fn at(&self, index: usize) -> Vec<f32> {
        match self {
            Self::Bytes(pixels) => pixels[index].map(f32::from).into(),
            Self::Wide(pixels) => pixels[index].into(),
            Self::Depths(depths) => vec![depths[index]],
            Self::Stencils(values) => vec![values[index].into()],
        }
    }

    /// For each pixel, whether the other image has another there.
    pub fn differences(&self, other: &Self) -> Vec<bool> {
        fn compare<T: PartialEq>(ones: &[T], others: &[T]) -> Vec<bool> {
            ones.iter().zip(others).map(|(one, other)| one != other).collect()
        }
        match (self, other) {
            (Self::Bytes(ones), Self::Bytes(others)) => compare(ones, others),
            (Self::Wide(ones), Self::Wide(others)) => compare(ones, others),
            (Self::Depths(ones), Self::Depths(others)) => compare(ones, others),
            (Self::Stencils(ones), Self::Stencils(others)) => compare(ones, others),
            _ => Vec::new(),
        }
    }

    pub fn into_picture(self, width: usize) -> Picture {
        let (mut rgba, range): (Vec<[u8; 4]>, _) = match self {
            Self::Bytes(pixels) => (pixels, None),
            Self::Wide(pixels) => {
                let [least, most] = extremes(pixels.iter().flat_map(|it| [it[0], it[1], it[2]]), [0.0, 1.0]);
                let shade = |value: f32| byte((value / 2.0 - least / 2.0) / (most / 2.0 - least / 2.0));
                let show = |&[red, green, blue, alpha]: &[f32; 4]| match [red, green, blue].map(f32::is_finite) {
                    [true, true, true] => [shade(red), shade(green), shade(blue), byte(alpha)],
                    _ => MAGENTA,
                };
                (pixels.iter().map(show).collect(), Some([least, most]).filter(|range| *range != [0.0, 1.0]))
            }
            // A perspective puts nearly all depths close to 1, so they are spread over the greys.
            Self::Depths(depths) => {
                let [near, far] = extremes(depths.iter().copied().filter(|depth| *depth < 1.0), [1.0, 0.0]);
                let share = |depth: f32| if far > near { (depth - near) / (far - near) } else { depth };
                let show = |&depth: &f32| grey(if depth < 1.0 { byte(share(depth) * FARTHEST_GREY) } else { 255 });
                (depths.iter().map(show).collect(), (near <= far).then_some([near, far]))
            }
            Self::Stencils(values) => {
                let most = f32::from(values.iter().copied().max().unwrap_or(0).max(1));
                (values.iter().map(|value| grey(byte(f32::from(*value) / most))).collect(), Some([0.0, most]))
            }
        };
        let height = rgba.len() / width;
        let (lower, upper) = rgba.split_at_mut(height / 2 * width);
        lower.chunks_mut(width).zip(upper.rchunks_mut(width)).for_each(|(one, other)| one.swap_with_slice(other));
        Picture { width, height, rgba, range }
    }
}

impl From<Image> for Picture {
    fn from(image: Image) -> Self {
        let rgba = image.rgba.as_chunks().0.to_vec();
        Self { width: image.width as usize, height: image.height as usize, rgba, range: None }
    }
}

impl Picture {
    pub fn opaque(mut self) -> Self {
        self.rgba.iter_mut().for_each(|pixel| pixel[3] = 255);
        self
    }

    /// Cuts a stack of images of this height apart, the lowest first.
    pub fn layers(&self, height: usize) -> impl Iterator<Item = Self> {
        self.rgba.rchunks(self.width * height).map(move |rgba| Self { height, rgba: rgba.to_vec(), ..*self })
    }

    /// A copy no higher than `most`, with each pixel the mean of those that it stands for.
    pub fn reduced(&self, most: usize) -> Self {
        let step = self.height.div_ceil(most).max(self.width.div_ceil(4 * most));
        let (width, height) = (self.width.div_ceil(step), self.height.div_ceil(step));
        let mut sums = vec![[0_usize; 5]; width * height];
        for (at, pixel) in self.rgba.iter().enumerate() {
            let sum = &mut sums[at / self.width / step * width + at % self.width / step];
            sum.iter_mut().zip(pixel.iter().chain(&[1])).for_each(|(sum, value)| *sum += usize::from(*value));
        }
        let rgba = sums.iter().map(|sum| std::array::from_fn(|channel| (sum[channel] / sum[4]) as u8)).collect();
        Self { width, height, rgba, range: self.range }
    }

    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.rgba.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
