//! Which vertices a draw reads.

use std::ops::Range;

use cgltrace_api::gl::*;
use cgltrace_api::{Role, Shape};

use crate::{Arguments, Gl};

#[derive(Clone, Debug)]
pub struct Vertices {
    pub range: Range<usize>,
    pub instances: usize,
    /// What it reads of Apple's element array.
    pub elements: Range<usize>,
}

/// The argument `name` of draw number `draw`: the value itself, or an element where a multi-draw has an array.
///
/// # Safety
/// An array must have that element.
unsafe fn per_draw<T: Copy + TryInto<i64>>(args: Arguments<'_>, name: &str, draw: usize, is_array: bool) -> i64 {
    match args.int(name) {
        address if is_array && address != 0 => {
            // SAFETY: the caller vouches for the array.
            unsafe { (address as *const T).add(draw).read_unaligned() }.try_into().unwrap_or(0)
        }
        value => value,
    }
}

/// The least and the greatest index, but for `restart`.
fn bounds(indices: &[u8], size: usize, restart: Option<u32>) -> Option<(u32, u32)> {
    let values =
        indices.chunks_exact(size).map(|bytes| bytes.iter().rev().fold(0, |all, byte| all << 8 | u32::from(*byte)));
    values
        .filter(|index| Some(*index) != restart)
        .map(|index| (index, index))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn hull(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    if one.is_empty() { other } else { one.start.min(other.start)..one.end.max(other.end) }
}

impl Arguments<'_> {
    pub fn draws_element_array(&self) -> bool {
        self.function.role == Role::Draw && self.function.origins[0] == "GL_APPLE_element_array"
    }

    /// The runs of indices that a draw of the element array reads. With a negative number among them GL reads none.
    ///
    /// # Safety
    /// The pointers among the arguments must be valid for the call.
    pub unsafe fn element_runs(self) -> Vec<Range<usize>> {
        let draws = self.get("primcount");
        let run = |draw| {
            // SAFETY: the arrays of a multi-draw have `primcount` elements.
            let number = |name| usize::try_from(unsafe { per_draw::<i32>(self, name, draw, draws.is_some()) }).ok();
            Some(number("first")?..number("first")? + number("count")?)
        };
        let runs: Option<Vec<Range<usize>>> = (0..draws.map_or(1, |draws| draws.max(0) as usize)).map(run).collect();
        runs.into_iter().flatten().filter(|run| !run.is_empty()).collect()
    }
}

impl Gl<'_> {
    /// The vertices that a draw or `glArrayElement` reads. `None` if that cannot be known, or is before vertex 0.
    ///
    /// # Safety
    /// The pointers among the arguments must be valid for the call.
    pub unsafe fn vertices(&self, args: Arguments<'_>) -> Option<Vertices> {
        let function = args.function;
        if function.role == Role::Element {
            let element = usize::try_from(args.int("i")).ok()?;
            return Some(Vertices { range: element..element + 1, instances: 1, elements: 0..0 });
        }
        if args.draws_element_array() {
            // SAFETY: the caller vouches for the arguments and the array.
            return Some(unsafe { self.vertices_of_elements(args) });
        }
        let is_multi = function.params[function.position("count")?].shape != Shape::Value;
        let (mut start, mut end) = (i64::MAX, 0);
        for draw in 0..if is_multi { args.count("drawcount") } else { 1 } {
            // SAFETY: the arrays of a multi-draw have `drawcount` elements.
            let int = |name: &str| unsafe { per_draw::<i32>(args, name, draw, is_multi) };
            let (count, mut range) = (int("count"), None);
            if count > 0 && function.position("indices").is_some() {
                // SAFETY: as above, and the caller vouches for the indices.
                let found = unsafe { self.index_bounds(args, per_draw::<u64>(args, "indices", draw, is_multi), count) };
                range = found.map(|(least, most)| {
                    (int("basevertex") + i64::from(least), int("basevertex") + i64::from(most) + 1)
                });
            } else if count > 0 && int("first") >= 0 {
                range = Some((int("first"), int("first") + count));
            }
            (start, end) = range.map_or((start, end), |(from, to)| (start.min(from), end.max(to)));
        }
        let instances = args.get("instancecount").map_or(1, |count| count.max(0) as usize);
        Some(Vertices { range: usize::try_from(start.min(end)).ok()?..end as usize, instances, elements: 0..0 })
    }

    /// # Safety
    /// The pointers among the arguments, and that of the element array, must be valid for the call.
    unsafe fn vertices_of_elements(&self, args: Arguments<'_>) -> Vertices {
        let mut vertices = Vertices { range: 0..0, instances: 1, elements: 0..0 };
        let Some(array) = self.element_array(args) else { return vertices };
        // SAFETY: the caller vouches for the arguments.
        for run in unsafe { args.element_runs() } {
            let bytes = array.bytes_of(run.clone());
            // SAFETY: the draw reads these bytes.
            let indices =
                unsafe { std::slice::from_raw_parts((array.pointer + bytes.start) as *const u8, bytes.len()) };
            let (least, most) = bounds(indices, bytes.len() / run.len(), None).unwrap_or_default();
            vertices.range = hull(vertices.range, least as usize..most as usize + 1);
            vertices.elements = hull(vertices.elements, run);
        }
        vertices
    }

    /// # Safety
    /// With no element buffer bound, `indices` must be null or the address of `count` indices.
    unsafe fn index_bounds(&self, args: Arguments<'_>, indices: i64, count: i64) -> Option<(u32, u32)> {
        let (size, len) = (args.index_bytes(1), args.index_bytes(count as i32));
        if !matches!(args.constant("type"), GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT | GL_UNSIGNED_INT) {
            return None;
        }
        let from_buffer;
        let indices: &[u8] = if self.integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) != 0 {
            from_buffer = self.element_buffer(indices, len);
            &from_buffer
        } else if indices != 0 {
            // SAFETY: the caller vouches for the indices.
            unsafe { std::slice::from_raw_parts(indices as *const u8, len) }
        } else {
            return None;
        };
        let (least, most) = bounds(indices, size, None)?;
        // SAFETY: it takes no pointer.
        let restarts = || unsafe { self.table.glIsEnabled(GL_PRIMITIVE_RESTART) } != 0;
        if matches!(most, 0xFFFF | 0xFFFF_FFFF) && self.knows_gl_3() && restarts() {
            return bounds(indices, size, Some(self.integer(GL_PRIMITIVE_RESTART_INDEX) as u32));
        }
        Some((least, most))
    }

    /// As much of that part of the element buffer as it has.
    fn element_buffer(&self, offset: i64, len: usize) -> Vec<u8> {
        let available = self.buffer_size(GL_ELEMENT_ARRAY_BUFFER).saturating_sub(offset as usize);
        let mut bytes = vec![0; len.min(available)];
        if !bytes.is_empty() {
            // SAFETY: `bytes` has that length.
            unsafe {
                self.table.glGetBufferSubData(
                    GL_ELEMENT_ARRAY_BUFFER,
                    offset,
                    bytes.len() as i64,
                    bytes.as_mut_ptr().cast(),
                )
            };
        }
        bytes
    }
}
