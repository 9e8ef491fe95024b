//! Turns the C arguments and results of a call into the values of a trace, as the description says.

use cgltrace_api::{Family, Group, HandleKind, Len, Life, Meaning, Param, Scalar, Shape, gl};
use cgltrace_format::live::Stored;
use cgltrace_measure::{Arguments, Span, may_be_null};

use crate::memory;
use crate::outputs::Output;
use crate::session::Session;

/// Beyond this, it is worth asking how many of a uniform's values GL will read.
const USUAL_UNIFORM_BYTES: usize = 16 << 10;

/// What the arguments of a call leave to do.
#[derive(Default)]
pub struct Pending {
    pub outputs: Vec<Output>,
    /// Some memory that they name is not there.
    pub is_unreadable: bool,
}

impl Session {
    pub fn store(&self, bytes: Option<&[u8]>) -> Stored {
        bytes.map_or(Stored::Uncaptured, |bytes| Stored::memory(bytes, &mut &*self.recording))
    }

    /// Stores the memory of a span, with zero between the rows of an image.
    pub fn store_spanned(&self, memory: &[u8], span: Span) -> Stored {
        match span {
            Span::Image(layout) if layout.has_gaps() => self.store(Some(&layout.without_gaps(memory))),
            _ => self.store(Some(memory)),
        }
    }

    fn store_found(&self, bytes: Option<&[u8]>, pending: &mut Pending) -> Stored {
        pending.is_unreadable |= bytes.is_none();
        self.store(bytes)
    }

    /// The value of argument `position` before the call. An output is unknown as yet.
    ///
    /// # Safety
    /// The arguments are those that the program passed.
    pub unsafe fn argument(&self, args: Arguments<'_>, position: usize, pending: &mut Pending) -> Stored {
        let (param, word) = (&args.function.params[position], args.words[position]);
        let (address, or_null) = (word as usize, |value: Stored| if word == 0 { Stored::Null } else { value });
        let len = match param.shape {
            Shape::Value => return self.value(param, word, false),
            Shape::Array(kind)
                if kind.follows_array_buffer() && self.gl().integer(gl::GL_ARRAY_BUFFER_BINDING) != 0 =>
            {
                return Stored::Offset(word);
            }
            Shape::Array(_) => {
                if word != 0 {
                    self.note_client_array(args);
                }
                return or_null(Stored::Client);
            }
            Shape::Kept(_) | Shape::Hint => return or_null(Stored::Client),
            Shape::In(len) | Shape::Out(len) => len,
        };
        // SAFETY: the caller vouches for the arguments.
        unsafe {
            match self.gl().span(args, param, len) {
                Span::Buffer if len == Len::IndexLists => self.index_lists(args, address, true, pending),
                Span::Buffer => Stored::Offset(word),
                span if word == 0 => {
                    let is_needed = !matches!(span, Span::Bytes(0)) && !may_be_null(param, len);
                    pending.is_unreadable |= is_needed && args.function.family == Family::Gl && !param.is_output();
                    Stored::Null
                }
                span if param.is_output() => {
                    let output = Output::new(args, position, len, address, span);
                    pending.is_unreadable |= output.is_none();
                    pending.outputs.extend(output);
                    Stored::Unknown
                }
                Span::Terminated => self.terminated(args, address, len, pending),
                Span::AtMost(_) => Stored::Uncaptured,
                span => self.spanned(args, address, span, pending),
            }
        }
    }

    /// # Safety
    /// The program passed `address` for `span`.
    unsafe fn spanned(&self, args: Arguments<'_>, address: usize, span: Span, pending: &mut Pending) -> Stored {
        // SAFETY: the caller vouches for the call.
        let read = |len: usize| unsafe {
            if sets_a_vertex(args) { memory::vertex_bytes(address, len) } else { memory::bytes(address, len) }
        };
        let (len, count) = (span.bytes(), || args.count("count"));
        let memory = if len > USUAL_UNIFORM_BYTES && args.sets_uniforms() { None } else { read(len) };
        match memory {
            Some(memory) => self.store_spanned(memory, span),
            None if args.sets_uniforms() => {
                let elements = self.gl().uniform_elements(args).unwrap_or(count()).min(count());
                pending.is_unreadable |= elements < count();
                self.store_found(read(len / count() * elements), pending)
            }
            None => self.store_found(None, pending),
        }
    }

    /// # Safety
    /// The program passed `address` for memory of the rule `len`.
    unsafe fn terminated(&self, args: Arguments<'_>, address: usize, len: Len, pending: &mut Pending) -> Stored {
        // SAFETY: the caller vouches for the call.
        unsafe {
            match len {
                Len::TextLengths => Stored::Null,
                Len::IndexLists => self.index_lists(args, address, false, pending),
                Len::Attributes(group) => self.store(Some(&attributes(group, address))),
                Len::Texts(count) => {
                    let (count, lengths) = (args.count(count), args.int("length") as usize);
                    let given = if lengths == 0 { None } else { memory::array::<i32>(lengths, count) };
                    let Some(texts) = memory::array(address, count).filter(|_| lengths == 0 || given.is_some()) else {
                        return self.store_found(None, pending);
                    };
                    let lengths = given.into_iter().flatten().chain(std::iter::repeat(-1)).map(usize::try_from);
                    Stored::list(texts.zip(lengths).map(|(text, len)| {
                        self.store_found(
                            len.map_or_else(|_| memory::text(text), |len| memory::bytes(text, len)),
                            pending,
                        )
                    }))
                }
                _ => self.store_found(memory::text(address), pending),
            }
        }
    }

    /// # Safety
    /// The program passed `address` as the indices of this multi-draw.
    unsafe fn index_lists(
        &self,
        args: Arguments<'_>,
        address: usize,
        are_offsets: bool,
        pending: &mut Pending,
    ) -> Stored {
        let draws = args.count("drawcount");
        // SAFETY: the caller vouches for the call.
        let arrays =
            unsafe { memory::array::<usize>(address, draws).zip(memory::array(args.int("count") as usize, draws)) };
        let Some((lists, counts)) = arrays else { return self.store_found(None, pending) };
        Stored::list(lists.zip(counts).map(|(list, count)| {
            if are_offsets {
                return Stored::Offset(list as u64);
            }
            // SAFETY: as above.
            self.store_found(unsafe { memory::bytes(list, args.index_bytes(count)) }, pending)
        }))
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
                let memory = unsafe { memory::bytes(word as usize, self.gl().span(args, param, len).bytes()) };
                memory.map_or(Stored::Unknown, |memory| self.store(Some(memory)))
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

/// Whether the call is one of `glVertex3fv`, `glColor4ubv` and so on, which GL never refuses.
fn sets_a_vertex(args: Arguments<'_>) -> bool {
    args.function.family == Family::Gl
        && matches!(args.function.params, [Param { shape: Shape::In(Len::Fixed(..=4)), .. }])
}

/// An attribute list. CGL stops at an attribute that it does not know, so the list may lack its end, and gets one.
///
/// # Safety
/// Nothing unmaps the list during the call.
unsafe fn attributes(group: &str, address: usize) -> Vec<u8> {
    // SAFETY: the caller vouches for the call.
    let item = |at: usize| unsafe { memory::array(address.wrapping_add(at * 4), 1) }.and_then(|mut it| it.next());
    let len = Group::named(group).and_then(|group| group.list_len(|at| item(at).or(Some(0))));
    (0..len.unwrap_or(0)).flat_map(|at| item(at).unwrap_or(0_i32).to_le_bytes()).collect()
}
