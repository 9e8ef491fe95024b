//! Finds out what a call wrote behind its pointers. What it left alone is the program's own memory: stored, it would
//! make two captures differ, and no replay could match it.

use cgltrace_api::{Family, Len, MAX_PARAMS, Meaning, Param, Role, Scalar, id};
use cgltrace_format::live::Stored;
use cgltrace_measure::{Arguments, POISON, Span, written_len};

use crate::memory;
use crate::session::Session;

/// A backend may know a longer form of a parameter than the description does.
const SLACK: usize = 256;
const MOST_STAND_IN_BYTES: usize = 16 << 20;
/// Above this, to read two corners again is cheaper than to read all the pixels.
const CORNERS_FROM_BYTES: usize = 16 << 10;

/// How a write is told from none.
enum Watch {
    /// The call writes its values to poisoned memory of ours, and the program gets them from there.
    Values(Vec<u8>),
    /// Likewise for a string. No text starts with the poison.
    Text(Vec<u8>),
    /// Pixels and buffers may hold any bytes and are too large to copy, so their ends are noted as they were.
    Ends([Vec<u8>; 2]),
    Nothing,
}

/// An output of a call under way.
pub struct Output {
    pub position: usize,
    address: usize,
    span: Span,
    watch: Watch,
}

/// The first and the last pixel or byte.
fn ends(span: Span, memory: &[u8]) -> [&[u8]; 2] {
    match span {
        Span::Image(layout) => layout.ends().map(|range| &memory[range]),
        _ => [&memory[..memory.len().min(1)], &memory[memory.len().saturating_sub(1)..]],
    }
}

impl Output {
    /// `None` if the memory is not there.
    ///
    /// # Safety
    /// The program passed `address` as argument `position`.
    pub unsafe fn new(args: Arguments<'_>, position: usize, len: Len, address: usize, span: Span) -> Option<Self> {
        let (param, is_gl) = (&args.function.params[position], args.function.family == Family::Gl);
        let watch = match (span, param.scalar) {
            (Span::Bytes(..=128), _) if matches!(len, Len::Fixed(_) | Len::ByName(_)) => {
                Watch::Values(vec![POISON; SLACK])
            }
            (Span::Bytes(_) | Span::Image(_), Scalar::Void) => {
                // SAFETY: the caller vouches for the call.
                Watch::Ends(ends(span, unsafe { memory::bytes(address, span.bytes()) }?).map(<[u8]>::to_vec))
            }
            (Span::Bytes(bytes @ 1..=MOST_STAND_IN_BYTES), _) if is_gl => Watch::Values(vec![POISON; bytes + SLACK]),
            (Span::AtMost(bytes @ ..=MOST_STAND_IN_BYTES), Scalar::Char) => {
                let mut text = vec![0; bytes + SLACK];
                text[0] = if bytes == 0 { 0 } else { POISON };
                Watch::Text(text)
            }
            _ => Watch::Nothing,
        };
        Some(Self { position, address, span, watch })
    }

    /// What to pass to the backend.
    pub fn address(&mut self) -> usize {
        match &mut self.watch {
            Watch::Values(stand_in) | Watch::Text(stand_in) => stand_in.as_mut_ptr() as usize,
            _ => self.address,
        }
    }

    /// Gives the program what the call wrote to a stand-in.
    ///
    /// # Safety
    /// The program passed the address for the call to write there.
    unsafe fn deliver(&self, offset: usize, bytes: &[u8]) {
        // SAFETY: without the recorder, the backend would have written these bytes there.
        unsafe { std::ptr::copy_nonoverlapping(bytes.as_ptr(), (self.address + offset) as *mut u8, bytes.len()) };
    }
}

impl Session {
    /// Completes an output for the program, and gives its value.
    ///
    /// # Safety
    /// `output` is of the call that just returned, and `passed` are the arguments that the backend got.
    pub unsafe fn output(&self, passed: Arguments<'_>, output: &Output) -> Stored {
        // SAFETY: the caller vouches for the call.
        unsafe {
            match &output.watch {
                Watch::Values(stand_in) => self.values(passed, output, stand_in),
                Watch::Text(stand_in) if stand_in[..2] == [POISON, 0] => Stored::Unwritten,
                Watch::Text(stand_in) => {
                    let len = stand_in.iter().position(|byte| *byte == 0).unwrap_or(0);
                    output.deliver(0, &stand_in[..output.span.bytes().min(len + 1)]);
                    self.store(Some(&stand_in[..len]))
                }
                Watch::Ends(before) => self.untyped(passed, output, before).unwrap_or(Stored::Unknown),
                Watch::Nothing if matches!(output.span, Span::Bytes(0)) => self.store(Some(&[])),
                Watch::Nothing => Stored::Unknown,
            }
        }
    }

    unsafe fn values(&self, passed: Arguments<'_>, output: &Output, stand_in: &[u8]) -> Stored {
        let (param, len) = (&passed.function.params[output.position], output.span.bytes());
        let (size, is_poison) = (param.scalar.size(), |element: &[u8]| element.iter().all(|byte| *byte == POISON));
        let mut written = written_len(stand_in, size);
        // A mask may well equal the poison. A second answer tells.
        let is_query = passed.function.family == Family::Gl && passed.function.role == Role::Query;
        let second = (is_query && stand_in[..len].chunks(size).any(is_poison))
            // SAFETY: the memory is as long as the stand-in.
            .then(|| unsafe { self.repeat(passed, output.position, vec![0; stand_in.len()]) });
        for (at, element) in stand_in[..written.max(len)].chunks(size).enumerate() {
            if !is_poison(element) || second.as_ref().is_some_and(|second| is_poison(&second[at * size..][..size])) {
                written = written.max((at + 1) * size);
                // SAFETY: the call wrote this element.
                unsafe { output.deliver(at * size, element) };
            }
        }
        match (written, param.meaning) {
            (0, _) => Stored::Unwritten,
            (_, Meaning::Handle(_)) => self.output_handle(param, stand_in),
            _ if param.scalar == Scalar::Pointer => Stored::Unknown,
            _ => self.store(Some(&stand_in[..written.max(len)])),
        }
    }

    fn output_handle(&self, param: &Param, stand_in: &[u8]) -> Stored {
        match (stand_in.first_chunk().map_or(0, |it| usize::from_ne_bytes(*it)), param.handle_kind()) {
            (address @ 1.., Some(kind)) => self.handle(address, kind, param.life, true),
            _ => Stored::NoHandle,
        }
    }

    /// GL writes all of a read or none of it, but for the pixels outside the framebuffer, which include an end.
    unsafe fn untyped(&self, passed: Arguments<'_>, output: &Output, before: &[Vec<u8>; 2]) -> Option<Stored> {
        // SAFETY: the caller vouches for the call.
        let memory = unsafe { memory::bytes(output.address, output.span.bytes()) }?;
        let has_changed = ends(output.span, memory).iter().zip(before).all(|(now, before)| now != before);
        let is_large = passed.function.id == id::glReadPixels && memory.len() > CORNERS_FROM_BYTES;
        // SAFETY: as above.
        if memory.is_empty() || has_changed || (is_large && unsafe { self.reads_corners(passed, output.position) }) {
            return Some(self.store_spanned(memory, output.span));
        }
        // Read again over the opposite of each bit, the written ones are those that agree.
        let opposite = memory.iter().map(|byte| !byte).chain([0; SLACK]).collect();
        // SAFETY: the memory is as long as the program's.
        let second = unsafe { self.repeat(passed, output.position, opposite) };
        if memory.iter().zip(&second).all(|(first, second)| *first == !second) {
            return Some(Stored::Unwritten);
        }
        let written: Vec<u8> = memory.iter().zip(&second).map(|(first, second)| first & second).collect();
        Some(self.store(Some(&written)))
    }

    /// Whether `glReadPixels` gives the first and the last pixel of its rectangle.
    unsafe fn reads_corners(&self, passed: Arguments<'_>, position: usize) -> bool {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| passed.int(name));
        [[x, y], [x + width - 1, y + height - 1]].iter().all(|&[x, y]| {
            let mut words = passed.words.to_vec();
            words[..4].copy_from_slice(&[x as u64, y as u64, 1, 1]);
            let (one, param) = (Arguments { words: &words, ..passed }, &passed.function.params[position]);
            let len = self.gl().span(one, param, Len::Image2("width", "height")).bytes() + SLACK;
            // SAFETY: the memory has room for the pixel.
            let changes =
                |fill: u8| unsafe { self.repeat(one, position, vec![fill; len]) }.iter().any(|it| *it != fill);
            changes(0) || changes(0xFF)
        })
    }

    /// Makes a query again, with `scratch` for one output. An error that it raises is raised already.
    ///
    /// # Safety
    /// `scratch` must have room for the output, and the other arguments be valid.
    unsafe fn repeat(&self, args: Arguments<'_>, position: usize, mut scratch: Vec<u8>) -> Vec<u8> {
        let (mut words, address) = ([0; MAX_PARAMS], self.below.address(args.function.id));
        words[..args.words.len()].copy_from_slice(args.words);
        words[position] = scratch.as_mut_ptr() as u64;
        if address != 0 {
            // SAFETY: it is the backend's function, and the caller vouches for the arguments.
            unsafe { args.function.invoke(address, &words) };
        }
        scratch
    }
}
