//! Our own calls on the current context. Each takes the error that it raises, so the program never sees one.

use std::ffi::{CStr, CString};

use cgltrace_api::gl::*;
use cgltrace_api::{FunctionId, MAX_PARAMS, Scalar, Table, id};
use cgltrace_format::elements;

/// Room for the largest answer of a fixed size, sixteen doubles, and more.
const ANSWER_BYTES: usize = 512;
const MOST_TEXT_BYTES: usize = 16 << 20;

/// Makes a call that takes only numbers: `run!(gl, glScissor(x, y, 1, 1))`. True if GL took it.
macro_rules! run {
    ($gl:expr, $function:ident($($argument:expr),*)) => {
        $gl.run(cgltrace_api::id::$function, &[$(f64::from($argument)),*])
    };
}

/// Makes a call that takes numbers and then writes an answer of a fixed size.
macro_rules! ask {
    ($gl:expr, $function:ident($($argument:expr),*)) => {
        $gl.ask(cgltrace_api::id::$function, &[$(f64::from($argument)),*])
    };
}

pub(crate) use {ask, run};

/// The first sixteen values that a query wrote. A double holds every value of GL's state exactly.
#[derive(Clone, Copy)]
pub struct Answer(pub [f64; 16]);

impl Answer {
    pub fn int(self) -> i32 {
        self.0[0] as i64 as i32
    }

    pub fn uint(self) -> u32 {
        self.int() as u32
    }
}

#[derive(Clone, Copy)]
pub struct Gl<'a> {
    pub table: &'a Table,
    pub is_legacy: bool,
}

fn to_word(scalar: Scalar, number: f64) -> u64 {
    match scalar {
        Scalar::F32 => (number as f32).to_bits().into(),
        Scalar::F64 => number.to_bits(),
        _ => number as i64 as u64,
    }
}

impl<'a> Gl<'a> {
    /// `None` without a current context. The program's pending error has to be put aside first.
    pub fn current(table: &'a Table) -> Option<Self> {
        let mut gl = Self { table, is_legacy: false };
        // SAFETY: it takes no pointer.
        if unsafe { table.CGLGetCurrentContext() }.is_null() {
            return None;
        }
        let version = gl.string(GL_VERSION)?;
        gl.is_legacy = version.starts_with(['1', '2']) || version.contains("Compatibility");
        Some(gl)
    }

    pub fn take_error(self) -> u32 {
        // SAFETY: it takes no pointer.
        unsafe { self.table.glGetError() }
    }

    /// The result of a call whose parameters are these numbers and then these pointers; `None` if GL refused it.
    ///
    /// # Safety
    /// The pointers must be valid for the call.
    pub unsafe fn call(self, function: FunctionId, numbers: &[f64], pointers: &[usize]) -> Option<u64> {
        let (info, mut words) = (function.info(), [0; MAX_PARAMS]);
        assert_eq!(numbers.len() + pointers.len(), info.params.len(), "the arguments of {}", info.name);
        let numbers = numbers.iter().zip(info.params).map(|(number, param)| to_word(param.scalar, *number));
        words.iter_mut().zip(numbers.chain(pointers.iter().map(|it| *it as u64))).for_each(|(word, it)| *word = it);
        let address = Some(self.table.address(function)).filter(|address| *address != 0)?;
        // SAFETY: the address is the backend's for this function, and the caller vouches for the pointers.
        let result = unsafe { info.invoke(address, &words) };
        (self.take_error() == GL_NO_ERROR).then_some(result)
    }

    /// The result of a function that takes only numbers and reads no vertex array.
    pub fn result(self, function: FunctionId, numbers: &[f64]) -> Option<u64> {
        // SAFETY: there are no pointers.
        unsafe { self.call(function, numbers, &[]) }
    }

    pub fn run(self, function: FunctionId, numbers: &[f64]) -> bool {
        self.result(function, numbers).is_some()
    }

    /// Never ask for a list whose length the driver decides.
    pub fn ask(self, function: FunctionId, numbers: &[f64]) -> Option<Answer> {
        let mut room = [0_u64; ANSWER_BYTES / 8];
        // SAFETY: the room is larger than any answer of a fixed size.
        unsafe { self.call(function, numbers, &[room.as_mut_ptr() as usize])? };
        let (bytes, mut values) = (room.map(u64::to_le_bytes), [0.0; 16]);
        let found = elements(function.info().params.last()?.scalar, bytes.as_flattened());
        values.iter_mut().zip(found).for_each(|(value, found)| *value = found.as_f64().unwrap_or(0.0));
        Some(Answer(values))
    }

    /// The answer of a function that takes numbers and then writes one pointer.
    pub fn pointer(self, function: FunctionId, numbers: &[f64]) -> usize {
        let mut pointer = 0_usize;
        // SAFETY: there is room for one pointer.
        unsafe { self.call(function, numbers, &[&raw mut pointer as usize]) };
        pointer
    }

    /// Makes a call that takes numbers and then reads values, which it gets in its own type.
    pub fn give(self, function: FunctionId, numbers: &[f64], values: &[f64]) -> bool {
        let scalar = function.info().params[numbers.len()].scalar;
        let bytes = values.iter().flat_map(|it| to_word(scalar, *it).to_le_bytes().into_iter().take(scalar.size()));
        let mut room = [0_u64; ANSWER_BYTES / 8];
        bytes.enumerate().for_each(|(at, byte)| room[at / 8] |= u64::from(byte) << (at % 8 * 8));
        // SAFETY: callers give one element, and the room is larger than any.
        unsafe { self.call(function, numbers, &[room.as_ptr() as usize]) }.is_some()
    }

    /// Zero if GL has no such state.
    pub fn int(self, name: u32) -> i32 {
        ask!(self, glGetIntegerv(name)).map_or(0, Answer::int)
    }

    pub fn uint(self, name: u32) -> u32 {
        self.int(name) as u32
    }

    pub fn is_enabled(self, capability: u32) -> bool {
        self.holds(id::glIsEnabled, capability)
    }

    /// The answer of a `glIs…` function.
    pub fn holds(self, function: FunctionId, name: u32) -> bool {
        self.result(function, &[name.into()]).is_some_and(|result| result as u8 != 0)
    }

    pub fn string(self, name: u32) -> Option<String> {
        let address = self.result(id::glGetString, &[name.into()]).filter(|address| *address != 0)?;
        // SAFETY: GL gives a string that lives as long as the context.
        Some(unsafe { CStr::from_ptr(address as *const _) }.to_string_lossy().into_owned())
    }

    /// The text from a function that takes numbers, its room, where to write the length, `N` more integers, and the
    /// text. Gives those integers too.
    pub fn text<const N: usize>(self, function: FunctionId, numbers: &[f64], len: i32) -> Option<(String, [i32; N])> {
        let (mut room, mut ints) = (vec![0_u8; (len.max(0) as usize).min(MOST_TEXT_BYTES) + 1], [0_i32; N]);
        let numbers = [numbers, &[room.len() as f64]].concat();
        let outputs = ints.iter_mut().map(|int| std::ptr::from_mut(int) as usize);
        let pointers: Vec<usize> = [0].into_iter().chain(outputs).chain([room.as_mut_ptr() as usize]).collect();
        // SAFETY: the call is told how much room there is, and each integer is one value.
        unsafe { self.call(function, &numbers, &pointers)? };
        Some((CStr::from_bytes_until_nul(&room).ok()?.to_string_lossy().into_owned(), ints))
    }

    /// The result of a function that takes numbers and then a name.
    pub fn with_name(self, function: FunctionId, numbers: &[f64], name: &str) -> Option<i32> {
        let name = CString::new(name).ok()?;
        // SAFETY: the name ends in a zero byte.
        unsafe { self.call(function, numbers, &[name.as_ptr() as usize]) }.map(|result| result as i32)
    }

    /// Binds a buffer object to `GL_ARRAY_BUFFER` for a while. To bind a name that was deleted would create it anew.
    pub fn with_buffer(self, buffer: u32) -> Option<Changes<'a>> {
        let mut changes = Changes::new(self);
        let is_there = self.holds(id::glIsBuffer, buffer);
        (is_there && changes.bind(id::glBindBuffer, GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING, buffer))
            .then_some(changes)
    }

    /// Part of a buffer object. `None` if it has no such part, or is mapped.
    pub fn buffer_data(self, buffer: u32, offset: usize, len: usize) -> Option<Vec<u8>> {
        let _bound = self.with_buffer(buffer)?;
        let size = ask!(self, glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE))?.uint() as usize;
        let mut bytes = vec![0; offset.checked_add(len).filter(|end| *end <= size).map(|_| len)?];
        let numbers = [GL_ARRAY_BUFFER.into(), offset as f64, len as f64];
        // SAFETY: there is room for `len` bytes.
        unsafe { self.call(id::glGetBufferSubData, &numbers, &[bytes.as_mut_ptr() as usize]) }.map(|_| bytes)
    }
}

/// Changes of state that are undone, last first, when this is dropped.
pub struct Changes<'a> {
    pub gl: Gl<'a>,
    undo: Vec<Undo<'a>>,
}

type Undo<'a> = Box<dyn FnOnce(Gl<'a>) + 'a>;

impl<'a> Changes<'a> {
    pub fn new(gl: Gl<'a>) -> Self {
        Self { gl, undo: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.undo.is_empty()
    }

    pub fn afterwards(&mut self, undo: impl FnOnce(Gl<'a>) + 'a) {
        self.undo.push(Box::new(undo));
    }

    /// Calls `function` with `selectors` and then `values`. The queries in `names` give the values to go back to.
    pub fn set(&mut self, function: FunctionId, selectors: &[f64], names: &[u32], values: &[f64]) -> bool {
        let (gl, mut old) = (self.gl, selectors.to_vec());
        for (at, &name) in names.iter().enumerate() {
            let is_float = matches!(function.info().params[old.len()].scalar, Scalar::F32 | Scalar::F64);
            let found = if is_float { ask!(gl, glGetFloatv(name)) } else { ask!(gl, glGetIntegerv(name)) };
            let Some(Answer(found)) = found else { return false };
            old.extend(&found[..if at + 1 == names.len() { values.len() - at } else { 1 }]);
        }
        let new = [selectors, values].concat();
        if new == old {
            return true;
        }
        self.afterwards(move |gl| _ = gl.run(function, &old));
        gl.run(function, &new)
    }

    pub fn bind(&mut self, function: FunctionId, target: u32, binding: u32, name: u32) -> bool {
        self.set(function, &[target.into()], &[binding], &[name.into()])
    }

    pub fn switch(&mut self, capability: u32, is_on: bool) {
        let function = |is_on| if is_on { id::glEnable } else { id::glDisable };
        if self.gl.is_enabled(capability) != is_on && self.gl.run(function(is_on), &[capability.into()]) {
            self.afterwards(move |gl| _ = gl.run(function(!is_on), &[capability.into()]));
        }
    }

    /// Sets the write mask of every draw buffer.
    pub fn mask_colors(&mut self, is_written: bool) {
        let (gl, mask) = (self.gl, [f64::from(is_written); 4]);
        for index in 1..gl.uint(GL_MAX_DRAW_BUFFERS) {
            if let Some(Answer([red, green, blue, alpha, ..])) = ask!(gl, glGetBooleani_v(GL_COLOR_WRITEMASK, index)) {
                self.afterwards(move |gl| _ = run!(gl, glColorMaski(index, red, green, blue, alpha)));
            }
        }
        let Answer([red, green, blue, alpha, ..]) =
            ask!(gl, glGetBooleanv(GL_COLOR_WRITEMASK)).unwrap_or(Answer([1.0; 16]));
        self.afterwards(move |gl| _ = run!(gl, glColorMask(red, green, blue, alpha)));
        gl.run(id::glColorMask, &mask);
    }

    /// A new object, which goes again afterwards.
    pub fn create(&mut self, generate: FunctionId, delete: FunctionId) -> Option<u32> {
        let name = self.gl.ask(generate, &[1.0])?.uint();
        self.afterwards(move |gl| _ = gl.give(delete, &[1.0], &[name.into()]));
        Some(name)
    }

    /// Binds a new framebuffer to a target: that for drawing, or that for reading.
    pub fn new_framebuffer(&mut self, target: u32) -> Option<u32> {
        let name = self.create(id::glGenFramebuffers, id::glDeleteFramebuffers)?;
        self.bind_framebuffer(target, name).then_some(name)
    }

    pub fn bind_framebuffer(&mut self, target: u32, name: u32) -> bool {
        let is_read = target == GL_READ_FRAMEBUFFER;
        let binding = if is_read { GL_READ_FRAMEBUFFER_BINDING } else { GL_DRAW_FRAMEBUFFER_BINDING };
        self.bind(id::glBindFramebuffer, target, binding, name)
    }

    /// Binds for drawing a new framebuffer with one new renderbuffer, and gives its name.
    pub fn draw_aside(&mut self, point: u32, format: u32, [width, height]: [i32; 2]) -> Option<u32> {
        let (gl, buffer) = (self.gl, self.create(id::glGenRenderbuffers, id::glDeleteRenderbuffers)?);
        self.bind(id::glBindRenderbuffer, GL_RENDERBUFFER, GL_RENDERBUFFER_BINDING, buffer);
        run!(gl, glRenderbufferStorage(GL_RENDERBUFFER, format, width, height)).then_some(())?;
        let framebuffer = self.new_framebuffer(GL_DRAW_FRAMEBUFFER)?;
        run!(gl, glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer)).then_some(())?;
        run!(gl, glDrawBuffer(if point == GL_COLOR_ATTACHMENT0 { point } else { GL_NONE }));
        Some(framebuffer)
    }
}

impl Drop for Changes<'_> {
    fn drop(&mut self) {
        self.undo.drain(..).rev().for_each(|undo| undo(self.gl));
    }
}

/// The numbers in memory of this type.
pub fn numbers(scalar: Scalar, bytes: &[u8]) -> impl Iterator<Item = f64> {
    elements(scalar, bytes).filter_map(|value| value.as_f64())
}
