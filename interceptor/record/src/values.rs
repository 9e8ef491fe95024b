//! Turns the C arguments and results of a call into the values of a trace, as the description says.

use std::sync::atomic::Ordering::Relaxed;

use cgltrace_api::{Group, HandleKind, Len, Life, Meaning, Param, Scalar, Shape, gl};
use cgltrace_format::live::Stored;
use cgltrace_measure::{Arguments, POISON, Span, written_len};

use crate::memory;
use crate::session::Session;

/// A short output goes to poisoned memory of ours first. Otherwise one that the call leaves alone would be recorded
/// as whatever the program's stack held.
#[repr(align(16))]
pub struct StandIn([u8; 256]);

/// An output of a call under way.
pub struct Output {
    pub position: usize,
    address: usize,
    span: Span,
    stand_in: Option<Box<StandIn>>,
}

impl Output {
    /// What to pass to the backend.
    pub fn address(&mut self) -> usize {
        self.stand_in.as_mut().map_or(self.address, |stand_in| stand_in.0.as_mut_ptr() as usize)
    }

    /// Gives the program the elements that the call wrote.
    ///
    /// # Safety
    /// The program passed the address for the call to write there.
    pub unsafe fn deliver(&self, param: &Param) {
        let (Some(stand_in), size) = (&self.stand_in, param.scalar.size()) else { return };
        for (at, element) in stand_in.0[..written_len(&stand_in.0, size)].chunks(size).enumerate() {
            if element.iter().any(|byte| *byte != POISON) {
                // SAFETY: without the recorder, the backend would have written this element there.
                unsafe { std::ptr::copy_nonoverlapping(element.as_ptr(), (self.address + at * size) as *mut u8, size) };
            }
        }
    }
}

impl Session {
    pub fn store(&self, bytes: Option<&[u8]>) -> Stored {
        bytes.map_or(Stored::Uncaptured, |bytes| Stored::memory(bytes, &mut &*self.recording))
    }

    /// The value of argument `position` before the call. An output is unknown as yet, and is added to `outputs`.
    ///
    /// # Safety
    /// The arguments are those that the program passed.
    pub unsafe fn argument(&self, args: Arguments<'_>, position: usize, outputs: &mut Vec<Output>) -> Stored {
        let (param, word) = (&args.function.params[position], args.words[position]);
        let (address, or_null) = (word as usize, |value: Stored| if word == 0 { Stored::Null } else { value });
        let len = match param.shape {
            Shape::Value => return self.value(param, word, false),
            Shape::Array(_) if self.gl().integer(gl::GL_ARRAY_BUFFER_BINDING) != 0 => return Stored::Offset(word),
            Shape::Array(_) => {
                self.has_client_arrays.fetch_or(word != 0, Relaxed);
                return or_null(Stored::Client);
            }
            Shape::Kept(_) | Shape::Hint => return or_null(Stored::Client),
            Shape::In(len) | Shape::Out(len) => len,
        };
        match self.gl().span(args, param, len) {
            // SAFETY: the caller vouches for the arguments.
            Span::Buffer if len == Len::IndexLists => unsafe { self.index_lists(args, address, true) },
            Span::Buffer => Stored::Offset(word),
            _ if word == 0 => Stored::Null,
            span if param.is_output() => {
                let is_short = matches!(span, Span::Bytes(..=128)) && matches!(len, Len::Fixed(_) | Len::ByName(_));
                let stand_in = is_short.then(|| Box::new(StandIn([POISON; 256])));
                outputs.push(Output { position, address, span, stand_in });
                Stored::Unknown
            }
            // SAFETY: the caller vouches for the arguments.
            Span::Terminated => unsafe { self.terminated(args, address, len) },
            // SAFETY: the span is what the call reads.
            span => unsafe { self.spanned(address, span) }.unwrap_or(Stored::Uncaptured),
        }
    }

    /// # Safety
    /// The program passed `address` for `span`.
    unsafe fn spanned(&self, address: usize, span: Span) -> Option<Stored> {
        // SAFETY: the caller vouches for the memory.
        let read = |len: usize| unsafe { memory::bytes(address, len) };
        let stored = match span {
            Span::Bytes(len) => self.store(read(len)),
            Span::Image(layout) if layout.has_gaps() => self.store(Some(&layout.without_gaps(read(layout.bytes())?))),
            Span::Image(layout) => self.store(read(layout.bytes())),
            _ => return None,
        };
        (!matches!(stored, Stored::Uncaptured)).then_some(stored)
    }

    /// # Safety
    /// The program passed `address` for memory of the rule `len`.
    unsafe fn terminated(&self, args: Arguments<'_>, address: usize, len: Len) -> Stored {
        // SAFETY: each read stays within what the rule says that the call reads.
        unsafe {
            match len {
                Len::TextLengths => Stored::Null,
                Len::IndexLists => self.index_lists(args, address, false),
                Len::Attributes(group) => {
                    let items = Group::named(group).and_then(|it| it.list_len(|at| Some(memory::element(address, at))));
                    self.store(items.and_then(|items| memory::bytes(address, items * 4)))
                }
                Len::Texts(count) => Stored::list((0..args.count(count)).map(|at| {
                    let (text, lengths) = (memory::element(address, at), args.int("length") as usize);
                    let len = if lengths == 0 { -1 } else { memory::element::<i32>(lengths, at) };
                    self.store(usize::try_from(len).map_or_else(|_| memory::text(text), |len| memory::bytes(text, len)))
                })),
                _ => self.store(memory::text(address)),
            }
        }
    }

    /// # Safety
    /// The program passed `address` as the indices of this multi-draw.
    unsafe fn index_lists(&self, args: Arguments<'_>, address: usize, are_offsets: bool) -> Stored {
        // SAFETY: both arrays have `drawcount` elements, and each list has its count of indices.
        Stored::list((0..args.count("drawcount")).map(|at| unsafe {
            let (list, count) =
                (memory::element::<usize>(address, at), memory::element(args.int("count") as usize, at));
            if are_offsets {
                Stored::Offset(list as u64)
            } else {
                self.store(memory::bytes(list, args.index_bytes(count)))
            }
        }))
    }

    /// The value of an output after the call.
    ///
    /// # Safety
    /// `output` is of the call that just returned.
    pub unsafe fn output(&self, param: &Param, output: &Output) -> Stored {
        match (&output.stand_in, output.span) {
            (Some(stand_in), Span::Bytes(len)) => {
                match (written_len(&stand_in.0, param.scalar.size()), param.meaning) {
                    (0, _) => Stored::Unwritten,
                    (_, Meaning::Handle(kind)) => {
                        match stand_in.0.first_chunk().map_or(0, |it| usize::from_ne_bytes(*it)) {
                            0 => Stored::NoHandle,
                            address => self.handle(address, kind, param.life, true),
                        }
                    }
                    _ if param.scalar == Scalar::Pointer => Stored::Unknown,
                    (written, _) => self.store(Some(&stand_in.0[..written.max(len)])),
                }
            }
            // SAFETY: the call wrote a string there, or the program's buffer has that size anyway.
            (_, Span::AtMost(len)) if param.scalar == Scalar::Char => unsafe {
                let text_len = (0..len).take_while(|at| memory::element::<u8>(output.address, *at) != 0).count();
                memory::bytes(output.address, text_len).map_or(Stored::Unknown, |text| self.store(Some(text)))
            },
            _ if param.scalar == Scalar::Pointer => Stored::Unknown,
            // SAFETY: the span is what the call wrote.
            (_, span) => unsafe { self.spanned(output.address, span) }.unwrap_or(Stored::Unknown),
        }
    }

    /// # Safety
    /// `word` is what the call returned.
    pub unsafe fn result(&self, args: Arguments<'_>, word: u64) -> Stored {
        let param = &args.function.result;
        match param.shape {
            _ if !args.function.returns() => Stored::Unknown,
            Shape::Value => self.value(param, word, true),
            _ if word == 0 => Stored::Null,
            // SAFETY: the description says that the result is a string.
            Shape::In(Len::Text) => self.store(unsafe { memory::text(word as usize) }),
            Shape::In(len @ Len::Fixed(_)) => {
                // SAFETY: the description gives the length. One that an output holds is not known here.
                unsafe { self.spanned(word as usize, self.gl().span(args, param, len)) }.unwrap_or(Stored::Unknown)
            }
            _ => Stored::Unknown,
        }
    }

    fn value(&self, param: &Param, word: u64, is_result: bool) -> Stored {
        match (param.scalar, param.meaning) {
            (Scalar::F32, _) => Stored::Float(word as u32),
            (Scalar::F64, _) => Stored::Double(word),
            (Scalar::Pointer, _) if word == 0 => Stored::Null,
            (_, Meaning::Handle(kind)) => self.handle(word as usize, kind, param.life, is_result),
            (Scalar::Pointer, _) => Stored::Client,
            (scalar, _) => Stored::Int(scalar.narrow(word)),
        }
    }

    pub fn handle(&self, address: usize, kind: HandleKind, life: Life, is_output: bool) -> Stored {
        let mut handles = self.handles.lock();
        let known = match life {
            Life::Creates if is_output => None,
            _ if is_output || kind == HandleKind::Memory => handles.at(address, kind),
            _ => handles.any_at(address, kind),
        };
        let handle = known.unwrap_or_else(|| handles.add(address, kind, 0, life));
        if handle.kind == kind {
            handles.count(handle, life);
        }
        Stored::Handle(handle)
    }
}
