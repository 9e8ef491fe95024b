//! Turns the values of a trace into C arguments, and a backend's outputs back into values.

use cgltrace_api::{ArrayKind, Family, HandleKind, Len, Life, Meaning, Param, Role, Scalar, Shape, gl, id};
use cgltrace_format::{Call, Handle, Value, elements};
use cgltrace_measure::{Arguments, POISON, Span, may_be_null, written_len};

use crate::frame::{Frame, MOST_IDLE_BYTES, SLACK};
use crate::player::Player;
use crate::{Skip, client_arrays};

/// Handles for objects that the backend made and the trace does not name count up from here.
const UNNAMED_FROM: u32 = 1_000_000;

fn refuse(cause: String) -> Skip {
    Skip::Unsafe(cause)
}

/// What brings `bytes` to a whole number of 32-bit words.
fn padding(bytes: &[u8]) -> usize {
    bytes.len().next_multiple_of(4) - bytes.len()
}

/// The parameter that counts a list of pointers.
fn list_count(len: Len) -> &'static str {
    if let Len::Texts(count) = len { count } else { "drawcount" }
}

impl Player<'_> {
    pub(crate) fn arguments(&mut self, call: &Call) -> Result<Frame, Skip> {
        let (function, mut frame) = (call.info(), Frame::default());
        let params = || function.params.iter().zip(&call.args).enumerate();
        // Numbers first: the lengths of the pointers depend on them.
        for (at, (param, value)) in params().filter(|(_, (param, _))| param.shape == Shape::Value) {
            frame.words[at] = self.number(call, param, value)?;
        }
        if let Some(kind) = function.namespace_by_type(frame.words[0] as u32) {
            frame.words[1] = self.contexts.name(self.thread.context, kind, frame.words[1] as u32).into();
        }
        for (at, (param, value)) in params().filter(|(_, (param, _))| param.shape != Shape::Value) {
            let words = frame.words;
            let args = Arguments { function, words: &words };
            frame.words[at] = match param.shape {
                Shape::In(len) | Shape::Out(len) => self.pointer(&mut frame, call, args, at, len)?,
                Shape::Array(kind)
                    if kind.follows_array_buffer() && self.gl.integer(gl::GL_ARRAY_BUFFER_BINDING) != 0 =>
                {
                    if let Value::Offset(offset) = value {
                        *offset
                    } else {
                        0
                    }
                }
                // A core context takes no other pointer. A draw points the array at memory of ours in any case.
                Shape::Array(ArrayKind::Attribute | ArrayKind::Element) if *value == Value::Null => 0,
                Shape::Array(kind) => {
                    let slot = client_arrays::slot(self.gl, kind, args);
                    let address = self.arrays.fill(slot, 0, value.as_bytes().unwrap_or_default())? as u64;
                    if *value == Value::Null && kind != ArrayKind::Interleaved { 0 } else { address }
                }
                Shape::Kept(size) if *value != Value::Null => {
                    self.kept.get(self.thread.context, function.id, args.count(size) * 4)? as u64
                }
                // Without the memory, there must be no length either. A negative one keeps the error that it earns, and
                // stands for that of a feedback buffer at NULL.
                _ => {
                    let length = function.position("size").or(function.position("length"));
                    let is_refused = |size: i32| size < 0 || (size > 0 && function.id == id::glFeedbackBuffer);
                    length.inspect(|at| frame.words[*at] = if is_refused(words[*at] as i32) { u64::MAX } else { 0 });
                    0
                }
            };
        }
        Ok(frame)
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
            (_, meaning @ (Meaning::SubroutineIndex | Meaning::SubroutineLocation))
                if self.contexts.has_moved_names =>
            {
                self.stage(call).live(meaning, word as u32).into()
            }
            (_, Meaning::WindowId) => self.windows.name((), word as u32).into(),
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
        let (needed, is_gl) = (span.bytes(), args.function.family == Family::Gl);
        let mut stand_in = |player: &mut Self, lack: Skip| player.stand_in(frame, call, (at, len), needed, lack);
        match (value, span) {
            (_, _) if len == Len::TextLengths => Ok(0),
            (Value::List(items), _) => self.list(frame, call, items, (at, len), span),
            (Value::Null | Value::Uncaptured, _) if matches!(len, Len::Texts(_) | Len::IndexLists) => {
                let lack =
                    if *value == Value::Null { refuse(format!("`{name}` is NULL")) } else { Skip::Uncaptured(name) };
                let is_empty = *value == Value::Null && args.count(list_count(len)) == 0;
                if is_empty { Ok(frame.text(&[])) } else { stand_in(self, lack) }
            }
            (Value::Offset(offset), Span::Buffer) if len != Len::IndexLists => Ok(*offset),
            (Value::Null | Value::Unknown, Span::Buffer) if len != Len::IndexLists => Ok(0),
            (_, Span::Buffer) => Err(refuse(format!("`{name}` is memory in the trace, but a buffer object is bound"))),
            // CGL and the layers on it answer a null pointer with an error, and that is worth testing.
            (Value::Null | Value::Offset(0), _) if !is_gl || may_be_null(param, len) => Ok(0),
            (Value::Offset(1..), _) => {
                stand_in(self, refuse(format!("`{name}` is an offset, but no buffer object is bound")))
            }
            _ if param.is_output() && needed > MOST_IDLE_BYTES && self.may_stay_unwritten(call, value, span) => {
                frame.untouched(needed)
            }
            _ if param.is_output() => {
                frame.outputs.push((at, span, frame.buffers.len()));
                frame.filled(needed, if matches!(span, Span::AtMost(_)) { 0 } else { POISON })
            }
            (_, Span::Terminated) if matches!(len, Len::Texts(_) | Len::IndexLists) => {
                self.list(frame, call, &[], (at, len), span)
            }
            (Value::Bytes(bytes), Span::Terminated) => Ok(frame.text(bytes)),
            (Value::Uncaptured, Span::Bytes(1..) | Span::Image(_) | Span::Terminated) => {
                stand_in(self, Skip::Uncaptured(name))
            }
            // The format is one that the description does not know, so most likely the driver refuses it too.
            (_, Span::AtMost(_)) => {
                frame.untouched(needed).or_else(|lack| self.stand_in(frame, call, (at, len), needed, lack))
            }
            // apitrace cuts a CGL parameter to one integer; the slack supplies zeros for the others.
            (Value::Bytes(bytes), _) if bytes.len() >= needed || (!is_gl && needed <= SLACK) => {
                Ok(match param.meaning {
                    Meaning::Name(kind) => {
                        let names = elements(param.scalar, &bytes[..needed]).filter_map(|name| name.as_int());
                        let live = names
                            .flat_map(|name| self.contexts.name(self.thread.context, kind, name as u32).to_ne_bytes());
                        frame.keep(live.collect(), 0)
                    }
                    Meaning::SubroutineIndex if self.contexts.has_moved_names => {
                        let recorded: Vec<u32> =
                            bytes[..needed].as_chunks().0.iter().map(|it| u32::from_le_bytes(*it)).collect();
                        frame.keep(
                            self.stage(call).selection(&recorded).into_iter().flat_map(u32::to_ne_bytes).collect(),
                            0,
                        )
                    }
                    _ => frame.input(bytes),
                })
            }
            // The recorder stored the elements that the uniform has. More than one is an error for all but an array.
            (Value::Bytes(bytes), _) if self.is_unreadable && args.sets_uniforms() => {
                let size = needed / args.count("count");
                let count = (bytes.len() / size).max(2).min(args.count("count"));
                args.function.position("count").inspect(|at| frame.words[*at] = count as u64);
                Ok(frame.keep(bytes.clone(), 0))
            }
            _ if needed == 0 => Ok(frame.text(&[])),
            _ => {
                let given = value.as_bytes().map_or(0, <[u8]>::len);
                let lack = refuse(format!("it reads {needed} bytes of `{name}`, and the trace has {given}"));
                match value {
                    // No program passes part of its memory: that is damage to the trace.
                    Value::Bytes(_) => Err(lack),
                    _ => stand_in(self, lack),
                }
            }
        }
    }

    /// Whether a query is known to write less than its arguments allow for.
    fn may_stay_unwritten(&self, call: &Call, recorded: &Value, span: Span) -> bool {
        call.info().role == Role::Query
            && (self.is_unreadable || *recorded == Value::Unwritten || matches!(span, Span::AtMost(_)))
    }

    fn list(
        &mut self,
        frame: &mut Frame,
        call: &Call,
        items: &[Value],
        (at, len): (usize, Len),
        span: Span,
    ) -> Result<u64, Skip> {
        let args = Arguments { function: call.info(), words: &frame.words.clone() };
        let needed = args.count(list_count(len));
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
        match items.iter().enumerate().map(pointer).collect::<Result<Vec<u64>, _>>() {
            Ok(pointers) => Ok(frame.pointers(&pointers)),
            Err(lack) => self.stand_in(frame, call, (at, len), 0, lack),
        }
    }

    /// Puts the outputs and the result of the call just made into `actual`, a copy of the recorded call.
    pub(crate) fn collect(&mut self, mut frame: Frame, result: u64, actual: &mut Call) {
        let function = actual.info();
        for (at, span, buffer) in frame.outputs {
            let bytes = std::mem::take(&mut frame.buffers[buffer]);
            actual.args[at] = self.output(&function.params[at], span, bytes, &actual.args[at]);
            let live = actual.args[at].as_int().map(|live| live as u32);
            let recorded = match function.params[at].meaning {
                Meaning::WindowId => live.map(|live| self.windows.recorded_name((), live)),
                Meaning::SubroutineIndex => live.map(|live| self.stage(actual).recorded_index(live)),
                _ => None,
            };
            if let Some(recorded) = recorded.filter(|recorded| Some(*recorded) != live) {
                actual.args[at] = Value::ints(&[recorded as i32]);
            }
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
        let (len, size) = (span.bytes(), param.scalar.size());
        // Pixels may well equal the poison, and there "nothing was written" can only mean a GL error.
        let written = if param.scalar == Scalar::Void { len } else { written_len(&bytes, size) };
        match (span, param.meaning) {
            (Span::Image(_) | Span::Bytes(1..), _)
                if param.scalar == Scalar::Void && self.is_unwritten(&bytes, recorded) =>
            {
                return Value::Unwritten;
            }
            (Span::Image(layout), _) if layout.has_gaps() => return Value::Bytes(layout.without_gaps(&bytes[..len])),
            (Span::AtMost(_), _) if param.scalar == Scalar::Char => {
                bytes.truncate(bytes.iter().position(|it| *it == 0).unwrap_or(0))
            }
            // Nothing tells how much of it was written, except the values that a scenario states.
            (Span::AtMost(_), _) => match recorded.as_bytes().filter(|_| self.is_scenario) {
                Some(stated) => bytes.truncate(stated.len().min(len)),
                None => return Value::Unknown,
            },
            _ if written == 0 && len > 0 && recorded.as_bytes() != bytes.get(..len) => {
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

    /// Whether GL wrote no pixel, and that is no surprise or it has a reason.
    fn is_unwritten(&mut self, pixels: &[u8], recorded: &Value) -> bool {
        *recorded != Value::Unknown
            && pixels.iter().all(|byte| *byte == POISON)
            && (*recorded == Value::Unwritten
                || self.thread.context_address == 0
                || self.context().is_in_primitive
                || self.keep_error() != gl::GL_NO_ERROR)
    }

    /// A new GL name is noted, and shown as the trace has it.
    fn found_number(&mut self, param: &Param, live: Value, recorded: &Value) -> Value {
        match (param.meaning, param.life, recorded, &live) {
            (Meaning::Name(kind), Life::Creates, &Value::Int(name @ 1..), &Value::Int(live @ 1..)) => {
                self.contexts.name_created(self.thread.context, kind, name as u32, live as u32);
                Value::Int(name)
            }
            (Meaning::WindowId, _, &Value::Int(id @ 1..), &Value::Int(live @ 1..)) => {
                self.windows.created((), id as u32, live as u32);
                Value::Int(id)
            }
            (Meaning::WindowId, _, _, &Value::Int(live @ 1..)) => {
                Value::Int(self.windows.recorded_name((), live as u32).into())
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
