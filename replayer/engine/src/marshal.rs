//! Turns the values of a trace into C arguments, and a backend's outputs back into values.

use cgltrace_api::{ArrayKind, Family, HandleKind, Len, Life, MAX_PARAMS, Meaning, Param, Scalar, Shape, gl};
use cgltrace_format::{Call, Handle, Value, elements};
use cgltrace_measure::{Arguments, POISON, Span, written_len};

use crate::memory::{Block, within_limit};
use crate::player::Player;
use crate::{Skip, client_arrays};

/// Every buffer of ours is this much longer than its call needs. A driver may know a longer form of a parameter than
/// the description does, and a backend that writes too much should be seen doing so.
const SLACK: usize = 256;
/// Handles for objects that the backend made and the trace does not name count up from here.
const UNNAMED_FROM: u32 = 1_000_000;

/// The arguments of one call, and the memory that they point to.
#[derive(Default)]
pub struct Frame {
    pub words: [u64; MAX_PARAMS],
    buffers: Vec<Vec<u8>>,
    /// Position, span and the index of the buffer.
    outputs: Vec<(usize, Span, usize)>,
}

impl Frame {
    fn keep(&mut self, mut bytes: Vec<u8>, padding: u8) -> u64 {
        bytes.resize(bytes.len() + SLACK, padding);
        let address = bytes.as_mut_ptr() as u64;
        self.buffers.push(bytes);
        address
    }

    /// Short memory is copied, to end in zeros. Long memory is passed where it is.
    fn input(&mut self, bytes: &[u8]) -> u64 {
        if bytes.len() > SLACK { bytes.as_ptr() as u64 } else { self.text(bytes) }
    }

    fn text(&mut self, bytes: &[u8]) -> u64 {
        let mut copy = Vec::with_capacity(bytes.len() + SLACK);
        copy.extend_from_slice(bytes);
        self.keep(copy, 0)
    }

    fn filled(&mut self, len: usize, byte: u8) -> Result<u64, Skip> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(within_limit(len)? + SLACK).map_err(|_| refuse(format!("cannot get {len} bytes")))?;
        bytes.resize(len, byte);
        Ok(self.keep(bytes, byte))
    }

    fn pointers(&mut self, pointers: &[u64]) -> u64 {
        self.keep(pointers.iter().flat_map(|pointer| pointer.to_ne_bytes()).collect(), 0)
    }
}

fn refuse(cause: String) -> Skip {
    Skip::Unsafe(cause)
}

/// What brings `bytes` to a whole number of 32-bit words.
fn padding(bytes: &[u8]) -> usize {
    bytes.len().next_multiple_of(4) - bytes.len()
}

fn span_bytes(span: Span) -> usize {
    match span {
        Span::Bytes(len) | Span::AtMost(len) => len,
        Span::Image(layout) => layout.bytes(),
        Span::Buffer | Span::Terminated => 0,
    }
}

/// Where GL gives a null pointer a meaning, or checks for one.
fn may_be_null(param: &Param, len: Len) -> bool {
    if param.is_output() {
        return param.name == "length";
    }
    let is_pixels = matches!(len, Len::Image1(_) | Len::Image2(..) | Len::Image3(..) | Len::Bitmap | Len::Transfer(_));
    param.scalar == Scalar::Void && (is_pixels || param.name == "data")
}

impl Player<'_> {
    pub(crate) fn arguments(&mut self, call: &Call) -> Result<Frame, Skip> {
        let (function, mut frame) = (call.info(), Frame::default());
        let params = || function.params.iter().zip(&call.args).enumerate();
        // Numbers first: the lengths of the pointers depend on them.
        for (at, (param, value)) in params().filter(|(_, (param, _))| param.shape == Shape::Value) {
            frame.words[at] = self.number(call, param, value)?;
        }
        for (at, (param, value)) in params().filter(|(_, (param, _))| param.shape != Shape::Value) {
            let words = frame.words;
            let args = Arguments { function, words: &words };
            frame.words[at] = match param.shape {
                Shape::In(len) | Shape::Out(len) => self.pointer(&mut frame, call, args, at, len)?,
                Shape::Array(_) if self.gl.integer(gl::GL_ARRAY_BUFFER_BINDING) != 0 => {
                    if let Value::Offset(offset) = value { *offset } else { 0 }
                }
                // A core context takes no other pointer. A draw points the array at memory of ours in any case.
                Shape::Array(ArrayKind::Attribute) if *value == Value::Null => 0,
                Shape::Array(kind) => {
                    let slot = client_arrays::slot(self.gl, kind, args);
                    self.arrays.fill(slot, 0, value.as_bytes().unwrap_or_default())? as u64
                }
                Shape::Kept(size) if *value != Value::Null => self.kept_buffer(args.count(size) * 4)?,
                // Without the memory, there must be no length either.
                _ => {
                    let length = function.position("size").or(function.position("length"));
                    length.inspect(|length| frame.words[*length] = 0);
                    0
                }
            };
        }
        Ok(frame)
    }

    /// Selection and feedback results are never read back, so all contexts share the largest buffer so far.
    fn kept_buffer(&mut self, bytes: usize) -> Result<u64, Skip> {
        if self.kept.last().is_none_or(|block| block.len() < bytes) {
            self.kept.push(Block::new(within_limit(bytes)?.next_power_of_two())?);
        }
        Ok(self.kept.last().map_or(0, Block::address) as u64)
    }

    pub(crate) fn number(&mut self, call: &Call, param: &Param, value: &Value) -> Result<u64, Skip> {
        let (context, word) = (self.thread.context, value.to_word().unwrap_or(0));
        Ok(match (value, param.meaning) {
            (Value::Handle(memory), Meaning::Handle(HandleKind::Memory)) => self.attach_memory(call, *memory)?,
            (Value::Handle(handle), _) => self.handles.address(*handle).unwrap_or(self.never_issued.address()) as u64,
            (_, Meaning::Name(kind)) => self.contexts.name(context, kind, word as u32).into(),
            (_, meaning @ (Meaning::UniformLocation | Meaning::UniformBlock)) if self.contexts.has_moved_names => {
                let program = call.int("program").map_or(self.contexts.get(context).program, |program| program as u32);
                self.contexts.names(context).location(program, meaning, word as i32) as u64
            }
            _ => word,
        })
    }

    fn attach_memory(&mut self, call: &Call, memory: Handle) -> Result<u64, Skip> {
        let [rowbytes, height] = ["rowbytes", "height"].map(|name| call.int(name).unwrap_or(0).max(0) as usize);
        let block = self.off_screen.get(memory, rowbytes * height)?;
        let address = block.address();
        self.handles.bind(memory, address, Life::Uses);
        call.args.iter().find_map(Value::as_handle).inspect(|context| self.off_screen.attach(*context, block));
        Ok(address as u64)
    }

    fn pointer(
        &mut self,
        frame: &mut Frame,
        call: &Call,
        args: Arguments<'_>,
        at: usize,
        len: Len,
    ) -> Result<u64, Skip> {
        let (param, value) = (&args.function.params[at], &call.args[at]);
        let (name, span) = (param.name, self.gl.span(args, param, len));
        let (needed, is_gl) = (span_bytes(span), args.function.family == Family::Gl);
        match (value, span) {
            (_, _) if len == Len::TextLengths => Ok(0),
            (Value::List(items), _) => self.list(frame, call, items, len, span),
            (Value::Offset(offset), Span::Buffer) if len != Len::IndexLists => Ok(*offset),
            (Value::Null | Value::Unknown, Span::Buffer) if len != Len::IndexLists => Ok(0),
            (_, Span::Buffer) => Err(refuse(format!("`{name}` is memory in the trace, but a buffer object is bound"))),
            // CGL and the layers on it answer a null pointer with an error, and that is worth testing.
            (Value::Null | Value::Offset(0), _) if !is_gl || may_be_null(param, len) => Ok(0),
            (Value::Offset(1..), _) => Err(refuse(format!("`{name}` is an offset, but no buffer object is bound"))),
            _ if param.is_output() => {
                frame.outputs.push((at, span, frame.buffers.len()));
                frame.filled(needed, if matches!(span, Span::AtMost(_)) { 0 } else { POISON })
            }
            (_, Span::Terminated) if matches!(len, Len::Texts(_) | Len::IndexLists) => {
                self.list(frame, call, &[], len, span)
            }
            (Value::Bytes(bytes), Span::Terminated) => Ok(frame.text(bytes)),
            (Value::Uncaptured, Span::Bytes(1..) | Span::Image(_) | Span::Terminated) => Err(Skip::Uncaptured(name)),
            // The format is one that the description does not know, so most likely the driver refuses it too.
            (_, Span::AtMost(_)) => frame.filled(needed, 0),
            // apitrace cuts a CGL parameter to one integer; the slack supplies zeros for the others.
            (Value::Bytes(bytes), _) if bytes.len() >= needed || (!is_gl && needed <= SLACK) => {
                Ok(match param.meaning {
                    Meaning::Name(kind) => {
                        let names = elements(param.scalar, &bytes[..needed]).filter_map(|name| name.as_int());
                        let live = names
                            .flat_map(|name| self.contexts.name(self.thread.context, kind, name as u32).to_ne_bytes());
                        frame.keep(live.collect(), 0)
                    }
                    _ => frame.input(bytes),
                })
            }
            _ if needed == 0 => Ok(frame.text(&[])),
            _ => {
                let given = value.as_bytes().map_or(0, <[u8]>::len);
                Err(refuse(format!("it reads {needed} bytes of `{name}`, and the trace has {given}")))
            }
        }
    }

    fn list(&self, frame: &mut Frame, call: &Call, items: &[Value], len: Len, span: Span) -> Result<u64, Skip> {
        let args = Arguments { function: call.info(), words: &frame.words.clone() };
        let needed = args.count(if let Len::Texts(count) = len { count } else { "drawcount" });
        let items = items
            .get(..needed)
            .ok_or_else(|| refuse(format!("it reads {needed} pointers, and the trace has {}", items.len())))?;
        let counts = call.arg("count").as_ints().unwrap_or_default();
        let index_bytes = |at: usize| args.index_bytes(counts.get(at).copied().unwrap_or(0));
        // Mesa turns index lists into 32-bit offsets from the lowest, so they have to lie together.
        let together = items.iter().filter_map(Value::as_bytes).filter(|_| len == Len::IndexLists);
        let together = together.flat_map(|bytes| [bytes, &[0; 4][..padding(bytes)]]).collect::<Vec<_>>().concat();
        let mut next = frame.keep(together, 0);
        let pointer = |(at, item): (usize, &Value)| match (item, span, len) {
            (Value::Bytes(text), _, Len::Texts(_)) => Ok(frame.text(text)),
            (Value::Offset(offset), Span::Buffer, _) => Ok(*offset),
            (Value::Null, Span::Buffer, _) => Ok(0),
            (Value::Bytes(bytes), Span::Terminated, _) if bytes.len() >= index_bytes(at) => {
                let after = next + (bytes.len() + padding(bytes)) as u64;
                Ok(std::mem::replace(&mut next, after))
            }
            (Value::Null, _, Len::IndexLists) if index_bytes(at) == 0 => Ok(next),
            _ => Err(refuse(format!("the trace lacks memory that it reads behind pointer {at} of its list"))),
        };
        let pointers: Vec<u64> = items.iter().enumerate().map(pointer).collect::<Result<_, _>>()?;
        Ok(frame.pointers(&pointers))
    }

    /// Puts the outputs and the result of the call just made into `actual`, a copy of the recorded call.
    pub(crate) fn collect(&mut self, mut frame: Frame, result: u64, actual: &mut Call) {
        let function = actual.info();
        for (at, span, buffer) in frame.outputs {
            let bytes = std::mem::take(&mut frame.buffers[buffer]);
            actual.args[at] = self.output(&function.params[at], span, bytes, &actual.args[at]);
        }
        let param = &function.result;
        actual.result = match (param.shape, param.meaning) {
            _ if !function.returns() => Value::Unknown,
            _ if result == 0 && (param.shape != Shape::Value || param.scalar == Scalar::Pointer) => {
                self.found_no_handle(param, &actual.result);
                Value::Null
            }
            (Shape::Value, Meaning::Handle(kind)) => self.found_handle(param, kind, result as usize, &actual.result),
            (Shape::Value, Meaning::Address) => Value::Client,
            (Shape::Value, _) => self.found_number(param, Value::from_word(param.scalar, result), &actual.result),
            (Shape::In(Len::Text), _) => {
                // SAFETY: the description says that the result is a C string.
                Value::Bytes(unsafe { std::ffi::CStr::from_ptr(result as *const _) }.to_bytes().to_vec())
            }
            _ => Value::Unknown,
        };
    }

    fn output(&mut self, param: &Param, span: Span, mut bytes: Vec<u8>, recorded: &Value) -> Value {
        let (len, size) = (span_bytes(span), param.scalar.size());
        // Pixels may well equal the poison, and there "nothing was written" can only mean a GL error.
        let written = if param.scalar == Scalar::Void { len } else { written_len(&bytes, size) };
        match (span, param.meaning) {
            (Span::Image(_), _) if recorded.as_bytes().is_some() && self.is_refused_read(&bytes) => {
                return Value::Unwritten;
            }
            (Span::Image(layout), _) if layout.has_gaps() => return Value::Bytes(layout.without_gaps(&bytes[..len])),
            (Span::AtMost(_), _) if param.scalar == Scalar::Char => {
                bytes.truncate(bytes.iter().position(|it| *it == 0).unwrap_or(0))
            }
            (Span::AtMost(_), _) => return Value::Unknown,
            _ if written == 0 && len > 0 => {
                self.found_no_handle(param, recorded);
                return Value::Unwritten;
            }
            (_, Meaning::Handle(kind)) => match bytes.first_chunk().map_or(0, |first| usize::from_ne_bytes(*first)) {
                0 => {
                    self.found_no_handle(param, recorded);
                    return Value::NoHandle;
                }
                address => return self.found_handle(param, kind, address, recorded),
            },
            _ if param.scalar == Scalar::Pointer => return Value::Unknown,
            _ => bytes.truncate(written.max(len)),
        }
        if let (Meaning::Name(_), Some(recorded)) = (param.meaning, recorded.as_bytes()) {
            for (live, recorded) in bytes.chunks_exact_mut(size).zip(elements(param.scalar, recorded)) {
                let found = elements(param.scalar, live).next().unwrap_or_default();
                let name = self.found_number(param, found, &recorded).to_word().unwrap_or(0);
                live.copy_from_slice(&name.to_le_bytes()[..size]);
            }
        }
        Value::Bytes(bytes)
    }

    /// Whether GL wrote no pixel and has an error to show for it.
    fn is_refused_read(&mut self, pixels: &[u8]) -> bool {
        pixels.iter().all(|byte| *byte == POISON) && self.keep_error() != gl::GL_NO_ERROR
    }

    /// A new GL name is noted, and shown as the trace has it.
    fn found_number(&mut self, param: &Param, live: Value, recorded: &Value) -> Value {
        match (param.meaning, param.life, recorded, &live) {
            (Meaning::Name(kind), Life::Creates, &Value::Int(name @ 1..), &Value::Int(live @ 1..)) => {
                self.contexts.name_created(self.thread.context, kind, name as u32, live as u32);
                Value::Int(name)
            }
            _ => live,
        }
    }

    fn found_handle(&mut self, param: &Param, kind: HandleKind, address: usize, recorded: &Value) -> Value {
        let is_new = param.life == Life::Creates;
        let named = recorded
            .as_handle()
            .filter(|named| named.kind == kind && (is_new || self.handles.address(*named).is_none()));
        Value::Handle(match (self.handles.at(address, kind).filter(|_| !is_new), named) {
            (Some(known), _) => known,
            (None, Some(named)) => {
                self.handles.bind(named, address, param.life);
                named
            }
            (None, None) => self.handles.add(address, kind, UNNAMED_FROM, param.life),
        })
    }

    /// An object that the backend did not create, or did not give out, is null from here on, as it would be in the program.
    fn found_no_handle(&mut self, param: &Param, recorded: &Value) {
        let is_new = |named: &Handle| param.life == Life::Creates || self.handles.address(*named).is_none();
        if let Some(named) = recorded.as_handle().filter(is_new) {
            self.handles.bind(named, 0, Life::Uses);
        }
    }
}
