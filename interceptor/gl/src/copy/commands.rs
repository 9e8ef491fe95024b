//! GL state as the commands that set it. Every value travels as a double, which holds any of GL's exactly.

use cgltrace_api::gl::*;
use cgltrace_api::{Family, FunctionId, Scalar, Shape, count_for, id};
use cgltrace_driver::Gl;

/// Room for any answer or array here; the largest is the polygon stipple.
type Room = [u64; STIPPLE_BYTES / 8];
pub(super) const STIPPLE_BYTES: usize = 128;

/// A call whose last parameter may be an array, which takes the arguments that are left.
pub(super) struct Command {
    function: FunctionId,
    arguments: Vec<f64>,
}

pub(super) type Script = Vec<Command>;

fn encode(scalar: Scalar, value: f64) -> u64 {
    match scalar {
        Scalar::F32 => (value as f32).to_bits().into(),
        Scalar::F64 => value.to_bits(),
        _ => value as i64 as u64,
    }
}

/// Calls a function whose array, if it has one, is `room`.
fn call(gl: Gl, function: FunctionId, arguments: &[f64], room: &mut Room) {
    let (info, array) = (function.info(), room.as_mut_ptr() as u64);
    let word = |(at, param): (usize, &cgltrace_api::Param)| match param.shape {
        Shape::Value => encode(param.scalar, arguments[at]),
        _ => array,
    };
    let words: Vec<u64> = info.params.iter().enumerate().map(word).collect();
    if gl.raw().has(function) {
        // SAFETY: the functions in `groups` take numbers and at most one array, which fits the room.
        unsafe { info.invoke(gl.raw().address(function), &words) };
    }
}

/// The type of the elements of a function's last parameter.
fn element(function: FunctionId) -> Scalar {
    function.info().params.last().map_or(Scalar::Void, |param| param.scalar)
}

impl Command {
    pub(super) fn run(&self, gl: Gl) {
        let scalar = element(self.function);
        let values = self.arguments.iter().skip(self.function.info().params.len().saturating_sub(1));
        let bytes = values.flat_map(|&value| encode(scalar, value).to_le_bytes().into_iter().take(scalar.size()));
        let mut bytes = bytes.chain(std::iter::repeat(0));
        let mut room: Room =
            std::array::from_fn(|_| u64::from_le_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0))));
        call(gl, self.function, &self.arguments, &mut room);
    }
}

/// Writes a script while it reads a context. State that the context lacks, as a core one lacks lights, is left out.
pub(super) struct Reader {
    pub gl: Gl,
    /// Whether object names mean the same in both contexts.
    pub shared: bool,
    pub script: Script,
}

impl Reader {
    pub(super) fn new(gl: Gl, shared: bool) -> Self {
        Self { gl, shared, script: Script::default() }
    }

    /// The first `count` values that `getter` answers for `keys`.
    pub(super) fn ask(&self, getter: FunctionId, keys: &[u32], count: usize) -> Option<Vec<f64>> {
        let mut room: Room = [0; _];
        self.gl.glGetError();
        call(self.gl, getter, &numbers(keys), &mut room);
        let (scalar, bytes) = (element(getter), room.map(u64::to_le_bytes));
        let decode = |bytes: &[u8]| {
            let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            match scalar {
                Scalar::F32 => f32::from_bits(word as u32).into(),
                Scalar::F64 => f64::from_bits(word),
                _ => scalar.narrow(word) as f64,
            }
        };
        let values = bytes.as_flattened().chunks(scalar.size()).take(count).map(decode);
        (self.gl.glGetError() == GL_NO_ERROR).then(|| values.collect())
    }

    pub(super) fn values(&self, queries: &[u32]) -> Option<Vec<f64>> {
        let answers =
            queries.iter().map(|&query| self.ask(id::glGetDoublev, &[query], count_for(Family::Gl, query.into())));
        answers.collect::<Option<Vec<Vec<f64>>>>().map(|answers| answers.concat())
    }

    /// `function(keys…, values…)`, if there are values.
    pub(super) fn push(&mut self, function: FunctionId, keys: &[u32], values: Option<Vec<f64>>) {
        let command = values.map(|values| Command { function, arguments: [numbers(keys), values].concat() });
        self.script.extend(command);
    }

    /// `function(keys…)`.
    pub(super) fn command(&mut self, function: FunctionId, keys: &[u32]) {
        self.push(function, keys, Some(Vec::new()));
    }

    /// `function(keys…, the answers to queries…)`.
    pub(super) fn set(&mut self, function: FunctionId, keys: &[u32], queries: &[u32]) {
        self.push(function, keys, self.values(queries));
    }

    /// `function(name, its value)` for each name.
    pub(super) fn named(&mut self, function: FunctionId, names: &[u32]) {
        names.iter().for_each(|&name| self.set(function, &[name], &[name]));
    }

    /// `setter(key, name, what getter(key, name) answers)` for each name.
    pub(super) fn keyed(&mut self, (getter, setter): (FunctionId, FunctionId), key: u32, names: &[u32]) {
        for &name in names {
            self.push(setter, &[key, name], self.ask(getter, &[key, name], count_for(Family::Gl, name.into())));
        }
    }

    pub(super) fn switches(&mut self, capabilities: impl IntoIterator<Item = u32>) {
        for capability in capabilities {
            self.gl.glGetError();
            let function = if self.gl.is_on(capability) { id::glEnable } else { id::glDisable };
            if self.gl.glGetError() == GL_NO_ERROR {
                self.command(function, &[capability]);
            }
        }
    }

    /// Reads with each of the first texture units active, as many as `limit` answers.
    pub(super) fn each_unit(&mut self, limit: u32, read: impl Fn(&mut Self, u32)) {
        for unit in (0..self.gl.uint(limit)).map(|at| GL_TEXTURE0 + at) {
            self.gl.glActiveTexture(unit);
            self.command(id::glActiveTexture, &[unit]);
            read(self, unit);
        }
    }
}

fn numbers(keys: &[u32]) -> Vec<f64> {
    keys.iter().copied().map(f64::from).collect()
}
