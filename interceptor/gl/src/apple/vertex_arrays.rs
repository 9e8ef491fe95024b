//! APPLE_vertex_array_object. Unlike the core kind, these objects may hold client arrays and are shared between
//! contexts. So in a legacy context one is a snapshot, which binding loads into the driver's default object.

use std::ffi::c_void;
use std::ptr::null_mut;

use cgltrace_api::gl::*;
use cgltrace_api::{Table, fill};
use cgltrace_driver::Gl;

use super::client::Arrays;
use crate::session::{Session, hook};

/// `None` from `glGenVertexArraysAPPLE` until it is first bound.
pub(super) type Object = Option<Snapshot>;

#[derive(Default)]
pub(super) struct Bound {
    pub name: u32,
    /// The state of object 0, while another is bound.
    default: Snapshot,
    /// The bound object as it was loaded or stored last. Only a change from this is worth storing.
    known: Snapshot,
}

/// The arrays that differ from their initial state, and the element buffer.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Snapshot {
    arrays: Vec<(Slot, Array)>,
    element_buffer: u32,
    apples: Arrays,
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    /// By its name for `glEnableClientState`, and its texture unit.
    Fixed(u32, u32),
    Generic(u32),
}

#[derive(Clone, Copy, PartialEq)]
struct Array {
    enabled: bool,
    size: i32,
    kind: u32,
    stride: i32,
    buffer: u32,
    pointer: usize,
    normalized: bool,
    integer: bool,
    divisor: u32,
}

/// The queries of size, type, stride, buffer and pointer. Zero where the array has no such state.
#[rustfmt::skip]
const FIXED: [(u32, [u32; 5]); 8] = [
    (GL_VERTEX_ARRAY, [GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE,
        GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_POINTER]),
    (GL_NORMAL_ARRAY, [0, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE,
        GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_POINTER]),
    (GL_COLOR_ARRAY, [GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE,
        GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_POINTER]),
    (GL_SECONDARY_COLOR_ARRAY, [GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE,
        GL_SECONDARY_COLOR_ARRAY_STRIDE, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING, GL_SECONDARY_COLOR_ARRAY_POINTER]),
    (GL_FOG_COORD_ARRAY, [0, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE,
        GL_FOG_COORD_ARRAY_BUFFER_BINDING, GL_FOG_COORD_ARRAY_POINTER]),
    (GL_INDEX_ARRAY, [0, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE,
        GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_POINTER]),
    (GL_EDGE_FLAG_ARRAY, [0, 0, GL_EDGE_FLAG_ARRAY_STRIDE,
        GL_EDGE_FLAG_ARRAY_BUFFER_BINDING, GL_EDGE_FLAG_ARRAY_POINTER]),
    (GL_TEXTURE_COORD_ARRAY, [GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE,
        GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_POINTER]),
];

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glGenVertexArraysAPPLE => generate,
        glDeleteVertexArraysAPPLE => delete,
        glIsVertexArrayAPPLE => is_object,
        glBindVertexArrayAPPLE => bind,
    );
}

impl Slot {
    fn all(gl: Gl) -> impl Iterator<Item = Self> {
        let units = move |array| if array == GL_TEXTURE_COORD_ARRAY { gl.uint(GL_MAX_TEXTURE_COORDS) } else { 1 };
        let fixed =
            FIXED.iter().flat_map(move |&(array, _)| (0..units(array)).map(move |unit| Self::Fixed(array, unit)));
        fixed.chain((0..gl.uint(GL_MAX_VERTEX_ATTRIBS)).map(Self::Generic))
    }

    fn initial(self) -> Array {
        let size = if self == Self::Fixed(GL_SECONDARY_COLOR_ARRAY, 0) { 3 } else { 4 };
        let (stride, buffer, pointer, divisor) = (0, 0, 0, 0);
        Array {
            enabled: false,
            size,
            kind: GL_FLOAT,
            stride,
            buffer,
            pointer,
            normalized: false,
            integer: false,
            divisor,
        }
    }

    fn read(self, gl: Gl) -> Array {
        match self {
            Self::Fixed(array, unit) => read_fixed(gl, array, unit, self.initial()),
            Self::Generic(index) => read_generic(gl, index),
        }
    }

    fn write(self, gl: Gl, array: Array) {
        // A deleted buffer must neither come back to life nor leave its offset behind as an address.
        let array = if array.buffer == 0 || gl.glIsBuffer(array.buffer) != 0 { array } else { self.initial() };
        gl.glBindBuffer(GL_ARRAY_BUFFER, array.buffer);
        match self {
            Self::Fixed(name, unit) => write_fixed(gl, name, unit, array),
            Self::Generic(index) => write_generic(gl, index, array),
        }
    }
}

fn read_fixed(gl: Gl, array: u32, unit: u32, initial: Array) -> Array {
    let [size, kind, stride, buffer, pointer] = FIXED.iter().find(|(name, _)| *name == array).map_or([0; 5], |it| it.1);
    gl.glClientActiveTexture(GL_TEXTURE0 + unit);
    let mut address = null_mut();
    // SAFETY: there is room for one pointer.
    unsafe { gl.raw().glGetPointerv(pointer, &mut address) };
    Array {
        enabled: gl.is_on(array),
        size: if size == 0 { initial.size } else { gl.int(size) },
        kind: if kind == 0 { initial.kind } else { gl.uint(kind) },
        stride: gl.int(stride),
        buffer: gl.uint(buffer),
        pointer: address as usize,
        ..initial
    }
}

fn read_generic(gl: Gl, index: u32) -> Array {
    let get = |name| {
        let mut value = 0;
        // SAFETY: each of these queries has one value.
        unsafe { gl.raw().glGetVertexAttribiv(index, name, &mut value) };
        value
    };
    let mut address = null_mut();
    // SAFETY: there is room for one pointer.
    unsafe { gl.raw().glGetVertexAttribPointerv(index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &mut address) };
    Array {
        enabled: get(GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0,
        size: get(GL_VERTEX_ATTRIB_ARRAY_SIZE),
        kind: get(GL_VERTEX_ATTRIB_ARRAY_TYPE) as u32,
        stride: get(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
        buffer: get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) as u32,
        pointer: address as usize,
        normalized: get(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) != 0,
        integer: get(GL_VERTEX_ATTRIB_ARRAY_INTEGER) != 0,
        divisor: get(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) as u32,
    }
}

fn write_fixed(gl: Gl, name: u32, unit: u32, Array { enabled, size, kind, stride, pointer, .. }: Array) {
    let (driver, pointer) = (gl.raw(), pointer as *const c_void);
    gl.glClientActiveTexture(GL_TEXTURE0 + unit);
    // SAFETY: the pointer is one that the program gave for this array, and nothing reads through it here.
    unsafe {
        match name {
            GL_VERTEX_ARRAY => driver.glVertexPointer(size, kind, stride, pointer),
            GL_NORMAL_ARRAY => driver.glNormalPointer(kind, stride, pointer),
            GL_COLOR_ARRAY => driver.glColorPointer(size, kind, stride, pointer),
            GL_SECONDARY_COLOR_ARRAY => driver.glSecondaryColorPointer(size, kind, stride, pointer),
            GL_FOG_COORD_ARRAY => driver.glFogCoordPointer(kind, stride, pointer),
            GL_INDEX_ARRAY => driver.glIndexPointer(kind, stride, pointer),
            GL_EDGE_FLAG_ARRAY => driver.glEdgeFlagPointer(stride, pointer),
            _ => driver.glTexCoordPointer(size, kind, stride, pointer),
        }
    }
    if enabled { gl.glEnableClientState(name) } else { gl.glDisableClientState(name) }
}

fn write_generic(gl: Gl, index: u32, array: Array) {
    let Array { size, kind, stride, pointer, normalized, .. } = array;
    // SAFETY: the pointer is one that the program gave for this array, and nothing reads through it here.
    unsafe {
        match array.integer {
            true => gl.raw().glVertexAttribIPointer(index, size, kind, stride, pointer as *const c_void),
            false => {
                gl.raw().glVertexAttribPointer(index, size, kind, normalized.into(), stride, pointer as *const c_void)
            }
        }
    }
    gl.glVertexAttribDivisor(index, array.divisor);
    if array.enabled { gl.glEnableVertexAttribArray(index) } else { gl.glDisableVertexAttribArray(index) }
}

impl Snapshot {
    fn take(gl: Gl, apples: Arrays) -> Self {
        let unit = gl.uint(GL_CLIENT_ACTIVE_TEXTURE);
        let arrays =
            Slot::all(gl).map(|slot| (slot, slot.read(gl))).filter(|(slot, array)| *array != slot.initial()).collect();
        gl.glClientActiveTexture(unit);
        Self { arrays, element_buffer: gl.uint(GL_ELEMENT_ARRAY_BUFFER_BINDING), apples }
    }

    /// Changes the driver's state from `now` to this.
    fn load(&self, gl: Gl, now: &Self) {
        let (unit, buffer) = (gl.uint(GL_CLIENT_ACTIVE_TEXTURE), gl.uint(GL_ARRAY_BUFFER_BINDING));
        let resets = now.arrays.iter().map(|&(slot, _)| (slot, slot.initial()));
        resets.chain(self.arrays.iter().copied()).for_each(|(slot, array)| slot.write(gl, array));
        gl.glBindBuffer(
            GL_ELEMENT_ARRAY_BUFFER,
            if gl.glIsBuffer(self.element_buffer) != 0 { self.element_buffer } else { 0 },
        );
        gl.glBindBuffer(GL_ARRAY_BUFFER, buffer);
        gl.glClientActiveTexture(unit);
    }
}

impl Session<'_> {
    fn snapshot(&mut self) -> Snapshot {
        let apples = self.state.apple.arrays;
        self.quietly(|gl| Snapshot::take(gl, apples))
    }

    pub(super) fn is_vertex_array(&self, name: u32) -> bool {
        match self.is_core() {
            true => self.gl.glIsVertexArray(name) != 0,
            false => self.shared().apple.lock().vertex_arrays.get(name).is_some_and(|object| object.is_some()),
        }
    }

    /// Gives the bound object what the program has changed in it.
    pub(crate) fn store_vertex_array(&mut self) {
        let name = self.state.apple.vertex_array.name;
        if name == 0 {
            return;
        }
        let now = self.snapshot();
        if now != self.state.apple.vertex_array.known
            && let Some(object) = self.shared().apple.lock().vertex_arrays.get(name)
        {
            *object = Some(now.clone());
        }
        self.state.apple.vertex_array.known = now;
    }

    fn bind_vertex_array(&mut self, name: u32) {
        if self.state.apple.vertex_array.name == 0 {
            let now = self.snapshot();
            (self.state.apple.vertex_array.default, self.state.apple.vertex_array.known) = (now.clone(), now);
        }
        self.store_vertex_array();
        let next = match name {
            0 => std::mem::take(&mut self.state.apple.vertex_array.default),
            _ => self.shared().apple.lock().vertex_arrays.get_or_insert(name, || None).get_or_insert_default().clone(),
        };
        let now = std::mem::replace(&mut self.state.apple.vertex_array.known, next.clone());
        self.quietly(|gl| next.load(gl, &now));
        self.state.apple.arrays = next.apples;
        self.state.apple.vertex_array.name = name;
    }
}

unsafe extern "C" fn generate(count: i32, names: *mut u32) {
    // SAFETY: the program gives room for `count` names.
    hook(|session| unsafe {
        match session.is_core() {
            true => session.gl.raw().glGenVertexArrays(count, names),
            false => {
                session.generate(count, names, |session| session.shared().apple.lock().vertex_arrays.generate(None))
            }
        }
    });
}

unsafe extern "C" fn delete(count: i32, names: *const u32) {
    hook(|session| {
        if session.is_core() {
            // SAFETY: the program gives `count` names.
            return unsafe { session.gl.raw().glDeleteVertexArrays(count, names) };
        }
        // SAFETY: as above.
        for &name in unsafe { session.items(count, names) } {
            if name != 0 && name == session.state.apple.vertex_array.name {
                session.bind_vertex_array(0);
            }
            let mut objects = session.shared().apple.lock();
            objects.vertex_arrays.remove(name);
            objects.vertex_array_labels.remove(&name);
        }
    });
}

extern "C" fn is_object(name: u32) -> u8 {
    hook(|session| session.is_vertex_array(name).into())
}

extern "C" fn bind(name: u32) {
    hook(
        |session| if session.is_core() { session.gl.glBindVertexArray(name) } else { session.bind_vertex_array(name) },
    );
}
