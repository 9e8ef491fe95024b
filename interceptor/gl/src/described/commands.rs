//! Commands whose limits depend on the state of the context: stacks, widths, samples and vertex arrays.

use std::sync::atomic::Ordering::Relaxed;

use cgltrace_api::gl::*;
use cgltrace_api::{Family, Table, fill, functions};

use super::limits::Limits;
use super::{Gate, name_of, rule};
use crate::dispatch::plain;
use crate::errors::report;
use crate::session::{Session, hook};

/// The starts of the names of functions that a Mac takes and ignores, though it lists no extension that has them.
const IGNORED: [&str; 5] = ["glCombiner", "glFinalCombiner", "glGetCombiner", "glGetFinalCombiner", "glPNTriangles"];

/// The limits that frequent commands are held against, where it takes one load to get them.
pub(super) struct Quick {
    line_width: f32,
    point_size: f32,
    has_shallow_modelview: bool,
    /// The texture units that only the driver has.
    pub other_units: std::ops::Range<i32>,
}

/// The line width and the point size that the program gave, where the driver got less.
#[derive(Default)]
pub(crate) struct Clamped([Option<f32>; 2]);

impl Quick {
    pub fn new(limits: &Limits) -> Self {
        let most = |name| limits.most(name).map_or(f32::INFINITY, |most| most as f32);
        let units = GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS;
        Self {
            line_width: most(GL_ALIASED_LINE_WIDTH_RANGE),
            point_size: most(GL_POINT_SIZE_RANGE),
            has_shallow_modelview: limits.tighter(GL_MAX_MODELVIEW_STACK_DEPTH).is_some(),
            other_units: limits
                .tighter(units)
                .zip(limits.drivers(units))
                .map_or(0..0, |(from, to)| from as i32..to as i32),
        }
    }
}

pub(super) fn install(table: &mut Table) {
    fill!(table,
        glMatrixMode => matrix_mode,
        glPushMatrix => push_matrix,
        glPushAttrib => push_attrib,
        glPopAttrib => pop_attrib,
        glPushClientAttrib => push_client_attrib,
        glPushName => push_name,
        glLineWidth => line_width,
        glPointSize => point_size,
        glRenderbufferStorageMultisample => renderbuffer_storage,
        glTexImage2DMultisample => sampled_image,
        glTexImage3DMultisample => sampled_images,
        glBindVertexArray => bind_vertex_array,
        glDeleteVertexArrays => delete_vertex_arrays,
        glEnableVertexAttribArray => glEnableVertexAttribArray,
        glDisableVertexAttribArray => glDisableVertexAttribArray,
        glVertexAttribDivisor => glVertexAttribDivisor,
        glDepthBoundsEXT => depth_bounds,
    );
    for function in functions(Family::Gl).filter(|it| IGNORED.iter().any(|start| it.name.starts_with(start))) {
        table.set(function.id, crate::dispatch::nothing as *const () as usize);
    }
}

/// Runs `work` on the gate, the quick way if there is one.
#[inline(always)]
pub(super) fn with_gate<R: Default>(work: impl Fn(&Gate) -> R) -> R {
    #[cold]
    fn slowly<R: Default>(work: impl Fn(&Gate) -> R) -> R {
        hook(|session| session.gate().map(work)).unwrap_or_default()
    }
    match Gate::at_hand() {
        Some(gate) => work(gate),
        None => slowly(work),
    }
}

impl Session<'_> {
    /// For whatever may change the matrix mode past the hooks.
    pub(crate) fn doubt_stack(&self) {
        self.gate().inspect(|gate| gate.doubts_stack.store(true, Relaxed));
    }

    /// What a display list pushes is not counted.
    fn has_room(&mut self, depth: u32, limit: u32) -> bool {
        let Some(most) = self.gate().and_then(|gate| gate.limits.tighter(limit)) else { return true };
        let is_full = self.state.list.is_none() && f64::from(self.quietly(|gl| gl.int(depth))) >= most;
        if is_full {
            let reason = format!("the stack is full: the machine's {} is {most}", name_of(limit));
            self.refuse(GL_STACK_OVERFLOW, rule::BEYOND_LIMIT, &reason);
        }
        !is_full
    }

    fn has_room_for_matrix(&mut self) -> bool {
        let (depth, limit) = match self.quietly(|gl| gl.uint(GL_MATRIX_MODE)) {
            GL_MODELVIEW => (GL_MODELVIEW_STACK_DEPTH, GL_MAX_MODELVIEW_STACK_DEPTH),
            GL_PROJECTION => (GL_PROJECTION_STACK_DEPTH, GL_MAX_PROJECTION_STACK_DEPTH),
            GL_TEXTURE => (GL_TEXTURE_STACK_DEPTH, GL_MAX_TEXTURE_STACK_DEPTH),
            _ => (GL_CURRENT_MATRIX_STACK_DEPTH_ARB, GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB),
        };
        if let Some(gate) = self.gate().filter(|_| self.state.list.is_none()) {
            gate.doubts_stack.store(gate.limits.tighter(limit).is_some(), Relaxed);
        }
        self.has_room(depth, limit)
    }

    /// The size for the driver, or `None` if it is refused.
    fn clamp(&mut self, name: u32, size: f32) -> Option<f32> {
        let (quick, is_line) = (&self.gate()?.quick, name == GL_LINE_WIDTH);
        let most = if is_line { quick.line_width } else { quick.point_size };
        if size == most {
            // The driver's value is about to be the program's own again, and cannot be told from a clamped one.
            self.state.clamped.0[usize::from(is_line)] = None;
            return Some(size);
        }
        if is_line && self.is_core() && most <= 1.0 {
            let reason = format!("the width is {size}, and the machine's core profile has no lines wider than 1");
            self.refuse(GL_INVALID_VALUE, rule::LINE_WIDTH, &reason);
            return None;
        }
        report(
            GL_NO_ERROR,
            Some(rule::BEYOND_LIMIT),
            &format!("the machine draws a {} of {size} as {most}", name_of(name)),
        );
        self.state.clamped.0[usize::from(is_line)] = Some(size);
        Some(most)
    }

    pub(super) fn size_as_given(&self, name: u32) -> Option<f32> {
        let (quick, is_line) = (&self.gate()?.quick, name == GL_LINE_WIDTH);
        let most = if is_line { quick.line_width } else { quick.point_size };
        self.state.clamped.0[usize::from(is_line)].filter(|_| self.gl.floats(name) == [most])
    }

    /// The samples for the driver, or `None` if they are refused.
    fn samples_for(&mut self, format: u32, samples: i32) -> Option<i32> {
        let limits = &self.gate()?.limits;
        let is_integer = name_of(format).trim_end_matches("_EXT").ends_with('I');
        if let Some(most) = limits.most(GL_MAX_INTEGER_SAMPLES).filter(|most| is_integer && f64::from(samples) > *most)
        {
            let reason = format!("{samples} samples are more than the machine's GL_MAX_INTEGER_SAMPLES of {most}");
            self.refuse(GL_INVALID_OPERATION, rule::BEYOND_LIMIT, &reason);
            return None;
        }
        Some(limits.drivers(GL_MAX_SAMPLES).map_or(samples, |most| samples.min(most as i32)))
    }

    pub(super) fn lacks_vertex_array(&mut self) -> bool {
        self.gate().is_some_and(Gate::needs_vertex_array) && self.gl.uint(GL_VERTEX_ARRAY_BINDING) == 0
    }

    fn may_set_attribute(&mut self) -> bool {
        let lacks = self.lacks_vertex_array();
        self.gate().inspect(|gate| gate.doubts_vertex_array.store(lacks, Relaxed));
        if lacks {
            self.refuse(GL_INVALID_OPERATION, rule::VERTEX_ARRAY, "no vertex array object is bound");
        }
        !lacks
    }
}

extern "C" fn matrix_mode(mode: u32) {
    if with_gate(|gate| mode != GL_MODELVIEW || gate.quick.has_shallow_modelview) {
        with_gate(|gate| gate.doubts_stack.store(true, Relaxed));
    }
    // SAFETY: it takes no pointer.
    unsafe { plain().glMatrixMode(mode) }
}

extern "C" fn push_matrix() {
    if !with_gate(|gate| gate.doubts_stack.load(Relaxed)) || hook(|session| session.has_room_for_matrix()) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glPushMatrix() }
    }
}

extern "C" fn push_attrib(mask: u32) {
    if hook(|session| session.has_room(GL_ATTRIB_STACK_DEPTH, GL_MAX_ATTRIB_STACK_DEPTH)) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glPushAttrib(mask) }
    }
}

/// It may bring back another matrix mode.
extern "C" fn pop_attrib() {
    with_gate(|gate| gate.doubts_stack.store(true, Relaxed));
    // SAFETY: it takes no pointer.
    unsafe { plain().glPopAttrib() }
}

extern "C" fn push_client_attrib(mask: u32) {
    if hook(|session| session.has_room(GL_CLIENT_ATTRIB_STACK_DEPTH, GL_MAX_CLIENT_ATTRIB_STACK_DEPTH)) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glPushClientAttrib(mask) }
    }
}

extern "C" fn push_name(name: u32) {
    if hook(|session| session.has_room(GL_NAME_STACK_DEPTH, GL_MAX_NAME_STACK_DEPTH)) {
        // SAFETY: it takes no pointer.
        unsafe { plain().glPushName(name) }
    }
}

#[inline(always)]
fn clamped(name: u32, size: f32, most: fn(&Quick) -> f32) -> Option<f32> {
    match with_gate(|gate| size >= most(&gate.quick)) {
        true => hook(|session| session.clamp(name, size)),
        false => Some(size),
    }
}

extern "C" fn line_width(width: f32) {
    // SAFETY: it takes no pointer.
    clamped(GL_LINE_WIDTH, width, |quick| quick.line_width).inspect(|&width| unsafe { plain().glLineWidth(width) });
}

extern "C" fn point_size(size: f32) {
    // SAFETY: it takes no pointer.
    clamped(GL_POINT_SIZE, size, |quick| quick.point_size).inspect(|&size| unsafe { plain().glPointSize(size) });
}

macro_rules! sampled {
    ($($hook:ident = $name:ident($($param:ident: $type:ty),+);)+) => {$(
        extern "C" fn $hook(target: u32, samples: i32, format: u32, $($param: $type),+) {
            if let Some(samples) = hook(|session| session.samples_for(format, samples)) {
                // SAFETY: it takes no pointer.
                unsafe { plain().$name(target, samples, format, $($param),+) }
            }
        }
    )+};
}

sampled! {
    renderbuffer_storage = glRenderbufferStorageMultisample(width: i32, height: i32);
    sampled_image = glTexImage2DMultisample(width: i32, height: i32, fixed: u8);
    sampled_images = glTexImage3DMultisample(width: i32, height: i32, depth: i32, fixed: u8);
}

extern "C" fn bind_vertex_array(name: u32) {
    with_gate(|gate| gate.doubts_vertex_array.store(name == 0 && gate.needs_vertex_array(), Relaxed));
    // SAFETY: it takes no pointer.
    unsafe { plain().glBindVertexArray(name) }
}

unsafe extern "C" fn delete_vertex_arrays(count: i32, names: *const u32) {
    with_gate(|gate| gate.doubts_vertex_array.store(gate.needs_vertex_array(), Relaxed));
    // SAFETY: these are the program's own arguments.
    unsafe { plain().glDeleteVertexArrays(count, names) }
}

macro_rules! attribute_calls {
    ($($name:ident($($param:ident),+);)+) => {$(
        #[allow(non_snake_case)]
        extern "C" fn $name($($param: u32),+) {
            if !with_gate(|gate| gate.doubts_vertex_array.load(Relaxed)) || hook(|session| session.may_set_attribute()) {
                // SAFETY: it takes no pointer.
                unsafe { plain().$name($($param),+) }
            }
        }
    )+};
}

// Drivers refuse the pointer calls and the draws themselves.
attribute_calls! {
    glEnableVertexAttribArray(index);
    glDisableVertexAttribArray(index);
    glVertexAttribDivisor(index, divisor);
}

/// A Mac takes it whether or not it lists the extension.
extern "C" fn depth_bounds(near: f64, far: f64) {
    hook(|session| session.quietly(|gl| gl.glDepthBoundsEXT(near, far)));
}
