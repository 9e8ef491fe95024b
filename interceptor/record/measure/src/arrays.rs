//! The vertex arrays that lie in the program's memory.

use std::ffi::c_void;
use std::ops::Range;

use cgltrace_api::gl::*;
use cgltrace_api::pixels::type_bytes;

use crate::{Arguments, Gl, Vertices};

/// An enabled array with no buffer object behind it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClientArray {
    /// Its name for `glEnableClientState`, or `GL_VERTEX_ATTRIB_ARRAY_POINTER`.
    pub array: u32,
    /// The texture unit or the attribute.
    pub index: u32,
    pub pointer: usize,
    size: i32,
    pub(crate) data_type: u32,
    stride: i32,
    normalized: bool,
    integer: bool,
    divisor: usize,
}

/// The state of a fixed-function array. `size` is a query, or the one size that the array can have.
struct Queries {
    array: u32,
    buffer: u32,
    pointer: u32,
    size: u32,
    data_type: u32,
    stride: u32,
}

const fn queries([array, buffer, pointer, size, data_type, stride]: [u32; 6]) -> Queries {
    Queries { array, buffer, pointer, size, data_type, stride }
}

#[rustfmt::skip]
const FIXED: [Queries; 7] = [
    queries([GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_POINTER,
        GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE]),
    queries([GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_POINTER,
        3, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE]),
    queries([GL_COLOR_ARRAY, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_POINTER,
        GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE]),
    queries([GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING, GL_SECONDARY_COLOR_ARRAY_POINTER,
        GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE, GL_SECONDARY_COLOR_ARRAY_STRIDE]),
    queries([GL_FOG_COORD_ARRAY, GL_FOG_COORD_ARRAY_BUFFER_BINDING, GL_FOG_COORD_ARRAY_POINTER,
        1, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE]),
    queries([GL_INDEX_ARRAY, GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_POINTER,
        1, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE]),
    queries([GL_EDGE_FLAG_ARRAY, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING, GL_EDGE_FLAG_ARRAY_POINTER,
        1, GL_NONE, GL_EDGE_FLAG_ARRAY_STRIDE]),
];

#[rustfmt::skip]
const TEXTURE: Queries = queries([GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING,
    GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE,
    GL_TEXTURE_COORD_ARRAY_STRIDE]);

/// The arrays that only a Mac has: those of `GL_ARB_vertex_blend` and `GL_APPLE_vertex_point_size`.
#[rustfmt::skip]
const OF_EXTENSIONS: [Queries; 2] = [
    queries([GL_WEIGHT_ARRAY_ARB, GL_WEIGHT_ARRAY_BUFFER_BINDING, GL_WEIGHT_ARRAY_POINTER_ARB,
        GL_WEIGHT_ARRAY_SIZE_ARB, GL_WEIGHT_ARRAY_TYPE_ARB, GL_WEIGHT_ARRAY_STRIDE_ARB]),
    queries([GL_POINT_SIZE_ARRAY_APPLE, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_APPLE,
        GL_POINT_SIZE_ARRAY_POINTER_APPLE, 1, GL_POINT_SIZE_ARRAY_TYPE_APPLE, GL_POINT_SIZE_ARRAY_STRIDE_APPLE]),
];

impl ClientArray {
    fn element_bytes(&self) -> usize {
        let components = if self.size == GL_BGRA as i32 { 4 } else { self.size.max(0) as usize };
        // The types that are not plain pack a whole element into one word.
        type_bytes(self.data_type).map_or(4, |bytes| bytes * components)
    }

    fn step(&self) -> usize {
        if self.stride > 0 { self.stride as usize } else { self.element_bytes() }
    }

    /// The bytes past the pointer that a draw reads.
    pub fn range(&self, vertices: &Vertices) -> Range<usize> {
        self.bytes_of(match self.array {
            GL_ELEMENT_ARRAY_APPLE => vertices.elements.clone(),
            _ if self.divisor > 0 && !vertices.range.is_empty() => 0..vertices.instances.div_ceil(self.divisor),
            _ => vertices.range.clone(),
        })
    }

    /// The bytes past the pointer that hold these elements.
    pub fn bytes_of(&self, elements: Range<usize>) -> Range<usize> {
        if elements.is_empty() {
            return 0..0;
        }
        let at = |element: usize| element.saturating_mul(self.step());
        at(elements.start)..at(elements.end - 1).saturating_add(self.element_bytes())
    }

    /// A copy of the bytes of a [`Self::range`] with zero between its elements, if anything lies between them.
    pub fn without_gaps(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        (self.step() > self.element_bytes()).then(|| {
            let mut copy = bytes.to_vec();
            copy.chunks_mut(self.step())
                .for_each(|step| step.iter_mut().skip(self.element_bytes()).for_each(|it| *it = 0));
            copy
        })
    }
}

impl Gl<'_> {
    /// The arrays in the program's memory that a draw would read now. Only a legacy context can have any.
    pub fn client_arrays(&self) -> Vec<ClientArray> {
        self.client_arrays_within(u32::MAX, u32::MAX)
    }

    /// The same, but only for so many of the first texture units and attributes. Each costs a few queries.
    pub fn client_arrays_within(&self, units: u32, attributes: u32) -> Vec<ClientArray> {
        let limit = |most: u32, name: u32| if most == 0 { 0 } else { most.min(self.integer(name).max(0) as u32) };
        if !self.is_legacy() {
            return Vec::new();
        }
        let mut arrays: Vec<ClientArray> = FIXED.iter().filter_map(|queries| self.fixed_array(queries, 0)).collect();
        for unit in 0..limit(units, GL_MAX_TEXTURE_COORDS) {
            arrays.extend(self.on_client_unit(unit, || self.fixed_array(&TEXTURE, unit)));
        }
        arrays.extend((0..limit(attributes, GL_MAX_VERTEX_ATTRIBS)).filter_map(|it| self.attribute_array(it)));
        let has = self.mac_extensions();
        let listed = OF_EXTENSIONS.iter().zip([has.vertex_blend, has.vertex_point_size]).filter(|(_, has)| *has);
        arrays.extend(listed.filter_map(|(queries, _)| self.fixed_array(queries, 0)));
        arrays
    }

    /// The indices of `GL_APPLE_element_array`, if the call is a draw that reads them.
    pub fn element_array(&self, args: Arguments<'_>) -> Option<ClientArray> {
        let mut pointer: *mut c_void = std::ptr::null_mut();
        // SAFETY: the first takes no pointer, and the second writes one.
        unsafe {
            let is_read = args.draws_element_array() && self.table.glIsEnabled(GL_ELEMENT_ARRAY_APPLE) != 0;
            is_read.then(|| self.table.glGetPointerv(GL_ELEMENT_ARRAY_POINTER_APPLE, &mut pointer))?;
        }
        let (array, data_type) = (GL_ELEMENT_ARRAY_APPLE, self.integer(GL_ELEMENT_ARRAY_TYPE_APPLE) as u32);
        let found = ClientArray { array, pointer: pointer as usize, size: 1, data_type, ..ClientArray::default() };
        (!pointer.is_null()).then_some(found)
    }

    fn on_client_unit<T>(&self, unit: u32, action: impl FnOnce() -> T) -> T {
        let active = self.integer(GL_CLIENT_ACTIVE_TEXTURE) as u32;
        if active == GL_TEXTURE0 + unit {
            return action();
        }
        // SAFETY: it takes no pointer.
        let select = |unit: u32| unsafe { self.table.glClientActiveTexture(unit) };
        select(GL_TEXTURE0 + unit);
        let result = action();
        select(active);
        result
    }

    fn fixed_array(&self, queries: &Queries, index: u32) -> Option<ClientArray> {
        // SAFETY: it takes no pointer.
        if unsafe { self.table.glIsEnabled(queries.array) } == 0 || self.integer(queries.buffer) != 0 {
            return None;
        }
        let mut pointer: *mut c_void = std::ptr::null_mut();
        // SAFETY: it writes one pointer.
        unsafe { self.table.glGetPointerv(queries.pointer, &mut pointer) };
        Some(ClientArray {
            array: queries.array,
            index,
            pointer: pointer as usize,
            size: if queries.size <= 4 { queries.size as i32 } else { self.integer(queries.size) },
            data_type: if queries.data_type == GL_NONE {
                GL_UNSIGNED_BYTE
            } else {
                self.integer(queries.data_type) as u32
            },
            stride: self.integer(queries.stride),
            ..ClientArray::default()
        })
    }

    fn attribute_array(&self, index: u32) -> Option<ClientArray> {
        let get = |name: u32| {
            let mut value = 0;
            // SAFETY: each of the names below is one value.
            unsafe { self.table.glGetVertexAttribiv(index, name, &mut value) };
            value
        };
        if get(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0 || get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) != 0 {
            return None;
        }
        let get_with = |extension: &str, name: u32| if self.contains(GL_EXTENSIONS, extension) { get(name) } else { 0 };
        let mut pointer: *mut c_void = std::ptr::null_mut();
        // SAFETY: it writes one pointer.
        unsafe { self.table.glGetVertexAttribPointerv(index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &mut pointer) };
        Some(ClientArray {
            array: GL_VERTEX_ATTRIB_ARRAY_POINTER,
            index,
            pointer: pointer as usize,
            size: get(GL_VERTEX_ATTRIB_ARRAY_SIZE),
            data_type: get(GL_VERTEX_ATTRIB_ARRAY_TYPE) as u32,
            stride: get(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
            normalized: get(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) != 0,
            integer: get_with("GL_EXT_gpu_shader4", GL_VERTEX_ATTRIB_ARRAY_INTEGER) != 0,
            divisor: get_with("GL_ARB_instanced_arrays", GL_VERTEX_ATTRIB_ARRAY_DIVISOR) as u32 as usize,
        })
    }

    /// Points an array at other memory and changes nothing else.
    ///
    /// # Safety
    /// The memory must hold whatever later draws read from the array.
    pub unsafe fn repoint(&self, array: &mut ClientArray, pointer: usize) {
        array.pointer = pointer;
        let ClientArray { index, size, data_type, stride, .. } = *array;
        let (table, pointer) = (self.table, pointer as *const c_void);
        let bound = self.integer(GL_ARRAY_BUFFER_BINDING) as u32;
        // SAFETY: these calls only keep the pointer; the caller vouches for later draws.
        unsafe {
            table.glBindBuffer(GL_ARRAY_BUFFER, 0);
            match array.array {
                GL_VERTEX_ARRAY => table.glVertexPointer(size, data_type, stride, pointer),
                GL_NORMAL_ARRAY => table.glNormalPointer(data_type, stride, pointer),
                GL_COLOR_ARRAY => table.glColorPointer(size, data_type, stride, pointer),
                GL_SECONDARY_COLOR_ARRAY => table.glSecondaryColorPointer(size, data_type, stride, pointer),
                GL_FOG_COORD_ARRAY => table.glFogCoordPointer(data_type, stride, pointer),
                GL_INDEX_ARRAY => table.glIndexPointer(data_type, stride, pointer),
                GL_EDGE_FLAG_ARRAY => table.glEdgeFlagPointer(stride, pointer),
                GL_WEIGHT_ARRAY_ARB => table.glWeightPointerARB(size, data_type, stride, pointer),
                GL_POINT_SIZE_ARRAY_APPLE => table.glPointSizePointerAPPLE(data_type, stride, pointer),
                GL_ELEMENT_ARRAY_APPLE => table.glElementPointerAPPLE(data_type, pointer),
                GL_TEXTURE_COORD_ARRAY => {
                    self.on_client_unit(index, || table.glTexCoordPointer(size, data_type, stride, pointer));
                }
                _ if array.integer => table.glVertexAttribIPointer(index, size, data_type, stride, pointer),
                _ => table.glVertexAttribPointer(index, size, data_type, array.normalized.into(), stride, pointer),
            }
            table.glBindBuffer(GL_ARRAY_BUFFER, bound);
        }
    }
}
