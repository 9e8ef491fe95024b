//! Calls, headers, and the stream that every tool reads.

use std::collections::BTreeMap;

use cgltrace_api::{Family, Function, FunctionId, Param, Portable, Scalar, id, is_portable_query};
use serde::{Deserialize, Serialize};

use crate::{Error, Handle, Value, limits};

/// One call with its outputs. Its number is its position in the trace, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    #[serde(with = "crate::pipe::function")]
    pub function: FunctionId,
    /// One for each parameter.
    pub args: Vec<Value>,
    pub result: Value,
    /// Threads count from 0 in the order of their first calls.
    pub thread: u32,
    /// Above 0, the library made this call from inside the nearest earlier call of a lower depth.
    pub depth: u8,
    /// The process ended while this call ran.
    pub unfinished: bool,
    /// The backend's own words for why the call failed.
    pub reason: Option<Box<str>>,
}

/// A placeholder for readers to fill.
impl Default for Call {
    fn default() -> Self {
        Self::new(id::glFlush, Vec::new())
    }
}

impl Call {
    pub fn new(function: FunctionId, args: Vec<Value>) -> Self {
        Self { function, args, result: Value::Unknown, thread: 0, depth: 0, unfinished: false, reason: None }
    }

    #[must_use]
    pub fn returning(self, result: Value) -> Self {
        Self { result, ..self }
    }

    #[must_use]
    pub fn on_thread(self, thread: u32) -> Self {
        Self { thread, ..self }
    }

    #[inline]
    pub fn info(&self) -> &'static Function {
        self.function.info()
    }

    /// The argument of this name, or [`Value::Unknown`] if the function has none.
    pub fn arg(&self, name: &str) -> &Value {
        self.info().position(name).and_then(|at| self.args.get(at)).unwrap_or(&Value::Unknown)
    }

    /// [`Value::as_int`] of the argument of this name.
    pub fn int(&self, name: &str) -> Option<i64> {
        self.arg(name).as_int()
    }

    pub fn handle(&self, name: &str) -> Option<Handle> {
        self.arg(name).as_handle()
    }

    /// Every argument and then the result, each with its description.
    pub fn values(&self) -> impl Iterator<Item = (&'static Param, &Value)> {
        let info = self.info();
        info.params.iter().zip(&self.args).chain(info.returns().then_some((&info.result, &self.result)))
    }

    /// The call as it is on every driver: what GL alone decides, such as its strings, names and rounding, is unknown.
    #[must_use]
    pub fn without_the_driver(&self) -> Self {
        let (function, mut plain) = (self.info(), self.clone());
        if !matches!(function.family, Family::Gl | Family::Record) {
            return plain;
        }
        let outputs = function.params.iter().zip(&mut plain.args).filter(|(param, _)| param.is_output());
        for (param, value) in outputs.chain([(&function.result, &mut plain.result)]) {
            let is_portable = match param.portable {
                Portable::Always => param.scalar != Scalar::Void,
                Portable::ByName(name) => self.int(name).is_some_and(|name| is_portable_query(function.family, name)),
                Portable::Machine | Portable::Never => false,
            };
            if !is_portable && !matches!(value, Value::Null | Value::Handle(_) | Value::Offset(_)) {
                *value = Value::Unknown;
            }
        }
        plain
    }

    /// Holds the values against the description. Readers yield, and writers take, only calls that pass.
    pub fn validate(&self) -> Result<(), String> {
        let info = self.info();
        if self.args.len() != info.params.len() {
            return Err(format!("{} takes {} arguments, not {}", info.name, info.params.len(), self.args.len()));
        }
        if !info.returns() && self.result != Value::Unknown {
            return Err(format!("{} returns nothing", info.name));
        }
        if self.thread >= limits::THREADS || self.depth > limits::DEPTH {
            return Err(format!("the limits are {} threads and a nesting of {}", limits::THREADS, limits::DEPTH));
        }
        match self.values().find(|(param, value)| !value.fits(param)) {
            Some((param, _)) => Err(format!("`{}` of {} is not a valid `{}`", param.name, info.name, param.c_type)),
            None => Ok(()),
        }
    }
}

/// What a trace says about itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// The name of a built-in machine, or the RON text of one. Empty where the backend was not ours.
    pub machine: String,
    /// `reference` or `macos`. Empty: the machine's.
    pub dialect: String,
    /// What a scenario shows.
    pub about: String,
    /// The capabilities that a scenario needs.
    pub needs: Vec<String>,
    /// Free facts, such as `program` and `imported-from`.
    pub properties: BTreeMap<String, String>,
    /// The names that a scenario gave its handles. The others go by kind and id: `ctx1`.
    pub names: BTreeMap<Handle, String>,
}

impl Header {
    /// Whether a program made the calls, and nobody wrote them.
    pub fn is_recording(&self) -> bool {
        ["program", "imported-from"].iter().any(|key| self.properties.contains_key(*key))
    }
}

/// A stream of calls. One that meets damage yields every sound call before it, and then the error.
pub trait Source: Send {
    fn header(&self) -> &Header;

    /// Fills `call` with the next one, reusing its memory. `false` is the end.
    fn read(&mut self, call: &mut Call) -> Result<bool, Error>;

    /// Offers `take` the next calls, while they are at hand, are this thread's, and take only numbers of up to 32 bits.
    /// The first that it refuses stays to be read. Gives how many it took, which spared making a [`Call`] of each.
    fn offer_plain(&mut self, _thread: u32, _take: &mut dyn FnMut(FunctionId, &[u32]) -> bool) -> u64 {
        0
    }

    /// Moves ahead cheaply to a call at or before `number`, and gives the number of the next call. Call it first.
    fn seek(&mut self, _number: u64) -> Result<u64, Error> {
        Ok(0)
    }

    /// Numbers of calls, each with a hash of how the calls up to there are stored, if that is known without reading
    /// them. Two traces with an entry in common start with that many equal calls.
    fn digests(&self) -> Vec<(u64, u64)> {
        Vec::new()
    }

    /// Whether the program swaps buffers anywhere, if that is known without reading the calls.
    fn has_swaps(&self) -> Option<bool> {
        None
    }
}

/// A whole trace in memory. Long ones are read through [`Source`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub header: Header,
    pub calls: Vec<Call>,
}

impl Trace {
    pub fn read_all(source: &mut dyn Source) -> Result<Self, Error> {
        let mut trace = Self { header: source.header().clone(), calls: Vec::new() };
        let mut call = Call::default();
        while source.read(&mut call)? {
            trace.calls.push(std::mem::take(&mut call));
        }
        Ok(trace)
    }

    pub fn into_source(self) -> impl Source {
        let has_swaps = self.calls.iter().any(|call| call.info().role == cgltrace_api::Role::Swap);
        Calls { header: self.header, calls: self.calls.into_iter(), has_swaps }
    }
}

struct Calls {
    header: Header,
    calls: std::vec::IntoIter<Call>,
    has_swaps: bool,
}

impl Source for Calls {
    fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        Ok(self.calls.next().map(|next| *call = next).is_some())
    }

    fn has_swaps(&self) -> Option<bool> {
        Some(self.has_swaps)
    }
}
