//! Making an IOSurface from its properties, and finding one by its id.

use std::ffi::CStr;

use cgltrace_surface_memory::{Layout, Part, Storage};

use crate::exports::{cgltraceIOSurfaceCreate, cgltraceIOSurfaceCreateWithLayout};
use crate::foundation::{Dictionary, dictionary, keep_surface, retain_surface, text};
use crate::their_surfaces;

/// Of rows and of the offsets of planes.
const ALIGNMENT: usize = 16;

fn number(properties: &Dictionary, key: &CStr) -> Option<usize> {
    properties.numbers.get(key).map(|number| *number as usize)
}

fn align(value: usize, alignment: usize) -> usize {
    value.checked_next_multiple_of(alignment).unwrap_or(usize::MAX)
}

/// `keys` are in the order of a plane's numbers.
fn plane(properties: &Dictionary, keys: [&CStr; 5], usual_element: usize, usual_offset: usize) -> Part {
    let [width, height, element, row, offset] = keys.map(|key| number(properties, key));
    let (width, element) = (width.unwrap_or(0), element.unwrap_or(usual_element));
    let row = row.filter(|row| *row != 0).unwrap_or(align(width.saturating_mul(element), ALIGNMENT));
    Part::from_numbers([width, height.unwrap_or(0), element, row, offset.unwrap_or(usual_offset)])
}

fn layout(properties: &Dictionary) -> Option<Layout> {
    const OF_PLANES: [&CStr; 5] = [
        c"IOSurfacePlaneWidth",
        c"IOSurfacePlaneHeight",
        c"IOSurfacePlaneBytesPerElement",
        c"IOSurfacePlaneBytesPerRow",
        c"IOSurfacePlaneOffset",
    ];
    let mut planes: Vec<Part> = Vec::new();
    for info in &properties.planes {
        planes.push(plane(info, OF_PLANES, 1, planes.last().map_or(0, |last| align(last.end(), ALIGNMENT))));
    }
    let keys = [c"IOSurfaceWidth", c"IOSurfaceHeight", c"IOSurfaceBytesPerElement", c"IOSurfaceBytesPerRow", c""];
    let whole = plane(properties, keys, if planes.is_empty() { 4 } else { 1 }, 0);
    let [bytes, format] =
        [c"IOSurfaceAllocSize", c"IOSurfacePixelFormat"].map(|key| number(properties, key).unwrap_or(0));
    Layout::new(whole, &planes, bytes, format as u32).ok()
}

/// Through a recorded call, and the plainer of the two where that says it all.
fn surface(storage: Storage) -> Option<usize> {
    let (layout, id) = (*storage.layout(), storage.id());
    let Part { width, height, bytes_per_element: element, bytes_per_row: row, .. } = layout.whole;
    let parts = [&layout.whole].into_iter().chain(layout.planes());
    let parts: Vec<i32> = parts.flat_map(|part| part.numbers()).map(|it| it.try_into().ok()).collect::<Option<_>>()?;
    let surface = storage.offer(|| {
        if layout.planes().is_empty() && row == width * element && layout.bytes == row * height {
            return cgltraceIOSurfaceCreate(width, height, element, layout.pixel_format);
        }
        let count = 1 + layout.planes().len() as i32;
        // SAFETY: there are five numbers for each part.
        unsafe { cgltraceIOSurfaceCreateWithLayout(layout.pixel_format, layout.bytes, count, parts.as_ptr()) }
    });
    (surface != 0).then(|| keep_surface(surface, id))
}

#[unsafe(no_mangle)]
extern "C" fn IOSurfaceCreate(properties: usize) -> usize {
    let ours = dictionary(properties);
    let theirs = their_surfaces::create(properties, ours.as_ref().map(|ours| &ours.numbers));
    theirs.or_else(|| surface(Storage::new(layout(&ours?)?)?)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn IOSurfaceLookup(id: u32) -> usize {
    their_surfaces::look_up(id).or_else(|| retain_surface(id)).or_else(|| surface(Storage::find(id)?)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn IOSurfaceGetPropertyAlignment(key: usize) -> usize {
    let is_aligned = |key: &[u8]| key.ends_with(b"BytesPerRow") || key.ends_with(b"Offset") || key.ends_with(b"Base");
    if text(key).is_some_and(|key| is_aligned(key.to_bytes())) { ALIGNMENT } else { 1 }
}

#[unsafe(no_mangle)]
extern "C" fn IOSurfaceAlignProperty(key: usize, value: usize) -> usize {
    align(value, IOSurfaceGetPropertyAlignment(key))
}
