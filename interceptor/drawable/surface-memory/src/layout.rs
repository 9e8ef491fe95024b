pub const MOST_PLANES: usize = 4;
const MOST_BYTES: usize = 1 << 30;

/// A plane, or a whole surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Part {
    pub width: usize,
    pub height: usize,
    pub bytes_per_element: usize,
    pub bytes_per_row: usize,
    pub offset: usize,
}

impl Part {
    pub fn from_numbers([width, height, bytes_per_element, bytes_per_row, offset]: [usize; 5]) -> Self {
        Self { width, height, bytes_per_element, bytes_per_row, offset }
    }

    pub fn numbers(self) -> [usize; 5] {
        [self.width, self.height, self.bytes_per_element, self.bytes_per_row, self.offset]
    }

    /// The offset of the first byte past it.
    pub fn end(self) -> usize {
        self.bytes_per_row.saturating_mul(self.height).saturating_add(self.offset)
    }
}

/// Plain numbers, since it is stored in the shared memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Layout {
    /// Where there are planes, this says only what the getters answer.
    pub whole: Part,
    planes: [Part; MOST_PLANES],
    plane_count: usize,
    pub bytes: usize,
    /// A four-character code. Only the program gives it meaning.
    pub pixel_format: u32,
}

impl Layout {
    /// It has `least_bytes`, or as many as its pixels need.
    pub fn new(whole: Part, planes: &[Part], least_bytes: usize, pixel_format: u32) -> Result<Self, String> {
        let mut layout = Self { whole, planes: Default::default(), plane_count: planes.len(), bytes: 0, pixel_format };
        let places = layout.planes.get_mut(..planes.len());
        places.ok_or_else(|| format!("an IOSurface has at most {MOST_PLANES} planes"))?.copy_from_slice(planes);
        layout.bytes = layout.images().iter().map(|plane| plane.end()).fold(least_bytes, usize::max);
        layout.check().map(|()| layout)
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        self.images().iter().try_for_each(|plane| {
            let Part { width, height, bytes_per_element: element, bytes_per_row: row, .. } = *plane;
            if !(1..=16).contains(&element) {
                Err(format!("an element has {element} bytes, not 1 to 16"))
            } else if width == 0 || height == 0 || row / element < width || plane.end() > self.bytes {
                Err(format!("{width} by {height} elements of {element} bytes do not fit rows of {row} bytes"))
            } else {
                Ok(())
            }
        })
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    pub fn planes(&self) -> &[Part] {
        &self.planes[..self.plane_count.min(MOST_PLANES)]
    }

    /// The planes by number. A surface that has none is its own plane 0.
    pub fn images(&self) -> &[Part] {
        if self.plane_count == 0 { std::slice::from_ref(&self.whole) } else { self.planes() }
    }
}
